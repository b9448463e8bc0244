"""What decoding only the changed parts of a webcam's JPEG saves, and what it costs in accuracy.

python -m benchmarks.replenishing TAKES TRUTHS [--match GLOB]

Each take's frames are given a sensor's noise, which their H.264 has smoothed away, and are
compressed as a webcam does it. They are then tracked live twice, once from whole decodings.
"""

import time
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import typer

from analysis.motion.joints import Joints
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import KeyedFrame
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.threads import stop_library_pools
from benchmarks.score import print_table
from benchmarks.truth import LIMB_JOINTS, errors_mm, read_truth
from benchmarks.webcams import jpeg_of
from capture.live.jpeg import JpegDecoder
from capture.packets import JPEG, Packet
from capture.picture import Frame, Picture
from capture.take import open_take

_NOISE = 3.0


def webcam_packet(frame: Frame | None) -> Packet | None:
    if not isinstance(frame, Picture):
        return None
    grain = cv2.randn(np.empty(frame.luma.shape, np.int8), np.zeros(1), np.full(1, _NOISE))
    noisy = replace(frame, luma=cv2.add(frame.luma, grain, dtype=cv2.CV_8U))
    return Packet(JPEG, jpeg_of(noisy.to_bgr()), frame.size)


def measure(folder: Path, truth: Path) -> list[str]:
    with open_take(folder) as take:
        feed, rig, settings = TakeFeed(take), take.rig(), KeySettings()
        feed.prepare(settings)
        ways = [
            (
                [getattr(JpegDecoder(), way) for _ in rig.cameras],
                Pipeline(rig, PoseSettings(), feed.keying(rig, settings, live=True)),
            )
            for way in ("decode", "replenish")
        ]
        true = read_truth(truth, len(take))
        found, spent_s = np.full((2, *true.shape), np.nan), np.zeros((2, len(take)))
        for index in range(len(take)):
            frames = feed.fetch(index)
            packets = [webcam_packet(view.frame) for view in frames.views]
            for way, (decoders, pipeline) in enumerate(ways):
                started = time.thread_time()
                pairs = zip(decoders, packets, strict=True)
                views = [KeyedFrame(decode(packet) if packet else None) for decode, packet in pairs]
                spent_s[way, index] = time.thread_time() - started
                if isinstance(joints := pipeline.step(replace(frames, views=views)).joints, Joints):
                    found[way, index] = joints.positions[LIMB_JOINTS]
    whole_s, own_s = spent_s[:, 2:].sum(axis=1)  # The first frames load the kernels.
    errors = [
        f"{np.nanmean(errors_mm(each, true)):.0f} ({np.isnan(each).mean():.0%} missing)"
        for each in found
    ]
    return [folder.name, *errors, f"{own_s / whole_s:.0%}"]


def main(takes: Path, truths: Path, match: str = "*") -> None:
    stop_library_pools()
    cv2.setRNGSeed(0)
    rows = [
        measure(take, truths / take.name / "joints.csv")
        for take in sorted(takes.glob(match))
        if (truths / take.name / "joints.csv").exists() and (take / "videos").exists()
    ]
    print_table(["Take", "Whole, mm", "Replenished, mm", "Decoding time"], rows)


if __name__ == "__main__":
    typer.run(main)
