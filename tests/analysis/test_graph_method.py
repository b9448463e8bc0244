from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

from analysis.body.angles import ANGLES, joint_angles
from analysis.body.posing import placed, pose_from_degrees
from analysis.body.skeleton import JOINT, JOINT_BONES, MIRRORED_JOINTS
from analysis.graph_method.branches import skeletonise
from analysis.graph_method.curves import polyline
from analysis.graph_method.follower import Follower
from analysis.graph_method.frame_graph import FrameGraph, GraphResult
from analysis.graph_method.ghosts import without_ghosts
from analysis.graph_method.graph import BranchGraph
from analysis.graph_method.joints import JointFinder
from analysis.graph_method.labels import Label
from analysis.graph_method.mgdb_file import read_examples, shipped_database, write_examples
from analysis.graph_method.pruning import MAX_BRANCHES
from analysis.hull import Hull
from analysis.tracking.alerts import PARTLY_SEEN
from analysis.tracking.evidence import ViewObservation
from app.pipeline.graph_joints import TWO_VIEWS, GraphJoints
from app.studio.performance import LOOP_S, performance
from app.studio.studio import Studio, camera_ring
from benchmarks.labels import strict
from calibration import Camera, InputError, Rig
from capture.picture import Picture, Silhouette
from tools.labelled_graphs import label_skeleton, posed_skeleton

STAR = pose_from_degrees(upper_arm=(0, -70, 0), forearm=(-40, 0, 0), thigh=(0, -12, 0))


@pytest.fixture(scope="module")
def ring():
    return Rig.of(list(camera_ring(8, (512, 384))))


def labels_of(skeleton):
    return shipped_database().match(BranchGraph.of(skeleton)).labels


def test_the_database_has_the_paper_s_labels_and_over_13_topologies_with_loops():
    examples = shipped_database().examples
    assert {label for example in examples for label in example.labels} == set(Label)
    shapes = []
    for graph in (example.graph.to_networkx() for example in examples):
        if not any(nx.is_isomorphic(graph, known) for known in shapes):
            shapes.append(graph)
    assert len(shapes) > 13
    # Branches that meet at one junction form a triangle, so only a longer ring is surely a loop.
    loops = {sum(len(ring) > 3 for ring in nx.chordless_cycles(shape)) for shape in shapes}
    assert loops >= {0, 1, 2}


def test_every_example_is_matched_to_its_own_labels():
    database = shipped_database()
    for example in database.examples:
        match = database.match(example.graph)
        assert match.labels == example.labels
        assert match.distance == pytest.approx(0, abs=1e-6)


def test_a_star_pose_has_one_branch_for_each_part(studio, ring):
    skeleton = posed_skeleton(ring, studio.body, placed(studio.body, STAR))
    names = {label.name for label in labels_of(skeleton)}
    assert names >= {"HEAD", "BODY", "ARM_A", "ARM_B", "LEG_A", "LEG_B"}
    assert sorted(skeleton.degrees.values()).count(1) == 5
    assert BranchGraph.of(skeleton).attributes[:, :2].sum(axis=0) == pytest.approx([1, 1])


def test_hands_on_hips_make_two_loops(studio, ring):
    skeleton = posed_skeleton(ring, studio.body, performance(studio.body, 7.8))
    assert len(skeleton.branches) - len(skeleton.degrees) + 1 == 2


@pytest.mark.parametrize("heading", np.arange(6) + 0.2)
@pytest.mark.parametrize("height_m", [1.2, 1.85])
def test_one_frame_tells_left_from_right(studio, ring, heading, height_m):
    body = studio.body.model.body(height_m=height_m)
    pose = placed(body, STAR, heading=heading)
    skeleton, truth = posed_skeleton(ring, body, pose), body.posed_joints(pose)[JOINT_BONES]
    found = JointFinder().find(skeleton, labels_of(skeleton)).positions
    assert np.linalg.norm(found - truth, axis=1).mean() < 0.06


