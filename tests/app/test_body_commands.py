import csv
import json

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from analysis.anthropometry.reading import tape
from analysis.body.bvh import read_bvh
from analysis.body.dressing import dressed
from analysis.body.mesh_file import read_mesh
from analysis.body.model import body_model
from analysis.body.posing import pose_from_degrees
from analysis.body.skeleton import Y_UP_TO_Z_UP
from analysis.shape.from_measurements.completion import complete
from analysis.shape.from_measurements.refinement import body_from_measurements
from analysis.shape.from_measurements.tables import FIELDS, Sex, tables
from analysis.shape.from_scan.pose_library import thinned
from app.cli import main
from app.jobs.people_file import read_people
from app.text.measurements import parse_amount
from benchmarks.rebuilt_bodies import surface_gaps
from calibration import InputError

BODY = body_model().body(np.array([0.7, -0.6, 0.5]))
STRIDING = pose_from_degrees(
    left_thigh=(-40, -8, 0),
    left_shin=(50, 0, 0),
    left_upper_arm=(20, -40, 0),
    right_upper_arm=(-70, 30, 0),
    right_forearm=(-60, 0, 0),
)
TINY_BVH = """HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 4 Xposition Zrotation Xrotation Yrotation
JOINT b { OFFSET 0 1 0 CHANNELS 1 Xrotation End Site { OFFSET 0 1 0 } } }
MOTION Frames: 1 Frame Time: 0.1 2 90 0 0 0"""


def save_mesh(path, vertices, faces=BODY.model.faces):
    trimesh.Trimesh(vertices, faces, process=False).export(path)
    return path


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_people_become_tables_and_meshes(hullbooth, tmp_path):
    people = tmp_path / "people.csv"
    people.write_text(
        "Our class\n\nName;Sex;Weight (kg);Height (in);waist_cm\n=A1;F;61,5;66;\nB;male;;;99,5\n",
        "utf-16",
    )
    status, said = hullbooth("body", "from-measurements", people, "--format", "glb")
    assert status == 0 and "not used" not in said
    completed, measured = (rows_of(tmp_path / f"out/{n}.csv") for n in ("completed", "measured"))
    assert list(completed[0]) == list(measured[0]) == ["sex", *FIELDS, "name"]
    assert [row["name"] for row in measured] == ["'=A1", "B"]
    assert (completed[0]["stature"], completed[1]["waistcircumference"]) == ("1676.4", "995.0")
    assert float(measured[1]["waistcircumference"]) == pytest.approx(995, abs=1.5)
    assert np.ptp(read_mesh(tmp_path / "out/0.glb")[0][:, 1]) == pytest.approx(1.6764, abs=0.002)


@pytest.mark.parametrize("paper_only", [False, True])
def test_a_taped_body_is_rebuilt(paper_only):
    true = body_model().body(np.array([0.3, 1.2, -0.8])).vertices
    built = body_from_measurements(complete(Sex.MALE, tape().measure(true)), paper_only)
    mean = body_model().body(tables(Sex.MALE).shape)
    gap = surface_gaps(built.vertices, true)[0]
    assert gap < 0.006 and gap < surface_gaps(mean.vertices, true)[0] / 2


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("sex,height_cm\nf,17", "line 2: height_cm must be"),
        ("sex,waist_cm\nf,80\nm,wide", "line 3: waist_cm is 'wide'"),
        ("sex,height\nf,170", "height has no unit"),
        ("sex,stature,crotchheight\nm,1550,1050", "does not go with"),
        ("sex,stature,height_cm\nm,1700,190", "differ"),
        ("sex,stature\n,1700", "female or male"),
        ("stature\n1700", "no header"),
    ],
)
def test_a_bad_table_names_the_field(tmp_path, table, words):
    (tmp_path / "p.csv").write_text(table)
    with pytest.raises(InputError, match=words):
        read_people(tmp_path / "p.csv")


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("1,750", "mm"),
        ("175,0", "cm"),
        ("1.75 m", "in"),
        ("\uff11\uff17\uff15", "cm"),
        ("5' 8.9\"", "cm"),
    ],
)
def test_amounts_are_read_as_people_write_them(text, unit):
    assert parse_amount(text, "stature", unit) == pytest.approx(1.75, abs=0.001)


@given(st.text("0123456789.,' e+-cmin\"ft", max_size=9))
def test_any_text_is_an_amount_or_none(text):
    amount = parse_amount(text, "stature", "mm")
    assert amount is None or 0 <= amount < np.inf


def test_a_holed_scan_is_undressed_in_its_own_frame_and_units(hullbooth, tmp_path):
    turn, clothes = (
        Rotation.from_rotvec([1.5, 0.4, 2]),
        dressed(BODY, 0.02).posed_vertices(STRIDING),
    )
    whole = np.linalg.norm(clothes - clothes[4116], axis=1)[BODY.model.faces].min(axis=1) > 0.06
    scan = save_mesh(
        tmp_path / "scan.stl", 1000 * turn.apply(clothes) + 500, BODY.model.faces[whole]
    )
    assert hullbooth("body", "from-scan", scan)[0] == 0
    found = turn.inv().apply(read_mesh(tmp_path / "out/body.ply")[0] - 500) / 1000
    skin = KDTree(BODY.posed_vertices(STRIDING))
    assert skin.query(found)[0].mean() < 0.006
    assert np.linalg.norm(found - skin.data, axis=1).mean() < 0.025  # left is left
    assert json.loads((tmp_path / "out/measurements.json").read_text())["stature"] == pytest.approx(
        1000 * BODY.height_m, abs=20
    )


