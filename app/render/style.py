"""How an event's pictures look."""

from enum import StrEnum
from pathlib import Path
from typing import NamedTuple


class Look(StrEnum):
    CHARACTER = "character"
    VOXELS = "voxels"
    RIBBONS = "ribbons"


class Scenery(StrEnum):
    NIGHT = "night"
    GALLERY = "gallery"
    SUNSET = "sunset"


class Style(NamedTuple):
    """A `backdrop` picture takes the scenery's place. `mirrored` is for the booth's own screens."""

    look: Look = Look.CHARACTER
    scenery: Scenery = Scenery.NIGHT
    backdrop: Path | None = None
    logo: Path | None = None
    mirrored: bool = False
