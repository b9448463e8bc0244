"""Compute `analysis/gait/standards.npz`: the standard bodies and walks, and their features.

python -m tools.build_walkers FOLDER_OF_CMU_CLIPS
"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import typer
from scipy.spatial.transform import Rotation

from analysis.body.builds import shape_for
from analysis.body.model import body_model
from analysis.body.skeleton import BONE, MIRRORED_BONES, SIDES, place_all
from analysis.gait.blending import nearest_weights
from analysis.gait.phases import peaks
from analysis.gait.standards import (
    MODELS,
    PARTS,
    STANDARDS_FILE,
    Standards,
    Weights,
    columns_of,
    weights_by_name,
)
from analysis.gait.walker import HARMONICS, harmonics
from app.jobs.blend_correction import filmed
from foundation.arrays import Floats
from tools.cmu_motion import CLIP_FPS, Clip, read_clips
from tools.shipping import ship

# For each standard body: height in metres, body-mass index, and a stretch sideways.
BUILDS = (
    (2.0, 17.5, 1),
    (2.0, 38, 1),
    (1.45, 16, 1),
    (1.45, 38, 1),
    (1.0, 14, 1),
    (1.0, 21, 1),
    (1.72, 27, 1.25),
    (1.65, 25, 0.85),
)
# Swings as multiples of the average's, and angles in degrees.
_STRIDES = {"long_stride": 1.45, "short_stride": 0.45}
_LIMPS = {"slow_left_step": 0.25, "slow_right_step": -0.25}
_SWINGS = {
    "large_swing": (3.0, 0),
    "small_swing": (0, 0),
    "forward_swing": (1.5, 28),
    "backward_swing": (1.7, -20),
}
# A lean from the waist, and a hunch of the upper back.
_BACKS = {
    "stooped": (10, 45),
    "upright": (-8, -16),
    "leaning": (26, -20),
    "round_shouldered": (-26, 48),
}
_PHASES = np.arange(64) / 64
_ARM_BONES = ("collar", "upper_arm", "forearm", "hand")
_LEGS = [BONE["pelvis"], *(BONE[f"{s}_{b}"] for s in SIDES for b in ("thigh", "shin", "foot"))]


def clip_cycle(clip: Clip) -> Floats | None:
    """The clip's mean stride, heading along -Y, with both landings at their phases."""
    x, y, _ = clip.roots[-1] - clip.roots[0]
    rotations = clip.rotations.copy()
    straight = Rotation.from_rotvec([0, 0, -np.arctan2(x, -y)]).as_matrix()
    rotations[:, 0] = straight @ rotations[:, 0]
    ahead = -place_all(body_model().body().offsets, rotations)[0][..., 1]
    times_s = np.arange(len(rotations)) / CLIP_FPS
    lefts, rights = (peaks(times_s, ahead[:, BONE[f"{s}_foot"]], 1.2, 0.04) for s in SIDES)
    turns = Rotation.from_matrix(rotations.reshape(-1, 3, 3)).as_rotvec().reshape(len(times_s), -1)
    strides = []
    for start, stop in pairwise(lefts):
        if len(middle := rights[(rights > start) & (rights < stop)]) == 1:
            moments = np.interp(_PHASES, (0, 0.5, 1), (start, middle[0], stop))
            strides.append([np.interp(moments, times_s, turn) for turn in turns.T])
    if not strides:
        return None
    return _fitted(np.mean(strides, axis=0).T.reshape(len(_PHASES), -1, 3))


def _fitted(turns: Floats) -> Floats:
    return np.tensordot(np.linalg.pinv(harmonics(_PHASES)), turns, 1)


def symmetric(cycle: Floats) -> Floats:
    later = np.tensordot(harmonics(_PHASES + 0.5), cycle, 1)
    return (cycle + _fitted(later[:, MIRRORED_BONES] * (1, -1, -1))) / 2


def trend(cycles: Floats, bone: str) -> Floats:
    """How a cycle changes as this bone's fore-and-aft swing grows by its mean, by regression."""
    swings = np.hypot(*cycles[:, [1, 1 + HARMONICS], BONE[bone], 0].T)
    spread = swings / swings.mean() - 1
    return np.tensordot(spread, cycles - cycles.mean(axis=0), 1) / (spread @ spread)


