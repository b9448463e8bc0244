import socket

import ezc3d
import numpy as np
import pygltflib
import pytest
from pythonosc.osc_packet import OscPacket
from scipy.spatial.transform import Rotation

from analysis.body.bvh import read_bvh
from analysis.body.mesh_file import read_mesh
from analysis.body.model import body_model
from analysis.body.posing import pose_from_degrees
from analysis.body.skeleton import BONES, JOINT_BONES, JOINTS, PARENTS, Y_UP_TO_Z_UP
from analysis.motion.trajectory import Motion
from app.cli import main
from app.export.markers import write_c3d, write_trc
from app.export.vmc import UNITY_BONES, VmcSender
from calibration import InputError


@pytest.fixture(scope="module")
def out(filmed, tmp_path_factory):
    out = tmp_path_factory.mktemp("exports")
    with pytest.raises(SystemExit, match="0"):
        main(["process", str(filmed), "--out", str(out), "--export", "BVH, glb,trc,c3d,ply"])
    return out


@pytest.fixture(scope="module")
def joints(out):
    return np.loadtxt(out / "joints.csv", delimiter=",", skiprows=1)[:, 2:].reshape(24, -1, 4)[
        ..., :3
    ]


def test_bvh_has_the_joints_with_y_up(out, joints):
    clip = read_bvh(out / "motion.bvh")
    found = clip.positions[:, [clip.names.index(BONES[bone]) for bone in JOINT_BONES]]
    assert np.abs(found @ Y_UP_TO_Z_UP.T - joints).max() < 0.001
    assert clip.frame_s == pytest.approx(1 / 30, rel=1e-4)


def test_gltf_is_skinned_round_the_joints(out, joints):
    document = pygltflib.GLTF2().load_binary(out / "motion.glb")

    def numbers(accessor, kind="<f4"):
        view = document.bufferViews[document.accessors[accessor].bufferView]
        data = document.binary_blob()[view.byteOffset :][: view.byteLength]
        return (
            np.frombuffer(data, kind).reshape(document.accessors[accessor].count, -1).astype(float)
        )

    root, *turns = (numbers(sampler.output)[-1] for sampler in document.animations[0].samplers)
    world = np.tile(np.eye(4), (len(BONES), 1, 1))
    for bone, node in enumerate(document.nodes[: len(BONES)]):
        world[bone, :3, :3] = Rotation.from_quat(turns[bone]).as_matrix()
        world[bone, :3, 3] = node.translation if bone else root
        world[bone] = (world[PARENTS[bone]] if bone else np.eye(4)) @ world[bone]
    assert np.abs(world[JOINT_BONES, :3, 3] @ Y_UP_TO_Z_UP.T - joints[-1]).max() < 0.001
    mesh = document.meshes[0].primitives[0].attributes
    moves = world @ numbers(document.skins[0].inverseBindMatrices).reshape(-1, 4, 4).transpose(
        0, 2, 1
    )
    weights, rest = numbers(mesh.WEIGHTS_0), np.insert(numbers(mesh.POSITION), 3, 1, axis=1)
    skin = np.einsum(
        "vs,vsij,vj->vi", weights, moves[numbers(mesh.JOINTS_0, "<u2").astype(int)], rest
    )
    assert weights.sum(axis=1) == pytest.approx(1, abs=1e-6)
    assert (skin[:, 1].min(), skin[:, 1].max()) == pytest.approx((0, 1.73), abs=0.06)


def test_c3d_and_trc_have_the_joints(out, joints):
    stored = ezc3d.c3d(str(out / "motion.c3d"))
    assert stored["parameters"]["POINT"]["LABELS"]["value"] == list(JOINTS)
    assert stored["header"]["points"]["frame_rate"] == 30
    assert np.abs(stored["data"]["points"][:3].T / 1000 - joints).max() < 1e-4
    lines = [line.split("\t") for line in (out / "motion.trc").read_text().splitlines()]
    assert lines[2][:5] == ["30", "30", "24", "18", "m"]
    assert {len(line) for line in [*lines[3:5], *lines[6:]]} == {2 + 3 * len(JOINTS)}
    assert np.array(lines[6:], float)[:, 2:].reshape(24, -1, 3) @ Y_UP_TO_Z_UP.T == pytest.approx(
        joints, abs=1e-4
    )


def test_the_hull_is_a_person_s_size(out):
    assert np.ptp(read_mesh(out / "hull.ply")[0][:, 2]) == pytest.approx(1.74, abs=0.08)


def test_dropped_frames_are_filled_and_absences_stay_missing(tmp_path):
    times_s = np.array([0, 1, 2, 4, 5, 6]) / 25
    joints = np.tile(times_s[:, None, None], (1, len(JOINTS), 3))
    joints[-1] = np.nan
    motion = Motion(times_s, joints, joints[..., 0], None)
    write_c3d(tmp_path / "m.c3d", motion)
    write_trc(tmp_path / "m.trc", motion)
    expected = pytest.approx([*np.arange(6) / 25, np.nan], nan_ok=True, abs=1e-5)
    assert ezc3d.c3d(str(tmp_path / "m.c3d"))["data"]["points"][0, 0] / 1000 == expected
    assert np.loadtxt(tmp_path / "m.trc", skiprows=6)[:, 2] == expected


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--export", "fbx"), "no format"),
        (("--export", "bvh", "--method", "mgdb"), "no bone rotations"),
    ],
)
def test_an_impossible_export_is_refused_first(hullbooth, filmed, tmp_path, options, words):
    status, said = hullbooth("process", filmed, *options)
    assert status == 2 and words in said and not (tmp_path / "out").exists()


def test_vmc_gives_unity_s_skeleton():
    body = body_model().body()
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(5)
        sender = VmcSender(f":{receiver.getsockname()[1]}")

        def received(pose):
            sender.send(body.offsets, pose)
            messages = [
                m.message for _ in range(2) for m in OscPacket(receiver.recv(1472)).messages
            ]
            assert [m.address for m in messages[:3]] == [
                "/VMC/Ext/OK",
                "/VMC/Ext/T",
                "/VMC/Ext/Root/Pos",
            ]
            return {m.params[0]: np.array(m.params[1:]) for m in messages[3:]}

        t_pose = received(pose_from_degrees(upper_arm=(0, -90, 0)))
        bones = received(
            pose := pose_from_degrees(
                pelvis=(0, 0, 50), left_thigh=(-70, 0, 0), left_forearm=(-80, 0, 0)
            )
        )
        sender.close()
    assert all(abs(row[6]) == pytest.approx(1) for row in t_pose.values())
    assert (
        t_pose["LeftLowerArm"][0] < -0.2 and t_pose["LeftToes"][2] > 0.05
    )  # left is -X, forward +Z
    places, turns = [np.zeros(3)], [Rotation.identity()]
    for name, parent in zip(UNITY_BONES, PARENTS + 1, strict=True):
        places.append(places[parent] + turns[parent].apply(bones[name][:3]))
        turns.append(turns[parent] * Rotation.from_quat(bones[name][3:]))
    x, y, z = body.posed_joints(pose).T
    assert np.array(places[1:]) == pytest.approx(np.column_stack([-x, z, -y]), abs=1e-5)


@pytest.mark.parametrize("address", ["two words", "127.0.0.1:0", "127.0.0.1:99999"])
def test_a_malformed_vmc_address_is_refused(address):
    with pytest.raises(InputError, match="not an address"):
        VmcSender(address)
