import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.articulated.fitting import Placed, SearchSettings, fit_model
from analysis.articulated.model import RootedModel, angles_at, mesh_of
from analysis.articulated.model_file import read_model, shipped_model
from analysis.articulated.search import PaperSearch, Problem
from analysis.articulated.views import Shot, packed_views
from app.studio.studio import camera_ring
from benchmarks.articulated import STEP, posed_at_random
from calibration import InputError
from kernels.bits import count_different, packed, unpacked
from kernels.drawing.raster import fill_triangles

LAMP = re.search(
    r"```toml\n(.*?)```", (Path(__file__).parents[2] / "docs/pictures.md").read_text("utf-8"), re.S
)[1]


def model_from(text, folder):
    (folder / "model.toml").write_text(text, "utf-8")
    return read_model(folder / "model.toml")


@given(st.integers(0, 10_000))
def test_a_triangle_fills_the_pixels_whose_centres_it_holds(seed):
    corners = np.random.default_rng(seed).uniform((-30, -10), (230, 50), (3, 2))
    bits = packed(np.zeros((40, 200), bool))
    fill_triangles(corners, np.array([[0, 1, 2]], np.int32), bits, 200)
    pixels = np.dstack([*np.indices((40, 200))[::-1], np.ones((40, 200))])
    inside = (pixels @ np.linalg.inv(np.column_stack([corners, np.ones(3)])) > 0).all(axis=2)
    assert np.array_equal(unpacked(bits, 200), inside)
    assert count_different(bits, 0 * bits) == inside.sum()


@pytest.mark.parametrize("root", ["left_foot", "chest", "right_hand"])
def test_any_root_gives_the_same_body_for_the_same_angles(root):
    human = shipped_model("human")
    true = posed_at_random(human, 100, np.random.default_rng(0), on_grid=False)[0]
    angles, other = true.rooted.angles(true.state), RootedModel.of(human, root, free=True)
    state = other.rest()
    for part, (name, joint) in enumerate(zip(other.names, other.joints, strict=True)):
        if joint is not None:
            state[angles_at(part)][: len(joint.axes)] = angles[joint.name][
                :: 1 if joint.name == name else -1
            ]
    areas = []
    for tree, own in ((true.rooted.tree, true.state), (other.tree, state)):
        corners = mesh_of(tree, own)[tree.faces].mean(axis=1)
        areas.append(np.sort(np.linalg.norm(corners - corners.mean(axis=0), axis=1)))
    assert areas[0] == pytest.approx(areas[1], abs=1e-9)


def test_grid_poses_are_matched_exactly():
    human, rng = shipped_model("human"), np.random.default_rng(5)
    cases = [posed_at_random(human, 226, rng, on_grid=True) for _ in range(6)]
    assert sum(fit_model(human, [shot], known).best.error == 0 for _, shot, known in cases) >= 5


def test_the_paper_s_steps_alone_come_near_its_figure():
    human, rng = shipped_model("human"), np.random.default_rng(5)
    cases = [posed_at_random(human, 226, rng, on_grid=True) for _ in range(10)]
    fits = [fit_model(human, [shot], replace(known, paper_only=True)) for _, shot, known in cases]
    assert np.mean([fit.best.error for fit in fits]) < 0.04


def test_the_paper_s_search_backtracks_out_of_a_wrong_first_choice(tmp_path):
    """The arm covers more of the disc that it lies on, but only to the right has its tip room."""
    text = """parts = [
    {name = "arm", joint = [0, 0, 0], axes = [{axis = "z", min = -40, max = 40}], shapes = [{box = [[-0.01, 0, 0], [0.01, 0.1, 0.01]]}]},
    {name = "tip", parent = "arm", joint = [0, 0.1, 0], shapes = [{box = [[-0.01, 0.1, 0], [0.01, 0.2, 0.01]]}]}]"""  # noqa: E501
    true, shot, _ = posed_at_random(
        model_from(text, tmp_path), 1000, np.random.default_rng(0), True
    )
    true.state[angles_at(0).start] = -2 * STEP
    x, y, _ = shot.camera.project(true.state[None, :3])[0]
    mask = true.silhouette(shot) | (
        np.hypot(*(np.indices((700, 700)) - np.array([[[y]], [[x]]]))) < 105
    )
    problem = Problem(
        true.rooted.tree, packed_views([replace(shot, mask=mask)]), true.rooted.samples(STEP), 20
    )
    assert PaperSearch(problem, np.append(true.state[:4], np.zeros(6))).state == pytest.approx(
        true.state
    )


