"""The other people in the room: onlookers, and someone who walks past a camera."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.body.dressing import avatar, garments
from analysis.body.model import Body
from analysis.body.posing import between, placed
from app.studio.outfits import cloth_shades, random_body, random_outfit
from app.studio.performance import LOOP_S, WALK_M_S, standing, walking
from calibration.camera import Camera
from foundation.arrays import Floats

# From a time to the metres along a path, which runs anticlockwise round the stage, and the spot.
Route = Callable[[float], tuple[float, Floats]]
_STEP_S = 0.02


@dataclass(frozen=True, eq=False)
class Bystander:
    """Drawn with the body model's coarse mesh, for whose vertices `colours` are."""

    body: Body
    colours: Floats
    route: Route

    @classmethod
    def random(cls, rng: np.random.Generator, route: Route, shortest_m: float) -> Self:
        body = avatar(random_body(rng, shortest_m))
        colours = random_outfit(rng)[garments(body.model)] * cloth_shades(rng, body)
        return cls(body, colours[body.model.coarse_vertices], route)

    def vertices(self, time_s: float) -> Floats:
        """One who slows down takes shorter steps, and turns to watch the stage."""
        along_m, (x, y) = self.route(time_s)
        speed_m_s = (self.route(time_s + _STEP_S)[0] - along_m) / _STEP_S
        stride = walking(self.body, np.sign(speed_m_s) * along_m / WALK_M_S)
        pose = between(standing(), stride, min(abs(speed_m_s) / 0.5, 1))
        heading = np.arctan2(-x, y) - np.pi / 2 * np.tanh(speed_m_s / 0.3)
        return self.body.posed_vertices(placed(self.body, pose, x, y, heading), coarse=True)


def crowd(rng: np.random.Generator, cameras: Sequence[Camera]) -> list[Bystander]:
    """Three or four behind the tripods, each across the stage from a camera. Two of them pace."""
    ring_m = max(np.hypot(*camera.position[:2]) for camera in cameras)
    order, people = rng.permutation(len(cameras)), []
    for number in range(rng.integers(3, 5)):
        x, y, _ = -cameras[order[number % len(order)]].position
        bearing = np.arctan2(y, x) + rng.uniform(-0.3, 0.3)
        reach_m = rng.uniform(1.4, 2.4) if number in (1, 2) else rng.uniform(0.05, 0.2)
        route = _pacing(ring_m + 0.5 + 0.33 * number, bearing, reach_m, rng.uniform(0, 2 * np.pi))
        people.append(Bystander.random(rng, route, 1.3))
    return people


def passer_by(
    rng: np.random.Generator, cameras: Sequence[Camera], performer: Floats, time_s: float
) -> Bystander:
    """Dawdles past a low camera, and at `time_s` is between it and the `performer`'s spot (2)."""
    low = sorted(cameras, key=lambda camera: camera.position[2])[: max(len(cameras) // 2, 1)]
    tripod = low[rng.integers(len(low))].position[:2]
    inwards = (performer - tripod) / np.linalg.norm(performer - tripod)
    crossing = tripod + rng.uniform(0.45, 0.75) * inwards
    tangent = np.array([-crossing[1], crossing[0]]) / np.linalg.norm(crossing)
    speed_m_s = rng.choice([-1, 1]) * rng.uniform(1.1, 1.4)

    def route(now_s: float) -> tuple[float, Floats]:
        walked_m = speed_m_s * (now_s - time_s - 0.6 * np.tanh((now_s - time_s) / 0.8))
        # The walk starts and ends short of the furniture.
        along_m = 4 * np.tanh(walked_m / 4)
        return along_m, crossing + along_m * tangent

    return Bystander.random(rng, route, 1.65)


def _pacing(radius_m: float, bearing: float, reach_m: float, phase: float) -> Route:
    """To and fro on an arc, once in each loop of the performance."""

    def route(time_s: float) -> tuple[float, Floats]:
        along_m = reach_m * np.sin(2 * np.pi * time_s / LOOP_S + phase)
        angle = bearing + along_m / radius_m
        return along_m, radius_m * np.array([np.cos(angle), np.sin(angle)])

    return route
