"""Fitting the pose, the shape and the clothes' ease to one or more scans, by Gauss-Newton."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from analysis.body.dressing import Garment, garments
from analysis.body.model import body_model
from analysis.body.skeleton import BONES, PARENTS, place_bones, unit
from analysis.shape.from_scan.posed_mesh import POSE_NUMBERS, Build, PosedMesh, coarse_model
from analysis.shape.from_scan.scan import Scan
from analysis.tracking.priors import pose_prior
from analysis.tracking.sphere_body import rotvecs_of, sphere_body
from foundation.arrays import Floats, Longs

# What covers some bones: how far it usually stands off the skin, and the spread of that.
_EASE_M = {
    "spine chest collar": (0.01, 0.002),
    "pelvis waist": (0.01, 0.002),
    "upper_arm": (0.01, 0.005),
    "forearm": (0.004, 0.012),
    "thigh": (0.01, 0.002),
    "shin": (0.01, 0.008),
    "foot toes": (0.004, 0.008),
    "neck": (0.002, 0.01),
    "hair": (0.003, 0.008),
}
# Clothes are loose or tight as a whole, by this much.
_OUTFIT_SPREAD_M = 0.008
# The surface counts as this many independent points, each this far off.
_INDEPENDENT_POINTS, _NOISE_M = 300, 0.004
_POKING_WEIGHT = 1.0
_DAMPING = 30.0


class Round(NamedTuple):
    """Pairs are kept within `reach_m` and `degrees`, and count fully within `scale_m`."""

    rounds: int
    reach_m: float
    degrees: float
    scale_m: float
    shapes: int


class Pairs(NamedTuple):
    """Vertices of the figure, the points of the scan that they belong to, and normals between."""

    vertices: Longs
    points: Floats
    normals: Floats


@dataclass(frozen=True, eq=False)
class Dressed:
    """One build, in a pose for each scan. `ease` is by `_EASE_M`, or None for bare skin."""

    figures: Sequence[PosedMesh]
    ease: Floats | None


def usual_ease() -> Floats:
    return np.array([usual for usual, _ in _EASE_M.values()])


def find_pairs(
    figure: PosedMesh, scan: Scan, reach_m: float, degrees: float, both_ways: bool = True
) -> Pairs:
    tree = scan.sparse_tree if reach_m > 0.07 else scan.tree
    gaps, points = tree.query(figure.vertices, distance_upper_bound=reach_m)
    vertices = np.arange(figure.count)
    if both_ways:
        back, nearest = KDTree(figure.vertices).query(
            scan.points[: figure.count], distance_upper_bound=reach_m
        )
        gaps, points, vertices = (
            np.append(gaps, back),
            np.append(points, vertices),
            np.append(vertices, nearest),
        )
    vertices, points = vertices[gaps < reach_m], points[gaps < reach_m]
    own, theirs = figure.normals[vertices], scan.normals[points]
    alike = (own * theirs).sum(axis=1) > np.cos(np.radians(degrees))
    return Pairs(vertices[alike], scan.points[points[alike]], unit(own + theirs)[alike])


def mismatch(figure: PosedMesh, scan: Scan, reach_m: float) -> Floats:
    """For the figure's vertices and for as many of the scan's points (2, N): the distance to the
    other surface, at most `reach_m`, and counted as that where the two face opposite ways.
    """
    tree = scan.sparse_tree if reach_m > 0.07 else scan.tree
    gaps = []
    for points, normals, other, its_normals in (
        (figure.vertices, figure.normals, tree, scan.normals),
        (
            scan.points[: figure.count],
            scan.normals[: figure.count],
            KDTree(figure.vertices),
            figure.normals,
        ),
    ):
        found, nearest = other.query(points, distance_upper_bound=reach_m)
        facing = (normals * its_normals[np.minimum(nearest, other.n - 1)]).sum(axis=1)
        gaps.append(np.minimum(found + reach_m * np.clip(0.5 - facing, 0, 1), reach_m))
    return np.array(gaps)


def register(state: Dressed, scans: Sequence[Scan], stages: Sequence[Round]) -> Dressed:
    for stage in stages:
        for _ in range(stage.rounds):
            state = _step(state, scans, stage)
    return state


def _step(state: Dressed, scans: Sequence[Scan], stage: Round) -> Dressed:
    """Each scan's pose is eliminated from the equations of the shape and ease that they share."""
    shape, free = state.figures[0].build.shape, stage.shapes
    ease = np.zeros(len(_EASE_M)) if state.ease is None else state.ease
    hessian = np.eye(free + len(ease))
    hessian[free:, free:] = _ease_precision() * (1e6 if state.ease is None else 1)
    pull = -hessian @ np.append(
        shape[:free], 0 * ease if state.ease is None else ease - usual_ease()
    )
    eliminated = []
    for figure, scan in zip(state.figures, scans, strict=True):
        own, wanted = _surface_equations(figure, scan, ease, stage, share=len(scans) ** -0.5)
        add_pose_prior(figure, own, wanted)
        pose, rest = slice(POSE_NUMBERS), slice(POSE_NUMBERS, None)
        solved = np.linalg.solve(own[pose, pose], np.column_stack([wanted[pose], own[pose, rest]]))
        hessian += own[rest, rest] - own[rest, pose] @ solved[:, 1:]
        pull += wanted[rest] - own[rest, pose] @ solved[:, 0]
        eliminated.append(solved)
    step = np.linalg.solve(hessian, pull)
    # Clothes cannot be under the skin: such an ease is held at nothing, and the rest solved again.
    if (under := np.append(np.zeros(free, bool), ease + step[free:] < 0)).any():
        step = np.linalg.solve(
            hessian + np.diag(1e12 * under), pull - 1e12 * under * np.append(np.zeros(free), ease)
        )
    build = Build.of(np.append(shape[:free] + step[:free], shape[free:]))
    figures = [
        f.stepped(own[:, 0] - own[:, 1:] @ step, build)
        for f, own in zip(state.figures, eliminated, strict=True)
    ]
    return replace(state, figures=figures, ease=None if state.ease is None else ease + step[free:])


