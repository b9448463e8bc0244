"""`motion.mot`, and a folder that OpenSim scales and solves as it stands."""

from pathlib import Path

import numpy as np

from analysis.body.builds import DENSITY_KG_M3, volume_m3
from analysis.motion.trajectory import Motion
from app.export.markers import write_marker_trc
from app.export.opensim import documents
from app.export.opensim.anatomy import COORDINATES, MARKERS, TRANSLATIONS
from app.export.opensim.trial import Trial
from foundation.files import write_text

_SCALE, _IK = "scale_setup.xml", "ik_setup.xml"
OPENSIM_FILES = (
    documents.MOVING,
    documents.STATIC,
    documents.MODEL,
    documents.MARKER_SET,
    _SCALE,
    _IK,
)
_STATIC_FRAMES, _STATIC_FPS = 11, 10


def write_mot(path: Path, motion: Motion) -> None:
    trial = Trial.of(motion)
    values = trial.coordinates()
    shifts, angles = values[:, :3], np.degrees(values[:, 3:])
    names = ["time", *COORDINATES[:3], *TRANSLATIONS, *COORDINATES[3:]]
    table = np.column_stack([trial.times_s, angles[:, :3], shifts, angles[:, 3:]])
    lines = [
        *("Coordinates", "version=1", f"nRows={len(table)}", f"nColumns={len(names)}"),
        *("inDegrees=yes", f"xAxisInRoomDeg={trial.turn_deg}", "endheader", "\t".join(names)),
        *("\t".join(f"{value:z.6f}" for value in row).replace("nan", "NaN") for row in table),
    ]
    write_text(path, "\n".join(lines) + "\n")


def write_opensim(folder: Path, motion: Motion) -> None:
    even = motion.evenly_timed()
    trial, names = Trial.of(even), [marker.name for marker in MARKERS]
    # Inverse kinematics cannot pass a frame with no markers, so such frames are left out.
    seen = np.flatnonzero(trial.seen)
    write_marker_trc(
        folder / documents.MOVING, names, trial.times_s[seen], trial.markers_m[seen], even.fps
    )
    still_s = np.arange(_STATIC_FRAMES) / _STATIC_FPS
    standing = np.tile(trial.static_m, (_STATIC_FRAMES, 1, 1))
    write_marker_trc(folder / documents.STATIC, names, still_s, standing, _STATIC_FPS)
    assert even.skeleton is not None
    body = even.skeleton.body
    mass_kg = DENSITY_KG_M3 * volume_m3(body.vertices, body.model.faces)
    write_text(folder / documents.MODEL, documents.model())
    write_text(folder / documents.MARKER_SET, documents.marker_set())
    write_text(folder / _SCALE, documents.scale_setup(mass_kg, float(still_s[-1])))
    write_text(folder / _IK, documents.ik_setup(*trial.times_s[seen[[0, -1]]].round(6)))
