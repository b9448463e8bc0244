"""Spoil the rigs of sound takes at random, and see whether `process` names the true fault.

python -m benchmarks.rig_faults FOLDER_OF_TAKES FOLDER_OF_TRUTHS [--match GLOB] [--faults A,B]
"""

import json
import shutil
import tempfile
import zlib
from collections import Counter
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import typer
from scipy.spatial.transform import Rotation

from app.jobs.process import process_take
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import PoseSettings
from app.threads import stop_library_pools
from benchmarks.score import print_table
from benchmarks.truth import errors_mm, read_joints, read_truth
from calibration.camera import Camera, rigid
from calibration.toml_file import read_calibration, write_calibration
from capture.display import mirror
from capture.encoding import QUICK_MP4, VideoWriter
from capture.picture import Picture
from capture.sync import Schedule
from capture.take import open_source, open_take
from capture.take_settings import update_take_settings
from foundation.errors import InputError


@dataclass(frozen=True)
class Spoilt:
    """`flaws` is the right answer: each flaw's name in `report.json`, followed by its cameras."""

    words: str
    cameras: list[Camera]
    flaws: set[tuple[str, ...]] = field(default_factory=set)
    offsets_s: dict[str, float] = field(default_factory=dict)
    mirrored: str = ""


Random = np.random.Generator


def _direction(rng: Random) -> np.ndarray:
    angle = rng.uniform(0, 2 * np.pi)
    return np.array([np.cos(angle), np.sin(angle), 0])


def sound(cameras: list[Camera], rng: Random) -> Spoilt:
    return Spoilt("none", cameras)


def bump(cameras: list[Camera], rng: Random) -> Spoilt:
    one, degrees = cameras[rng.integers(len(cameras))], rng.uniform(1, 5)
    turned = one.lens.posed(rigid(np.radians(degrees) * _direction(rng), np.zeros(3)) @ one.pose)
    spoilt = [turned if camera is one else camera for camera in cameras]
    return Spoilt(f"{one.name} turned {degrees:.1f}°", spoilt, {("moved", one.name)})


def shove(cameras: list[Camera], rng: Random) -> Spoilt:
    one, metres = cameras[rng.integers(len(cameras))], rng.uniform(0.1, 0.4)
    way = rng.choice([-1, 1]) * np.array([1, 0, rng.uniform(-1, 1)])
    moved = one.lens.posed(rigid(np.zeros(3), metres * way / np.linalg.norm(way)) @ one.pose)
    spoilt = [moved if camera is one else camera for camera in cameras]
    return Spoilt(f"{one.name} moved {metres:.2f} m", spoilt, {("moved", one.name)})


