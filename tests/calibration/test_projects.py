"""Other tools' projects and calibrations, made from one ring of cameras."""

import os
import pickle
from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from app.studio.studio import camera_ring
from calibration import InputError, write_calibration
from calibration.camera import rigid
from calibration.importing.array_pickles import read_arrays
from calibration.importing.conversion import Answers, import_calibration
from capture.take import open_take
from tests.helpers import numbered_images, save_video

RING = camera_ring(3, (64, 48))
IN_MM = [replace(camera, translation=1000 * camera.translation) for camera in RING]


def videos(folder, *names):
    for name in names:
        save_video(folder / name, numbered_images(3))


def named(cameras, *names):
    return [replace(camera, name=name) for camera, name in zip(cameras, names, strict=True)]


def save_matrices(path, **matrices):
    path.parent.mkdir(parents=True, exist_ok=True)
    storage = cv2.FileStorage(str(path), cv2.FILE_STORAGE_WRITE)
    for key, matrix in matrices.items():
        storage.write(key, np.atleast_2d(matrix))
    storage.release()


def freemocap(root):
    videos(root / "recording_2" / "synchronized_videos", "A.mp4", "B.mp4", "C.mp4")
    write_calibration(root / "recording_2" / "r_camera_calibration.toml", IN_MM)
    return root / "recording_2"


def pose2sim(root):
    videos(root / "Trial_1" / "videos", "cam01.mp4", "cam02.mp4", "cam03.mp4")
    write_calibration(
        root / "calibration" / "Calib.toml", named(RING, "cam_01", "cam_02", "cam_03")
    )
    (root / "Config.toml").touch()
    return root / "Trial_1"


def caliscope(root):
    videos(root / "recordings" / "walk", "port_1.mp4", "port_2.mp4", "port_3.mp4")
    rows = "".join(f"{n},{port},{5 + n / 25}\n" for n in range(3) for port in (1, 2, 3))
    (root / "recordings/walk/frame_time_history.csv").write_text(
        f"sync_index,port,frame_time\n{rows}"
    )
    write_calibration(root / "calibration/extrinsic/capture_volume/camera_array.toml", RING[::-1])
    return root / "recordings" / "walk"


def opencap(root):
    for number, camera in enumerate(IN_MM):
        folder = root / "Videos" / f"Cam{number}"
        videos(folder / "InputMedia", "neutral/neutral.mov", "walk/walk.mov", "walk/walk_sync.mp4")
        arrays = {
            "intrinsicMat": camera.matrix,
            "distortion": camera.distortions[None],
            "imageSize": np.array([[48.0], [64]]),
            "rotation": camera.rotation,
            "translation": camera.translation[:, None],
        }
        (folder / "cameraIntrinsicsExtrinsics.pickle").write_bytes(pickle.dumps(arrays))
    (root / "Videos" / "mappingCamDevice.pickle").write_bytes(pickle.dumps({"id": 0}))
    return root / "Videos" / "Cam1" / "InputMedia" / "walk"


def easymocap(root):
    videos(root / "videos", "1.mp4", "2.mp4", "3.mp4")
    lenses, poses = {}, {}
    for n, camera in enumerate(RING, 1):
        lenses |= {f"K_{n}": camera.matrix, f"dist_{n}": camera.distortions}
        poses |= {f"R_{n}": cv2.Rodrigues(camera.rotation)[0], f"T_{n}": camera.translation}
    save_matrices(root / "intri.yml", **lenses)
    save_matrices(root / "extri.yml", **poses)
    return root


def vicon(root, radial="0 0 0"):
    elements = ['<Camera DEVICEID="1" TYPE="Vantage5V"><KeyFrames><KeyFrame/></KeyFrames></Camera>']
    for number, camera in enumerate(IN_MM, 70):
        videos(root, f"walk.{number}.20220809.mp4")
        turn, place = (
            " ".join(map(str, v))
            for v in (Rotation.from_matrix(camera.rotation).as_quat(), camera.position)
        )
        elements.append(
            f'<Camera DEVICEID="{number}" ISDV="1" SENSOR_SIZE="64 48"><KeyFrames><KeyFrame '
            f'FOCAL_LENGTH="{camera.matrix[0, 0]}" ORIENTATION="{turn}" POSITION="{place}" '
            f'PRINCIPAL_POINT="31.5 23.5" VICON_RADIAL2="Vicon3Parameter 31.5 23.5 {radial}"/>'
            "</KeyFrames></Camera>"
        )
    (root / "walk.xcp").write_text(f"<Cameras>{''.join(elements)}</Cameras>")
    return root


@pytest.mark.parametrize("make", [freemocap, pose2sim, caliscope, opencap, easymocap, vicon])
def test_a_project_or_one_of_its_recordings_opens_as_a_take(tmp_path, make):
    for folder in (make(tmp_path), tmp_path):
        with open_take(folder) as take:
            assert len(take) == 3
            for found, true in zip(take.cameras, RING, strict=True):
                assert (found.pose, found.size) == (pytest.approx(true.pose, abs=1e-6), true.size)


