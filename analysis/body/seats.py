"""Whether a pose needs something to sit on, and the chair or wheelchair that it is given."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.body.skeleton import BONE, SIDES, unit
from foundation.arrays import Floats, Ints

HIPS, KNEES, ANKLES, SHOULDERS = (
    [BONE[f"{side}_{bone}"] for side in SIDES] for bone in ("thigh", "shin", "foot", "upper_arm")
)
# Both thighs are within this of level, and the hips are this many thighs' lengths up.
_LEVEL_THIGHS, _HIPS_HEIGHT = np.sin(np.radians(42)), (0.65, 2.4)
# A squat keeps the trunk over the feet. A sitter's is this share of a thigh's length behind them.
_BEHIND_FEET, _UPRIGHT = 0.5, np.cos(np.radians(15))
_SETTLED_S, _RISEN_S = 0.6, 0.15
_USUAL_THIGH_M, _ROUND = 0.42, 12
_FRAME, _CUSHION, _TYRE = (176, 184, 198), (58, 92, 150), (52, 54, 62)


class Seat(StrEnum):
    CHAIR = "chair"
    WHEELCHAIR = "wheelchair"


class SeatMesh(NamedTuple):
    """It stands on the floor under the hips, and faces -Y. `colours` (N, 3) are RGB."""

    vertices: Floats
    faces: Ints
    colours: Floats


def has_bent_hips(joints: Floats) -> bool:
    """With the thighs about level, at a seat's height."""
    thighs = joints[KNEES] - joints[HIPS]
    thigh_m = np.linalg.norm(thighs, axis=1).mean()
    raised = _HIPS_HEIGHT[0] < joints[HIPS, 2].mean() / thigh_m < _HIPS_HEIGHT[1]
    return bool(raised and np.abs(thighs[:, 2]).max() < _LEVEL_THIGHS * thigh_m)


def needs_a_seat(joints: Floats) -> bool:
    """Whether the bones' `joints` (B, 3) are those of someone who would fall without one."""
    thighs, hips = joints[KNEES] - joints[HIPS], joints[HIPS].mean(axis=0)
    thigh_m, trunk = np.linalg.norm(thighs, axis=1).mean(), joints[SHOULDERS].mean(axis=0) - hips
    if not has_bent_hips(joints) or unit(trunk)[2] < 0.5:
        return False
    forwards = unit(thighs.mean(axis=0) * (1, 1, 0))
    behind_m = (joints[ANKLES].mean(axis=0) - hips - trunk / 2) @ forwards
    return bool(behind_m > _BEHIND_FEET * thigh_m or unit(trunk)[2] > _UPRIGHT)


class Sitting:
    """Whether someone sits, from their poses in time order. A squat or a bow does not change it."""

    def __init__(self) -> None:
        self._held_s: float | None = None
        self.is_seated = False

    def add(self, joints: Floats, elapsed_s: float) -> bool:
        if self._held_s is None:
            self._held_s, self.is_seated = 0.0, needs_a_seat(joints)
        changes = not has_bent_hips(joints) if self.is_seated else needs_a_seat(joints)
        self._held_s = (self._held_s + elapsed_s) * changes
        if self._held_s > (_RISEN_S if self.is_seated else _SETTLED_S):
            self._held_s, self.is_seated = 0.0, not self.is_seated
        return self.is_seated


