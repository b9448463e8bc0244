"""A jointed model's pose from one silhouette."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from app.api.arguments import PathLike, choice_of, path_of
from app.api.calling import as_a_command, output_folder, warn
from app.jobs import fit_image as job
from app.jobs import pictures
from app.jobs.steps import Steps
from foundation.arrays import Bools, Floats
from foundation.errors import InputError


@dataclass(frozen=True, eq=False)
class ImageFit:
    """The pose that fits a silhouette best.

    Attributes
    ----------
    joints_m : dict of str to (3,) ndarray
        Each part's joint in metres. Without a calibration, the scale is the model's own guess.
    joints_px : dict of str to (2,) ndarray
        The same joints in the mask, as column and row.
    angles_rad : dict of str to ndarray
        The angles of each part's joint in radians, one for each of its axes.
    silhouette : (height, width) ndarray of bool
        The fitted model as the camera sees it.
    error : float
        The area where that and the mask differ, as a share of the mask's figure.
    undetermined : list of str
        The joints that differ among poses which fit equally well.
    """

    joints_m: dict[str, Floats]
    joints_px: dict[str, Floats]
    angles_rad: dict[str, Floats]
    silhouette: Bools
    error: float
    undetermined: list[str]


def fit_image(
    mask: PathLike,
    *,
    model: PathLike = "human",
    calibration: PathLike | None = None,
    camera: str = "",
    views: Mapping[str, PathLike] | None = None,
    root: str | None = None,
    root_px: tuple[float, float] | None = None,
    px_per_m: float | None = None,
    step_deg: float = 20,
    tolerance_px: float | None = None,
    method: str = "default",
    out: PathLike | None = None,
) -> ImageFit:
    """Find the pose of a jointed object from its silhouette, as ``hullbooth fit-image`` does.

    Parameters
    ----------
    mask : str or Path
        An image file of one figure, white on black or black on white, or a photograph of a person.
    model : str or Path, optional
        "human", "hand", or a model's file.
    calibration : str or Path, optional
        A calibration file. Without one the view is orthographic.
    camera : str, optional
        The mask's camera in the calibration.
    views : dict of str to str or Path, optional
        Further images of the same instant, by their cameras' names.
    root : str, optional
        The part to search from.
    root_px : (column, row), optional
        Where the root's joint is, if known. It needs `px_per_m`.
    px_per_m : float, optional
        An orthographic view's scale, if known.
    step_deg : float, optional
        The degrees between sampled angles, from 5 to 90.
    tolerance_px : float, optional
        How many pixels a part may spill. The default is 1% of the figure.
    method : {"default", "paper"}, optional
        "paper" runs only the paper's own steps. It needs `root_px`.
    out : str or Path, optional
        A folder for ``pose.json`` and ``fit.png``.

    Returns
    -------
    fit : ImageFit
        Each joint (3,) in metres and (2,) in pixels, and which joints the silhouette leaves open.

    Raises
    ------
    InputError
        If the image shows no figure, or an option cannot be used.

    References
    ----------
    .. [1] Y. Kameda, M. Minoh and K. Ikeda, "A Pose Estimation Method for an Articulated Object
           from its Silhouette Image".

    Examples
    --------
    >>> fit = hullbooth.fit_image("mask.png")
    >>> fit.error < 0.3
    True
    """
    if root_px is not None and np.shape(root_px) != (2,):
        raise InputError(f"root_px is {root_px!r}. Give a column and a row.")
    options = job.FitOptions(
        model=os.fspath(path_of("model", model)),
        calibration=None if calibration is None else path_of("calibration", calibration),
        camera=str(camera),
        views=[(str(name), path_of("views", own)) for name, own in (views or {}).items()],
        root=root,
        root_px=None if root_px is None else (root_px[0], root_px[1]),
        scale_px=px_per_m,
        scale_unit="m",
        step_deg=step_deg or 0,
        tolerance_px=tolerance_px,
        paper_only=choice_of("method", method, Steps) is Steps.PAPER,
    )
    options.check(str)
    path = path_of("mask", mask)
    with as_a_command(), output_folder(out) as folder:
        estimate, shots, warnings = job.fit_image(path, options, folder)
    warn(warnings)
    best, joints = estimate.best, estimate.best.joints
    pixels = shots[0].camera.project(np.array(list(joints.values())))[:, :2]
    return ImageFit(
        joints,
        dict(zip(joints, pixels, strict=True)),
        {name: np.array(own) for name, own in best.rooted.angles(best.state).items()},
        best.silhouette(shots[0]),
        pictures.error_of(best, shots),
        estimate.undetermined,
    )
