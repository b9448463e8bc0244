"""The top and the trousers, with the arms and legs inside them.

Each limb's segment is rigid, and ends in a half sphere round its joint. Two that meet share that
sphere, so a shoulder, elbow, hip or knee keeps its volume however far it bends, in any program
that skins a mesh.
"""

import numpy as np
from numpy.typing import ArrayLike

from app.render.avatar.build import TRUNK_LEVELS, Build
from app.render.avatar.lofting import Paint, Solid, circle, curve, dome, loft, upright_rings
from foundation.arrays import Floats

_TRUNK_SIDES, _LIMB_SIDES, _SQUARENESS = 28, 16, 0.13
_RIB, _INSIDE = 0.84, 0.5


def trunk_solids(build: Build) -> list[Solid]:
    return [_top(build), _collar(build), _seat(build)]


def left_arm_solids(build: Build, long_sleeves: bool) -> list[Solid]:
    (upper, elbow), (fore, wrist), s = (
        build.girths["upper_arm"],
        build.girths["forearm"],
        build.scale,
    )
    arm, forearm = (_Segment(build, f"left_{name}") for name in ("upper_arm", "forearm"))
    shoulder, elbow = upper + 0.012 * s, max(elbow, fore)
    if long_sleeves:
        elbow, cuff = elbow + 0.008 * s, wrist + 0.006 * s
        sleeve = [(0, elbow), (0.3, elbow), (0.6, 0.94 * elbow), (0.78, 0.6 * elbow + 0.36 * cuff)]
        return [
            arm.capsule([(0, shoulder), (0.35, shoulder), (0.8, elbow), (1, elbow)], Paint.SLEEVES),
            forearm.cuffed(sleeve, 0.84, 0.97, cuff, Paint.SLEEVES),
        ]
    skin = [(0, elbow), (0.25, elbow), (0.6, (elbow + wrist) / 2), (0.9, wrist), (1, wrist)]
    return [
        arm.hemmed([(0, shoulder), (0.3, shoulder)], 0.58, shoulder, Paint.SLEEVES),
        arm.capsule([(0.3, upper), (0.8, elbow), (1, elbow)], Paint.SKIN),
        forearm.capsule(skin, Paint.SKIN),
    ]


def left_leg_solids(build: Build, long_trousers: bool) -> list[Solid]:
    (upper, knee), (calf, ankle), s = build.girths["thigh"], build.girths["shin"], build.scale
    thigh, shin = _Segment(build, "left_thigh"), _Segment(build, "left_shin")
    hip = _hip_radius(build)
    upper = float(np.clip(upper, hip, 1.06 * hip))
    top, knee = [(0, hip), (0.15, (hip + upper) / 2), (0.3, upper)], max(knee, calf)
    if long_trousers:
        knee, hem = knee + 0.005 * s, ankle + 0.014 * s
        return [
            thigh.capsule(
                [*top, (0.6, (upper + knee) / 2), (0.9, knee), (1, knee)], Paint.TROUSERS
            ),
            shin.hemmed(
                [(0, knee), (0.25, knee), (0.6, (knee + hem) / 2)], 0.9, hem, Paint.TROUSERS
            ),
            shin.capsule([(0.8, ankle), (1, ankle)], Paint.WHITE),
        ]
    knee *= 0.94
    skin = [(0, knee), (0.3, knee), (0.55, (knee + ankle) / 2), (0.75, ankle)]
    return [
        thigh.hemmed(top, 0.78, (upper + knee) / 2 + 0.007 * s, Paint.TROUSERS),
        thigh.capsule([(0.55, 0.4 * upper + 0.6 * knee), (0.9, knee), (1, knee)], Paint.SKIN),
        shin.capsule(skin, Paint.SKIN),
        shin.hemmed([(1, ankle), (0.9, ankle + 0.003 * s)], 0.76, ankle + 0.005 * s, Paint.WHITE),
    ]


