"""From another tool's cameras to metres, Z up and known sizes, asking for what cannot be told."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from calibration.camera import Camera, Size, rigid
from calibration.importing.readers import NO_SIZE, plain_name, read_foreign
from foundation.errors import InputError
from foundation.units import METRES_PER

UNITS = ("m", "cm", "mm")
AXES = {
    f"{sign}{name}": way * np.eye(3)[n]
    for n, name in enumerate("xyz")
    for sign, way in (("", 1), ("-", -1))
}
# Lenses put the picture's centre within a few per cent of the middle.
_MOST_OFF_CENTRE = 0.14
# The sine of a tilt upwards that few rigs have, in the mean of their cameras.
_LOOKING_UP = 0.12


@dataclass(frozen=True)
class Answers:
    """What the user has said. `sizes` are those of the cameras that the calibration is for."""

    units: str | None = None
    up: str | None = None
    size: Size | None = None
    sizes: Mapping[str, Size] = field(default_factory=dict)
    accept_odd: bool = False


@dataclass(frozen=True, eq=False)
class Imported:
    """`notes` say what was inferred."""

    cameras: list[Camera]
    has_floor: bool
    notes: list[str]


def import_calibration(path: Path, answers: Answers) -> Imported:
    cameras = read_foreign(path)
    if len(cameras) < 2:
        raise InputError(
            f"{path} has fewer than two cameras. Give the file or folder that has them all."
        )
    notes: list[str] = []
    units = answers.units or _infer_units(path, cameras, notes)
    cameras = [
        _matched(replace(c, translation=c.translation * METRES_PER[units]), answers)
        for c in cameras
    ]
    if len({camera.name.casefold() for camera in cameras}) < len(cameras):
        raise InputError(f"{path} has two cameras of one name. Rename one of them.")
    if not answers.accept_odd:
        _refuse_faulty(path, cameras)
    if unsized := [camera for camera in cameras if camera.size == NO_SIZE]:
        width, height = 2 * np.median([camera.matrix[:2, 2] for camera in unsized], axis=0)
        raise InputError(
            f"{path} does not say how large the pictures are; about {width:.0f}×{height:.0f}, by "
            "its lenses. Give their size with --size WxH, or a take of these cameras with --take."
        )
    up = answers.up or _infer_up(path, cameras, notes)
    if up is not None:
        cameras = in_z_up(cameras, up)
    has_floor = up is not None and is_above_the_floor(cameras)
    if not has_floor:
        if _span(cameras) > 60 or (
            up is not None and _upright(cameras) < 0.3 and not _starts_at_a_camera(cameras)
        ):
            raise InputError(
                f"In {units} with {up} up, {path} has cameras on their sides or far apart. Check"
                " --units and --up."
            )
        notes.append(
            "Its origin is not on the floor. Set the floor in the set-up wizard, or from the "
            "person in a take with `hullbooth check TAKE --keep`."
        )
    elif not 0.1 < _span(cameras) < 60:
        raise InputError(
            f"In {units}, the cameras of {path} are {_span(cameras):g} m apart. Check --units."
        )
    return Imported(cameras, has_floor, notes)


def _span(cameras: Sequence[Camera]) -> float:
    return float(np.linalg.norm(np.ptp([camera.position for camera in cameras], axis=0)))


def in_z_up(cameras: Sequence[Camera], up: str) -> list[Camera]:
    turn = Rotation.align_vectors([AXES[up], AXES["y" if "x" in up else "x"]], np.eye(3)[[2, 0]])[0]
    return [camera.in_frame(rigid(turn.as_matrix(), np.zeros(3))) for camera in cameras]


def likely_units(cameras: Sequence[Camera]) -> str | None:
    span = _span(cameras)
    # From 30 to 1,000 could be a desk in millimetres or a hall in centimetres.
    return "m" if 0.1 < span < 30 else "mm" if 1000 < span < 60_000 else None


def _infer_units(path: Path, cameras: Sequence[Camera], notes: list[str]) -> str:
    span, units = _span(cameras), likely_units(cameras)
    if units is None:
        raise InputError(
            f"The cameras of {path} are {span:g} units apart, which does not settle the unit. Give"
            " it with --units."
        )
    notes.append(
        f"Lengths are taken to be in {units}, which puts the cameras {span * METRES_PER[units]:.1f}"
        " m apart."
    )
    return units


def _matched(camera: Camera, answers: Answers) -> Camera:
    """With the name and, if the file gave none, the size of the user's camera of that number."""
    own = next(
        (
            n
            for n in answers.sizes
            if plain_name(n).casefold() == plain_name(camera.name).casefold()
        ),
        camera.name,
    )
    size = (
        camera.size if camera.size != NO_SIZE else answers.size or answers.sizes.get(own, NO_SIZE)
    )
    return replace(camera, name=own, size=size)


