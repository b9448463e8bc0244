"""`report.json`: how a take was processed, and what was odd about it."""

import math
import time
from collections import Counter
from pathlib import Path

from analysis.motion.joints import Joints
from analysis.tracking.alerts import by_cause
from analysis.tracking.confidence import LEAST_SURE
from analysis.tracking.rig.findings import Finding
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import FrameResult, PoseSettings
from app.pipeline.rig_words import is_explained
from foundation.arrays import Floats
from foundation.files import write_json

FORMAT_VERSION = 1
# Nobody goes this far, and then this fast, while they are lost.
_STRIDE_M, _WALKING_M_S, _MOST_CHANGES_TOLD = 0.8, 0.5, 3
_MOST_GUESSED = 0.25


class Report:
    def __init__(
        self, feed: TakeFeed, key: KeySettings, pose: PoseSettings, live: bool, number: int = 0
    ) -> None:
        """Of the person with this `number`, counted from 0."""
        self._number = number
        self._take, self._started, keying = feed.take, time.perf_counter(), feed.methods(key)
        self._network, self._assist, self._assisted = feed.network, key.assist, 0
        self._no_network = feed.no_network
        self._settings = {
            "method": pose.method,
            "live": live,
            "people": pose.people,
            "voxel_m": pose.voxel_m,
            "model_graphs": len(pose.database.examples),
            "cameras": list(keying),
            "keying": keying,
        }
        self._absences: Counter[str] = Counter()
        self._alerts: Counter[str] = Counter()
        self._seconds: dict[str, float] = {}
        self._last: tuple[float, Floats] | None = None
        self._changes: list[tuple[int, float]] = []
        self._guessed: list[float] = []
        self.findings: list[Finding] = []

    def add(self, frame_result: FrameResult) -> None:
        if not isinstance(frame_result.joints, Joints):
            self._absences[frame_result.joints.value] += 1
        else:
            self._note_place(frame_result.frames, frame_result.joints.positions[0])
            self._guessed.append(float((frame_result.joints.confidence < LEAST_SURE).mean()))
        self._assisted += frame_result.frames.was_assisted
        self._alerts.update(frame_result.alerts)
        for stage, seconds in (frame_result.frames.seconds | frame_result.seconds).items():
            self._seconds[stage] = self._seconds.get(stage, 0.0) + seconds

    def _note_place(self, frames: FrameSet, pelvis: Floats) -> None:
        if self._last and self._settings["people"] == 1:
            apart_m, lost_s = math.dist(pelvis, self._last[1]), frames.time_s - self._last[0]
            if apart_m > _STRIDE_M + _WALKING_M_S * lost_s:
                self._changes.append((frames.index, apart_m))
        self._last = frames.time_s, pelvis

    @property
    def warnings(self) -> list[str]:
        frames = len(self._take)
        warnings = [
            f"In {count} of {frames} frames: {text}"
            for text, count in by_cause(self._alerts).items()
            if not is_explained(text, self.findings)
        ]
        if self._absences.total() == frames and self._number:
            return ["Nobody with this number is seen, so their tables are empty."]
        warnings += [
            f"At frame {frame} the person was lost, and someone {apart_m:.1f} m away is followed "
            "from there on. If several people are in the take, give --people."
            for frame, apart_m in self._changes[:_MOST_CHANGES_TOLD]
        ]
        if (guessed := sum(self._guessed) / max(len(self._guessed), 1)) > _MOST_GUESSED:
            warnings.append(
                f"About {guessed:.0%} of the joints are guesses, with a confidence under "
                f"{LEAST_SURE}. `--export html` shows when, and what each camera saw."
            )
        if self._absences.total() == frames:
            warnings.append(
                f"No frame of {self._take.folder} shows a person "
                f"({self._absences.most_common(1)[0][0]}). If someone was there, check the masks "
                "with `hullbooth segment`, and the calibration."
            )
        return warnings

    def write(self, path: Path, warnings: list[str]) -> None:
        frames, network = len(self._take), self._network
        content = {
            "take": self._take.folder.absolute().name,
            **self._settings,
            "fps": round(self._take.fps, 3),
            "frames": frames,
            "frames_with_person": frames - self._absences.total(),
            "frames_without_person": self._absences,
            "person_network": {
                "assist": self._assist,
                "notice": self._no_network or None,
                "frames_assisted": self._assisted,
                "landmark_runs": network.estimates if network else 0,
                "detector_runs": network.detections if network else 0,
            },
            "rig_flaws": [
                {
                    "flaw": finding.flaw.name.lower(),
                    "cameras": finding.cameras,
                    "amount": round(finding.amount, 3),
                    "corrected": finding.is_corrected,
                }
                for finding in self.findings
            ],
            "mean_stage_ms": {k: round(1000 * v / frames, 2) for k, v in self._seconds.items()},
            "elapsed_s": round(time.perf_counter() - self._started, 2),
            "warnings": warnings,
        }
        write_json(path, FORMAT_VERSION, content)
