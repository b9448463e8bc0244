"""The few sizes of a body that the avatar takes. Nothing finer of its shape reaches the screen."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from analysis.body.model import Body, BodyModel
from analysis.body.skeleton import BONE, BONES, Pose, place_bones
from foundation.arrays import Floats, Longs

UPRIGHT = Pose(np.zeros(3), np.tile(np.eye(3), (len(BONES), 1, 1)))
# From the hips to the shoulders.
TRUNK_LEVELS = np.linspace(0, 1, 7)
# Where along a limb's bone its girth is taken.
_LIMB_STOPS = {"upper_arm": (0.4, 0.9), "forearm": (0.3, 0.93), "thigh": (0.35, 0.95)}
_LIMB_STOPS |= {"shin": (0.3, 0.85)}


@dataclass(frozen=True, eq=False)
class Build:
    """A person standing upright on z = 0, with straight arms and legs. All is in metres.

    `trunk` has the half width, the front and the back at each of `TRUNK_LEVELS`, and `girths` has
    each limb's radius near its two ends. `head` and `foot` are boxes, as two opposite corners.
    `scale` is 1 for an adult of 1.7 m.
    """

    joints: Floats
    trunk: Floats
    girths: dict[str, Floats]
    neck_radius: float
    hand_length: float
    head: Floats
    foot: Floats
    scale: float

    @classmethod
    def of(cls, body: Body) -> Self:
        skin, picks = body.vertices, _picks(body.model)
        joints = place_bones(body.offsets, UPRIGHT)[0]
        ankle, head, hand = BONE["left_foot"], BONE["head"], BONE["left_hand"]
        joints += (0, body.joints[0, 1], body.joints[ankle, 2] - joints[ankle, 2])
        sections = [skin[picks[f"trunk {level}"]] for level in TRUNK_LEVELS]
        neck = skin[picks["neck"], :2]
        return cls(
            joints,
            np.array([(own[:, 0].max(), own[:, 1].min(), own[:, 1].max()) for own in sections]),
            {
                limb: np.array([_radius(body, limb, skin[picks[f"{limb} {s}"]]) for s in stops])
                for limb, stops in _LIMB_STOPS.items()
            },
            float(np.percentile(np.linalg.norm(neck - neck.mean(axis=0), axis=1), 30)),
            float(np.linalg.norm(skin[picks["left_hand"]] - body.joints[hand], axis=1).max()),
            _box(skin[picks["head"]]) + joints[head] - body.joints[head],
            _box(skin[picks["foot"]]) + joints[ankle] - body.joints[ankle],
            body.height_m / 1.7,
        )

    def joint(self, bone: str) -> Floats:
        return self.joints[BONE[bone]]

    def joint_below(self, bone: str) -> Floats:
        """The far end of a limb's bone."""
        return self.joints[BONE[bone] + 1]


def _box(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _along(body: Body, limb: str, points: Floats) -> tuple[Floats, Floats]:
    """How far along the left limb's bone points lie, from 0 to 1, and how far from it."""
    top, bottom = body.joints[BONE[f"left_{limb}"] :][:2]
    shares = (points - top) @ (bottom - top) / ((bottom - top) ** 2).sum()
    return shares, np.linalg.norm(points - top - np.outer(shares, bottom - top), axis=1)


def _radius(body: Body, limb: str, points: Floats) -> float:
    return float(_along(body, limb, points)[1].mean())


@cache
def _picks(model: BodyModel) -> dict[str, Longs]:
    """The vertices on which each size is read. They are the same for every body."""
    mean, owner = model.body(), model.main_bones
    masks = {name: owner == BONE[name] for name in ("neck", "head", "left_hand")}
    masks["foot"] = np.isin(owner, [BONE["left_foot"], BONE["left_toes"]])
    for limb, stops in _LIMB_STOPS.items():
        shares = _along(mean, limb, mean.vertices)[0]
        for stop in stops:
            masks[f"{limb} {stop}"] = (owner == BONE[f"left_{limb}"]) & (abs(shares - stop) < 0.1)
    hips, shoulders = mean.joints[[BONE["left_thigh"], BONE["left_upper_arm"]], 2]
    levels = (mean.vertices[:, 2] - hips) / (shoulders - hips)
    trunk = (owner <= BONE["chest"]) | np.isin(owner, [BONE["left_thigh"], BONE["left_collar"]])
    masks |= {f"trunk {level}": trunk & (abs(levels - level) < 0.06) for level in TRUNK_LEVELS}
    return {name: np.flatnonzero(mask) for name, mask in masks.items()}
