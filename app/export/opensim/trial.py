"""Anatomical markers on the fitted body, and the model's coordinates that follow them best."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.isb_angles import ISB_AXES, euler
from analysis.body.skeleton import BONE, BONES, SIDES, place_all
from analysis.motion.trajectory import Motion
from app.export.opensim.anatomy import (
    COORDINATES,
    MARKERS,
    SEGMENTS,
    STANDING,
    USUAL_HEIGHT_M,
    scaled_joints,
)
from foundation.arrays import Bools, Floats

_ROUNDS, _DAMPING, _FRAMES_AT_ONCE = 12, 1e-4, 2000
# As in Rajagopal's model, a knee and an elbow do not bend backwards.
_NEVER_NEGATIVE = [n for n, name in enumerate(COORDINATES) if name.startswith(("knee", "elbow"))]
# Which coordinates move each marker.
_ABOVE = {"ground": list[str]()}
for _segment in SEGMENTS.values():
    _ABOVE[_segment.name] = [*_ABOVE[_segment.parent], *_segment.axes]
_MOVES = np.array([[name in _ABOVE[marker.segment] for name in COORDINATES] for marker in MARKERS])
_NAMES = [marker.name for marker in MARKERS]
_WEIGHTS = np.sqrt([marker.weight for marker in MARKERS])


@dataclass(frozen=True, eq=False)
class Trial:
    """In OpenSim's ground frame: Y up, and X the room's axis that the person most nearly faces.

    `upright_m` and `bones_standing_m` are the markers and our joints on this person, upright on the
    floor. `joints_m` and `frames` (frames, bones, ...) are our bones' places and turns from there.
    `turn_deg` is the angle from the room's X axis to the ground frame's.
    """

    times_s: Floats
    seen: Bools
    upright_m: Floats
    bones_standing_m: Floats
    joints_m: Floats
    frames: Floats
    turn_deg: int

    @classmethod
    def of(cls, motion: Motion) -> Self:
        skeleton = motion.skeleton
        assert skeleton is not None
        places, turns = place_all(skeleton.offsets, skeleton.rotations)
        x, y, _ = -turns[motion.seen, 0, :, 1].mean(axis=0)
        turn_deg = 90 * round(np.degrees(np.arctan2(y, x)) / 90)
        ground = Rotation.from_euler("z", turn_deg + 90, degrees=True).as_matrix() @ ISB_AXES
        upright = place_all(skeleton.offsets, np.tile(np.eye(3), (1, len(BONES), 1, 1)))[0][0]
        upright = upright @ ISB_AXES
        ankle = BONE["left_foot"]
        upright[:, 1] += skeleton.body.joints[ankle, 2] - upright[ankle, 1]
        return cls(
            motion.times_s,
            motion.seen,
            _upright_markers(upright, skeleton.height_m / USUAL_HEIGHT_M),
            upright,
            (places + skeleton.roots[:, None]) @ ground,
            ground.T @ turns @ ISB_AXES,
            turn_deg,
        )

    @cached_property
    def static_m(self) -> Floats:
        """The markers for scaling: upright, with the shoulders as far back as the model's."""
        shoulder, hip = (_NAMES.index(name) for name in ("r_shoulder_study", "RHJC_study"))
        usual_m = MARKERS[shoulder].standing_m - MARKERS[hip].standing_m
        own_m = self.upright_m[shoulder] - self.upright_m[hip]
        lean_m = usual_m[0] * own_m[1] / usual_m[1] - own_m[0]
        return self.upright_m + np.outer(
            _MOVES[:, COORDINATES.index("lumbar_extension")], (lean_m, 0, 0)
        )

    @cached_property
    def standing_m(self) -> dict[str, Floats]:
        """The model's joints, as OpenSim scales it to this person."""
        return scaled_joints(self.static_m)

    @cached_property
    def markers_m(self) -> Floats:
        """(frames, markers, 3), NaN where nobody is seen."""
        bones = [BONE[marker.bone] for marker in MARKERS]
        arms = self.upright_m - self.bones_standing_m[bones]
        moved = self.joints_m[:, bones] + np.einsum("nmij,mj->nmi", self.frames[:, bones], arms)
        return np.where(self.seen[:, None, None], moved, np.nan)

    def coordinates(self) -> Floats:
        """(frames, `TRANSLATIONS` then `COORDINATES`) in metres and radians; NaN if unseen.

        The model has fewer joints than our skeleton, so it is fitted to the markers, as OpenSim
        fits it.
        """
        found, seen = (
            np.full((len(self.seen), 3 + len(COORDINATES)), np.nan),
            np.flatnonzero(self.seen),
        )
        for frames in np.array_split(seen, len(seen) // _FRAMES_AT_ONCE + 1):
            found[frames] = self._fitted(self._first_guess()[frames], self.markers_m[frames])
        found[seen, 3:] = np.unwrap(found[seen, 3:], axis=0)
        found[:, 3:] += [STANDING.get(name, 0) for name in COORDINATES]
        return found

    def _first_guess(self) -> Floats:
        angles = []
        for segment in SEGMENTS.values():
            turn, parent = self.frames[:, BONE[segment.bone]], SEGMENTS.get(segment.parent)
            if parent:
                turn = self.frames[:, BONE[parent.bone]].swapaxes(1, 2) @ turn
            axes = np.array(list(segment.axes.values()))
            if len(axes) == 3:
                angles += list(euler(turn, "ZXY") * axes.sum(axis=1)[:, None])
            else:
                angles.append(Rotation.from_matrix(turn).as_rotvec() @ axes[0])
        arm = self.standing_m["pelvis"] - self.bones_standing_m[0]
        return np.column_stack([self.joints_m[:, 0] + self.frames[:, 0] @ arm, *angles])

    def _fitted(self, values: Floats, wanted_m: Floats) -> Floats:
        """Gauss-Newton, for all frames at once."""
        for _ in range(_ROUNDS):
            markers_m, pivots_m, axes = self._posed(values)
            turning = np.cross(axes[:, None], markers_m[:, :, None] - pivots_m[:, None])
            shifting = np.broadcast_to(np.eye(3), (*markers_m.shape, 3))
            jacobian = np.concatenate([shifting, turning * _MOVES[..., None]], axis=2)
            jacobian = (
                (jacobian * _WEIGHTS[:, None, None])
                .swapaxes(2, 3)
                .reshape(len(values), -1, values.shape[1])
            )
            residuals = ((wanted_m - markers_m) * _WEIGHTS[:, None]).reshape(len(values), -1, 1)
            gradient = (jacobian.swapaxes(1, 2) @ residuals)[..., 0]
            hessian = jacobian.swapaxes(1, 2) @ jacobian + _DAMPING * np.eye(values.shape[1])
            limited = 3 + np.array(_NEVER_NEGATIVE)
            hessian[:, limited, limited] += 1e6 * ((values <= 0) & (gradient < 0))[:, limited]
            values = values + np.linalg.solve(hessian, gradient[..., None])[..., 0].clip(-0.3, 0.3)
            values[:, limited] = values[:, limited].clip(0)
        return values

    def _posed(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        """The model's markers, and each coordinate's pivot and axis."""
        standing, angles = self.standing_m, iter(values[:, 3:].T)
        places, turns = (
            {"pelvis": values[:, :3]},
            {"ground": np.tile(np.eye(3), (len(values), 1, 1))},
        )
        pivots, axes = [], []
        for name, segment in SEGMENTS.items():
            turn, parent = turns[segment.parent], segment.parent
            if name not in places:
                places[name] = places[parent] + turn @ (standing[name] - standing[parent])
            for axis in segment.axes.values():
                pivots.append(places[name])
                axes.append(turn @ axis)
                turn = turn @ Rotation.from_rotvec(np.outer(next(angles), axis)).as_matrix()
            turns[name] = turn
        markers = [
            places[each.segment] + turns[each.segment] @ (static - standing[each.segment])
            for each, static in zip(MARKERS, self.static_m, strict=True)
        ]
        return np.stack(markers, axis=1), np.stack(pivots, axis=1), np.stack(axes, axis=1)


def _upright_markers(upright_m: Floats, size: float) -> Floats:
    """Round our own joints, at distances that go with the person's `size`."""
    hips = upright_m[[BONE[f"{side}_thigh"] for side in SIDES]].mean(axis=0)
    anchors = {name: upright_m[BONE[segment.bone]] for name, segment in SEGMENTS.items()}
    anchors |= {f"wrist_{side[0]}": upright_m[BONE[f"{side}_hand"]] for side in SIDES}
    anchors["pelvis"] = hips - size * SEGMENTS["femur_r"].offset_m * (1, 1, 0)
    shoulders = (anchors["humerus_r"] + anchors["humerus_l"]) / 2
    anchors["torso"] = shoulders - size * SEGMENTS["humerus_r"].offset_m * (1, 1, 0)
    return np.array([anchors[marker.anchor] + size * marker.offset_m for marker in MARKERS])
