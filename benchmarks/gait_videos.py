"""Gait from one bare video, spoilt in the ways in which phones' videos are.

python -m benchmarks.gait_videos FOLDER_OF_TAKES FOLDER_OF_TRUTHS WORK_FOLDER [--match 'walk-*']

Each two-camera walk gives one video of each kind, at half size and with no background. Hullbooth
is told only the height, and the factor of a slowed video.
"""

import json
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np
import typer
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from app.jobs.walk_watching import watch_take
from app.pipeline.key_settings import KeySettings
from app.threads import stop_library_pools
from benchmarks.gait_walks import gait_errors, print_gait_errors
from calibration.camera import Camera
from capture.encoding import QUICK_MP4, VideoWriter
from capture.picture import Picture
from capture.take import open_take
from foundation.arrays import Bytes, Floats

KINDS = ("plain", "turned", "held", "slowed", "treadmill", "head-on")
_SLOWED, _FPS = 3, 30


def spoilt(take: Path, truth: Path, kind: str, rng: np.random.Generator) -> Iterator[Bytes]:
    with open_take(take, ["front" if kind == "head-on" else "side"]) as opened:
        (view,), count = opened.views, len(opened)
        assert view.camera is not None
        camera = view.camera.resized((view.camera.size[0] // 2, view.camera.size[1] // 2))
        warps, size = np.tile(np.eye(3), (count, 1, 1)), camera.size
        if kind == "turned":
            turn = rng.choice([-1, 1]) * rng.uniform(12, 25), *rng.uniform(-4, 4, 2)
            warps = _turns(camera, np.tile(turn, (count, 1)))
            # A crop keeps the path in view, so the lens's axis is off the picture's middle.
            middle = warps[0] @ camera.matrix[:, 2]
            size = (size[0] * 5 // 4, size[1] * 4 // 3)
            warps = _shifts([np.array(size) / 2 - middle[:2] / middle[2]]) @ warps
        elif kind == "held":
            drift, shake = (
                gaussian_filter1d(rng.standard_normal((count, 3)), n, 0) for n in (15, 2)
            )
            warps = _turns(camera, 1.2 * drift / drift.std() + 0.25 * shake / shake.std())
        elif kind == "treadmill":
            table = np.genfromtxt(truth / "joints.csv", delimiter=",", names=True)
            hips = np.column_stack([table[f"left_hip_{axis}"] for axis in "xyz"])
            columns = gaussian_filter1d(camera.project(hips)[:, 0], 3, mode="nearest")
            size = (size[0] // 2, size[1])
            warps = _shifts(np.column_stack([size[0] / 2 - columns, 0 * columns]))
        for index, warp in enumerate(warps):
            picture = opened.frame(index, 0)
            assert isinstance(picture, Picture)
            image = cv2.resize(picture.to_bgr(), camera.size, interpolation=cv2.INTER_AREA)
            image = cv2.warpPerspective(image, warp, size, borderMode=cv2.BORDER_REPLICATE)
            yield from [image] * (_SLOWED if kind == "slowed" else 1)


def _turns(camera: Camera, degrees: Floats) -> Floats:
    turns = Rotation.from_euler("yxz", degrees, degrees=True).as_matrix()
    return camera.matrix @ turns @ np.linalg.inv(camera.matrix)


def _shifts(pixels: Floats | list[Floats]) -> Floats:
    return np.array([[[1, 0, x], [0, 1, y], [0, 0, 1]] for x, y in pixels])


def write_video(path: Path, images: list[Bytes]) -> None:
    height, width, _ = images[0].shape
    with closing(VideoWriter(path, (width, height), _FPS, QUICK_MP4)) as video:
        for index, image in enumerate(images):
            video.write(Picture.from_bgr(image), index / _FPS)


def main(takes: Path, truths: Path, work: Path, match: str = "walk-*") -> None:
    stop_library_pools()
    work.mkdir(parents=True, exist_ok=True)
    results = []
    for seed, take in enumerate(sorted(takes.glob(match))):
        truth = json.loads((truths / take.name / "gait.json").read_text())
        truth["step_gap_s"] = truth["left_step_s"] - truth["right_step_s"]
        results.append(result := {"truth": truth})
        for kind in KINDS:
            if not (video := work / f"{take.name}-{kind}.mp4").exists():
                rng = np.random.default_rng(seed)
                write_video(video, list(spoilt(take, truths / take.name, kind, rng)))
            with open_take(video) as opened:
                watched = watch_take(opened, KeySettings(), lambda: None)
                result[kind] = gait_errors(truth, watched, _SLOWED if kind == "slowed" else None)
    print_gait_errors(results, KINDS)


if __name__ == "__main__":
    typer.run(main)
