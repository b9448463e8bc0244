"""`calibration.toml`, in the form that Anipose and Pose2Sim use."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit
from scipy.spatial.transform import Rotation

from calibration.camera import MAX_SIDE_PX, Camera
from calibration.errors import InputError
from calibration.files import check_version, lower_keys, read_toml, write_text
from kernels.jit import Floats

FORMAT_VERSION = 1


def read_calibration(path: Path) -> list[Camera]:
    """The cameras of a calibration in metres, with Z up and the floor at z = 0."""
    tables = {key: lower_keys(v) for key, v in read_toml(path).items() if isinstance(v, dict)}
    metadata = lower_keys(tables).get("metadata", {})
    check_version(path, metadata.get("format_version", 1), FORMAT_VERSION)
    if metadata.get("floor") is False:
        raise InputError(f"{path} has no floor. Calibrate again with the board lying on the floor.")
    cameras = [
        _camera(f"{path}, camera [{key}]", key, table)
        for key, table in tables.items()
        if key.lower() != "metadata"
    ]
    if not cameras:
        raise InputError(f"{path} lists no camera. It needs a table for each, such as [cam_1].")
    names = [camera.name.casefold() for camera in cameras]
    for camera in cameras:
        if names.count(camera.name.casefold()) > 1:
            raise InputError(f"{path} has two cameras named {camera.name}. Rename one of them.")
    return cameras


def write_calibration(path: Path, cameras: Sequence[Camera]) -> None:
    # Anipose sorts the tables as text, so their keys carry the order and `name` the name.
    tables: dict[str, Any] = {
        f"cam_{number}": {
            "name": camera.name,
            "size": list(camera.size),
            "matrix": camera.matrix.tolist(),
            "distortions": camera.distortions.tolist(),
            "rotation": Rotation.from_matrix(camera.rotation).as_rotvec().tolist(),
            "translation": camera.translation.tolist(),
            "fisheye": camera.fisheye,
        }
        for number, camera in enumerate(cameras)
    }
    write_text(path, tomlkit.dumps(tables | {"metadata": {"format_version": FORMAT_VERSION}}))


def _camera(where: str, key: str, table: dict[str, Any]) -> Camera:
    fisheye = table.get("fisheye", False)
    if not isinstance(fisheye, bool):
        raise InputError(f"{where}: fisheye must be true or false, without quotes.")
    size = _numbers(where, table, "size", (2,))
    if size.min() < 2 or size.max() > MAX_SIDE_PX:
        raise InputError(f"{where}: size must be a width and a height of 2 to {MAX_SIDE_PX} px.")
    matrix = _numbers(where, table, "matrix", (9,)).reshape(3, 3)
    if min(matrix[0, 0], matrix[1, 1]) <= 0 or not np.allclose(matrix[2], [0, 0, 1]):
        raise InputError(
            f"{where}: matrix must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]] with fx and fy above 0."
        )
    return Camera(
        name=str(table.get("name", key)).strip(),
        size=(round(size[0]), round(size[1])),
        matrix=matrix,
        rotation=_rotation(where, _numbers(where, table, "rotation", (3, 9))),
        translation=_numbers(where, table, "translation", (3,)),
        distortions=_numbers(where, table, "distortions", (4,) if fisheye else (4, 5, 8)),
        fisheye=fisheye,
    )


def _rotation(where: str, numbers: Floats) -> Floats:
    if len(numbers) == 3:
        return Rotation.from_rotvec(numbers).as_matrix()
    matrix = numbers.reshape(3, 3)
    if not np.allclose(matrix @ matrix.T, np.eye(3), atol=1e-3) or np.linalg.det(matrix) < 0:
        raise InputError(f"{where}: rotation is not a rotation matrix. Calibrate the camera again.")
    return matrix


def _numbers(where: str, table: dict[str, Any], key: str, counts: tuple[int, ...]) -> Floats:
    if key not in table:
        raise InputError(f"{where} has no {key}. Add it, or calibrate the camera again.")
    try:
        numbers = np.array(table[key], dtype=float).ravel()
    except (TypeError, ValueError, OverflowError):
        numbers = np.empty(0)
    if len(numbers) not in counts or not np.all(np.abs(numbers) < 1e9):
        wanted = " or ".join(map(str, counts))
        raise InputError(f"{where}: {key} must be {wanted} finite numbers. Correct that entry.")
    return numbers
