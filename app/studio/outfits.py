"""Random people's builds and clothes."""

from collections.abc import Sequence

import numpy as np

from analysis.body.dressing import Garment, garments
from analysis.body.model import Body, body_model
from analysis.body.skeleton import unit
from app.studio.room import Room
from app.studio.textures import paint
from app.studio.troubles import Trouble
from foundation.arrays import Floats

_SKINS = np.array([(165, 190, 235), (55, 78, 118)])
_HAIRS = ((22, 22, 26), (30, 45, 70), (80, 135, 175), (165, 165, 168))
# The share of the floor's light that falls on an upright person, on average.
_UPRIGHT_LIGHT = 0.88
# How far, in BGR levels, everyday clothes are from any shade of the floor or the walls.
_CONTRAST = 22
# The sine of the least angle between the colours of clothes and of skin.
_SKIN_CONTRAST = 0.18


def random_body(rng: np.random.Generator, low_m: float = 1.52, high_m: float = 1.92) -> Body:
    height_m, shape = rng.uniform(low_m, high_m), rng.normal(0, 0.7, 6).clip(-1.4, 1.4)
    # The first component is mostly stature, so this gives a short person a short one's build.
    shape[0] = (height_m - 1.64) / 0.17
    return body_model().body(shape, height_m)


def random_outfit(rng: np.random.Generator, unlike: Sequence[Floats] = ()) -> Floats:
    """A BGR colour for each `Garment`. The shirt and trousers are no shade of the `unlike`."""
    skin = _SKINS[0] + rng.random() * (_SKINS[1] - _SKINS[0])
    avoided, clothes = unit(np.array([skin, *unlike])), list[Floats]()
    while len(clothes) < 2:
        colour = (0.7 if clothes else 1.0) * paint(rng)
        gaps = np.linalg.norm(np.cross(avoided, colour), axis=1)
        # Clothes near the skin's colour would make the person look undressed.
        if gaps[0] > _SKIN_CONTRAST * np.linalg.norm(colour) and (gaps[1:] > _CONTRAST).all():
            clothes.append(colour)
    return np.array([skin, rng.choice(_HAIRS), *clothes, 0.6 * paint(rng)])


def performer_outfit(rng: np.random.Generator, room: Room, troubles: frozenset[Trouble]) -> Floats:
    """Everyday clothes, which match neither floor nor walls unless a trouble says so."""
    outfit = random_outfit(rng, [room.floor_colour, room.wall_colour])
    errors, shade = rng.normal(0, 4, (3, 3)), rng.uniform(0.5, 0.75)
    if Trouble.CAMOUFLAGE in troubles:
        likeness = np.array([0.85 * room.wall_colour, room.floor_colour, room.floor_colour])
        outfit[Garment.SHIRT :] = likeness / _UPRIGHT_LIGHT + errors
    if Trouble.DARK_TROUSERS in troubles:
        outfit[Garment.TROUSERS] = shade * room.floor_colour / _UPRIGHT_LIGHT
    return outfit.clip(0, 255)


def cloth_shades(rng: np.random.Generator, body: Body) -> Floats:
    """A factor (N, 1) for each vertex's colour: creases, and stripes on some shirts."""
    covering, waves = garments(body.model), rng.normal(0, 30, (3, 6))
    creases = 0.025 * np.sin(body.vertices @ waves).sum(axis=1) * (covering >= Garment.SHIRT)
    stripes = np.tanh(3 * np.sin(rng.uniform(35, 60) * body.vertices[:, 2]))
    return (1 + creases + rng.choice([0, 0, 0.15]) * stripes * (covering == Garment.SHIRT))[:, None]
