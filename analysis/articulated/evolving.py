"""Beyond the paper: with the root unknown, many poses are aligned, and the best are varied."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from analysis.articulated.aligning import Aligned, Aligner
from analysis.articulated.improving import limbs_searched
from analysis.articulated.model import angles_at
from analysis.articulated.search import Problem
from foundation.arrays import Floats
from kernels.articulated.search import FIRST_ANGLE, Tree, misfits_of

# How many poses go on to each stage, and how many times each is varied there.
_STAGES = ((32, 2), (14, 5), (6, 10), (3, 20))
_STARTS, _DRAWN, _ROUNDS = 6, 16, 5


def evolved(aligner: Aligner, guesses: list[tuple[Tree, Floats]]) -> list[Aligned]:
    """Best first. Each comes from a start of its own, so that they stay unlike."""
    rng, poses = np.random.default_rng(0), []
    for tree, state in guesses:
        problem = replace(aligner.problem, tree=tree)
        starts = [state, *(_scattered(problem, state, rng) for _ in range(_STARTS - 1))]
        poses += [aligner.aligned(tree, start, _ROUNDS + 2) for start in starts]
    for count, changes in _STAGES:
        poses = sorted(poses, key=lambda pose: pose.cost)[:count]
        for number, pose in enumerate(poses):
            problem = replace(aligner.problem, tree=pose.tree)
            for change in range(changes):
                state = _CHANGES[change % len(_CHANGES)](problem, poses[number].state, rng)
                other = aligner.aligned(pose.tree, state, _ROUNDS)
                poses[number] = min(poses[number], other, key=lambda each: each.cost)
    return sorted(poses, key=lambda pose: pose.cost)


def _scattered(problem: Problem, state: Floats, rng: Generator) -> Floats:
    """Every joint goes part of the way to a random angle."""
    state, limits = _shaken(problem, state, rng), problem.tree.limits[1:].reshape(-1, 2)
    joints = state[FIRST_ANGLE + 3 :]
    joints += rng.uniform(0.3, 1) * (rng.uniform(*limits.T) - joints)
    return state


def _shaken(problem: Problem, state: Floats, rng: Generator) -> Floats:
    """Aligning cannot leave a pose in which the root is wrong and its limbs make up for it."""
    state = state.copy()
    state[angles_at(0)] += rng.normal(0, (0.5, 0.3, 0.2))
    return state


def _redrawn(problem: Problem, state: Floats, rng: Generator) -> Floats:
    """Two of the limbs each take the best of some random poses, even if they had a better one."""
    tree = problem.tree
    limbs = problem.parts[1:][(tree.ends - problem.parts)[1:] <= max(len(tree.ends) // 3, 3)]
    sizes = (tree.ends[limbs] - limbs) ** 2
    for part in rng.choice(limbs, 2, p=sizes / sizes.sum()) if len(limbs) else ():
        limits, first = tree.limits[part : tree.ends[part]].reshape(-1, 2), angles_at(part).start
        states = np.tile(state, (_DRAWN, 1))
        states[:, first : first + len(limits)] = rng.uniform(
            limits[:, 0], limits[:, 1], (_DRAWN, len(limits))
        )
        state = states[misfits_of(tree, problem.views, states, int(part)).argmin()]
    return state


def _searched(problem: Problem, state: Floats, _: Generator) -> Floats:
    return limbs_searched(problem, state)


_CHANGES: tuple[Callable[[Problem, Floats, Generator], Floats], ...] = (
    *(_searched, _redrawn, _redrawn, _shaken, _redrawn),
    *(_redrawn, _shaken, _redrawn, _redrawn, _redrawn),
)
