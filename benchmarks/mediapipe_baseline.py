"""MediaPipe Pose as a multi-camera tracker, run from an environment of its own."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.triangulation import smoothed, triangulate
from benchmarks.truth import NAMES, write_joints
from capture.take import open_take

REQUIREMENT = "mediapipe==0.10.14"


def make_environment(folder: Path) -> Path:
    """Its Python. MediaPipe brings its own OpenCV, which would clash with ours."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        subprocess.check_call([sys.executable, "-m", "venv", folder])
    # Every time, so that an interrupted installation is finished.
    if subprocess.call([python, "-m", "pip", "install", "--quiet", REQUIREMENT]):
        sys.exit(
            f"Could not install {REQUIREMENT}, which needs Python 3.12 or older. "
            "Name a Python that has it with --mediapipe-python."
        )
    return python


def track(python: Path, take: Path, result: Path) -> None:
    """Write `joints.csv` for a take that the virtual studio filmed."""
    with open_take(take) as opened:
        cameras, times_s = opened.rig().cameras, np.array(opened.schedule.times_s)
    result.mkdir(parents=True, exist_ok=True)
    script, saved = Path(__file__).with_name("mediapipe_landmarks.py"), result / "landmarks.npy"
    videos = [take / "videos" / f"{camera.name}.mp4" for camera in cameras]
    run = subprocess.run(
        [python, "-P", script, saved, ",".join(NAMES), *videos], capture_output=True, text=True
    )
    if run.returncode:
        sys.exit(f"MediaPipe failed on {take}:\n{run.stderr}")
    joints = smoothed(triangulate(cameras, np.load(saved)), 1 / np.diff(times_s).mean())
    write_joints(result / "joints.csv", NAMES, times_s, joints)
