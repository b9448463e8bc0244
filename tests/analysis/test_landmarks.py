import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.tracking.landmarks import (
    LANDMARKS,
    RecentLandmarks,
    by_view,
    landmark_rays,
    triangulate,
)
from kernels.tracking.landmark_terms import WEIGHT


def seen(camera, points):
    landmarks = np.ones((33, 3))
    landmarks[LANDMARKS, :2] = camera.project(points)[:, :2]
    return landmarks


def random_joints(seed):
    return np.random.default_rng(seed).uniform((-0.5, -0.5, 0.2), (0.5, 0.5, 1.6), (12, 3))


@settings(max_examples=15)
@given(st.integers(0, 999), st.integers(0, 3))
def test_a_view_that_follows_someone_else_is_outvoted(studio, seed, wrong):
    cameras, joints = studio.cameras[:4], random_joints(seed)
    views = [seen(c, joints + (0, 0, 0.6) * np.array(n == wrong)) for n, c in enumerate(cameras)]
    assert np.abs(triangulate(landmark_rays(cameras, views)) - joints).max() < 0.01


def test_two_views_of_different_people_give_nobody(studio):
    views = [seen(camera, random_joints(n)) for n, camera in enumerate(studio.cameras[:2])]
    assert triangulate(landmark_rays(studio.cameras[:2], views)) is None


def test_an_older_view_counts_less_for_a_fast_joint_and_is_soon_forgotten(studio):
    first, second = (landmark_rays([c], [seen(c, random_joints(0))]) for c in studio.cameras[:2])
    recent, speeds_m_s = RecentLandmarks(), np.zeros(22)
    speeds_m_s[int(first[2, 0])] = 3.0
    recent.joined(first, 0.0, speeds_m_s)
    older, _ = by_view(recent.joined(second, 0.033, speeds_m_s))
    assert older[0, WEIGHT] == first[0, WEIGHT] and older[2, WEIGHT] < first[2, WEIGHT] / 5
    assert len(by_view(recent.joined(second, 0.5, speeds_m_s))) == 1