def test_the_manual_s_lamp_is_found_and_its_mirror_image_is_a_rival(tmp_path):
    lamp = model_from(LAMP, tmp_path)
    true, shot, known = posed_at_random(lamp, 800, np.random.default_rng(1), on_grid=False)
    # The method reaches 0.148 with the root unknown, and 0.061 with its place given.
    assert fit_model(lamp, [shot], SearchSettings()).best.error < 0.16
    assert fit_model(lamp, [shot], known).best.error < 0.07
    true.state[4:] = np.radians([40, 0, 0, 20, 0, 0, -60, 0, 0, -40, 0, 0])
    found = fit_model(lamp, [replace(shot, mask=true.silhouette(shot))], known)
    assert "base" in found.undetermined and "lower_arm" not in found.undetermined
    turns = {round(float(np.degrees(pose.state[4]))) for pose in (found.best, *found.rivals)}
    assert turns >= {40, -40}


def test_further_views_settle_the_place_and_the_size():
    human = shipped_model("human")
    rooted = RootedModel.of(human, "head", free=False)
    rooted = replace(
        rooted, tree=rooted.tree._replace(frame=np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]]))
    )
    state = np.append([0.2, 0.1, 1.4, np.log(0.9)], rooted.rest()[4:])
    state[angles_at(rooted.names.index("left_upper_arm"))] = (0, 1.2, 0)
    true = Placed(rooted, state, 0)
    shots = [
        Shot(true.silhouette(Shot(np.zeros((240, 320), bool), c)), c)
        for c in camera_ring(3, (320, 240))
    ]
    found = fit_model(human, shots, SearchSettings()).best
    assert found.error < 0.15 and np.exp(found.state[3]) == pytest.approx(0.9, abs=0.05)
    assert np.linalg.norm(found.joints["head"] - true.joints["head"]) < 0.08


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('name = "base"', 'name = "base"\nparent = "shade"', "form a cycle"),
        ("min = -180, max = 180", "min = 180, max = -180", "part base: its limits are reversed"),
        ('parent = "base"', 'parent = "bass"', "bass, which is no part"),
        ('parent = "base"', "", "have no parent"),
        ("joint = [0, 0, 0]", "", "'joint' is missing"),
        ("joint = [0, 0, 0]", "joint = [0, nan, 0]", "joint must be 3 plain numbers"),
        ('axis = "y"', 'axis = "up"', "an axis is"),
        ("axes =", "axis =", "axis is not one of"),
    ],
)
def test_a_faulty_model_is_explained(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        model_from(LAMP.replace(old, new, 1), tmp_path)


@given(st.integers(0, 200), st.sampled_from(["0", '""', "[]", "{}", "inf", "true", "[[1]]", "-1"]))
def test_a_damaged_model_is_read_or_refused(tmp_path_factory, at, word):
    values = list(re.finditer(r'"\w+"|-?[\d.]+|\[[\d., -]+\]', LAMP))
    spot = values[at % len(values)]
    try:
        model = model_from(
            LAMP[: spot.start()] + word + LAMP[spot.end() :], tmp_path_factory.getbasetemp()
        )
        assert np.isfinite(RootedModel.of(model, model.largest, True).tree.vertices).all()
    except InputError as error:
        assert "model.toml" in str(error)
