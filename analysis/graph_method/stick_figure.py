"""A stick figure with a person's proportions, and fitting it to a labelled hull.

Tanaka et al. close by asking for known bone lengths (section 3.3, docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from analysis.body.model import body_model
from analysis.body.skeleton import JOINT_BONES, JOINTS, SIDES, Pose, place_bones
from analysis.graph_method.branches import CurveSkeleton
from analysis.graph_method.labels import BodyPart
from analysis.hull import Hull
from calibration.camera import Camera
from foundation.arrays import Floats, Longs
from kernels.graph_method.stick_fit import Cloud, Sticks, fit_step, surface_gaps

# The figure's points are the middles of the head and of the trunk, and then the limbs' joints.
POINTS = ("skull", "waist", *JOINTS[4:])
POINT = {name: number for number, name in enumerate(POINTS)}
MIRRORED = np.array([0, 1, *range(9, 16), *range(2, 9)])
ARMS, LEGS = (np.array([[3, 4], [10, 11]]), np.array([[6, 7, 8], [13, 14, 15]]))
_CLOUD_POINTS = 900
# A metre of a limb's curve weighs as much as this many litres of hull.
_CURVE_LITRES, _THICKEST_LIMB = 6.0, 0.045
# A voxel is content within this share of its bone's radius, so a limb's outer voxels centre it.
_VOXEL_SHARE = 0.85
# With more cameras than this a hull has no ghosts. With fewer, its volume counts only this much.
MOST_GHOSTLY_CAMERAS, _SOLID_SHARE = 5, 0.1
_STATURES_M = (0.6, 2.3)
_ANY_PART = ~BodyPart(0)


@dataclass(frozen=True, eq=False)
class Figure:
    """`points` (`POINTS`, 3). `outside_m` is how far each bone strays from the hull, `owners` is
    the bone of each point of the cloud, and `gaps_m` is how far that point lies beyond it.
    """

    points: Floats
    stature_m: float
    energy: float
    outside_m: Floats
    owners: Longs
    gaps_m: Floats


def points_of(joints: Floats) -> Floats:
    """From `JOINTS`."""
    pelvis, chest, neck, head = joints[:4]
    return np.vstack([head + 0.5 * (head - neck), 0.42 * pelvis + 0.58 * chest, joints[4:]])


def joints_of(points: Floats) -> Floats:
    """`JOINTS`, whose first four lie between the hips, the waist, the shoulders and the head."""
    hips, shoulders = points[[5, 12]].mean(axis=0), points[[2, 9]].mean(axis=0)
    skull, waist = points[:2]
    spine = [
        (hips, waist, 0.05),
        (shoulders, waist, 0.33),
        (shoulders, skull, 0.4),
        (shoulders, skull, 0.8),
    ]
    return np.vstack([[a + share * (b - a) for a, b, share in spine], points[2:]])


@cache
def rest_points() -> Floats:
    """Of an average person one unit tall, upright, with the pelvis at the origin."""
    body = body_model().body()
    upright = Pose(np.zeros(3), np.tile(np.eye(3), (len(body.joints), 1, 1)))
    return points_of(place_bones(body.offsets, upright)[0][JOINT_BONES]) / body.height_m


@cache
def sticks() -> Sticks:
    rest = rest_points()
    at = dict(zip(POINTS, np.eye(len(POINTS)), strict=True))
    shoulders, hips = ((at[f"left_{n}"] + at[f"right_{n}"]) / 2 for n in ("shoulder", "hip"))
    skull, waist = at["skull"], at["waist"]
    bones = [
        (0.9 * skull + 0.1 * shoulders, 1.1 * skull - 0.1 * shoulders, 0.05, BodyPart.HEAD),
        (shoulders, skull, 0.034, BodyPart.HEAD | BodyPart.TRUNK),
    ]
    pairs = [("left_hip", "right_hip", 30.0), ("left_shoulder", "right_shoulder", 8.0)]
    for side, other in (SIDES, SIDES[::-1]):
        shoulder, elbow, wrist, hip, knee, ankle, toe = (
            at[name] for name in POINTS if name.startswith(side)
        )
        flank = waist + 0.2 * (hip - hips) + 0.13 * (shoulder - shoulders)
        breast = 0.85 * (shoulders + 0.42 * (shoulder - shoulders)) + 0.15 * waist
        bones += [
            (hips + 0.7 * (hip - hips), flank, 0.067, BodyPart.TRUNK | BodyPart.LEG),
            (flank, breast, 0.064, BodyPart.TRUNK | BodyPart.UPPER_ARM),
            (shoulder, elbow, 0.031, BodyPart.UPPER_ARM),
            (elbow, 1.45 * wrist - 0.45 * elbow, 0.023, BodyPart.LOWER_ARM),
            (hip, (hip + knee) / 2, 0.05, BodyPart.LEG),
            ((hip + knee) / 2, knee, 0.04, BodyPart.LEG),
            (knee, ankle, 0.031, BodyPart.LEG),
            (1.1 * ankle - 0.1 * toe, 1.15 * toe - 0.15 * ankle, 0.023, BodyPart.LEG),
        ]
        for limb in ("shoulder elbow wrist", "hip knee ankle toe"):
            pairs += [(f"{side}_{a}", f"{side}_{b}", 20.0) for a, b in pairwise(limb.split())]
        pairs += [
            (f"{side}_hip", "waist", 12.0),
            (f"{side}_shoulder", "waist", 6.0),
            (f"{side}_shoulder", "skull", 4.0),
            (f"{side}_shoulder", f"{side}_hip", 2.0),
            (f"{side}_shoulder", f"{other}_hip", 2.0),
            (f"{side}_knee", f"{side}_toe", 0.5),
        ]
    pairs.append(("skull", "waist", 2.0))
    ranges = [(a, b, 1.0, 1.0, stiffness) for a, b, stiffness in pairs]
    ranges += [(f"left_{name}", f"right_{name}", 0.55, np.inf, 4.0) for name in ("knee", "ankle")]
    for side, other in (SIDES, SIDES[::-1]):
        # Limbs do not cross each other or fold flat, and the trunk twists only so far.
        ranges += [
            (f"{side}_knee", f"{other}_hip", 0.95, np.inf, 10.0),
            (f"{side}_elbow", f"{other}_shoulder", 0.8, np.inf, 6.0),
            (f"{side}_wrist", f"{side}_shoulder", 0.3, np.inf, 3.0),
            (f"{side}_ankle", f"{side}_hip", 0.3, np.inf, 3.0),
            (f"{side}_elbow", "waist", 0.75, np.inf, 5.0),
            (f"{side}_shoulder", f"{other}_hip", 0.88, 1.12, 10.0),
        ]
    numbers = np.array([(POINT[a], POINT[b]) for a, b, *_ in ranges])
    lengths = np.linalg.norm(rest[numbers[:, 0]] - rest[numbers[:, 1]], axis=1, keepdims=True)
    return Sticks(
        np.array([bone[:2] for bone in bones]),
        np.array([bone[2] for bone in bones]),
        np.array([bone[3].value for bone in bones]),
        numbers,
        lengths * [limit[2:4] for limit in ranges],
        np.array([limit[4] for limit in ranges]),
    )


def cloud_of(
    hull: Hull,
    skeleton: CurveSkeleton,
    named: Sequence[BodyPart],
    stature_m: float,
    cameras: Sequence[Camera],
) -> Cloud:
    """A sample of the hull's voxels, and then the thin parts of its curves.

    `named` has the body parts that each branch may be. `hull` still has the ghosts that were not
    thinned, so that a limb which was wrongly taken for one can be found again.
    """
    to_adult = 1.7 / stature_m
    # An even step could fall in with the grid's rows.
    count = min(len(hull.places), _CLOUD_POINTS)
    picks = np.sort((np.arange(count) * 0.6180339887 % 1 * len(hull.places)).astype(int))
    litres = 1000 * hull.volume_m3 * to_adult**3 / count
    rows = [
        np.column_stack(
            [hull.centres(hull.places[picks]), np.tile((litres, _VOXEL_SHARE), (count, 1))]
        )
    ]
    bits_of = np.array([(parts or _ANY_PART).value for parts in named])
    voxel_bits = np.full(hull.grid.size, _ANY_PART.value, np.uint8)
    voxel_bits[skeleton.hull.places] = bits_of[skeleton.owners]
    parts = [voxel_bits[hull.places[picks]].astype(np.int64)]
    for branch, bits in zip(skeleton.branches, bits_of, strict=True):
        thin = branch.points[branch.radii < _THICKEST_LIMB * stature_m]
        weight = _CURVE_LITRES * to_adult * branch.length_m / len(branch.points)
        rows.append(np.column_stack([thin, np.tile((weight, 0.0), (len(thin), 1))]))
        parts.append(np.full(len(thin), bits))
    points = np.vstack(rows).T.copy()
    if len(cameras) > MOST_GHOSTLY_CAMERAS:
        cameras = ()
    views = np.array([camera.pose[:3] for camera in cameras]).reshape(-1, 3, 4)
    seen = views[..., :3] @ points[:3] + views[..., 3:]
    distances = np.median(seen[:, 2:], axis=2, keepdims=True).clip(0.3)
    views[:, 2:] /= distances
    planes = seen * distances / seen[:, 2:].clip(0.05) * [[1], [1], [0]]
    solid_share = _SOLID_SHARE if cameras else 1.0
    return Cloud(
        points,
        np.concatenate(parts),
        hull.grid,
        hull.origin,
        hull.voxel_m,
        views,
        planes,
        solid_share,
    )


def fit_figure(
    model: Sticks,
    cloud: Cloud,
    points: Floats,
    stature_m: float,
    trust: tuple[float, float],
    steps: int,
) -> Figure:
    """`trust` is how firmly the points, and the stature, are held to where they start."""
    start = np.append(points, stature_m)
    state, size, firmness = start.copy(), len(start), np.repeat(trust, (points.size, 1))
    hessian, gradient, outside = np.empty((size, size)), np.empty(size), np.empty(len(model.radii))
    owners, gaps = np.zeros(len(cloud.parts), np.int64), np.empty(len(cloud.parts))
    for step in range(steps + 1):
        energy = fit_step(
            tuple(model), tuple(cloud), state, hessian, gradient, owners, gaps, outside
        )
        if step < steps:
            hessian.flat[:: size + 1] += firmness
            state += np.linalg.solve(hessian, gradient + firmness * (start - state))
            state[-1] = min(max(state[-1], _STATURES_M[0]), _STATURES_M[1])
    return Figure(state[:-1].reshape(-1, 3), float(state[-1]), energy, outside, owners, gaps)


def gaps_from(model: Sticks, points: Floats, stature_m: float, places: Floats) -> Floats:
    """How far each of `places` (N, 3) lies beyond the surface of the figure with these points."""
    starts, ends = (model.ends @ points).transpose(1, 0, 2)
    return surface_gaps(np.column_stack([starts, ends - starts, stature_m * model.radii]), places)
