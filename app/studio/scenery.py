"""Drawing a venue: its room as one camera sees it, and lit people in front of that."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from analysis.body.drawing import mesh_silhouette
from analysis.body.model import body_model
from app.studio.daylight import SKY_TINT, SUN_TINT, Daylight
from app.studio.panels import Panel, PanelView
from app.studio.room import FLOOR, Hits, Room
from app.studio.studio import LIGHTS, draw_over
from calibration.camera import Camera
from foundation.arrays import Bytes, Floats, Ints
from kernels.drawing.skinning import vertex_normals

_SHADOW_DEPTH = 0.2
# Reflections and soft shadows are blurred, so they are drawn this many times smaller.
_COARSER = 2
_REACH_M = 0.8


@dataclass(frozen=True, eq=False)
class LitMesh:
    """A person at one instant. `coarse` picks the vertices of the body model's coarse mesh."""

    vertices: Floats
    faces: Ints
    colours: Floats
    coarse: Ints | slice

    def distance_m(self, camera: Camera) -> float:
        """Along the floor. Of people who keep apart, this says who hides whom."""
        return float(np.hypot(*(self.vertices[self.coarse].mean(axis=0) - camera.position)[:2]))


@dataclass(frozen=True, eq=False)
class Scenery:
    """All of a venue but its people and cameras.

    `gloss` is the share of light that the floor reflects when it is seen from above.
    """

    room: Room
    panels: Sequence[Panel] = ()
    daylight: Daylight | None = None
    gloss: float = 0.0

    def clearness(self, time_s: float) -> float:
        return self.daylight.clearness(time_s) if self.daylight else 0.0

    def light_on(self, vertices: Floats, faces: Ints, time_s: float) -> Floats:
        """The BGR gain (N, 3) on a person's vertices."""
        normals = vertex_normals(vertices, faces)
        light = 0.56 + 0.36 * np.maximum(normals @ LIGHTS.T, 0).sum(axis=1, keepdims=True)
        light = light + 0.06 * (1 - normals[:, 2:]) * self.room.floor_colour / 128
        if self.daylight and (clearness := self.clearness(time_s)):
            facing = normals @ self.daylight.sun
            sky = np.outer(self.daylight.skylight(vertices) * (0.6 + 0.4 * facing), SKY_TINT)
            sun = np.outer(self.daylight.sunlight(vertices) * 1.4 * facing.clip(0), SUN_TINT)
            light += clearness * (sky + sun)
        return light


