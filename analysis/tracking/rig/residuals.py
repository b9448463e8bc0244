"""The fit's residuals, with their derivatives in the cameras as well as in the body.

They are the kernels' own terms (`pull_to_silhouettes`, `pull_to_landmarks`), which give only the
body's derivatives. A change to a camera is treated as the opposite move of what it looks at.
"""

from typing import NamedTuple

import numpy as np

from analysis.tracking.sphere_body import sphere_body
from calibration.camera import Camera
from calibration.from_person.numbers import CLOCK, FOCAL, NUMBERS, RADIAL, SHIFT, TURN
from foundation.arrays import Bytes, Floats, Longs, Singles
from kernels.tracking.kinematics import Placed, place, stepped
from kernels.tracking.landmark_terms import DIRECTION, FRAME, JOINT, OFFSET, ORIGIN, WEIGHT
from kernels.tracking.outlines import ATTRACTS, NORMAL, REPELS
from kernels.tracking.silhouette_terms import OUT_OF_MASK, SPHERE_WORTH_M, Evidence

_LANDMARK_SCALE_M = 0.06


class Rows(NamedTuple):
    """Each residual belongs to one of the `items`: the spheres, and then the joints.

    `slopes` (N, 4) is its derivative in that item's place and radius.
    """

    items: Longs
    slopes: Floats
    residuals_m: Floats
    weights: Floats


def items_of(placed: Placed) -> Floats:
    """(spheres and then joints, 4)."""
    return np.vstack([placed.spheres, np.insert(placed.joints, 3, 0.0, axis=1)])


def item_jacobian(state: Floats) -> Floats:
    """(items, 4, state): how each moves with a step of the state."""
    body, nudge = sphere_body(), 1e-5
    moved = [place(body, stepped(state, step)) for step in nudge * np.eye(len(state))]
    spheres, joints = np.array([m.spheres for m in moved]), np.array([m.joints for m in moved])
    items = np.concatenate([spheres, np.insert(joints, 3, 0.0, axis=2)], axis=1)
    return np.moveaxis(items - items_of(place(body, state)), 0, -1) / nudge


def _rays_of(evidence: Evidence, view: int) -> Singles:
    return evidence.rays[evidence.starts[view] : evidence.starts[view + 1]]


def _landmarks_of(evidence: Evidence, view: int) -> np.ndarray:
    return (evidence.landmarks[:, ORIGIN:DIRECTION] == evidence.origins[view]).all(axis=1)


def _distances_m(ways: Floats, directions: np.ndarray) -> Floats:
    """(rays, points)."""
    return np.sqrt(np.abs((ways**2).sum(axis=1) - (directions @ ways.T) ** 2))


def _off_rays(ways: Floats, directions: np.ndarray) -> tuple[Floats, Floats]:
    off = ways - (ways * directions).sum(axis=1, keepdims=True) * directions
    distances_m = np.linalg.norm(off, axis=1) + 1e-9
    return off / distances_m[:, None], distances_m


def retime(evidence: Evidence, view: int, items: Floats, moves: Floats) -> None:
    """Bend a view's rays to where they were before the items made `moves` (items, 3)."""
    count, origin = len(sphere_body().bones), evidence.origins[view]
    ways, rays = items[:, :3] + moves - origin, _rays_of(evidence, view)
    nearest = (_distances_m(ways[:count], rays[:, :NORMAL]) - items[:count, 3]).argmin(axis=1)
    own = _landmarks_of(evidence, view)
    joints = count + evidence.landmarks[own, JOINT].astype(int)

    def bent(directions: np.ndarray, chosen: Longs) -> Floats:
        ends = directions * np.linalg.norm(ways[chosen], axis=1, keepdims=True) - moves[chosen]
        return ends / np.linalg.norm(ends, axis=1, keepdims=True)

    rays[:, :NORMAL] = bent(rays[:, :NORMAL], nearest)
    evidence.landmarks[own, DIRECTION:OFFSET] = bent(
        evidence.landmarks[own, DIRECTION:OFFSET], joints
    )


