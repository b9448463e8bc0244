"""Compiling the kernels before the first frame, in steps that can be shown as progress."""

import multiprocessing
from collections.abc import Callable

import numpy as np

from analysis.gait.blending import Blend, nearest_weights
from analysis.gait.standards import standards
from analysis.hull import carve
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import KeySettings
from app.pipeline.keying import Keying
from app.pipeline.pipeline import Method, Pipeline, PoseSettings
from app.studio.studio import Studio, VirtualCamera, camera_ring
from calibration.rig import Rig
from capture.keying.backdrop import Plate
from capture.keying.keyer import Keyer, KeyTuning
from kernels.drawing.preview import shrink_to_rgb, whiten
from kernels.jit import is_on_disk
from kernels.keying.silhouette import key_picture
from kernels.projection import pixel_ray
from kernels.tracking.fitting import fit


def warm_up(progress: Callable[[float], None]) -> None:
    """Have the kernels in memory, so that the first frames are as fast as the rest."""
    compile_kernels(progress)
    _run_each_stage(lambda share: progress(1.0), tracking=False)


def compile_kernels(progress: Callable[[float], None]) -> None:
    """Have the kernels on disk. Each loads when first called. `progress` may raise to cancel."""
    if not (is_on_disk(key_picture) and is_on_disk(fit) and is_on_disk(whiten)):
        _compile_apart(progress)
    progress(1.0)


def warm_up_blending() -> None:
    """Load what the first pass's blend would otherwise wait for."""
    models = standards()
    weights = nearest_weights(models, models.expected(Blend().weights))
    Blend(weights).walker()


def studio_pipeline(studio: Studio, pose: PoseSettings) -> Pipeline:
    """A pipeline for a virtual studio's pictures, with no network."""
    rig = Rig.of(list(studio.cameras))
    plates = [Plate.of([VirtualCamera(studio, c, empty=True).read(0)]) for c in studio.cameras]
    return Pipeline(rig, pose, Keying(lambda view, settings: plates[view], rig, KeySettings()))


def _compile_apart(progress: Callable[[float], None]) -> None:
    """In another process, as compiling holds the GIL, cannot be stopped, and keeps 500 MB."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    compiler = context.Process(target=_run_each_stage, args=(sender.send,), daemon=True)
    compiler.start()
    try:
        share = 0.0
        while compiler.is_alive():
            share = receiver.recv() if receiver.poll(0.1) else share
            progress(share)
    finally:
        compiler.terminate()
        compiler.join()


def _run_each_stage(progress: Callable[[float], None], tracking: bool = True) -> None:
    """Run each stage on a tiny scene. Kernels that are on disk are only loaded.

    The shares reported are roughly those of the time that compiling takes. A start of the
    tracker costs more than loading it, so that can be left to the first person.
    """
    progress(0.0)
    studio = Studio(cameras=camera_ring(3, (160, 120)))
    frames = FrameSet(
        0, 0.0, [KeyedFrame(VirtualCamera(studio, c).read(0)) for c in studio.cameras]
    )
    empty = VirtualCamera(studio, studio.cameras[0], empty=True).read(0)
    progress(0.03)
    keyer = Keyer(empty.size, Plate.of([empty]))
    keyer.look(empty, 0.0, KeyTuning())
    progress(0.1)
    keyer.key()
    keyer.adapt()
    progress(0.36)
    rig = Rig.of(list(studio.cameras))
    carve(rig, studio.true_silhouettes(0.0))
    progress(0.5)
    graph_result = studio_pipeline(studio, PoseSettings(Method.MGDB)).step(frames).graph_result
    assert graph_result is not None
    graph_result.skeleton.hull.surface()
    progress(0.74)
    if tracking:
        studio_pipeline(studio, PoseSettings()).step(frames)
    warm_up_blending()
    pixel_ray(studio.cameras[0].record[0], 0.0, 0.0)
    tile = np.empty((12, 16, 3), np.uint8)
    shrink_to_rgb(empty.planes, *empty.size, 1.0, tile)
    whiten(tile, empty.u, 0, 0, 10.0, 0.5)
