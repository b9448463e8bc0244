"""A jointed object, and the same object as a tree that hangs from any of its parts.

See Kameda et al., section 2 (docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from foundation.arrays import Floats, Ints, Longs
from kernels.articulated.search import FIRST_ANGLE, Tree, place_parts, posed_vertices

_MOST_SAMPLES = 4000
# A root that is free to face any way: its turn about the model's up, and then its two tilts.
_FREE_AXES, _FREE_LIMITS = np.eye(3)[[1, 0, 2]], np.array([[-7.0, 7.0]] * 3)


@dataclass(frozen=True, eq=False)
class Part:
    """In the model's rest frame, Y up. `axes` (N, 3) turn in order, within `limits` (N, 2).

    `shares` is how far each vertex stays with the parent, which makes the skin bend.
    """

    name: str
    parent: str | None
    joint: Floats
    axes: Floats
    limits: Floats
    vertices: Floats
    shares: Floats
    faces: Ints

    @property
    def area(self) -> float:
        a, b, c = self.vertices[self.faces.T]
        return float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum()) / 2


@dataclass(frozen=True, eq=False)
class Model:
    """The first part has no parent."""

    name: str
    parts: Sequence[Part]

    @property
    def largest(self) -> str:
        return max(self.parts, key=lambda part: part.area).name


@dataclass(frozen=True, eq=False)
class RootedModel:
    """`names` are the tree's parts. `joints` are those whose joint each one turns about: its own,
    or where the tree runs against the model's, its parent's; None for a free root.
    """

    model: Model
    tree: Tree
    names: list[str]
    joints: list[Part | None]

    @classmethod
    def of(cls, model: Model, root: str, free: bool) -> Self:
        """A root that is not the model's own has no limits to keep, so it is always `free`."""
        parts = {part.name: part for part in model.parts}
        order: list[tuple[Part, int]] = []
        ends: list[int] = []

        def visit(part: Part, above: int) -> None:
            number = len(order)
            order.append((part, above))
            ends.append(0)
            beside = [p for p in parts.values() if p.parent == part.name or p.name == part.parent]
            for other in sorted(beside, key=lambda each: -each.area):
                if above < 0 or other is not order[above][0]:
                    visit(other, number)
            ends[number] = len(order)

        visit(parts[root], -1)
        joints: list[Part | None] = [None if free or parts[root].parent else parts[root]]
        joints += [
            part if part.parent == order[up][0].name else order[up][0] for part, up in order[1:]
        ]
        pivots, axes, limits = (
            np.zeros((len(order), 3)),
            np.tile(np.eye(3), (len(order), 1, 1)),
            np.zeros((len(order), 3, 2)),
        )
        for number, ((part, _), joint) in enumerate(zip(order, joints, strict=True)):
            if joint is None:
                pivots[0] = part.vertices.mean(axis=0) if free else part.joint
                axes[0], limits[0] = _FREE_AXES, _FREE_LIMITS
            else:
                way, count = 1 if joint is part else -1, len(joint.axes)
                pivots[number], axes[number, :count] = joint.joint, way * joint.axes[::way]
                limits[number, :count] = joint.limits[::way]
        meshes = [_drawn_with(part, joint) for (part, _), joint in zip(order, joints, strict=True)]
        vertices, shares, faces = zip(*meshes, strict=True)
        starts = np.cumsum([0, *map(len, vertices)])
        tree = Tree(
            np.array([up for _, up in order]),
            np.array(ends),
            pivots,
            axes,
            limits,
            np.concatenate(vertices),
            np.concatenate(shares),
            starts,
            np.concatenate([own + start for own, start in zip(faces, starts, strict=False)]).astype(
                np.int32
            ),
            np.cumsum([0, *map(len, faces)]),
            np.eye(3),
        )
        return cls(model, tree, [part.name for part, _ in order], joints)

    def rest(self) -> Floats:
        """The state at the origin, with every angle as near to 0 as its limits allow."""
        return np.append(np.zeros(FIRST_ANGLE), np.clip(0, *self.tree.limits.reshape(-1, 2).T))

    def samples(self, step: float, fewest: int = 1) -> list[Floats]:
        """For each part its angles (N, 3): the multiples of `step` within its limits.

        Where that gives under `fewest`, the step is halved up to twice.
        """
        finer = [
            [_grid(limits, step / 2**n) for n in range(3 if fewest > 1 else 1)]
            for limits in self.tree.limits
        ]
        grids = [next((grid for grid in own if len(grid) >= fewest), own[-1]) for own in finer]
        if self.joints[0] is None:
            grids[0] = _grid(np.array([[-np.pi + 1e-3, np.pi], [-0.7, 0.7], [-0.7, 0.7]]), step)
        return grids

    def angles(self, state: Floats) -> dict[str, Floats]:
        """By the model's own parts, in the order of their axes."""
        rows = zip(self.names, self.joints, state[FIRST_ANGLE:].reshape(-1, 3), strict=True)
        return {
            joint.name: row[: len(joint.axes)][:: 1 if joint.name == name else -1]
            for name, joint, row in rows
            if joint
        }


def moves_of(tree: Tree, state: Floats) -> Floats:
    moves = np.empty((len(tree.parents), 3, 4))
    place_parts(tree, state, 0, len(moves), moves)
    return moves


def mesh_of(tree: Tree, state: Floats) -> Floats:
    return posed_vertices(tree, moves_of(tree, state))


def angles_at(part: int) -> slice:
    return slice(FIRST_ANGLE + 3 * part, FIRST_ANGLE + 3 * part + 3)


def below(tree: Tree, part: int) -> Longs:
    """The part and all that hangs from it."""
    return np.arange(part, tree.ends[part])


def _drawn_with(part: Part, joint: Part | None) -> tuple[Floats, Floats, Ints]:
    """What can be drawn once this part is placed: its rigid faces, and the skin over its joint."""
    rigid = part.faces[~part.shares[part.faces].any(axis=1)]
    vertices, shares, faces = part.vertices, part.shares, part.faces if joint is part else rigid
    if joint is not None and joint is not part:
        skin = joint.faces[joint.shares[joint.faces].any(axis=1)] + len(vertices)
        vertices, shares = (
            np.vstack([vertices, joint.vertices]),
            np.append(shares, 1 - joint.shares),
        )
        faces = np.vstack([faces, skin])
    used, corners = np.unique(faces, return_inverse=True)
    # The far end comes last, where the search looks first for a vertex that has left the picture.
    order = np.argsort(np.linalg.norm(vertices[used] - (joint or part).joint, axis=1))
    return (
        vertices[used[order]],
        shares[used[order]],
        np.argsort(order)[corners].astype(np.int32).reshape(-1, 3),
    )


def _grid(limits: Floats, step: float) -> Floats:
    axes = [
        step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)
        for low, high in limits
    ]
    axes = [
        own if len(own) else pair.mean(keepdims=True)
        for own, pair in zip(axes, limits, strict=True)
    ]
    if np.prod([len(own) for own in axes]) > _MOST_SAMPLES:
        return _grid(limits, 1.5 * step)
    angles = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)
    return angles[np.argsort(np.abs(angles).sum(axis=1), kind="stable")]
