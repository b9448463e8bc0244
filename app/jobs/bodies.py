"""Bodies from tables, scans and takes, and their files."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.anthropometry.reading import WEIGHT, tape
from analysis.body.mesh_file import read_mesh, read_scan, write_mesh
from analysis.body.model import Body, body_model
from analysis.body.retargeting import bvh_poses
from analysis.body.skeleton import Y_UP_TO_Z_UP
from analysis.hull import Hull, carve
from analysis.shape.from_measurements.completion import complete
from analysis.shape.from_measurements.refinement import body_from_measurements
from analysis.shape.from_scan.inner_body import (
    InnerBody,
    body_by_the_paper,
    body_from_scan,
    body_from_tracked_scans,
)
from analysis.shape.from_scan.pose_library import MOST_POSES, PoseLibrary, thinned
from analysis.shape.from_scan.scan import FEWEST_POINTS, Scan, person_in
from analysis.shape.from_scan.scan_tape import measure_scan
from analysis.tracking.health import typical_misfit
from analysis.tracking.sphere_body import SHAPE, body_of, pose_of
from app.export.folder import staged_output
from app.jobs.people_file import Person, write_people
from app.jobs.process import Advance
from app.jobs.steps import Steps
from app.pipeline.examples import user_pose_settings
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.running import silhouettes_at, track_take
from capture.images import visible_entries
from capture.take import Take
from foundation.arrays import Floats, Ints
from foundation.errors import InputError
from foundation.files import write_json
from foundation.tables import read_table
from foundation.units import METRES_PER

FORMAT_VERSION = 1
_FRAMES, _HULL_VOXEL_M = 8, 0.01
MESH_KINDS = ("ply", "obj", "glb")


@dataclass(frozen=True, eq=False)
class Scanned:
    """`scan` is what the body's first pose lies in. `unit` is that of the file."""

    found: InnerBody
    scan: Scan
    unit: str
    warnings: list[str]


def build_bodies(
    people: list[Person], out: Path, kind: str, advance: Advance, paper_only: bool = False
) -> None:
    with staged_output(out, _earlier_bodies(out)) as staging:
        completed, measured = [complete(person.sex, person.given) for person in people], []
        for row, person in enumerate(completed):
            body = body_from_measurements(person, paper_only)
            write_mesh(staging / f"{row}.{kind}", body.vertices, body.model.faces)
            measured.append(tape().measure(body.vertices))
            advance()
        write_people(staging / "completed.csv", people, [p.values for p in completed])
        write_people(staging / "measured.csv", people, measured)
        advice = {"most_useful_next": [person.most_useful or "" for person in completed]}
        write_people(staging / "uncertainty.csv", people, [p.spreads for p in completed], advice)


def _earlier_bodies(out: Path) -> list[str]:
    """The meshes that an earlier run wrote there: one for each row of its table."""
    table = out / "completed.csv"
    found = table.exists() and read_table(table, lambda columns: "sex" in columns, limit_mb=40)
    rows = len(found[1]) if found else 0
    return [f"{row}.{kind}" for row in range(rows) for kind in MESH_KINDS]


def body_from_mesh(
    path: Path,
    library: PoseLibrary,
    unit: str | None = None,
    clothed: bool = True,
    paper_only: bool = False,
) -> Scanned:
    vertices, faces = read_scan(path)
    if not len(faces) and len(vertices) < FEWEST_POINTS:
        raise InputError(
            f"{path} has {len(vertices)} points. Export at least {FEWEST_POINTS} of the person."
        )
    scan, unit = person_in(vertices, faces, unit)
    if scan is not None:
        if paper_only:
            found = body_by_the_paper(scan, library)
        else:
            found = body_from_scan(scan, library, clothed)
        if found.is_a_person:
            return Scanned(found, scan, unit, [])
    raise InputError(
        f"{path} does not look like one whole person, in {unit}. Crop away furniture and other"
        " people, and give --units if that unit is wrong."
    )


def check_steps_for_a_take(steps: Steps) -> None:
    if steps is Steps.PAPER:
        raise InputError("The paper's method is for one scan, and not for a take. Give a scan.")


