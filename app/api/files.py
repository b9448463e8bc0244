"""Results from files and to files."""

from pathlib import Path

import numpy as np

from analysis.body.mesh_file import write_mesh
from analysis.hull import Hull
from analysis.motion.joints import Joints
from analysis.motion.trajectory import Motion
from app.api.arguments import PathLike, path_of
from app.api.bodies import BodyShape
from app.api.calling import as_a_command, file_errors_explained, warn
from app.export.motion_log import MotionLog
from app.export.tables import write_joints
from app.jobs.bodies import MESH_KINDS
from app.jobs.exporting import Format, write_motion
from foundation.errors import InputError


def load_results(folder: PathLike) -> Motion:
    """Read the motion in a results folder.

    Parameters
    ----------
    folder : str or Path
        A folder with a ``joints.csv``, from ``hullbooth process``, a batch, a visit or `track`.

    Returns
    -------
    motion : Motion
        ``motion.joints_m`` (frames, joints, 3) is in metres, and NaN where nobody is seen.

    Raises
    ------
    InputError
        If the folder holds no results, or they are damaged.

    Examples
    --------
    >>> motion = hullbooth.load_results("results")
    >>> motion.fps, motion.joint_names[0]
    (30.0, 'pelvis')
    """
    path = path_of("folder", folder)
    with file_errors_explained():
        if not path.is_dir():
            raise InputError(f"{path} is not a folder. Give the folder that holds joints.csv.")
        if not (path / "joints.csv").exists():
            raise InputError(
                f"{path} has no joints.csv, so it is no results folder. Give the folder that "
                "`hullbooth process` wrote, or call track if this is a take."
            )
        return Motion.load(path)


def export(result: Motion | Hull | BodyShape, path: PathLike) -> Path:
    """Write a motion, a hull or a body, in the format that the file's ending names.

    Parameters
    ----------
    result : Motion, Hull or BodyShape
        What to write. Units and axes are those of the commands' files.
    path : str or Path
        For a motion, it ends in .bvh, .glb, .trc, .c3d, .csv, .mp4 or .mot, or in .opensim for a
        folder of markers and set-ups. For a hull or a body, it ends in .ply, .obj or .glb. An
        existing file is replaced.

    Returns
    -------
    path : Path
        The file that was written.

    Raises
    ------
    InputError
        If the format cannot hold the result, nobody is seen, or the file cannot be written.

    Examples
    --------
    >>> motion = hullbooth.load_results("results")
    >>> hullbooth.export(motion, "dance.trc").name
    'dance.trc'
    """
    target, notes = path_of("path", path), list[str]()
    with as_a_command():
        if isinstance(result, Motion):
            kinds = [kind.value for kind in Format if not kind.needs_take]
            notes = _export_motion(result, target, Format(_ending(target, kinds, "a motion")))
        elif isinstance(result, Hull):
            _ending(target, list(MESH_KINDS), "a hull")
            write_mesh(target, *result.surface()[:2])
        elif isinstance(result, BodyShape):
            _ending(target, list(MESH_KINDS), "a body")
            write_mesh(target, result.vertices_m, result.faces)
        else:
            raise InputError(
                f"result is of type {type(result).__name__}. Give a Motion, a Hull or a "
                "BodyShape, and then the path."
            )
    warn(notes)
    return target


def _ending(path: Path, kinds: list[str], what: str) -> str:
    if (kind := path.suffix.lower().removeprefix(".")) not in kinds:
        raise InputError(f"{path} names no format for {what}. End it in: .{', .'.join(kinds)}.")
    return kind


def _export_motion(motion: Motion, path: Path, kind: Format) -> list[str]:
    if not motion.seen.any():
        raise InputError("Nobody is seen in this motion, so there is nothing to export.")
    if kind.needs_skeleton and motion.skeleton is None:
        raise InputError(
            f"This motion has no bone rotations, which {kind} needs: the mgdb method finds none. "
            "Use the tracked method, or export trc, c3d or csv."
        )
    if kind is not Format.CSV:
        return write_motion(path, kind, motion)
    log = MotionLog(motion.times_s)
    for frame in np.flatnonzero(motion.seen):
        log.joints[int(frame)] = Joints(motion.joints_m[frame], motion.confidence[frame])
    write_joints(path, log)
    return []
