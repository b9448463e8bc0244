import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from analysis.anthropometry.definitions import MEASUREMENTS
from analysis.anthropometry.reading import WEIGHT, length_along, tape
from analysis.anthropometry.sections import CrossSection
from analysis.body.meshes import mesh_edges
from analysis.body.model import body_model
from analysis.shape.from_measurements.completion import complete, implausible
from analysis.shape.from_measurements.parts import triangle_code
from analysis.shape.from_measurements.refinement import body_from_measurements
from analysis.shape.from_measurements.tables import FIELDS, Sex


def girth(mesh, normal):
    normal = np.array(normal) / np.linalg.norm(normal)
    cut = CrossSection.cut(
        np.array(mesh.vertices), mesh_edges(mesh.faces), np.array([0, 0, 0.01]), normal
    )
    return length_along(cut.taut(normal), closed=True).value


@given(st.floats(0, 1), st.floats(0.02, 0.3))
def test_a_slanted_cut_of_a_cylinder_is_an_ellipse(slope, radius):
    long = radius * np.hypot(1, slope)
    ramanujan = np.pi * (3 * (long + radius) - np.sqrt((3 * long + radius) * (long + 3 * radius)))
    cylinder = trimesh.creation.cylinder(radius, 2, sections=256)
    assert girth(cylinder, (slope, 0, 1)) == pytest.approx(ramanujan, rel=1e-3)


def test_a_tape_goes_round_a_box_and_bridges_two_legs():
    assert girth(trimesh.creation.box((0.3, 0.2, 1)), (0, 0, 1)) == pytest.approx(1.0)
    leg = trimesh.creation.cylinder(0.05, 1, sections=256)
    legs = leg + leg.copy().apply_translation((0.2, 0, 0))
    assert girth(legs, (0, 0, 1)) == pytest.approx(0.1 * np.pi + 0.4, rel=1e-3)


def test_measurements_scale_with_the_body_and_not_with_its_place():
    vertices = body_model().body().vertices
    one, other = tape().measure(vertices), tape().measure(1.1 * vertices + (1, 2, 3))
    assert [other[name] / one[name] for name in MEASUREMENTS] == pytest.approx([1.1] * 26, rel=1e-3)
    assert other[WEIGHT] / one[WEIGHT] == pytest.approx(1.1**3)


def test_the_slopes_foretell_a_change_of_shape():
    before, after = (body_model().body(np.full(6, amount)).vertices for amount in (0, 0.1))
    values, jacobian = tape().jacobian(before, FIELDS)
    change = tape().jacobian(after, FIELDS)[0] - values
    assert (
        np.abs(jacobian @ (after - before).ravel() - change)[1:].max()
        < 0.25 * np.abs(change[1:]).max()
    )


def test_the_triangle_code_ignores_rigid_motion_and_decodes():
    coder, vertices = triangle_code(), body_model().body(np.array([1.0, -1, 1])).vertices
    code = coder.encode(vertices)
    assert np.allclose(
        coder.encode(Rotation.from_rotvec([1, 2, 0]).apply(vertices) + 1), code, atol=1e-6
    )
    spans = [
        np.linalg.norm(v[::50] - v[0], axis=1)
        for v in (vertices, coder.decode(code, body_model().body().vertices))
    ]
    assert np.abs(spans[0] - spans[1]).max() < 0.002


def test_completion_keeps_what_is_given_and_grows_surer():
    rough, better = complete(Sex.FEMALE, {}), complete(Sex.FEMALE, {"stature": 1.8, WEIGHT: 60})
    assert better.values["stature"] == 1.8 and better.spreads["stature"] == 0
    assert better.values["crotchheight"] > rough.values["crotchheight"] + 0.05
    assert all(better.spreads[name] <= 1.1 * rough.spreads[name] for name in FIELDS)
    assert better.most_useful not in ("stature", WEIGHT, None)


def test_impossible_and_contradictory_values_are_named():
    assert implausible(Sex.MALE, {"stature": 1.55, WEIGHT: 120}) is None
    assert implausible(Sex.MALE, {"stature": 17.5}).field == "stature"
    odd = implausible(
        Sex.MALE, {"stature": 1.6, "waistheightomphalion": 0.95, "crotchheight": 1.05}
    )
    assert odd.field == "crotchheight" and odd.others and odd.high < 1.0


def test_a_tailored_body_measures_what_was_given():
    given = {
        "stature": 1.9,
        "waistcircumference": 1.05,
        "neckcircumference": 0.38,
        "footlength": 0.3,
    }
    person = complete(Sex.MALE, given)
    taped = tape().measure(body_from_measurements(person).vertices)
    assert {name: taped[name] for name in given} == pytest.approx(given, abs=0.0015)
    assert max(abs(taped[name] - person.values[name]) for name in MEASUREMENTS) < 0.016