def test_vicon_s_lens_terms_straighten_pixels(tmp_path):
    vicon(tmp_path, "5e-5 1e-9 0")
    lens = import_calibration(tmp_path / "walk.xcp", Answers()).cameras[0].lens
    slope = lens.undistort(np.array([61.5, 23.5]))[0, 0]
    assert slope * lens.matrix[0, 0] == pytest.approx(
        30 * (1 + 5e-5 * 30**2 + 1e-9 * 30**4), abs=0.02
    )


@pytest.mark.parametrize("protocol", [2, 3, 4, 5])
def test_arrays_are_read_from_every_pickle_protocol(tmp_path, protocol):
    arrays = {"a": np.arange(6.0).reshape(2, 3).T, "b": np.arange(3, dtype=">i2")}
    (tmp_path / "a").write_bytes(pickle.dumps(arrays | {"c": np.float64(1)}, protocol))
    found = read_arrays(tmp_path / "a")
    assert {key: found[key].tolist() for key in found} == {k: a.tolist() for k, a in arrays.items()}


def test_a_pickle_that_would_run_code_does_not(tmp_path):
    class Maker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    for content in (Maker(), np.array([Maker()]), np.array(["text"], object)):
        (tmp_path / "a").write_bytes(pickle.dumps({"a": content}))
        with pytest.raises(InputError, match="not an array"):
            read_arrays(tmp_path / "a")
    assert not (tmp_path / "made").exists()


@given(st.integers(0, 190), st.integers(0, 255))
def test_a_damaged_pickle_is_read_or_refused(tmp_path_factory, at, byte):
    content = bytearray(pickle.dumps({"a": np.eye(3)}, 4))
    content[at] = byte
    (path := tmp_path_factory.getbasetemp() / "damaged.pickle").write_bytes(content)
    try:
        assert all(array.dtype == float for array in read_arrays(path).values())
    except InputError as error:
        assert "damaged.pickle" in str(error)


def test_each_camera_s_folder_may_hold_other_files(tmp_path):
    for camera in IN_MM:
        lens = {"CameraMatrix": camera.matrix, "DistortionCoeffs": camera.distortions}
        pose = {"Rotation": camera.rotation, "Translation": camera.translation}
        save_matrices(tmp_path / camera.name / "boardcorners.xml", corners=np.eye(2))
        save_matrices(tmp_path / camera.name / "a.xml", CameraMatrix=np.eye(3))
        save_matrices(tmp_path / camera.name / "config.xml", **lens, **pose)
    cameras = import_calibration(tmp_path, Answers(size=(64, 48))).cameras
    assert [c.matrix[0, 0] for c in cameras] == pytest.approx([c.matrix[0, 0] for c in RING])


def test_cameras_that_hang_upside_down_do_not_turn_the_world_over(tmp_path):
    hung = [c.lens.posed(rigid(np.array([0, 0, np.pi]), np.zeros(3)) @ c.pose) for c in IN_MM]
    write_calibration(tmp_path / "a.toml", hung)
    imported = import_calibration(tmp_path / "a.toml", Answers())
    assert [c.position[2] for c in imported.cameras] == pytest.approx([2.4, 1.4, 2.4])


def test_an_origin_above_a_camera_imports_with_no_floor(tmp_path):
    write_calibration(
        tmp_path / "a.toml", [c.in_frame(rigid(np.eye(3), np.array([0, 0, 1.5]))) for c in RING]
    )
    assert import_calibration(tmp_path / "a.toml", Answers()).has_floor is False


@pytest.mark.parametrize("entry", ["ignore = true", 'rotation = "null"', ""])
def test_a_camera_that_the_tool_did_not_place_is_left_out_and_named(tmp_path, entry):
    videos(tmp_path / "recordings" / "walk", *(f"cam_{n}.mp4" for n in (1, 2, 3, 4)))
    keys = ("matrix", "distortions", "rotation", "translation")
    tables = [
        f"[cameras.{n}]\nsize = [64, 48]\n"
        + "".join(f"{key} = {getattr(camera, key).tolist()}\n" for key in own)
        for n, camera, own in zip(
            (1, 2, 3, 4), [*RING, RING[0]], [keys] * 3 + [keys[:2]], strict=True
        )
    ]
    (tmp_path / "camera_array.toml").write_text("".join(tables) + entry)
    with open_take(tmp_path) as take:
        assert [camera.name for camera in take.cameras] == ["cam_1", "cam_2", "cam_3"]
        assert "cam_4 has no place" in take.warnings[0]


def test_a_project_still_opens_once_masks_have_been_written_into_it(tmp_path):
    (pose2sim(tmp_path) / "masks").mkdir()
    with open_take(tmp_path / "Trial_1") as take:
        assert len(take.cameras) == 3
