"""Getting model files, checked by their hashes: from a package index, a wheel or a folder."""

import hashlib
import os
import subprocess
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path

from foundation.errors import InputError
from foundation.files import MEGABYTE, read_bytes

RELEASE = "mediapipe 0.10.14"
LARGEST_MODEL_MB = 16
WHEEL_SHA256 = "a807328339e7356fda0bb14df12fedbf1d33bdf81649c5f8666b0026b1cc30b4"
# Every computer asks for the same wheel, so one hash serves. Nothing in it is ever run.
_PIP_DOWNLOAD = (
    *("download", "--no-deps", "--only-binary=:all:", "--platform=manylinux2014_x86_64"),
    *("--python-version=3.11", "--implementation=cp", "--abi=cp311", RELEASE.replace(" ", "==")),
)
_PIP_UNATTENDED = ("--no-input", "--disable-pip-version-check", "--retries=1", "--timeout=15")
# Deep enough to reach them from the folder above site-packages.
_SEARCH_DEPTH = 4
_WHAT_TO_GIVE = f"Give a wheel of {RELEASE}, or a folder that holds its two pose models."
_BY_HAND = f"fetch any wheel of {RELEASE} elsewhere and give it with --from PATH"
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)

# A file's name in lower case, and its SHA-256.
Hashes = Mapping[str, str]


def download_models(hashes: Hashes) -> dict[str, bytes]:
    """Through pip, so that the user's own index, proxy and certificates apply."""
    if not find_spec("pip"):
        raise InputError(
            f"{sys.executable} has no pip, which downloads the models. Add it with "
            f"`{sys.executable} -m ensurepip`, or {_BY_HAND}."
        )
    with tempfile.TemporaryDirectory() as scratch:
        pip = subprocess.run(
            [sys.executable, "-m", "pip", *_PIP_DOWNLOAD, *_PIP_UNATTENDED, "--dest", scratch],
            capture_output=True,
            text=True,
            errors="replace",
        )
        wheel = next(Path(scratch).glob("*.whl"), None)
        if pip.returncode or wheel is None:
            raise InputError(_download_failure(pip.stdout + pip.stderr))
        if _sha256(wheel.read_bytes()) != WHEEL_SHA256:
            raise InputError(
                f"The package index gave a wheel of {RELEASE} that is not the one that Google "
                f"published: its SHA-256 differs. Check pip's index, or {_BY_HAND}."
            )
        return _from_wheel(wheel, hashes)


def read_models(source: Path, hashes: Hashes) -> dict[str, bytes]:
    """From a wheel, or from a folder that holds the files or a wheel a few levels down."""
    if source.is_dir():
        return _from_folder(source, hashes)
    if not source.is_file():
        raise InputError(f"{source} is missing, or is neither a file nor a folder. {_WHAT_TO_GIVE}")
    return _from_wheel(source, hashes)


def _download_failure(said: str) -> str:
    """pip's last line blames the package even when it could not reach the index."""
    if "CERTIFICATE_VERIFY_FAILED" in said:
        cause, remedy = "the package index's certificate is not trusted", "Check pip's certificates"
    elif "Retrying (" in said:
        cause, remedy = "the package index cannot be reached", "Check the network"
    else:
        last = said.strip().rpartition("\n")[2].removeprefix("ERROR: ").rstrip(".")
        cause, remedy = f"pip says “{last}”", "Check pip's index and settings"
    return (
        f"{RELEASE}, which holds the models, was not downloaded: {cause}. {remedy}, or {_BY_HAND}."
    )


def _from_wheel(wheel: Path, hashes: Hashes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(wheel) as archive:
            members = {m.filename.rpartition("/")[2].casefold(): m for m in archive.infolist()}
            if absent := [name for name in hashes if name not in members]:
                raise InputError(f"{wheel} does not hold {' or '.join(absent)}. {_WHAT_TO_GIVE}")
            return {
                name: _checked(f"{name} in {wheel}", _unpacked(archive, members[name]), expected)
                for name, expected in hashes.items()
            }
    except _ZIP_DAMAGE as error:
        raise InputError(f"{wheel} is not a wheel, or is damaged. {_WHAT_TO_GIVE}") from error
    except OSError as error:
        raise InputError(f"{wheel} cannot be read ({error.strerror}). Check the file.") from error


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > LARGEST_MODEL_MB * MEGABYTE:
        raise InputError(
            f"{member.filename} in {archive.filename} is larger than {LARGEST_MODEL_MB} MB, so it "
            f"is not the model. {_WHAT_TO_GIVE}"
        )
    # The stated size may be false, and only these two methods can be unpacked a part at a time.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(member) as file:
        return file.read(member.file_size)


def _from_folder(folder: Path, hashes: Hashes) -> dict[str, bytes]:
    """Another release's files may lie beside the right ones, so each candidate is tried."""
    models, wheels, refusals = {}, [], []
    for path in _files_under(folder):
        name = path.name.casefold()
        if name.startswith("mediapipe") and name.endswith(".whl"):
            wheels.append(path)
        elif name in hashes and name not in models:
            try:
                models[name] = _checked(path, read_bytes(path, LARGEST_MODEL_MB), hashes[name])
            except InputError as error:
                refusals.append((name, error))
        if len(models) == len(hashes):
            return models
    errors = [error for name, error in refusals if name not in models]
    for wheel in wheels:
        try:
            return _from_wheel(wheel, hashes)
        except InputError as error:
            errors.append(error)
    if errors:
        raise errors[0]
    absent = " or ".join(name for name in hashes if name not in models)
    raise InputError(
        f"{folder} does not hold {absent}, down to {_SEARCH_DEPTH} folders deep. {_WHAT_TO_GIVE}"
    )


def _files_under(folder: Path) -> Iterator[Path]:
    def refuse_top(error: OSError) -> None:
        if Path(error.filename) == folder:
            raise InputError(f"{folder} cannot be read ({error.strerror}). Check it.") from error

    for parent, folders, files in os.walk(folder, onerror=refuse_top):
        if len(Path(parent).relative_to(folder).parts) == _SEARCH_DEPTH:
            folders.clear()
        yield from (Path(parent, name) for name in files)


def _checked(where: object, content: bytes, expected: str) -> bytes:
    if _sha256(content) != expected:
        raise InputError(
            f"{where} is damaged, or is from another release: its SHA-256 differs. {_WHAT_TO_GIVE}"
        )
    return content


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
