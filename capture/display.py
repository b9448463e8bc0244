"""A decoded frame as a player shows it: deinterlaced, cropped, in square pixels and turned."""

from dataclasses import dataclass
from typing import Self

import av
import cv2
import numpy as np
from av.video.reformatter import VideoReformatter

from calibration.camera import Size
from capture.crop_tags import NO_CROP, Margins
from capture.packets import Packet
from capture.picture import Picture
from capture.planes import converted
from foundation.arrays import Bytes

# FFmpeg's field orders. FFmpeg's own encoders write the last for "bottom field first".
_INTERLACED, _BOTTOM_FIRST = (2, 3, 4, 5), (3, 5)
# No camera's pixels are further from square, so a tag beyond this is damage.
_MOST_ASPECT = 4.0


@dataclass(frozen=True)
class Display:
    """A stream's tags. `pixel_aspect` is a pixel's width over its height."""

    pixel_aspect: float = 1.0
    field_order: int = 0
    crop: Margins = NO_CROP
    quarters: int = 0
    mirrored: bool = False

    @classmethod
    def of(cls, stream: av.VideoStream, first: av.VideoFrame, crop: Margins = NO_CROP) -> Self:
        aspect = float(stream.sample_aspect_ratio or 1)
        aspect = aspect if 1 / _MOST_ASPECT <= aspect <= _MOST_ASPECT else 1.0
        return cls(aspect, int(stream.codec_context.field_order), crop, *_orientation(first))

    def stored_size(self, frame: av.VideoFrame) -> Size:
        """The size at which programs that honour only the rotation read the frame."""
        return (frame.height, frame.width) if self.quarters % 2 else (frame.width, frame.height)

    def square_size(self, size: Size) -> Size:
        """The side that is too short is stretched, so that no detail is lost."""
        width, height = size
        if abs(self.pixel_aspect - 1) < 0.005:
            return size
        if self.pixel_aspect > 1:
            return 2 * round(width * self.pixel_aspect / 2), height
        return width, 2 * round(height / self.pixel_aspect / 2)


_UNTAGGED = Display()


def picture_of(
    frame: av.VideoFrame,
    reformatter: VideoReformatter,
    display: Display = _UNTAGGED,
    packet: Packet | None = None,
) -> Picture:
    """It keeps its `packet` only if it is shown as that was stored, or turned."""
    picture = converted(frame, reformatter, packet)
    if frame.interlaced_frame or display.field_order in _INTERLACED:
        first = int(display.field_order in _BOTTOM_FIRST)
        luma, u, v = (_one_field(plane, first) for plane in picture.planes)
        picture = Picture(luma, u, v, picture.size)
    if display.crop != NO_CROP:
        (left, top, right, bottom), (width, height) = display.crop, picture.size
        if left + right < width and top + bottom < height:
            kept = picture.to_bgr()[top : height - bottom, left : width - right]
            picture = Picture.from_bgr(np.ascontiguousarray(kept))
    if (size := display.square_size(picture.size)) != picture.size:
        picture = _stretched(picture, size)
    # The rotation tag counts anticlockwise.
    picture = picture.turned(display.quarters if display.mirrored else -round(frame.rotation / 90))
    return mirror(picture) if display.mirrored else picture


def mirror(picture: Picture) -> Picture:
    """With left and right exchanged."""
    if picture.size[0] % 2:
        return Picture.from_bgr(cv2.flip(picture.to_bgr(), 1))
    luma, u, v = (cv2.flip(plane, 1) for plane in picture.planes)
    return Picture(luma, u, v, picture.size)


def _one_field(plane: Bytes, first: int) -> Bytes:
    """The rows from `first` are kept, and each other row is held between its two neighbours.

    That vertical median keeps the detail of what stands still. Unlike FFmpeg's better filters it
    needs no other frame, so frames can be read in any order.
    """
    padded = cv2.copyMakeBorder(plane, 1, 1, 0, 0, cv2.BORDER_REFLECT_101)
    above, below = padded[1 - first : -2 : 2], padded[3 - first :: 2]
    whole = plane.copy()
    later = whole[1 - first :: 2]
    np.clip(later, np.minimum(above, below), np.maximum(above, below), out=later)
    return whole


def _stretched(picture: Picture, size: Size) -> Picture:
    if picture.size != picture.luma.shape[::-1]:
        return Picture.from_bgr(cv2.resize(picture.to_bgr(), size))
    u, v = (cv2.resize(plane, (size[0] // 2, size[1] // 2)) for plane in picture.planes[1:])
    return Picture(cv2.resize(picture.luma, size), u, v, size)


def _orientation(frame: av.VideoFrame) -> tuple[int, bool]:
    """Quarter turns clockwise, and whether the turned picture is then mirrored.

    Reading a frame's side data ties it into a reference cycle, so ask this of one frame only.
    """
    matrix = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return 0, False
    a, b, _, c, d = np.frombuffer(bytes(matrix), np.int32)[:5].tolist()
    mirrored = a * d < b * c
    return round(np.arctan2(b, -a if mirrored else a) / (np.pi / 2)), mirrored
