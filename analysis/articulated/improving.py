"""Beyond the paper: searching a limb again with a beam, and polishing between the samples."""

from dataclasses import dataclass

import numpy as np

from analysis.articulated.model import angles_at, below, moves_of
from analysis.articulated.search import Problem
from analysis.articulated.views import area_of
from foundation.arrays import Floats, Longs
from kernels.articulated.search import AREA, FIRST_ANGLE, RIM, SCALE, SPILL, polish
from kernels.bits import count_different

_USUAL_PARTS = 15


@dataclass(frozen=True)
class BeamWeights:
    """What a pixel of spill costs and one of the rim earns, beside 1 for one of area; how far
    outside a vertex may reach; and how many partial poses are kept.
    """

    spill: float
    rim: float
    reach_px: float
    width: int


def searched_again(
    problem: Problem, state: Floats, part: int, beam_weights: BeamWeights
) -> list[tuple[int, Floats]]:
    """Poses with their misfits, best first, that differ from `state` in and below this part.

    Many angles keep a part inside the silhouette, but few lay it along the rim.
    """
    limb = below(problem.tree, part)
    beam = [(0.0, state, problem.picture(state, np.setdiff1d(problem.parts, limb)))]
    for lower in limb:
        offers = []
        for score, own, covered in beam:
            angles = np.vstack([own[angles_at(lower)], problem.samples[lower]])
            angles = angles[int((angles[1:] == angles[0]).all(axis=1).any()) :]
            counts = problem.counts(own, lower, covered, angles, beam_weights.reach_px)
            worths = (
                counts[:, AREA]
                + beam_weights.rim * counts[:, RIM]
                - beam_weights.spill * counts[:, SPILL]
            )
            best = [n for n in np.argsort(-worths, kind="stable") if counts[n, SPILL] >= 0][
                : beam_weights.width
            ]
            offers += [(score + worths[n], own, covered, angles[n]) for n in best]
        if not offers:
            return []
        beam = []
        for score, own, covered, chosen in sorted(offers, key=lambda offer: -offer[0])[
            : beam_weights.width
        ]:
            own = own.copy()
            own[angles_at(lower)] = chosen
            beam.append((score, own, problem.picture(own, np.array([lower]), covered)))
    found = [(count_different(covered, problem.views.inside), own) for _, own, covered in beam]
    return sorted(found, key=lambda pair: pair[0])


def limbs_searched(
    problem: Problem, state: Floats, everywhere: bool = False, first: int = 1
) -> Floats:
    """Each limb at the root, or every part from `first`, is searched again with the rest held."""
    # A small model can afford a wide beam, and its few parts say little until the last is placed.
    width = max(
        round((3 if everywhere else 1) * (_USUAL_PARTS / max(len(problem.parts), 4)) ** 2), 1
    )
    beam_weights, least = (
        BeamWeights(1, 0.5, 0.15 * np.sqrt(area_of(problem.views)), width),
        problem.misfit(state),
    )
    for part in problem.parts[first:] if everywhere else np.flatnonzero(problem.tree.parents == 0):
        for misfit, other in searched_again(problem, state, part, beam_weights)[:1]:
            least, state = (misfit, other) if misfit < least else (least, state)
    return state


def polished(
    problem: Problem,
    state: Floats,
    turns: tuple[float, ...],
    shifts: Floats,
    parts: Longs | None = None,
) -> Floats:
    """A sweep for each size of turn. `shifts` (N, 4) are the root's move and growth a radian."""
    steps, owners = _steps(problem, state, shifts)
    if parts is not None:
        steps, owners = steps[np.isin(owners, parts)], owners[np.isin(owners, parts)]
    for turn in turns:
        state = polish(problem.tree, problem.views, state, turn * steps, owners)
    return state


def _steps(problem: Problem, state: Floats, shifts: Floats) -> tuple[Floats, Longs]:
    """Each axis alone, and again with the parts below it turning back as far as they can."""
    tree, steps, owners = problem.tree, [], []
    for shift in shifts:
        steps.append(np.append(shift, np.zeros(len(state) - SCALE - 1)))
        owners.append(0)
    turnable = np.ptp(tree.limits, axis=2) > 0
    axes = np.einsum("pij,paj->pai", moves_of(tree, state)[..., :3], tree.axes) / np.exp(
        state[SCALE]
    )
    for part, axis in np.argwhere(turnable):
        alone = np.eye(len(state))[FIRST_ANGLE + 3 * part + axis]
        undone = alone.copy()
        for child in np.flatnonzero(tree.parents == part).tolist():
            undone[angles_at(child)] = -(axes[child] @ axes[part, axis]) * turnable[child]
        own = [alone] if np.abs(undone - alone).max() < 0.5 else [alone, undone]
        steps += [step / (2 if part == 0 else 1) for step in own]
        owners += [part] * len(own)
    return np.array(steps).reshape(-1, len(state)), np.array(owners, np.int64)