def seat_mesh(seat: Seat, hips_m: float, thigh_m: float, soles_m: float) -> SeatMesh:
    """For a sitter whose hips and soles are this high, and whose thighs are this long."""
    size = thigh_m / _USUAL_THIGH_M
    top, half, back, front = hips_m - 0.1 * size, 0.21 * size, 0.19 * size, -0.29 * size
    rail = top - 0.06 * size
    parts = [
        _cushion(
            (0, (back + front) / 2, top - 0.03 * size), (half, (back - front) / 2, 0.035 * size)
        ),
        _cushion((0, back, top + 0.24 * size), (half, 0.025 * size, 0.13 * size)),
    ]
    for x in (half, -half):
        post = [(x, back + 0.01, top + 0.35 * size), (x, back, rail)]
        if seat is Seat.CHAIR:
            parts.append(_tube([*post, (x, back + 0.05, 0)], 0.015, _FRAME))
            parts.append(
                _tube(
                    [
                        (x, back, rail),
                        (x, front + 0.06, rail),
                        (x, front + 0.02, rail - 0.04),
                        (x, front, 0),
                    ],
                    0.015,
                    _FRAME,
                )
            )
            continue
        radius, rest, out = min(0.3 * size, 0.62 * hips_m), max(soles_m - 0.015, 0.03), np.sign(x)
        handle, hub = (
            (x, back + 0.11 * size, post[0][2] + 0.02),
            np.array([x + 0.05 * out, 0.1 * size, radius]),
        )
        frame = [
            handle,
            *post,
            (x, back - 0.04, rail),
            (x, front, rail),
            (x, front - 0.05, rail - 0.05),
        ]
        parts += [
            _tube([*frame, (0.8 * x, front - 0.13 * size, rest)], 0.013, _FRAME),
            _tube(_circle(hub, radius - 0.018), 0.018, _TYRE),
            _tube(_circle(hub + np.array([0.035 * out, 0, 0]), 0.86 * radius), 0.008, _FRAME),
            _tube([(x, front + 0.03, rail), (x, front + 0.04, 0.055)], 0.011, _FRAME),
            _tube(_circle(np.array([x, front + 0.04, 0.055]), 0.037, 12), 0.018, _TYRE),
            _tube([hub * (0, 1, 1), hub, hub + np.array([0.02 * out, 0, 0])], 0.016, _FRAME),
            *(_tube([hub, end], 0.004, _FRAME) for end in _circle(hub, radius - 0.02, 8)[:8]),
            _cushion(
                (0.42 * x, front - 0.19 * size, rest), (0.42 * half, 0.1 * size, 0.012), _TYRE
            ),
        ]
    firsts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    return SeatMesh(
        np.vstack([part.vertices for part in parts]),
        np.vstack([p.faces + at for p, at in zip(parts, firsts, strict=False)]).astype(np.int32),
        np.vstack([part.colours for part in parts]),
    )


def _circle(centre: Floats, radius: float, pieces: int = 32) -> Floats:
    """A wheel's, with its ends overlapping."""
    angles = np.arange(pieces + 2) * 2 * np.pi / pieces
    return centre + radius * np.column_stack([0 * angles, np.cos(angles), np.sin(angles)])


def _tube(path: ArrayLike, radius: float, colour: tuple[int, int, int]) -> SeatMesh:
    points = np.array(path, float)
    along = unit(np.gradient(points, axis=0))
    across = unit(np.cross(along, (1, 0, 0) if abs(along[0, 0]) < 0.9 else (0, 0, 1)))
    angles = np.arange(_ROUND)[:, None] * 2 * np.pi / _ROUND
    ways = np.cos(angles) * across[:, None] + np.sin(angles) * np.cross(along, across)[:, None]
    ends = np.repeat(points[[0, -1], None], _ROUND, axis=1)
    return _skinned(np.concatenate([ends[:1], points[:, None] + radius * ways, ends[1:]]), colour)


def _cushion(
    centre: tuple[float, ...], halves: tuple[float, ...], colour: tuple[int, int, int] = _CUSHION
) -> SeatMesh:
    """A box with rounded edges."""
    up, round_ = np.meshgrid(
        np.linspace(-1, 1, 11) * np.pi / 2, np.arange(28) * np.pi / 14, indexing="ij"
    )
    ball = np.stack([np.cos(up) * np.cos(round_), np.cos(up) * np.sin(round_), np.sin(up)], -1)
    return _skinned(centre + np.sign(ball) * np.abs(ball.round(9)) ** 0.3 * halves, colour)


def _skinned(rings: Floats, colour: tuple[int, int, int]) -> SeatMesh:
    """A surface over rings (R, N, 3) that run anticlockwise round the way from first to last."""
    here = np.arange(rings[..., 0].size, dtype=np.int32).reshape(rings.shape[:2])
    beside = np.roll(here, -1, axis=1)
    faces = np.stack([here[:-1], beside[:-1], beside[1:], here[:-1], beside[1:], here[1:]], -1)
    return SeatMesh(
        rings.reshape(-1, 3), faces.reshape(-1, 3), np.full((here.size, 3), colour, float)
    )
