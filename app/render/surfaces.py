"""Meshes as lit surfaces that can be blended into any picture."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from analysis.body.outfit import Colour
from calibration.camera import Camera
from foundation.arrays import Bytes, Floats, Ints
from kernels.drawing.multisampling import draw_smooth, soft_light
from kernels.drawing.skinning import vertex_normals

PORCELAIN, SKY = (226, 230, 238), (120, 176, 240)


@dataclass(frozen=True, eq=False)
class Surface:
    """`colours` (N, 3) are red, green and blue. `shadow` (S, 4) is the spheres that cast one."""

    vertices: Floats
    faces: Ints
    normals: Floats
    colours: Floats
    shadow: Floats = field(default_factory=lambda: np.zeros((0, 4)))

    @classmethod
    def of(cls, vertices: Floats, faces: Ints, colours: Floats | Colour = PORCELAIN) -> Self:
        faces = np.ascontiguousarray(faces, np.int32)
        return cls(vertices, faces, vertex_normals(vertices, faces), _for_each(colours, vertices))

    @classmethod
    def seamless(cls, vertices: Floats, faces: Ints, colours: Floats | Colour) -> Self:
        """For pieces that repeat each other's vertices where they meet."""
        _, first, same = np.unique(vertices.round(4), True, True, axis=0)
        normals = vertex_normals(vertices[first], same.astype(np.int32)[faces])[same]
        return cls(vertices, faces, normals, _for_each(colours, vertices))

    @classmethod
    def together(cls, surfaces: Sequence["Surface"]) -> "Surface":
        """One surface, so that its pieces hide each other."""
        if len(surfaces) == 1:
            return surfaces[0]
        starts = np.cumsum([0, *(len(each.vertices) for each in surfaces)]).tolist()
        return cls(
            np.vstack([each.vertices for each in surfaces]),
            np.vstack([each.faces + start for each, start in zip(surfaces, starts, strict=False)]),
            np.vstack([each.normals for each in surfaces]),
            np.vstack([each.colours for each in surfaces]),
            np.vstack([each.shadow for each in surfaces]),
        )


def draw_surface(
    image: Bytes, eye: Camera, surface: Surface, opacity: float = 1.0, lit: bool = True
) -> None:
    """Blend a surface into an RGB image of `eye`'s size. Unless `lit`, its colours are flat."""
    colours, axes = surface.colours, np.ascontiguousarray(eye.rotation)
    if lit:
        colours = soft_light(np.ascontiguousarray(surface.normals), colours, axes)
    winding = float(np.sign(np.linalg.det(axes)))
    draw_smooth(eye.project(surface.vertices), surface.faces, colours, winding, opacity, image)


def _for_each(colours: Floats | Colour, vertices: Floats) -> Floats:
    return np.broadcast_to(colours, vertices.shape).astype(float, "C")
