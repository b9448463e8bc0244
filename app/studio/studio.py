"""Virtual cameras that film a dressed performer on a stage, with shadows and sensor noise."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import Protocol

import cv2
import numpy as np

from analysis.body.drawing import cast_shadow, draw_mesh, mesh_silhouette
from analysis.body.dressing import dressed, garments
from analysis.body.model import Body, body_model
from analysis.body.skeleton import JOINT_BONES, Pose, unit
from app.studio.accessories import Accessory
from app.studio.performance import LOOP_S, performance
from calibration.camera import Camera, Size
from capture.picture import Picture, Silhouette
from foundation.arrays import Bytes, Floats, Ints
from kernels.drawing.skinning import skin, vertex_normals


class Stage(StrEnum):
    GREEN = "green"
    BLUE = "blue"
    PLAIN = "plain"
    LANE = "lane"
    VENUE = "venue"


# Blue, green, red: the floor and the wall of each painted stage, and each `Garment`.
_STAGE_COLOURS = {
    Stage.GREEN: ((78, 168, 62), (72, 176, 60)),
    Stage.LANE: ((96, 176, 84), (104, 196, 96)),
    Stage.BLUE: ((182, 92, 34), (192, 96, 36)),
    Stage.PLAIN: ((158, 160, 162), (200, 206, 208)),
}
OUTFIT = ((118, 150, 214), (30, 38, 56), (52, 96, 232), (74, 52, 46), (40, 40, 150))
LIGHTS = unit(np.array([[0.55, -0.6, 1.0], [-0.7, 0.35, 1.0]]))
_SHADOW_DEPTH = 0.24
_WALL_M = 5.5


def camera_ring(
    count: int = 8,
    size: Size = (1024, 768),
    radius_m: float = 3.3,
    start: float = 0.3,
    skew: float = 0.4,
) -> tuple[Camera, ...]:
    """Cameras round the origin at two heights, with the barrel distortion of a webcam.

    Opposite cameras see the same outline, so half of an even ring is turned by `skew` places.
    """
    cameras = []
    for number in range(count):
        angle = (
            start + 2 * np.pi * (number + skew * (count % 2 == 0) * (2 * number >= count)) / count
        )
        position = np.array([radius_m * np.cos(angle), radius_m * np.sin(angle), 2.4 - number % 2])
        target = np.array([0, 0, 0.95])
        camera = Camera.looking_at(f"cam_{number + 1}", size, 1.05 * min(size), position, target)
        cameras.append(replace(camera, distortions=np.array([-0.1, 0.03, 0, 0])))
    return tuple(cameras)


class View(Protocol):
    """What one camera sees, in BGR and before its sensor's noise. Each image is a new array."""

    def image(self, time_s: float) -> Bytes: ...

    def empty_image(self, time_s: float) -> Bytes: ...


@dataclass(frozen=True, eq=False)
class Studio:
    """A stage, its cameras, and a performer whose true pose is known at every instant."""

    stage: Stage = Stage.GREEN
    cameras: Sequence[Camera] = field(default_factory=camera_ring)
    body: Body = field(default_factory=lambda: dressed(body_model().body(height_m=1.74)))
    motion: Callable[[Body, float], Pose] = performance
    duration_s: float = LOOP_S
    fps: float = 30.0
    noise: float = 2.0
    accessories: Sequence[Accessory] = ()

    @property
    def has_background(self) -> bool:
        """Whether a take includes a recording of the empty stage."""
        return True

    def view(self, camera: Camera) -> View:
        return _StageView(self, camera)

    def true_joints(self, time_s: float) -> Floats:
        return self.body.posed_joints(self.motion(self.body, time_s))[JOINT_BONES]

    def true_silhouettes(self, time_s: float) -> list[Silhouette]:
        vertices = self.vertices(time_s)
        return [mesh_silhouette(camera, vertices, self.faces) for camera in self.cameras]

    def vertices(self, time_s: float) -> Floats:
        """The body's vertices, then the accessories'."""
        pose = self.motion(self.body, time_s)
        worn = [
            skin(a.vertices, a.bones, a.weights, self.body.transforms(pose))
            for a in self.accessories
        ]
        return np.concatenate([self.body.posed_vertices(pose), *worn])

    def outfit(self, time_s: float) -> Floats:
        return np.array(OUTFIT)

    @cached_property
    def faces(self) -> Ints:
        firsts = np.cumsum(
            [len(self.body.vertices), *(len(a.vertices) for a in self.accessories)]
        ).tolist()
        worn = [a.faces + first for a, first in zip(self.accessories, firsts, strict=False)]
        return np.concatenate([self.body.model.faces, *worn])

    @cached_property
    def scene(self) -> Callable[[float], tuple[Floats, Floats]]:
        """The lit performer's vertices and colours at a time, shared by all cameras."""
        return lru_cache(maxsize=2)(self._light_performer)

    def _light_performer(self, time_s: float) -> tuple[Floats, Floats]:
        vertices = self.vertices(time_s)
        normals = vertex_normals(vertices, self.faces)
        light = 0.5 + 0.36 * np.maximum(normals @ LIGHTS.T, 0).sum(axis=1, keepdims=True)
        spill = 0.07 * (1 - normals[:, 2:]) * _STAGE_COLOURS[self.stage][0]
        worn = [np.tile(a.colour, (len(a.vertices), 1)) for a in self.accessories]
        colours = np.concatenate([self.outfit(time_s)[garments(self.body.model)], *worn])
        return vertices, colours * light + spill


