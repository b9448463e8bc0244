"""Bringing the wizard's draft up to date with what has changed in the saved rig since."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from app.playback.saved_rig import SavedRig
from app.setup.draft import Draft
from app.setup.steps import BACKGROUND_PICTURES
from calibration.camera import Camera
from calibration.stage_file import read_stage
from calibration.toml_file import read_calibration
from capture.source import spread_pictures
from capture.take import open_source, stage_file_in


def with_saved_cameras(draft: Draft, rig: SavedRig, drafted_s: float) -> Draft:
    """A correction may have been kept, or the calibration edited, after the time `drafted_s`."""
    path = rig.folder / "calibration.toml"
    if not _is_newer(path, drafted_s):
        return draft
    cameras, draft = read_calibration(path), draft.with_booth(rig.booth())
    if not (changed := [c for c in cameras if not _is_same(c, draft.placed.get(c.name))]):
        return draft
    draft, backgrounds = draft.without_position(*(camera.name for camera in changed)), {}
    for camera in cameras:
        with closing(open_source(rig.folder / "background" / camera.name)) as source:
            backgrounds[camera.name] = list(spread_pictures(source, BACKGROUND_PICTURES))
    placed = {camera.name: camera for camera in cameras}
    return replace(draft, placed=placed, has_floor=True, backgrounds=backgrounds)


def with_saved_stage(draft: Draft, rig: SavedRig, drafted_s: float) -> Draft:
    """`stage.toml` may have been typed, edited or deleted by hand."""
    if not rig.exists():
        return draft
    path = stage_file_in(rig.folder)
    if not (_is_newer(rig.folder, drafted_s) or (path and _is_newer(path, drafted_s))):
        return draft
    cameras = read_calibration(rig.folder / "calibration.toml")
    # A stage belongs to the world that it was drawn in.
    if not any(_is_same(camera, draft.placed.get(camera.name)) for camera in cameras):
        return draft
    return draft.with_stage(read_stage(path, cameras) if path else None)


def _is_newer(path: Path, than_s: float) -> bool:
    return path.exists() and path.stat().st_mtime > than_s


def _is_same(camera: Camera, other: Camera | None) -> bool:
    return (
        other is not None
        and np.allclose(camera.pose, other.pose)
        and np.allclose(camera.matrix, other.matrix)
    )
