"""The further files that can be made from a take's results."""

import shutil
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path

import numpy as np

from analysis.body.mesh_file import write_mesh
from analysis.hull import Hull, carve
from analysis.motion.trajectory import Motion
from app.export.bvh import write_bvh
from app.export.clip import CLIP_SIZE, write_clip
from app.export.gltf import write_glb
from app.export.markers import write_c3d, write_trc
from app.export.opensim.files import OPENSIM_FILES, write_mot, write_opensim
from app.export.report.overlay import SkeletonOverlay
from app.export.report.page import write_report
from app.export.report.review import Review
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.running import silhouettes_at
from app.render.replay import Replay
from capture.take import Take
from foundation.errors import InputError
from foundation.files import replacing

_CLOSE_ENOUGH_M = 0.005


class Format(StrEnum):
    BVH = "bvh"
    GLB = "glb"
    TRC = "trc"
    C3D = "c3d"
    CSV = "csv"
    PLY = "ply"
    MP4 = "mp4"
    MOT = "mot"
    OPENSIM = "opensim"
    HTML = "html"
    OVERLAY = "overlay"

    @property
    def file_name(self) -> str:
        """That of `OPENSIM` is a folder's."""
        others = {
            "ply": "hull.ply",
            "opensim": "opensim",
            "html": "report.html",
            "overlay": "overlay.mp4",
        }
        return others.get(self, f"motion.{self}")

    @property
    def needs_skeleton(self) -> bool:
        return self in (Format.BVH, Format.GLB, Format.MP4, Format.MOT, Format.OPENSIM)

    @property
    def needs_review(self) -> bool:
        """Whether it shows each frame's silhouettes and alerts, which only processing has."""
        return self in (Format.HTML, Format.OVERLAY)

    @property
    def needs_take(self) -> bool:
        return self.needs_review or self is Format.PLY


# What an earlier run may have exported. OpenSim's own results beside them are the user's.
EXPORTED_FILES = (
    *(kind.file_name for kind in Format),
    *(f"opensim/{name}" for name in OPENSIM_FILES),
)


def parse_formats(text: str) -> list[Format]:
    names = [name.strip().lower().lstrip(".").replace("gltf", "glb") for name in text.split(",")]
    if unknown := [name for name in names if name and name not in list(Format)]:
        raise InputError(
            f"--export has {unknown[0]}, which is no format. Choose from: {', '.join(Format)}."
        )
    return list(dict.fromkeys(Format(name) for name in names if name))


def export_all(
    results: Path, formats: Sequence[Format], feed: TakeFeed, key: KeySettings, people: int = 1
) -> list[str]:
    """Beside the results, all but those that need a review. Returns warnings."""
    formats = [kind for kind in formats if not kind.needs_review]
    motion = Motion.read(results) if formats else None
    if motion is None:
        return ["Nobody is seen, so there is no motion to export."] if formats else []
    warnings = []
    for kind in formats:
        if kind is Format.PLY:
            warnings += write_hull(results / kind.file_name, motion, feed, key, people)
        else:
            warnings += export(results / kind.file_name, kind, results, motion)
    return list(dict.fromkeys(warnings))


def export_review(
    results: Path, formats: Sequence[Format], take: Take, review: Review, warnings: Sequence[str]
) -> None:
    """The overlay's video, and perhaps the report. They matter most when nobody was found."""
    overlay = SkeletonOverlay(take, Motion.load(results), review)
    overlay.write_video(video := results / Format.OVERLAY.file_name)
    if Format.HTML in formats:
        write_report(results / Format.HTML.file_name, overlay, video, warnings)


def export(path: Path, kind: Format, results: Path, motion: Motion) -> list[str]:
    """Any format that does not need the take. Returns warnings."""
    if kind is Format.CSV:
        with replacing(path) as draft:
            shutil.copyfile(results / "joints.csv", draft)
        return []
    return write_motion(path, kind, motion)


def write_motion(path: Path, kind: Format, motion: Motion) -> list[str]:
    """Any format that needs only the motion, as the table does not. Returns warnings."""
    if kind is Format.MP4:
        replay = Replay(motion, None, CLIP_SIZE)
        write_clip(path, replay.draw, replay.seconds)
    else:
        writers = {
            Format.BVH: write_bvh,
            Format.GLB: write_glb,
            Format.TRC: write_trc,
            Format.C3D: write_c3d,
            Format.MOT: write_mot,
            Format.OPENSIM: write_opensim,
        }
        writers[kind](path, motion)
    if kind in (Format.BVH, Format.GLB) and (gap_m := motion.skeleton_gap_m) > _CLOSE_ENOUGH_M:
        return [
            f"BVH and glTF have one fixed skeleton, and its joints are up to {1000 * gap_m:.0f} mm"
            " from the measured ones: the bones' lengths were still being learnt, or the person"
            " changed."
        ]
    return []


def write_group_clip(path: Path, folders: Sequence[Path]) -> None:
    """Everyone together, from each one's results."""
    if motions := list(filter(None, map(Motion.read, folders))):
        replay = Replay(motions[0], None, CLIP_SIZE, companions=motions[1:])
        write_clip(path, replay.draw, replay.seconds)


def write_hull(
    path: Path, motion: Motion, feed: TakeFeed, key: KeySettings, people: int = 1
) -> list[str]:
    """Of the frame with the surest joints, at 1 cm. Returns warnings."""
    frame = np.nan_to_num(motion.confidence).mean(axis=1).argmax()
    time_s = motion.times_s[frame]
    index = int(np.abs(feed.take.schedule.times_s - time_s).argmin())
    hull = carve(*silhouettes_at(feed, key, index, motion.joints_m[frame, 0], people), 0.01)
    if not isinstance(hull, Hull):
        return [f"There is no hull to write: {hull.value}."]
    write_mesh(path, *hull.surface()[:2])
    return []
