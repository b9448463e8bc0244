from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.body.drawing import mesh_silhouette
from analysis.body.posing import moved
from analysis.gait.blending import Blend, blended_features, simplex_weights
from analysis.gait.cameras import GaitCameras, Scale
from analysis.gait.features import FEATURES, Gait
from analysis.gait.frames import GaitFrame, Outline
from analysis.gait.measure import NO_FRONT, NO_SCALE, measure_passes
from analysis.gait.passes import NoWalk
from analysis.gait.standards import standards
from app.jobs.blend_correction import measure_on_lane
from app.studio.lane import character, crossing, lane_cameras
from app.studio.studio import camera_ring
from calibration.camera import Camera

LANE = lane_cameras((640, 360))
LEVEL = Camera.looking_at("side", (640, 360), 450, np.array([0, -3.5, 1]), np.array([0, 0, 1.0]))


@pytest.fixture(scope="module")
def limper():
    """Slow on the left, and with a still right arm."""
    return character(
        1.1,
        legs={"slow_left_step": 1, "average": 1},
        left_arm={"large_swing": 1, "average": 1},
        right_arm={"small_swing": 1},
    )


def filmed(walker, cameras, seconds, *motions):
    faces, gait_frames = walker.body.model.coarse_faces, []
    for time_s in np.arange(0, seconds, 1 / 30):
        people = [walker.body.posed_vertices(motion(time_s), coarse=True) for motion in motions]
        mesh = (
            np.concatenate(people),
            np.concatenate([faces + n * len(people[0]) for n in range(len(people))]),
        )
        gait_frames.append(
            GaitFrame(time_s, [Outline.of(mesh_silhouette(c, *mesh)) for c in cameras])
        )
    return gait_frames


def one_pass(walker, cameras, backwards=False):
    return filmed(
        walker, cameras, 3.8 / walker.speed_m_s, lambda t: crossing(walker, t, backwards, 3.8)
    )


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("cameras", [LANE, LANE[1:], camera_ring(6, (480, 360), 4)], ids=len)
def test_a_pass_is_measured_with_its_sides(limper, cameras, backwards):
    (gait,) = measure_passes(one_pass(limper, cameras, backwards), GaitCameras(cameras))
    values = gait.values
    assert values["period_s"] == pytest.approx(1.1, abs=0.015)
    assert values["stride_m"] == pytest.approx(limper.stride_m, abs=0.04)
    assert values["height_m"] == pytest.approx(limper.body.height_m, abs=0.04)
    by_the_paper_m = gait.diagnostics.height_by_silhouettes_m
    assert by_the_paper_m == pytest.approx(limper.body.height_m, abs=0.06)
    assert values["left_step_s"] - values["right_step_s"] == pytest.approx(0.1375, abs=0.04)
    assert values["arm_front_asymmetry"] > 0.3
    assert set(values) | set(gait.unmeasured) == set(FEATURES)
    assert (gait.unmeasured.get("width_m") == NO_FRONT) == (len(cameras) == 1)


@pytest.mark.parametrize("known", ["nothing", "height", "distance"])
def test_an_uncalibrated_camera_gives_lengths_only_with_a_scale(limper, known):
    scale = {
        "nothing": Scale(),
        "height": Scale(limper.body.height_m),
        "distance": Scale(None, 3.5, 450),
    }[known]
    (gait,) = measure_passes(
        one_pass(limper, [LEVEL]), GaitCameras.uncalibrated("", LEVEL.size, scale)
    )
    assert gait.values["period_s"] == pytest.approx(1.1, abs=0.015)
    assert gait.values["left_step_s"] > gait.values["right_step_s"] + 0.08
    assert (gait.diagnostics.height_by_silhouettes_m is None) == (known != "distance")
    if known == "nothing":
        assert gait.unmeasured["stride_m"] == gait.unmeasured["left_arm_back_m2"] == NO_SCALE
    else:
        assert gait.values["stride_m"] == pytest.approx(limper.stride_m, rel=0.04)


