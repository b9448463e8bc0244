"""A model's pose from one or more silhouettes, with the poses that fit as well.

See Kameda et al., sections 4 and 5 (docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analysis.articulated.aligning import Aligner
from analysis.articulated.evolving import evolved
from analysis.articulated.improving import BeamWeights, limbs_searched, polished, searched_again
from analysis.articulated.locating import first_guesses, on_ray
from analysis.articulated.model import Model, RootedModel, angles_at, mesh_of, moves_of
from analysis.articulated.search import Problem, by_the_paper
from analysis.articulated.views import Shot, area_of, packed_views
from analysis.body.skeleton import Y_UP_TO_Z_UP
from foundation.arrays import Bools, Floats
from kernels.articulated.search import FIRST_ANGLE, SCALE, Tree, draw_parts, misfits_of
from kernels.bits import unpacked

_EXACT, _WIDE = BeamWeights(40, 20, 5, 5), BeamWeights(40, 20, 14, 24)
# Pixels in a silhouette, for the first tries and for the finish.
_ROUGH_PX, _FINE_PX, _MOST_PX = 2500, 9000, 80_000
_MOST_ALTERNATIVES, _DENSE = 5, 20
_rooted = lru_cache(maxsize=8)(RootedModel.of)


@dataclass(frozen=True)
class SearchSettings:
    """`root` is by default the model's own if `root_px` says where its joint is, and else the
    largest part. The tolerance is by default 1% of the silhouette. `paper_only` needs `root_px`.
    """

    step: float = float(np.radians(20))
    tolerance_px: float | None = None
    root: str | None = None
    root_px: tuple[float, float] | None = None
    paper_only: bool = False


@dataclass(frozen=True, eq=False)
class Placed:
    """A pose, and its area of exclusive-or as a share of the silhouettes'."""

    rooted: RootedModel
    state: Floats
    error: float

    @property
    def vertices(self) -> Floats:
        return mesh_of(self.rooted.tree, self.state)

    @property
    def joints(self) -> dict[str, Floats]:
        moves = dict(zip(self.rooted.names, moves_of(self.rooted.tree, self.state), strict=True))
        return {
            part.name: moves[part.name] @ np.append(part.joint, 1)
            for part in self.rooted.model.parts
        }

    def silhouette(self, shot: Shot) -> Bools:
        views, tree = packed_views([shot], cropped=False), self.rooted.tree
        bits = np.zeros_like(views.inside)
        draw_parts(tree, views, self.state, np.arange(len(tree.parents)), bits)
        return unpacked(bits, shot.camera.size[0])


@dataclass(frozen=True, eq=False)
class Estimate:
    """`undetermined` names the joints that differ by a step or more among poses that fit alike."""

    best: Placed
    rivals: list[Placed]
    undetermined: list[str]


Found = list[tuple[int, Tree, Floats]]


def fit_model(model: Model, shots: Sequence[Shot], settings: SearchSettings) -> Estimate:
    """With `root_px` the model is taken to be of its own size, at the origin's distance."""
    free = settings.root_px is None
    shots = [shot.without_specks() for shot in shots] if free else shots
    rooted = _rooted(model, settings.root or (model.largest if free else model.parts[0].name), free)
    problem = _problem(rooted, shots, settings, _FINE_PX if free else _MOST_PX)
    if settings.root_px is None:
        found = _located(rooted, shots, settings, problem)
    else:
        start = rooted.rest()
        start[:SCALE] = on_ray(
            shots[0], np.array(settings.root_px), float(shots[0].camera.translation[2])
        )
        if settings.paper_only:
            misfit, state = by_the_paper(problem, start)
            found = [(misfit, problem.tree, state)]
        else:
            found = _from_known_root(problem, start, rooted.samples(settings.step, _DENSE))
    return _with_rivals(
        rooted,
        problem,
        sorted(found, key=lambda each: each[0]),
        settings.step,
        shots if free else [],
    )


def follow(before: Placed, shot: Shot) -> Placed:
    """A quick, rough fit from the last one, for a silhouette that has moved a little."""
    problem = replace(
        _problem(before.rooted, [shot.without_specks()], SearchSettings(), _ROUGH_PX / 2),
        tree=before.rooted.tree,
    )
    state = _improved(problem, before.state, _shifts(before.rooted, [shot]), rounds=1)
    return _grounded(
        Placed(before.rooted, state, problem.misfit(state) / area_of(problem.views)), [shot]
    )


def _problem(
    rooted: RootedModel, shots: Sequence[Shot], settings: SearchSettings, most_px: float
) -> Problem:
    views = packed_views(shots, most_px / len(shots) ** 0.5)
    whole = sum(np.count_nonzero(shot.mask) for shot in shots)
    share = 0.01 if settings.tolerance_px is None else settings.tolerance_px / whole
    return Problem(
        rooted.tree._replace(frame=Y_UP_TO_Z_UP),
        views,
        rooted.samples(settings.step),
        share * area_of(views),
    )


