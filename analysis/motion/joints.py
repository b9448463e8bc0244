"""The joints of one frame, however they were found."""

from dataclasses import dataclass

from foundation.arrays import Floats


@dataclass(frozen=True, eq=False)
class Joints:
    """World `positions` (`JOINTS`, 3) in metres, and a `confidence` from 0 to 1 for each."""

    positions: Floats
    confidence: Floats
