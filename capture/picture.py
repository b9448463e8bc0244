"""What a camera delivers: a picture, or a ready silhouette."""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from calibration.camera import Size
from capture.packets import Packet
from foundation.arrays import Bytes, Longs


@dataclass(frozen=True, eq=False)
class Picture:
    """A colour frame as video decoders give it: BT.601 limited-range YUV 4:2:0.

    Keying these planes saves a conversion and half of the memory traffic. `luma` is padded to an
    even size; `u` and `v` have one value for each 2×2 cell of it. `packet` is what it was decoded
    from, if that can be recorded in its place.
    """

    luma: Bytes
    u: Bytes
    v: Bytes
    size: Size
    packet: Packet | None = None

    @classmethod
    def from_bgr(cls, image: Bytes) -> Self:
        height, width = image.shape[:2]
        if height % 2 or width % 2:
            image = np.pad(image, ((0, height % 2), (0, width % 2), (0, 0)), mode="edge")
        rows, columns = image.shape[:2]
        luma = cv2.cvtColor(image, cv2.COLOR_BGR2YUV_I420)[:rows]
        # OpenCV takes a cell's colour from its top-left pixel, which would shift every edge.
        cells = cv2.resize(image, (columns // 2, rows // 2), interpolation=cv2.INTER_AREA)
        doubled = cv2.resize(cells, (columns, rows), interpolation=cv2.INTER_NEAREST)
        u, v = cv2.cvtColor(doubled, cv2.COLOR_BGR2YUV_I420)[rows:].reshape(2, rows // 2, -1)
        return cls(luma, u, v, (width, height))

    @property
    def planes(self) -> tuple[Bytes, Bytes, Bytes]:
        return self.luma, self.u, self.v

    def turned(self, quarters: int) -> "Picture":
        """Turned clockwise."""
        if quarters % 4 == 0:
            return self
        if self.size != self.luma.shape[::-1]:
            return Picture.from_bgr(np.ascontiguousarray(np.rot90(self.to_bgr(), -quarters)))
        turn = (cv2.ROTATE_90_CLOCKWISE, cv2.ROTATE_180, cv2.ROTATE_90_COUNTERCLOCKWISE)[
            quarters % 4 - 1
        ]
        luma, u, v = (cv2.rotate(plane, turn) for plane in self.planes)
        packet = self.packet and self.packet.turned(quarters)
        return Picture(luma, u, v, (luma.shape[1], luma.shape[0]), packet)

    def resized(self, size: Size) -> "Picture":
        if size == self.size:
            return self
        return Picture.from_bgr(cv2.resize(self.to_bgr(), size, interpolation=cv2.INTER_AREA))

    def to_bgr(self) -> Bytes:
        """(height, width, 3)."""
        image = cv2.cvtColor(self.to_i420(), cv2.COLOR_YUV2BGR_I420)
        return np.ascontiguousarray(image[: self.size[1], : self.size[0]])

    def to_i420(self) -> Bytes:
        """The planes one after another, in rows as wide as `luma`."""
        return np.concatenate([p.ravel() for p in self.planes]).reshape(-1, self.luma.shape[1])

    def cells(self) -> Bytes:
        """Y, U and V (3, rows, columns) of the 2×2 cells."""
        luma = cv2.resize(self.luma, self.u.shape[::-1], interpolation=cv2.INTER_AREA)
        return np.stack([luma, self.u, self.v])


@dataclass(frozen=True, eq=False)
class Silhouette:
    """The person in one view: 255 in `pixels`, a crop whose corner is at (`left`, `top`).

    `pixels` is the best guess. Where the picture leaves doubt, `graded` is the same crop in the
    grades of `kernels.grades`.
    """

    pixels: Bytes
    left: int
    top: int
    size: Size
    graded: Bytes | None = None

    @classmethod
    def cropped(cls, mask: Bytes, size: Size | None = None, left: int = 0, top: int = 0) -> Self:
        """From a mask of 0 and 255: a whole picture, or its part at (`left`, `top`)."""
        size = size or (mask.shape[1], mask.shape[0])
        mask = mask[: size[1] - top, : size[0] - left]
        x, y, width, height = cv2.boundingRect(mask) if mask.size else (0, 0, 0, 0)
        return cls(mask[y : y + height, x : x + width].copy(), left + x, top + y, size)

    @property
    def grades(self) -> Bytes:
        return self.pixels if self.graded is None else self.graded

    @property
    def share(self) -> float:
        """How much of the picture it fills."""
        return np.count_nonzero(self.pixels) / (self.size[0] * self.size[1])

    def fills(self, share: float) -> bool:
        """Whether it fills more of the picture than this. Its box usually settles that."""
        return self.pixels.size > share * self.size[0] * self.size[1] and self.share > share

    def touches(self, other: "Silhouette") -> bool:
        """Whether their boxes meet."""
        (low, high), (other_low, other_high) = self._corners, other._corners
        meet = (low <= other_high).all() and (other_low <= high).all()
        return bool(self.pixels.size and other.pixels.size and meet)

    def joined(self, other: "Silhouette") -> "Silhouette":
        """Each pixel has the higher of its two grades."""
        if not (self.pixels.size and other.pixels.size):
            return self if self.pixels.size else other
        low = np.minimum(self._corners[0], other._corners[0])
        columns, rows = np.maximum(self._corners[1], other._corners[1]) - low
        pixels, grades = np.zeros((2, rows, columns), np.uint8)
        for each in (self, other):
            (left, top), (right, bottom) = each._corners - low
            for whole, part in ((pixels, each.pixels), (grades, each.grades)):
                region = whole[top:bottom, left:right]
                np.maximum(region, part, out=region)
        return Silhouette(pixels, int(low[0]), int(low[1]), self.size, grades)

    @property
    def _corners(self) -> Longs:
        rows, columns = self.pixels.shape
        return np.array([[self.left, self.top], [self.left + columns, self.top + rows]])

    def mask(self) -> Bytes:
        """(height, width) of the whole picture."""
        mask = np.zeros(self.size[::-1], np.uint8)
        rows, columns = self.pixels.shape
        mask[self.top : self.top + rows, self.left : self.left + columns] = self.pixels
        return mask


Frame = Picture | Silhouette
