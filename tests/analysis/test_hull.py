from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import KDTree

from analysis.body.drawing import mesh_silhouette
from analysis.body.skeleton import JOINT
from analysis.hull import NoHull, carve
from app.studio.studio import camera_ring
from calibration import Rig
from capture.picture import Silhouette
from kernels.grades import UNLIKELY

WAVING_S = 5.8


def gap_m(hull, points):
    return KDTree(hull.centres(hull.places)).query(points)[0].max()


def erased(silhouette, camera, point, reach_px):
    mask, (u, v) = silhouette.mask(), camera.project(point[None])[0, :2].astype(int)
    mask[v - reach_px : v + reach_px, u - reach_px : u + reach_px] = 0
    return Silhouette.cropped(mask)


@settings(max_examples=12)
@given(st.integers(3, 8), st.floats(0, 13))
def test_the_hull_agrees_with_testing_every_voxel(studio, count, time_s):
    cameras = camera_ring(count, (400, 300), radius_m=4)
    silhouettes = replace(studio, cameras=cameras).true_silhouettes(time_s)
    hull = carve(Rig.of(list(cameras)), silhouettes)
    points = hull.centres(np.arange(hull.grid.size))
    inside = np.ones(len(points), bool)
    for camera, silhouette in zip(cameras, silhouettes, strict=True):
        seen = camera.sees(points)
        u, v = np.floor(camera.project(points[seen])[:, :2] + 0.5).astype(int).T
        inside[seen] &= silhouette.mask()[v, u] > 0
    inside &= points[:, 2] > 0
    assert (inside != hull.grid.ravel()).sum() < 0.04 * inside.sum()


@pytest.mark.parametrize("voxel_m", [0.02, 0.01])
def test_the_hull_holds_the_joints_and_little_else(studio, rig, voxel_m):
    hull = carve(rig, studio.true_silhouettes(WAVING_S), voxel_m)
    assert gap_m(hull, studio.true_joints(WAVING_S)) < 1.5 * voxel_m
    assert 0.07 < hull.volume_m3 < 0.13


@pytest.mark.parametrize(
    ("joint", "reach_px"), [("right_wrist", 22), ("right_elbow", 8), ("pelvis", 28)]
)
@pytest.mark.parametrize("view", [1, 4])
def test_one_flawed_mask_cuts_nothing_off(studio, rig, joint, reach_px, view):
    silhouettes, joints = studio.true_silhouettes(WAVING_S), studio.true_joints(WAVING_S)
    whole = carve(rig, silhouettes)
    silhouettes[view] = erased(silhouettes[view], rig.cameras[view], joints[JOINT[joint]], reach_px)
    hull = carve(rig, silhouettes)
    assert gap_m(hull, joints[[JOINT[n] for n in ("right_wrist", "head", "left_ankle")]]) < 0.03
    assert hull.volume_m3 < 1.2 * whole.volume_m3


@pytest.mark.parametrize("missing", [None, Silhouette.cropped(np.zeros((360, 480), np.uint8))])
def test_an_absent_or_blank_view_does_not_lose_the_person(studio, rig, missing):
    hull = carve(rig, [missing, *studio.true_silhouettes(WAVING_S)[1:]])
    assert gap_m(hull, studio.true_joints(WAVING_S)) < 0.03


def test_views_of_another_size_that_see_only_the_head_do_not_veto_the_legs(studio):
    cameras = [replace(c, size=(480, 150)) if n < 2 else c for n, c in enumerate(studio.cameras)]
    hull = carve(Rig.of(cameras), replace(studio, cameras=cameras).true_silhouettes(WAVING_S))
    assert gap_m(hull, studio.true_joints(WAVING_S)) < 0.03


def test_a_stray_object_is_dropped(studio, rig):
    person = studio.body.posed_vertices(studio.motion(studio.body, WAVING_S))
    faces = studio.body.model.faces
    both = (
        np.vstack([person, 0.5 * person + (1.0, 0.3, 0)]),
        np.vstack([faces, faces + len(person)]),
    )
    hull = carve(rig, [mesh_silhouette(camera, *both) for camera in rig.cameras])
    assert KDTree(person).query(hull.points)[0].max() < 0.2


@pytest.mark.parametrize(("value", "reason"), [(0, NoHull.NOBODY), (255, NoHull.FLOODED)])
def test_no_person_has_a_reason(rig, value, reason):
    assert carve(rig, [Silhouette.cropped(np.full((360, 480), value, np.uint8))] * 6) is reason


def test_an_unknown_pixel_does_not_carve_and_background_does(studio):
    studio = replace(studio, cameras=studio.cameras[::2])
    rig, (first, *others) = Rig.of(list(studio.cameras)), studio.true_silhouettes(5.5)
    legless = first.pixels.copy()
    legless[len(legless) // 2 :] = 0
    graded = np.where(first.pixels > legless, UNLIKELY, legless).astype(np.uint8)
    carved = carve(rig, [replace(first, pixels=legless), *others])
    kept = carve(rig, [replace(first, pixels=legless, graded=graded), *others])
    assert kept.points[:, 2].min() < 0.15 < 0.5 < carved.points[:, 2].min()
