import json
import shutil
from dataclasses import replace

import cv2
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import JOINT_BONES, JOINTS, Pose, place_bones
from app.studio.filming import film
from app.studio.studio import VirtualCamera
from app.studio.troubles import Trouble
from app.studio.venue import Venue
from calibration import write_calibration
from calibration.camera import rigid
from tests.helpers import ODD_NAME, iou, numbered_images, save_image, save_video


def read_joints(folder):
    table = np.genfromtxt(folder / "joints.csv", delimiter=",", names=True)
    return table, np.array(
        [[table[f"{joint}_{axis}"] for axis in "xyz"] for joint in JOINTS]
    ).transpose(2, 0, 1)


def mean_error_m(folder, studio):
    table, joints = read_joints(folder)
    return np.linalg.norm(joints - [studio.true_joints(t) for t in table["time_s"]], axis=2).mean()


def read_report(folder):
    return json.loads((folder / "report.json").read_text())


@pytest.mark.parametrize("options", [[], ["--key", "chroma", "--live"], ["--voxel-cm", "1"]])
def test_process_finds_the_joints_from_pixels(hullbooth, take, studio, tmp_path, options):
    assert hullbooth("process", take, "--method", "mgdb", *options)[0] == 0
    table, _ = read_joints(tmp_path / "out")
    assert table["frame"].tolist() == list(range(24))
    assert table["time_s"] == pytest.approx(np.arange(24) / 30, abs=1e-5)
    assert mean_error_m(tmp_path / "out", studio) < 0.11
    assert read_report(tmp_path / "out")["frames_with_person"] == 24
    assert len((tmp_path / "out/angles.csv").read_text().splitlines()) == 25


@pytest.mark.parametrize("options", [[], ["--live"]])
def test_tracking_is_the_default_and_its_rotations_rebuild_its_joints(
    hullbooth, take, studio, tmp_path, options
):
    assert hullbooth("process", take, *options)[0] == 0
    out = tmp_path / "out"
    assert (read_report(out)["method"], read_report(out)["warnings"]) == ("tracked", [])
    assert mean_error_m(out, studio) < 0.03
    person = json.loads((out / "skeleton.json").read_text())["people"][-1]
    assert (person["last_frame"], person["height_m"]) == (23, pytest.approx(1.74, abs=0.04))
    row = np.loadtxt(out / "rotations.csv", delimiter=",", skiprows=1)[-1]
    pose = Pose(row[2:5], Rotation.from_quat(row[5:].reshape(-1, 4)).as_matrix())
    rebuilt = place_bones(np.array(list(person["offsets_m"].values())), pose)[0][JOINT_BONES]
    assert rebuilt == pytest.approx(read_joints(out)[1][-1], abs=5e-4)


def test_live_results_do_not_depend_on_later_frames(hullbooth, take, tmp_path):
    hullbooth("process", take, "--live")
    whole = read_joints(tmp_path / "out")[1]
    rows = [f"{camera},{frame / 30}" for camera in range(1, 7) for frame in range(12)]
    (take / "timestamps.csv").write_text("\n".join(["cam_id,frame_time", *rows]))
    hullbooth("process", take, "--live")
    assert read_joints(tmp_path / "out")[1] == pytest.approx(whole[:12], abs=1e-3)


def test_segment_writes_full_size_masks_with_no_calibration_or_background(
    hullbooth, take, studio, tmp_path
):
    (take / "calibration.toml").unlink()
    shutil.rmtree(take / "background")
    assert hullbooth("segment", take, "--cameras", "cam_2")[0] == 0
    assert len(list((tmp_path / "out/masks").iterdir())) == 24
    mask = cv2.imread(str(tmp_path / "out/masks/cam_2_000012.png"), cv2.IMREAD_UNCHANGED)
    assert iou(mask, studio.true_silhouettes(0.4)[1].mask()) > 0.92


