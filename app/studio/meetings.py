"""What two or three virtual performers do together."""

from collections.abc import Callable
from functools import partial

import numpy as np

from analysis.body.model import Body
from analysis.body.posing import between, moved, placed, reaching
from analysis.body.skeleton import BONE, SIDES, Pose
from app.studio.performance import LOOP_S, WALK_M_S, in_place, standing, walking

Act = Callable[[Body, float], Pose]
# When those who embrace have met, and when they let go.
_MET_S, _PARTED_S = 1.4, 2.6


def side_by_side(rng: np.random.Generator, count: int) -> list[Act]:
    """Each gestures on a spot of their own. The first is nearest to the middle."""
    bearings = rng.uniform(0, 2 * np.pi) + 2 * np.pi * np.arange(count) / count
    radii_m = (0.35, 0.75, 0.8)[:count]
    return [
        partial(_gesturing, rng.uniform(0, LOOP_S), r * np.cos(b), r * np.sin(b), rng.uniform(0, 7))
        for r, b in zip(radii_m, bearings, strict=True)
    ]


def crossing(rng: np.random.Generator) -> list[Act]:
    """They pass each other at arm's length or closer, turn, and pass again."""
    heading, gap_m, period_s = rng.uniform((0, 0.5, 5.5), (2 * np.pi, 0.7, 7.0))
    return [partial(_passing, heading + turn, gap_m / 2, period_s) for turn in (0, np.pi)]


def embrace(rng: np.random.Generator, bodies: list[Body]) -> list[Act]:
    """They walk up to each other, hug while they turn round, and step back."""
    heading, spin = rng.uniform((0, -1.6), (2 * np.pi, 1.6))
    return [
        partial(_embracing, heading + turn, spin, other.joints[BONE["chest"], 2])
        for turn, other in zip((0, np.pi), bodies[::-1], strict=True)
    ]


def hand_in_hand(rng: np.random.Generator, bodies: list[Body]) -> list[Act]:
    """They hold hands from the first frame, and turn slowly about them."""
    hands_m = 0.55 * float(np.mean([body.height_m for body in bodies]))
    heading = rng.uniform(0, 2 * np.pi)
    return [partial(_holding, heading, side, hands_m) for side in SIDES]


def _gesturing(
    start_s: float, x: float, y: float, heading: float, body: Body, time_s: float
) -> Pose:
    pose = in_place(body, start_s + time_s)
    feet = in_place(body, 0.0).root
    return moved(moved(pose, -feet[0], -feet[1]), x, y, heading)


def _stepping(body: Body, walked_m: float, speed_m_s: float) -> Pose:
    stride = walking(body, walked_m * 1.74 / body.height_m / WALK_M_S)
    return between(standing(), stride, min(abs(speed_m_s) / 0.6, 1))


def _passing(heading: float, aside_m: float, period_s: float, body: Body, time_s: float) -> Pose:
    """Round a narrow ellipse, with the other person half a lap ahead."""
    phase = 2 * np.pi * time_s / period_s
    x, y = aside_m * np.sin(phase), 0.9 * np.cos(phase)
    pose = _stepping(body, 4 * time_s / period_s, 4 / period_s)
    facing = np.pi / 2 - phase - 0.35 * np.sin(2 * phase)
    return moved(placed(body, pose, x, y, facing), heading=heading)


def _embracing(heading: float, spin: float, chest_m: float, body: Body, time_s: float) -> Pose:
    def away_m(at_s: float) -> float:
        return 0.15 + 0.75 * (1 - _eased(at_s / _MET_S) + _eased((at_s - _PARTED_S) / _MET_S))

    y, speed_m_s = away_m(time_s), (away_m(time_s) - away_m(time_s + 0.02)) / 0.02
    pose = hug = placed(body, _stepping(body, -y, speed_m_s), 0.05, y)
    for side, sign in zip(SIDES, (1, -1), strict=True):
        wrist = np.array([0.2 * sign, y - 0.36, chest_m + 0.08 * sign])
        hug = reaching(body, hug, side, wrist, np.array([sign, 0.0, -0.4]))
    turned = spin * _eased((time_s - _MET_S) / (_PARTED_S - _MET_S))
    return moved(between(pose, hug, _eased((0.6 - y) / 0.4)), heading=heading + turned)


def _holding(heading: float, side: str, hands_m: float, body: Body, time_s: float) -> Pose:
    sign = 1 if side == "left" else -1
    pose = placed(body, _stepping(body, 0.3 * time_s, 0.3), -0.38 * sign)
    wrist = np.array([-0.05 * sign, -0.1, hands_m + 0.08 * np.sin(3 * time_s)])
    pose = reaching(body, pose, side, wrist, np.array([sign, 0.5, -1.0]))
    return moved(pose, heading=heading + 0.5 * time_s)


def _eased(share: float) -> float:
    return float(1 - np.cos(np.pi * min(max(share, 0), 1))) / 2