def test_a_take_gives_a_body_that_seeds_the_tracker(hullbooth, filmed, tmp_path):
    assert hullbooth("body", "from-scan", filmed)[0] == 0
    stature = json.loads((tmp_path / "out/measurements.json").read_text())["stature"]
    assert stature == pytest.approx(1740, abs=35)
    short = save_mesh(tmp_path / "short.ply", (body := body_model().body(np.array([0.3]))).vertices)
    assert hullbooth("process", filmed, "--body", short)[0] == 0
    (person,) = json.loads((tmp_path / "out/skeleton.json").read_text())["people"]
    assert person["height_m"] == pytest.approx(body.height_m, abs=0.015)


def test_a_stranger_s_standing_scan_is_taped_like_our_own(tmp_path, capsys):
    faces = np.random.default_rng(0).permutation(BODY.model.faces)
    scan = save_mesh(tmp_path / "scan.obj", 100 * BODY.vertices @ Y_UP_TO_Z_UP, faces)
    with pytest.raises(SystemExit, match="0"):
        main(["body", "measure", str(scan)])
    printed = {
        name: float(value)
        for name, value, _ in map(str.split, capsys.readouterr().out.splitlines())
    }
    own = tape().measure(BODY.vertices)
    errors = [abs(printed[name] - 1000 * own[name]) for name in FIELDS[1:]]
    assert np.mean(errors) < 6 and max(errors) < 35


@pytest.mark.parametrize(
    "solid",
    [
        trimesh.creation.box((0.4, 0.3, 1.7)),
        trimesh.creation.icosphere(3, 0.4),
        trimesh.creation.capsule(1.4, 0.16),
        None,
    ],
    ids=["box", "ball", "capsule", "junk"],
)
def test_what_is_no_person_is_refused(hullbooth, tmp_path, solid):
    path = tmp_path / "thing.ply"
    path.write_bytes(solid.export(file_type="ply") if solid else b"ply\nformat")
    status, said = hullbooth("body", "from-scan", path)
    assert status == 2 and "thing.ply" in said and not (tmp_path / "out").exists()


def test_thinning_goes_by_the_joint_that_moves_most():
    poses = [pose_from_degrees(left_forearm=(-angle, 0, 0)).rotations for angle in (0, 5, 20, 25)]
    assert np.array_equal(thinned(np.array(poses)), np.array(poses)[[0, 2]])


@given(st.integers(0, 200), st.sampled_from(["", "}", "nan", "JOINT", "-1", "1e99", "MOTION"]))
def test_a_damaged_bvh_is_read_or_refused(tmp_path_factory, at, word):
    words = TINY_BVH.split()
    path = tmp_path_factory.getbasetemp() / "clip.bvh"
    path.write_text(" ".join(words))
    assert read_bvh(path).positions[0, 2] == pytest.approx([0, 0, 0])
    words[at % len(words)] = word
    path.write_text(" ".join(words))
    try:
        assert np.isfinite(read_bvh(path).positions).all()
    except InputError as error:
        assert "clip.bvh" in str(error)


def test_the_page_needs_consent_follows_typing_and_forgets(window, filmed, qtbot, until):
    page = window.body
    window.open(filmed)
    until(lambda: window.live.scene)
    window.go_to(page)
    assert not page.form.isVisible()
    page.agree.click()
    qtbot.keyClicks(page.form.fields["stature"], "181")
    until(lambda: page.shown and abs(page.shown.body.height_m - 1.81) < 0.002)
    assert "±" in page.form.fields["crotchheight"].placeholderText()
    page.avatar.setChecked(True)
    window.go_to(window.live)
    assert window.session.player.controls.pose.known_shape[0] > 0.5
    window.go_to(page)
    qtbot.keyClicks(page.form.fields["waistcircumference"], "8")
    until(lambda: page.form.advice.text().startswith("Waist must be"))
    page.form.unit_choice.setCurrentIndex(1)
    assert page.form.fields["stature"].text() == "71.3"
    page.leave.click()
    window.go_to(window.live)
    assert page.shown is None and not page.form.fields["stature"].text()
    assert window.session.player.controls.pose.known_shape is None


def test_the_users_own_meshes_in_the_output_folder_are_spared(hullbooth, tmp_path):
    (tmp_path / "out").mkdir()
    own = [tmp_path / "out" / name for name in ("001.obj", "7.ply", "rest.obj")]
    for path in own:
        path.write_text("mine")
    (tmp_path / "people.csv").write_text("sex,height_cm\nf,165\n")
    assert hullbooth("body", "from-measurements", tmp_path / "people.csv")[0] == 0
    status, said = hullbooth("body", "from-scan", own[2])
    assert status == 2 and "written over" in said
    assert [path.read_text() for path in own] == ["mine"] * 3