def late(cameras: list[Camera], rng: Random) -> Spoilt:
    """Fewer than half of the cameras, or half of them by different amounts."""
    count = rng.integers(1, min(len(cameras) // 2, 2) + 1)
    seconds = rng.permutation([0.1, 1 / 6, 0.3, 0.4]) * rng.choice([-1, 1], 4)
    chosen = zip(rng.permutation(len(cameras))[:count], seconds.tolist(), strict=False)
    offsets_s = {cameras[view].name: s for view, s in chosen}
    words = ", ".join(f"{name} {s:+.2f} s" for name, s in offsets_s.items())
    return Spoilt(words, cameras, {("out_of_step", name) for name in offsets_s}, offsets_s)


def swap(cameras: list[Camera], rng: Random) -> Spoilt:
    one, other = (cameras[view].name for view in rng.permutation(len(cameras))[:2])
    spoilt = [replace(c, name={one: other, other: one}.get(c.name, c.name)) for c in cameras]
    return Spoilt(f"{one} for {other}", spoilt, {("misnamed", *sorted([one, other]))})


def flip(cameras: list[Camera], rng: Random) -> Spoilt:
    name = cameras[rng.integers(len(cameras))].name
    return Spoilt(f"{name} mirrored", cameras, {("mirrored", name)}, mirrored=name)


def floor(cameras: list[Camera], rng: Random) -> Spoilt:
    metres = rng.choice([-1, 1]) * rng.uniform(0.25, 0.8)
    spoilt = [camera.in_frame(rigid(np.zeros(3), np.array([0, 0, metres]))) for camera in cameras]
    return Spoilt(f"floor {metres:+.2f} m", spoilt, {("sunk" if metres > 0 else "floating",)})


def tilt(cameras: list[Camera], rng: Random) -> Spoilt:
    degrees = rng.uniform(9, 22)
    frame = rigid(np.radians(degrees) * _direction(rng), np.zeros(3))
    return Spoilt(f"tilted {degrees:.0f}°", [c.in_frame(frame) for c in cameras], {("tilted",)})


def axis(cameras: list[Camera], rng: Random) -> Spoilt:
    about, degrees = (("x", 90), ("x", -90), ("y", 90), ("x", 180))[rng.integers(4)]
    frame = rigid(Rotation.from_euler(about, degrees, degrees=True).as_matrix(), np.zeros(3))
    spoilt = [camera.in_frame(frame) for camera in cameras]
    return Spoilt(f"{degrees}° about {about}", spoilt, {("not_upright",)})


FAULTS = {f.__name__: f for f in (sound, bump, shove, late, swap, flip, floor, tilt, axis)}


def lay_out(source: Path, folder: Path, spoilt: Spoilt, seconds: float) -> None:
    """A take whose files are links to the sound one's, but for those that are spoilt."""
    for path in (
        path for kind in ("videos", "background", "masks") for path in source.glob(f"{kind}/*")
    ):
        (own := folder / path.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
        if path.stem != spoilt.mirrored:
            own.symlink_to(path.absolute())
            continue
        with (
            closing(open_source(path)) as video,
            closing(VideoWriter(own.with_suffix(".mp4"), video.size, 30, QUICK_MP4)) as writer,
        ):
            for index, time_s in enumerate(video.times_s[video.times_s < seconds]):
                if isinstance(picture := video.read(index), Picture):
                    writer.write(mirror(picture), time_s)
    if (source / "take.toml").exists():
        shutil.copyfile(source / "take.toml", folder / "take.toml")
    write_calibration(folder / "calibration.toml", spoilt.cameras)
    if spoilt.offsets_s:
        update_take_settings(folder, offsets_s=spoilt.offsets_s)


def outcome(
    folder: Path, truth: Path, spoilt: Spoilt, seconds: float
) -> tuple[set[tuple[str, ...]], str]:
    """The flaws that were named, and the joints' error or else the refusal."""
    with open_take(folder) as take:
        kept = take.schedule.times_s < seconds
        take.schedule = Schedule(take.schedule.times_s[kept], take.schedule.frames[kept])
        try:
            process_take(take, folder / "out", KeySettings(), PoseSettings(), False, lambda: None)
        except InputError as error:
            return {("not_upright",) if "Z up" in str(error) else (str(error),)}, "refused"
    stored = json.loads((folder / "out" / "report.json").read_text(encoding="utf-8"))["rig_flaws"]
    named = {(flaw["flaw"], *sorted(flaw["cameras"])) for flaw in stored}
    if not truth.exists():
        return named, ""
    on_time = next(n for n, view in enumerate(take.views) if view.name not in spoilt.offsets_s)
    rows = take.schedule.frames[:, on_time]
    errors = errors_mm(
        read_joints(folder / "out" / "joints.csv"), read_truth(truth, rows.max() + 1)[rows]
    )
    return named, f"{np.nanmean(errors):.0f} mm" if np.isfinite(errors).any() else "no joints"


def main(
    takes: Path,
    truths: Path,
    match: str = "*",
    faults: str = ",".join(FAULTS),
    seconds: float = 2.0,
    seed: int = 0,
) -> None:
    """Only the first `seconds` of each take are processed."""
    stop_library_pools()
    tallies = {kind: Counter[str]() for kind in faults.split(",")}
    for source in sorted(path.parent for path in takes.glob(f"{match}/calibration.toml")):
        for kind, tally in tallies.items():
            rng = np.random.default_rng([seed, zlib.crc32(f"{source.name} {kind}".encode())])
            spoilt = FAULTS[kind](read_calibration(source / "calibration.toml"), rng)
            with tempfile.TemporaryDirectory() as scratch:
                lay_out(source, Path(scratch), spoilt, seconds)
                truth = truths / source.name / "joints.csv"
                named, result = outcome(Path(scratch), truth, spoilt, seconds)
            grade = (
                "Right" if named == spoilt.flaws else "Missed" if named < spoilt.flaws else "Wrong"
            )
            tally[grade] += 1
            print(
                f"{source.name}, {spoilt.words}: {grade}, {result}",
                *sorted(named - spoilt.flaws),
                flush=True,
            )
    grades = ["Right", "Missed", "Wrong"]
    rows = [[kind, *(str(tally[grade]) for grade in grades)] for kind, tally in tallies.items()]
    print_table(["Fault", *grades], rows)


if __name__ == "__main__":
    typer.run(main)
