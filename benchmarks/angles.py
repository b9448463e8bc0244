"""The ISB's angles in results of `process`, against takes that were rendered from CMU clips.

python -m benchmarks.angles RESULTS TRUTHS FOLDER_OF_CMU_CLIPS NAME...

A take's truth has only joints' positions, which give the knee's angle and nothing of the pelvis or
the foot. So the clip that moved it is looked for, by the directions of the legs. If they agree with
the truth's to within a few degrees, the clip's rotations stand for the truth.
"""

from pathlib import Path

import numpy as np
import typer
from scipy.signal import correlate
from scipy.spatial.transform import Rotation

from analysis.body.isb_angles import ISB_ANGLES, isb_angles
from analysis.body.skeleton import BONE, BONES, SIDES, place_all, unit
from analysis.motion.trajectory import Motion
from benchmarks.gait_walks import angle_errors
from foundation.arrays import Floats
from tools.cmu_motion import Clip, read_clips

_LEG_BONES = [BONE[f"{side}_{bone}"] for side in SIDES for bone in ("thigh", "shin")]
_SAME_CLIP_DEG = 4.0
_SHOWN = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion")


def true_legs(path: Path) -> Floats:
    """The directions (frames, 4, 3) of the thighs and the shins."""
    table = np.genfromtxt(path, delimiter=",", names=True)
    joints = [
        [[table[f"{s}_{j}_{a}"] for a in "xyz"] for j in ("hip", "knee", "ankle")] for s in SIDES
    ]
    return unit(np.diff(joints, axis=1).reshape(4, 3, -1).transpose(2, 0, 1))


def knee_angles(legs: Floats) -> Floats:
    return np.degrees(np.arccos((legs[:, ::2] * legs[:, 1::2]).sum(axis=2).clip(-1, 1)))


def best_match(legs: Floats, clips: list[Clip]) -> tuple[float, str, Floats]:
    """The mean angle from the legs to the nearest stretch of a clip, its name and rotations."""
    matches = []
    for clip in (each for each in clips if len(each.roots) >= len(legs)):
        own = -place_all(np.zeros((len(BONES), 3)), clip.rotations)[1][..., 2][:, _LEG_BONES]
        ours, theirs = knee_angles(legs), knee_angles(own)
        squares = correlate(theirs**2, np.ones_like(ours), "valid") - 2 * correlate(
            theirs, ours, "valid"
        )
        stretch = slice(first := int(squares.argmin()), first + len(legs))
        turn = Rotation.align_vectors(legs.reshape(-1, 3), own[stretch].reshape(-1, 3))[0]
        cosines = (turn.apply(own[stretch].reshape(-1, 3)) * legs.reshape(-1, 3)).sum(axis=1)
        gap_deg = float(np.degrees(np.arccos(cosines.clip(-1, 1))).mean())
        matches.append((gap_deg, clip.name, clip.rotations[stretch]))
    return min(matches, key=lambda match: match[0])


def main(results: Path, truths: Path, cmu: Path, names: list[str]) -> None:
    clips = read_clips(cmu)
    for name in names:
        motion, legs = Motion.load(results / name), true_legs(truths / name / "joints.csv")
        assert motion.skeleton is not None
        found = isb_angles(motion.skeleton.rotations)
        knees = np.degrees(found[:, [ISB_ANGLES.index(f"{side}_knee_flexion") for side in SIDES]])
        print(
            f"{name}: knee {np.nanmean(np.abs(knees - knee_angles(legs))):.1f}° by the joints",
            end="; ",
        )
        gap_deg, clip, rotations = best_match(legs, clips)
        if gap_deg > _SAME_CLIP_DEG:
            print(f"no clip matches (the nearest, {clip}, is {gap_deg:.1f}° off)")
            continue
        errors = np.array(angle_errors(found, isb_angles(rotations))[0])
        each = [
            f"{kind} {errors[np.char.endswith(ISB_ANGLES, kind)].mean():.1f}°" for kind in _SHOWN
        ]
        print(f"by clip {clip}, whose legs are {gap_deg:.1f}° off: {', '.join(each)}")


if __name__ == "__main__":
    typer.run(main)
