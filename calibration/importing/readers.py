"""Each tool's files as cameras, in that tool's own units and axes."""

import re
from itertools import chain, islice
from pathlib import Path
from xml.etree import ElementTree

import cv2
import numpy as np
from scipy.linalg import rq

from calibration.camera import Camera, Size, rigid
from calibration.toml_file import checked_lens, read_cameras
from foundation.arrays import Floats
from foundation.errors import InputError
from foundation.files import DAMAGE, plain_numbers, read_text

# Stands in for the size of a camera whose file gives none.
NO_SIZE: Size = (2, 2)
_MOST_FILES = 500


def read_foreign(path: Path) -> list[Camera]:
    if path.is_dir():
        files = sorted(
            islice(
                (p for p in chain(path.glob("*"), path.glob("*/*")) if not p.name.startswith(".")),
                _MOST_FILES,
            )
        )
    else:
        files = (
            [path, *path.parent.glob("[ie][nx]tri.yml")]
            if path.name in ("intri.yml", "extri.yml")
            else [path]
        )
    named = {file.name.lower(): file for file in files}
    whole = [file for file in files if file.name.lower().endswith((".toml", ".qca.txt"))]
    try:
        if "intri.yml" in named and "extri.yml" in named:
            return _easymocap(named["intri.yml"], named["extri.yml"])
        if len(whole) > 1:
            raise InputError(
                f"{path} holds several calibrations ({', '.join(f.name for f in whole)}). Give one"
                " of them."
            )
        if whole:
            return (
                read_cameras(whole[0])[0]
                if whole[0].suffix.lower() == ".toml"
                else _qualisys(whole[0])
            )
        for suffixes, reader in (
            ((".xml", ".yml", ".yaml"), _opencv),
            ((".cal", ".txt"), _projection),
        ):
            if own := [file for file in files if file.suffix.lower() in suffixes]:
                by_folder = len({file.stem for file in own}) < len(own)
                return [
                    reader(file, plain_name((file.parent if by_folder else file).name))
                    for file in own
                ]
    except (*DAMAGE, SystemError, cv2.error, ElementTree.ParseError) as error:
        cause = (
            f"it lacks {error}" if isinstance(error, KeyError) else "it is damaged or incomplete"
        )
        raise InputError(
            f"{path} cannot be read as a calibration: {cause}. Export it again."
        ) from error
    raise InputError(
        f"{path} is no calibration that Hullbooth knows. Give an Anipose, Pose2Sim, FreeMoCap or"
        " Caliscope .toml, a Qualisys .qca.txt, or a folder of EasyMocap, OpenCV or"
        " projection-matrix files."
    )


def plain_name(text: str) -> str:
    """cam_3 for "Camera03.Pmat.cal", "cam3" or "3"; otherwise the text up to its first dot."""
    stem = text.split(".")[0]
    numbered = re.fullmatch(r"(?:cam|camera)?[ _-]?(\d+)", stem, re.IGNORECASE)
    return f"cam_{int(numbered[1])}" if numbered else stem


def _camera(
    path: Path, name: str, matrix: Floats, distortions: Floats, pose: Floats, size: Size = NO_SIZE
) -> Camera:
    if not np.abs(pose).max() < 1e9 or not np.isclose(np.linalg.det(pose), 1, atol=1e-2):
        raise InputError(
            f"{path}: camera {name} has no valid rotation and translation. Export it again."
        )
    table = {"size": size, "matrix": matrix, "distortions": distortions}
    return checked_lens(f"{path}, camera {name}", name, table).posed(pose)


def _matrices(path: Path) -> dict[str, Floats]:
    """The matrices of an OpenCV XML or YAML file. Python reads it, for Windows' sake."""
    storage = cv2.FileStorage(
        read_text(path, limit_mb=5).lstrip(), cv2.FILE_STORAGE_READ | cv2.FILE_STORAGE_MEMORY
    )
    keys = storage.root().keys()
    nodes = {key: storage.getNode(key) for key in keys}
    return {k: _matrix(n) for k, n in nodes.items() if n.isMap() and not n.getNode("dt").empty()}


def _matrix(node: cv2.FileNode) -> Floats:
    """Number by number, since `mat` writes past its buffer when a damaged file's sizes disagree."""
    data, rows = node.getNode("data"), node.getNode("rows")
    cells = [data.at(n) for n in range(data.size())] if data.isSeq() else [data]
    numbers = np.array([cell.real() if cell.isReal() or cell.isInt() else np.nan for cell in cells])
    return numbers.reshape(int(rows.real()) if rows.isInt() else 1, -1)


def _opencv(path: Path, name: str) -> Camera:
    """People name these matrices as they please, so they are known by a part of the name."""
    matrices = _matrices(path)

    def named(what: str, pattern: str) -> Floats:
        for key, matrix in matrices.items():
            if re.search(pattern, key, re.IGNORECASE):
                return matrix
        raise KeyError(f"a {what} in {path.name}")

    pose = rigid(named("rotation", "rot|rvec|^r$"), named("translation", "trans|tvec|^t$"))
    return _camera(
        path,
        name,
        named("camera matrix", "camera|intrinsic|mtx|^k$"),
        named("distortion", "dist|^d$"),
        pose,
    )


def _easymocap(lenses: Path, poses: Path) -> list[Camera]:
    found = _matrices(lenses) | _matrices(poses)
    names = [key.removeprefix("T_") for key in found if key.startswith("T_")]
    return [
        _camera(
            poses,
            name,
            found[f"K_{name}"],
            found[f"dist_{name}"],
            rigid(found[f"R_{name}"], found[f"T_{name}"]),
        )
        for name in names
    ]


def _projection(path: Path, name: str) -> Camera:
    words = re.split(r"[\s,;]+", read_text(path, limit_mb=1).replace("CONTOUR", "").strip())
    projection = plain_numbers(words, "the matrix", 12, most=1e12).reshape(3, 4)
    projection *= np.sign(np.linalg.det(projection[:, :3]))
    matrix, rotation = rq(projection[:, :3])
    signs = np.sign(np.diag(matrix))
    matrix, rotation = matrix * signs, rotation * signs[:, None]
    pose = rigid(rotation, np.linalg.solve(matrix, projection[:, 3]))
    return _camera(path, name, matrix / matrix[2, 2], np.zeros(5), pose)


def _qualisys(path: Path) -> list[Camera]:
    """Lens figures are in 64ths of a pixel. The cameras look along -Z, with Y up."""
    text = re.sub(r"^\s*<\?xml.*?\?>", "", read_text(path, limit_mb=5))
    cameras = []
    for element in ElementTree.fromstring(text).iter("camera"):
        lens, place, view = (
            {k: float(v) for k, v in element.findall(tag)[0].items()}
            for tag in ("intrinsic", "transform", "fov_video")
        )
        matrix = np.diag([lens["focalLengthU"] / 64, lens["focalLengthV"] / 64, 1])
        matrix[:2, 2] = (
            lens["centerPointU"] / 64 - view["left"],
            lens["centerPointV"] / 64 - view["top"],
        )
        terms = [lens[f"{kind}Distortion{n}"] for kind in ("radial", "tangental") for n in (1, 2)]
        rotation = np.diag([1, -1, -1]) @ [[place[f"r{i}{j}"] for j in "123"] for i in "123"]
        pose = rigid(rotation, -rotation @ [place[axis] for axis in "xyz"])
        size = (round(view["right"] - view["left"]) + 1, round(view["bottom"] - view["top"]) + 1)
        name = plain_name(element.attrib["serial"])
        cameras.append(_camera(path, name, matrix, np.array(terms) / 64, pose, size))
    return cameras
