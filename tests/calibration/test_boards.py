from dataclasses import replace

import cv2
import numpy as np
import pytest
from PIL import Image
from scipy.spatial.distance import pdist

from app.export.board_pdf import printed_board, write_board_pdf
from app.setup.collecting import is_sharp
from app.studio.rehearsal import Cue, Rehearsal, RehearsalCamera, Showing, rehearsal_cameras
from calibration import InputError
from calibration.board import Board, Pattern
from calibration.camera import rigid, transformed
from calibration.detection import Corners, Detector
from calibration.misdescription import better_description
from calibration.solving.floor import Mark, on_floor
from calibration.solving.lenses import lens_spread, solve_lens
from calibration.solving.mirroring import refuse_mirrored
from calibration.solving.positions import solve_positions
from calibration.solving.quality import CameraQuality, judge

BOARD = Board(Pattern.CHARUCO, 5, 6, 0.11)
RING = rehearsal_cameras()[:6]
NAMES = tuple(camera.name for camera in RING)
REHEARSAL = Rehearsal()


def flat_picture(board, pattern=None):
    image = np.pad(board.image(60) if pattern is None else pattern, 60, constant_values=255)
    return (
        cv2.GaussianBlur(image, (0, 0), 1),
        (board.corners[:, :2] / board.square_m + 1) * 60 - 0.5,
    )


@pytest.mark.parametrize("layout", ["plain", "legacy", "inverted", "mirrored", "swapped"])
def test_other_layouts_of_a_charuco_board_are_found(layout):
    legacy = BOARD.opencv(legacy=True).generateImage((300, 360)) if layout == "legacy" else None
    image, truth = flat_picture(BOARD, legacy)
    if layout == "mirrored":
        image, truth = image[:, ::-1].copy(), truth * (-1, 1) + (image.shape[1] - 1, 0)
    told = replace(BOARD, columns=6, rows=5) if layout == "swapped" else BOARD
    found = Detector(told).find(~image if layout == "inverted" else image)
    assert len(found.ids) == 20
    assert pdist(found.pixels) == pytest.approx(pdist(told.corners[found.ids]) * 60 / 0.11, abs=0.2)
    if layout != "swapped":
        assert found.pixels == pytest.approx(truth[found.ids], abs=0.15)


def test_a_checkerboard_is_numbered_from_the_same_end_when_upside_down():
    board = Board(Pattern.CHECKERBOARD, 5, 8, 0.06)
    image, truth = flat_picture(board)
    assert Detector(board).find(image).pixels == pytest.approx(truth, abs=0.15)
    turned = Detector(board).find(image[::-1, ::-1].copy()).pixels
    assert turned == pytest.approx(np.array(image.shape[::-1]) - 1 - truth, abs=0.15)


def test_motion_blur_is_told_from_a_sharp_view():
    image, _ = flat_picture(BOARD)
    corners = Detector(BOARD).find(image)
    assert (is_sharp(image, corners), is_sharp(cv2.blur(image, (11, 1)), corners)) == (True, False)


