"""A take's joints, all at once or frame by frame."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from analysis.body.model import body_model
from analysis.body.skeleton import JOINTS
from analysis.hull import DEFAULT_VOXEL_M
from analysis.motion.joints import Joints
from analysis.motion.trajectory import Motion
from analysis.tracking.group import MOST_PEOPLE
from app.api.arguments import (
    Names,
    PathLike,
    check_voxel,
    choice_of,
    key_settings,
    names_of,
    opened,
    path_of,
)
from app.api.calling import as_a_command, file_errors_explained, no_progress, output_folder, warn
from app.export.people import companion_folders
from app.jobs.bodies import read_own_body
from app.jobs.exporting import parse_formats
from app.jobs.process import process_take
from app.jobs.report import Report
from app.pipeline.examples import user_database
from app.pipeline.feed import TakeFeed
from app.pipeline.pipeline import FrameResult, Method, PoseSettings
from app.pipeline.rig_words import alerts_of
from app.pipeline.running import track_take
from app.pipeline.take_check import TakeCheck
from capture.take import Take
from foundation.arrays import Bools, Floats
from foundation.errors import InputError


@dataclass(frozen=True, eq=False)
class TrackedFrame:
    """One instant of a take.

    Attributes
    ----------
    index : int
        The frame's number, from 0.
    time_s : float
        Its time in seconds.
    joints_m : (joints, 3) ndarray
        World positions in metres, in the order of `joint_names`. NaN if nobody is seen.
    confidence : (joints,) ndarray
        From 0 to 1. NaN if nobody is seen.
    masks : dict of str to (height, width) ndarray of bool, or None
        Each camera's silhouette, or None if it has none.
    unseen_because : str or None
        Why there are no joints, if there are none.
    alerts : list of str
        What the window would tell the operator at this frame.
    """

    index: int
    time_s: float
    joints_m: Floats
    confidence: Floats
    masks: dict[str, Bools | None]
    unseen_because: str | None
    alerts: list[str]

    @property
    def joint_names(self) -> tuple[str, ...]:
        return JOINTS


def track(
    take: Take | PathLike,
    *,
    method: str = "tracked",
    live: bool = False,
    key: str = "auto",
    assist: str = "auto",
    cameras: Names | None = None,
    voxel_m: float = DEFAULT_VOXEL_M,
    body: PathLike | None = None,
    out: PathLike | None = None,
    export: Names | None = None,
    people: int = 1,
) -> Motion:
    """Find a person's joints throughout a take, as ``hullbooth process`` does.

    Parameters
    ----------
    take : Take, str or Path
        A calibrated take of two or more cameras, or its folder.
    method : {"tracked", "mgdb"}, optional
        "tracked" fits a body to the silhouettes. "mgdb" is the graph method [1]_ alone, which
        finds no bone rotations.
    live : bool, optional
        Use past frames only, as the window does.
    key : {"auto", "background", "chroma"}, optional
        How to find the silhouettes.
    assist : {"auto", "off"}, optional
        Whether the person network helps when keying is in doubt.
    cameras : list of str, optional
        Use only these cameras.
    voxel_m : float, optional
        The side of a hull's voxel in metres, from 0.01 to 0.02.
    body : str or Path, optional
        The person's own body at rest: a mesh from one of the two body functions.
    out : str or Path, optional
        A folder for the command's result files. Without one, no file is kept.
    export : list of str, optional
        Further formats to write into `out`, such as ``["bvh", "ply"]``.
    people : int, optional
        Follow up to this many people, from 1 to 3.

    Returns
    -------
    motion : Motion
        ``motion.joints_m`` (frames, joints, 3) is in metres, and NaN where nobody is seen. If
        nobody is seen at all, it is all NaN and a warning says why. With several `people` it is
        the first one's, and ``motion.companions`` has the others' in order.

    Raises
    ------
    InputError
        If the take or an option cannot be used. Nothing is written then.

    References
    ----------
    .. [1] H. Tanaka, A. Nakazawa, T. Machida and H. Takemura, "Example Based Approach for Human
           Pose Estimation using Volume Data and Graph Matching".

    Examples
    --------
    >>> motion = hullbooth.track("take")
    >>> head_m = motion.joints_m[-1, motion.joint_names.index("head")]
    >>> bool(1 < head_m[2] < 2)
    True
    """
    settings = key_settings(key, assist)
    formats = parse_formats(",".join(names_of("export", export)))
    if formats and out is None:
        raise InputError("export needs a folder to write to. Give out as well.")
    with as_a_command(), opened(take, cameras) as own, output_folder(out) as folder:
        pose = replace(_pose_settings(method, voxel_m, body), people=_checked_people(people))
        notes = process_take(own, folder, settings, pose, bool(live), no_progress, formats)
        others = companion_folders(folder)[: people - 1]
        motion = replace(Motion.load(folder), companions=tuple(map(Motion.load, others)))
    warn(notes)
    return motion


def track_frames(
    take: Take | PathLike,
    *,
    method: str = "tracked",
    key: str = "auto",
    assist: str = "auto",
    cameras: Names | None = None,
    voxel_m: float = DEFAULT_VOXEL_M,
    body: PathLike | None = None,
) -> Generator[TrackedFrame, None, None]:
    """Track a take frame by frame from past frames only, as ``track(take, live=True)`` does.

    The work starts when the first frame is asked for, and the loop may be left at any time.
    Warnings about the take come before the first frame, and those that count frames come after
    the last. So do the rig's flaws, which only `track` corrects.

    Parameters
    ----------
    take : Take, str or Path
        A calibrated take of two or more cameras, or its folder.
    method, key, assist, cameras, voxel_m, body
        As in `track`.

    Yields
    ------
    frame : TrackedFrame
        With ``joints_m`` (joints, 3) in metres, and each camera's mask (height, width).

    Raises
    ------
    InputError
        If the take or an option cannot be used.

    Examples
    --------
    >>> for frame in hullbooth.track_frames("take"):
    ...     if frame.index == 2:
    ...         break
    >>> round(frame.time_s, 2), frame.masks["cam_1"].dtype
    (0.07, dtype('bool'))
    """
    settings = key_settings(key, assist)
    with file_errors_explained(), opened(take, cameras) as own:
        pose, _, feed = _pose_settings(method, voxel_m, body), own.rig(), TakeFeed(own)
        feed.prepare(settings)
        report = Report(feed, settings, pose, live=True)
        warn(said := feed.warnings + own.rig().warnings + feed.notices(settings))
        check = TakeCheck(feed, settings)
        with closing(track_take(feed, settings, pose, live=True)) as results:
            for result in results:
                report.add(result)
                check.add(result)
                yield _tracked_frame(own, result)
        verdict = check.verdict() if pose.method is Method.TRACKED else None
        # The frames have been given out, so nothing is corrected.
        report.findings = (
            [replace(f, is_corrected=False) for f in verdict.findings] if verdict else []
        )
        flaws = alerts_of(report.findings, own.folder, [view.name for view in own.views])
        warn([str(text) for text in (*flaws, *feed.warnings, *report.warnings) if text not in said])


def _checked_people(people: int) -> int:
    if not isinstance(people, Integral) or not 1 <= people <= MOST_PEOPLE:
        raise InputError(f"people is {people!r}. Give a whole number from 1 to {MOST_PEOPLE}.")
    return int(people)


def _pose_settings(method: str, voxel_m: float, body: PathLike | None) -> PoseSettings:
    check_voxel(voxel_m)
    own = None if body is None else read_own_body(path_of("body", body))
    shape = None if own is None else body_model().shape_of(own.vertices)
    return PoseSettings(choice_of("method", method, Method), voxel_m, user_database(), shape)


def _tracked_frame(take: Take, result: FrameResult) -> TrackedFrame:
    frames, joints, reason = result.frames, result.joints, None
    if not isinstance(joints, Joints):
        reason = str(joints.value)
        joints = Joints(np.full((len(JOINTS), 3), np.nan), np.full(len(JOINTS), np.nan))
    masks = {
        view.name: None if (mask := keyed.whole_mask()) is None else mask > 0
        for view, keyed in zip(take.views, frames.views, strict=True)
    }
    # Copies, so that a caller who changes them cannot disturb the tracker.
    positions, confidence = joints.positions.copy(), joints.confidence.copy()
    return TrackedFrame(
        frames.index, frames.time_s, positions, confidence, masks, reason, list(result.alerts)
    )