class SceneryView:
    """The room is traced once, so that a frame costs only blending and the people."""

    def __init__(self, scenery: Scenery, camera: Camera) -> None:
        self._scenery, self._camera = scenery, camera
        self._small = camera.resized((camera.size[0] // _COARSER, camera.size[1] // _COARSER))
        hits = scenery.room.trace(camera)
        self._direct, floor = _Layers(scenery, hits), hits.surfaces == FLOOR
        self._floor = floor.view(np.uint8)
        if scenery.gloss:
            self._mirrored = _Layers(scenery, scenery.room.trace(self._small, mirrored=True))
            # Schlick's approximation: a floor reflects more at a grazing angle.
            cosines = camera.position[2] / np.linalg.norm(hits.points - camera.position, axis=2)
            shares = scenery.gloss + (1 - scenery.gloss) * (1 - cosines.clip(0, 1)) ** 5
            self._reflected = cv2.merge([(255 * shares * floor).astype(np.uint8)] * 3)
            self._diffuse = ~self._reflected

    def image(self, people: Sequence[LitMesh], time_s: float, clearness: float) -> Bytes:
        people = sorted(people, key=lambda person: -person.distance_m(self._camera))
        daylight, hard_shadows = self._scenery.daylight, None
        if daylight and clearness:
            hard_shadows = _shadows(self._camera, people, daylight.sun) * self._floor
        image = self._direct.image(time_s, clearness, hard_shadows)
        if people:
            self._cast_soft_shadows(image, people)
        if self._scenery.gloss:
            image = cv2.add(
                cv2.multiply(image, self._diffuse, scale=1 / 255),
                cv2.multiply(
                    self._reflection(people, time_s, clearness), self._reflected, scale=1 / 255
                ),
            )
        for person in _entwined(people):
            draw_over(image, self._camera, person.vertices, person.faces, person.colours)
        return image

    def _cast_soft_shadows(self, image: Bytes, people: Sequence[LitMesh]) -> None:
        one, other = (_shadows(self._small, people, light) // 2 for light in LIGHTS)
        soft = cv2.resize(cv2.blur(one + other, (3, 3)), self._camera.size) * self._floor
        image -= cv2.multiply(image, cv2.merge([soft] * 3), scale=2 * _SHADOW_DEPTH / 255)

    def _reflection(self, people: Sequence[LitMesh], time_s: float, clearness: float) -> Bytes:
        image = self._mirrored.image(time_s, clearness)
        # A mirror turns triangles inside out.
        faces = np.ascontiguousarray(body_model().coarse_faces[:, ::-1])
        for person in people:
            below = person.vertices[person.coarse] * (1, 1, -1)
            draw_over(image, self._small, below, faces, person.colours[person.coarse])
        return cv2.resize(cv2.GaussianBlur(image, (3, 5), 0), self._camera.size)


def _entwined(people: Sequence[LitMesh]) -> list[LitMesh]:
    """Those within reach of the one before become one mesh, so that each can hide the other."""
    meshes: list[LitMesh] = []
    for person in people:
        middle = person.vertices[person.coarse].mean(axis=0)
        if meshes and np.linalg.norm(meshes[-1].vertices[::50] - middle, axis=1).min() < _REACH_M:
            last = meshes.pop()
            person = LitMesh(
                np.vstack([last.vertices, person.vertices]),
                np.vstack([last.faces, person.faces + len(last.vertices)]),
                np.vstack([last.colours, person.colours]),
                slice(None),
            )
        meshes.append(person)
    return meshes


class _Layers:
    """The room under its own lamps, the light that a clear sky adds, and the panels."""

    def __init__(self, scenery: Scenery, hits: Hits) -> None:
        x, y, z = hits.points.transpose(2, 0, 1)
        light = 1 - 0.004 * (x * x + y * y) + 0.05 * np.sin(1.3 * x + 0.7 * y) + 0.03 * z.clip(0, 3)
        self._own = _softened(hits.colours * light[..., None])
        self._panels = [PanelView(panel, hits) for panel in scenery.panels]
        if daylight := scenery.daylight:
            sky = daylight.skylight(hits.points)[..., None] * SKY_TINT
            sun = daylight.sunlight(hits.points) * (hits.surfaces == FLOOR)
            self._added = _softened(hits.colours * (sky + sun[..., None] * SUN_TINT))

    def image(self, time_s: float, clearness: float, shadows: Bytes | None = None) -> Bytes:
        image = self._own.copy()
        if clearness:
            added = self._added
            if shadows is not None:
                added = cv2.multiply(added, cv2.merge([~shadows] * 3), scale=1 / 255)
            image = cv2.addWeighted(image, 1, added, clearness, 0)
        for panel in self._panels:
            panel.draw(image, time_s)
        return image


def _shadows(camera: Camera, people: Sequence[LitMesh], light: Floats) -> Bytes:
    """255 where people hide a distant light from the floor's plane."""
    mask = np.zeros(camera.size[::-1], np.uint8)
    for person in people:
        vertices = person.vertices[person.coarse]
        flattened = vertices - np.outer(vertices[:, 2] / light[2], light)
        mask |= mesh_silhouette(camera, flattened, body_model().coarse_faces).mask()
    return mask


def _softened(colours: np.ndarray) -> Bytes:
    """One ray for each pixel leaves jagged edges, which no lens gives."""
    return cv2.GaussianBlur(colours.clip(0, 255).astype(np.uint8), (3, 3), 0.5)