class _Segment:
    """Solids round one bone. A profile is rows of a share of the bone's length and a radius."""

    def __init__(self, build: Build, bone: str) -> None:
        self._bone, self._top, self._scale = bone, build.joint(bone), build.scale
        self._length = self._top[2] - build.joint_below(bone)[2]

    def capsule(self, profile: ArrayLike, paint: Paint) -> Solid:
        rows = np.asarray(profile, float)
        return self._solid(np.vstack([self._domed(rows), self._domed(rows[::-1])[3::-1]]), paint)

    def hemmed(self, profile: ArrayLike, end: float, radius: float, paint: Paint) -> Solid:
        """Cloth that ends in a turned-up hem, and is dark inside."""
        rows = np.asarray(profile, float)
        step = 0.001 * self._scale / self._length * np.sign(end - rows[0, 0])
        proud, cloth = radius + 0.002 * self._scale, 0.005 * self._scale
        hem = [
            (end - 26 * step, radius, 1),
            (end - 23 * step, radius, 0.8),
            (end - 21 * step, proud, 0.95),
            (end - 2 * step, proud, 0.95),
            (end, proud - cloth / 2, 0.9),
            (end - 2 * step, proud - cloth, _INSIDE),
        ]
        return self._finished(rows, np.array(hem), paint)

    def cuffed(
        self, profile: ArrayLike, start: float, end: float, radius: float, paint: Paint
    ) -> Solid:
        """Cloth that is gathered into a ribbed cuff."""
        rows = np.asarray(profile, float)
        cuff = [
            (start - 0.02, (rows[-1, 1] + radius) / 2 + 0.002, 1),
            (start, radius, 0.7),
            (start + 0.015, radius, _RIB),
            (end - 0.01, radius, _RIB),
            (end, 0.9 * radius, _RIB),
            (end - 0.01, 0.7 * radius, _INSIDE),
        ]
        return self._finished(rows, np.array(cuff), paint)

    def _finished(self, rows: Floats, edge: Floats, paint: Paint) -> Solid:
        body = self._domed(rows)
        tint = np.append(np.ones(len(body)), edge[:, 2])
        return self._solid(np.vstack([body, edge[:, :2]]), paint, tint)

    def _domed(self, rows: Floats) -> Floats:
        """With a half sphere before the first row."""
        (start, radius), way = rows[0], np.sign(rows[-1, 0] - rows[0, 0])
        cap = dome(5)[:-1] * (-way * radius / self._length, radius) + (start, 0)
        return np.vstack([cap, rows])

    def _solid(self, rows: Floats, paint: Paint, tint: ArrayLike = 1.0) -> Solid:
        centres = self._top - np.outer(rows[:, 0], (0, 0, self._length))
        rings = upright_rings(np.column_stack([centres, rows[:, 1], rows[:, 1]]), _LIMB_SIDES)
        return loft(rings, self._bone, paint, tint)


def _draped(build: Build) -> Floats:
    """Rows for `upright_rings` up the trunk. Cloth bridges most of each hollow."""
    reaches, count = build.trunk * (1, -1, 1), len(TRUNK_LEVELS)
    taut = reaches.copy()
    for _ in range(count):
        taut[1:-1] = np.maximum(taut[1:-1], (taut[:-2] + taut[2:]) / 2)
    reaches = 0.25 * reaches + 0.75 * taut
    reaches[1:-1] = (reaches[:-2] + 2 * reaches[1:-1] + reaches[2:]) / 4
    width, front, back = (reaches + np.multiply(build.scale, (0.006, 0.002, 0.004))).T
    width[0] = max(
        width[0], build.joint("left_thigh")[0] + _hip_radius(build) + 0.007 * build.scale
    )
    width[1] = max(width[1], (width[0] + width[2]) / 2)
    hips, shoulders = build.joint("left_thigh")[2], build.joint("left_upper_arm")[2]
    heights = hips + TRUNK_LEVELS * (shoulders - hips)
    return np.column_stack([0 * width, (back - front) / 2, heights, width, (front + back) / 2])


def _neckline(build: Build) -> Floats:
    """The top's last row."""
    _, y, z = build.joint("neck")
    radius = build.neck_radius + 0.006 * build.scale
    return np.array([0, y - 0.006 * build.scale, z - 0.004 * build.scale, radius, radius])


