"""Each tool's files as cameras, in that tool's own units and axes."""

import re
from itertools import chain, islice
from pathlib import Path
from xml.etree import ElementTree

import cv2
import numpy as np
from scipy.linalg import rq

from calibration.camera import Camera, Size, rigid
from calibration.importing.array_pickles import read_arrays
from calibration.importing.vicon import vicon_camera, video_cameras
from calibration.toml_file import checked_lens, read_cameras
from foundation.arrays import Floats
from foundation.errors import InputError
from foundation.files import DAMAGE, natural_key, plain_numbers, read_text

# Stands in for the size of a camera whose file gives none.
NO_SIZE: Size = (2, 2)
OPENCAP_FILE = "cameraIntrinsicsExtrinsics.pickle"
_MOST_FILES = 500
_POSE_KEYS = "rot|rvec|^r$|trans|tvec|^t$"


def _files_of(path: Path) -> list[Path]:
    if path.is_dir():
        found = (p for p in chain(path.glob("*"), path.glob("*/*")) if not p.name.startswith("."))
        return sorted(islice(found, _MOST_FILES), key=lambda file: natural_key(str(file)))
    is_half = path.name in ("intri.yml", "extri.yml")
    return [path, *path.parent.glob("[ie][nx]tri.yml")] if is_half else [path]


def _pickles_of(path: Path) -> list[Path]:
    """OpenCap has one in each camera's folder. Pose2Sim has them side by side, under any names."""
    files = _files_of(path)
    own = [file for file in files if file.name.casefold() == OPENCAP_FILE.casefold()]
    return own or [file for file in files if file.suffix.lower() == ".pickle"]


def is_opencap(path: Path) -> bool:
    return bool(_pickles_of(path))


def read_foreign(path: Path, placed_only: bool = False) -> list[Camera]:
    """With `placed_only`, a camera that has a lens and no pose is passed over, not refused."""
    files = _files_of(path)
    named = {file.name.lower(): file for file in files}
    whole = [file for file in files if file.name.lower().endswith((".toml", ".qca.txt", ".xcp"))]
    try:
        if "intri.yml" in named and "extri.yml" in named:
            return _easymocap(named["intri.yml"], named["extri.yml"])
        if len(whole) > 1:
            raise InputError(
                f"{path} holds several calibrations ({', '.join(f.name for f in whole)}). Give one"
                " of them."
            )
        if whole and whole[0].suffix.lower() == ".toml":
            return read_cameras(whole[0], placed_only)[0]
        if whole:
            return (_vicon if whole[0].suffix.lower() == ".xcp" else _qualisys)(whole[0])
        if pickles := _pickles_of(path):
            return [_opencap(file, name) for name, (file, *_) in _by_camera(pickles).items()]
        if own := [file for file in files if file.suffix.lower() in (".xml", ".yml", ".yaml")]:
            return [_opencv(paths, name) for name, paths in _by_camera(own).items()]
        if own := [file for file in files if file.suffix.lower() in (".cal", ".txt")]:
            return [_projection(file, name) for name, (file, *_) in _by_camera(own).items()]
    except (*DAMAGE, SystemError, cv2.error, ElementTree.ParseError) as error:
        cause = (
            f"it lacks {error}" if isinstance(error, KeyError) else "it is damaged or incomplete"
        )
        raise InputError(
            f"{path} cannot be read as a calibration: {cause}. Export it again."
        ) from error
    raise InputError(
        f"{path} is no calibration that Hullbooth knows. Give an Anipose, Pose2Sim, FreeMoCap or"
        " Caliscope .toml, a Qualisys .qca.txt, a Vicon .xcp, or a folder of OpenCap, EasyMocap,"
        " OpenCV or projection-matrix files."
    )


def plain_name(text: str) -> str:
    """cam_3 for "Camera03.Pmat.cal", "cam3" or "3"; otherwise the text up to its first dot."""
    stem = text.split(".")[0]
    numbered = re.fullmatch(r"(?:cam|camera|port)?[ _-]?(\d+)", stem, re.IGNORECASE)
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


def _by_camera(files: list[Path]) -> dict[str, list[Path]]:
    """Each camera has a file of its own name, or a folder of files whose names repeat."""
    by_folder = len({file.stem for file in files}) < len(files)
    # Files that lie loose beside the cameras' folders are of none of them.
    depth, grouped = max(len(file.parts) for file in files), dict[str, list[Path]]()
    for file in (file for file in files if not by_folder or len(file.parts) == depth):
        grouped.setdefault((file.parent if by_folder else file).name, []).append(file)
    if len(named := {plain_name(name): own for name, own in grouped.items()}) < len(grouped):
        raise InputError(f"{files[0].parent} has two cameras of one name. Rename one of them.")
    return named


def _opencap(path: Path, name: str) -> Camera:
    arrays = read_arrays(path)
    matrix, (height, width) = arrays["intrinsicMat"], arrays["imageSize"].ravel()
    # OpenCap puts the height first and some converters the width, so the lens's centre decides.
    if (matrix[0, 2] - matrix[1, 2]) * (width - height) < 0:
        width, height = height, width
    pose = rigid(arrays["rotation"], arrays["translation"])
    return _camera(path, name, matrix, arrays["distortion"], pose, (round(width), round(height)))


def _vicon(path: Path) -> list[Camera]:
    if not (elements := video_cameras(_xml(path))):
        raise InputError(
            f"{path} has no calibrated video camera, and the others see only markers. Calibrate "
            "the video cameras in Nexus, and give that file."
        )
    elements.sort(key=lambda element: natural_key(element.attrib["DEVICEID"]))
    return [_camera(path, each.attrib["DEVICEID"], *vicon_camera(each)) for each in elements]


def _xml(path: Path) -> ElementTree.Element:
    return ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", read_text(path, limit_mb=20)))


def _opencv(paths: list[Path], name: str) -> Camera:
    """People name these matrices as they please, so they are known by a part of the name.

    They may be spread over a camera's files, of which the one that has most comes first.
    """
    found, failures = [], []
    for path in paths:
        try:
            found.append((path, _matrices(path)))
        except (*DAMAGE, SystemError, cv2.error) as error:
            failures.append(error)
    if not found:
        raise failures[0]
    found.sort(
        key=lambda own: -sum(bool(re.search(_POSE_KEYS, key, re.IGNORECASE)) for key in own[1])
    )
    path, matrices = found[0][0], [pair for _, own in found for pair in own.items()]

    def named(what: str, pattern: str) -> Floats:
        for key, matrix in matrices:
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
    cameras, elements = [], list(_xml(path).iter("camera"))
    # The others see only markers. Another maker's camera has the model "none".
    videos = [e for e in elements if re.search("video|none", e.get("model", ""), re.IGNORECASE)]
    for element in sorted(videos or elements, key=lambda e: natural_key(e.attrib["serial"])):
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
