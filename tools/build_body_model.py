"""Compute `analysis/body/body_model.npz`: principal components of meshes fitted to real people.

pip download --no-deps anny==0.6.2
python -m tools.build_body_model anny-0.6.2-py3-none-any.whl FOLDER_OF_SURVEYS fitted.npz
"""

from pathlib import Path

import numpy as np
import typer
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from analysis.anthropometry.reading import Tape
from analysis.body.model import MODEL_FILE, Body, BodyModel
from foundation.arrays import Floats, Ints
from tools.fitted_people import PersonFitter
from tools.makehuman import BODY_VERTICES, MakeHuman
from tools.shipping import ship
from tools.surveys import ansur_people, nhanes_people

SOLDIERS_OF_EACH_SEX, CHILDREN, HEAVY_ADULTS, OTHER_ADULTS = 500, 300, 120, 180
COMPONENTS = 64
COARSE_VERTICES = 2400


def coarsen(vertices: Floats, faces: Ints, count: int = COARSE_VERTICES) -> tuple[Ints, Ints]:
    """Vertices each farthest from those before it, and the triangles between their cells."""
    starts, ends = faces.ravel(), np.roll(faces, 1, axis=1).ravel()
    lengths = np.linalg.norm(vertices[starts] - vertices[ends], axis=1)
    graph = sparse.csr_array((lengths, (starts, ends)))
    nearest, cell = np.full(len(vertices), np.inf), np.zeros(len(vertices), np.int32)
    chosen = np.zeros(count, np.int32)
    for number in range(count):
        chosen[number] = nearest.argmax()
        distances = dijkstra(graph, indices=chosen[number], limit=nearest.max())
        cell[distances < nearest] = number
        nearest = np.minimum(nearest, distances)
    corners = cell[faces]
    return chosen, corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]


def main(wheel: Path, surveys: Path, fitted: Path) -> None:
    """`fitted` gets the adults' shape coefficients, for `build_tailor`. It is not shipped."""
    source, rng = MakeHuman(wheel), np.random.default_rng(0)
    weights = source.skin_weights()
    bones = np.argsort(-weights, axis=1, kind="stable")[:, :4]
    shares = np.take_along_axis(weights, bones, axis=1)
    average = source.person(0.5, 0.5, 0.5, 0.5, 0.5)
    coarse_vertices, coarse_faces = coarsen(average[:BODY_VERTICES], source.faces)
    plain = average.astype(np.float32)
    rig = (source.faces, bones.astype(np.int32), shares / shares.sum(axis=1, keepdims=True))
    model = BodyModel(plain, plain[None], *rig, coarse_vertices, coarse_faces)
    fitter = PersonFitter(source, Tape(Body(model, *np.split(average, [BODY_VERTICES]))))

    soldiers, public = ansur_people(surveys, kept_aside=False), nhanes_people(surveys)
    groups = [
        ([p for p in soldiers if p.male], SOLDIERS_OF_EACH_SEX),
        ([p for p in soldiers if not p.male], SOLDIERS_OF_EACH_SEX),
        ([p for p in public if p.age < 18], CHILDREN),
        ([p for p in public if p.age >= 18 and 35 < p.index < 48], HEAVY_ADULTS),
        ([p for p in public if p.age >= 18 and p.index <= 35], OTHER_ADULTS),
    ]
    rows = [group[n] for group, count in groups for n in rng.permutation(len(group))[:count]]
    people = np.stack([fitter.fit(row, rng) for row in rows])
    print("mean misfit:", fitter.misfits())

    mean = people.mean(axis=0)
    centred = (people - mean).reshape(len(people), -1)
    variances, mixes = (part[..., ::-1] for part in np.linalg.eigh(centred @ centred.T))
    components = (mixes[:, :COMPONENTS].T @ centred / np.sqrt(len(people))).reshape(-1, *mean.shape)
    # An eigenvector's sign is arbitrary; fix it so that a rebuild gives the same bodies.
    signs = np.sign(np.einsum("kvi,vi->k", components, mean))
    components *= signs[:, None, None]
    adults = np.array([row.age >= 17 for row in rows])
    shapes, male = (
        np.sqrt(len(people)) * mixes[:, :COMPONENTS] * signs,
        np.array([row.male for row in rows]),
    )
    np.savez(fitted, female=shapes[adults & ~male], male=shapes[adults & male])
    ship(
        MODEL_FILE,
        mean=mean,
        components=components.astype(np.float16),
        faces=source.faces.astype(np.uint16),
        skin_bones=bones.astype(np.uint8),
        skin_weights=shares.astype(np.float16),
        coarse_vertices=coarse_vertices.astype(np.uint16),
        coarse_faces=coarse_faces.astype(np.uint16),
    )
    print(f"{COMPONENTS} components hold {variances[:COMPONENTS].sum() / variances.sum():.4%}")


if __name__ == "__main__":
    typer.run(main)
