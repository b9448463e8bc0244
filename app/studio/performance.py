"""What the virtual performer does: a walk round the stage, then five gestures, in a loop."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.body.model import Body
from analysis.body.posing import between, placed, pose_from_degrees, reaching
from analysis.body.skeleton import BONE, SIDES, Pose

_CIRCLE_M = 0.6
_WALK_S = 4.6
_STRIDES = 4
WALK_M_S = 2 * np.pi * _CIRCLE_M / _WALK_S
_GESTURE_S = 1.8
_BLEND_S = 0.55


def standing(**turns: tuple[float, float, float]) -> Pose:
    relaxed = {"upper_arm": (0, -16, 0), "forearm": (-14, 0, 0), "thigh": (0, -4, 0)}
    return pose_from_degrees(**{**relaxed, "foot": (0, 4, 6), **turns})


def _with_hands(
    body: Body,
    sides: tuple[str, ...],
    bone: str,
    offset: tuple[float, ...],
    elbow: tuple[float, ...],
) -> Pose:
    """Wrists at an offset from a joint, given for the left side in shares of the stature."""
    pose = standing()
    anchor = body.posed_joints(pose)[BONE[bone]]
    for side in sides:
        mirror = np.array([1.0 if side == "left" else -1.0, 1, 1])
        pose = reaching(body, pose, side, anchor + body.height_m * mirror * offset, mirror * elbow)
    return pose


def walking(body: Body, time_s: float) -> Pose:
    turns = {}
    for side, sign in zip(SIDES, (1, -1), strict=True):
        phase = 2 * np.pi * _STRIDES * time_s / _WALK_S + (sign < 0) * np.pi
        swing, lift = np.sin(phase), max(np.cos(phase + 0.45), 0.0) ** 2
        turns[f"{side}_thigh"] = (-19 * swing - 5 - 12 * lift, -3 * sign, 0)
        turns[f"{side}_shin"] = (7 + 52 * lift, 0, 0)
        turns[f"{side}_foot"] = (5 * swing - 8 * lift, 3 * sign, 6 * sign)
        turns[f"{side}_upper_arm"] = (20 * swing, -17 * sign, 0)
        turns[f"{side}_forearm"] = (-26 + 12 * swing, 0, 0)
    return pose_from_degrees(**turns, spine=(3, 0, 0))


def waving(body: Body, time_s: float) -> Pose:
    sway = 0.06 * np.sin(9 * time_s)
    return _with_hands(body, ("right",), "neck", (0.27 + sway, -0.05, 0.13), (1, 0, -1))


def hands_on_hips(body: Body, time_s: float) -> Pose:
    return _with_hands(body, SIDES, "waist", (0.125, -0.01, 0.035), (1, 0.3, 0))


def hands_clasped(body: Body, time_s: float) -> Pose:
    return _with_hands(body, SIDES, "chest", (0.06, -0.24, -0.02), (1, 0, -0.5))


def hand_on_head(body: Body, time_s: float) -> Pose:
    return _with_hands(body, ("left",), "head", (0.085, -0.01, 0.08), (1, -0.2, 0))


def squatting(body: Body, time_s: float) -> Pose:
    return standing(
        pelvis=(22, 0, 0),
        spine=(8, 0, 0),
        head=(-20, 0, 0),
        thigh=(-92, -14, 0),
        shin=(98, 0, 0),
        foot=(-28, 4, 0),
        upper_arm=(-105, -16, 0),
    )


Act = Callable[[Body, float], Pose]
GESTURES: tuple[Act, ...] = (waving, hands_on_hips, hands_clasped, hand_on_head, squatting)
LOOP_S = _WALK_S + len(GESTURES) * _GESTURE_S


def performance(body: Body, time_s: float) -> Pose:
    """The pose at any time; the loop's end runs smoothly into its start."""
    time_s %= LOOP_S
    acts = (walking, *GESTURES)
    number = 0 if time_s < _WALK_S else 1 + int((time_s - _WALK_S) // _GESTURE_S)
    into_s = time_s - (number > 0) * (_WALK_S + (number - 1) * _GESTURE_S)
    pose = _act(body, acts[number], into_s)
    if into_s < _BLEND_S:
        before = _act(body, acts[number - 1], _WALK_S if number == 1 else _GESTURE_S)
        pose = between(before, pose, (1 - np.cos(np.pi * into_s / _BLEND_S)) / 2)
    walked = min(time_s / _WALK_S, 1.0)
    angle = 2 * np.pi * walked - 0.35 * np.sin(2 * np.pi * walked)
    return placed(body, pose, _CIRCLE_M * (0.6 - np.cos(angle)), -_CIRCLE_M * np.sin(angle), angle)


def in_place(body: Body, time_s: float) -> Pose:
    """The gestures alone, forwards and then backwards, so that the feet never leave their spot."""
    span_s = LOOP_S - _WALK_S - _BLEND_S - 1e-6
    return performance(body, _WALK_S + _BLEND_S + abs((time_s + span_s) % (2 * span_s) - span_s))


def _act(body: Body, act: Act, time_s: float) -> Pose:
    """A gesture keeps the feet where they stand."""
    pose = act(body, time_s)
    if act is walking:
        return pose
    ankles = body.posed_joints(pose)[[BONE["left_foot"], BONE["right_foot"]]]
    return replace(pose, root=-ankles.mean(axis=0))
