"""A coloured line in the 3D world, to be drawn over a picture or the stage."""

from dataclasses import dataclass

from foundation.arrays import Floats


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line through world points, with dots of another colour on them if `dots` is given."""

    points: Floats
    colour: str
    dots: str | None = None
