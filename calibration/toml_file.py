"""`calibration.toml`, in the form that Anipose and Pose2Sim use."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit
from scipy.spatial.transform import Rotation

from calibration.camera import MAX_SIDE_PX, Camera, Lens, rigid
from foundation.arrays import Floats
from foundation.errors import InputError
from foundation.files import DAMAGE, check_version, lower_keys, read_toml, write_text

FORMAT_VERSION = 1
# The other tables that Pose2Sim and older versions of Caliscope write.
_NOT_CAMERAS = ("metadata", "capture_volume", "charuco", "checkerboard")


def read_calibration(path: Path) -> list[Camera]:
    """The cameras of a calibration in metres, with Z up and the floor at z = 0."""
    cameras, has_floor = read_cameras(path)
    if not has_floor:
        raise InputError(
            f"{path} has no floor. To take it from the person in a take, run `hullbooth check TAKE "
            "--keep`. Or set it in the set-up wizard, or calibrate again with the board lying on "
            "the floor and --floor-frame."
        )
    return cameras


def read_cameras(path: Path, placed_only: bool = False) -> tuple[list[Camera], bool]:
    """The cameras as the file has them, and False if it says that it has no floor.

    With `placed_only`, those that have no pose are passed over, as long as two have one.
    """
    tables, metadata = _tables(path)
    # Older versions of Caliscope write "null" for what they have not found.
    placed = [each for each in tables if each[2].get("rotation", "null") != "null"]
    tables = placed if placed_only and len(placed) > 1 else tables
    cameras = []
    for where, lens, table in tables:
        rotation = _rotation(where, _numbers(where, table, "rotation", (3, 9)))
        cameras.append(lens.posed(rigid(rotation, _numbers(where, table, "translation", (3,)))))
    return cameras, metadata.get("floor") is not False


def read_lenses(path: Path) -> list[Lens]:
    """The lenses of a calibration, whether or not it has positions."""
    return [lens for _, lens, _ in _tables(path)[0]]


def write_calibration(path: Path, cameras: Sequence[Camera | Lens], floor: bool = True) -> None:
    """`floor` false records that the world is only the first camera's."""
    tables: dict[str, Any] = {}
    for number, camera in enumerate(cameras):
        # Anipose sorts the tables as text, so their keys carry the order and `name` the name.
        table = tables[f"cam_{number:0{len(str(len(cameras) - 1))}}"] = {
            "name": camera.name,
            "size": list(camera.size),
            "matrix": camera.matrix.tolist(),
            "distortions": camera.distortions.tolist(),
            "fisheye": camera.fisheye,
        }
        if isinstance(camera, Camera):
            table["rotation"] = Rotation.from_matrix(camera.rotation).as_rotvec().tolist()
            table["translation"] = camera.translation.tolist()
    metadata = {"format_version": FORMAT_VERSION, "floor": floor}
    write_text(path, tomlkit.dumps(tables | {"metadata": metadata}))


def _tables(path: Path) -> tuple[list[tuple[str, Lens, dict[str, Any]]], dict[str, Any]]:
    """For each camera its place in the file, its lens and its table; then the metadata."""
    tables = {key: lower_keys(v) for key, v in read_toml(path).items() if isinstance(v, dict)}
    metadata = lower_keys(tables).get("metadata", {})
    check_version(path, metadata.get("format_version", 1), FORMAT_VERSION)
    if (nested := tables.get("cameras")) and all(isinstance(v, dict) for v in nested.values()):
        # Caliscope's own form.
        tables = {f"cam_{key}": lower_keys(v) for key, v in nested.items() if not v.get("ignore")}
    found = []
    for key, table in tables.items():
        if key.lower() not in _NOT_CAMERAS and table.get("ignore") is not True:
            where = f"{path}, camera [{key}]"
            found.append((where, checked_lens(where, table.get("name", key), table), table))
    if not found:
        raise InputError(f"{path} lists no camera. It needs a table for each, such as [cam_1].")
    names = [lens.name.casefold() for _, lens, _ in found]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{path} has two cameras named {name}. Rename one of them.")
    return found, metadata


def checked_lens(where: str, name: object, table: dict[str, Any]) -> Lens:
    """A lens from `size`, `matrix`, `distortions` and `fisheye`, or an error that names `where`."""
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
    distortions = _numbers(where, table, "distortions", (4,) if fisheye else (4, 5, 8))
    return Lens(str(name).strip(), (round(size[0]), round(size[1])), matrix, distortions, fisheye)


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
    except DAMAGE:
        numbers = np.empty(0)
    if len(numbers) not in counts or not np.all(np.abs(numbers) < 1e9):
        wanted = " or ".join(map(str, counts))
        raise InputError(f"{where}: {key} must be {wanted} finite numbers. Correct that entry.")
    return numbers
