import shutil
from dataclasses import replace

import cv2
import numpy as np
import pytest

from app.cli import main
from app.studio.rehearsal import Cue, Rehearsal, RehearsalCamera, Showing
from app.studio.studio import Stage, Studio, VirtualCamera, camera_ring
from app.ui.live.align_dialog import AlignDialog
from calibration import InputError, read_calibration, write_calibration
from calibration.board import Board, Pattern
from calibration.camera import rigid
from calibration.toml_file import read_cameras, read_lenses
from capture import open_take
from tests.helpers import save_image, save_video

BOARD = ["--board", "charuco", "--squares", "5x7", "--square-mm", 120]
RING = camera_ring(4)
Y_UP = rigid(np.array([np.pi / 2, 0, 0]), np.zeros(3))


@pytest.fixture(scope="module")
def waved(tmp_path_factory):
    """Two cameras' pictures of a board, which lies on the floor in the last."""
    folder, rehearsal, board = (
        tmp_path_factory.mktemp("board"),
        Rehearsal(),
        Board(Pattern.CHARUCO, 5, 7, 0.12),
    )
    names = ("cam_1", "cam_2")
    showings = [Showing.BOARD_CLOSE] * 9 + [Showing.BOARD_BETWEEN] * 12 + [Showing.BOARD_ON_FLOOR]
    for turn, name in enumerate(names):
        camera = RehearsalCamera(rehearsal, rehearsal.cameras[name])
        # A close board is shown to one camera at a time.
        own = (
            [Showing.NOTHING] * 9 * turn
            + showings[:9]
            + [Showing.NOTHING] * 9 * (1 - turn)
            + showings[9:]
        )
        for number, showing in enumerate(own):
            save_image(
                folder / f"videos/{name}/{number}.jpg",
                camera.film(Cue(showing, board, number, names), number).to_bgr(),
            )
    return folder, [rehearsal.cameras[name] for name in names]


def test_calibrate_finds_lenses_then_positions_and_floor(hullbooth, waved, tmp_path):
    folder, truth = waved
    assert hullbooth("calibrate", folder, *BOARD, "--lenses-only")[0] == 0
    assert [each.matrix[0, 0] for each in read_lenses(tmp_path / "out")] == pytest.approx(
        [c.matrix[0, 0] for c in truth], rel=0.01
    )
    lenses = (tmp_path / "out").rename(tmp_path / "lenses.toml")
    assert hullbooth("calibrate", folder, *BOARD, "--lenses", lenses, "--floor-frame", 30)[0] == 0
    for ours, true in zip(read_calibration(tmp_path / "out"), truth, strict=True):
        assert ours.position == pytest.approx(true.position, abs=0.03)


def test_with_no_floor_frame_the_world_is_the_first_camera_s(hullbooth, waved, tmp_path):
    assert "Good" in hullbooth("calibrate", waved[0], *BOARD)[1]
    assert read_cameras(tmp_path / "out")[0][0].pose == pytest.approx(np.eye(4))
    with pytest.raises(InputError, match="no floor"):
        read_calibration(tmp_path / "out")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--square-mm", 0.12], "not plausible"),
        (["--squares", "five"], "two whole numbers"),
        (["--marker-mm", 130], "smaller than"),
        (["--dictionary", "9X9"], "no marker dictionary"),
        (["--floor-frame", 99], "frames 0 to 30"),
    ],
)
def test_a_badly_described_board_is_refused(hullbooth, waved, tmp_path, words, message):
    status, said = hullbooth("calibrate", waved[0], *BOARD, *words)
    assert (status, message in said, (tmp_path / "out").exists()) == (2, True, False)


def store(path, **matrices):
    path.parent.mkdir(parents=True, exist_ok=True)
    storage = cv2.FileStorage(path.suffix, cv2.FILE_STORAGE_WRITE | cv2.FILE_STORAGE_MEMORY)
    for name, matrix in matrices.items():
        storage.write(name, matrix)
    path.write_text(storage.releaseAndGetString())


def as_opencv(folder, cameras=RING):
    for n, c in enumerate(cameras, 1):
        down = c.in_frame(np.diag([1.0, -1, -1, 1]))
        store(
            folder / f"cam{n}/config.xml",
            CameraMatrix=c.matrix,
            DistortionCoeffs=c.distortions,
            RotationVector=cv2.Rodrigues(down.rotation)[0],
            TranslationVector=1000 * c.translation,
        )


def as_projections(folder):
    for n, c in enumerate(RING, 1):
        np.savetxt(folder / f"Camera{n}.Pmat.cal", -1.4 * c.matrix @ c.in_frame(Y_UP).pose[:3])


def as_easymocap(folder):
    store(
        folder / "intri.yml",
        **{
            f"{key}_{c.name}": m
            for c in RING
            for key, m in (("K", c.matrix), ("dist", c.distortions))
        },
    )
    store(
        folder / "extri.yml",
        **{
            f"{key}_{c.name}": m
            for c in RING
            for key, m in (("R", c.rotation), ("T", c.translation))
        },
    )


def as_caliscope(folder):
    keys = ("matrix", "distortions", "rotation", "translation")
    tables = [
        f"[cameras.{n}]\nsize = [1024, 768]\n"
        + "".join(f"{k} = {getattr(c, k).tolist()}\n" for k in keys)
        for n, c in enumerate(RING, 1)
    ]
    (folder / "config.toml").write_text("\n".join(tables))


