"""Our ChArUco board as a PDF at true size, on one sheet or tiled over several."""

from itertools import product
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from calibration.board import Board, Pattern
from foundation.files import replacing

PAPERS_MM = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
_COLUMNS, _ROWS = 5, 7
_PX_PER_MM = 10
# What printers leave blank, with room below for the ruler; and the white that markers need.
_SIDE_MM, _TOP_MM, _BOTTOM_MM, _RIM_MM = 10, 10, 24, 6


def _printable_mm(paper: str) -> np.ndarray:
    return (np.array(PAPERS_MM[paper]) - (2 * _SIDE_MM, _TOP_MM + _BOTTOM_MM)).astype(int)


def printed_board(paper: str, tiles: int) -> Board:
    """The largest board, in whole millimetres, that fits `tiles` by `tiles` sheets."""
    square_mm = int(((tiles * _printable_mm(paper) - 2 * _RIM_MM) / (_COLUMNS, _ROWS)).min())
    return Board(Pattern.CHARUCO, _COLUMNS, _ROWS, square_mm / 1000)


def write_board_pdf(path: Path, paper: str, tiles: int) -> None:
    board = printed_board(paper, tiles)
    square_mm, (width, height) = round(1000 * board.square_m), _PX_PER_MM * _printable_mm(paper)
    whole = Image.new("L", (tiles * width, tiles * height), 255)
    pattern = Image.fromarray(board.image(square_mm * _PX_PER_MM))
    whole.paste(pattern, ((whole.width - pattern.width) // 2, (whole.height - pattern.height) // 2))
    left, top, pages = _SIDE_MM * _PX_PER_MM, _TOP_MM * _PX_PER_MM, []
    for row, column in product(range(tiles), repeat=2):
        page = Image.new("L", [round(_PX_PER_MM * side) for side in PAPERS_MM[paper]], 255)
        page.paste(
            whole.crop((column * width, row * height, (column + 1) * width, (row + 1) * height)),
            (left, top),
        )
        pen = ImageDraw.Draw(page)
        text = (
            f"Hullbooth: {_COLUMNS}x{_ROWS} squares of {square_mm} mm. Print at 100%: this ruler"
            " must be 100 mm long."
        )
        if tiles > 1:
            text += (
                f"\nRow {row + 1}, column {column + 1}. Cut between the corner marks and butt the"
                " sheets together."
            )
            for x, y in product((0, 1), repeat=2):
                corner_x, corner_y, out_x, out_y = (
                    left + x * width,
                    top + y * height,
                    2 * x - 1,
                    2 * y - 1,
                )
                pen.line([corner_x + 10 * out_x, corner_y, corner_x + 45 * out_x, corner_y], 0, 2)
                pen.line([corner_x, corner_y + 10 * out_y, corner_x, corner_y + 45 * out_y], 0, 2)
        _draw_ruler(pen, left + 60, top + height + 30)
        pen.multiline_text((left + 60, top + height + 75), text, 0, ImageFont.load_default(30))
        pages.append(page.convert("1", dither=Image.Dither.NONE))
    with replacing(path) as draft:
        pages[0].save(
            draft,
            "PDF",
            save_all=True,
            append_images=pages[1:],
            resolution=25.4 * _PX_PER_MM,
            title="Hullbooth board",
        )


def _draw_ruler(pen: ImageDraw.ImageDraw, x: int, y: int) -> None:
    pen.line([x, y + 30, x + 100 * _PX_PER_MM, y + 30], 0, 3)
    for millimetres in range(0, 101, 10):
        pen.line(
            [
                x + millimetres * _PX_PER_MM,
                y + 15 * (millimetres % 50 > 0),
                x + millimetres * _PX_PER_MM,
                y + 30,
            ],
            0,
            3,
        )
