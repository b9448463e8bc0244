"""`import hullbooth`, its documented examples, and the scripts in examples/."""

import doctest
import inspect
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest

import hullbooth
from analysis.body.mesh_file import write_mesh
from analysis.body.model import body_model
from app.cli import main
from app.studio.filming import film
from app.studio.lane import Lane, demo_walkers, lane_cameras
from app.studio.studio import Stage, Studio, camera_ring
from capture.images import write_png
from hullbooth import HullboothWarning, InputError

ROOT = Path(__file__).parents[1]
FRAMES = 6
FUNCTIONS = [name for name in hullbooth.__all__ if inspect.isfunction(getattr(hullbooth, name))]

# The tests have no person network, and most calls say so.
pytestmark = pytest.mark.filterwarnings("ignore::hullbooth.HullboothWarning")


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """The files that the examples name, with results from the command."""
    folder = tmp_path_factory.mktemp("inputs")
    film(Studio(Stage.GREEN, camera_ring(4, (320, 240)), duration_s=FRAMES / 30), folder / "take")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HULLBOOTH_HOME", str(folder / "home"))
        with pytest.raises(SystemExit, match="0"):
            main(["process", str(folder / "take"), "--out", str(folder / "results")])
    body, mask = body_model().body(height_m=1.7), np.zeros((200, 200), np.uint8)
    write_mesh(folder / "scan.ply", body.vertices, body.model.faces)
    across = int(np.ptp(body.vertices[:, :2], axis=0).argmax())
    front_px = ((100, 185) - 100 * body.vertices[:, [across, 2]]).astype(np.int32)
    for triangle in front_px[body.model.faces]:
        cv2.fillConvexPoly(mask, triangle, 255)
    write_png(folder / "mask.png", mask)
    return folder


@pytest.fixture
def here(inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "here"))


def run_examples(text, name):
    examples = doctest.DocTestParser().get_doctest(text, {"hullbooth": hullbooth}, name, None, 0)
    return doctest.DocTestRunner(verbose=False).run(examples)


def python_in(folder, code):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    words = [sys.executable, "-c", code]
    return subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_parameters_and_its_example_runs(here, name):
    function = getattr(hullbooth, name)
    described = function.__doc__.partition("Parameters\n")[2].partition("Raises\n")[0]
    for parameter in inspect.signature(function).parameters:
        assert re.search(rf"^ *[\w*, ]*\b{parameter}\b[\w, ]*( :|$)", described, re.MULTILINE)
    if name == "gait":
        lane = Lane(cameras=lane_cameras((320, 180)), walkers=demo_walkers()[:1], duration_s=3.0)
        film(lane, Path("walk"))
    failed, attempted = run_examples(function.__doc__, name)
    assert attempted and not failed


def test_the_examples_of_the_module_and_the_manual_run(here):
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    failed, attempted = run_examples(f"{hullbooth.__doc__}\n{manual}".replace("```", ""), "manual")
    assert attempted > 3 and not failed
    assert all(f"`{name}" in manual for name in hullbooth.__all__)


@pytest.mark.parametrize(
    ("script", "words", "printed"),
    [
        ("track_and_export", ["take", "motion.bvh"], "Wrote motion.bvh"),
        ("frame_by_frame", ["take"], "degrees"),
        ("body_from_tape", ["body.ply"], "Wrote body.ply"),
    ],
)
def test_an_example_script_runs(here, monkeypatch, capsys, script, words, printed):
    monkeypatch.setattr(sys, "argv", [script, *words])
    runpy.run_path(str(ROOT / "examples" / f"{script}.py"))
    assert printed in capsys.readouterr().out


def test_track_gives_what_the_command_gives_and_leaves_no_file(here):
    before = set(Path().rglob("*"))
    motion, stored = hullbooth.track("take"), hullbooth.load_results(Path("results"))
    assert motion.joints_m.shape == (FRAMES, len(motion.joint_names), 3)
    assert motion.seen.all()
    np.testing.assert_array_equal(motion.joints_m, stored.joints_m)
    assert set(Path().rglob("*")) == before
    table = hullbooth.export(motion, "copy.csv")
    assert table.read_text() == Path("results/joints.csv").read_text()


