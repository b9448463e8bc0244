"""Calibrating from the person, and the rig's check, on takes from the virtual studio."""

import json
import shutil
import time
from dataclasses import replace

import av
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from analysis.body.alignment import rigid_fit
from analysis.motion.trajectory import Motion
from analysis.tracking.rig.diagnosis import diagnose
from analysis.tracking.rig.findings import Flaw
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.suspicion import doubt_of
from app.cli import main
from app.jobs.correction import keep_correction
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Method, Pipeline, PoseSettings
from app.pipeline.rig_watch import RigWatch
from app.pipeline.take_check import tracked_of
from app.studio.filming import film
from app.studio.performance import performance
from app.studio.studio import Stage, Studio, camera_ring
from calibration import Rig, read_calibration, write_calibration
from calibration.camera import rigid
from calibration.from_person.numbers import NUMBERS, stepped
from capture.keying.follower import Sample
from capture.picture import Silhouette
from capture.sound import offsets_by_sound
from capture.take import open_take
from capture.video import VideoSource
from tests.helpers import numbered_images, save_video

# Cameras that face each other, since those mislead a simple misfit.
RING = camera_ring(4, (480, 360), skew=0)
STUDIO = Studio(
    Stage.GREEN, RING, motion=lambda b, s: performance(b, s + 1), duration_s=2.4, fps=15
)
Y_UP = rigid(np.array([np.pi / 2, 0, 0]), np.zeros(3))


def panned(view, degrees):
    step = np.eye(NUMBERS)[1] * np.radians(degrees)
    return [stepped(camera, step * (number == view)) for number, camera in enumerate(RING)]


def lowered(metres):
    return [camera.in_frame(rigid(np.eye(3), np.array([0, 0, metres]))) for camera in RING]


@pytest.fixture(scope="module")
def samples():
    times_s = np.arange(30) / 15
    views = zip(*map(STUDIO.true_silhouettes, times_s), strict=True)
    return [list(map(Sample, times_s, own)) for own in views]


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    film(STUDIO, folder := tmp_path_factory.mktemp("walk") / "take")
    return folder


@pytest.fixture
def own(walk, tmp_path):
    return shutil.copytree(walk, tmp_path / "take")


@pytest.fixture
def run(capsys):
    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, words)))
        return stop.value.code, capsys.readouterr().err

    return run


def found_in(cameras, samples):
    diagnosis = diagnose(cameras, Footage(samples), 1 / 15)
    assert diagnosis.is_conclusive
    return {(finding.flaw, *finding.cameras): finding.amount for finding in diagnosis.findings}


def error_mm(out, aligned=False):
    found = Motion.load(out).joints_m
    truth = np.array([STUDIO.true_joints(n / STUDIO.fps) for n in range(len(found))])
    found, truth = (each[np.isfinite(found[..., 0])] for each in (found, truth))
    turn, shift = rigid_fit(found, truth) if aligned else (np.eye(3), 0)
    return 1000 * np.linalg.norm(found @ turn.T + shift - truth, axis=1).mean()


def test_a_sound_rig_has_no_findings(samples):
    assert found_in(RING, samples) == {}


def test_the_camera_that_moved_is_named_and_not_its_opposite(samples):
    assert found_in(panned(0, 1.2), samples) == {
        (Flaw.MOVED, "cam_1"): pytest.approx(0.07, abs=0.02)
    }


def test_a_mirrored_camera_is_named(samples):
    flipped = [
        replace(each, silhouette=Silhouette.cropped(each.silhouette.mask()[:, ::-1].copy()))
        for each in samples[1]
    ]
    assert list(found_in(RING, [samples[0], flipped, *samples[2:]])) == [(Flaw.MIRRORED, "cam_2")]


@pytest.mark.parametrize(("metres", "flaw"), [(0.59, Flaw.SUNK), (-0.4, Flaw.FLOATING)])
def test_a_wrong_floor_is_measured(samples, metres, flaw):
    assert found_in(lowered(metres), samples) == {(flaw,): pytest.approx(abs(metres), abs=0.03)}


