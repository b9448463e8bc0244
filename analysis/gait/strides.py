"""What the tracked skeleton adds: each foot's landings and lift-offs, and the joints' curves."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from analysis.body.skeleton import JOINT, SIDES
from analysis.gait.passes import Pass
from analysis.gait.phases import longest_regular, peaks
from analysis.pose.angles import ANGLES, joint_angles
from kernels.jit import Floats

CURVE_POINTS = 51
_EVENT_WIDTH_S = 0.04


@dataclass(frozen=True, eq=False)
class Strides:
    """`landings_s` alternate between the feet. `lifts_s` and `ankles_m` are left, then right."""

    times_s: Floats
    joints: Floats
    ankles_m: Floats
    landings_s: Floats
    left_first: bool
    lifts_s: list[Floats]

    @classmethod
    def of(cls, walk: Pass, step_s: float) -> Self | None:
        """A foot lands when furthest ahead of the pelvis, and lifts when furthest behind it.

        None if the body was not tracked, or its feet do not take turns.
        """
        tracked = [glimpse for glimpse in walk.glimpses if glimpse.joints is not None]
        if len(tracked) < 0.9 * len(walk.glimpses):
            return None
        times_s, joints = (
            np.array([g.time_s for g in tracked]),
            np.array([g.joints for g in tracked]),
        )
        along = joints[..., :2] @ walk.heading
        ankles, toes = (
            along[:, [JOINT[f"{s}_{part}"] for s in SIDES]].T for part in ("ankle", "toe")
        )
        pelvis = along[:, JOINT["pelvis"]]
        left, right = (peaks(times_s, own - pelvis, 2 * step_s, _EVENT_WIDTH_S) for own in ankles)
        landings_s = longest_regular(np.sort(np.concatenate([left, right])), step_s)
        is_left = np.isin(landings_s, left)
        if len(landings_s) < 3 or (is_left[1:] == is_left[:-1]).any():
            return None
        lifts_s = [peaks(times_s, pelvis - own, 2 * step_s, _EVENT_WIDTH_S) for own in toes]
        return cls(times_s, joints, ankles, landings_s, bool(is_left[0]), lifts_s)

    def features(self, period_s: float) -> dict[str, float]:
        found, sides = {}, (np.arange(len(self.landings_s)) + (not self.left_first)) % 2
        prints_m = np.choose(
            sides, [np.interp(self.landings_s, self.times_s, a) for a in self.ankles_m]
        )
        for number, side in enumerate(SIDES):
            landed_s = self._landings_of(number)
            found[f"{side}_step_m"] = float(np.diff(prints_m)[sides[1:] == number].mean())
            spans_s = (landed_s[:, None] - self.lifts_s[number]).ravel()
            swings_s = spans_s[(spans_s > 0) & (spans_s < 0.6 * period_s)]
            if len(swings_s):
                found[f"{side}_swing_s"] = float(swings_s.mean())
                found[f"{side}_stance_s"] = period_s - float(swings_s.mean())
        return found

    def curves(self) -> dict[str, Floats]:
        """Each angle from its own side's landing to the next, where a whole stride was seen."""
        angles, curves = np.array([joint_angles(joints) for joints in self.joints]), {}
        for column, name in enumerate(ANGLES):
            strides = pairwise(self._landings_of(SIDES.index(name.partition("_")[0])))
            if moments := [np.linspace(*stride, CURVE_POINTS) for stride in strides]:
                curves[name] = np.interp(moments, self.times_s, angles[:, column]).mean(axis=0)
        return curves

    def _landings_of(self, side: int) -> Floats:
        return self.landings_s[(side + (not self.left_first)) % 2 :: 2]
