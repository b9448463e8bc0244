"""World points to pixels, with OpenCV's radial, tangential and fisheye lens models."""

import math

import numpy as np

from foundation.arrays import Floats, Record, Records
from kernels.jit import kernel

CAMERA = np.dtype(
    [
        ("rotation", np.float64, (3, 3)),
        ("translation", np.float64, (3,)),
        *((name, np.float64) for name in ("fx", "fy", "cx", "cy", "skew", "width", "height")),
        *((name, np.float64) for name in ("k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6")),
        ("fisheye", np.int64),
        # The squared tangent of the ray angle at which the lens polynomial folds back.
        ("fold_r2", np.float64),
    ]
)
NEAREST_M = 0.05
# Rays for tracking need only be this exact. Calibration wants all the digits.
_RAY_WITHIN_PX, _EXACT_PX = 0.02, 1e-8


@kernel
def to_camera(camera: Record, x: float, y: float, z: float) -> tuple[float, float, float]:
    r, t = camera.rotation, camera.translation
    return (
        r[0, 0] * x + r[0, 1] * y + r[0, 2] * z + t[0],
        r[1, 0] * x + r[1, 1] * y + r[1, 2] * z + t[1],
        r[2, 0] * x + r[2, 1] * y + r[2, 2] * z + t[2],
    )


@kernel
def _through_fisheye(camera: Record, x: float, y: float) -> tuple[float, float]:
    radius = max(math.sqrt(x * x + y * y), 1e-12)
    angle = math.atan(radius)
    a2 = angle * angle
    bend = 1 + a2 * (camera.k1 + a2 * (camera.k2 + a2 * (camera.k3 + a2 * camera.k4)))
    return _on_sensor(camera, x * angle * bend / radius, y * angle * bend / radius)


@kernel
def _through_plain_lens(camera: Record, x: float, y: float) -> tuple[float, float]:
    r2 = x * x + y * y
    bend = 1 + r2 * (camera.k1 + r2 * (camera.k2 + r2 * camera.k3))
    bend /= 1 + r2 * (camera.k4 + r2 * (camera.k5 + r2 * camera.k6))
    bent_x = x * bend + 2 * camera.p1 * x * y + camera.p2 * (r2 + 2 * x * x)
    bent_y = y * bend + 2 * camera.p2 * x * y + camera.p1 * (r2 + 2 * y * y)
    return _on_sensor(camera, bent_x, bent_y)


@kernel
def _on_sensor(camera: Record, x: float, y: float) -> tuple[float, float]:
    return camera.fx * x + camera.skew * y + camera.cx, camera.fy * y + camera.cy


@kernel
def through_lens(camera: Record, x: float, y: float) -> tuple[float, float]:
    """The pixel of the ray (x, y, 1) in the camera's frame."""
    return _through_fisheye(camera, x, y) if camera.fisheye else _through_plain_lens(camera, x, y)


@kernel
def out_of_lens(camera: Record, u: float, v: float, within_px: float) -> tuple[float, float]:
    """The inverse of `through_lens`, by Newton's method."""
    x, y, nudge = (u - camera.cx) / camera.fx, (v - camera.cy) / camera.fy, 1e-5
    if camera.fisheye:  # Its radius is an angle, so the ray is much further out than its pixel.
        angle = max(math.hypot(x, y), 1e-9)
        stretch = math.tan(min(angle, 1.4)) / angle
        x, y = stretch * x, stretch * y
    for _ in range(20):
        at_u, at_v = through_lens(camera, x, y)
        if abs(at_u - u) + abs(at_v - v) < within_px:
            break
        (ux, vx), (uy, vy) = through_lens(camera, x + nudge, y), through_lens(camera, x, y + nudge)
        ux, vx, uy, vy = ux - at_u, vx - at_v, uy - at_u, vy - at_v
        scale = nudge / (ux * vy - uy * vx)
        x += scale * ((u - at_u) * vy - (v - at_v) * uy)
        y += scale * ((v - at_v) * ux - (u - at_u) * vx)
    return x, y


@kernel
def ray_slopes(cameras: Records, pixels: Floats) -> Floats:
    """`out_of_lens` for many pixels (N, 2) of one camera."""
    slopes = np.empty((len(pixels), 2))
    for n in range(len(pixels)):
        slopes[n, 0], slopes[n, 1] = out_of_lens(cameras[0], pixels[n, 0], pixels[n, 1], _EXACT_PX)
    return slopes


@kernel
def pixel_ray(camera: Record, u: float, v: float) -> tuple[float, float, float]:
    """The unit world direction through a pixel."""
    x, y = out_of_lens(camera, u, v, _RAY_WITHIN_PX)
    r, scale = camera.rotation, 1 / math.sqrt(x * x + y * y + 1)
    return (
        scale * (r[0, 0] * x + r[1, 0] * y + r[2, 0]),
        scale * (r[0, 1] * x + r[1, 1] * y + r[2, 1]),
        scale * (r[0, 2] * x + r[1, 2] * y + r[2, 2]),
    )


@kernel
def project_point(camera: Record, x: float, y: float, z: float) -> tuple[float, float, float]:
    """Pixel column, row and depth. The depth is 0 where the lens forms no image of the point."""
    x, y, depth = to_camera(camera, x, y, z)
    if not depth > NEAREST_M:
        return 0.0, 0.0, 0.0
    x, y = x / depth, y / depth
    if x * x + y * y > camera.fold_r2:
        return 0.0, 0.0, 0.0
    u, v = through_lens(camera, x, y)
    return u, v, depth


@kernel
def project_rows(camera: Record, points: Floats) -> tuple[Floats, Floats]:
    """`project_point` for many (N, 3 or more), in loops that vectorise. NaN for no image."""
    us, vs = np.empty(len(points)), np.empty(len(points))
    for i in range(len(points)):
        x, y, depth = to_camera(camera, points[i, 0], points[i, 1], points[i, 2])
        imaged = (depth > NEAREST_M) & (x * x + y * y <= camera.fold_r2 * depth * depth)
        scale = 1 / depth if imaged else np.nan
        us[i], vs[i] = x * scale, y * scale
    if camera.fisheye:
        for i in range(len(us)):
            us[i], vs[i] = _through_fisheye(camera, us[i], vs[i])
    else:
        for i in range(len(us)):
            us[i], vs[i] = _through_plain_lens(camera, us[i], vs[i])
    return us, vs


@kernel
def _project(cameras: Records, points: Floats, out: Floats) -> None:
    for i in range(len(points)):
        u, v, depth = project_point(cameras[0], points[i, 0], points[i, 1], points[i, 2])
        if depth > 0:
            out[i, 0], out[i, 1], out[i, 2] = u, v, depth


def project(camera: Records, points: Floats) -> Floats:
    """(N, 3) of column, row and depth for world points (N, 3); NaN where there is no image.

    `camera` is an array of one `CAMERA` record.
    """
    out = np.full((len(points), 3), np.nan)
    _project(camera, np.require(points, np.float64, ["C", "W"]), out)
    return out
