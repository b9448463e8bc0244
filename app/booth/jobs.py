"""Whole takes in, files out: what `process` and `segment` do."""

import json
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from statistics import median

from analysis.pose.joints import Joints
from app.booth.feed import Feed, KeySettings
from app.booth.pipeline import Person, Pipeline, PoseSettings
from app.export.folder import staged_output
from app.export.masks import write_mask
from app.export.tables import write_angles, write_joints
from calibration.files import write_text
from capture.take import Take

REPORT_VERSION = 1
Advance = Callable[[], None]


def segment_take(take: Take, out: Path, key: KeySettings, advance: Advance) -> list[str]:
    """Write every camera's masks. Returns the warnings."""
    feed = Feed(take)
    feed.methods(key)
    with staged_output(out) as staging, closing(feed.run(key)) as frame_sets:
        for frames in frame_sets:
            for view, keyed in zip(take.views, frames.views, strict=True):
                if keyed.silhouette is not None:
                    name = f"{view.name}_{frames.index:06d}.png"
                    write_mask(staging / "masks" / name, keyed.silhouette)
            advance()
    return feed.warnings


def process_take(
    take: Take, out: Path, key: KeySettings, pose: PoseSettings, live: bool, advance: Advance
) -> list[str]:
    """Write `joints.csv`, `angles.csv` and `report.json`. Returns the warnings."""
    started = time.perf_counter()
    pipeline, feed = Pipeline(take.rig(), pose), Feed(take)
    keying = feed.methods(key)
    joints: list[Joints | None] = []
    absences: Counter[str] = Counter()
    alerts: Counter[str] = Counter()
    timings = []
    with staged_output(out) as staging, closing(feed.run(key)) as frame_sets:
        for frames in frame_sets:
            finding = pipeline.step(frames)
            if isinstance(finding.person, Person):
                joints.append(finding.person.joints)
            else:
                joints.append(None)
                absences[finding.person.value] += 1
            alerts.update(finding.alerts)
            timings.append(frames.seconds | finding.seconds)
            advance()
        warnings = feed.warnings + pipeline.rig.warnings
        warnings += [f"In {count} of {len(take)} frames: {text}" for text, count in alerts.items()]
        if absences.total() == len(take):
            warnings.append(
                f"No frame of {take.folder} shows a person ({absences.most_common(1)[0][0]}). If "
                "someone was there, check the masks with `hullbooth segment`, and the calibration."
            )
        stages = dict.fromkeys(stage for seconds in timings for stage in seconds)
        report = {
            "format_version": REPORT_VERSION,
            "take": take.folder.absolute().name,
            "method": pose.method,
            "live": live,
            "voxel_m": pose.voxel_m,
            "model_graphs": len(pose.database.examples),
            "cameras": list(keying),
            "keying": keying,
            "fps": round(take.fps, 3),
            "frames": len(take),
            "frames_with_person": len(take) - absences.total(),
            "frames_without_person": absences,
            "median_stage_ms": {
                stage: round(1000 * median(t[stage] for t in timings if stage in t), 2)
                for stage in stages
            },
            "elapsed_s": round(time.perf_counter() - started, 2),
            "warnings": warnings,
        }
        write_joints(staging / "joints.csv", take.schedule.times_s, joints)
        write_angles(staging / "angles.csv", take.schedule.times_s, joints)
        write_text(staging / "report.json", json.dumps(report, indent=2) + "\n")
    return warnings
