"""The cameras of another tool's project, under the names of its videos."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from calibration.camera import Camera, rigid
from calibration.importing.conversion import in_z_up, is_above_the_floor, likely_units, likely_up
from calibration.importing.readers import is_opencap, plain_name, read_foreign
from calibration.stage import Floor
from foundation.errors import InputError
from foundation.units import METRES_PER

# Cameras aim at about the middle of a person.
_AIM_HEIGHT_M = 1.0


def project_cameras(
    path: Path, names: Sequence[str], usual_units: str
) -> tuple[list[Camera], Floor]:
    """In metres and with Z up, as far as the file tells. A person settles the rest."""
    theirs = read_foreign(path, placed_only=True)
    scale = METRES_PER[likely_units(theirs) or usual_units]
    cameras = [
        replace(camera, name=name, translation=scale * camera.translation)
        for name, camera in _paired(path, names, theirs).items()
    ]
    if len(cameras) > 1 and (up := likely_up(cameras)):
        cameras = in_z_up(cameras, up)
        if is_above_the_floor(cameras):
            # OpenCap's board usually hangs on a wall, and may still be lower than the phones.
            return cameras, Floor.DOUBTFUL if is_opencap(path) else Floor.LIKELY
    return roughly_standing(cameras), Floor.UNKNOWN


def _paired(path: Path, names: Sequence[str], cameras: Sequence[Camera]) -> dict[str, Camera]:
    """By name, or by the camera's name within the video's, or else in order, as those tools do."""

    def same(name: str, camera: Camera) -> bool:
        return plain_name(name).casefold() == plain_name(camera.name).casefold()

    def within(name: str, camera: Camera) -> bool:
        return bool(
            re.search(rf"(?<![^\W_]){re.escape(camera.name)}(?![^\W_])", name, re.IGNORECASE)
        )

    for matches in (same, within):
        found = {name: [c for c in cameras if matches(name, c)] for name in names}
        pairs = {name: own[0] for name, own in found.items() if len(own) == 1}
        if len(set(pairs.values())) == len(pairs) == min(len(names), len(cameras)):
            return pairs
    if len(names) != len(cameras):
        raise InputError(
            f"{path} has the cameras {', '.join(camera.name for camera in cameras)}, and the "
            f"videos are {', '.join(names)}. Name each video after its camera."
        )
    return dict(zip(names, cameras, strict=True))


def roughly_standing(cameras: Sequence[Camera]) -> list[Camera]:
    """In a world that is up as the pictures are, with a floor a metre under where they aim."""
    up = -np.mean([camera.rotation[1] for camera in cameras], axis=0)
    across = np.cross(cameras[0].rotation[2], up)
    if np.linalg.norm(across) < 1e-3:
        return list(cameras)
    up, across = up / np.linalg.norm(up), across / np.linalg.norm(across)
    normals = np.array([1.01 * np.eye(3) - np.outer(c.rotation[2], c.rotation[2]) for c in cameras])
    ahead = np.array([camera.position + 3 * camera.rotation[2] for camera in cameras])
    aim = np.linalg.solve(normals.sum(axis=0), np.einsum("nab,nb->a", normals, ahead))
    frame = rigid(np.column_stack([across, np.cross(up, across), up]), aim - _AIM_HEIGHT_M * up)
    return [camera.in_frame(frame) for camera in cameras]
