"""The joints as markers: TRC for OpenSim in metres with Y up, and C3D in mm with Z up."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import c3d
import numpy as np

from analysis.body.skeleton import JOINTS, Y_UP_TO_Z_UP
from analysis.motion.trajectory import Motion
from foundation.arrays import Floats
from foundation.files import replacing, write_text

_TRC_FIELDS = (
    "DataRate CameraRate NumFrames NumMarkers Units OrigDataRate OrigDataStartFrame OrigNumFrames"
)


def write_trc(path: Path, motion: Motion) -> None:
    even = motion.evenly_timed()
    write_marker_trc(
        path, JOINTS, even.times_s, even.joints_m @ Y_UP_TO_Z_UP, even.fps, "motion.trc"
    )


def write_marker_trc(
    path: Path,
    names: Sequence[str],
    times_s: Floats,
    markers_m: Floats,
    fps: float,
    title: str = "",
) -> None:
    """`markers_m` (frames, markers, 3) has Y up. The `title` is by default the file's name."""
    rate, frames = f"{fps:g}", len(times_s)
    rows: list[list[object]] = [
        ["PathFileType", 4, "(X/Y/Z)", title or path.name],
        list(_TRC_FIELDS.split()),
        [rate, rate, frames, len(names), "m", rate, 1, frames],
        ["Frame#", "Time", *(cell for name in names for cell in (name, "", ""))],
        ["", "", *(f"{axis}{n}" for n in range(1, len(names) + 1) for axis in "XYZ")],
        [],
    ]
    for frame, (time_s, joints) in enumerate(zip(times_s, markers_m, strict=True), 1):
        rows.append(
            [frame, f"{time_s:.6f}", *(f"{v:z.5f}".replace("nan", "NaN") for v in joints.ravel())]
        )
    write_text(path, "".join("\t".join(map(str, row)) + "\n" for row in rows))


def write_c3d(path: Path, motion: Motion) -> None:
    even = motion.evenly_timed()
    # The fourth column is the residual, and a negative one marks a missing point.
    points = np.zeros((*even.joints_m.shape[:2], 5), np.float32)
    points[..., :3], points[~even.seen, :, 3] = 1000 * np.nan_to_num(even.joints_m), -1
    writer = c3d.Writer(point_rate=even.fps, point_units="mm")
    writer.set_point_labels(list(JOINTS))
    writer.set_screen_axis("+X", "+Z")
    writer.add_frames([(frame, np.zeros((0, 0))) for frame in points])
    # It warns that there are no analogue channels.
    with (
        replacing(path) as draft,
        draft.open("wb") as file,
        warnings.catch_warnings(action="ignore"),
    ):
        writer.write(file)