def _surface_equations(
    figure: PosedMesh, scan: Scan, ease: Floats, stage: Round, share: float
) -> tuple[Floats, Floats]:
    """Normal equations over the pose, the free shape coefficients and the ease."""
    pairs = find_pairs(figure, scan, stage.reach_m, stage.degrees)
    which, offsets = pairs.vertices, pairs.points - figure.vertices[pairs.vertices]
    # From far away the way to a partner says more than its tangent plane does.
    directions = unit(
        pairs.normals
        + (offsets * np.sign((offsets * pairs.normals).sum(axis=1))[:, None])
        / 0.1
        * (stage.reach_m > 0.07)
    )
    depths, covers = (offsets * directions).sum(axis=1), _covers()[which]
    slack = depths - covers @ ease
    worth = share * _INDEPENDENT_POINTS / (2 * figure.count) / max(_NOISE_M, stage.scale_m / 2) ** 2
    weights = worth / (1 + (slack / stage.scale_m) ** 2)
    # Loose cloth says little about the skin, but skin outside the cloth is always wrong.
    poking = (
        worth
        * _POKING_WEIGHT
        * (depths < 0)
        / (1 + (depths / (2 * stage.scale_m)) ** 2)
        * covers.sum(axis=1)
    )
    moves = np.column_stack(
        [
            figure.pose_slopes(which, directions),
            figure.shape_slopes(which, directions)[:, : stage.shapes],
        ]
    )
    jacobian = np.column_stack([moves, covers])
    hessian, pull = (jacobian.T * weights) @ jacobian, jacobian.T @ (weights * slack)
    out, inner = poking > 0, slice(moves.shape[1])
    hessian[inner, inner] += (moves[out].T * poking[out]) @ moves[out]
    pull[inner] += moves[out].T @ (poking * depths)[out]
    return hessian, pull


def add_pose_prior(figure: PosedMesh, hessian: Floats, pull: Floats) -> None:
    """The tracker's, with the joints' limits, for turns about the world's axes."""
    prior, pose = pose_prior(), figure.pose()
    turns = rotvecs_of(pose.rotations)[3:]
    offsets = turns - prior.means
    best = (
        np.einsum("ci,cij,cj->c", offsets, prior.precisions, offsets) + prior.penalties
    ).argmin()
    beyond = turns - turns.clip(*prior.limits)
    precision = 0.3 * prior.precisions[best] + np.diag(200.0 * (beyond != 0))
    frames = place_bones(np.zeros((len(BONES), 3)), pose)[1][PARENTS] @ sphere_body().middles
    to_local = np.zeros((len(BONES) - 1, 3, len(BONES) - 1, 3))
    to_local[range(len(BONES) - 1), :, range(len(BONES) - 1)] = frames[1:].transpose(0, 2, 1)
    chain, joints = to_local.reshape(len(turns), -1), slice(6, POSE_NUMBERS)
    hessian[joints, joints] += chain.T @ precision @ chain
    pull[joints] -= chain.T @ (0.3 * prior.precisions[best] @ offsets[best] + 200 * beyond)
    hessian[range(POSE_NUMBERS), range(POSE_NUMBERS)] += _DAMPING


@cache
def _covers() -> Floats:
    """(vertices, eases): how much of each ease a vertex has."""
    kinds = [bone.removeprefix("left_").removeprefix("right_") for bone in BONES]
    covers = (
        coarse_model().weights @ np.array([np.isin(kinds, group.split()) for group in _EASE_M]).T
    )
    covers[:, -1] = garments(body_model())[body_model().coarse_vertices] == Garment.HAIR
    return covers


@cache
def _ease_precision() -> Floats:
    usual, spreads = np.array(list(_EASE_M.values())).T
    outfit = _OUTFIT_SPREAD_M * usual / usual.max()
    return np.linalg.inv(np.diag(spreads**2) + np.outer(outfit, outfit))
