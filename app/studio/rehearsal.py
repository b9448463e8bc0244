"""Virtual cameras and a virtual board, to practise the set-up on and to test it against truth."""

import threading
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, cached_property

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import unit
from app.studio.studio import Stage, Studio, VirtualCamera, camera_ring
from calibration.board import Board
from calibration.camera import Camera, rigid, transformed
from capture.live.array import real_device
from capture.live.device import CameraSettings, Device, Kind
from capture.live.playback import PlaybackDevice
from capture.picture import Picture
from foundation.arrays import Bytes, Floats, Singles

# Each picture is rendered when it is asked for, which a small computer cannot do at 30 fps.
_FPS = 10
_TEXTURE_SQUARE_PX, _TEXTURE_RIM_PX = 192, 48


class Showing(Enum):
    PERSON = auto()
    NOTHING = auto()
    BOARD_CLOSE = auto()
    BOARD_BETWEEN = auto()
    BOARD_ON_FLOOR = auto()


@dataclass(frozen=True)
class Cue:
    """What is on the stage. `number` picks the board's pose; `between` names the cameras in use."""

    showing: Showing = Showing.PERSON
    board: Board | None = None
    number: int = 0
    between: tuple[str, ...] = ()


@cache
def rehearsal_cameras() -> tuple[Camera, ...]:
    """A ring of six, then a lane's two. Their lenses differ, as real ones do."""
    lane = [
        replace(
            Camera.looking_at(name, (1024, 768), 800, np.array(position), np.array([0, 0, 0.9])),
            distortions=np.array([-0.1, 0.03, 0, 0]),
        )
        for name, position in (("front", (0, -3.3, 1.7)), ("side", (3.1, 0, 1.5)))
    ]
    return with_own_lenses([*camera_ring(6, skew=0.15), *lane])


def with_own_lenses(cameras: Sequence[Camera]) -> tuple[Camera, ...]:
    rng, varied = np.random.default_rng(0), []
    for camera in cameras:
        matrix = camera.matrix.copy()
        matrix[[0, 1], [0, 1]] *= rng.uniform(0.95, 1.05)
        matrix[:2, 2] += rng.normal(0, 8, 2)
        varied.append(
            replace(camera, matrix=matrix, distortions=camera.distortions * rng.uniform(0.6, 1.4))
        )
    return tuple(varied)


class Rehearsal:
    """Set `cue` to change the scene. All cameras change on the same frame."""

    def __init__(self, cameras: Sequence[Camera] = ()) -> None:
        self.cameras = {camera.name: camera for camera in cameras or rehearsal_cameras()}
        self.studio = Studio(Stage.GREEN, tuple(self.cameras.values()), fps=_FPS)
        self.cue = Cue()
        self._cues: dict[int, Cue] = {}
        self._lock = threading.Lock()

    def device(self, settings: CameraSettings) -> Device:
        if settings.kind is not Kind.VIRTUAL:
            return real_device(settings)
        return PlaybackDevice(lambda: RehearsalCamera(self, self.cameras[settings.address]))

    def cue_at(self, frame: int) -> Cue:
        with self._lock:
            cue = self._cues.setdefault(frame, self.cue)
            while len(self._cues) > 4:
                del self._cues[next(iter(self._cues))]
        return cue

    def board_pose(self, cue: Cue, camera: Camera) -> Floats:
        """From the board to the world. A close board is each camera's own."""
        assert cue.board is not None
        middle = np.append(cue.board.extent_m / 2, 0)
        if cue.showing is Showing.BOARD_ON_FLOOR:
            return rigid(np.diag([1.0, -1, -1]), np.zeros(3)) @ rigid(np.eye(3), -middle)
        if cue.showing is Showing.BOARD_CLOSE:
            rng = np.random.default_rng([cue.number, zlib.crc32(camera.name.encode())])
            spot = np.array([cue.number % 4 / 3, cue.number % 3 / 2]) * 0.64 + 0.18
            depth = (
                camera.matrix[0, 0]
                * cue.board.extent_m.max()
                / (min(camera.size) * rng.uniform(0.55, 0.8))
            )
            away = camera.rays(spot[None] * camera.size)[0]
            centre, tilt = camera.position + depth * away, 0.55
        else:
            rng = np.random.default_rng(cue.number)
            ring = sorted(
                (self.cameras[n].position for n in cue.between),
                key=lambda p: np.arctan2(p[1], p[0]),
            )
            pairs = [
                (a, b)
                for a, b in zip(ring, [*ring[1:], ring[0]], strict=True)
                if unit(a) @ unit(b) > -0.1
            ] or [(ring[0], ring[0])]
            one, other = pairs[cue.number % len(pairs)]
            centre = (
                rng.uniform((-0.6, -0.6, 0.6), (0.6, 0.6, 1.7))
                + 0.12 * (one + other) * (1, 1, 0) * rng.random()
            )
            away, tilt = -unit(one - centre) - unit(other - centre), 0.15
        facing = Camera.looking_at("", (2, 2), 1, centre, centre + away).rotation.T
        turn = Rotation.from_rotvec(rng.uniform(-1, 1, 3) * (tilt, tilt, 0.5)).as_matrix()
        return rigid(facing @ turn, centre) @ rigid(np.eye(3), -middle)