def test_frame_by_frame_is_live_tracking_and_an_open_take_stays_open(here):
    with hullbooth.open_take("take") as take:
        frames = list(hullbooth.track_frames(take))
        motion = hullbooth.track(take, live=True, out="live", export=["c3d"])
    np.testing.assert_allclose([frame.joints_m for frame in frames], motion.joints_m, atol=1e-4)
    assert Path("live/motion.c3d").exists()


def test_nobody_gives_nan_and_a_warning_at_the_caller_s_line(here):
    shutil.rmtree("take/videos")
    for camera in range(1, 5):
        for frame in range(3):
            write_png(Path(f"take/masks/cam_{camera}/{frame}.png"), np.zeros((240, 320), np.uint8))
    with pytest.warns(HullboothWarning) as caught:
        motion = hullbooth.track("take")
    assert any("shows a person" in str(each.message) for each in caught)
    assert {each.filename for each in caught} == {__file__}
    assert len(motion.joints_m) == 3 and np.isnan(motion.joints_m).all()
    with pytest.warns(HullboothWarning) as caught:
        assert all(frame.unseen_because for frame in hullbooth.track_frames("take"))
    assert "shows a person" in str(caught[-1].message)
    with pytest.raises(InputError, match="Nobody is seen"):
        hullbooth.export(motion, "nobody.trc")
    with pytest.raises(InputError, match=r"no hull \(nobody\)"):
        hullbooth.carve("take", 0)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hullbooth.track("absent"), "absent is not a folder"),
        (lambda: hullbooth.track(None), "take is of type NoneType"),
        (lambda: hullbooth.track("take", method="best"), "Choose from: tracked, mgdb"),
        (lambda: hullbooth.track("take", cameras="cam_1,side"), "no camera named side"),
        (lambda: hullbooth.track("take", cameras=[1]), "only one camera"),
        (lambda: hullbooth.track("take", voxel_m=2), "voxel_m is 2"),
        (lambda: hullbooth.track("take", export="bvh"), "Give out"),
        (lambda: hullbooth.carve("take", FRAMES), "from 0 to 5"),
        (lambda: hullbooth.gait("take"), "no usable walk"),
        (lambda: hullbooth.gait("take", height_m=170), "height_m is 170"),
        (lambda: hullbooth.load_results("take"), "no joints.csv"),
        (lambda: hullbooth.export(hullbooth.load_results("results"), "a.fbx"), "no format"),
        (lambda: hullbooth.export(hullbooth.track("take", method="mgdb"), "a.bvh"), "no bone"),
        (lambda: hullbooth.body_from_measurements("male", height=1.8), "has no unit"),
        (lambda: hullbooth.body_from_measurements("male", height_m=180), "for an adult"),
        (lambda: hullbooth.body_from_measurements("male", wings_m=2), "wings_m is no measure"),
        (lambda: hullbooth.body_from_scan("scan.ply", units="ft"), "units is 'ft'"),
        (lambda: hullbooth.fit_image("mask.png", root="tail"), "no part named tail"),
    ],
)
def test_bad_input_is_refused_with_its_cause(here, call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_importing_loads_no_qt_and_a_folder_of_data_hides_nothing(tmp_path):
    (tmp_path / "calibration").mkdir()
    done = python_in(
        tmp_path, "import sys, hullbooth; print(*{name.split('.')[0] for name in sys.modules})"
    )
    assert "hullbooth" in done.stdout.split(), done.stderr
    assert not {"PySide6", "pyqtgraph"} & set(done.stdout.split())


@pytest.mark.parametrize("first", ["", "import {}; "])
@pytest.mark.parametrize(
    "own",
    [
        "app.py",
        "analysis/__init__.py",
        "capture.py",
        "calibration.py",
        "kernels.py",
        "foundation.py",
    ],
)
def test_a_user_s_file_that_hides_a_package_is_named(tmp_path, own, first):
    (tmp_path / own).parent.mkdir(exist_ok=True)
    (tmp_path / own).touch()
    place = tmp_path / Path(own).parts[0]
    message = python_in(tmp_path, first.format(place.stem) + "import hullbooth").stderr
    assert f"{place} hides Hullbooth's own package" in message
    assert "Rename it" in message