def test_process_corrects_a_bumped_camera_and_check_keeps_that(own, run, tmp_path):
    write_calibration(own / "calibration.toml", panned(2, 3))
    before = (own / "calibration.toml").read_bytes()
    status, said = run("process", own, "--out", tmp_path / "out")
    assert (status, "cam_3 has moved" in said, "cam_1" in said) == (0, True, False)
    assert error_mm(tmp_path / "out") < 20
    assert (own / "calibration.toml").read_bytes() == before
    assert run("check", own, "--keep")[0] == 0
    assert (own / "calibration.before-1.toml").read_bytes() == before
    assert read_calibration(own / "calibration.toml")[2].pose == pytest.approx(
        RING[2].pose, abs=0.02
    )


def test_process_corrects_a_clock(own, run, tmp_path):
    (own / "take.toml").write_text("[offsets_s]\ncam_2 = 0.2\n")
    assert run("process", own, "--out", tmp_path / "out")[0] == 0
    (flaw,) = json.loads((tmp_path / "out" / "report.json").read_text())["rig_flaws"]
    assert flaw == {
        "flaw": "out_of_step",
        "cameras": ["cam_2"],
        "amount": pytest.approx(-0.2, abs=0.02),
        "corrected": True,
    }


def test_exchanged_names_are_named_and_nothing_else_is_blamed(own, run, tmp_path):
    names = ("cam_1", "cam_3", "cam_2", "cam_4")
    write_calibration(
        own / "calibration.toml", [replace(c, name=n) for c, n in zip(RING, names, strict=True)]
    )
    said = run("process", own, "--out", tmp_path / "out")[1]
    assert "cam_2, cam_3 do not match their calibration" in said
    assert "second person" not in said


def test_a_calibration_with_y_up_is_refused_and_can_be_mended(own, run, tmp_path):
    write_calibration(own / "calibration.toml", [camera.in_frame(Y_UP) for camera in RING])
    status, said = run("process", own, "--out", tmp_path / "out")
    assert (status, "import-calibration" in said, (tmp_path / "out").exists()) == (2, True, False)
    assert run("check", own, "--keep")[0] == 0
    mended = [camera.position for camera in read_calibration(own / "calibration.toml")]
    assert mended == pytest.approx(np.array([camera.position for camera in RING]), abs=1e-6)


def test_a_project_with_no_floor_is_stood_on_the_feet_and_left_unchanged(own, run, tmp_path):
    (own / "videos").rename(own / "synchronized_videos")
    (own / "calibration.toml").unlink()
    theirs = [camera.in_frame(np.linalg.inv(RING[0].pose)) for camera in RING]
    theirs = [replace(camera, translation=1000 * camera.translation) for camera in theirs]
    write_calibration(own / "a_camera_calibration.toml", theirs)
    before = {path: path.stat().st_mtime_ns for path in own.rglob("*")}
    assert "from the person's feet" in run("process", own, "--out", tmp_path / "out")[1]
    heights_m = Motion.load(tmp_path / "out").joints_m[10, :, 2]
    assert heights_m == pytest.approx(STUDIO.true_joints(10 / 15)[:, 2], abs=0.05)
    assert {path: path.stat().st_mtime_ns for path in own.rglob("*")} == before


@pytest.mark.parametrize("is_told", [True, False])
def test_free_running_cameras_raise_no_doubt_once_their_times_are_known(is_told):
    rig, lags_s = Rig.of(RING), [0.02, -0.02, 0.015, -0.015]
    pipeline, spell = Pipeline(rig, PoseSettings()), []
    for index, time_s in enumerate(np.arange(24) / 20):
        masks = [STUDIO.true_silhouettes(time_s + lag_s)[n] for n, lag_s in enumerate(lags_s)]
        frames = FrameSet(index, time_s, list(map(KeyedFrame.of, masks)), lags_s=lags_s * is_told)
        spell.append(tracked_of(pipeline.step(frames)))
    assert (doubt_of(rig, spell, 1 / 30).of_cameras < 1) == is_told


