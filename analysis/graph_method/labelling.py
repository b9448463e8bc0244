"""Labelling a skeleton's branches from joints.

With true joints this labels the MGDB's examples. With the last frame's, it carries labels on.
"""

import numpy as np
from scipy.spatial.distance import cdist

from analysis.body.skeleton import JOINT, SIDES, unit
from analysis.graph_method.branches import CurveSkeleton
from analysis.graph_method.curves import arc_lengths, points_along
from analysis.graph_method.labels import BodyPart, Label
from foundation.arrays import Floats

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


def labels_from_joints(skeleton: CurveSkeleton, joints: Floats) -> tuple[tuple[Label, ...], Floats]:
    """Each branch's label, by the sticks that it runs along or has swallowed, and the share of its
    length (branches, parts) that is each `BodyPart`.
    """
    sticks = _stick_samples(joints)
    gaps = [
        cdist(branch.points, sticks.reshape(-1, 3)).reshape(-1, *sticks.shape[:2])
        for branch in skeleton.branches
    ]
    nearest_branch = np.argmin([gap.min(axis=0) for gap in gaps], axis=0)
    stick_parts = np.array([[stick[0] == part for part in BodyPart] for stick in _STICKS])
    labels, shares = [], []
    for number, (gap, branch) in enumerate(zip(gaps, skeleton.branches, strict=True)):
        along = np.bincount(gap.min(axis=2).argmin(axis=1), minlength=len(_STICKS)) / len(gap)
        holds = (nearest_branch == number).mean(axis=1)
        is_phantom = holds.max() < 0.1 and gap.min(axis=(1, 2)).mean() > _PHANTOM_M
        is_loop = branch.ends[0] == branch.ends[1]
        labels.append(Label.UNLABELED if is_phantom else _label(along, holds, is_loop, sticks))
        shares.append(along @ stick_parts)
    return tuple(labels), np.array(shares)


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
