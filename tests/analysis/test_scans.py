import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from analysis.body.dressing import dressed
from analysis.body.mesh_file import read_mesh, read_scan
from analysis.body.model import body_model
from analysis.body.posing import pose_from_degrees
from analysis.shape.from_scan.correction import corrected
from analysis.shape.from_scan.pose_library import builds, shipped_library
from analysis.shape.from_scan.posed_mesh import Build, PosedMesh
from analysis.shape.from_scan.scan import Scan, person_in
from app.jobs.bodies import body_from_mesh
from calibration import InputError

BODY = body_model().body(np.array([0.4, 0.5, -0.5]))
PERSON = trimesh.Trimesh(dressed(BODY).vertices, BODY.model.faces, process=False)
TURN = Rotation.from_rotvec([1.1, -0.4, 2])


def box(size, middle):
    return trimesh.creation.box(size).apply_translation(middle)


TURNTABLE = trimesh.creation.cylinder(0.35, 0.08).apply_translation((0, 0, -0.04))
ROOMS = {
    "nothing": [],
    "turntable": [TURNTABLE],
    "turntable on a floor": [TURNTABLE, box((2.5, 2.5, 0.01), (0, 0, -0.085))],
    "floor, wall and a bag": [
        box((2, 2, 0.01), (0, 0, -0.005)),
        box((2, 0.01, 2.2), (0, 0.7, 1.1)),
        trimesh.creation.icosphere(2, 0.12).apply_translation((0.7, -0.6, 0.12)),
    ],
}


def scanned(room, points):
    """In centimetres, with no axis up. Points are noisy, and some are strays."""
    scene, rng = trimesh.util.concatenate([PERSON, *ROOMS[room]]), np.random.default_rng(0)
    if not points:
        return 100 * TURN.apply(np.array(scene.vertices)), np.array(scene.faces, np.int32)
    cloud = trimesh.sample.sample_surface(scene, round(6000 * scene.area), seed=0)[0]
    cloud = np.vstack([cloud + rng.normal(0, 0.001, cloud.shape), rng.uniform(-2, 2, (60, 3))])
    return 100 * TURN.apply(cloud), np.zeros((0, 3), np.int32)


@pytest.mark.parametrize("points", [False, True], ids=["mesh", "points"])
@pytest.mark.parametrize("room", ROOMS)
def test_only_the_person_is_kept_facing_outwards(room, points):
    scan, unit = person_in(*scanned(room, points), None)
    assert unit == "cm" and scan.area_m2 == pytest.approx(PERSON.area, rel=0.12)
    gaps, nearest = KDTree(PERSON.triangles_center).query(TURN.inv().apply(scan.points))
    facing = (TURN.inv().apply(scan.normals) * PERSON.face_normals[nearest]).sum(axis=1)
    assert np.mean(gaps > 0.03) < 0.002 and np.mean(facing > 0) > 0.97


def test_the_paper_s_correction_brings_a_library_body_to_the_scan():
    scan = Scan.of(BODY.posed_vertices(pose_from_degrees(upper_arm=(0, -40, 0))), BODY.model.faces)
    off = pose_from_degrees(upper_arm=(0, -46, 0), left_thigh=(-6, 0, 0))
    start = PosedMesh.posed(Build.of(builds()[3]), off, 2400)
    before, after = (
        scan.tree.query(figure.vertices)[0].mean() for figure in (start, corrected(start, scan, 6))
    )
    assert after < 0.006 and after < before / 2


def test_points_on_a_turntable_give_the_body(tmp_path):
    np.savetxt(tmp_path / "a.xyz", scanned("turntable", True)[0], "%.2f", ",", header="x,y,z")
    found = body_from_mesh(tmp_path / "a.xyz", shipped_library()).found
    skin = TURN.inv().apply(found.body.posed_vertices(found.poses[0]))
    assert KDTree(BODY.vertices).query(skin)[0].mean() < 0.006
    assert found.body.height_m == pytest.approx(BODY.height_m, abs=0.015)


@pytest.mark.parametrize("kind", ["ply", "obj", "glb"])
def test_points_are_read_but_are_no_mesh_and_too_few_are_refused(tmp_path, kind):
    trimesh.PointCloud(BODY.vertices[::20]).export(path := tmp_path / f"a.{kind}")
    assert read_scan(path)[0] == pytest.approx(BODY.vertices[::20], abs=1e-6)
    with pytest.raises(InputError, match="no surface"):
        read_mesh(path)
    with pytest.raises(InputError, match="has 669 points"):
        body_from_mesh(path, shipped_library())
