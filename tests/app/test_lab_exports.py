"""The ISB's angles, OpenSim's files and the report."""

import base64
import csv
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import av
import numpy as np
import pytest

from analysis.body.drawing import mesh_silhouette
from analysis.body.model import body_model
from analysis.body.posing import placed, pose_from_degrees
from analysis.body.skeleton import JOINT_BONES
from analysis.gait.frames import GaitFrame, Outline
from analysis.motion.trajectory import AnimatedBody, Motion
from app.export.opensim.files import write_mot, write_opensim
from app.export.report.charts import band
from app.export.report.review import Review, ReviewedFrame
from app.studio.filming import film
from app.studio.lane import Lane, demo_walkers, lane_cameras
from app.studio.studio import camera_ring

HOSTILE = "a&b <i>カメラ"


def motion_of(*poses):
    """None is a frame with nobody."""
    body = body_model().body(height_m=1.8)
    held = [pose or poses[0] for pose in poses]
    joints = np.array([body.posed_joints(pose)[JOINT_BONES] for pose in held])
    joints[[pose is None for pose in poses]] = np.nan
    roots, rotations = (
        np.array([getattr(p, name) for p in held]) for name in ("root", "rotations")
    )
    skeleton = AnimatedBody(body, 1.8, body.offsets, roots, rotations)
    return Motion(np.arange(len(poses)) / 30, joints, joints[..., 0] * 0 + 1, skeleton)


def standing(heading=0.0, **turns):
    return placed(body_model().body(height_m=1.8), pose_from_degrees(**turns), heading=heading)


def read_trc(path):
    rows = [line.split("\t") for line in path.read_text().splitlines()]
    names = [name for name in rows[3][2:] if name]
    numbers = np.array([row[2:] for row in rows[6:]], float).reshape(-1, len(names), 3)
    return dict(zip(names, numbers.swapaxes(0, 1), strict=True))


@pytest.mark.parametrize("heading", [0, np.pi / 2, np.pi])
def test_the_mot_has_opensim_s_signs_whichever_way_the_person_faces(tmp_path, heading):
    turns = {"pelvis": (10, 0, 0), "left_thigh": (-50, 0, 0), "left_shin": (60, 0, 0)}
    turns |= {"right_thigh": (0, 15, 0), "right_foot": (-12, 0, 0), "right_upper_arm": (-40, 0, 0)}
    write_mot(tmp_path / "a.mot", motion_of(standing(heading, **turns), None, standing(heading)))
    header, table = (tmp_path / "a.mot").read_text().split("endheader\n")
    bent, nobody, upright = csv.DictReader(table.splitlines(), delimiter="\t")
    expected = {"pelvis_tilt": -10, "hip_flexion_l": 50, "knee_angle_l": 60, "knee_angle_r": 0}
    expected |= {
        "hip_adduction_r": -15,
        "ankle_angle_r": 12,
        "pelvis_rotation": 0,
    }
    assert {name: float(bent[name]) for name in expected} == pytest.approx(expected, abs=3)
    assert float(bent["arm_flex_r"]) + float(bent["lumbar_extension"]) == pytest.approx(40, abs=3)
    assert "inDegrees=yes" in header and "nRows=3" in header and nobody["knee_angle_l"] == "NaN"
    assert float(upright["pelvis_ty"]) == pytest.approx(1.0, abs=0.06)


