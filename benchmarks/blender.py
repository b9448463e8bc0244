"""How far Blender's reading of our BVH and glTF is from joints.csv. It also renders a frame.

apt-get install blender python3-numpy
hullbooth process TAKE --out RESULTS --export bvh,glb
python -m benchmarks.blender RESULTS
"""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import typer

from analysis.body.skeleton import BONES, JOINT_BONES
from analysis.motion.trajectory import Motion


def main(results: Path) -> None:
    motion = Motion.read(results)
    assert motion is not None
    script = Path(__file__).with_name("blender_reader.py")
    # Debian's Blender uses whichever Python comes first.
    environment = {**os.environ, "PATH": f"/usr/bin:{os.environ['PATH']}", "PYTHONPATH": ""}
    for path in (results / "motion.bvh", results / "motion.glb"):
        reading = ["blender", "-b", "--python-exit-code", "1", "--python", script, "--"]
        values = [path.absolute(), len(motion.times_s), motion.fps]
        subprocess.run(
            list(map(str, reading + values)), env=environment, check=True, stdout=subprocess.DEVNULL
        )
        seen = json.loads(Path(f"{path}.json").read_text())
        joints = np.array([[frame[BONES[bone]] for bone in JOINT_BONES] for frame in seen])
        gaps_mm = 1000 * np.linalg.norm(joints - motion.joints_m, axis=2)
        print(f"{path.name}: at worst {np.nanmax(gaps_mm):.2f} mm; see {path}.png")


if __name__ == "__main__":
    typer.run(main)
