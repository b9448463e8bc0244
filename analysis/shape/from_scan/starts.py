"""Poses to start a fit from: retrieved by the five extremities, or standing along the mesh.

See Ohyama et al., section 3.2 (docs/references.md).
"""

from itertools import permutations, product

import numpy as np

from analysis.body.posing import pose_from_degrees
from analysis.body.skeleton import Pose, limb_frame
from analysis.shape.from_scan.pose_library import ENDS, PoseLibrary, template_ends
from analysis.shape.from_scan.posed_mesh import Build, PosedMesh
from analysis.shape.from_scan.reeb import Limbs, find_limbs
from analysis.shape.from_scan.registration import mismatch
from analysis.shape.from_scan.scan import Scan
from foundation.arrays import Longs

ROUGH_VERTICES = 400
_NAMINGS, _RETRIEVED = 3, 16
_MIRRORINGS = ([0, 1, 2, 3, 4], [0, 2, 1, 3, 4], [0, 1, 2, 4, 3], [0, 2, 1, 4, 3])


def rough_mismatch(figure: PosedMesh, scan: Scan) -> float:
    return float(mismatch(figure, scan, 0.12).mean())


def namings(limbs: Limbs, height_m: float) -> list[Longs]:
    """Which limbs are the head, hands and feet, best first. Geodesics barely vary with pose."""
    choices = np.array(
        [c for c in permutations(range(len(limbs.limbs)), len(ENDS)) if c[1] < c[2] and c[3] < c[4]]
    )
    found = limbs.distances[choices[:, :, None], choices[:, None]] / height_m
    return list(choices[np.argsort(np.abs(found - template_ends()[1]).sum(axis=(1, 2)))[:_NAMINGS]])


def retrieved_starts(scan: Scan, library: PoseLibrary) -> list[PosedMesh]:
    """The best for each naming and each choice of sides; turning both over turns the front back."""
    limbs = find_limbs(scan.vertices, scan.faces, scan.rough_height_m)
    tips, starts = np.array([limb.tip for limb in limbs.limbs]), []
    for naming, sides in product(namings(limbs, scan.rough_height_m), _MIRRORINGS):
        found = library.nearest(tips[naming[sides]], _RETRIEVED)
        builds = {tuple(each.shape): Build.of(each.shape) for each in found}
        figures = [
            PosedMesh.posed(builds[tuple(f.shape)], Pose(f.root, f.rotations), ROUGH_VERTICES)
            for f in found
        ]
        starts.append(min(figures, key=lambda figure: rough_mismatch(figure, scan)))
    return starts


def standing_starts(scan: Scan) -> list[PosedMesh]:
    """For limbs that lie against the body, and so give no extremities."""
    middle = scan.points.mean(axis=0)
    deep, wide, long = np.linalg.eigh(np.cov(scan.points.T))[1].T
    mean, taller = (np.ptp(Build.of(np.array([size])).vertices[:, 2]) for size in (0.0, 1.0))
    build = Build.of(np.array([(np.ptp(scan.points @ long) - mean) / (taller - mean)]).clip(-5, 3))
    starts = []
    for down, left in product((long, -long), (wide, -wide, deep, -deep)):
        rotations = pose_from_degrees(upper_arm=(0, -10, 0), forearm=(-15, 0, 0)).rotations
        rotations[0] = limb_frame(down, left)
        centre = PosedMesh.posed(build, Pose(np.zeros(3), rotations), ROUGH_VERTICES).vertices.mean(
            axis=0
        )
        starts.append(PosedMesh.posed(build, Pose(middle - centre, rotations), ROUGH_VERTICES))
    return starts
