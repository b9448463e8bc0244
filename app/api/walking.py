"""A walk's features."""

from analysis.gait.cameras import Scale
from analysis.gait.features import Gait
from app.api.arguments import Names, PathLike, key_settings, opened
from app.api.calling import as_a_command, no_progress, output_folder, warn
from app.jobs.gait import gait_take
from app.jobs.limits import check_gait_options
from capture.take import Take
from foundation.errors import InputError


def gait(
    take: Take | PathLike,
    *,
    height_m: float | None = None,
    distance_m: float | None = None,
    focal_px: float | None = None,
    slow_motion: float | None = None,
    key: str = "auto",
    assist: str = "auto",
    cameras: Names | None = None,
    out: PathLike | None = None,
    clip: bool = False,
) -> Gait:
    """Measure a walk, as ``hullbooth gait`` does. Nothing here is validated for medical use.

    Parameters
    ----------
    take : Take, str or Path
        A take in which someone walks past, its folder, or a video. One side view is enough.
    height_m : float, optional
        The walker's height in metres, which gives a take with no calibration its scale.
    distance_m, focal_px : float, optional
        Instead of `height_m`: the metres from the camera to the line of the walk, and the
        camera's focal length in pixels.
    slow_motion : float, optional
        How many times too slowly the video plays. By default its tags say, if it has them.
    key, assist, cameras
        As in `track`.
    out : str or Path, optional
        A folder for ``gait.json`` and ``blend.json``.
    clip : bool, optional
        Also write the gait character's walk into `out`, as ``walk.mp4``.

    Returns
    -------
    gait : Gait
        ``gait.values`` has the features, whose names end in their units. ``gait.unmeasured`` has
        the reason for each that is missing, ``gait.uncertainties`` how far each may be off, and
        ``gait.strides`` every stride.

    Raises
    ------
    InputError
        If the take holds no usable walk, or an option cannot be used.

    References
    ----------
    .. [1] M. Okumura, Y. Makihara and Y. Yagi,
           「視聴者参加型デジタルエンタテインメントのためのオンライン歩容個性計測」.

    Examples
    --------
    >>> walk = hullbooth.gait("walk")
    >>> 80 < walk.values["cadence_per_min"] < 140
    True
    """
    scale = Scale(height_m, distance_m, focal_px)
    check_gait_options(scale, slow_motion)
    if clip and out is None:
        raise InputError("clip needs a folder to write to. Give out as well.")
    settings = key_settings(key, assist)
    with as_a_command(), opened(take, cameras) as own, output_folder(out) as folder:
        gaits, notes = gait_take(own, folder, settings, scale, clip, no_progress, slow_motion)
    warn(notes)
    return gaits[1]
