"""Compute `analysis/shape/from_measurements/tables.npz`: ANSUR II's statistics, and each part's
regression.

python -m tools.build_measurement_tables FOLDER_OF_SURVEYS fitted.npz
"""

from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import typer

from analysis.anthropometry.reading import tape
from analysis.body.model import body_model
from analysis.shape.from_measurements.parts import part_triangles, triangle_code
from analysis.shape.from_measurements.tables import FIELDS, TABLES_FILE, Sex, Tables
from foundation.arrays import Floats
from tools.shipping import ship
from tools.surveys import ansur_people

COMPONENTS = 12
_SPARSITY = 0.1
# Rotations between neighbours are small beside stretches, but add up along a limb.
_CODE_WEIGHTS = np.array([1.0] * 3 + [3.0] * 9, np.float32)


def sparse_regression(inputs: Floats, outputs: Floats) -> Floats:
    """A group lasso chooses the measurements, and least squares then weighs those alone."""
    gram, links = inputs.T @ inputs / len(inputs), inputs.T @ outputs / len(inputs)
    price, norms = _SPARSITY * np.sqrt(outputs.var(axis=0).sum()), np.ones(len(gram))
    for _ in range(200):
        weights = np.linalg.solve(gram + np.diag(price / (norms + 1e-12)), links)
        norms = np.linalg.norm(weights, axis=1)
    kept = norms > 0.01 * norms.max()
    weights[:] = 0
    weights[kept] = np.linalg.solve(gram[np.ix_(kept, kept)], links[kept])
    return weights


def learn(rows: Floats, shapes: Floats) -> Tables:
    """From surveyed `FIELDS`, and from meshes with what our own tape says of them."""
    model, coder = body_model(), triangle_code()
    known = Tables(np.log(rows).mean(axis=0), np.cov(np.log(rows).T), *np.empty((3, 0)))
    taped, codes = [], []
    for shape in shapes:
        vertices = model.body(shape).vertices
        taped.append(known.standardised(tape().jacobian(vertices, FIELDS)[0]))
        codes.append(
            (coder.encode(vertices) * np.sqrt(coder.areas)[:, None]).astype(np.float32)
            * _CODE_WEIGHTS
        )
    inputs, regressions, directions = taped - np.mean(taped, axis=0), [], []
    for own in part_triangles():
        part = np.array([code[own].ravel() for code in codes])
        part -= part.mean(axis=0)
        variances, mixes = np.linalg.eigh((part @ part.T).astype(float))
        scores = (mixes * np.sqrt(variances.clip(0)))[:, : -COMPONENTS - 1 : -1]
        regressions.append(sparse_regression(inputs, scores))
        directions.append(np.linalg.lstsq(scores, shapes - shapes.mean(axis=0))[0])
    print("measurements used by each part:", np.any(regressions, axis=2).sum(axis=1))
    # The meshes include heavy civilians, so their mean is moved to the survey's.
    centre = (
        shapes.mean(axis=0)
        - np.mean(taped, axis=0) @ np.linalg.lstsq(inputs, shapes - shapes.mean(axis=0))[0]
    )
    return replace(
        known, regressions=np.array(regressions), directions=np.array(directions), shape=centre
    )


def main(surveys: Path, fitted: Path) -> None:
    people = ansur_people(surveys, kept_aside=False)
    arrays: dict[str, Floats] = {}
    for sex in Sex:
        rows = [[p.values[name] for name in FIELDS] for p in people if p.male == (sex is Sex.MALE)]
        with np.load(fitted) as shapes:
            learnt = learn(np.array(rows), shapes[sex])
        arrays |= {f"{sex}_{name}": array for name, array in asdict(learnt).items()}
    ship(TABLES_FILE, **arrays)


if __name__ == "__main__":
    typer.run(main)