def _refuse_faulty(path: Path, cameras: Sequence[Camera]) -> None:
    usual = 2 * np.median([camera.matrix[:2, 2] for camera in cameras], axis=0)
    faults = []
    for camera in cameras:
        centre, size = (
            camera.matrix[:2, 2],
            usual if camera.size == NO_SIZE else np.array(camera.size),
        )
        if np.abs(centre / size - 0.5).max() > _MOST_OFF_CENTRE:
            faults.append(
                f"camera {camera.name} has its lens's centre at ({centre[0]:.0f}, {centre[1]:.0f}),"
                f" far from the middle, ({size[0] / 2:.0f}, {size[1] / 2:.0f})"
            )
    if faults:
        raise InputError(
            f"{path} looks faulty: {'; '.join(faults)}. Check the picture's size and calibrate "
            "that camera again, or pass --accept-odd if its picture is cropped."
        )


def is_above_the_floor(cameras: Sequence[Camera], up: str = "z") -> bool:
    lowest = min(float(camera.position @ AXES[up]) for camera in cameras)
    return lowest > 0.02 * _span(cameras) and not _starts_at_a_camera(cameras)


def _starts_at_a_camera(cameras: Sequence[Camera]) -> bool:
    return bool(min(np.linalg.norm(camera.position) for camera in cameras) < 0.05 * _span(cameras))


def _upright(cameras: Sequence[Camera], axis: str = "z") -> float:
    """1 if the top of every picture points along the axis."""
    return float(-np.mean([camera.rotation[1] for camera in cameras], axis=0) @ AXES[axis])


def likely_up(cameras: Sequence[Camera]) -> str | None:
    """The axis that the pictures' tops point along, or that hanging cameras look down.

    None if they do not settle it, or if the world is a camera's.
    """
    if _starts_at_a_camera(cameras):
        return None
    looking = np.array([camera.rotation[2] for camera in cameras])
    tops = max(AXES, key=lambda axis: _upright(cameras, axis))
    if _upright(cameras, tops) >= 0.6 and (looking @ AXES[tops]).mean() < _LOOKING_UP:
        return tops
    # Cameras that hang upside down or sideways still stand above the floor and look down at it.
    below = [
        axis
        for axis, way in AXES.items()
        if is_above_the_floor(cameras, axis) and (looking @ way).max() < -_LOOKING_UP / 2
    ]
    is_low_rig = _upright(cameras, tops) >= 0.6 and is_above_the_floor(cameras, tops)
    return tops if is_low_rig else below[0] if len(below) == 1 else None


def _infer_up(path: Path, cameras: Sequence[Camera], notes: list[str]) -> str | None:
    """None if the world is a camera's."""
    if _starts_at_a_camera(cameras):
        return None
    if (up := likely_up(cameras)) is None:
        raise InputError(
            f"The cameras of {path} do not settle which way is up. Give the axis with --up, such as"
            " z or -y."
        )
    notes.append(f"Up is taken to be {up}.")
    return up
