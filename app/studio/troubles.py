"""What can go wrong in a public room."""

from enum import StrEnum

import numpy as np

from foundation.errors import InputError


class Trouble(StrEnum):
    CROWD = "crowd"
    PASSER_BY = "passer-by"
    SCREENS = "screens"
    GLOSS = "gloss"
    DAYLIGHT = "daylight"
    FLICKER = "flicker"
    BUMP = "bump"
    WEBCAMS = "webcams"
    DARK_TROUSERS = "dark-trousers"
    CAMOUFLAGE = "camouflage"
    NO_BACKGROUND = "no-background"


DEMO_TROUBLES = frozenset({Trouble.CROWD, Trouble.SCREENS, Trouble.GLOSS, Trouble.DAYLIGHT})


def random_troubles(rng: np.random.Generator) -> frozenset[Trouble]:
    """Two to five of them."""
    every = list(Trouble)
    return frozenset(every[number] for number in rng.permutation(len(every))[: rng.integers(2, 6)])


def parse_troubles(text: str) -> frozenset[Trouble]:
    """From names with commas between them, or from `none`."""
    names = [name.strip().lower().replace("_", "-") for name in text.split(",") if name.strip()]
    if names == ["none"]:
        return frozenset()
    for name in names:
        if name not in list(Trouble):
            known = ", ".join(Trouble)
            raise InputError(f"There is no trouble “{name}”. Choose from {known}, or none alone.")
    return frozenset(map(Trouble, names))
