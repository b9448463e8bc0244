"""The whole loop, from pictures, in rooms with troubles. The seeds are not the benchmark's."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from analysis.hull import NoHull
from analysis.motion.joints import Joints
from analysis.tracking.alerts import CROWDED, Cause
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import Assist, KeySettings
from app.pipeline.keying import Keying
from app.pipeline.pipeline import Method, Pipeline, PoseSettings
from app.studio.studio import VirtualCamera
from app.studio.troubles import Trouble
from app.studio.venue import Venue
from benchmarks.truth import LIMB_JOINTS
from calibration import Rig
from calibration.stage import StageArea
from capture.keying.backdrop import Plate
from capture.keying.plate_estimation import estimate_plate
from capture.person_network.network import PersonNetwork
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


def room(seed, *troubles, seconds=1.6):
    return Venue.of(seed, troubles, size=SIZE, duration_s=seconds)


@pytest.fixture
def network(models):
    return PersonNetwork(models)


@pytest.mark.parametrize(
    "troubles",
    [
        (Trouble.CROWD, Trouble.GLOSS),
        (Trouble.SCREENS, Trouble.FLICKER),
        (Trouble.DAYLIGHT, Trouble.WEBCAMS),
        (Trouble.DARK_TROUSERS,),
    ],
    ids=lambda troubles: "+".join(troubles),
)
def test_what_is_not_on_the_stage_needs_no_network_and_raises_no_alert(troubles):
    result = run(room(41, *troubles))
    assert result.error_m < 0.035
    assert result.last_iou() > 0.85
    assert result.causes == set()


def test_a_bumped_camera_is_named_with_its_angle_and_allowed_for():
    result = run(room(42, Trouble.BUMP, seconds=2))
    (alert,) = result.frame_results[-1].alerts
    assert alert.cause is Cause.TURNED and result.venue.bump.turned.name in alert
    assert result.error_m < 0.025


def test_someone_who_hides_the_legs_from_one_camera_does_not_push_them_away():
    def pass_by(index, view, image):
        if view == 1 and index > 20:
            image[170:] = np.where(np.arange(SIZE[0])[:, None] > 200, (160, 40, 200), image[170:])
        return image

    result = run(room(43), edit=pass_by)
    assert result.error_m < 0.025
    assert result.frame_results[-1].frames.views[1].shares.hidden > 0.2
    assert Cause.COMPANY not in result.causes and Cause.CAMERA not in result.causes


def test_a_person_off_the_stage_is_nobody():
    corner = StageArea.around(np.array([[1.6, 1.0], [2.4, 1.0], [2.4, 1.8], [1.6, 1.8]]))
    result = run(room(43, seconds=0.3), stage=corner)
    assert {frame_result.joints for frame_result in result.frame_results} == {NoHull.NOBODY}


def test_the_graph_method_gets_the_stage_s_silhouettes_too():
    result = run(
        room(41, Trouble.CROWD, Trouble.SCREENS, seconds=0.5), pose=PoseSettings(Method.MGDB)
    )
    assert result.last_iou() > 0.85
    assert all(isinstance(frame_result.joints, Joints) for frame_result in result.frame_results)


def test_camouflage_needs_the_network_and_says_so_without(network):
    venue = room(44, Trouble.CAMOUFLAGE)
    unaided = run(venue, network, assist=Assist.OFF)
    assert network.runs == 0
    assert Cause.FAINT in unaided.causes and Cause.COMPANY not in unaided.causes
    assert unaided.sure_but_wrong <= 0.02
    aided = run(venue, network)
    assert aided.error_m < 0.045 and aided.sure_but_wrong <= 0.02
    assert network.runs <= len(aided.frame_results) + 12  # one view a frame, and a start


def test_a_screen_s_reflection_behind_the_legs_needs_the_network(network):
    venue = room(41, Trouble.SCREENS, Trouble.GLOSS)
    assert run(venue).sure_but_wrong <= 0.02
    assert run(venue, network).error_m < 0.04


def test_a_person_who_never_leaves_the_spot_needs_no_background(network):
    result = run(room(45, Trouble.NO_BACKGROUND), network)
    assert result.error_m < 0.045
    assert result.last_iou() > 0.8


def test_the_network_rests_on_a_clean_stage(network, studio):
    result = run(replace(studio, duration_s=3), network)
    assert result.error_m < 0.025
    assert 0 < network.runs < len(result.frame_results) / 4


def test_a_second_person_on_the_stage_is_announced_and_the_first_is_kept(studio):
    def beside(body, time_s):
        pose = studio.motion(body, 7.6)
        return replace(pose, root=pose.root + np.array([1.3, 0.5, 0]))

    studio = replace(studio, duration_s=1.0)
    other = replace(studio, motion=beside)
    figures = [
        (VirtualCamera(other, camera).read(0).to_bgr(), seen.mask() > 0)
        for camera, seen in zip(other.cameras, other.true_silhouettes(0), strict=True)
    ]

    def add_other(index, view, image):
        return np.where(figures[view][1][..., None], figures[view][0][..., ::-1], image)

    result = run(studio, edit=add_other)
    assert result.frame_results[-1].alerts == [CROWDED]
    assert result.error_m < 0.035
