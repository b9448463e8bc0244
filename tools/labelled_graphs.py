"""Skeleton graphs of posed bodies, labelled from the body model that they were made of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.body.drawing import mesh_silhouette
from analysis.body.dressing import dressed
from analysis.body.model import Body, body_model
from analysis.body.posing import placed, pose_from_degrees, reaching
from analysis.body.skeleton import BONE, JOINT_BONES, SIDES, Pose
from analysis.graph_method.branches import CurveSkeleton, skeletonise
from analysis.graph_method.graph import BranchGraph
from analysis.graph_method.labelling import labels_from_joints
from analysis.graph_method.labels import BodyPart, Label
from analysis.hull import Hull, carve
from app.studio.studio import camera_ring
from calibration.rig import Rig
from foundation.arrays import Floats
from tools.cmu_motion import Clip


@dataclass(frozen=True, eq=False)
class LabelledGraph:
    """`shares` (nodes, parts) says how much of the skeleton's length truly is which `BodyPart`."""

    graph: BranchGraph
    labels: tuple[Label, ...]
    shares: Floats

    def covered(self, labels: Sequence[Label]) -> float:
        """The share of the length whose label includes its true part."""
        return float((self.shares * [_PART_ROWS[label] for label in labels]).sum())

    def agreement(self, labels: Sequence[Label]) -> float:
        """Overlap with the true labels' parts, by length. A label that is too broad scores low."""
        ours, true = (np.array([_PART_ROWS[n] for n in group]) for group in (labels, self.labels))
        overlap = ((ours & true).sum(axis=1) + 1e-9) / ((ours | true).sum(axis=1) + 1e-9)
        return float(overlap @ self.shares.sum(axis=1))


_PART_ROWS = {label: np.array([part in label.parts for part in BodyPart]) for label in Label}


def label_skeleton(skeleton: CurveSkeleton, joints: Floats) -> LabelledGraph:
    graph, (labels, shares) = BranchGraph.of(skeleton), labels_from_joints(skeleton, joints)
    return LabelledGraph(graph, labels, graph.attributes[:, :1] * shares)


def random_body(rng: np.random.Generator) -> Body:
    shape = rng.standard_normal(len(body_model().components)).clip(-2.2, 2.2)
    return dressed(body_model().body(shape), ease_m=rng.uniform(0.004, 0.028))


def random_rig(rng: np.random.Generator) -> Rig:
    count = rng.choice([3, 4, 5, 6, 8], p=[0.1, 0.25, 0.08, 0.15, 0.42])
    radius_m, start, skew = rng.uniform((3, 0, 0), (4.2, 6.3, 0.5))
    return Rig.of(list(camera_ring(count, (640, 480), radius_m, start, skew)))


def random_pose(rng: np.random.Generator, body: Body, clips: Sequence[Clip]) -> Pose:
    """A captured pose, or a standing one; often with the hands put somewhere, as visitors do."""
    if rng.random() < 0.7:
        kind = "walk" if rng.random() < 0.2 else "general"
        of_kind = [clip for clip in clips if clip.kind == kind]
        pose = Pose(np.zeros(3), rng.choice(of_kind[rng.integers(len(of_kind))].rotations))
        touching = rng.random() < 0.2
    else:
        squat = rng.uniform(0, 110) * (rng.random() < 0.25)
        pose = pose_from_degrees(
            pelvis=(0.3 * squat, 0, 0),
            thigh=(-squat, -rng.uniform(-3, 14), 0),
            shin=(squat, 0, 0),
            foot=(-0.3 * squat, 0, 0),
            upper_arm=(-rng.uniform(0, squat), -rng.exponential(25), 0),
        )
        touching = rng.random() < 0.75
    if touching:
        pose = _with_random_hands(rng, body, pose)
    x, y = rng.uniform(-0.6, 0.6, 2)
    return placed(body, pose, x, y, heading=rng.uniform(0, 2 * np.pi))


def _with_random_hands(rng: np.random.Generator, body: Body, pose: Pose) -> Pose:
    places: list[tuple[str, tuple[float, ...]]] = [
        ("waist", (0.12, 0, 0.02)),
        ("head", (0.07, 0, 0.07)),
        ("chest", (0.04, -0.2, 0)),
        ("head", (0.04, 0, 0.2)),
        ("chest", tuple(rng.uniform((0, -0.3, -0.25), (0.45, 0.05, 0.4)))),
    ]
    joints, turn = body.posed_joints(pose), pose.rotations[0]
    bone, offset = places[rng.integers(len(places))]
    for side in SIDES if rng.random() < 0.6 else [rng.choice(SIDES)]:
        mirror = np.array([1 if side == "left" else -1, 1, 1])
        wrist = joints[BONE[bone]] + turn @ (mirror * rng.normal(offset, 0.015)) * body.height_m
        pose = reaching(body, pose, side, wrist, turn @ (mirror * rng.normal((1, 0, -0.4), 0.4)))
    return pose


def posed_skeleton(rig: Rig, body: Body, pose: Pose) -> CurveSkeleton | None:
    vertices = body.posed_vertices(pose, coarse=True)
    hull = carve(rig, [mesh_silhouette(c, vertices, body.model.coarse_faces) for c in rig.cameras])
    return skeletonise(hull) if isinstance(hull, Hull) else None


def random_skeletons(seed: int, clips: Sequence[Clip]) -> Iterator[tuple[CurveSkeleton, Floats]]:
    """Skeletons and their true joints without end, with a new body and rig every twenty."""
    rng = np.random.default_rng(seed)
    while True:
        body, rig = random_body(rng), random_rig(rng)
        for _ in range(20):
            pose = random_pose(rng, body, clips)
            if (skeleton := posed_skeleton(rig, body, pose)) is not None:
                yield skeleton, body.posed_joints(pose)[JOINT_BONES]
