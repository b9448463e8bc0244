"""Meshes as lit surfaces that can be blended into any picture."""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from analysis.body.drawing import draw_mesh
from analysis.body.dressing import garments
from analysis.body.model import Body
from analysis.body.skeleton import Pose, unit
from calibration.camera import Camera
from foundation.arrays import Bytes, Floats, Ints
from kernels.drawing.skinning import vertex_normals

Colour = tuple[int, int, int]
PORCELAIN, SKY = (226, 230, 238), (120, 176, 240)
# From over the viewer's left shoulder, in the camera's frame.
_LIGHT = unit(np.array([-0.4, -0.6, -1.0]))


@dataclass(frozen=True, eq=False)
class Surface:
    """`colours` are red, green and blue, for each vertex or for all."""

    vertices: Floats
    faces: Ints
    normals: Floats
    colours: Floats

    @classmethod
    def of(cls, vertices: Floats, faces: Ints, colours: Floats | Colour = PORCELAIN) -> Self:
        return cls(vertices, faces, vertex_normals(vertices, faces), np.asarray(colours, float))

    @classmethod
    def seamless(cls, vertices: Floats, faces: Ints, colours: Floats | Colour) -> Self:
        """For pieces that repeat each other's vertices where they meet."""
        _, first, same = np.unique(vertices.round(4), True, True, axis=0)
        normals = vertex_normals(vertices[first], same.astype(np.int32)[faces])[same]
        return cls(vertices, faces, normals, np.asarray(colours, float))


def outfit_colours(shirt: Colour = SKY) -> Floats:
    """For each `Garment` of the avatar."""
    return np.array([PORCELAIN, PORCELAIN, shirt, (104, 118, 146), PORCELAIN], float)


def avatar_surface(body: Body, pose: Pose, shirt: Colour = SKY) -> Surface:
    """A dressed body on the coarse mesh, which is smooth and has no face."""
    colours = outfit_colours(shirt)[garments(body.model)[body.model.coarse_vertices]]
    return Surface.of(body.posed_vertices(pose, coarse=True), body.model.coarse_faces, colours)


def draw_surface(
    image: Bytes, eye: Camera, surface: Surface, opacity: float = 1.0, smooth: bool = False
) -> None:
    """Blend a surface into an RGB image of `eye`'s size. `smooth` edges cost four times as much."""
    light = 0.3 + 0.7 * np.maximum(surface.normals @ (_LIGHT @ eye.rotation), 0)
    colours = surface.colours * light[:, None]
    drawn, mask, left, top = draw_mesh(eye, surface.vertices, surface.faces, colours, 1 + smooth)
    if not mask.size:
        return
    if smooth:
        drawn, mask = (cv2.resize(each, None, fx=0.5, fy=0.5) for each in (drawn, mask))
    region = image[top : top + mask.shape[0], left : left + mask.shape[1]]
    hidden = cv2.multiply(region, cv2.merge([mask] * 3), scale=1 / 255)
    region[:] = cv2.addWeighted(
        cv2.subtract(region, hidden),
        1,
        cv2.addWeighted(drawn, opacity, hidden, 1 - opacity, 0),
        1,
        0,
    )
