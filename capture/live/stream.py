"""RTSP and HTTP cameras: phones, or a computer for each camera."""

import av

from capture.live.address import ffmpeg_url, public_url
from capture.live.demuxing import grabs_of
from capture.live.device import CameraSettings, DeviceError, Grab
from capture.video import ANY_TAGS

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


class StreamDevice:
    """A frame's time is that of its arrival: streams carry no clock that other cameras share."""

    def __init__(self, settings: CameraSettings) -> None:
        self._url = settings.address
        self._container: av.container.InputContainer | None = None
        self.notes: list[str] = []

    def open(self) -> None:
        try:
            self._container = av.open(
                ffmpeg_url(self._url), options=_OPTIONS, timeout=(_OPEN_S, _READ_S), **ANY_TAGS
            )
        except (av.FFmpegError, OSError) as error:
            raise self._lost(error) from error
        self._grabs = grabs_of(self._container, _READ_S)

    def read(self) -> Grab:
        try:
            return next(self._grabs)
        except (av.FFmpegError, OSError, IndexError, StopIteration) as error:
            raise self._lost(error) from error

    def close(self) -> None:
        if self._container is not None:
            self._container.close()
        self._container = None

    def _lost(self, error: Exception) -> DeviceError:
        """FFmpeg's own message would quote the address, with its password."""
        host = public_url(self._url)
        if isinstance(error, av.HTTPUnauthorizedError | av.HTTPForbiddenError):
            return DeviceError(f"refuses the name or password at {host}. Check its address.")
        timed_out = isinstance(error, av.ExitError | TimeoutError)
        cause = "timed out" if timed_out else getattr(error, "strerror", None) or "no video"
        return DeviceError(
            f"does not answer at {host} ({cause}). Check the address and the network."
        )
