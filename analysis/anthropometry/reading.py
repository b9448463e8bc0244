"""Taking the measurements, with how each changes as the vertices move.

The counterpart of Gao et al., section 3.1 (docs/references.md).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from scipy import sparse
from scipy.spatial.transform import Rotation

from analysis.anthropometry import definitions as where
from analysis.anthropometry.sections import CrossSection
from analysis.body.builds import DENSITY_KG_M3, volume_m3
from analysis.body.meshes import mesh_edges
from analysis.body.model import Body, body_model
from analysis.body.skeleton import BONE, BONES, SIDES, cross, unit
from foundation.arrays import Floats, Longs
from kernels.drawing.skinning import vertex_areas

WEIGHT = "weight_kg"
_ALL = where.DEFINITIONS | where.FURTHER
_X, _Y, _Z = np.eye(3)
_JOINT_VERTICES = 80
# Relaxed arms hang this far from straight down.
_HANGING = np.radians(9)


@dataclass(frozen=True, eq=False)
class Reading:
    """In metres. `path` (N, 3) is where the tape lies.

    `residuals` (M, 3) is the value's slope with each of the `vertices`, which may repeat.
    """

    value: float
    path: Floats
    vertices: Longs
    residuals: Floats


@dataclass(frozen=True, eq=False)
class MeasuredMesh:
    """A standing mesh, Z up and facing -Y, with what a tape needs to know of it.

    `marks` are the landmarks' places, and `makers` the vertices and weights that give each.
    `edges` lists those of the named bones, and `arm_shares` (2, N) is each arm's hold on a vertex.
    """

    vertices: Floats
    marks: Mapping[str, Floats]
    makers: Mapping[str, tuple[Longs, Floats]]
    edges: Callable[[tuple[str, ...]], Longs]
    arm_shares: Floats

    def read(self, name: str) -> Reading:
        match definition := _ALL[name]:
            case where.Height(landmark):
                return self._height(landmark)
            case where.Girth(ring):
                return length_along(self._ring(ring), closed=True)
            case where.Breadth(ring, depth):
                return _across(self._ring(ring), _Y if depth else _X)
            case where.Span(start, end, share):
                return self._span(start, end, share)
            case where.HangingArm():
                return self._hanging_arm()
        assert isinstance(definition, where.BackLength)
        return self._back_length()

    def _of_marks(
        self, value: float, path: list[Floats], residuals: list[tuple[str, Floats]]
    ) -> Reading:
        vertices = np.concatenate([self.makers[name][0] for name, _ in residuals])
        spread = np.concatenate([np.outer(self.makers[name][1], pull) for name, pull in residuals])
        return Reading(value, np.array(path), vertices, spread)

    def _height(self, landmark: str) -> Reading:
        sole, mark = int(self.vertices[:, 2].argmin()), self.marks[landmark]
        if landmark == "vertex":
            mark = self.vertices[self.vertices[:, 2].argmax()]
        below = np.array([*mark[:2], self.vertices[sole, 2]])
        top = self._of_marks(float(mark[2] - below[2]), [below, mark], [(landmark, _Z)])
        soles = self._soles
        residuals = np.vstack([top.residuals, np.tile(-_Z / len(soles), (len(soles), 1))])
        return Reading(top.value, top.path, np.append(top.vertices, soles), residuals)

    @cached_property
    def _soles(self) -> Longs:
        heights = self.vertices[:, 2]
        return np.flatnonzero(heights < heights.min() + 0.003)

    def _span(self, start: str, end: str, share: float) -> Reading:
        one, other = self.marks[start], self.marks[end]
        pull = share * unit(other - one)
        return self._of_marks(
            float(pull @ (other - one)),
            [other + share * (one - other), other],
            [(start, -pull), (end, pull)],
        )

    def _hanging_arm(self) -> Reading:
        shoulder, elbow, wrist = "right_upper_arm", "right_forearm", "right_hand"
        upper, fore = self._span(shoulder, elbow, 1), self._span(wrist, elbow, where.RADIALE)
        drop_m = float(self.marks["acromion"][2] - self.marks[shoulder][2])
        drop = self._of_marks(drop_m, [self.marks["acromion"]], [("acromion", _Z), (shoulder, -_Z)])
        parts = (drop, upper, fore)
        return Reading(
            sum(part.value for part in parts),
            np.array([drop.path[0], fore.path[0]]),
            np.concatenate([part.vertices for part in parts]),
            np.concatenate([part.residuals for part in parts]),
        )

    def _back_length(self) -> Reading:
        nape, navel = self.marks["cervicale"], self.marks["omphalion"]
        edges = self.edges(("pelvis", "waist", "spine", "chest", "neck"))
        line = CrossSection.cut(self.vertices, edges, nape + 1e-4 * _X, _X)
        _, y, z = line.points.T
        middle = np.interp(z, (navel[2], nape[2]), (self.marks["waist"][1] - 0.03, nape[1] - 0.04))
        hindmost = np.where(np.abs(z - z[:, None]) < 0.025, y, -np.inf).max(axis=1, initial=-np.inf)
        behind = np.flatnonzero(
            (y > np.maximum(middle, hindmost - 0.05)) & (z > navel[2]) & (z < nape[2])
        )
        if len(behind) < 2:
            return Reading(np.nan, np.empty((0, 3)), behind, np.empty((0, 3)))
        skin = length_along(line.picked(behind[np.argsort(z[behind])]), closed=False)
        # The ends are made up to the landmarks' heights, which then decide the slope there.
        rest_m = float(nape[2] - navel[2] - np.ptp(skin.path[:, 2]))
        ends = self._of_marks(rest_m, [nape], [("cervicale", _Z), ("omphalion", -_Z)])
        residuals = np.vstack([skin.residuals * (1, 1, 0), ends.residuals])
        return Reading(
            skin.value + rest_m, skin.path, np.append(skin.vertices, ends.vertices), residuals
        )

    def _ring(self, name: str) -> CrossSection:
        ring, marks, normal = where.RINGS[name], self.marks, _Z
        through = marks[ring.start] + ring.share * (
            marks[ring.end or ring.start] - marks[ring.start]
        )
        if ring.axis:
            normal = unit(marks[ring.axis[1]] - marks[ring.axis[0]])
        if name == "head":  # this plane holds its two landmarks
            normal = unit(cross(_X, normal))
        vertices = self._arms_down if name == "shoulders" else self.vertices
        return CrossSection.cut(vertices, self.edges(ring.bones), through, normal).taut(normal)

    @cached_property
    def _arms_down(self) -> Floats:
        vertices = self.vertices.copy()
        for side, sign, shares in zip(SIDES, (1, -1), self.arm_shares, strict=True):
            shoulder, elbow = self.marks[f"{side}_upper_arm"], self.marks[f"{side}_forearm"]
            x, _, z = elbow - shoulder
            turn = Rotation.from_rotvec((np.arctan2(x, -z) - sign * _HANGING) * _Y).as_matrix()
            moved = np.flatnonzero(shares)
            vertices[moved] += shares[moved, None] * (
                (vertices[moved] - shoulder) @ (turn - np.eye(3)).T
            )
        return vertices


def _on_edges(value: float, path: Floats, section: CrossSection, residuals: Floats) -> Reading:
    ends = np.column_stack([1 - section.shares, section.shares])
    return Reading(
        value, path, section.edges.ravel(), (ends[..., None] * residuals[:, None]).reshape(-1, 3)
    )


def length_along(section: CrossSection, closed: bool) -> Reading:
    if len(section.points) < 2:
        return _on_edges(np.nan, section.points, section, section.points)
    steps = np.roll(section.points, -1, axis=0) - section.points
    steps[-1] *= closed
    residuals = np.roll(unit(steps), 1, axis=0) - unit(steps)
    path = np.vstack([section.points, section.points[: int(closed)]])
    return _on_edges(float(np.linalg.norm(steps, axis=1).sum()), path, section, residuals)


def _across(section: CrossSection, axis: Floats) -> Reading:
    if len(section.points) < 2:
        return length_along(section, closed=False)
    places = section.points @ axis
    ends = section.picked(np.array([places.argmin(), places.argmax()]))
    return _on_edges(float(np.ptp(places)), ends.points, ends, np.array([-axis, axis]))


class Tape:
    """For meshes of the body model's topology, in its A-pose. It needs their vertices alone."""

    def __init__(self, reference: Body) -> None:
        self.model = model = reference.model
        self.makers = {name: (np.array([n]), np.ones(1)) for name, n in where.LANDMARKS.items()}
        for bone, joint in zip(BONES, reference.joints, strict=True):
            self.makers[bone] = _blend_for(joint, reference.vertices)
        self._edges = cache(partial(edges_of, mesh_edges(model.faces), model.main_bones))
        arms = [
            [BONE[f"{side}_{bone}"] for bone in ("upper_arm", "forearm", "hand")] for side in SIDES
        ]
        self.arm_shares = np.array(
            [(np.isin(model.skin_bones, arm) * model.skin_weights).sum(axis=1) for arm in arms]
        )

    def marks(self, vertices: Floats) -> dict[str, Floats]:
        return {name: weights @ vertices[own] for name, (own, weights) in self.makers.items()}

    def measured_mesh(self, vertices: Floats) -> MeasuredMesh:
        return MeasuredMesh(
            vertices, self.marks(vertices), self.makers, self._edges, self.arm_shares
        )

    def measure(self, vertices: Floats) -> dict[str, float]:
        """The 26 in metres, and the weight."""
        measured_mesh = self.measured_mesh(vertices)
        lengths = {name: measured_mesh.read(name).value for name in where.MEASUREMENTS}
        return {WEIGHT: DENSITY_KG_M3 * volume_m3(vertices, self.model.faces), **lengths}

    def jacobian(self, vertices: Floats, names: Sequence[str]) -> tuple[Floats, sparse.csr_array]:
        """The values, and their slopes (names, 3 × vertices)."""
        measured_mesh = self.measured_mesh(vertices)
        readings = [
            self._weigh(vertices) if name == WEIGHT else measured_mesh.read(name) for name in names
        ]
        columns = np.concatenate([(3 * r.vertices[:, None] + (0, 1, 2)).ravel() for r in readings])
        starts = np.cumsum([0, *(reading.residuals.size for reading in readings)])
        residuals = np.concatenate([reading.residuals.ravel() for reading in readings])
        table = sparse.csr_array((residuals, columns, starts), (len(names), vertices.size))
        return np.array([reading.value for reading in readings]), table

    def _weigh(self, vertices: Floats) -> Reading:
        residuals = DENSITY_KG_M3 * vertex_areas(vertices, self.model.faces)
        return Reading(
            float((residuals * vertices).sum()) / 3,
            vertices[:0],
            np.arange(len(vertices)),
            residuals,
        )


@cache
def tape() -> Tape:
    return Tape(body_model().body())


def edges_of(edges: Longs, main_bones: np.ndarray, bones: tuple[str, ...]) -> Longs:
    return edges[np.isin(main_bones, [BONE[bone] for bone in bones])[edges].all(axis=1)]


def _blend_for(joint: Floats, vertices: Floats) -> tuple[Longs, Floats]:
    """The evenest weights of the skin round a joint that give the joint."""
    distances = np.linalg.norm(vertices - joint, axis=1)
    near = np.flatnonzero(
        distances < max(1.7 * distances.min(), np.sort(distances)[_JOINT_VERTICES])
    )
    offsets = np.column_stack([vertices[near] - joint, np.ones(len(near))])
    return near, np.linalg.pinv(offsets)[3]
