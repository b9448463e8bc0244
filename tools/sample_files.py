"""A sound example of each text file that Hullbooth reads, and how it is read and first used."""

from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np

from analysis.articulated.model_file import SHIPPED, read_model
from analysis.body.retargeting import bvh_poses
from analysis.body.skeleton import JOINT_BONES
from analysis.gait.blending import Blend
from analysis.gait.features import Gait
from analysis.graph_method.mgdb_file import database_with, shipped_database, write_examples
from analysis.motion.joints import Joints
from analysis.motion.trajectory import Motion
from analysis.tracking.sphere_body import SHAPE, blank_state, sphere_body
from app.export.bvh import write_bvh
from app.export.gait_files import read_blend, read_gait, write_blend, write_gait
from app.export.motion_log import MotionLog, PersonSpan
from app.export.tables import write_tables
from app.jobs.blend_correction import measure_on_lane
from app.jobs.people_file import read_people
from app.playback.saved_rig import Booth, SavedRig
from app.settings import Settings
from app.setup.draft import Draft
from app.setup.draft_file import DraftFile
from app.studio.studio import camera_ring
from app.text.gait_words import describe, outside_note
from calibration.board import Board, Pattern
from calibration.importing.conversion import Answers, import_calibration
from calibration.rig import Rig
from calibration.stage import StageArea
from calibration.stage_file import read_stage
from calibration.toml_file import read_calibration
from capture.live.device import CameraSettings, Kind
from capture.take_settings import read_take_settings
from capture.timestamps import read_timestamps
from foundation.files import write_text
from kernels.tracking.kinematics import place

_QUALISYS = (
    '<camera serial="{}"><fov_video left="0" top="0" right="1023" bottom="767"/>'
    '<transform x="{}" y="-3000" z="1200" r11="1" r12="0" r13="0" r21="0" r22="0" r23="1"'
    ' r31="0" r32="-1" r33="0"/><intrinsic focalLengthU="50000" focalLengthV="50000"'
    ' centerPointU="32768" centerPointV="24576" radialDistortion1="0" radialDistortion2="0"'
    ' tangentalDistortion1="0" tangentalDistortion2="0"/></camera>'
)
_TYPED = {
    "take.toml": 'format_version = 1\nfps = 25\nwarnings = ["late"]\n[offsets_s]\ncam_2 = -0.35\n',
    "timestamps.csv": "sync_index,cam_id,frame_time\n0,1,0.01\n0,2,0.02\n1,1,0.04\n1,2,0.05\n",
    "people.csv": "sex,weight_kg,height_cm,waistcircumference\nf,61.5,165,800\nmale,80,,910\n",
    "qualisys/rig.qca.txt": (
        f"<calibration>{_QUALISYS.format(1, -500)}{_QUALISYS.format(2, 500)}</calibration>"
    ),
}


def write_samples(folder: Path) -> None:
    """`HULLBOOTH_HOME` must name this folder."""
    for name, text in (_TYPED | {"hand.toml": SHIPPED["hand"].read_text("utf-8")}).items():
        write_text(folder / name, text)
    Settings("ja", vmc=True).save()
    write_examples(folder / "examples.json", shipped_database().examples[:2])
    _write_calibrations(folder)
    _write_results(folder)


def _write_calibrations(folder: Path) -> None:
    cameras = camera_ring(3)
    booth = Booth(tuple(CameraSettings(c.name, Kind.FILE, "clip.mp4") for c in cameras))
    stage = StageArea.around(np.array([[-1.5, -1], [1.5, -1], [1.2, 1], [-1.2, 1]]))
    SavedRig().save(booth, cameras, {}, stage)
    lenses, placed = {c.name: c.lens for c in cameras}, {c.name: c for c in cameras}
    DraftFile(folder).save(
        Draft(booth, Board(Pattern.CHARUCO, 5, 7, 0.072), lenses=lenses, placed=placed, stage=stage)
    )
    for camera in cameras:
        rows = camera.matrix @ camera.pose[:3]
        text = "\n".join(" ".join(map(str, row)) for row in rows)
        write_text(folder / f"projections/{camera.name}.cal", text)
        storage = cv2.FileStorage(".yml", cv2.FILE_STORAGE_WRITE | cv2.FILE_STORAGE_MEMORY)
        matrices = (camera.matrix, camera.distortions, camera.rotation, camera.translation)
        for key, matrix in zip("KDRT", matrices, strict=True):
            storage.write(key, np.atleast_2d(matrix))
        write_text(folder / f"opencv/{camera.name}.yml", storage.releaseAndGetString())


def _write_results(folder: Path) -> None:
    motion, state = MotionLog(np.arange(3) / 30), blank_state()
    joints = Joints(place(sphere_body(), state).joints[JOINT_BONES], np.ones(len(JOINT_BONES)))
    motion.joints, motion.states = dict.fromkeys(range(3), joints), dict.fromkeys(range(3), state)
    motion.people = [PersonSpan(0, 2, state[SHAPE], frames_up=3)]
    write_tables(folder, motion, with_bones=True)
    _export(folder / "joints.csv", "clip.bvh")
    gait = measure_on_lane(Blend().walker())
    assert isinstance(gait, Gait)
    write_gait(folder / "gait.json", gait, [])
    write_blend(folder / "blend.json", Blend.of(gait))


def _export(table: Path, name: str = "again.bvh") -> object:
    if motion := Motion.read(table.parent):
        write_bvh(table.with_name(name), motion)
    return motion


def _import(path: Path) -> object:
    return import_calibration(
        path.parent, Answers(units="mm" if path.suffix == ".txt" else "m", up="z", size=(1024, 768))
    ).cameras


def _walker(path: Path) -> object:
    blend = read_blend(path)
    return blend, outside_note(blend), blend.walker().pose(0.3)


READERS: dict[str, Callable[[Path], object]] = {
    "rig/calibration.toml": lambda path: Rig.of(read_calibration(path)).cameras,
    "rig/stage.toml": lambda path: read_stage(path, camera_ring(3)).outside_m(np.zeros((1, 2))),
    "rig/rig.toml": lambda path: SavedRig().booth(),
    "settings.toml": lambda path: Settings.load(),
    "draft.json": lambda path: DraftFile(path.parent).load(),
    "take.toml": read_take_settings,
    "timestamps.csv": lambda path: read_timestamps(path, ["cam_1", "cam_2"]),
    "people.csv": lambda path: read_people(path)[0],
    "hand.toml": lambda path: read_model(path).parts,
    "examples.json": lambda path: database_with(path).match(shipped_database().examples[0].graph),
    "clip.bvh": bvh_poses,
    "gait.json": lambda path: describe(read_gait(path)),
    "blend.json": _walker,
    **dict.fromkeys(("joints.csv", "rotations.csv", "skeleton.json"), _export),
    **dict.fromkeys(("qualisys/rig.qca.txt", "projections/cam_1.cal", "opencv/cam_1.yml"), _import),
}
