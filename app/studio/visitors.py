"""Who steps onto the virtual venue's stage: one adult, a group, a child, or someone seated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial

import numpy as np

from analysis.body.dressing import dressed
from analysis.body.model import Body, body_model
from analysis.body.posing import moved, placed
from analysis.body.seats import ANKLES, HIPS, KNEES, Seat, seat_mesh
from analysis.body.skeleton import BONE, Pose
from app.studio import meetings
from app.studio.accessories import Accessory, backpack, skirt, walking_stick
from app.studio.meetings import Act
from app.studio.outfits import random_body
from app.studio.performance import in_place, standing

_ARMS = [BONE[f"{side}_{bone}"] for side in ("left", "right") for bone in ("upper_arm", "forearm")]


class Visitors(StrEnum):
    ADULT = "adult"
    CHILD = "child"
    PAIR = "pair"
    FAMILY = "family"
    CROSSING = "crossing"
    EMBRACE = "embrace"
    HAND_IN_HAND = "hand-in-hand"
    WHEELCHAIR = "wheelchair"
    CHAIR = "chair"
    SKIRT_AND_BAG = "skirt-and-bag"
    STICK = "stick"
    ONE_ARM = "one-arm"


@dataclass(frozen=True, eq=False)
class Actor:
    body: Body
    act: Act
    accessories: Sequence[Accessory] = ()


def visitors_of(kind: Visitors, rng: np.random.Generator, adult: Actor) -> list[Actor]:
    """The first of them is the `adult`, or takes their place."""
    body, other = adult.body, dressed(random_body(rng))
    child = dressed(body_model().body(np.array([-3.0]), height_m=rng.uniform(0.9, 1.3)))
    bodies = [body, child if kind in (Visitors.PAIR, Visitors.HAND_IN_HAND) else other]
    match kind:
        case Visitors.ADULT:
            return [adult]
        case Visitors.CHILD:
            return [replace(adult, body=child)]
        case Visitors.WHEELCHAIR | Visitors.CHAIR:
            act = partial(_seated, Seat(kind.value), *rng.uniform(0, (9, 2 * np.pi)))
            return [Actor(body, act, _seat_under(body, Seat(kind.value)))]
        case Visitors.SKIRT_AND_BAG:
            return [replace(adult, accessories=[skirt(body, to_the_ankle=True), backpack(body)])]
        case Visitors.STICK:
            return [replace(adult, accessories=[walking_stick(body)])]
        case Visitors.ONE_ARM:
            return [replace(adult, body=_without_left_forearm(body))]
        case Visitors.CROSSING:
            acts = meetings.crossing(rng)
        case Visitors.EMBRACE:
            acts = meetings.embrace(rng, bodies)
        case Visitors.HAND_IN_HAND:
            acts = meetings.hand_in_hand(rng, bodies)
        case Visitors.PAIR | Visitors.FAMILY:
            bodies += [child] * (kind is Visitors.FAMILY)
            acts = meetings.side_by_side(rng, len(bodies))
    return [Actor(*pair) for pair in zip(bodies, acts, strict=True)]


def _sitting(body: Body, seat: Seat) -> Pose:
    pose = standing(
        pelvis=(-8, 0, 0), waist=(8, 0, 0), thigh=(-78, -5, 0), shin=(78, 0, 0), foot=(6, 0, 0)
    )
    pose = placed(body, pose)
    pose.root[2] += 0.07 * (seat is Seat.WHEELCHAIR)
    return pose


def _seated(seat: Seat, start_s: float, heading: float, body: Body, time_s: float) -> Pose:
    """The arms gesture, and a wheelchair rolls to and fro in an arc."""
    pose = _sitting(body, seat)
    pose.rotations[_ARMS] = in_place(body, start_s + time_s).rotations[_ARMS]
    rolled = 0.5 * np.sin(0.9 * time_s) * (seat is Seat.WHEELCHAIR)
    return moved(
        moved(moved(pose, 0.7), heading=rolled),
        heading=heading,
        x=-0.7 * np.cos(heading),
        y=-0.7 * np.sin(heading),
    )


def _seat_under(body: Body, seat: Seat) -> list[Accessory]:
    """Fixed to the pelvis, with an accessory for each colour."""
    pose = _sitting(body, seat)
    joints, move = body.posed_joints(pose), body.transforms(pose)[0]
    hips, thigh_m = (
        joints[HIPS].mean(axis=0),
        np.linalg.norm(joints[KNEES] - joints[HIPS], axis=1)[0],
    )
    mesh = seat_mesh(seat, hips[2], thigh_m, (joints - body.joints)[ANKLES[0], 2])
    at_rest = (mesh.vertices + hips * (1, 1, 0) - move[:, 3]) @ move[:, :3]
    parts = []
    for red, green, blue in np.unique(mesh.colours, axis=0).astype(int).tolist():
        own = (mesh.colours == (red, green, blue)).all(axis=1)
        faces = (np.cumsum(own) - 1)[mesh.faces[own[mesh.faces[:, 0]]]].astype(np.int32)
        parts.append(Accessory.on_bone(at_rest[own], faces, "pelvis", (blue, green, red)))
    return parts


def _without_left_forearm(body: Body) -> Body:
    """The skeleton keeps the limb, and the mesh ends at the elbow."""
    lost = np.isin(body.model.main_bones, [BONE["left_forearm"], BONE["left_hand"]])
    vertices = np.where(lost[:, None], body.joints[BONE["left_forearm"]], body.vertices)
    model = body.model
    bones = np.where(lost[:, None], BONE["left_upper_arm"], model.skin_bones).astype(np.int32)
    return Body(replace(model, skin_bones=bones), vertices, body.joints)