def test_the_whole_performance_is_labelled_and_located(studio, ring):
    finder, covered, errors, swapped = JointFinder(), [], [], []
    for time_s in np.arange(0, LOOP_S, 0.1):
        skeleton = posed_skeleton(ring, studio.body, performance(studio.body, time_s))
        truth, labels = studio.true_joints(time_s), labels_of(skeleton)
        found = finder.find(skeleton, labels).positions
        covered.append(label_skeleton(skeleton, truth).covered(labels))
        errors.append(np.linalg.norm(found - truth, axis=1).mean())
        swapped.append(np.linalg.norm(found[MIRRORED_JOINTS] - truth, axis=1).mean() < errors[-1])
    assert np.mean(covered) > 0.88
    assert np.mean(errors) < 0.085
    assert np.mean(swapped) < 0.03


@settings(max_examples=40)
@given(st.integers(0, 10_000), st.floats(0.6, 4))
def test_any_lump_with_any_labels_gives_a_small_graph_and_finite_joints(seed, smoothness):
    rng = np.random.default_rng(seed)
    field = ndimage.gaussian_filter(rng.random(rng.integers(3, 30, 3)), smoothness)
    parts = ndimage.label(field > np.median(field))[0]
    grid = np.pad(parts == 1 + np.bincount(parts.ravel())[1:].argmax(), 2).astype(np.uint8)
    skeleton = skeletonise(Hull(grid, np.zeros(3), 0.02))
    assert len(skeleton.branches) <= MAX_BRANCHES
    assert nx.is_connected(BranchGraph.of(skeleton).to_networkx())
    for labels in (labels_of(skeleton), rng.choice(list(Label), len(skeleton.branches))):
        joints = JointFinder().find(skeleton, labels)
        assert np.isfinite(joint_angles(joints.positions)).all()
    if seed % 4:  # A start is dear.
        return
    graph = BranchGraph.of(skeleton)
    joints = (
        Follower().follow(GraphResult(skeleton, graph, shipped_database().match(graph)), ()).joints
    )
    assert np.isfinite(joints.positions).all() and np.isfinite(joints.confidence).all()


def followed(studio, rig, times_s):
    follower = Follower()
    for time_s in times_s:
        graph = FrameGraph(rig, studio.true_silhouettes(time_s), 0.02, shipped_database())
        joints = follower.step(graph, rig.cameras, [None] * len(rig.cameras)).joints
        yield joints, graph.result, studio.true_joints(time_s)


@pytest.mark.parametrize(("cameras", "most_m"), [(8, 0.05), (4, 0.1)])
def test_over_time_the_bones_hold_their_lengths_and_the_labels_their_sides(cameras, most_m):
    studio = Studio(cameras=camera_ring(cameras, (320, 240)))
    frames = list(followed(studio, Rig.of(list(studio.cameras)), np.arange(0, 2, 0.05)))[15:]
    found, true = (
        np.array(each) for each in zip(*((j.positions, t) for j, _, t in frames), strict=True)
    )
    assert np.linalg.norm(found - true, axis=2).mean() < most_m
    shins = np.linalg.norm(found[:, JOINT["left_knee"]] - found[:, JOINT["left_ankle"]], axis=1)
    assert shins.std() < 0.015
    truths = [label_skeleton(result.skeleton, joints) for _, result, joints in frames]
    assert (
        np.mean([strict(t, r.match.labels) for t, (_, r, _) in zip(truths, frames, strict=True)])
        > 0.8
    )