def view_rows(evidence: Evidence, view: int, placed: Placed, places: Bytes, scale_m: float) -> Rows:
    """`places` (S) is where each sphere lies in this view."""
    parts = [_landmark_rows(evidence, view, placed, max(scale_m, _LANDMARK_SCALE_M))]
    if len(rays := _rays_of(evidence, view).astype(float)):
        ways, radii = placed.spheres[:, :3] - evidence.origins[view], placed.spheres[:, 3]
        table, outside = _distances_m(ways, rays[:, :NORMAL]), places == OUT_OF_MASK
        nearest = (table - radii).argmin(axis=1)
        across, distances_m = _off_rays(ways[nearest], rays[:, :NORMAL])
        outward = (across * rays[:, NORMAL:ATTRACTS]).sum(axis=1)
        crossed = outside[nearest] & (outward > 0) & (distances_m < radii[nearest])
        across[crossed] = -rays[crossed, NORMAL:ATTRACTS]
        gaps_m = np.where(crossed, -outward, 1) * distances_m - radii[nearest]
        trust = np.where(gaps_m > 0, rays[:, ATTRACTS], rays[:, REPELS]) * (gaps_m < evidence.reach)
        weights = evidence.weights[view] * evidence.spacing * trust / (1 + (gaps_m / scale_m) ** 2)
        parts.append(Rows(nearest, np.insert(across, 3, -1.0, axis=1), gaps_m, weights))

        strays = np.flatnonzero(outside)
        across, distances_m = _off_rays(
            ways[strays], rays[table[:, strays].argmin(axis=0), :NORMAL]
        )
        distances_m = np.sqrt((distances_m**2 - 0.1 * evidence.spacing**2).clip(0))
        gaps_m = distances_m + np.minimum(distances_m, radii[strays])
        weights = evidence.weights[view] * SPHERE_WORTH_M / (1 + (gaps_m / (1.5 * scale_m)) ** 2)
        parts.append(Rows(strays, np.insert(across, 3, 0.0, axis=1), gaps_m, weights))
    return Rows(*map(np.concatenate, zip(*parts, strict=True)))


def _landmark_rows(evidence: Evidence, view: int, placed: Placed, scale_m: float) -> Rows:
    own = evidence.landmarks[_landmarks_of(evidence, view)]
    joints, directions = own[:, JOINT].astype(int), own[:, DIRECTION:OFFSET]
    offsets = np.einsum("nij,nj->ni", placed.rotations[own[:, FRAME].astype(int)], own[:, OFFSET:])
    across, gaps_m = _off_rays(placed.joints[joints] + offsets - evidence.origins[view], directions)
    return Rows(
        np.tile(len(placed.spheres) + joints, 2),
        np.insert(np.vstack([across, np.cross(across, directions)]), 3, 0.0, axis=1),
        np.append(gaps_m, 0 * gaps_m),
        np.tile(own[:, WEIGHT] / (1 + (gaps_m / scale_m) ** 2), 2),
    )


def camera_jacobian(camera: Camera, rows: Rows, items: Floats, velocities: Floats) -> Floats:
    """(N, `NUMBERS`). `velocities` (items, 3) are in metres a second."""
    # A lens bends the ray where it passes, which is a radius away from a sphere's centre.
    away_m = rows.residuals_m - rows.slopes[:, 3] * items[rows.items, 3]
    on_rays = items[rows.items, :3] - away_m[:, None] * rows.slopes[:, :3]
    local = on_rays @ camera.rotation.T + camera.translation
    across, jacobian = rows.slopes[:, :3] @ camera.rotation.T, np.empty((len(local), NUMBERS))
    jacobian[:, TURN], jacobian[:, SHIFT] = np.cross(local, across), across
    jacobian[:, FOCAL] = (across[:, :2] * local[:, :2]).sum(axis=1)
    slopes_squared = (local[:, :2] ** 2).sum(axis=1) / local[:, 2].clip(0.1) ** 2
    jacobian[:, RADIAL] = jacobian[:, FOCAL] * slopes_squared
    jacobian[:, CLOCK] = (rows.slopes[:, :3] * velocities[rows.items]).sum(axis=1)
    return jacobian
