"""What a report keeps of each frame, and what it works out from that afterwards."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from analysis.body.drawing import mesh_silhouette
from analysis.gait.cameras import GaitCameras
from analysis.gait.features import Gait
from analysis.gait.frames import GaitFrame, Outline
from analysis.gait.measure import measure_passes
from analysis.gait.passes import NoWalk
from analysis.motion.joints import Joints
from analysis.motion.trajectory import Motion
from app.pipeline.gait_frames import gait_frame_of
from app.pipeline.pipeline import FrameResult
from calibration.camera import Camera
from foundation.arrays import Floats, Longs

_MOST_COMPARED = 200


@dataclass(frozen=True, eq=False)
class ReviewedFrame:
    """`cameras` are as they stood then. `alerts` include why there are no joints."""

    gait_frame: GaitFrame
    cameras: Sequence[Camera]
    alerts: list[str]


class Review:
    """Takes every frame set's result, in order."""

    def __init__(self, cameras: Sequence[Camera]) -> None:
        self.cameras = cameras
        self.frames: list[ReviewedFrame] = []

    def add(self, frame_result: FrameResult) -> None:
        alerts, joints = list(frame_result.alerts), frame_result.joints
        if not isinstance(joints, Joints):
            alerts.append(f"No skeleton ({joints.value}).")
        cameras = self.frames[-1].cameras if self.frames else self.cameras
        if frame_result.fit is not None:
            records = frame_result.fit.evidence.cameras
            cameras = [
                _as_in(camera, record) for camera, record in zip(cameras, records, strict=True)
            ]
        self.frames.append(
            ReviewedFrame(gait_frame_of(frame_result.frames, frame_result), cameras, alerts)
        )

    def agreement(self, motion: Motion) -> tuple[Longs, Floats]:
        """Some frames, and in each a share for each camera: NaN where there is nothing to compare.

        It is the overlap of the fitted body with the silhouette, over their union. Without a
        body, it is the share of the joints that are inside the silhouette.
        """
        frames = np.arange(0, len(self.frames), len(self.frames) // _MOST_COMPARED + 1)
        shares = np.full((len(frames), len(self.cameras)), np.nan)
        for row in np.flatnonzero(motion.seen[frames]):
            frame, skeleton = self.frames[frames[row]], motion.skeleton
            points = motion.joints_m[frames[row]]
            if skeleton:
                points = skeleton.body.posed_vertices(skeleton.pose(frames[row]), coarse=True)
            for view, (camera, outline) in enumerate(
                zip(frame.cameras, frame.gait_frame.outlines, strict=True)
            ):
                if not (visible := camera.sees(points)).any():
                    continue
                keyed = _filled(outline, camera)
                if skeleton:
                    body = mesh_silhouette(camera, points, skeleton.body.model.coarse_faces).mask()
                    shares[row, view] = cv2.countNonZero(body & keyed) / max(
                        cv2.countNonZero(body | keyed), 1
                    )
                else:
                    x, y = camera.project(points[visible])[:, :2].round().astype(int).T
                    shares[row, view] = np.mean(keyed[y, x] > 0)
        return frames, shares

    def walk(self, motion: Motion) -> Gait | None:
        """The first walker's passes, by the joints as they were written. None if nobody walks."""
        gait_frames = [each.gait_frame for each in self.frames]
        if motion.skeleton is None:
            return None
        for n in np.flatnonzero(motion.seen):
            gait_frames[n] = replace(
                gait_frames[n], joints=motion.joints_m[n], pose=motion.skeleton.pose(int(n))
            )
        passes = measure_passes(gait_frames, GaitCameras(self.cameras))
        if isinstance(passes, NoWalk):
            return None
        return Gait.combined([each for each in passes if each.same_walker(passes[0])])


def _as_in(camera: Camera, record: np.void) -> Camera:
    """A camera that was bumped is followed by the tracker."""
    if np.allclose(camera.rotation, record["rotation"]):
        return camera
    return replace(
        camera, rotation=record["rotation"].copy(), translation=record["translation"].copy()
    )


def _filled(outline: Outline | None, camera: Camera) -> np.ndarray:
    mask = np.zeros(camera.size[::-1], np.uint8)
    return cv2.fillPoly(mask, outline.contours + outline.holes, 255) if outline else mask