def body_from_take(take: Take, key: KeySettings, advance: Advance) -> Scanned:
    """From the hulls of frames in which the tracker fits well and the poses differ most."""
    rig, feed = take.rig(), TakeFeed(take)
    fits = []
    with closing(track_take(feed, key, user_pose_settings())) as frame_results:
        for frame_result in frame_results:
            if (fit := frame_result.fit) and not frame_result.alerts:
                fits.append(
                    (
                        typical_misfit(fit.evidence, fit.outcome),
                        fit.outcome.energy,
                        frame_result.frames.index,
                        fit.outcome.state,
                    )
                )
            advance()
    scans, states = [], []
    good = sorted(fits, key=lambda fit: fit[:2])[: (len(fits) + 1) // 2]
    for number in _most_different([state for *_, state in good]):
        hull = carve(*silhouettes_at(feed, key, good[number][2]), _HULL_VOXEL_M)
        if isinstance(hull, Hull) and (scan := Scan.of(*hull.surface()[:2])):
            scans.append(scan)
            states.append(good[number][3])
    if not scans:
        raise InputError(
            f"No frame of {take.folder} shows one whole person. Check it with `hullbooth process`."
        )
    shape = body_model().shape_of(body_of(states[0][SHAPE]).vertices)
    found = body_from_tracked_scans(scans, [pose_of(state) for state in states], shape)
    few = (
        f"With {len(rig.cameras)} cameras the hull is much thicker than the person, so trust the"
        " lengths and not the girths."
    )
    return Scanned(
        found, scans[0], "m", [*feed.warnings, few] if len(rig.cameras) < 6 else feed.warnings
    )


def write_scanned(scanned: Scanned, out: Path, kind: str) -> None:
    body, faces = scanned.found.body, scanned.found.body.model.faces
    earlier = [f"rest.{each}" for each in MESH_KINDS if (out / "measurements.json").exists()]
    with staged_output(out, earlier) as staging:
        posed = body.posed_vertices(scanned.found.poses[0]) / METRES_PER[scanned.unit]
        write_mesh(staging / "body.ply", posed, faces)
        for each in {"ply", kind}:
            write_mesh(staging / f"rest.{each}", body.vertices, faces)
        notes = {
            "input_unit": scanned.unit,
            "surface_explained": round(scanned.found.explained, 3),
            "warnings": scanned.warnings,
        }
        write_json(
            staging / "measurements.json",
            FORMAT_VERSION,
            in_millimetres(tape().measure(body.vertices)) | notes,
        )


def in_millimetres(values: Mapping[str, float]) -> dict[str, float | None]:
    return {
        n: round(v * (1 if n == WEIGHT else 1000), 1) if np.isfinite(v) else None
        for n, v in values.items()
    }


def measure_mesh(path: Path, library: PoseLibrary, unit: str | None) -> dict[str, float]:
    if (body := _our_own(*read_scan(path))) is not None:
        return tape().measure(body.vertices)
    scanned = body_from_mesh(path, library, unit, clothed=False)
    if (values := measure_scan(scanned.scan, scanned.found)) is None:
        raise InputError(
            f"The person in {path} is not standing straight. Use `hullbooth body from-scan` for any"
            " other pose."
        )
    return values


def read_own_body(path: Path) -> Body:
    if (body := _our_own(*read_mesh(path))) is None:
        raise InputError(
            f"{path} is not a body at rest that Hullbooth wrote. Give a rest.ply from `hullbooth"
            " body`."
        )
    return body


def library_from_bvh(folder: Path) -> PoseLibrary:
    paths = [path for path in visible_entries(folder) if path.suffix.lower() == ".bvh"]
    poses, count = [], 0
    for path in paths:
        poses.append(bvh_poses(path))
        if (count := count + len(poses[-1])) > MOST_POSES:
            raise InputError(
                f"{folder} holds more than {MOST_POSES} poses at 30 a second. Use fewer clips."
            )
    if not count:
        raise InputError(
            f"{folder} holds no .bvh file with a pose in it. Give the folder of your clips."
        )
    return PoseLibrary(thinned(np.concatenate(poses)))


def _our_own(vertices: Floats, faces: Ints) -> Body | None:
    """If it has the model's triangles and rest pose, in metres with Z or Y up."""
    model = body_model()
    if np.array_equal(faces, model.faces) and len(vertices) == len(model.body().vertices):
        for upright in (vertices, vertices @ Y_UP_TO_Z_UP.T):
            body = model.around(upright)
            shape = model.shape_of(upright)
            if (
                np.abs(model.body(shape).vertices - body.vertices).mean() < 0.005
                and np.abs(shape[:8]).max() < 10
            ):
                return body
    return None


def _most_different(states: list[Floats]) -> list[int]:
    """The first, and then each time the pose that is farthest from those chosen."""
    if not states:
        return []
    rotations = np.array([pose_of(state).rotations.ravel() for state in states])
    chosen, nearest = [0], np.full(len(states), np.inf)
    while len(chosen) < min(_FRAMES, len(states)):
        nearest = np.minimum(nearest, np.linalg.norm(rotations - rotations[chosen[-1]], axis=1))
        chosen.append(int(nearest.argmax()))
    return list(dict.fromkeys(chosen))