def as_qualisys(folder):
    cameras = '<camera serial="20871" model="Miqus M3"/>'
    for n, c in reversed(list(enumerate(RING, 1))):
        turn = (np.diag([1, -1, -1]) @ c.rotation).ravel()
        place = zip(
            [*(f"r{i}{j}" for i in "123" for j in "123"), *"xyz"],
            [*turn, *(1000 * c.position)],
            strict=True,
        )
        names = (
            "focalLengthU focalLengthV centerPointU centerPointV radialDistortion1"
            " radialDistortion2 tangentalDistortion1 tangentalDistortion2"
        )
        lens = zip(
            names.split(),
            64 * np.append(c.matrix[[0, 1, 0, 1], [0, 1, 2, 2]], c.distortions),
            strict=True,
        )
        transform, intrinsic = (" ".join(f'{k}="{v}"' for k, v in pairs) for pairs in (place, lens))
        cameras += (
            f'<camera serial="cam0{n}" model="Miqus Video"><fov_video left="0" top="0" right="1023"'
            f' bottom="767"/><transform {transform}/><intrinsic {intrinsic}/></camera>'
        )
    (folder / "Calib.qca.txt").write_text(
        f"<?xml version='1.0'?><calibration>{cameras}</calibration>"
    )


@pytest.fixture
def theirs(tmp_path):
    (tmp_path / "別の").mkdir()
    return tmp_path / "別の"


@pytest.mark.parametrize(
    "write", [as_opencv, as_projections, as_easymocap, as_caliscope, as_qualisys]
)
def test_other_tools_files_import_in_metres_with_z_up(hullbooth, theirs, tmp_path, write):
    write(theirs)
    assert hullbooth("import-calibration", theirs, "--size", "1024x768")[0] == 0
    for ours, true in zip(read_calibration(tmp_path / "out"), RING, strict=True):
        assert (ours.name, ours.size) == (true.name, true.size)
        assert np.allclose(ours.pose, true.pose, atol=1e-6)
        assert np.allclose(ours.matrix, true.matrix, atol=1e-6)
    path = min(theirs.rglob("*.*"))
    path.write_bytes(path.read_bytes()[:90])
    assert hullbooth("import-calibration", theirs, "--size", "1024x768")[0] == 2


def test_a_missing_size_is_asked_for_or_taken_from_a_take(
    hullbooth, theirs, tmp_path, studio, filmed
):
    as_opencv(theirs, studio.cameras)
    assert "--size" in hullbooth("import-calibration", theirs)[1]
    assert hullbooth("import-calibration", theirs, "--take", filmed)[0] == 0
    assert read_calibration(tmp_path / "out")[0].size == (480, 360)


def test_a_faulty_camera_is_named(hullbooth, theirs):
    as_opencv(
        theirs,
        [
            replace(c, matrix=c.matrix - (n == 1) * np.outer([200, 0, 0], [0, 0, 1]))
            for n, c in enumerate(RING)
        ],
    )
    status, said = hullbooth("import-calibration", theirs, "--size", "1024x768")
    assert (status, "cam_2" in said, "cam_1" in said) == (2, True, False)


def test_units_that_the_geometry_leaves_open_are_asked_for(hullbooth, theirs, tmp_path):
    write_calibration(
        theirs / "c.toml", [replace(c, translation=100 * c.translation) for c in RING]
    )
    assert "--units" in hullbooth("import-calibration", theirs)[1]
    assert hullbooth("import-calibration", theirs, "--units", "m")[0] == 2
    assert hullbooth("import-calibration", theirs, "--units", "cm", "--up", "x")[0] == 2
    assert hullbooth("import-calibration", theirs, "--units", "cm")[0] == 0


@pytest.fixture(scope="module")
def out_of_step(tmp_path_factory):
    """The second clip starts 0.4 s late."""
    folder, studio = (
        tmp_path_factory.mktemp("clips"),
        Studio(Stage.BLUE, camera_ring(3, (240, 180)), fps=25),
    )
    for camera, late in zip(studio.cameras, (0, 10), strict=False):
        source = VirtualCamera(studio, camera)
        save_video(
            folder / f"videos/{camera.name}.mp4",
            [source.read(n + late).to_bgr() for n in range(130, 320)],
        )
    return folder


def test_sync_estimates_an_offset_and_takes_a_correction(out_of_step, tmp_path):
    folder = shutil.copytree(out_of_step, tmp_path / "clips")
    for words, status, offset_s in (
        ([], 0, 0.4),
        (["--set", "cam_2=0.2"], 0, 0.2),
        (["--set", "cam_2=99"], 2, 0.2),
        (["--set", "x=1"], 2, 0.2),
    ):
        with pytest.raises(SystemExit) as stop:
            main(["sync", str(folder), *words])
        with open_take(folder) as take:
            assert (stop.value.code, take.offsets_s["cam_2"]) == (
                status,
                pytest.approx(offset_s, abs=0.03),
            )
            assert take.schedule.frames[0] == pytest.approx([25 * offset_s, 0], abs=1)


def test_the_window_lines_clips_up(out_of_step, tmp_path, window, until):
    window.open(shutil.copytree(out_of_step, tmp_path / "clips"))
    until(lambda: window.live.scene)
    window.live.align.click()
    dialog = window.findChild(AlignDialog)
    dialog.estimate_button.click()
    until(dialog.estimate_button.isEnabled)
    dialog.save_button.click()
    until(
        lambda: window.session.player and window.session.player.feed.take.offsets_s["cam_2"] > 0.3
    )