class RehearsalCamera(VirtualCamera):
    def __init__(self, rehearsal: Rehearsal, camera: Camera) -> None:
        super().__init__(rehearsal.studio, camera)
        self._rehearsal = rehearsal

    def read(self, index: int) -> Picture:
        return self.film(self._rehearsal.cue_at(index), index)

    def film(self, cue: Cue, index: int) -> Picture:
        if cue.showing is Showing.PERSON:
            return super().read(index)
        image = self._view.empty_image(0.0)
        if cue.showing is not Showing.NOTHING and cue.board is not None:
            self._draw_board(image, cue.board, self._rehearsal.board_pose(cue, self._camera))
        return self._exposed(image, index)

    @cached_property
    def _slopes(self) -> Singles:
        """Each pixel's ray: exact on a coarse grid, and smooth enough to interpolate between."""
        width, height = self.size
        grid = np.stack(
            np.meshgrid(np.arange(-4, width + 8, 8) - 0.5, np.arange(-4, height + 8, 8) - 0.5),
            axis=-1,
        )
        coarse = (
            self._camera.lens.undistort(grid.reshape(-1, 2)).reshape(grid.shape).astype(np.float32)
        )
        return cv2.resize(coarse, None, fx=8, fy=8)[8 : 8 + height, 8 : 8 + width].copy()

    def _draw_board(self, image: Bytes, board: Board, pose: Floats) -> None:
        per_px, texture = board.square_m / _TEXTURE_SQUARE_PX, _texture(board)
        to_board = np.array([[per_px, 0, 0], [0, per_px, 0], [0, 0, 0], [0, 0, 1]])
        to_board[:2, 2] = per_px * (0.5 - _TEXTURE_RIM_PX)
        rim = np.stack(
            np.meshgrid(*(np.linspace(0, side, 5) for side in texture.shape[::-1]), 1.0), -1
        ).reshape(-1, 3)
        images = self._camera.project(transformed(pose, (rim @ to_board.T)[:, :3]))
        if not np.isfinite(images).all():
            return
        left, top = np.clip(images[:, :2].min(axis=0) - 3, 0, self.size).astype(int)
        right, bottom = np.clip(images[:, :2].max(axis=0) + 3, 0, self.size).astype(int)
        if right <= left or bottom <= top:
            return
        if pose[:3, 2] @ (pose[:3, 3] - self._camera.position) < 0:
            texture = np.full_like(texture, 120)
        homography = np.linalg.inv((self._camera.pose @ pose)[:3] @ to_board)
        # Sampled twice a pixel each way, from a texture that is as blurred as a pixel is wide.
        slopes = cv2.resize(self._slopes[top:bottom, left:right], None, fx=2, fy=2)
        texels = float(np.median(images[:, 2]) / self._camera.matrix[0, 0] / per_px)
        soft = cv2.blur(texture, (2 * round(texels / 2) + 1,) * 2)
        drawn = cv2.remap(
            soft, cv2.perspectiveTransform(slopes, homography), None, cv2.INTER_LINEAR
        )
        drawn = cv2.resize(drawn, (right - left, bottom - top))
        cv2.copyTo(
            cv2.merge([drawn] * 3), (drawn > 12).view(np.uint8), image[top:bottom, left:right]
        )


@cache
def _texture(board: Board) -> Bytes:
    return (
        np.pad(board.image(_TEXTURE_SQUARE_PX), _TEXTURE_RIM_PX, constant_values=255) // 4 * 3 + 30
    )