def _from_known_root(problem: Problem, start: Floats, dense_samples: list[Floats]) -> Found:
    """Each stage runs only if the silhouette is not yet matched exactly."""
    found = [by_the_paper(problem, start)]
    for beam_weights in (_EXACT, _WIDE):
        for part in problem.parts:
            if found[0][0]:
                found += searched_again(problem, found[0][1], part, beam_weights)
                found.sort(key=lambda pair: pair[0])
    if found[0][0]:
        dense = replace(problem, samples=dense_samples)
        state = limbs_searched(dense, found[0][1], everywhere=True, first=0)
        for turns in ((0.15, 0.06), (0.06, 0.03, 0.015)):
            state = polished(dense, state, turns, np.zeros((0, FIRST_ANGLE)))
        found.append((problem.misfit(state), state))
    return [(misfit, problem.tree, state) for misfit, state in found]


def _located(
    rooted: RootedModel, shots: Sequence[Shot], settings: SearchSettings, fine: Problem
) -> Found:
    rough = _problem(rooted, shots, settings, _ROUGH_PX)
    rough = replace(rough, samples=rooted.samples(settings.step, _DENSE))
    poses = evolved(Aligner.of(rooted, rough, shots[0]), first_guesses(rooted, shots))
    aligner, found = Aligner.of(rooted, fine, shots[0]), []
    # Known joints have told apart poses whose silhouettes are alike.
    for rank, (_, tree, state) in enumerate(poses[:1] if len(aligner.outline.marks) else poses):
        problem, state = replace(fine, tree=tree), aligner.aligned(tree, state, 8).state
        if not rank:
            state = polished(problem, state, (0.08, 0.04, 0.02), _shifts(rooted, shots))
        found.append((problem.misfit(state), tree, state))
    return found


def _improved(problem: Problem, state: Floats, shifts: Floats, rounds: int) -> Floats:
    for _ in range(rounds):
        state = polished(
            problem, limbs_searched(problem, state, everywhere=True), (0.15, 0.06), shifts
        )
    return state


def _shifts(rooted: RootedModel, shots: Sequence[Shot]) -> Floats:
    """Across the first picture, and growing. Only further views can tell the depth."""
    reach = 0.1 * float(np.ptp(rooted.tree.vertices, axis=0).max())
    ways = shots[0].camera.rotation[: 2 if len(shots) == 1 else 3]
    return np.vstack([np.column_stack([reach * ways, np.zeros(len(ways))]), [0, 0, 0, 0.15]])


def _with_rivals(
    rooted: RootedModel, problem: Problem, found: Found, step: float, movable: Sequence[Shot]
) -> Estimate:
    least, tree, state = found[0]
    for part, samples in enumerate(problem.samples):
        # Every other sampled angle about one axis at a time.
        states = []
        for axis in range(3):
            for angle in np.unique(samples[:, axis]):
                if abs(angle - state[angles_at(part)][axis]) > 0.9 * step:
                    states.append(state.copy())
                    states[-1][angles_at(part).start + axis] = angle
        if states and rooted.joints[part] is not None:
            misfits = misfits_of(tree, problem.views, np.array(states), part)
            found = [*found, *((int(m), tree, s) for m, s in zip(misfits, states, strict=True))]
    area = area_of(problem.views)
    alike = [
        _grounded(Placed(replace(rooted, tree=own), each, misfit / area), movable)
        for misfit, own, each in found
        if misfit <= 1.02 * least + 0.0002 * area
    ]
    best, angles = alike[0], [placed.rooted.angles(placed.state) for placed in alike]
    undetermined = [
        name
        for name in angles[0]
        if np.ptp([own[name] for own in angles], axis=0).max(initial=0) > 0.9 * step
    ]
    return Estimate(best, _most_unlike(best, alike[1:]), undetermined)


def _most_unlike(best: Placed, others: list[Placed]) -> list[Placed]:
    """Each time the pose with a vertex furthest from its place in all those chosen."""
    meshes, chosen = np.array([placed.vertices for placed in (best, *others)]), list[int]()
    gaps = np.abs(meshes - meshes[0]).max(axis=(1, 2))
    while len(chosen) < _MOST_ALTERNATIVES and gaps.max() > 0.02 * np.ptp(meshes[0], axis=0).max():
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.abs(meshes - meshes[chosen[-1]]).max(axis=(1, 2)))
    return [others[n - 1] for n in chosen]


def _grounded(placed: Placed, shots: Sequence[Shot]) -> Placed:
    """One calibrated view leaves size and distance open together. They are set so that the model
    stands on the floor if that gives it about its own size, and else to its own size.
    """
    if len(shots) != 1 or shots[0].orthographic:
        return placed
    eye, state = shots[0].camera.position, placed.state.copy()
    drop, scale = eye[2] - placed.vertices[:, 2].min(), np.exp(state[SCALE])
    factor = eye[2] / drop if drop > 0 and 0.55 < scale * eye[2] / drop < 1.35 else 1 / scale
    state[:SCALE], state[SCALE] = eye + factor * (state[:SCALE] - eye), np.log(scale * factor)
    return replace(placed, state=state)