@pytest.mark.parametrize(
    ("paper", "tiles", "points"), [("A4", 1, b"595.27"), ("Letter", 2, b"612.0")]
)
def test_the_printed_sheets_join_to_the_board_at_true_size(
    tmp_path, monkeypatch, paper, tiles, points
):
    pages, save = [], Image.Image.save

    def spy(page, *given, **options):
        pages.extend([page, *options["append_images"]] if "append_images" in options else [])
        save(page, *given, **options)

    monkeypatch.setattr(Image.Image, "save", spy)
    write_board_pdf(tmp_path / "board.pdf", paper, tiles)
    assert b"/MediaBox [ 0 0 " + points in (tmp_path / "board.pdf").read_bytes()
    width, height = (
        10 * (side // 10 - margin) for side, margin in zip(pages[0].size, (20, 34), strict=True)
    )
    cut = [np.array(page.convert("L"))[100 : 100 + height, 100 : 100 + width] for page in pages]
    whole = np.block([cut[line * tiles :][:tiles] for line in range(tiles)])
    board = printed_board(paper, tiles)
    found = Detector(board).find(
        cv2.resize(whole, None, fx=0.2, fy=0.2, interpolation=cv2.INTER_AREA)
    )
    assert pdist(found.pixels) / 2 == pytest.approx(1000 * pdist(board.corners), abs=0.2)


def sight(board, cue, rng):
    """Corners as a detector would give them, with noise and a few gross errors."""
    shot = {}
    for camera in RING:
        pose = REHEARSAL.board_pose(cue, camera)
        points = transformed(pose, board.corners)
        ids, away = np.flatnonzero(camera.sees(points)), points.mean(axis=0) - camera.position
        if len(ids) == len(points) and pose[:3, 2] @ away > 0.3 * np.linalg.norm(away):
            pixels = camera.project(points)[:, :2] + rng.normal(0, 0.1, (len(ids), 2))
            pixels += 8 * (rng.random((len(ids), 1)) < 0.005)
            shot[camera.name] = Corners(
                ids[::-1] if board.is_symmetric and rng.random() < 0.5 else ids, pixels
            )
    return shot


def gather(board):
    rng = np.random.default_rng(0)
    close = [sight(board, Cue(Showing.BOARD_CLOSE, board, n), rng) for n in range(30)]
    shots = [sight(board, Cue(Showing.BOARD_BETWEEN, board, n, NAMES), rng) for n in range(60)]
    return {name: [each[name] for each in close if name in each] for name in NAMES}, shots


@pytest.mark.parametrize("board", [BOARD, Board(Pattern.CHECKERBOARD, 5, 7, 0.1)])
def test_a_ring_is_recovered_through_its_neighbours(board):
    views, shots = gather(board)
    lenses = [solve_lens(camera.name, camera.size, board, views[camera.name]) for camera in RING]
    floor = sight(board, Cue(Showing.BOARD_ON_FLOOR, board), np.random.default_rng(1))
    cameras = on_floor(
        solve_positions(board, lenses, shots, views),
        {n: Mark.of_board(board, c) for n, c in floor.items()},
    )
    assert pdist([c.position for c in cameras]) == pytest.approx(
        pdist([c.position for c in RING]), abs=0.01
    )
    assert [c.position[2] for c in cameras] == pytest.approx(
        [c.position[2] for c in RING], abs=0.02
    )
    assert [c.matrix[0, 0] for c in cameras] == pytest.approx(
        [c.matrix[0, 0] for c in RING], rel=0.005
    )
    quality = judge(board, cameras, shots)
    assert {each.verdict for each in quality.cameras} == {"Good"}
    assert quality.square_m == pytest.approx(board.square_m, abs=5e-4)


def test_a_camera_that_has_moved_gets_the_worst_verdict():
    cameras = list(RING)
    cameras[2] = RING[2].lens.posed(rigid(np.array([0.01, 0, 0]), np.zeros(3)) @ RING[2].pose)
    worst = max(judge(BOARD, cameras, gather(BOARD)[1]).cameras, key=lambda each: each.error_mm)
    assert (worst.name, worst.verdict) == ("cam_3", "Poor")


def test_too_few_views_say_where_to_hold_the_board():
    views, shots = gather(BOARD)
    shots = [{name: corners for name, corners in shot.items() if name != "cam_4"} for shot in shots]
    with pytest.raises(InputError, match=r"Camera cam_4 .* Hold the board still between"):
        solve_positions(BOARD, [camera.lens for camera in RING], shots, {})
    with pytest.raises(InputError, match="cam_1 has 1 different views"):
        solve_lens("cam_1", RING[0].size, BOARD, views["cam_1"][:1] * 9)


def clicked(points):
    return {c.name: c.project(points)[[2, 0, 1, 3], :2].round() for c in RING[::2]}


def test_the_top_of_a_box_gives_the_floor():
    top = np.array([[-0.4, -0.25, 0.6], [0.4, -0.25, 0.6], [0.4, 0.25, 0.6], [-0.4, 0.25, 0.6]])
    askew = [camera.in_frame(np.linalg.inv(RING[0].pose)) for camera in RING]
    cameras = on_floor(
        askew, {n: Mark.of_rectangle(0.5, 0.8, c) for n, c in clicked(top).items()}, 0.6
    )
    assert [c.position[2] for c in cameras] == pytest.approx(
        [c.position[2] for c in RING], abs=0.03
    )
    with pytest.raises(InputError, match="do not agree"):
        on_floor(askew, {n: Mark.of_rectangle(0.3, 0.3, c) for n, c in clicked(top).items()})


def test_a_board_that_stands_upright_is_no_floor():
    upright = np.array([[-0.4, 0, 0.5], [0.4, 0, 0.5], [0.4, 0, 1.0], [-0.4, 0, 1.0]])
    marks = {"cam_2": Mark.of_rectangle(0.8, 0.5, RING[1].project(upright)[:, :2])}
    with pytest.raises(InputError, match="underground"):
        on_floor(RING, marks)


def test_the_virtual_board_is_drawn_where_it_is():
    cue = Cue(Showing.BOARD_CLOSE, BOARD, 5)
    found = Detector(BOARD).find(RehearsalCamera(REHEARSAL, RING[0]).film(cue, 0).luma)
    truth = RING[0].project(
        transformed(REHEARSAL.board_pose(cue, RING[0]), BOARD.corners[found.ids])
    )
    assert np.abs(found.pixels - truth[:, :2]).mean() < 0.1


def exact_views(camera, poses, board=BOARD, noise_px=0.1):
    rng, ids = np.random.default_rng(0), np.arange(len(board.corners))
    images = [camera.project(transformed(pose, board.corners))[:, :2] for pose in poses]
    return [Corners(ids, own + rng.normal(0, noise_px, own.shape)) for own in images]


def test_views_that_all_face_the_lens_leave_it_loose():
    camera, rng = RING[0].lens.posed(np.eye(4)), np.random.default_rng(1)
    places = rng.uniform((-0.8, -0.7, 2.2), (0.3, 0.1, 2.6), (12, 3))
    verdicts = []
    for tilt in (0.04, 0.5):
        poses = [rigid(rng.uniform(-tilt, tilt, 3), place) for place in places]
        spread = lens_spread(camera.lens, BOARD, exact_views(camera, poses))
        verdicts.append(CameraQuality("a", 12, 0.1, 0.3, spread).verdict)
    assert verdicts == ["Poor", "Good"]


def test_a_fisheye_is_learnt_from_pictures():
    matrix = np.array([[500.0, 0, 508], [0, 500, 388], [0, 0, 1]])
    camera = replace(
        RING[0], matrix=matrix, distortions=np.array([0.02, -0.01, 0, 0]), fisheye=True
    )
    source, detector = RehearsalCamera(Rehearsal([camera]), camera), Detector(BOARD)
    pictures = (source.film(Cue(Showing.BOARD_CLOSE, BOARD, n), n) for n in range(16))
    views = [view for picture in pictures if (view := detector.find(picture.luma))]
    lens = solve_lens("a", camera.size, BOARD, views)
    assert lens.fisheye
    pixels = np.array([[100.0, 388], [508, 60], [800, 600]])
    assert lens.undistort(pixels) == pytest.approx(
        camera.lens.undistort(pixels), rel=0.02, abs=0.01
    )


def test_a_mirrored_camera_is_named():
    cues = [Cue(Showing.BOARD_BETWEEN, BOARD, n, NAMES[:2]) for n in range(8)]
    poses, cameras = [REHEARSAL.board_pose(cue, RING[0]) for cue in cues], RING[:3]
    views = {camera.name: exact_views(camera, poses) for camera in cameras}
    lenses = [camera.lens for camera in cameras]
    views["cam_2"] = [replace(v, pixels=v.pixels * (-1, 1) + (1023, 0)) for v in views["cam_2"]]
    shots = [{name: own[n] for name, own in views.items()} for n in range(len(poses))]
    with pytest.raises(InputError, match="camera cam_2 is mirrored"):
        refuse_mirrored(BOARD, solve_positions(BOARD, lenses, shots, {}), shots)


def test_a_board_described_by_its_inner_corners_is_put_right():
    board = Board(Pattern.CHECKERBOARD, 9, 7, 0.06)
    pictures = [flat_picture(board)[0]]
    assert better_description(replace(board, columns=8, rows=6), pictures) == board
    assert better_description(board, pictures) is None
