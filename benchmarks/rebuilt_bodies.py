"""Gao et al.'s own test: bodies that no training saw are taped, rebuilt, and compared as surfaces.

pip download --no-deps anny==0.6.2
python -m benchmarks.rebuilt_bodies anny-0.6.2-py3-none-any.whl FOLDER_OF_SURVEYS [--people 30]
"""

from collections import defaultdict
from pathlib import Path

import numpy as np
import typer
from scipy.spatial import KDTree

from analysis.anthropometry.definitions import MEASUREMENTS
from analysis.anthropometry.reading import tape
from analysis.body.model import body_model
from analysis.shape.from_measurements.completion import Completion, complete
from analysis.shape.from_measurements.parts import assembled
from analysis.shape.from_measurements.refinement import fitted_globally, refined
from analysis.shape.from_measurements.tables import FIELDS, tables
from app.threads import stop_library_pools
from benchmarks.unseen_people import unseen_people
from foundation.arrays import Floats
from kernels.drawing.skinning import vertex_areas


def stages(person: Completion) -> dict[str, Floats]:
    known = tables(person.sex)
    mean = body_model().body(known.shape).vertices
    parts = assembled(known, np.array([person.values[name] for name in FIELDS]))
    fitted = fitted_globally(mean, person)
    return {
        "the mean body": mean,
        "the global fit": fitted,
        "the parts": parts,
        "the mean body, refined": refined(mean, person),
        "the parts, refined (the paper)": refined(parts, person),
        "the global fit, refined (our default)": refined(fitted, person),
        "the parts, the global fit, refined": refined(fitted_globally(parts, person), person),
    }


def surface_gaps(built: Floats, true: Floats) -> tuple[float, float]:
    """The mean and the Hausdorff distance between two bodies that stand at one place."""
    shift = (true - built).mean(axis=0)
    built = built + np.array([*shift[:2], true[:, 2].min() - built[:, 2].min()])
    faces, means, worst = body_model().faces, [], 0.0
    for one, other in ((built, true), (true, built)):
        # A point's distance from the nearest triangles' planes, but no less than from their discs.
        corners = other[faces]
        middles = corners.mean(axis=1)
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        radii = np.linalg.norm(corners - middles[:, None], axis=2).max(axis=1)
        apart, nearest = KDTree(middles).query(one)
        depths = ((one - middles[nearest]) * normals[nearest]).sum(axis=1)
        aside = np.sqrt((apart**2 - depths**2).clip(0))
        gaps = np.hypot(depths, (aside - radii[nearest]).clip(0))
        means.append(np.average(gaps, weights=np.linalg.norm(vertex_areas(one, faces), axis=1)))
        worst = max(worst, float(gaps.max()))
    return float(np.mean(means)), worst


def main(wheel: Path, surveys: Path, people: int = 30) -> None:
    stop_library_pools()
    rows = defaultdict(list)
    for sex, body in unseen_people(wheel, surveys, people):
        taped, diagonal = tape().measure(body.vertices), np.linalg.norm(np.ptp(body.vertices, 0))
        for title, built in stages(complete(sex, {n: taped[n] for n in MEASUREMENTS})).items():
            mean, worst = surface_gaps(built, body.vertices)
            again = tape().measure(built)
            miss = np.mean([abs(again[name] - taped[name]) for name in MEASUREMENTS])
            rows[title].append((1000 * mean, 1000 * worst, 100 * worst / diagonal, 1000 * miss))
    print("mean mm, Hausdorff mm, Hausdorff as % of the diagonal (and at worst), tapes mm")
    for title, own in rows.items():
        mean, worst, share, miss = np.mean(own, axis=0)
        most = np.max(own, axis=0)[2]
        print(f"{title:38} {mean:5.2f} {worst:5.1f} {share:5.2f} ({most:.2f}) {miss:5.2f}")


if __name__ == "__main__":
    typer.run(main)
