"""A short film in which a visitor's gait character walks down an avenue among other people's.

Putting the visitor into a film is the purpose of Okumura et al. (docs/references.md).
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Self

import cv2
import numpy as np

from analysis.body.outfit import Outfit
from analysis.body.posing import moved
from analysis.gait.blending import Blend
from analysis.gait.standards import weights_by_name
from analysis.gait.walker import Walker
from app.render.avatar.character import Avatar
from app.render.avatar.lofting import Paint, ellipsoid, loft, upright_rings
from app.render.showroom import Showroom
from app.render.style import Style
from app.render.surfaces import Surface
from calibration.camera import Camera, Size
from foundation.arrays import Bytes, Floats

SCENE_S, HERO_SHOT_S, CAST_SIZE = 10.0, 7.2, 4
# Each shot: when it starts, and then its first and last camera. A camera is an azimuth from the
# walker's front, and then its distance, its height and the height that it looks at, all in
# the walker's own heights.
_SHOTS = (
    (0.0, (0.5, 6.0, 2.8, 0.5), (0.3, 3.9, 1.2, 0.52)),
    (3.0, (1.5, 2.7, 0.3, 0.5), (1.05, 2.6, 0.5, 0.52)),
    (5.5, (0.45, 1.5, 0.85, 0.76), (-0.3, 4.6, 0.9, 0.56)),
)
_FOCAL_PER_HEIGHT = 1.75
# Five people and moving scenery are dear, so a larger picture is enlarged from this.
_MOST_PIXELS = 1280 * 720
# Each other walker's lane and lead over the visitor at mid-film, in metres, and their direction.
# None is ever between the camera and the visitor.
_PLACES = ((-0.95, -0.5, 1), (1.0, -2.3, 1), (-1.9, -0.6, -1), (-0.3, -3.0, 1))
_AVENUE_M, _TREES_APART_M, _TREE_REACH_M = (-3.2, 5.4), 3.2, 16.0
_EXTRAS = (
    ("child_slim", Outfit((230, 84, 110), (230, 84, 110), long_sleeves=False, long_hair=True)),
    ("tall_slim", Outfit((90, 130, 200), (90, 130, 200), (60, 62, 72), skin=(130, 86, 62))),
    ("short_heavy", Outfit((90, 170, 130), (90, 170, 130), hair=(200, 200, 205), long_hair=True)),
    (
        "short_slim",
        Outfit((160, 120, 210), (235, 235, 240), hair=(40, 34, 34), skin=(238, 194, 160)),
    ),
)


class CastMember(NamedTuple):
    walker: Walker
    avatar: Avatar

    @classmethod
    def of(cls, walker: Walker, outfit: Outfit | None) -> Self:
        return cls(walker, Avatar.of(walker.body, outfit))


class WalkScene:
    """Stock characters fill whatever places the `cast` leaves."""

    def __init__(
        self, size: Size, hero: CastMember, cast: Sequence[CastMember], style: Style
    ) -> None:
        self._size, self._hero = size, hero
        shrink = min(np.sqrt(_MOST_PIXELS / np.prod(size)), 1)
        self._drawn_size = round(shrink * size[0]), round(shrink * size[1])
        self._cast = [*cast[:CAST_SIZE], *map(_extra, range(len(cast), CAST_SIZE))]
        # A still picture cannot stand behind a moving camera.
        self._room = Showroom(style._replace(backdrop=None))

    def draw(self, time_s: float) -> Bytes:
        walker, avatar = self._hero
        here = np.array([0, -walker.speed_m_s * time_s])
        eye = self._camera(time_s, here)
        surfaces = [avatar.posed(walker.pose(time_s))]
        for number, ((own, figure), (lane, lead, way)) in enumerate(
            zip(self._cast, _PLACES, strict=True)
        ):
            # Those who go the same way nearly keep pace, by their tempo: their feet do not slide.
            tempo = np.clip(walker.speed_m_s / own.speed_m_s, 0.75, 1.3) if way > 0 else 1
            pose = own.pose(tempo * (time_s - SCENE_S / 2) + 0.27 * number)
            pose = moved(pose, lane, -walker.speed_m_s * SCENE_S / 2 - lead, np.pi * (way < 0))
            if _in_view(eye, pose.root):
                surfaces.append(figure.posed(pose))
        first = np.floor((here[1] - _TREE_REACH_M / 2) / _TREES_APART_M) * _TREES_APART_M
        for y in first + np.arange(0, 2 * _TREE_REACH_M, _TREES_APART_M):
            spots = (np.array([x, y, 0]) for x in _AVENUE_M)
            surfaces += [_tree_at(spot) for spot in spots if _in_view(eye, spot)]
        image = self._room.draw(eye, here, surfaces)
        return image if eye.size == self._size else cv2.resize(image, self._size)

    def _camera(self, time_s: float, here: Floats) -> Camera:
        starts = [shot[0] for shot in _SHOTS]
        number = int(np.searchsorted(starts, time_s, "right")) - 1
        start_s, first, last = _SHOTS[number]
        share = (time_s - start_s) / ([*starts, SCENE_S][number + 1] - start_s)
        azimuth, *lengths = np.add(first, np.subtract(last, first) * share**2 * (3 - 2 * share))
        distance, height, aim = np.multiply(lengths, self._hero.walker.body.height_m)
        position = np.array(
            [*(here + distance * np.array([np.sin(azimuth), -np.cos(azimuth)])), height]
        )
        focal_px = _FOCAL_PER_HEIGHT * min(self._drawn_size)
        return Camera.looking_at(
            "scene", self._drawn_size, focal_px, position, np.array([*here, aim])
        )


def _in_view(eye: Camera, point: Floats) -> bool:
    x, _, depth = eye.rotation @ point + eye.translation
    return bool(depth > 1.5 and abs(x) < depth * eye.size[0] / 2 / eye.matrix[0, 0] + 1.2)


@cache
def _extra(number: int) -> CastMember:
    build, outfit = _EXTRAS[number]
    return CastMember.of(Blend(weights_by_name(body={build: 1.0})).walker(), outfit)


@cache
def _tree() -> Surface:
    trunk = upright_rings(
        [(0, 0, 0, 0.1, 0.1), (0, 0, 0.2, 0.07, 0.07), (0, 0, 1.9, 0.05, 0.05)], 8
    )
    parts = [
        (trunk, (122, 90, 72)),
        (ellipsoid((0, 0, 2.35), (0.62, 0.62, 0.78), 18), (84, 172, 128)),
        (ellipsoid((0.25, 0.35, 1.95), (0.42, 0.42, 0.42), 16), (104, 188, 132)),
    ]
    solids = [(loft(rings, "pelvis", Paint.TOP), colour) for rings, colour in parts]
    return Surface.together([Surface.of(s.vertices, s.faces, colour) for s, colour in solids])


def _tree_at(spot: Floats) -> Surface:
    tree = _tree()
    return Surface(
        tree.vertices + spot,
        tree.faces,
        tree.normals,
        tree.colours,
        np.array([[*spot[:2], 0.2, 0.16]]),
    )
