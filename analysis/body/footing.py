"""Keeping a tracked body's feet on the floor, for display. Measurements never pass through this."""

import math

import cv2
import numpy as np

from analysis.body.model import Body
from analysis.body.skeleton import BONE, SIDES, Pose, cross, place_bones, unit
from foundation.arrays import Floats

# A foot lands when it is lower and slower than this, and is let go when it is higher or further.
_LANDING_M, _LANDING_M_S, _LIFTED_M, _STRAYED_M = 0.045, 0.7, 0.075, 0.075
_BLEND_S = 0.06
# A standing foot ignores this much tracked turn, and this much rise of the ankle.
_FREE_TURN, _FREE_RISE_M = 0.45, 0.025
# Near straight, a millimetre of length would be degrees of knee. This damping stops that tremble.
_KNEE_DAMPING_M = 0.035
_LEAST_UPRIGHT = 0.45
# The sole's sizes, as shares of the way from the ankle to the ball.
_HEEL, _TOES, _HALF_WIDTH = 0.45, 0.55, 0.33


class Footing:
    """Feet that stand do not slide, and none sinks. It uses only the past, so it works live."""

    def __init__(self) -> None:
        self._feet = [_Foot(side) for side in SIDES]

    def apply(self, body: Body, pose: Pose, elapsed_s: float) -> Pose:
        joints, world = place_bones(body.offsets, pose)
        aims = [foot.aim(body, joints, world, elapsed_s) for foot in self._feet]
        holds = np.array([foot.hold for foot in self._feet])
        rises = [
            ankle[2] - joints[f.bone, 2] for f, (ankle, _) in zip(self._feet, aims, strict=True)
        ]
        # The pelvis takes up what the standing feet have in common, so the knees stay as tracked.
        shift = np.array([0, 0, holds @ rises / max(holds.sum(), 1)])
        rotations = pose.rotations.copy()
        sunk_m = 0.0
        for foot, (ankle, turn) in zip(self._feet, aims, strict=True):
            reached = foot.reach(
                body, rotations, world, ankle - shift - joints[foot.bone - 2], turn
            )
            at = joints[foot.bone - 2] + shift + reached
            rotations[foot.bone + 1] = _toes(body, foot.bone, at, turn)
            sunk_m = max(sunk_m, -_lowest(body, foot.bone, at, turn))
        return Pose(pose.root + shift + (0, 0, sunk_m), rotations)


class _Foot:
    def __init__(self, side: str) -> None:
        self.bone, self.hold = BONE[f"{side}_foot"], 0.0
        self._standing, self._pitch, self._heading = False, 0.0, 0.0
        self._spot, self._before = np.zeros(3), np.full(3, np.nan)

    def aim(
        self, body: Body, joints: Floats, world: Floats, elapsed_s: float
    ) -> tuple[Floats, Floats]:
        """Where the ankle is to be, and the foot's rotation in the world."""
        ankle, turn = joints[self.bone], world[self.bone]
        height_m = body.joints[self.bone, 2]
        to_ball = body.offsets[self.bone + 1] * (1, 1, 0) - (0, 0, height_m)
        length_m, heading = float(np.linalg.norm(to_ball)), math.atan2(turn[1, 0], turn[0, 0])
        speed_m_s, self._before = np.hypot(*(ankle - self._before)[:2]) / elapsed_s, ankle
        lowest_m = min(_lowest(body, self.bone, ankle, turn), ankle[2] - height_m)
        upright = min(world[self.bone - 1, 2, 2], turn[2, 2]) > _LEAST_UPRIGHT
        if self._standing:
            twist = math.remainder(heading - self._heading, math.tau)
            self._heading += twist - min(max(twist, -_FREE_TURN), _FREE_TURN)
        if self._standing or not self.hold:
            rise = min(max(ankle[2] - _FREE_RISE_M, height_m) / length_m, 0.97)
            self._pitch = math.asin(rise) - math.asin(height_m / length_m)
        lands = upright and lowest_m < _LANDING_M and not speed_m_s > _LANDING_M_S
        if lands and not self.hold:
            self._standing, self._heading = True, heading
            self._spot = (ankle + self._planted() @ to_ball) * (1, 1, 0)
        planted = self._planted()
        away = self._spot - planted @ to_ball - ankle
        self._standing &= upright and lowest_m < _LIFTED_M and np.hypot(*away[:2]) < _STRAYED_M
        change = elapsed_s / _BLEND_S * (1 if self._standing else -0.6)
        self.hold = min(max(self.hold + change, 0.0), 1.0)
        turn = turn @ _matrix(self.hold * cv2.Rodrigues(turn.T @ planted)[0].ravel())
        ankle = ankle + self.hold * away
        return ankle + np.array([0, 0, max(-_lowest(body, self.bone, ankle, turn), 0)]), turn

    def reach(
        self, body: Body, rotations: Floats, world: Floats, line: Floats, turn: Floats
    ) -> Floats:
        """Bend the leg so that its ankle is at `line` from the hip. Gives where it got to."""
        thigh, shin = self.bone - 2, self.bone - 1
        upper, lower = body.offsets[shin], body.offsets[self.bone]
        knee = rotations[shin]
        for _ in range(3):
            span = upper + knee @ lower
            length_m = np.linalg.norm(span)
            slope = min(span @ cross(np.eye(3)[0], knee @ lower) / length_m, -0.01)
            bend = (np.linalg.norm(line) - length_m) * slope / (slope**2 + _KNEE_DAMPING_M**2)
            straight = min(-math.atan2(knee[2, 1], knee[2, 2]), 0)
            knee = _matrix(np.array([min(max(bend, straight), 0.4), 0, 0])) @ knee
        span = upper + knee @ lower
        hip = _matrix(cross(unit(world[thigh] @ span), unit(line))) @ world[thigh]
        rotations[thigh], rotations[shin] = world[0].T @ hip, knee
        rotations[self.bone] = (hip @ knee).T @ turn
        return hip @ span

    def _planted(self) -> Floats:
        return _matrix(np.array([0, 0, self._heading])) @ _matrix(np.array([self._pitch, 0, 0]))


def _lowest(body: Body, foot: int, ankle: Floats, turn: Floats) -> float:
    """The height of the sole's lowest corner, at the heel or the ball."""
    (across, along, up), (outward, ball, _) = turn[2], body.offsets[foot + 1]
    ends = across * outward + along * ball, -_HEEL * along * ball
    return float(
        ankle[2] - up * body.joints[foot, 2] + min(ends) - abs(_HALF_WIDTH * across * ball)
    )


def _toes(body: Body, foot: int, ankle: Floats, turn: Floats) -> Floats:
    """They bend up as far as the floor makes them."""
    room = max(_lowest(body, foot, ankle, turn), 0) / abs(_TOES * body.offsets[foot + 1, 1])
    bend = math.atan2(turn[2, 1], turn[2, 2]) - math.asin(min(room, 1))
    return _matrix(np.array([-min(max(bend, 0), 1.5), 0, 0]))


def _matrix(rotvec: Floats) -> Floats:
    return cv2.Rodrigues(rotvec.astype(float))[0]
