"""The person network's two model files: installing them, and saying why they cannot be used."""

import hashlib
import os
import platform
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from capture.person_network.sources import LARGEST_MODEL_MB, download_models, read_models
from foundation.errors import InputError
from foundation.files import flush, read_bytes, replacing

DETECTOR = "pose_detection.tflite"
LANDMARKER = "pose_landmark_full.tflite"
SHA256 = {
    DETECTOR: "9ba9dd3d42efaaba86b4ff0122b06f29c4122e756b329d89dca1e297fd8f866c",
    LANDMARKER: "e9a5c5cb17f736fafd4c2ec1da3b3d331d6edbe8a0d32395855aeb2cdfd64b9f",
}
# Where the runtime has wheels. The marker in requirements.txt says the same.
_MACHINES = {"linux": ("x86_64", "aarch64"), "darwin": ("arm64",), "win32": ("AMD64", "ARM64")}
_NEWEST_PYTHON = (3, 14)


def install_models(folder: Path, source: Path | None = None) -> bool:
    """Put both models into `folder`, and say whether it lacked any.

    `source` is a folder or a wheel that holds them. With none, they are downloaded if they are
    lacking. Raises `InputError`, and then nothing is lost.
    """
    lacking = [name for name in SHA256 if not _is_whole(folder / name)]
    if source is None and not lacking:
        return False
    models = download_models(SHA256) if source is None else read_models(source, SHA256)
    for name in lacking:
        with replacing(folder / name) as draft:
            draft.write_bytes(models[name])
            flush(draft)
    return bool(lacking)


def why_unavailable(folder: Path) -> str:
    """A notice of why the network cannot run from `folder`, and how to get it; or nothing."""
    if not (problem := _runtime_problem() or _files_problem(folder)):
        return ""
    cause, remedy = problem
    loss = (
        "Without it, people whose clothes match the room, and takes with no background, may not"
        " be followed."
    )
    return f"{cause} {loss} {remedy}"


def runtime_has_wheel(system: str, machine: str, python: tuple[int, int]) -> bool:
    """`system` is as `sys.platform` has it, and `machine` as `platform.machine` does."""
    return machine in _MACHINES.get(system, ()) and python <= _NEWEST_PYTHON


def _loading_problem() -> tuple[str, str] | None:
    try:
        import_module("ai_edge_litert.interpreter")
    except ImportError:
        return (
            "The person network's runtime, ai-edge-litert, is installed but cannot be loaded.",
            # Its wheel needs libraries that neither Windows nor Python brings.
            "Install the latest Microsoft Visual C++ Redistributable."
            if sys.platform == "win32"
            else "Run `pip install --force-reinstall ai-edge-litert` in Hullbooth's environment.",
        )
    return None


def _runtime_problem() -> tuple[str, str] | None:
    if find_spec("ai_edge_litert"):
        return _loading_problem()
    if runtime_has_wheel(sys.platform, platform.machine(), sys.version_info[:2]):
        return (
            "The person network's runtime, ai-edge-litert, is not installed.",
            "Run `pip install ai-edge-litert` in Hullbooth's environment.",
        )
    return (
        "The person network has no runtime for this computer and its Python.",
        "It needs Linux, Windows or a Mac with Apple silicon, and Python 3.11 to 3.14.",
    )


def _files_problem(folder: Path) -> tuple[str, str] | None:
    lacking = [folder / name for name in SHA256 if not _is_whole(folder / name)]
    if not lacking:
        return None
    remedy = "Run `hullbooth models install`."
    if damaged := [path for path in lacking if os.path.lexists(path)]:
        return f"The person network's file {damaged[0]} is damaged or cannot be read.", remedy
    return "The person network is not installed.", remedy


def _is_whole(path: Path) -> bool:
    try:
        return hashlib.sha256(read_bytes(path, LARGEST_MODEL_MB)).hexdigest() == SHA256[path.name]
    except InputError:
        return False