def there_and_back(walker, length_m):
    each_s = length_m / walker.speed_m_s
    return 2 * each_s, lambda t: crossing(walker, t % each_s, t >= each_s, length_m)


def test_passes_both_ways_combine_with_their_spread(limper):
    gait = Gait.combined(
        measure_passes(filmed(limper, LANE, *there_and_back(limper, 4.2)), GaitCameras(LANE))
    )
    assert gait.passes == 2
    assert gait.values["speed_m_s"] == pytest.approx(limper.speed_m_s, abs=0.04)
    assert 0 < gait.spreads["period_s"] < 0.02


def test_what_is_no_walk_is_named(limper):
    def verdict(seconds, *motions, cameras=LANE):
        return measure_passes(filmed(limper, cameras, seconds, *motions), GaitCameras(cameras))

    def walk(time_s):
        return crossing(limper, time_s, length_m=3)

    assert verdict(1, lambda t: moved(walk(0), 0, -100)) is NoWalk.NOBODY
    assert verdict(2, lambda t: walk(1)) is NoWalk.STANDING
    assert verdict(1, walk) is NoWalk.TOO_SHORT
    assert verdict(*there_and_back(limper, 1.2)) is NoWalk.TURNING
    assert verdict(2.2, walk, lambda t: walk(t + 0.9)) is NoWalk.TWO_PEOPLE


def test_a_stoop_and_round_shoulders_are_told_apart():
    average, leaning, rounded = (
        measure_passes(one_pass(character(1.1, back={name: 1}), LANE[1:]), GaitCameras(LANE[1:]))[
            0
        ].values
        for name in ("average", "leaning", "round_shouldered")
    )
    assert leaning["back_slope_deg"] > average["back_slope_deg"] + 10
    assert rounded["back_curvature"] > average["back_curvature"] + 0.3 > leaning["back_curvature"]


def test_the_skeleton_adds_steps_and_curves_and_the_blend_comes_back(limper):
    gait = measure_on_lane(limper, tracked=True)
    assert gait.values["left_step_m"] + gait.values["right_step_m"] == pytest.approx(
        limper.stride_m, abs=0.06
    )
    assert 0.5 < gait.values["right_stance_s"] / 1.1 < 0.8
    assert 40 < np.degrees(gait.curves["left_knee_flexion"].max()) < 85
    again = measure_on_lane(Blend.of(gait).walker())
    spans = np.ptp(standards().bounds, axis=0)
    assert (np.abs(blended_features(again) - blended_features(gait)) < 0.15 * spans).all()
    giant = replace(gait, values=gait.values | {"height_m": 2.4})
    assert "height_m" in Blend.of(giant).outside


@given(st.integers(0, 10_000))
def test_weights_reach_a_point_inside_with_few_models(seed):
    rng = np.random.default_rng(seed)
    models = rng.normal(size=(7, 3))
    mixture = rng.dirichlet(np.ones(7))
    weights = simplex_weights(models, target := mixture @ models)
    distances = np.linalg.norm(models - target, axis=1)
    assert weights @ models == pytest.approx(target, abs=1e-5)
    assert weights.min() >= 0 and weights.sum() == pytest.approx(1)
    assert weights @ distances <= mixture @ distances + 1e-6


def test_a_point_outside_gets_the_nearest_edge():
    square = np.array([[0, 0], [1, 0], [0, 1], [1, 1.0]])
    assert simplex_weights(square, np.array([3, 0.25])) == pytest.approx(
        [0, 0.75, 0, 0.25], abs=1e-5
    )


def test_the_feet_stay_where_they_land(limper):
    shapes = np.array(
        [limper.body.posed_vertices(limper.pose(t)) for t in np.arange(-1, 1, 1 / 60)]
    )
    down = (shapes[1:, :, 2] < 0.004) & (shapes[:-1, :, 2] < 0.004)
    speeds = 60 * np.linalg.norm(np.diff(shapes, axis=0)[..., :2], axis=2)
    assert down.any(axis=1).all() and shapes[..., 2].min() > -0.015
    assert np.median(speeds[down]) < 0.03 * limper.speed_m_s