def test_a_playing_rig_corrects_itself_and_the_operator_can_keep_that(own):
    write_calibration(own / "calibration.toml", panned(1, 2))
    with open_take(own) as take:
        feed = TakeFeed(take)
        keying, watch = feed.keying(take.rig(), KeySettings(), True), RigWatch(feed, take.rig())
        pipeline, started = Pipeline(take.rig(), PoseSettings(), keying), time.monotonic()
        while watch.correction is None and time.monotonic() - started < 60:
            result = pipeline.step(watch.lined_up(feed.next(True, None)[0]))
            result = watch.checked(result, keying, Method.TRACKED)
            time.sleep(0.03)
        watch.close()
        assert "cam_2 has moved" in result.alerts[0]
        assert keying.rig.cameras[1].pose == pytest.approx(RING[1].pose, abs=0.02)
        keep_correction(watch.correction, feed)
    assert read_calibration(own / "calibration.toml")[1].pose == pytest.approx(
        RING[1].pose, abs=0.02
    )


def test_bare_videos_are_calibrated_from_the_person(own, with_models, run, tmp_path):
    (own / "calibration.toml").unlink()
    assert "--from-person" in run("process", own, "--out", tmp_path / "out")[1]
    (own / "take.toml").write_text("[offsets_s]\ncam_3 = 0.2\n")
    words = ("--from-person", "--height-m", STUDIO.body.height_m, "--out", own / "calibration.toml")
    status, said = run("calibrate", own, *words)
    assert (status, "Uncertainty" in said, "cam_3 is out of step" in said) == (0, True, True)
    found, true = (
        [c.position for c in each] for each in (read_calibration(own / "calibration.toml"), RING)
    )
    assert pdist(found) == pytest.approx(pdist(true), rel=0.05)
    (own / "take.toml").unlink()
    run("process", own, "--out", tmp_path / "out")
    assert error_mm(tmp_path / "out", aligned=True) < 25


def test_someone_who_stands_still_calibrates_nothing(with_models, run, tmp_path):
    still = replace(STUDIO, cameras=RING[:3], motion=lambda b, _: performance(b, 1), duration_s=0.8)
    film(still, tmp_path / "take")
    status, said = run(
        "calibrate",
        tmp_path / "take",
        "--from-person",
        "--height-m",
        1.74,
        "--out",
        tmp_path / "c.toml",
    )
    assert (status, "settles too little" in said, (tmp_path / "c.toml").exists()) == (
        2,
        True,
        False,
    )


def test_sync_finds_a_fraction_of_a_frame_by_the_body(own, with_models, run):
    late = replace(STUDIO, cameras=RING[1:2], motion=lambda b, s: performance(b, s + 1.3))
    film(late, own / "late")
    for video in (own / "late" / "videos").iterdir():
        video.replace(own / "videos" / video.name)
    (own / "timestamps.csv").unlink(missing_ok=True)
    assert run("sync", own)[0] == 0
    with open_take(own) as take:
        assert list(take.offsets_s.values()) == pytest.approx([0, 0.3, 0, 0], abs=0.01)


def clip_with_claps(path, claps_s, seed):
    rng, times_s = np.random.default_rng(seed), np.arange(3 * 48_000) / 48_000
    loudness = 0.01 + sum((times_s > s) * np.exp(-40 * np.abs(times_s - s)) for s in claps_s)
    sound = (0.3 * loudness * rng.normal(size=len(times_s))).astype(np.float32)
    with av.open(str(path), "w") as file:
        video, audio = file.add_stream("libx264", 25), file.add_stream("aac", 48_000, layout="mono")
        video.codec_context.width, video.codec_context.height = 64, 48
        for image in numbered_images(25):
            file.mux(video.encode(av.VideoFrame.from_ndarray(image, "bgr24")))
        frame = av.AudioFrame.from_ndarray(sound[None], "fltp", "mono")
        frame.sample_rate, frame.pts = 48_000, 0
        file.mux([*audio.encode(frame), *audio.encode(), *video.encode()])
    return VideoSource(path)


def test_a_clap_lines_clips_up_and_noise_or_silence_does_not(tmp_path):
    claps = ([1.5], [1.187], [], [0.6, 2.2])
    sources = [clip_with_claps(tmp_path / f"{n}.mp4", own, n) for n, own in enumerate(claps)]
    save_video(tmp_path / "silent.mp4", numbered_images(3))
    sources.append(VideoSource(tmp_path / "silent.mp4"))
    assert offsets_by_sound(sources) == [0, pytest.approx(0.313, abs=0.004), None, None, None]
    for source in sources:
        source.close()