class VirtualCamera:
    """One of a studio's cameras as a `Source`. With `empty`, it films the stage alone."""

    def __init__(self, studio: Studio, camera: Camera, empty: bool = False) -> None:
        self._camera, self._empty = camera, empty
        self.size = camera.size
        self.times_s = (
            np.arange(15 if empty else round(studio.duration_s * studio.fps)) / studio.fps
        )
        self.warnings: list[str] = []
        self._view = studio.view(camera)
        rng = np.random.default_rng([empty, *camera.name.encode()])
        grain = studio.noise * rng.standard_normal(2 * (self.size[0] + 1) * (self.size[1] + 1))
        self._grain = grain.round().astype(np.int8)

    def read(self, index: int) -> Picture:
        draw = self._view.empty_image if self._empty else self._view.image
        return self._exposed(draw(float(self.times_s[index])), index)

    def _exposed(self, image: Bytes, index: int) -> Picture:
        """With the sensor's noise."""
        clean = Picture.from_bgr(image)
        starts = np.random.default_rng(index).integers(clean.luma.size, size=3)
        luma, u, v = (
            cv2.add(plane, self._grain[at : at + plane.size].reshape(plane.shape), dtype=cv2.CV_8U)
            for plane, at in zip(clean.planes, starts, strict=True)
        )
        return replace(clean, luma=luma, u=u, v=v)

    def close(self) -> None:
        """A virtual camera holds nothing open."""


class _StageView:
    def __init__(self, studio: Studio, camera: Camera) -> None:
        self._studio, self._camera = studio, camera
        self._backdrop = _backdrop(camera, studio.stage)

    def image(self, time_s: float) -> Bytes:
        image, model = self.empty_image(time_s), self._studio.body.model
        vertices, colours = self._studio.scene(time_s)
        coarse = vertices[model.coarse_vertices], model.coarse_faces
        for light in LIGHTS:
            cast_shadow(image, self._camera, *coarse, light, _SHADOW_DEPTH)
        draw_over(image, self._camera, vertices, self._studio.faces, colours)
        return image

    def empty_image(self, time_s: float) -> Bytes:
        return self._backdrop.copy()


def draw_over(image: Bytes, camera: Camera, vertices: Floats, faces: Ints, colours: Floats) -> None:
    """Draw a mesh with smooth edges in front of whatever the image shows."""
    fine, mask, left, top = draw_mesh(camera, vertices, faces, colours, oversample=2)
    if mask.size:
        rows, columns = mask.shape[0] // 2, mask.shape[1] // 2
        region = image[top : top + rows, left : left + columns]
        clear = cv2.merge([~cv2.resize(mask, (columns, rows))] * 3)
        behind = cv2.multiply(region, clear, scale=1 / 255)
        region[:] = cv2.add(behind, cv2.resize(fine, (columns, rows)))


def _backdrop(camera: Camera, stage: Stage) -> Bytes:
    """The floor and a round curtain, unevenly lit. Traced at a third of the size, then enlarged."""
    small = camera.resized((camera.size[0] // 3, camera.size[1] // 3))
    rays = small.rays(np.indices(small.size).T.reshape(-1, 2).astype(float))
    eye = camera.position
    level, towards = (rays[:, :2] ** 2).sum(axis=1), rays[:, :2] @ eye[:2]
    inside = max(_WALL_M**2 - eye[:2] @ eye[:2], 1.0)
    to_wall = (np.sqrt(towards**2 + level * inside) - towards) / level
    to_floor = eye[2] / np.maximum(-rays[:, 2], 1e-9)
    x, y, z = (eye + rays * np.minimum(to_wall, to_floor)[:, None]).T
    floor, wall = _STAGE_COLOURS[stage]
    on_floor = np.outer(1 - 0.008 * (x * x + y * y) + 0.05 * np.sin(1.3 * x + 0.7 * y), floor)
    on_wall = np.outer(0.8 + 0.04 * z + 0.07 * np.sin(70 * np.arctan2(y, x)), wall)
    cove = np.clip(z / 0.15, 0, 1)[:, None]
    colours = np.clip(on_floor + cove * (on_wall - on_floor), 0, 255).astype(np.uint8)
    return cv2.resize(colours.reshape(*small.size[::-1], 3), camera.size)