def _top(build: Build) -> Solid:
    rows, s, neckline = _draped(build), build.scale, _neckline(build)
    shoulder = build.joint("left_upper_arm")
    ball = build.girths["upper_arm"][0] + 0.012 * s
    # The top closes round the shoulder's ball, and rises from it to the neck in one slope.
    rows[-1, 2:4] = shoulder[2] - 0.1 * ball, shoulder[0] + 0.72 * ball
    rows[-2, 3] = max(rows[-2, 3], (rows[-3, 3] + rows[-1, 3]) / 2)
    rows[-2:, 4] *= (0.98, 0.92)
    rise = min(shoulder[2] + 1.05 * ball, neckline[2] - 0.024 * s)
    crest = np.array([0, shoulder[1], rise, shoulder[0] + 0.25 * ball, 0.9 * rows[-1, 4]])
    inner = neckline + np.multiply(s, (0, 0, -0.012, 0.02, 0.012))
    yoke = curve([rows[-1], (*rows[-1, :2], rise, *rows[-1, 3:]), crest, inner], 8)[1:]
    hem = rows[0] - (0, 0, 0.012 * s, 0, 0)
    band = np.multiply(
        s,
        [
            (0, 0, 0.004, -0.012, -0.012),
            (0, 0, 0, -0.002, -0.002),
            (0, 0, 0.004, 0.001, 0.001),
            (0, 0, 0.028, 0, 0),
            (0, 0, 0.032, -0.002, -0.002),
            (0, 0, 0.038, 0, 0.002),
        ],
    )
    table = np.vstack([hem + band, rows[1:], yoke, neckline])
    tint = np.append([_INSIDE, _RIB, _RIB, _RIB, 0.72], np.ones(len(table) - 5))
    top = loft(upright_rings(table, _TRUNK_SIDES, _SQUARENESS), "chest", Paint.TOP, tint)
    heights = [build.joint(bone)[2] for bone in ("waist", "spine", "chest")]
    stops = heights[0] - 0.01 * s, *(np.add(heights[:2], heights[1:]) / 2), heights[2] + 0.04 * s
    top = top.blended(2, dict(zip(("pelvis", "waist", "spine", "chest"), stops, strict=True)))
    x, y, z = top.vertices.T
    # A raised thigh lifts the front of the hem.
    low = np.interp(z, (hem[2], hem[2] + 0.12 * s), (0.14, 0))
    low *= np.interp(y, (hem[1] - hem[4], hem[1]), (1, 0))
    high = np.interp(z, (rows[-3, 2], rows[-1, 2]), (0, 1))
    for side, sign in (("left", 1), ("right", -1)):
        out = np.interp(sign * x, (neckline[3], shoulder[0]), (0, 1))
        top = top.sharing(f"{side}_collar", high * out)
        top = top.sharing(f"{side}_thigh", low * np.interp(sign * x, (-0.03, 0.03), (0, 1)))
    return top


def _collar(build: Build) -> Solid:
    """A roll that dips at the front."""
    neckline, thickness = _neckline(build), 0.009 * build.scale
    section = circle(8)[[*range(8), 0]] * (thickness, 1.2 * thickness)
    rows = neckline + section @ [(0, 0, 0, 1, 1), (0, 0, 1, 0, 0)]
    rings = upright_rings(rows[::-1], 24)
    rings[..., 2] += 0.2 * (rings[..., 1] - neckline[1]) + thickness / 2
    return loft(rings, "chest", Paint.TOP, _RIB)


def _seat(build: Build) -> Solid:
    """Flush with the thighs in front, and full behind."""
    rows, s, (x, y, z) = _draped(build), build.scale, build.joint("left_thigh")
    front, back = y - 0.93 * _hip_radius(build), rows[0, 1] + rows[0, 4] - 0.016 * s
    hips = np.array([0, (front + back) / 2, z, x + 0.9 * _hip_radius(build), (back - front) / 2])
    under, (drop, size) = hips[None].repeat(5, axis=0), dome(5).T
    under[:, 1] += drop * 0.01 * s
    under[:, 2] -= drop * 0.1 * s
    under[:, 3:] *= size[:, None]
    waist = hips * (1, 1, 1, 0.85, 0.8) + (0, 0, 0.05 * s, 0, 0)
    rings = upright_rings(np.vstack([under, waist]), _TRUNK_SIDES, _SQUARENESS)
    return loft(rings, "pelvis", Paint.TROUSERS)


def _hip_radius(build: Build) -> float:
    """With its partner, the ball of a hip fills the body's width."""
    apart = build.joint("left_thigh")[0]
    return float(max(min(build.girths["thigh"][0], build.trunk[0, 0] - apart), 0.8 * apart))
