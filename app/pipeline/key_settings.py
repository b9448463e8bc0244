"""The operator's choices for keying."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from capture.keying.backdrop import Screen
from capture.keying.keyer import KeyTuning


class KeyMethod(StrEnum):
    AUTO = "auto"
    BACKGROUND = "background"
    CHROMA = "chroma"


class Assist(StrEnum):
    """Whether the person network runs when keying is in doubt."""

    AUTO = "auto"
    OFF = "off"


@dataclass(frozen=True)
class KeySettings:
    """`picked` has the screen colours that the operator clicked, by camera."""

    method: KeyMethod = KeyMethod.AUTO
    assist: Assist = Assist.AUTO
    tuning: KeyTuning = field(default_factory=KeyTuning)
    picked: Mapping[str, Screen] = field(default_factory=dict)
