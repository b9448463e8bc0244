"""Opening a take, and its masks and hulls."""

from contextlib import ExitStack
from numbers import Integral
from pathlib import Path

import capture
from analysis import hull
from analysis.hull import Hull
from app.api.arguments import Names, PathLike, check_voxel, key_settings, names_of, opened, path_of
from app.api.calling import as_a_command, file_errors_explained, no_progress, warn
from app.jobs.segment import mask_name, open_for_masks, segment_take
from app.pipeline.feed import TakeFeed
from app.pipeline.running import silhouettes_at
from capture.take import Take
from foundation.errors import InputError


def open_take(folder: PathLike, *, cameras: Names | None = None) -> Take:
    """Open and check a take: one recording of all cameras.

    Parameters
    ----------
    folder : str or Path
        The take's folder, which holds ``videos/`` or ``masks/``; another tool's project; a folder
        of videos; or one video.
    cameras : list of str, optional
        Use only these cameras.

    Returns
    -------
    take : Take
        ``len(take)`` is the number of frames, ``take.fps`` their rate and ``take.views`` the
        cameras. Close it, or use it in a ``with`` block.

    Raises
    ------
    InputError
        If the folder is no take, or its files do not agree.

    Examples
    --------
    >>> with hullbooth.open_take("take", cameras=["cam_1", "cam_2"]) as take:
    ...     [view.name for view in take.views], round(take.fps)
    (['cam_1', 'cam_2'], 30)
    """
    with file_errors_explained(), ExitStack() as cleanup:
        take = capture.open_take(path_of("folder", folder), names_of("cameras", cameras))
        # The caller's filters may turn a warning into an error.
        cleanup.callback(take.close)
        warn(take.warnings)
        cleanup.pop_all()
    return take


def segment(
    take: Take | PathLike,
    out: PathLike,
    *,
    key: str = "auto",
    assist: str = "auto",
    cameras: Names | None = None,
) -> dict[str, list[Path | None]]:
    """Key the person out of every picture, as ``hullbooth segment`` does.

    No calibration is needed. The masks go to files, since a take's masks may not fit in memory;
    `track_frames` gives them as arrays.

    Parameters
    ----------
    take : Take, str or Path
        An open take, or its folder.
    out : str or Path
        The folder that gets ``masks/<camera>_<frame>.png``.
    key, assist, cameras
        As in `track`.

    Returns
    -------
    masks : dict of str to list of Path or None
        For each camera, each frame's PNG file, or None where there is no mask. A mask has the
        picture's size, and is 255 on the person and 0 elsewhere.

    Raises
    ------
    InputError
        If the take cannot be keyed, or `out` cannot be written.

    Examples
    --------
    >>> masks = hullbooth.segment("take", "keyed")
    >>> masks["cam_1"][3].as_posix()
    'keyed/masks/cam_1_000003.png'
    """
    settings, folder = key_settings(key, assist), path_of("out", out)
    with as_a_command(), ExitStack() as cleanup:
        if isinstance(take, Take):
            own, notes = cleanup.enter_context(opened(take, cameras)), list[str]()
        else:
            own, notes = open_for_masks(path_of("take", take), names_of("cameras", cameras))
            cleanup.enter_context(own)
        notes += segment_take(own, folder, settings, no_progress)
    warn(notes)
    masks = {}
    for view in own.views:
        paths = (folder / "masks" / mask_name(view.name, index) for index in range(len(own)))
        masks[view.name] = [path if path.exists() else None for path in paths]
    return masks


def carve(
    take: Take | PathLike,
    frame: int,
    *,
    voxel_m: float = hull.DEFAULT_VOXEL_M,
    key: str = "auto",
    assist: str = "auto",
    cameras: Names | None = None,
) -> Hull:
    """Carve one frame's visual hull: the solid that all silhouettes agree on.

    Parameters
    ----------
    take : Take, str or Path
        A calibrated take of two or more cameras, or its folder.
    frame : int
        The frame's number, from 0.
    voxel_m : float, optional
        The side of a voxel in metres, from 0.01 to 0.02.
    key, assist, cameras
        As in `track`.

    Returns
    -------
    hull : Hull
        ``hull.grid`` (X, Y, Z) is 1 inside, and ``hull.origin`` (3,) is the centre of voxel
        (0, 0, 0) in metres. ``hull.surface()`` gives a mesh, and `export` writes it.

    Raises
    ------
    InputError
        If the take cannot give 3D, or that frame has no hull. The message says why.

    References
    ----------
    .. [1] H. Tanaka, A. Nakazawa, T. Machida and H. Takemura, "Example Based Approach for Human
           Pose Estimation using Volume Data and Graph Matching".

    Examples
    --------
    >>> hull = hullbooth.carve("take", 2)
    >>> hull.grid.ndim, 0.03 < hull.volume_m3 < 0.3
    (3, True)
    """
    check_voxel(voxel_m)
    settings = key_settings(key, assist)
    with as_a_command(), opened(take, cameras) as own:
        if not isinstance(frame, Integral) or not 0 <= frame < len(own):
            raise InputError(
                f"{own.folder} has no frame {frame!r}. Give a whole number from 0 to "
                f"{len(own) - 1}."
            )
        rig, feed = own.rig(), TakeFeed(own)
        feed.prepare(settings)
        carved = hull.carve(*silhouettes_at(feed, settings, int(frame)), voxel_m)
    if not isinstance(carved, Hull):
        raise InputError(
            f"Frame {frame} of {own.folder} has no hull ({carved.value}). Choose another frame, "
            "or check the masks with segment."
        )
    warn(feed.warnings + rig.warnings + feed.notices(settings))
    return carved
