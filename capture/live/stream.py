"""RTSP and HTTP cameras: phones, or a computer for each camera."""

import time
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import urlsplit

import av
from av.video.reformatter import VideoReformatter

from capture.live.device import CameraSettings, DeviceError, Grab
from capture.video import ANY_TAGS, picture_of
from foundation.errors import InputError

_SCHEMES = ("rtsp", "rtsps", "http", "https")
_OPEN_S, _READ_S = 5.0, 2.0
_OPTIONS = {
    "rtsp_transport": "tcp",
    # Cameras sign their own certificates. FFmpeg's default differs between versions.
    "tls_verify": "0",
    "probesize": "65536",
    "analyzeduration": "200000",
    # A server's reply must not make FFmpeg open local files.
    "protocol_whitelist": "http,https,tcp,tls,rtsp,rtsps,rtp",
}


def check_url(url: str) -> None:
    try:
        parts = urlsplit(url)
        usable = parts.scheme in _SCHEMES and bool(parts.hostname) and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise InputError(
            "A stream's address starts with rtsp:// or http://, as in http://phone.local:8080/video"
        )


def public_url(url: str) -> str:
    """Without the password, or a query that may hold one."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


class StreamDevice:
    """A frame's time is that of its arrival: streams carry no clock that other cameras share."""

    def __init__(self, settings: CameraSettings) -> None:
        self._url = settings.address
        self._container: av.container.InputContainer | None = None
        self._reformatter = VideoReformatter()
        self.notes: list[str] = []

    def open(self) -> None:
        try:
            self._container = av.open(
                self._url, options=_OPTIONS, timeout=(_OPEN_S, _READ_S), **ANY_TAGS
            )
            self._container.streams.video[0].codec_context.thread_count = 1
        except (av.FFmpegError, OSError, IndexError) as error:
            raise self._lost(error) from error
        self._grabs = self._decode(self._container)

    def read(self) -> Grab:
        try:
            return next(self._grabs)
        except (av.FFmpegError, OSError, StopIteration) as error:
            raise self._lost(error) from error

    def close(self) -> None:
        if self._container is not None:
            self._container.close()
        self._container = None

    def _decode(self, container: av.container.InputContainer) -> Iterator[Grab]:
        number = 0
        for packet in container.demux(video=0):
            time_s = time.perf_counter()
            with suppress(av.InvalidDataError):  # one damaged frame is no reason to reconnect
                for frame in container.streams.video[0].decode(packet):
                    yield Grab(picture_of(frame, self._reformatter), time_s, number)
                    number += 1

    def _lost(self, error: Exception) -> DeviceError:
        cause = getattr(error, "strerror", None) or "no video"
        return DeviceError(
            f"does not answer at {public_url(self._url)} ({cause}). Check the address and the"
            " network."
        )
