"""The search over sampled angles, from the root to the leaves, and its two re-estimations.

See Kameda et al., sections 5.1 and 5.2 (docs/references.md).
"""

from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np

from analysis.articulated.model import angles_at, below
from foundation.arrays import Floats, Longs
from kernels.articulated.search import AREA, SPILL, Tree, Views, draw_parts, try_angles
from kernels.bits import Bits, count_different

KEPT = 5
# Backtracking and the combinations grow exponentially, so both are cut off.
_MOST_VISITS_A_PART, _MOST_COMBINATIONS = 4, 125
# A fingertip can be this far from any pixel that it fills.
_LEAST_REACH_PX = 5.0
_TOLERANCE_SHARES = (1 / 64, 1 / 16, 1 / 4, 1)


@dataclass(frozen=True, eq=False)
class Problem:
    """`samples` are each part's angles. A part may spill `tolerance_px` pixels."""

    tree: Tree
    views: Views
    samples: list[Floats]
    tolerance_px: float

    @property
    def parts(self) -> Longs:
        return np.arange(len(self.samples))

    def picture(self, state: Floats, parts: Longs, onto: Bits | None = None) -> Bits:
        bits = np.zeros_like(self.views.inside) if onto is None else onto.copy()
        draw_parts(self.tree, self.views, state, parts, bits)
        return bits

    def misfit(self, state: Floats) -> int:
        """The area of exclusive-or."""
        return count_different(self.picture(state, self.parts), self.views.inside)

    def counts(
        self, state: Floats, part: int, covered: Bits, angles: Floats, reach_px: float = 0.0
    ) -> Longs:
        """A part that reaches further out than about the tolerance's root spills too much."""
        reach_px = reach_px or max(1.2 * float(np.sqrt(self.tolerance_px)) + 1.5, _LEAST_REACH_PX)
        return try_angles(self.tree, self.views, state, int(part), angles, covered, reach_px)


def by_the_paper(problem: Problem, start: Floats) -> tuple[int, Floats]:
    """The least area of exclusive-or, and its state, over tolerances up to the problem's.

    Spill within the tolerance is free, so a loose one lets wrong angles that cover more push the
    right one out of the five that are kept. A tight one fails where the model is unlike the object.
    """
    found = []
    for share in _TOLERANCE_SHARES:
        search = PaperSearch(replace(problem, tolerance_px=share * problem.tolerance_px), start)
        found.append((search.misfit, search.state))
        if not search.misfit:
            break
    return min(found, key=lambda pair: pair[0])


class PaperSearch:
    """`state` is the best pose so far, and `misfit` its area of exclusive-or."""

    def __init__(self, problem: Problem, start: Floats) -> None:
        self._problem, self.state = problem, start.copy()
        # For each part, the candidate in use and then those not yet tried.
        self._candidates: dict[int, Floats] = {}
        self._visits_left = _MOST_VISITS_A_PART * len(problem.samples)
        parents = problem.tree.parents
        self._depths = [0]
        for parent in parents[1:]:
            self._depths.append(self._depths[parent] + 1)
        self._leaves = [int(part) for part in problem.parts if part not in parents]
        self._estimate(self.state, self._candidates)
        self.misfit = problem.misfit(self.state)
        self._combine_leaves()
        while self.misfit and self._visits_left > 0 and self._try_most_exposed():
            self._combine_leaves()

    def _estimate(self, state: Floats, candidates: dict[int, Floats]) -> None:
        """Settle every part that has no candidates yet, nearest to the root first."""
        problem, covered = self._problem, None
        while waiting := [int(part) for part in problem.parts if part not in candidates]:
            if covered is None:
                covered = problem.picture(state, np.array(list(candidates), np.int64))
            part = min(waiting, key=self._depths.__getitem__)
            self._visits_left -= 1
            counts = problem.counts(state, part, covered, problem.samples[part])
            allowed = np.flatnonzero(
                (counts[:, SPILL] >= 0) & (counts[:, SPILL] <= problem.tolerance_px)
            )
            if len(allowed):
                best = allowed[np.argsort(-counts[allowed, AREA], kind="stable")[:KEPT]]
            elif self._visits_left > 0 and self._backtrack(part, state, candidates):
                covered = None
                continue
            else:
                counts = problem.counts(state, part, covered, problem.samples[part], np.inf)
                best = np.argmax(counts[:, AREA] - counts[:, SPILL], keepdims=True)
            candidates[part] = problem.samples[part][best]
            state[angles_at(part)] = candidates[part][0]
            covered = problem.picture(state, np.array([part]), covered)

    def _backtrack(self, part: int, state: Floats, candidates: dict[int, Floats]) -> bool:
        """The nearest part above that has another candidate takes it."""
        while (part := int(self._problem.tree.parents[part])) >= 0:
            if len(candidates[part]) > 1:
                self._adopt(part, candidates[part][1:], state, candidates)
                return True
        return False

    def _adopt(
        self, part: int, angles: Floats, state: Floats, candidates: dict[int, Floats]
    ) -> None:
        for lower in below(self._problem.tree, part):
            candidates.pop(int(lower), None)
        candidates[part], state[angles_at(part)] = angles, angles[0]

    def _combine_leaves(self) -> None:
        """Only leaves whose candidates overlap can gain from being chosen together."""
        problem = self._problem
        for group in self._overlapping_leaves() if self.misfit else []:
            others = problem.picture(self.state, np.setdiff1d(problem.parts, group))
            for choice in islice(
                product(*(self._candidates[leaf] for leaf in group)), _MOST_COMBINATIONS
            ):
                state = self.state.copy()
                for leaf, angles in zip(group, choice, strict=True):
                    state[angles_at(leaf)] = angles
                misfit = count_different(
                    problem.picture(state, np.array(group), others), problem.views.inside
                )
                if misfit < self.misfit:
                    self.state, self.misfit = state, misfit

    def _overlapping_leaves(self) -> list[list[int]]:
        groups: list[tuple[list[int], Bits]] = []
        for leaf in self._leaves:
            members, swept = [leaf], np.zeros_like(self._problem.views.inside)
            for angles in self._candidates[leaf]:
                state = self.state.copy()
                state[angles_at(leaf)] = angles
                swept = self._problem.picture(state, np.array([leaf]), swept)
            for touching in [group for group in groups if (group[1] & swept).any()]:
                groups = [group for group in groups if group is not touching]
                members, swept = members + touching[0], swept | touching[1]
            groups.append((members, swept))
        return [members for members, _ in groups]

    def _try_most_exposed(self) -> bool:
        """Change the part whose other candidate covers most of what only it can explain."""
        problem, offers = self._problem, []
        for part, angles in self._candidates.items():
            if len(angles) > 1 and part not in self._leaves:
                others = problem.picture(self.state, np.delete(problem.parts, part))
                covers = problem.counts(self.state, part, others, angles, np.inf)[:, AREA]
                if covers.argmax():
                    offers.append((covers.max(), part, int(covers.argmax())))
        if not offers:
            return False
        _, part, number = max(offers)
        state, candidates, angles = (
            self.state.copy(),
            dict(self._candidates),
            self._candidates[part],
        )
        self._adopt(part, angles[number:], state, candidates)
        self._visits_left -= 1
        self._estimate(state, candidates)
        if (misfit := problem.misfit(state)) < self.misfit:
            self.state, self.misfit, self._candidates = state, misfit, candidates
        else:
            self._candidates[part] = np.delete(angles, number, axis=0)
        return True
