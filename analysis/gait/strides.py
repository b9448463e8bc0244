"""What the tracked skeleton adds: each foot's landings and lift-offs, and the joints' curves."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.body.angles import ANGLES, joint_angles
from analysis.body.skeleton import JOINT, SIDES
from analysis.gait.passes import Pass
from analysis.gait.phases import longest_regular, peaks
from foundation.arrays import Bools, Floats

CURVE_POINTS = 51
_EVENT_WIDTH_S = 0.04


@dataclass(frozen=True, eq=False)
class Strides:
    """`landings_s` alternate between the feet, and `prints_m` is where along the walk they are.

    `agreed` marks those at which the tracker had the expected foot in front.
    """

    times_s: Floats
    joints: Floats
    landings_s: Floats
    prints_m: Floats
    left_first: bool
    agreed: Bools
    lifts_s: Floats

    @classmethod
    def of(cls, walk: Pass, step_s: float) -> Self | None:
        """A foot lands when furthest ahead of the pelvis, and lifts when furthest behind it.

        Live tracking can swap the legs for a step, so the events are timed by whichever foot leads
        or trails, and the sides are put to a vote. None if the body was not tracked, or on a tie.
        """
        tracked = [gait_frame for gait_frame in walk.gait_frames if gait_frame.joints is not None]
        if len(tracked) < 0.9 * len(walk.gait_frames):
            return None
        times_s = np.array([gait_frame.time_s for gait_frame in tracked])
        joints = np.array([gait_frame.joints for gait_frame in tracked])
        along = joints[..., :2] @ walk.heading
        ankles, toes = (
            along[:, [JOINT[f"{s}_{part}"] for s in SIDES]].T for part in ("ankle", "toe")
        )
        pelvis, leading = along[:, JOINT["pelvis"]], ankles.max(axis=0)
        landings_s = peaks(times_s, leading - pelvis, step_s, _EVENT_WIDTH_S)
        if len(landings_s := longest_regular(landings_s, step_s)) < 3:
            return None
        left_leads = np.interp(landings_s, times_s, ankles[0] - ankles[1]) > 0
        for_left = left_leads == (np.arange(len(landings_s)) % 2 == 0)
        if for_left.mean() == 0.5:
            return None
        left_first = bool(for_left.mean() > 0.5)
        prints_m = np.interp(landings_s, times_s, leading)
        lifts_s = peaks(times_s, pelvis - toes.min(axis=0), step_s, _EVENT_WIDTH_S)
        agreed = for_left == left_first
        return cls(times_s, joints, landings_s, prints_m, left_first, agreed, lifts_s)

    def features(self, period_s: float) -> dict[str, float]:
        found, sides = {}, (np.arange(len(self.landings_s)) + (not self.left_first)) % 2
        for number, side in enumerate(SIDES):
            found[f"{side}_step_m"] = float(np.diff(self.prints_m)[sides[1:] == number].mean())
            spans_s = (self.landings_s[sides == number, None] - self.lifts_s).ravel()
            swings_s = spans_s[(spans_s > 0.15 * period_s) & (spans_s < 0.6 * period_s)]
            if len(swings_s):
                found[f"{side}_swing_s"] = float(swings_s.mean())
                found[f"{side}_stance_s"] = period_s - float(swings_s.mean())
        return found

    def curves(self) -> dict[str, Floats]:
        """Each angle from its own side's landing to the next, over the strides that were agreed."""
        angles, curves = np.array([joint_angles(joints) for joints in self.joints]), {}
        for column, name in enumerate(ANGLES):
            first = (SIDES.index(name.partition("_")[0]) + (not self.left_first)) % 2
            moments = [
                np.linspace(self.landings_s[start], self.landings_s[start + 2], CURVE_POINTS)
                for start in range(first, len(self.landings_s) - 2, 2)
                if self.agreed[start : start + 3].all()
            ]
            if moments:
                curves[name] = np.interp(moments, self.times_s, angles[:, column]).mean(axis=0)
        return curves
