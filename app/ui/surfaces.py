"""The hull and the mannequin as lit surfaces that can be blended into any picture."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from analysis.body.drawing import draw_mesh
from analysis.body.dressing import garments, mannequin
from analysis.body.model import Body
from analysis.body.skeleton import unit
from analysis.pose.branches import CurveSkeleton
from analysis.tracking.sphere_body import SHAPE, body_of, pose_of
from app.ui.theme import rgb
from calibration.camera import Camera
from kernels.jit import Bytes, Floats, Ints
from kernels.raster import voxel_surface
from kernels.skinning import vertex_normals

# Red, green and blue of each `Garment`.
_MANNEQUIN = np.array(
    [(226, 230, 238), (226, 230, 238), (120, 176, 240), (104, 118, 146), (226, 230, 238)], float
)
# From over the viewer's left shoulder, in the camera's frame.
_LIGHT = unit(np.array([-0.4, -0.6, -1.0]))


@dataclass(frozen=True, eq=False)
class Surface:
    vertices: Floats
    faces: Ints
    normals: Floats
    colours: Floats


def hull_surface(skeleton: CurveSkeleton, branch_colours: list[str]) -> Surface:
    hull = skeleton.hull
    corners, faces, touched = voxel_surface(hull.grid)
    vertices = hull.origin + hull.voxel_m * corners
    tints = np.array([rgb(colour) for colour in branch_colours], float)[skeleton.owners[touched]]
    return Surface(vertices, faces, vertex_normals(vertices, faces), tints)


def mannequin_surface(state: Floats) -> Surface:
    """The coarse mesh, which is smooth and has no face, dressed and in the tracker's state."""
    body = _mannequin(tuple(state[SHAPE]))
    vertices, faces = body.posed_vertices(pose_of(state), coarse=True), body.model.coarse_faces
    colours = _MANNEQUIN[garments(body.model)[body.model.coarse_vertices]]
    return Surface(vertices, faces, vertex_normals(vertices, faces), colours)


@lru_cache(maxsize=1)
def _mannequin(shape: tuple[float, ...]) -> Body:
    return mannequin(body_of(np.array(shape)))


def draw_surface(image: Bytes, eye: Camera, surface: Surface, opacity: float) -> None:
    """Blend a surface into an RGB image of `eye`'s size."""
    light = 0.3 + 0.7 * np.maximum(surface.normals @ (_LIGHT @ eye.rotation), 0)
    colours = surface.colours * light[:, None]
    drawn, mask, left, top = draw_mesh(eye, surface.vertices, surface.faces, colours)
    if mask.size:
        region = image[top : top + mask.shape[0], left : left + mask.shape[1]]
        cv2.copyTo(cv2.addWeighted(drawn, opacity, region, 1 - opacity, 0), mask, region)
