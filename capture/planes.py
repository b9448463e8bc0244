"""A decoder's frame as the planes that keying uses, by the shortest way that its format allows."""

import av
import cv2
import numpy as np
from av.video.reformatter import ColorRange, VideoReformatter

from capture.packets import Packet
from capture.picture import Picture
from foundation.arrays import Bytes

# FFmpeg's tags for "unspecified" and the two spellings of BT.601.
_BT601_TAGS = (2, 5, 6)
_PLANAR = {f"yuv{full}{chroma}p" for full in ("", "j") for chroma in (420, 422, 444)}
# Where the first Y, the U and the V are among the four bytes of two pixels.
_PACKED = {"yuyv422": (0, 1, 3), "uyvy422": (1, 0, 2)}
LUMA_SPAN, CHROMA_SPAN = 219 / 255, 224 / 255


def converted(
    frame: av.VideoFrame, reformatter: VideoReformatter, packet: Packet | None = None
) -> Picture:
    size = frame.width, frame.height
    planes = _yuv(frame) if frame.colorspace in _BT601_TAGS else None
    if planes is None or size[0] % 2 or size[1] % 2:
        image = reformatter.reformat(frame, format="bgr24", threads=1).to_ndarray()
        return Picture(
            *Picture.from_bgr(np.ascontiguousarray(image, np.uint8)).planes, size, packet
        )
    is_full = frame.color_range == ColorRange.JPEG or frame.format.name.startswith("yuvj")
    luma = cv2.convertScaleAbs(planes[0], None, LUMA_SPAN, 16) if is_full else planes[0]
    u, v = (_cells(plane, size[0] // 2, size[1] // 2, is_full) for plane in planes[1:])
    luma, u, v = (np.require(plane, None, ["C", "W"]) for plane in (luma, u, v))
    return Picture(luma, u, v, size, packet)


def _yuv(frame: av.VideoFrame) -> list[Bytes] | None:
    """The decoder's own memory, which it may use as a reference frame: never write to it."""
    name = frame.format.name
    if name in _PLANAR:
        return [_rows(plane, plane.width) for plane in frame.planes]
    if name == "nv12":
        pairs = _rows(frame.planes[1], frame.width)
        return [_rows(frame.planes[0], frame.width), pairs[:, ::2], pairs[:, 1::2]]
    if name in _PACKED:
        rows, (y, u, v) = _rows(frame.planes[0], 2 * frame.width), _PACKED[name]
        return [rows[:, y::2], rows[:, u::4], rows[:, v::4]]
    return None


def _rows(plane: av.video.plane.VideoPlane, width: int) -> Bytes:
    rows = np.frombuffer(memoryview(plane), np.uint8).reshape(-1, plane.line_size)
    return rows[: plane.height, :width]


def _cells(chroma: Bytes, columns: int, rows: int, is_full: bool) -> Bytes:
    """The mean of each 2×2 cell, in limited range."""
    gain = CHROMA_SPAN if is_full else 1.0
    if chroma.shape == (2 * rows, columns):
        return cv2.addWeighted(chroma[::2], gain / 2, chroma[1::2], gain / 2, 128 * (1 - gain))
    if chroma.shape != (rows, columns):
        chroma = cv2.resize(chroma, (columns, rows), interpolation=cv2.INTER_AREA)
    return cv2.convertScaleAbs(chroma, None, gain, 128 * (1 - gain)) if is_full else chroma