@pytest.mark.parametrize("by", ["time", "colour"])
def test_a_ghost_goes_but_what_a_camera_needs_stays(by):
    """Two posts, seen from two sides, give two more. Red and blue posts give those two colours."""
    cameras = [
        Camera.looking_at("", (64, 64), 2000, np.array(at), np.zeros(3))
        for at in ((50.0, 0, 0), (0, 50.0, 0))
    ]
    grid = np.zeros((30, 30, 14), np.uint8)
    grid[2:28, 2:28, 2:4] = 1
    for x, y in product((2, 22), repeat=2):
        grid[x : x + 6, y : y + 6, 2:12] = 1
    hull = Hull(grid, np.full(3, -0.29), 0.02)
    x, y, z = hull.centres(hull.places).T
    image = np.zeros((64, 64, 3), np.uint8)
    image[:, :32, 0] = image[:, 32:, 2] = 200
    pictures = [Picture.from_bgr(image) if by == "colour" else None] * 2
    posts, gap_m = z > -0.22, 0.2 if by == "time" else 0.06

    def removed(gaps_m):
        return ~np.isin(hull.places, without_ghosts(hull, gaps_m, cameras, pictures).places)

    ghosts = posts & (x * y > 0)
    gone = removed(ghosts * gap_m)
    assert not gone[~ghosts].any()
    # Colour can judge only the surface that both cameras see.
    assert gone[ghosts].all() if by == "time" else gone[ghosts & (x > 0.21) & (y > 0.21)].all()
    assert not removed((posts & (x > 0)) * 0.2)[(x > 0) & (z > -0.15)].any()


def test_the_graph_method_warns_of_two_views_and_of_a_person_who_is_cut_off(studio, rig):
    def alerts(rig, masks):
        graph, joints = FrameGraph(rig, masks, 0.02, shipped_database()), GraphJoints()
        found = joints.step(rig, [ViewObservation(mask, None) for mask in masks], 0.0, graph)
        return joints.alerts, found.confidence.max()

    masks = studio.true_silhouettes(0.0)
    assert alerts(rig, masks)[0] == []
    assert TWO_VIEWS in alerts(Rig.of(list(rig.cameras[:2])), masks[:2])[0]
    low = [replace(camera, size=(480, 230)) for camera in rig.cameras]
    said, sure = alerts(Rig.of(low), [Silhouette.cropped(m.mask()[:230].copy()) for m in masks])
    assert PARTLY_SEEN in said and sure < 0.35


def test_a_polyline_splits_at_the_farthest_points():
    corners = np.array([[0, 0, 0], [1, 2, 0], [3, 1.8, 0], [4, 0, 0]])
    curve = np.vstack(
        [*np.linspace(corners[:-1], corners[1:], 9, endpoint=False).swapaxes(0, 1), corners[-1]]
    )
    assert polyline(curve, 3) == pytest.approx(corners)


@pytest.mark.parametrize(
    ("turn", "movement", "degrees"),
    [
        ({"forearm": (-70, 0, 0)}, "elbow_flexion", 70),
        ({"shin": (50, 0, 0)}, "knee_flexion", 50),
        ({"thigh": (-60, 0, 0)}, "hip_flexion", 60),
        ({"thigh": (0, -25, 0)}, "hip_abduction", 25),
        ({"upper_arm": (30, 0, 0)}, "shoulder_flexion", -30),
        ({"upper_arm": (0, -90, 0)}, "shoulder_abduction", 90),
        ({"foot": (-15, 0, 0)}, "ankle_dorsiflexion", 15),
    ],
)
def test_angles_have_clinical_signs_on_both_sides(studio, turn, movement, degrees):
    pose = placed(studio.body, pose_from_degrees(**turn), heading=2.0)
    angles = np.degrees(joint_angles(studio.body.posed_joints(pose)[JOINT_BONES]))
    expected = [degrees * name.endswith(movement) for name in ANGLES]
    assert angles == pytest.approx(expected, abs=4)


def test_examples_survive_a_round_trip(tmp_path):
    before = replace(shipped_database().examples[30], name='手 "on" hips')
    write_examples(tmp_path / "e.json", [before])
    (after,) = read_examples(tmp_path / "e.json")
    assert (after.name, after.labels, after.graph.edges) == (
        before.name,
        before.labels,
        before.graph.edges,
    )
    assert np.array_equal(after.graph.attributes, before.graph.attributes)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("{", "["),
        ('"labels": ["', '"labels": ["X'),
        ('"edges": [[', '"edges": [[99, 0], ['),
        ('"nodes": [[', '"nodes": [[1, '),
        ('version": 1', 'version": 9'),
    ],
)
def test_a_damaged_examples_file_is_named(tmp_path, old, new):
    path = tmp_path / "e.json"
    write_examples(path, shipped_database().examples[:1])
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=r"e\.json"):
        read_examples(path)
