"""OpenSim's own scaling and inverse kinematics on our export, against our `motion.mot`.

python benchmarks/opensim_check.py RESULTS... [--model MODEL.osim] [--pose2sim OPENSIM_SETUP]

Each results folder is from `process --export mot,opensim`. It needs only the `opensim` wheel, so it
may run in an environment of its own. The set-up files run untouched, in a copy of the folder.
`--model` takes the place of `model.osim`. `--pose2sim` names that package's `OpenSim_Setup` folder,
and uses its model, marker set and set-up files on our two TRC files.
"""

import argparse
import contextlib
import shutil
import tempfile
from pathlib import Path

import numpy as np
import opensim  # type: ignore[import-not-found]

# Pose2Sim's model has other names for the back.
_SAME = {
    "L5_S1_Flex_Ext": "lumbar_extension",
    "L5_S1_Lat_Bending": "lumbar_bending",
    "L5_S1_axial_rotation": "lumbar_rotation",
}
_LEGS = ("hip_flexion", "knee_angle", "ankle_angle")


def read(path: Path) -> dict[str, np.ndarray]:
    """With OpenSim's own reader."""
    table = opensim.TimeSeriesTable(str(path))
    names = [_SAME.get(name, name) for name in table.getColumnLabels()]
    columns = dict(zip(names, table.getMatrix().to_numpy().T, strict=True))
    return columns | {"time": np.array(table.getIndependentColumn())}


def use_pose2sim(setup: Path) -> None:
    """Its set-ups leave only the files and the times to be filled in."""
    scale = opensim.ScaleTool(str(setup / "Scaling_Setup_Pose2Sim_LSTM.xml"))
    shutil.copyfile(setup / "Model_Pose2Sim_simple.osim", "model.osim")
    shutil.copyfile(setup / "Markers_LSTM.xml", "marker_set.xml")
    scale.getGenericModelMaker().setModelFileName("model.osim")
    scale.getGenericModelMaker().setMarkerSetFileName("marker_set.xml")
    scaler = scale.getModelScaler()
    scaler.setMarkerFileName("static.trc")
    ours = opensim.ScaleTool("scale_setup.xml")
    scaler.setTimeRange(ours.getModelScaler().getTimeRange())
    scaler.setOutputModelFileName("scaled.osim")
    scale.printToXML("scale_setup.xml")
    ik = opensim.InverseKinematicsTool("ik_setup.xml", False)
    theirs = opensim.InverseKinematicsTool(
        str(setup / "IK_Setup_Pose2Sim_withoutHands_LSTM.xml"), False
    )
    ik.set_IKTaskSet(theirs.get_IKTaskSet())
    ik.printToXML("ik_setup.xml")


def check(
    results: Path, model: Path | None, pose2sim: Path | None
) -> tuple[float, dict[str, float]]:
    """The markers' RMS error in mm, and each angle's mean difference in degrees."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(results / "opensim", ".", dirs_exist_ok=True)
        if model:
            shutil.copyfile(model, "model.osim")
        if pose2sim:
            use_pose2sim(pose2sim)
        # It reports failure if a set-up places no markers, as Pose2Sim's does not.
        assert opensim.ScaleTool("scale_setup.xml").run() or pose2sim
        assert opensim.InverseKinematicsTool("ik_setup.xml").run()
        errors_m = read(next(Path().glob("*marker_errors.sto")))["marker_error_RMS"]
        theirs, ours = read(Path("ik.mot")), read(results / "motion.mot")
    seen = np.isfinite(ours["pelvis_tilt"])
    gaps = {
        name: (np.interp(theirs["time"], ours["time"][seen], ours[name][seen]) - theirs[name] + 180)
        % 360
        - 180
        for name in ours
        if (name != "time" and not name.startswith("pelvis_t")) or name == "pelvis_tilt"
    }
    return 1000 * float(np.sqrt(np.mean(errors_m**2))), {
        n: float(np.abs(g).mean()) for n, g in gaps.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, count in (("results", "+"), ("--model", None), ("--pose2sim", None)):
        parser.add_argument(name, nargs=count, type=lambda text: Path(text).absolute())
    given = parser.parse_args()
    opensim.Logger.removeFileSink()
    opensim.Logger.setLevelString("error")
    for results in given.results:
        rms_mm, gaps = check(results, given.model, given.pose2sim)
        legs = np.mean([gap for name, gap in gaps.items() if name.startswith(_LEGS)])
        mean = np.mean(list(gaps.values()))
        worst = max(gaps, key=gaps.__getitem__)
        print(
            f"{results.name}: markers {rms_mm:.1f} mm RMS; angles {mean:.1f}°,"
            f" the legs' flexion {legs:.1f}°, worst {worst} {gaps[worst]:.1f}°"
        )


if __name__ == "__main__":
    main()