def test_with_no_background_and_no_screen_one_is_estimated(hullbooth, tmp_path):
    for number in range(12):
        image = np.full((120, 260, 3), 140, np.uint8)
        image[20:100, 20 * number : 20 * number + 20] = 30
        save_image(tmp_path / f"take/videos/a/{number}.png", image)
    status, said = hullbooth("segment", tmp_path / "take")
    assert (status, "estimated" in said) == (0, True)
    assert np.count_nonzero(cv2.imread(str(tmp_path / "out/masks/a_000005.png"), 0)) == 1600
    status, said = hullbooth("segment", tmp_path / "take", "--key", "chroma")
    assert (status, "no coloured screen" in said) == (2, True)


def test_an_empty_stage_gives_empty_rows_and_says_nobody(hullbooth, take, tmp_path):
    shutil.copytree(take / "background", take / "videos", dirs_exist_ok=True)
    status, said = hullbooth("process", take)
    assert (status, "nobody" in said) == (0, True)
    assert np.isnan(read_joints(tmp_path / "out")[1]).all()
    assert read_report(tmp_path / "out")["frames_without_person"] == {"nobody": 15}


def test_a_covered_lens_is_named_and_left_out(hullbooth, take, studio, tmp_path):
    save_video(take / "videos/cam_3.mp4", [np.zeros((360, 480, 3), np.uint8)] * 20)
    assert "cam_3 keys nearly its whole picture" in hullbooth("process", take)[1]
    assert mean_error_m(tmp_path / "out", studio) < 0.15


def test_without_the_network_one_notice_says_what_is_lost(hullbooth, take, tmp_path):
    status, said = hullbooth("process", take, "--live")
    assert (status, " ".join(said.split()).count("hullbooth models install")) == (0, 1)
    assert "not installed" in read_report(tmp_path / "out")["person_network"]["notice"]
    assert "person network" not in hullbooth("process", take, "--live", "--assist", "off")[1]


@pytest.mark.parametrize("assist", ["auto", "off"])
def test_the_report_says_how_much_the_network_ran(hullbooth, take, tmp_path, with_models, assist):
    assert hullbooth("process", take, "--cameras", "1,2,4", "--assist", assist)[0] == 0
    used = read_report(tmp_path / "out")["person_network"]
    assert (used["assist"], used["notice"]) == (assist, None)
    assert (used["landmark_runs"] > 0) == (used["frames_assisted"] > 0) == (assist == "auto")


def test_one_camera_finds_a_still_person_with_no_background(hullbooth, tmp_path, with_models):
    venue = Venue.of(46, [Trouble.NO_BACKGROUND], cameras=2, size=(640, 360), duration_s=0.4)
    film(venue, tmp_path / "still")
    name = venue.cameras[0].name
    assert hullbooth("segment", tmp_path / "still", "--cameras", name)[0] == 0
    mask = cv2.imread(str(tmp_path / f"out/masks/{name}_000009.png"), cv2.IMREAD_UNCHANGED)
    assert iou(mask, venue.true_silhouettes(0.3)[0].mask()) > 0.8


@pytest.mark.parametrize("fault", ["unreadable", "wrong"])
def test_segment_gives_masks_despite_a_bad_calibration(hullbooth, take, studio, tmp_path, fault):
    if fault == "unreadable":
        (take / "calibration.toml").write_text("[cam_1")
    else:
        turns = [
            rigid(np.array([0.3 * (-1) ** n, 0.1 * n - 0.25, 0]), np.zeros(3)) for n in range(6)
        ]
        turned = [
            c.lens.posed(turn @ c.pose) for c, turn in zip(studio.cameras, turns, strict=True)
        ]
        write_calibration(take / "calibration.toml", turned)
    status, said = hullbooth("segment", take)
    assert (status, "keyed alone" in " ".join(said.split())) == (0, True)
    mask = cv2.imread(str(tmp_path / "out/masks/cam_2_000012.png"), cv2.IMREAD_UNCHANGED)
    assert iou(mask, studio.true_silhouettes(0.4)[1].mask()) > 0.9


def rig_back_to_back(take, studio):
    cameras = [replace(c, translation=c.translation * (1, 1, -1)) for c in studio.cameras]
    write_calibration(take / "calibration.toml", cameras)


