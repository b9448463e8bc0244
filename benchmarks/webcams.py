"""Stand-ins for USB webcams: JPEG packets with timestamps, served on loopback at a camera's pace.

Only the system's driver is replaced. Opening, locking, timing, decoding and recording are real.
"""

import socketserver
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import count

import av
import cv2

from calibration.camera import Size
from capture.live.drivers.driver import Control, Input, UsbCamera
from capture.live.modes import Mode
from capture.packets import JPEG
from foundation.arrays import Bytes

_TICK = Fraction(1, 1_000_000)


def jpeg_of(image: Bytes, quality: int = 85) -> bytes:
    """In 4:2:2, as webcams give it."""
    sampling = cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_422
    return cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, quality, *sampling])[1].tobytes()


class Webcam(socketserver.ThreadingTCPServer):
    """`frame` gives the JPEG for a tick of the shared clock, or None for a frame that is lost."""

    def __init__(
        self, size: Size, fps: float, frame: Callable[[int], bytes | None], phase_s: float = 0.0
    ) -> None:
        super().__init__(("127.0.0.1", 0), _Sender)
        self.size, self.fps, self.frame, self.phase_s = size, fps, frame, phase_s
        self.port, self.is_on = self.server_address[1], True
        threading.Thread(target=self.serve_forever, args=(0.05,)).start()

    def close(self) -> None:
        self.is_on = False
        self.shutdown()
        self.server_close()


class _Sender(socketserver.StreamRequestHandler):
    server: Webcam
    disable_nagle_algorithm = True

    def handle(self) -> None:
        camera, options = self.server, {"flush_packets": "1", "write_index": "0"}
        with (
            suppress(OSError, av.FFmpegError),
            av.open(self.wfile, "w", "nut", options, buffer_size=1 << 20) as out,
        ):
            width, height = camera.size
            stream = out.add_mux_stream(JPEG, round(camera.fps), width=width, height=height)
            stream.time_base = _TICK
            for tick in count(int(time.perf_counter() * camera.fps) + 1):
                time_s = tick / camera.fps + camera.phase_s
                time.sleep(max(time_s - time.perf_counter(), 0))
                if not camera.is_on:
                    return
                if (data := camera.frame(tick)) is not None:
                    packet = av.Packet(data)
                    packet.stream, packet.time_base, packet.is_keyframe = stream, _TICK, True
                    packet.pts = packet.dts = round(time_s / _TICK)
                    out.mux(packet)


class StandInDriver:
    """Of the cameras that are served at `ports`, by identity. It is its own obedient controls."""

    def __init__(self, ports: Mapping[str, int], modes: list[Mode]) -> None:
        self.ports, self.own_modes = dict(ports), modes

    def cameras(self) -> list[UsbCamera]:
        return [UsbCamera("Webcam", identity, str(port)) for identity, port in self.ports.items()]

    def modes(self, camera: UsbCamera) -> list[Mode]:
        return self.own_modes

    def input(self, camera: UsbCamera, mode: Mode) -> Input:
        return Input(f"tcp://127.0.0.1:{camera.handle}", "nut", {})

    def controls(self, camera: UsbCamera) -> "StandInDriver":
        return self

    def hold(self, control: Control, held: bool) -> bool | None:
        return True

    def keep_rate(self) -> bool:
        return True

    def limit_exposure(self, seconds: float) -> bool:
        return True

    def set_mains(self, hertz: int) -> bool:
        return True

    def close(self) -> None:
        """Nothing is held open."""
