"""Make the README's moving picture: the virtual venue beside the avatar that is tracked in it.

python -m tools.make_readme_clip [--out docs/demo.gif]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from analysis.motion.trajectory import Motion
from app.render.avatar.character import Avatar
from app.render.looks import Performer
from app.render.showroom import Showroom, viewpoint
from app.render.style import Look
from capture.take import open_take

_FILM = "--stage venue --seed 7 --troubles crowd,screens,gloss --seconds 3"
_VIEW_SIZE, _AVATAR_SIZE = (480, 270), (280, 270)
# Every third frame of 30 a second keeps the file small.
_EVERY, _FRAME_MS = 3, 100


def _run(*arguments: str | Path) -> None:
    main = Path(__file__).parents[1] / "main.py"
    subprocess.run([sys.executable, main, *arguments], check=True)


def _frames(take: Path, motion: Motion) -> list[Image.Image]:
    """One camera's picture, and on its right the avatar as seen from the same side."""
    camera, skeleton = open_take(take).rig().cameras[0], motion.skeleton
    assert skeleton is not None
    x, y, _ = -camera.rotation[2]
    middle, avatar = skeleton.roots[:, :2].mean(axis=0), Avatar.of(skeleton.body, skeleton.outfit)
    eye = viewpoint(_AVATAR_SIZE, middle, float(np.arctan2(y, x)), 1.45 * skeleton.height_m)
    room, performer = Showroom(), Performer(Look.CHARACTER)
    video = cv2.VideoCapture(str(take / "videos" / f"{camera.name}.mp4"))
    frames = []
    for index, seen in enumerate(motion.seen):
        _, bgr = video.read()
        if index % _EVERY or not seen:
            continue
        view = Image.fromarray(cv2.cvtColor(bgr, cv2.COLOR_BGR2RGB))
        frame = Image.new("RGB", (_VIEW_SIZE[0] + _AVATAR_SIZE[0], _VIEW_SIZE[1]))
        frame.paste(view.resize(_VIEW_SIZE, Image.Resampling.LANCZOS))
        surfaces = performer.surfaces(avatar, skeleton.pose(index), motion.times_s[index])
        drawn = room.draw(eye, middle, surfaces)
        frame.paste(Image.fromarray(drawn), (_VIEW_SIZE[0], 0))
        frames.append(frame)
    video.release()
    return frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("docs/demo.gif"))
    out = parser.parse_args().out
    with tempfile.TemporaryDirectory() as scratch:
        take, results = Path(scratch, "take"), Path(scratch, "results")
        _run("film", *_FILM.split(), "--out", take)
        _run("process", take, "--out", results, "--export", "glb")
        motion = Motion.read(results)
        if motion is None:
            sys.exit("Nobody was tracked in the venue, so there is no clip to make.")
        frames = _frames(take, motion)
    # With one palette and no dithering, whatever stands still is stored only once.
    palette = frames[len(frames) // 2].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(out, save_all=True, append_images=rest, duration=_FRAME_MS, loop=0)


if __name__ == "__main__":
    main()
