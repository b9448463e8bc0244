"""The seat under an avatar that sits."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.seats import ANKLES, HIPS, KNEES, Seat, Sitting, seat_mesh
from analysis.body.skeleton import BONE, Pose, place_bones
from app.render.avatar.character import Avatar
from app.render.surfaces import Surface
from foundation.arrays import Floats

# A chair stays where it is while the hips move this far on it, and a wheelchair follows this fast.
_FREE_M, _FREE_TURN, _FOLLOWING_S = 0.04, 0.2, 0.08
# A seat is made again when the hips or the soles have moved this far up or down.
_REMADE_M = 0.025
_SHADOW_M = 0.16


class Seating:
    """Give it poses in time order."""

    def __init__(self) -> None:
        self._sitting = Sitting()
        self._made: tuple[Seat, Floats, Surface] | None = None
        self._place, self._heading = np.zeros(2), 0.0

    def add(self, avatar: Avatar, pose: Pose, elapsed_s: float) -> None:
        joints = place_bones(avatar.body.offsets, pose)[0]
        if not self._sitting.add(joints, elapsed_s):
            self._made = None
            return
        hips, forwards = joints[HIPS].mean(axis=0), (joints[KNEES] - joints[HIPS]).mean(axis=0)
        heading = math.atan2(forwards[0], -forwards[1])
        seat = Seat.WHEELCHAIR if avatar.outfit.wheelchair else Seat.CHAIR
        if self._made is None:
            self._place, self._heading = hips[:2], heading
        away, turn = hips[:2] - self._place, math.remainder(heading - self._heading, math.tau)
        free = seat is Seat.CHAIR
        share = 1 - math.exp(-elapsed_s / _FOLLOWING_S)
        self._place = self._place + share * (away - free * away.clip(-_FREE_M, _FREE_M))
        self._heading += share * (turn - free * min(max(turn, -_FREE_TURN), _FREE_TURN))
        soles_m = (joints - avatar.body.joints)[ANKLES, 2].min()
        thigh_m = np.linalg.norm(avatar.body.offsets[BONE["left_shin"]])
        sizes = np.array([hips[2], thigh_m, soles_m])
        made = self._made
        if made is None or made[0] is not seat or np.abs(sizes - made[1]).max() > _REMADE_M:
            self._made = seat, sizes, Surface.of(*seat_mesh(seat, *sizes))

    def surfaces(self) -> list[Surface]:
        if self._made is None:
            return []
        seat, turn = self._made[2], Rotation.from_rotvec([0, 0, self._heading]).as_matrix()
        shift = np.append(self._place, 0)
        shadow = np.array([[*self._place, _SHADOW_M * 1.5, _SHADOW_M]])
        vertices, normals = seat.vertices @ turn.T + shift, seat.normals @ turn.T
        return [replace(seat, vertices=vertices, normals=normals, shadow=shadow)]
