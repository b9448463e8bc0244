"""Skeleton graphs of posed bodies, labelled from the body model that they were made of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.body.drawing import mesh_silhouette
from analysis.body.dressing import dressed
from analysis.body.model import Body, body_model
from analysis.body.posing import placed, pose_from_degrees, reaching
from analysis.body.skeleton import BONE, JOINT, JOINT_BONES, SIDES, Pose, unit
from analysis.graph_method.branches import CurveSkeleton, skeletonise
from analysis.graph_method.curves import arc_lengths, points_along
from analysis.graph_method.graph import BranchGraph
from analysis.graph_method.labels import BodyPart, Label
from analysis.hull import Hull, carve
from app.studio.studio import camera_ring
from calibration.rig import Rig
from foundation.arrays import Floats
from tools.cmu_motion import Clip

# The stick figure: each stick's part, its side (A is 0, B is 1), and the joints that it spans.
_STICKS = [
    (BodyPart.HEAD, 0, ["chest", "neck", "crown"]),
    (BodyPart.TRUNK, 0, ["pelvis", "chest"]),
] + [
    (part, number, [joint if joint in JOINT else f"{side}_{joint}" for joint in joints.split()])
    for number, side in enumerate(SIDES)
    for part, joints in (
        (BodyPart.UPPER_ARM, "chest shoulder elbow"),
        (BodyPart.LOWER_ARM, "elbow wrist fingers"),
        (BodyPart.LEG, "pelvis hip knee ankle toe"),
    )
]
_SAMPLES = 24
_PHANTOM_M = 0.11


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
    """Label each branch by the sticks that it runs along or has swallowed."""
    sticks = _stick_samples(joints)
    gaps = [
        np.linalg.norm(branch.points[:, None, None] - sticks, axis=-1)
        for branch in skeleton.branches
    ]
    nearest_branch = np.argmin([gap.min(axis=0) for gap in gaps], axis=0)
    graph = BranchGraph.of(skeleton)
    stick_parts = np.array([[stick[0] == part for part in BodyPart] for stick in _STICKS])
    labels, shares = [], []
    for number, (gap, branch) in enumerate(zip(gaps, skeleton.branches, strict=True)):
        along = np.bincount(gap.min(axis=2).argmin(axis=1), minlength=len(_STICKS)) / len(gap)
        holds = (nearest_branch == number).mean(axis=1)
        is_phantom = holds.max() < 0.1 and gap.min(axis=(1, 2)).mean() > _PHANTOM_M
        is_loop = branch.ends[0] == branch.ends[1]
        labels.append(Label.UNLABELED if is_phantom else _label(along, holds, is_loop, sticks))
        shares.append(graph.attributes[number, 0] * along @ stick_parts)
    return LabelledGraph(graph, tuple(labels), np.array(shares))


def _stick_samples(joints: Floats) -> Floats:
    """(sticks, samples, 3), evenly spaced along each."""
    at = dict(zip(JOINT, joints, strict=True))
    size = np.linalg.norm(at["neck"] - at["pelvis"])
    at["crown"] = at["head"] + 0.2 * size * unit(at["head"] - at["neck"])
    for side in SIDES:
        wrist = at[f"{side}_wrist"]
        at[f"{side}_fingers"] = wrist + 0.2 * size * unit(wrist - at[f"{side}_elbow"])
    corners = [np.array([at[name] for name in stick[2]]) for stick in _STICKS]
    spread = np.linspace(0, 1, _SAMPLES)
    return np.array([points_along(line, spread * arc_lengths(line)[-1]) for line in corners])


def _label(along: Floats, holds: Floats, is_loop: bool, sticks: Floats) -> Label:
    """`along`: the branch's share beside each stick. `holds`: each stick's share nearest to it."""
    main_part, main_side = _STICKS[int(along.argmax())][:2]
    held = [stick[:2] for stick, share in zip(_STICKS, holds, strict=True) if share > 0.55]
    parts = [part for part, _ in held]
    uppers, lowers = parts.count(BodyPart.UPPER_ARM), parts.count(BodyPart.LOWER_ARM)
    head = BodyPart.HEAD in parts or main_part == BodyPart.HEAD
    trunk = along[1] > 0.15 or main_part == BodyPart.TRUNK
    if head and BodyPart.LEG in parts:
        return Label.FULL
    if head and trunk:
        raised = sticks[3::3, 0, 2].mean() > sticks[0, _SAMPLES // 3, 2]
        narrow = Label.HEAD_UPARMS_BODY if raised else Label.HEAD_BODY_UPARMS
        return Label.HEAD_BODY_ARMS if lowers else narrow
    if head:
        return Label.HEAD_UPARM if uppers else Label.HEAD
    if parts.count(BodyPart.LEG) == 2 or (main_part == BodyPart.TRUNK and along[4::3].sum() > 0.2):
        return Label.BODY_LEGS
    if main_part == BodyPart.LEG:
        return (Label.LEG_A, Label.LEG_B)[main_side]
    if main_part == BodyPart.TRUNK:
        if lowers or uppers:
            return Label.BODY_ARM if lowers else Label.BODY_UPARM
        return Label.BODY if holds[1] > 0.5 or holds[0] > 0 else Label.LOWBODY
    if is_loop and lowers == 2:
        return Label.ARM_C
    if along[2::3].sum() < 0.1:
        return (Label.LOWARM_A, Label.LOWARM_B)[main_side]
    return (Label.ARM_A, Label.ARM_B)[main_side]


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
