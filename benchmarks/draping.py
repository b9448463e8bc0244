"""Clothes that hang and fold, for testing the body under them. They are shaped, not simulated.

Each garment is a tube that spans the body's hollows and falls from whatever sticks out. Its slack
gathers underneath and forms folds, so that it lies on the skin only where it is held up.
"""

from dataclasses import replace

import numpy as np

from analysis.body.dressing import Garment, garments, neighbour_average
from analysis.body.model import Body
from analysis.body.skeleton import BONE, SIDES, Pose, unit
from foundation.arrays import Bools, Floats
from kernels.drawing.skinning import vertex_normals

_TRUNK = ("pelvis", "waist", "spine", "chest", "left_collar", "right_collar")


def draped(body: Body, pose: Pose | None, rng: np.random.Generator) -> Floats:
    """The posed vertices of a random outfit, with Z up. With no pose they are at rest."""
    model, average = body.model, neighbour_average(body.model)
    # Each tube's bones, and the joints at its top and at its bottom.
    tubes: list[tuple[tuple[str, ...], str, str]] = [(_TRUNK, "neck", "pelvis")]
    sleeve = ("upper_arm", "forearm")[: rng.integers(1, 3)]
    for s in SIDES:
        tubes.append((tuple(f"{s}_{bone}" for bone in sleeve), f"{s}_upper_arm", f"{s}_hand"))
        tubes.append(((f"{s}_thigh", f"{s}_shin"), f"{s}_thigh", f"{s}_foot"))
    slacks_m, taper = rng.uniform(0.004, 0.018, 2), rng.uniform(0.08, 0.25)
    hanging, slack_m = np.zeros_like(body.vertices), np.zeros(len(body.vertices))
    for bones, top, bottom in tubes:
        own = _on(body, bones)
        ends = body.joints[BONE[top]], body.joints[BONE[bottom]]
        hanging[own] = _fallen(body.vertices[own], *ends, taper)
        slack_m[own] = slacks_m[int("thigh" in top)]
    shoes = _on(body, tuple(f"{s}_{bone}" for s in SIDES for bone in ("foot", "toes")))
    thickness_m = rng.uniform(0.001, 0.004) * (slack_m > 0) + 0.005 * shoes
    for _ in range(4):
        hanging, slack_m, thickness_m = average @ hanging, average @ slack_m, average @ thickness_m
    skin = body.posed_vertices(pose) if pose else body.vertices
    if pose:
        hanging = Body(model, body.vertices + hanging, body.joints).posed_vertices(pose) - skin
    normals = vertex_normals(skin + hanging, model.faces)
    for _ in range(6):
        normals = unit(average @ normals)
    # Folds run down the body, and their valleys reach towards the skin.
    waves = rng.normal(size=(12, 3)) * (45, 45, 18)
    folds = np.sin(body.vertices @ waves.T + rng.uniform(0, 7, 12)).sum(axis=1) / np.sqrt(6)
    loose = ((1 - normals[:, 2]) * (1 + 0.7 * np.tanh(folds)))[:, None]
    fall = hanging * np.minimum(loose, 1)
    return skin + fall + (thickness_m[:, None] + slack_m[:, None] * loose) * normals


def padded(body: Body, ease_m: float) -> Body:
    """In a shirt and trousers that stand evenly off the skin, and so nowhere show where it is."""
    average, normals = (
        neighbour_average(body.model),
        vertex_normals(body.vertices, body.model.faces),
    )
    for _ in range(6):
        normals = unit(average @ normals)
    covered = np.isin(garments(body.model), [Garment.SHIRT, Garment.TROUSERS])
    return replace(body, vertices=body.vertices + ease_m * (average @ covered)[:, None] * normals)


def _on(body: Body, bones: tuple[str, ...]) -> Bools:
    return np.isin(body.model.main_bones, [BONE[bone] for bone in bones])


def _fallen(points: Floats, top: Floats, bottom: Floats, taper: float) -> Floats:
    """How each point moves out to a tube that narrows by at most `taper` on its way down."""
    down = unit(bottom - top)
    drops = (points - top) @ down
    across = points - top - drops[:, None] * down
    across -= across.mean(axis=0)
    radii, ways = np.linalg.norm(across, axis=1), unit(across)
    # Cloth is held out by what is above it, and spans a groove between neighbours.
    some = slice(None, None, len(points) // 400 + 1)
    apart, below = np.arccos((ways @ ways[some].T).clip(-1, 1)), drops[:, None] - drops[some]
    held = radii[some] * (1 - apart**2 - 0.3 * apart) - np.where(below > 0, taper, -2) * below
    return (held.max(axis=1) - radii).clip(0, 0.05)[:, None] * ways