FAULTS = {
    "video of camera cam_2 is missing": lambda take, _: (take / "videos/cam_2.mp4").unlink(),
    "cam_2.mp4 cannot be read": lambda take, _: (take / "videos/cam_2.mp4").write_text("x"),
    "extra is not in": lambda take, _: shutil.copy(
        take / "videos/cam_2.mp4", take / "videos/extra.mp4"
    ),
    "calibrated at a size of 480×360": lambda take, _: save_video(
        take / "videos/cam_2.mp4", numbered_images(3, (640, 360))
    ),
    "Record the background again": lambda take, _: save_video(
        take / "background/cam_2.mp4", numbered_images(3, (64, 64))
    ),
    "no calibration.toml": lambda take, _: (take / "calibration.toml").unlink(),
    "share no volume": rig_back_to_back,
    "is not a take": lambda take, _: shutil.rmtree(take / "videos"),
    f"{ODD_NAME} is not a folder": lambda take, _: shutil.rmtree(take),
}


@pytest.mark.parametrize("message", FAULTS)
def test_bad_input_gets_one_message_and_writes_nothing(hullbooth, take, studio, tmp_path, message):
    FAULTS[message](take, studio)
    status, said = hullbooth("process", take)
    assert (status, len(said.strip().splitlines())) == (2, 1)
    assert message in said
    assert set(tmp_path.iterdir()) <= {take}


@pytest.mark.parametrize(
    ("cameras", "message"), [("cam_1", "only one camera"), ("cam_1,top", "no camera named top")]
)
def test_a_bad_choice_of_cameras_is_explained(hullbooth, filmed, cameras, message):
    status, said = hullbooth("process", filmed, "--cameras", cameras)
    assert (status, message in said) == (2, True)


def test_a_fault_half_way_leaves_earlier_results_alone(hullbooth, tmp_path):
    for number, width in enumerate((64, 64, 80)):
        save_image(tmp_path / f"take/masks/a/{number}.png", np.zeros((48, width), np.uint8))
    save_image(tmp_path / "out/masks/a_000000.png", np.full((48, 64), 255, np.uint8))
    assert hullbooth("segment", tmp_path / "take")[0] == 2
    (kept,) = (tmp_path / "out").rglob("*.png")
    assert cv2.imread(str(kept)).all()


def test_out_may_not_be_a_file(hullbooth, filmed, tmp_path):
    (tmp_path / "out").write_text("mine")
    assert hullbooth("process", filmed)[0] == 2
    assert (tmp_path / "out").read_text() == "mine"


def test_film_writes_a_take_and_never_over_one(hullbooth, tmp_path):
    assert hullbooth("film", "--cameras", 2, "--seconds", 0.1)[0] == 0
    assert sorted(path.name for path in (tmp_path / "out/videos").iterdir()) == [
        "cam_1.mp4",
        "cam_2.mp4",
    ]
    assert hullbooth("film")[0] == 2


def test_an_earlier_run_s_other_files_go_and_a_blocked_file_changes_nothing(
    hullbooth, filmed, tmp_path
):
    out = tmp_path / "out"
    (out / "joints.csv").mkdir(parents=True)
    for name in ("angles.csv", "rotations.csv", "mine.txt"):
        (out / name).write_text("old")
    assert "joints.csv" in hullbooth("process", filmed, "--method", "mgdb")[1]
    assert {path.read_text() for path in out.iterdir() if path.is_file()} == {"old"}
    (out / "joints.csv").rmdir()
    hullbooth("process", filmed, "--method", "mgdb")
    assert {path.name for path in out.iterdir()} == {
        "joints.csv",
        "angles.csv",
        "report.json",
        "mine.txt",
    }


def test_a_screen_is_found_after_a_black_first_frame(hullbooth, studio, tmp_path):
    images = [VirtualCamera(studio, studio.cameras[0]).read(0).to_bgr()] * 6
    save_video(tmp_path / "take/videos/a.mp4", [0 * images[0], *images])
    assert "estimated" not in hullbooth("segment", tmp_path / "take")[1]
    assert (
        iou(
            cv2.imread(str(tmp_path / "out/masks/a_000005.png"), 0),
            studio.true_silhouettes(0)[0].mask(),
        )
        > 0.85
    )
