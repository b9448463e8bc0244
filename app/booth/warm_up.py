"""Compiling the kernels before the first frame, in steps that can be shown as progress."""

from collections.abc import Callable
from dataclasses import replace

from analysis.pose.branches import skeletonise
from analysis.pose.graph import BranchGraph
from analysis.pose.hull import Hull, carve
from analysis.pose.mgdb_file import shipped_database
from app.demo.studio import Studio, VirtualCamera, camera_ring
from calibration.rig import Rig
from capture.backdrop import Plate, Screen
from capture.keyer import Keyer, KeyTuning
from kernels.raster import voxel_surface

_STEPS = 7


def warm_up(progress: Callable[[float], None]) -> None:
    """Run each stage once on a tiny scene. Kernels that are on disk are only loaded."""
    steps = map(progress, (step / _STEPS for step in range(_STEPS)))
    next(steps)
    studio = replace(Studio(), cameras=camera_ring(3, (128, 96)))
    camera = studio.cameras[0]
    picture, empty = (VirtualCamera(studio, camera, empty).read(0) for empty in (False, True))
    next(steps)
    Keyer(camera.size).key(picture, Plate.of([empty]), KeyTuning())
    next(steps)
    Keyer(camera.size).key(picture, Screen(empty.cells()[:, 0, 0].astype(float)), KeyTuning())
    next(steps)
    hull = carve(Rig.of(list(studio.cameras)), studio.true_silhouettes(0.0))
    assert isinstance(hull, Hull)
    next(steps)
    skeleton = skeletonise(hull)
    next(steps)
    shipped_database().match(BranchGraph.of(skeleton))
    next(steps)
    voxel_surface(hull.grid)