def standard_walks(clips: list[Clip]) -> tuple[Floats, Floats]:
    """The average cycle, and how each of `MODELS` differs from it."""
    found = (clip_cycle(clip) for clip in clips if clip.kind == "walk")
    cycles = np.array([symmetric(cycle) for cycle in found if cycle is not None])
    average = cycles.mean(axis=0)
    average[0, [BONE["neck"], BONE["head"]], 0] = np.radians([4, -4])  # the captures' heads droop
    changes = np.zeros((len(MODELS), *average.shape))
    for change, (part, model) in zip(changes, MODELS, strict=True):
        if model in _STRIDES:
            change[:, _LEGS] = (_STRIDES[model] - 1) * trend(cycles, "left_thigh")[:, _LEGS]
            change[0, BONE["waist"]] = -change[0, BONE["pelvis"]]  # the back stays as it is
        elif model in _SWINGS:
            arm = [BONE[part.replace("arm", bone)] for bone in _ARM_BONES]
            swing, forward_deg = _SWINGS[model]
            growth = trend(cycles, "left_upper_arm") if swing > 1 else average
            change[1:, arm] = (swing - 1) * growth[1:, arm]
            change[0, arm[1], 0] = -np.radians(forward_deg)
            # A still arm hangs straighter.
            change[0, arm[2], 0] = 0.7 * min(swing - 1, 0) * average[0, arm[2], 0]
        elif model in _BACKS:
            lean, hunch = np.radians(_BACKS[model])
            bends = {
                "waist": lean,
                "spine": 0.4 * hunch,
                "chest": 0.6 * hunch,
                "head": -lean - 0.4 * hunch,
            }
            bends |= {f"{side}_upper_arm": -lean - hunch for side in SIDES}
            change[0, [BONE[bone] for bone in bends], 0] = list(bends.values())
    return average, changes


def standard_body(height_m: float, index: float, stretch: float) -> Floats:
    """What is stretched sideways is squeezed from front to back."""
    model, shape = body_model(), shape_for(height_m, index * height_m**2)
    body = model.body(shape)
    moves = np.vstack([body.vertices, body.joints]) * (stretch - 1, 1 / stretch - 1, 0)
    basis = model.components.reshape(len(shape), -1).astype(float)
    # Damped, so that it stays a likely body.
    return shape + np.linalg.solve(
        basis @ basis.T + 0.02 * np.eye(len(shape)), basis @ moves.ravel()
    )


def random_weights(models: Standards, rng: np.random.Generator) -> Weights:
    """As the blend would choose them for a random visitor."""
    low, high = models.bounds
    features = low + (high - low) * rng.beta(1.5, 2, len(low))
    bodies = rng.dirichlet(np.full(len(BUILDS), 0.5))
    features[columns_of("body")] = bodies @ models.table("body")
    return nearest_weights(models, features)


def main(motion_folder: Path, blends: int = 700) -> None:
    shapes = np.array([standard_body(*build) for build in BUILDS])
    limps = np.array([_LIMPS.get(model, 0.0) for _, model in MODELS])
    models = Standards(shapes, *standard_walks(read_clips(motion_folder)), limps, *np.empty((3, 0)))
    alone = [weights_by_name(**{part: {model: 1}}) for part, model in MODELS]
    with ProcessPoolExecutor() as pool:
        features = np.array(list(pool.map(partial(filmed, models, tracked=True), alone)))
        models, rng = replace(models, features=features), np.random.default_rng(0)
        trials = [random_weights(models, rng) for _ in range(blends)]
        seen = np.array(list(pool.map(partial(filmed, models, tracked=False), trials)))
    good = np.isfinite(seen).all(axis=1)
    blended = np.array([models.blended(weights) for weights in trials])[good]
    ship(STANDARDS_FILE, **asdict(replace(models, trials=blended, outcomes=seen[good])))
    np.set_printoptions(suppress=True, precision=3)
    print(*map(models.table, PARTS), sep="\n")


if __name__ == "__main__":
    typer.run(main)