def test_the_opensim_folder_is_whole_and_its_markers_are_where_their_names_say(tmp_path):
    write_opensim(tmp_path, motion_of(standing(1.5), None, standing(1.5, left_shin=(90, 0, 0))))
    static, moving = read_trc(tmp_path / "static.trc"), read_trc(tmp_path / "markers.trc")
    for markers in (static, moving):
        at = {name.removesuffix("_study"): places[0] for name, places in markers.items()}
        assert at["r.ASIS"][0] > at["r.PSIS"][0] + 0.15 and at["r_toe"][0] > at["r_calc"][0] + 0.2
        assert at["r_knee"][2] > at["r_mknee"][2] > at["L_mknee"][2] > at["L_knee"][2]
        assert 0 < at["L_toe"][1] < at["L_ankle"][1] < 0.12 and 1.4 < at["C7"][1] < 1.62
    assert len(moving["C7_study"]) == 2 and moving["L_calc_study"][1, 1] > 0.45

    model, marker_set, *setups = (
        ElementTree.parse(tmp_path / name)
        for name in ("model.osim", "marker_set.xml", "scale_setup.xml", "ik_setup.xml")
    )
    bodies = {f"/bodyset/{body.get('name')}" for body in model.iter("Body")}
    assert {each.text for each in marker_set.iter("socket_parent_frame")} <= bodies
    assert {each.get("name") for each in marker_set.iter("Marker")} == static.keys()
    for setup in setups:
        assert {each.get("name") for each in setup.iter("IKMarkerTask")} == static.keys()
        assert all((tmp_path / each.text).is_file() for each in setup.iter("marker_file"))
    pairs = {name for pair in setups[0].iter("markers") for name in pair.text.split()}
    assert pairs and pairs <= static.keys()
    assert setups[0].findtext(".//output_model_file") == setups[1].findtext(".//model_file")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.sources, self.text = [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += f"{data}\n"


def test_a_walk_s_report_is_one_file_in_which_names_stay_text(hullbooth, tmp_path):
    front, side = lane_cameras((400, 224))
    lane = Lane(cameras=[front, replace(side, name=HOSTILE)], walkers=demo_walkers()[:1])
    film(replace(lane, duration_s=2.8), take := tmp_path / "<script>撮影")
    assert hullbooth("process", take, "--export", "html")[0] == 0
    page = Page(tmp_path / "out/report.html")
    assert f"1. {HOSTILE}: median" in page.text and "<script>撮影" in page.text
    assert page.tags.count("script") == 1 and "i" not in page.tags
    assert all(source.startswith("data:") for source in page.sources)
    assert "The walk, left against right" in page.text and "Hip rotation (rough)" in page.text
    assert all(75 < int(share) < 100 for share in re.findall(r"median (\d+)%", page.text))

    video = tmp_path / "out/overlay.mp4"
    assert f"data:video/mp4;base64,{base64.b64encode(video.read_bytes()).decode()}" in page.sources
    with av.open(video) as clip:
        pictures = [frame.to_ndarray(format="rgb24") for frame in clip.decode(video=0)]
    # The right side is drawn in a blue that the lane and the walker lack.
    rows, columns = np.nonzero(pictures[45][:, :800].astype(int) @ (-1, 0, 1) > 110)
    pelvis = 2 * side.project(lane.true_joints(1.5))[0, :2]
    assert len(pictures) == 84 and np.abs(np.median([columns, rows], axis=1) - pelvis).max() < 45

    rows = list(csv.DictReader((tmp_path / "out/angles.csv").read_text().splitlines()))[20:70]
    ours, isb = (
        np.array([float(row[f"{kind}left_knee_flexion_deg"]) for row in rows])
        for kind in ("", "isb_")
    )
    assert list(rows[0])[2] == "left_shoulder_flexion_deg" and np.abs(ours - isb).mean() < 3


def test_a_camera_that_has_moved_agrees_least():
    motion, cameras = motion_of(standing(), None), camera_ring(3, (320, 240))
    body = motion.skeleton.body
    mesh = body.posed_vertices(standing()), body.model.faces
    turned = replace(cameras[2], translation=cameras[2].translation + np.array([0.1, 0, 0]))
    outlines = [Outline.of(mesh_silhouette(camera, *mesh)) for camera in (*cameras[:2], turned)]
    review = Review(cameras)
    review.frames = [ReviewedFrame(GaitFrame(t, outlines), cameras, []) for t in motion.times_s]
    seen, unseen = review.agreement(motion)[1]
    assert min(seen[:2]) > 0.9 and seen[2] < 0.7 and np.isnan(unseen).all()


def test_an_alert_s_band_covers_its_frames():
    drawn = band("<b>", np.arange(10.0), np.isin(np.arange(10), [0, 4, 5]))
    assert re.findall(r'class="alert" x="(\d+)" width="(\d+)"', drawn) == [
        ("44", "50"),
        ("394", "200"),
    ]
    assert "<b>" not in drawn


def test_without_bones_there_is_a_report_but_no_mot(hullbooth, filmed, tmp_path):
    (stale := tmp_path / "out/opensim/markers.trc").parent.mkdir(parents=True)
    (own := stale.with_name("ik.mot")).touch()
    stale.touch()
    status, said = hullbooth("process", filmed, "--method", "mgdb", "--export", "mot")
    assert status == 2 and "rotations" in said
    assert hullbooth("process", filmed, "--method", "mgdb", "--export", "html")[0] == 0
    assert "joints that lie inside" in Page(tmp_path / "out/report.html").text
    assert own.exists() and not stale.exists()
    row = next(csv.DictReader((tmp_path / "out/angles.csv").read_text().splitlines()))
    assert row["left_knee_flexion_deg"] and row["isb_left_knee_flexion_deg"] == ""
