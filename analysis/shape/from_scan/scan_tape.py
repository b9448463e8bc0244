"""The tape measure on a stranger's standing scan, with landmarks from the fitted model."""

from functools import partial

import numpy as np
from scipy.spatial import KDTree

from analysis.anthropometry.definitions import LANDMARKS, MEASUREMENTS
from analysis.anthropometry.reading import WEIGHT, MeasuredMesh, edges_of, tape
from analysis.body.builds import DENSITY_KG_M3, volume_m3
from analysis.body.meshes import mesh_edges
from analysis.body.skeleton import BONE, BONES, limb_frame, nearest_axis, unit
from analysis.shape.from_scan.inner_body import InnerBody
from analysis.shape.from_scan.reeb import find_limbs
from analysis.shape.from_scan.scan import Scan
from foundation.arrays import Floats, Ints

_UPRIGHT = np.cos(np.radians(20))
# These landmarks are the scan's own farthest point in a direction, near where the model has them.
_PROTRUDING = {"bust_point": (0, -1, 0), "buttock": (0, 1, 0)}
_SEARCHED_M = 0.05
# Trunk, head, and the four limbs.
_PART_OF_BONE = np.array([0, 0, 0, 0, 1, 1, 0, 2, 2, 2, 3, 3, 3, 3, 0, 4, 4, 4, 5, 5, 5, 5])


def measure_scan(scan: Scan, fitted: InnerBody) -> dict[str, float] | None:
    """The 26 in metres, NaN where a hole leaves no section; and a closed mesh's weight.

    None if the person is not standing straight.
    """
    body, pose = fitted.body, fitted.poses[0]
    joints = body.posed_joints(pose)
    ankles = joints[[BONE["left_foot"], BONE["right_foot"]]]
    up = unit(joints[BONE["neck"]] - ankles.mean(axis=0))
    links = [
        ("neck", "pelvis"),
        *(
            (f"{s}_{a}", f"{s}_{b}")
            for s in ("left", "right")
            for a, b in (("thigh", "shin"), ("shin", "foot"))
        ),
    ]
    if min(unit(joints[BONE[top]] - joints[BONE[foot]]) @ up for top, foot in links) < _UPRIGHT:
        return None
    # A scanner's own vertical is truer than a person's.
    axis = nearest_axis(up)
    frame = limb_frame(
        -(axis if axis @ up > 0.99 else up),
        joints[BONE["left_thigh"]] - joints[BONE["right_thigh"]],
    )
    vertices, skin = scan.vertices @ frame, body.posed_vertices(pose) @ frame
    nearest = KDTree(skin).query(vertices)[1]
    marks = dict(zip(BONES, joints @ frame, strict=True)) | _landmarks(
        skin, scan.points @ frame, scan.normals @ frame
    )
    bones = _without_strays(scan, body.model.main_bones[nearest])
    edges = mesh_edges(scan.faces)
    unmade = dict.fromkeys(marks, (np.zeros(0, np.int64), np.zeros(0)))
    measured_mesh = MeasuredMesh(
        vertices, marks, unmade, partial(edges_of, edges, bones), tape().arm_shares[:, nearest]
    )
    closed = abs(len(edges) / (1.5 * len(scan.faces)) - 1) < 1e-3
    weight = (
        DENSITY_KG_M3 * volume_m3(vertices - vertices.mean(axis=0), scan.faces)
        if closed
        else np.nan
    )
    return {WEIGHT: weight, **{name: measured_mesh.read(name).value for name in MEASUREMENTS}}


def _landmarks(skin: Floats, points: Floats, normals: Floats) -> dict[str, Floats]:
    marks = {}
    for name, vertex in LANDMARKS.items():
        gaps = np.linalg.norm(points - skin[vertex], axis=1)
        nearest = int(gaps.argmin())
        if name in _PROTRUDING:
            near = np.flatnonzero(gaps < gaps[nearest] + _SEARCHED_M)
            marks[name] = points[near[np.argsort(points[near] @ _PROTRUDING[name])[-20:]]].mean(
                axis=0
            )
        else:
            marks[name] = skin[vertex] + normals[nearest] * (
                (points[nearest] - skin[vertex]) @ normals[nearest]
            )
    return marks


def _without_strays(scan: Scan, bones: Ints) -> Ints:
    """A hand that hangs by the hip may be nearest to the model's hip, but the Reeb graph knows
    that it is on an arm. Such vertices get no bone, so that no tape goes round them.
    """
    bones = bones.copy()
    for limb in find_limbs(scan.vertices, scan.faces, scan.rough_height_m).limbs:
        parts = _PART_OF_BONE[bones[limb.vertices]]
        own = np.bincount(parts, minlength=6).argmax()
        if own in (2, 4):
            bones[limb.vertices[(parts != own) & (parts != 0)]] = -1
    return bones
