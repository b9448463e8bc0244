"""What the tracked skeleton adds: each foot's landings and lift-offs, and the joints' curves."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.body.angles import ANGLES, joint_angles
from analysis.body.isb_angles import ISB_ANGLES, isb_angles, isb_key
from analysis.body.skeleton import JOINT, SIDES
from analysis.gait.passes import Pass
from analysis.gait.phases import STEPS_S, cycle_duration, peaks, step_peaks
from analysis.gait.rhythm import Source, Steps
from foundation.arrays import Bools, Floats

CURVE_POINTS = 51
_EVENT_WIDTH_S = 0.04
_LEAST_SWING_M = 0.025


def is_tracked(walk: Pass) -> bool:
    return bool(np.mean([each.joints is not None for each in walk.gait_frames]) >= 0.9)


@dataclass(frozen=True, eq=False)
class Strides:
    """`agreed` marks the landings at which the tracker had the expected foot in front."""

    times_s: Floats
    joints: Floats
    rotations: Floats
    steps: Steps
    agreed: Bools
    lifts_s: Floats

    @classmethod
    def of(cls, walk: Pass) -> Self | None:
        """A foot lands when furthest ahead of the pelvis, and lifts when furthest behind it.

        Live tracking can swap the legs for a step, so the events are timed by whichever foot leads
        or trails, and the sides are put to a vote. None if the feet show no rhythm, or on a tie.
        """
        tracked = [gait_frame for gait_frame in walk.gait_frames if gait_frame.joints is not None]
        times_s = np.array([gait_frame.time_s for gait_frame in tracked])
        joints = np.array([gait_frame.joints for gait_frame in tracked])
        along = joints[..., :2] @ walk.heading
        ankles, toes = (
            along[:, [JOINT[f"{s}_{part}"] for s in SIDES]].T for part in ("ankle", "toe")
        )
        pelvis, leading = along[:, JOINT["pelvis"]], ankles.max(axis=0)
        apart_m = np.abs(ankles[0] - ankles[1])
        step_s = cycle_duration(times_s, apart_m, STEPS_S)
        if step_s is None or apart_m.std() < _LEAST_SWING_M:
            return None
        landings_s = step_peaks(times_s, leading - pelvis, step_s, _EVENT_WIDTH_S)
        if len(landings_s) < 3:
            return None
        left_leads = np.interp(landings_s, times_s, ankles[0] - ankles[1]) > 0
        for_left = left_leads == (np.arange(len(landings_s)) % 2 == 0)
        if for_left.mean() == 0.5:
            return None
        left_first = bool(for_left.mean() > 0.5)
        prints_m = np.interp(landings_s, times_s, leading) + walk.belt_m_s * landings_s
        lifts_s = peaks(times_s, pelvis - toes.min(axis=0), step_s, _EVENT_WIDTH_S)
        agreed = for_left == left_first
        steps = Steps(landings_s, left_first, Source.SKELETON, prints_m)
        rotations = np.array([each.pose.rotations for each in tracked if each.pose])
        return cls(times_s, joints, rotations, steps, agreed, lifts_s)

    def features(self, period_s: float) -> dict[str, float]:
        steps, found = self.steps, {}
        assert steps.prints_m is not None
        for number, side in enumerate(SIDES):
            found[f"{side}_step_m"] = float(steps.by_side(steps.prints_m)[number].mean())
            own_s = steps.landings_s[(number + (not steps.left_first)) % 2 :: 2]
            spans_s = (own_s[:, None] - self.lifts_s).ravel()
            swings_s = spans_s[(spans_s > 0.15 * period_s) & (spans_s < 0.6 * period_s)]
            if len(swings_s):
                found[f"{side}_swing_s"] = float(swings_s.mean())
                found[f"{side}_stance_s"] = period_s - float(swings_s.mean())
        return found

    def curves(self) -> dict[str, Floats]:
        """Each angle from its own side's landing to the next, over the strides that were agreed.

        The pelvis and the trunk go by the right foot, and the pelvis turns about its mean heading.
        """
        angles = dict(
            zip(ANGLES, np.transpose([joint_angles(j) for j in self.joints]), strict=True)
        )
        if len(self.rotations):
            isb = np.unwrap(isb_angles(self.rotations), axis=0)
            angles |= dict(zip(map(isb_key, ISB_ANGLES), isb.T, strict=True))
            angles["isb_pelvis_rotation"] -= angles["isb_pelvis_rotation"].mean()
        curves = {}
        for name, values in angles.items():
            first = int(("left_" in name) != self.steps.left_first)
            moments = [
                np.linspace(
                    self.steps.landings_s[start], self.steps.landings_s[start + 2], CURVE_POINTS
                )
                for start in range(first, len(self.steps.landings_s) - 2, 2)
                if self.agreed[start : start + 3].all()
            ]
            if moments:
                curves[name] = np.interp(moments, self.times_s, values).mean(axis=0)
        return curves
