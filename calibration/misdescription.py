"""The board that the pictures show, when it is nearly the one that was described."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from calibration.board import Board, Pattern
from calibration.detection import Detector
from foundation.arrays import Bytes
from foundation.errors import InputError

# The first counts inner corners, as OpenCV does. The others miscount.
_MISCOUNTS = ((1, 1), (-1, -1), (1, 0), (0, 1), (-1, 0), (0, -1), (2, 2))
# The smaller dictionaries of a family are the beginnings of these.
_FAMILIES = ("4X4_1000", "5X5_1000", "6X6_1000", "7X7_1000", "ARUCO_ORIGINAL", "APRILTAG_36H11")


def better_description(
    board: Board, pictures: Sequence[Bytes], quick: bool = False
) -> Board | None:
    """The similar board that is found in most of the grey pictures, if it beats this one.

    `quick` tries only the commonest mistake, which is to count the inner corners.
    """

    def score(each: Board) -> tuple[int, int]:
        detector = Detector(each)
        found = [corners for picture in pictures if (corners := detector.find(picture))]
        return len(found), sum(len(corners.ids) for corners in found)

    scores = {each: score(each) for each in islice(_similar(board), 1 if quick else None)}
    best = max(scores, key=lambda each: scores[each], default=board)
    found = scores[best][0] if scores else 0
    return best if found and found > score(board)[0] else None


def _similar(board: Board) -> Iterator[Board]:
    for columns, rows in _MISCOUNTS:
        with suppress(InputError):
            yield replace(board, columns=board.columns + columns, rows=board.rows + rows)
    if board.pattern is Pattern.CHARUCO:
        for dictionary in _FAMILIES:
            with suppress(InputError):
                yield replace(board, dictionary=dictionary)
