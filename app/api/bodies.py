"""A consenting adult's own body, from tape measurements or from under their clothes."""

from dataclasses import dataclass

from analysis.anthropometry.reading import tape
from analysis.body.model import Body
from analysis.shape.from_measurements import refinement
from analysis.shape.from_measurements.completion import complete
from analysis.shape.from_scan.pose_library import PoseLibrary, shipped_library
from app.api.arguments import Names, PathLike, choice_of, key_settings, opened, path_of
from app.api.calling import as_a_command, no_progress, warn
from app.jobs.bodies import body_from_mesh, body_from_take, check_steps_for_a_take
from app.jobs.people_file import person_from
from app.jobs.steps import Steps
from capture.take import Take
from foundation.arrays import Floats, Ints
from foundation.errors import InputError
from foundation.units import METRES_PER


@dataclass(frozen=True, eq=False)
class BodyShape:
    """A body at rest, in an A-pose with Z up.

    Attributes
    ----------
    vertices_m : (vertices, 3) ndarray
        The mesh's points in metres.
    faces : (triangles, 3) ndarray of int
        Indices into `vertices_m`.
    measurements : dict of str to float
        Taken from the mesh, by their ANSUR II names. All are in metres but ``weight_kg``.
    spreads : dict of str to float, or None
        For a body from measurements, each one's standard deviation, which is 0 if it was given.
    posed_vertices_m : (vertices, 3) ndarray, or None
        For a body from a scan, the body as it lies in the scan, in metres.
    """

    vertices_m: Floats
    faces: Ints
    measurements: dict[str, float]
    spreads: dict[str, float] | None
    posed_vertices_m: Floats | None


def body_from_measurements(
    sex: str, *, method: str = "default", **measurements: float | None
) -> BodyShape:
    """Build an adult's body from any few measurements, as ``hullbooth body from-measurements``.

    Parameters
    ----------
    sex : {"female", "male"}
        Chooses the population from which the missing measurements are predicted.
    method : {"default", "paper"}, optional
        "paper" runs only the paper's own steps.
    **measurements : float
        Named as the columns of the command's table are, with the unit at the end:
        ``height_m=1.7``, ``waist_cm=76``, ``weight_kg=64``. None and NaN count as not taken.

    Returns
    -------
    body : BodyShape
        The mesh (vertices, 3) in metres, with all its measurements.

    Raises
    ------
    InputError
        If a name is unknown, no adult has such a value, or the values contradict each other.

    References
    ----------
    .. [1] Y. Gao, X. Jiang and H. Shi, 《基于尺寸建立个性化人体模型的方法》.

    Examples
    --------
    >>> body = hullbooth.body_from_measurements("female", height_m=1.68, waist_cm=76)
    >>> round(body.measurements["stature"], 2)
    1.68
    """
    paper_only = choice_of("method", method, Steps) is Steps.PAPER
    cells = {name: str(value) for name, value in measurements.items()}
    with as_a_command():
        person = person_from("body_from_measurements", str(sex), cells)
        completed = complete(person.sex, person.given)
        body = refinement.body_from_measurements(completed, paper_only)
        return _shape_of(body, completed.spreads, None)


def body_from_scan(
    source: Take | PathLike,
    *,
    units: str | None = None,
    bare: bool = False,
    poses: PathLike | None = None,
    key: str = "auto",
    assist: str = "auto",
    cameras: Names | None = None,
    method: str = "default",
) -> BodyShape:
    """Find the body inside the clothes, as ``hullbooth body from-scan`` does.

    Parameters
    ----------
    source : Take, str or Path
        An OBJ, PLY, STL, GLB or XYZ scan of one consenting adult in any pose, or a take of them.
    units : {"m", "dm", "cm", "mm", "in"}, optional
        The mesh's unit. By default it is judged from the mesh's size.
    bare : bool, optional
        The mesh is skin, or skin-tight clothes.
    poses : str or Path, optional
        For a mesh, a pose library from ``hullbooth body build-poses``.
    key, assist, cameras
        For a take, as in `track`.
    method : {"default", "paper"}, optional
        "paper" runs only the paper's own steps. It takes a scan, and not a take.

    Returns
    -------
    body : BodyShape
        The mesh (vertices, 3) in metres, at rest and as it lies in the scan, and its measurements.

    Raises
    ------
    InputError
        If the source cannot be read, or does not show one whole person.

    References
    ----------
    .. [1] M. Ohyama, N. Kaneko, T. Yoshida and K. Sumi,
           「大規模データベースによるモデルフィッティングを用いた人物の体型推定」.

    Examples
    --------
    >>> body = hullbooth.body_from_scan("scan.ply", bare=True)
    >>> round(body.measurements["stature"], 1)
    1.7
    """
    if units not in (None, *METRES_PER):
        raise InputError(f"units is {units!r}. Choose from: {', '.join(METRES_PER)}.")
    settings, steps = key_settings(key, assist), choice_of("method", method, Steps)
    place = source if isinstance(source, Take) else path_of("source", source)
    with as_a_command():
        if isinstance(place, Take) or place.is_dir():
            check_steps_for_a_take(steps)
            with opened(place, cameras) as take:
                scanned = body_from_take(take, settings, no_progress)
        else:
            library = PoseLibrary.load(path_of("poses", poses)) if poses else shipped_library()
            scanned = body_from_mesh(place, library, units, not bare, steps is Steps.PAPER)
    warn(scanned.warnings)
    body = scanned.found.body
    return _shape_of(body, None, body.posed_vertices(scanned.found.poses[0]))


def _shape_of(body: Body, spreads: dict[str, float] | None, posed: Floats | None) -> BodyShape:
    measured = {name: float(value) for name, value in tape().measure(body.vertices).items()}
    # The triangles are copied because every body shares the model's.
    return BodyShape(body.vertices, body.model.faces.copy(), measured, spreads, posed)
