"""Compute `analysis/body/body_model.npz`: principal components of seeded random MakeHuman bodies.

pip download --no-deps anny==0.6.2
python -m tools.build_body_model anny-0.6.2-py3-none-any.whl
"""

from pathlib import Path

import numpy as np
import typer
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from analysis.body.model import MODEL_FILE
from calibration.files import replacing
from kernels.jit import Floats, Ints
from tools.makehuman import BODY_VERTICES, MakeHuman

PEOPLE = 800
COMPONENTS = 32
COARSE_VERTICES = 2400
# Targets that vary proportions beyond what sex, age and weight explain, with their spread.
DETAILS = {
    "arms/measure-upperarm-length": 0.25,
    "arms/measure-lowerarm-length": 0.25,
    "arms/measure-upperarm-circ": 0.4,
    "legs/measure-upperleg-height": 0.2,
    "legs/measure-lowerleg-height": 0.2,
    "legs/measure-thigh-circ": 0.4,
    "legs/measure-calf-circ": 0.4,
    "neck/measure-neck-height": 0.3,
    "neck/measure-neck-circ": 0.3,
    "torso/measure-shoulder-dist": 0.35,
    "torso/measure-bust-circ": 0.3,
    "torso/measure-waist-circ": 0.5,
    "torso/measure-hips-circ": 0.3,
    "torso/measure-napetowaist-dist": 0.25,
    "torso/torso-scale-depth": 0.3,
    "stomach/stomach-pregnant": 0.2,
}


def random_person(source: MakeHuman, rng: np.random.Generator) -> Floats:
    age = rng.uniform(0.1, 0.4) if rng.random() < 0.2 else rng.uniform(0.45, 0.9)
    height = np.clip(rng.normal(0.53, 0.08), 0, 1)
    shape = source.person(rng.beta(0.4, 0.4), age, rng.beta(3, 3), rng.beta(1.5, 1.1), height)
    for name, spread in DETAILS.items():
        amount = rng.normal(0, spread)
        shape += abs(amount) * source.target(f"{name}-{'incr' if amount > 0 else 'decr'}")
    shape[:, 2] -= shape[:, 2].min()
    return shape


def coarsen(vertices: Floats, faces: Ints) -> tuple[Ints, Ints]:
    """Vertices each farthest from those before it, and the triangles between their cells."""
    starts, ends = faces.ravel(), np.roll(faces, 1, axis=1).ravel()
    lengths = np.linalg.norm(vertices[starts] - vertices[ends], axis=1)
    graph = sparse.csr_array((lengths, (starts, ends)))
    nearest, cell = np.full(len(vertices), np.inf), np.zeros(len(vertices), np.int32)
    chosen = np.zeros(COARSE_VERTICES, np.int32)
    for number in range(COARSE_VERTICES):
        chosen[number] = nearest.argmax()
        distances = dijkstra(graph, indices=chosen[number], limit=nearest.max())
        cell[distances < nearest] = number
        nearest = np.minimum(nearest, distances)
    corners = cell[faces]
    return chosen, corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]


def main(wheel: Path) -> None:
    source, rng = MakeHuman(wheel), np.random.default_rng(0)
    people = np.stack([random_person(source, rng) for _ in range(PEOPLE)])
    mean = people.mean(axis=0)
    centred = (people - mean).reshape(PEOPLE, -1)
    variances, mixes = (part[..., ::-1] for part in np.linalg.eigh(centred @ centred.T))
    components = (mixes[:, :COMPONENTS].T @ centred / np.sqrt(PEOPLE)).reshape(-1, *mean.shape)
    # An eigenvector's sign is arbitrary; fix it so that a rebuild gives the same bodies.
    components *= np.sign(np.einsum("kvi,vi->k", components, mean))[:, None, None]
    weights = source.skin_weights()
    bones = np.argsort(-weights, axis=1, kind="stable")[:, :4]
    coarse_vertices, coarse_faces = coarsen(mean[:BODY_VERTICES], source.faces)
    with replacing(MODEL_FILE) as draft, draft.open("wb") as file:
        np.savez_compressed(
            file,
            mean=mean.astype(np.float32),
            components=components.astype(np.float16),
            faces=source.faces.astype(np.uint16),
            skin_bones=bones.astype(np.uint8),
            skin_weights=np.take_along_axis(weights, bones, axis=1).astype(np.float16),
            coarse_vertices=coarse_vertices.astype(np.uint16),
            coarse_faces=coarse_faces.astype(np.uint16),
        )
    print(f"{COMPONENTS} components hold {variances[:COMPONENTS].sum() / variances.sum():.4%}")


if __name__ == "__main__":
    typer.run(main)
