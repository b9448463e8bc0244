"""Calibration against truth on a virtual ring, and against Caliscope on real webcams.

python -m benchmarks.boards [FOLDER_OF_BOARD_TAKES FOLDER_OF_CALISCOPE_FILES]
"""

import time
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

from app.export.board_pdf import printed_board
from app.jobs.calibrate import calibrate, find_shots
from app.studio.rehearsal import Cue, Rehearsal, RehearsalCamera, Showing, with_own_lenses
from app.studio.studio import camera_ring
from app.threads import stop_library_pools
from calibration.board import Board, Pattern
from calibration.detection import Detector, Shot
from calibration.solving.floor import Mark, on_floor
from calibration.solving.lenses import solve_lens
from calibration.solving.positions import solve_positions
from calibration.solving.quality import judge
from calibration.toml_file import read_cameras
from capture.take import open_take

Folder = Annotated[Path | None, typer.Argument()]


def against_caliscope(folder: Path, their_file: Path) -> None:
    board, theirs = Board(Pattern.CHARUCO, 4, 5, 0.054), read_cameras(their_file)[0]
    with open_take(folder, calibrated=False) as take:
        ours = calibrate(take, board, [], None, lambda: None)
        shots = find_shots(take, board, lambda: None)
    own, other = (judge(board, cameras, shots) for cameras in (ours.cameras, theirs))
    ratios = pdist([c.position for c in ours.cameras]) / pdist([c.position for c in theirs])
    print(
        f"{folder.name}: median {own.error_px:.2f} px (Caliscope {other.error_px:.2f}); square"
        f" {1000 * own.square_m:.2f} mm; distances within {np.abs(ratios - 1).max():.1%} of"
        " Caliscope's"
    )


def virtual_ring(seed: int) -> None:
    """Eight cameras, and a board of 3×3 sheets of A4 in as many poses as the wizard asks for."""
    truth, board = with_own_lenses(camera_ring(start=seed)), printed_board("A4", 3)
    rehearsal, detector, names = Rehearsal(truth), Detector(board), tuple(c.name for c in truth)
    sources = [RehearsalCamera(rehearsal, camera) for camera in truth]

    def shot(showing: Showing, number: int) -> Shot:
        cue, thorough = (
            Cue(showing, board, 1000 * seed + number, names),
            showing is Showing.BOARD_ON_FLOOR,
        )
        found = [detector.find(source.film(cue, number).luma, thorough) for source in sources]
        return {name: corners for name, corners in zip(names, found, strict=True) if corners}

    close = [shot(Showing.BOARD_CLOSE, number) for number in range(16)]
    shots, floor = (
        [shot(Showing.BOARD_BETWEEN, n) for n in range(96)],
        shot(Showing.BOARD_ON_FLOOR, 0),
    )
    started = time.perf_counter()
    views = {name: [each[name] for each in close if name in each] for name in names}
    lenses = [solve_lens(c.name, c.size, board, views[c.name]) for c in truth]
    marks = {name: Mark.of_board(board, corners) for name, corners in floor.items()}
    cameras = on_floor(solve_positions(board, lenses, shots, views), marks)
    elapsed_s = time.perf_counter() - started
    ours, true = (np.array([c.position for c in group]) for group in (cameras, truth))
    turn = Rotation.align_vectors(true - true.mean(axis=0), ours - ours.mean(axis=0))[0]
    aligned = turn.apply(ours - ours.mean(axis=0)) + true.mean(axis=0)
    focal = max(
        abs(a.matrix[0, 0] / b.matrix[0, 0] - 1) for a, b in zip(cameras, truth, strict=True)
    )
    shape_mm, world_mm = (1000 * np.linalg.norm(p - true, axis=1).max() for p in (aligned, ours))
    print(
        f"virtual ring {seed}: worst position {shape_mm:.1f} mm ({world_mm:.1f} mm with the floor's"
        f" error), focal length {focal:.2%}, floor"
        f" {np.degrees(np.arccos(turn.as_matrix()[2, 2])):.2f}° from {len(marks)} views, solved in"
        f" {elapsed_s:.1f} s"
    )


def main(takes: Folder = None, caliscope: Folder = None) -> None:
    stop_library_pools()
    for seed in range(3):
        virtual_ring(seed)
    if takes and caliscope:
        for their_file in sorted(caliscope.glob("*.toml")):
            against_caliscope(takes / their_file.stem, their_file)


if __name__ == "__main__":
    typer.run(main)
