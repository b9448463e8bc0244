"""Compiling the kernels on all cores, in steps that can be shown as progress."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np

from analysis.gait.blending import Blend, nearest_weights
from analysis.gait.standards import standards
from analysis.hull import carve
from analysis.tracking.priors import pose_prior
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import KeySettings
from app.pipeline.keying import Keying
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.render.live_show import LiveShow
from app.render.style import Style
from app.studio.studio import Studio, VirtualCamera, camera_ring
from app.threads import stop_library_pools
from calibration.rig import Rig
from capture.keying.backdrop import Plate
from capture.keying.keyer import Keyer, KeyTuning
from capture.live.replenishing import Replenisher
from kernels.drawing.preview import shrink_to_rgb, whiten
from kernels.hull.voxel_surface import voxel_surface
from kernels.jit import is_on_disk
from kernels.keying.silhouette import key_picture
from kernels.projection import pixel_ray
from kernels.tracking.body_terms import likeliest_component, pull_to_prior
from kernels.tracking.fitting import fit
from kernels.tracking.silhouette_terms import locate

_Progress = Callable[[float], None]
_COMPILING_SHARE = 0.8
_warmed = threading.Event()


class _Lane(NamedTuple):
    """A part of the work that needs no other. It has been done if its `last` kernel is on disk."""

    steps: Callable[[], Iterator[float]]
    last: Callable[..., object]


def warm_up(progress: _Progress) -> None:
    """Have tracking's kernels in memory, so that the first frames are as fast as the rest."""
    if _warmed.is_set():
        return
    compile_kernels(lambda share: progress(_COMPILING_SHARE * share))
    lanes = (_keying, _pipeline)
    for number, steps in enumerate(lanes):
        for share in steps():
            progress(_COMPILING_SHARE + (1 - _COMPILING_SHARE) * (number + share) / len(lanes))
    _warmed.set()


def compile_kernels(progress: _Progress) -> None:
    """Have the kernels on disk. Each loads when first called. `progress` may raise to cancel."""
    lanes = [
        _Lane(_tracking, fit),
        _Lane(_keying, key_picture),
        _Lane(_pipeline, voxel_surface),
        _Lane(_drawing, whiten),
    ]
    with _compiling(lanes, _cores()) as share_done:
        while (share := share_done()) is not None:
            progress(share)
            time.sleep(0.1)
    progress(1.0)


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """While the caller compiles as it goes, the other cores compile what it will need later."""
    with _compiling([_Lane(_tracking, fit), _Lane(_keying, key_picture)], _cores() - 1):
        yield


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


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _compiling(lanes: list[_Lane], cores: int) -> Iterator[Callable[[], float | None]]:
    """In other processes, as compiling holds the GIL, cannot be stopped, and keeps 500 MB.

    Gives a function for the share that is done, which is None once they have all ended.
    """
    wanted = [lane.steps for lane in lanes if not is_on_disk(lane.last)]
    count = min(cores, len(wanted))
    if count < 1 or multiprocessing.current_process().daemon:
        yield lambda: None
        return
    context, shares = multiprocessing.get_context("spawn"), [0.0] * count
    pipes = [context.Pipe(duplex=False) for _ in range(count)]
    workers = [
        context.Process(target=_work, args=(wanted[number::count], sender.send), daemon=True)
        for number, (_, sender) in enumerate(pipes)
    ]

    def share_done() -> float | None:
        for number, (receiver, _) in enumerate(pipes):
            shares[number] = receiver.recv() if receiver.poll() else shares[number]
        return sum(shares) / count if any(worker.is_alive() for worker in workers) else None

    with ExitStack() as running:
        for worker in workers:
            worker.start()
            running.callback(worker.join)
            running.callback(worker.terminate)
        yield share_done


def _work(lanes: list[Callable[[], Iterator[float]]], send: _Progress) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears Ctrl+C too, and ends this.
    stop_library_pools()
    with suppress(BrokenPipeError):
        for number, steps in enumerate(lanes):
            for share in steps():
                send((number + share) / len(lanes))


# Each lane runs its stages on a tiny scene, and yields roughly the share of its time that is over.


@cache
def _scene() -> Studio:
    return Studio(cameras=camera_ring(3, (160, 120)))


def _tracking() -> Iterator[float]:
    rig, silhouettes = Rig.of(list(_scene().cameras)), _scene().true_silhouettes(0.0)
    yield 0.1
    carve(rig, silhouettes)
    yield 0.3
    frames = FrameSet(0, 0.0, [KeyedFrame.of(silhouette) for silhouette in silhouettes])
    Pipeline(rig, PoseSettings()).step(frames)
    yield 1.0


def _keying() -> Iterator[float]:
    empty = VirtualCamera(_scene(), _scene().cameras[0], empty=True).read(0)
    keyer = Keyer(empty.size, Plate.of([empty]))
    keyer.look(empty, 0.0, KeyTuning())
    yield 0.3
    keyer.adapt()
    yield 0.4
    keyer.key()
    yield 1.0


def _pipeline() -> Iterator[float]:
    views = [KeyedFrame(VirtualCamera(_scene(), camera).read(0)) for camera in _scene().cameras]
    yield 0.1
    pipeline = studio_pipeline(_scene(), PoseSettings())
    result = pipeline.step(FrameSet(0, 0.0, views), with_graph=True)
    yield 0.8
    if (found := result.fit) is not None:
        # The rig's check and a person at a picture's edge need these later. Compiling them then
        # would hold the window up.
        prior, state = pose_prior(), found.outcome.state
        component = likeliest_component(prior, state, 0)
        pull_to_prior(prior, component, state, np.zeros((len(state),) * 2), np.zeros(len(state)))
        locate(found.evidence, 0, found.outcome.joints)
    yield 0.9
    if result.graph_result is not None:
        result.graph_result.skeleton.hull.surface()
    yield 1.0


def _drawing() -> Iterator[float]:
    camera = _scene().cameras[0]
    LiveShow(Style(), np.zeros(2)).draw((64, 48), 0.0, None)
    yield 0.7
    warm_up_blending()
    pixel_ray(camera.record[0], 0.0, 0.0)
    picture, tile = VirtualCamera(_scene(), camera).read(0), np.empty((12, 16, 3), np.uint8)
    replenisher, jpeg = Replenisher(), cv2.imencode(".jpg", picture.to_bgr())[1].tobytes()
    for _ in range(2):
        replenisher.picture(jpeg)
    shrink_to_rgb(picture.planes, *picture.size, 1.0, tile)
    whiten(tile, picture.u, 0, 0, 10.0, 0.5)
    yield 1.0
