"""Meshes as a camera sees them."""

import cv2
import numpy as np

from calibration.camera import Camera
from capture.picture import Silhouette
from foundation.arrays import Bytes, Floats, Ints
from kernels.drawing.raster import draw_triangles


def draw_mesh(
    camera: Camera, vertices: Floats, faces: Ints, colours: Floats, oversample: int = 1
) -> tuple[Bytes, Bytes, int, int]:
    """The mesh's part of the picture: its colours, its mask (0 or 255), and its left and top.

    `colours` is (N, channels). Both images have `oversample` samples a side in each pixel.
    """
    points = camera.project(vertices)
    seen = points[np.isfinite(points[:, 0]), :2].T.copy()
    low = np.clip(np.floor(seen.min(axis=1, initial=np.inf)), 0, camera.size).astype(int)
    high = np.clip(np.ceil(seen.max(axis=1, initial=-np.inf)) + 1, low, camera.size).astype(int)
    points[:, :2] = (points[:, :2] - low + 0.5) * oversample - 0.5
    shape = tuple((high - low)[::-1] * oversample)
    image = np.zeros((*shape, colours.shape[1]), np.uint8)
    depths = np.full(shape, np.inf, np.float32)
    draw_triangles(points, faces, np.ascontiguousarray(colours, np.float64), image, depths)
    return image, (depths < np.inf).view(np.uint8) * np.uint8(255), int(low[0]), int(low[1])


def mesh_silhouette(camera: Camera, vertices: Floats, faces: Ints) -> Silhouette:
    _, mask, left, top = draw_mesh(camera, vertices, faces, np.zeros((len(vertices), 0)))
    return Silhouette.cropped(mask, camera.size, left, top)


def cast_shadow(
    image: Bytes, camera: Camera, vertices: Floats, faces: Ints, light: Floats, depth: float
) -> None:
    """Darken the floor by the share `depth` where the mesh hides a distant light."""
    flattened = vertices - np.outer(vertices[:, 2] / light[2], light)
    shadow = mesh_silhouette(camera, flattened, faces)
    if shadow.pixels.size:
        rows, columns = shadow.pixels.shape
        region = image[shadow.top : shadow.top + rows, shadow.left : shadow.left + columns]
        soft = cv2.blur(shadow.pixels, (5, 5), borderType=cv2.BORDER_CONSTANT)
        region -= cv2.multiply(region, cv2.merge([soft] * 3), scale=depth / 255)
