"""A virtual venue, tracked live from its pictures."""

from dataclasses import dataclass

import numpy as np

from analysis.motion.joints import Joints
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import Assist, KeySettings
from app.pipeline.keying import Keying
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.studio.studio import VirtualCamera
from app.studio.venue import Venue
from benchmarks.truth import LIMB_JOINTS
from calibration import Rig
from capture.keying.backdrop import Plate
from capture.keying.plate_estimation import estimate_plate
from capture.picture import Picture
from capture.source import spread_pictures
from tests.helpers import iou

SIZE = (640, 360)


@dataclass
class Run:
    venue: Venue
    frame_results: list

    def _table(self):
        found = [f.joints if isinstance(f.joints, Joints) else None for f in self.frame_results]
        positions = [j.positions if j else np.full((18, 3), np.nan) for j in found]
        truth = [self.venue.true_joints(f.frames.time_s) for f in self.frame_results]
        confidence = np.array([j.confidence if j else np.zeros(18) for j in found])
        errors = np.linalg.norm(np.subtract(positions, truth), axis=2)
        return errors[:, LIMB_JOINTS], confidence[:, LIMB_JOINTS]

    @property
    def error_m(self):
        """NaN if any joint is missing after the first few frames."""
        return self._table()[0][3:].mean()

    @property
    def sure_but_wrong(self):
        errors, confidence = self._table()
        return np.mean((errors > 0.15) & (confidence >= 0.35))

    @property
    def causes(self):
        return {alert.cause for frame_result in self.frame_results for alert in frame_result.alerts}

    def last_iou(self):
        frames = self.frame_results[-1].frames
        pairs = zip(frames.views, self.venue.true_silhouettes(frames.time_s), strict=True)
        return np.mean([iou(view.silhouette.mask(), true.mask()) for view, true in pairs])


def run(venue, network=None, stage=None, pose=None, edit=None, assist=Assist.AUTO):
    """Live, at 15 frames a second. `edit` may change each view's image."""
    rig = Rig.of(list(venue.cameras), stage)
    sources = [VirtualCamera(venue, camera) for camera in venue.cameras]
    if venue.has_background:
        empties = [VirtualCamera(venue, camera, empty=True) for camera in venue.cameras]
        plates = [Plate.of(list(spread_pictures(each, 5))) for each in empties]
    else:
        plates = [estimate_plate(list(spread_pictures(each, 5)), network) for each in sources]
    keying = Keying(lambda view, _: plates[view], rig, KeySettings(assist=assist), network)
    pipeline, frame_results = Pipeline(rig, pose or PoseSettings(), keying), []
    for index in range(0, len(sources[0].times_s), 2):
        pictures = [source.read(index) for source in sources]
        if edit:
            pictures = [
                Picture.from_bgr(edit(index, n, p.to_bgr())) for n, p in enumerate(pictures)
            ]
        frames = FrameSet(index, index / venue.fps, list(map(KeyedFrame, pictures)))
        frame_results.append(pipeline.step(frames))
    return Run(venue, frame_results)
