"""Calibration boards.

A board's frame has its origin at a corner of the pattern, X along the columns and Y down the rows.
"""

from dataclasses import dataclass
from enum import StrEnum

import cv2
import numpy as np

from foundation.arrays import Bytes, Floats
from foundation.errors import InputError

DICTIONARIES = {
    name.removeprefix("DICT_").upper(): getattr(cv2.aruco, name)
    for name in dir(cv2.aruco)
    if name.startswith("DICT_")
}
_MOST_SQUARES = 40


class Pattern(StrEnum):
    CHARUCO = "charuco"
    CHECKERBOARD = "checkerboard"


@dataclass(frozen=True)
class Board:
    """`columns` and `rows` count squares. A marker's side is `marker_share` of a square's."""

    pattern: Pattern
    columns: int
    rows: int
    square_m: float
    marker_share: float = 0.75
    dictionary: str = "4X4_1000"

    def __post_init__(self) -> None:
        fewest = 3 if self.pattern is Pattern.CHARUCO else 4
        if not all(fewest <= count <= _MOST_SQUARES for count in (self.columns, self.rows)):
            raise InputError(
                f"A {self.pattern} of {self.columns}x{self.rows} squares cannot be used. "
                f"It needs {fewest} to {_MOST_SQUARES} squares each way."
            )
        if not 0.005 <= self.square_m <= 1:
            raise InputError(
                f"Squares of {1000 * self.square_m:g} mm are not plausible. "
                "Give the side of one square in millimetres, from 5 to 1000."
            )
        if not 0.2 < self.marker_share < 1:
            raise InputError(
                "A marker must be smaller than its square. Give its side in millimetres."
            )
        if self.dictionary not in DICTIONARIES:
            raise InputError(
                f"There is no marker dictionary {self.dictionary}. Choose from:"
                f" {', '.join(DICTIONARIES)}."
            )
        if (
            self.pattern is Pattern.CHARUCO
            and len(self._markers().bytesList) < self.columns * self.rows // 2
        ):
            raise InputError(
                f"{self.dictionary} has too few markers for this board. Check the dictionary."
            )

    @property
    def extent_m(self) -> Floats:
        return self.square_m * np.array([self.columns, self.rows], float)

    @property
    def corners(self) -> Floats:
        """The inner corners (N, 3), row by row."""
        rows, columns = np.mgrid[1 : self.rows, 1 : self.columns].reshape(2, -1)
        return self.square_m * np.column_stack([columns, rows, 0.0 * rows])

    @property
    def is_symmetric(self) -> bool:
        """Whether it looks the same upside down, so that its corners may be numbered backwards."""
        return self.pattern is Pattern.CHECKERBOARD and (self.columns + self.rows) % 2 == 0

    def opencv(self, legacy: bool = False) -> cv2.aruco.CharucoBoard:
        board = cv2.aruco.CharucoBoard(
            (self.columns, self.rows), 1.0, self.marker_share, self._markers()
        )
        board.setLegacyPattern(legacy)
        return board

    def image(self, square_px: int) -> Bytes:
        """The pattern in grey, without a margin."""
        if self.pattern is Pattern.CHARUCO:
            return self.opencv().generateImage((square_px * self.columns, square_px * self.rows))
        squares = 255 * (np.indices((self.rows, self.columns)).sum(axis=0) % 2)
        return squares.astype(np.uint8).repeat(square_px, 0).repeat(square_px, 1)

    def _markers(self) -> cv2.aruco.Dictionary:
        return cv2.aruco.getPredefinedDictionary(DICTIONARIES[self.dictionary])
