"""Camera pictures at the size of their place on screen, with the mask shown."""

import numpy as np

from foundation.arrays import Bytes
from kernels.jit import kernel
from kernels.keying.comparison import Planes

_f = np.float32


@kernel
def shrink_to_rgb(planes: Planes, width: int, height: int, brightness: float, out: Bytes) -> None:
    """Fill `out` (rows, columns, 3) from a BT.601 picture of `width` by `height`.

    Only the rows that are shown are read, since memory is what this waits for.
    """
    (luma, u, v), (rows, columns, _) = planes, out.shape
    xs = ((np.arange(columns) + 0.5) * width / columns).astype(np.uint32)
    pair = np.uint32(2 * columns <= width)
    gain = _f(brightness)
    for row in range(rows):
        line = int((row + 0.5) * height / rows)
        lumas, blues, reds, pixels = luma[line], u[line // 2], v[line // 2], out[row]
        for column, x in enumerate(xs):
            y = gain * (_f(0.582) * (_f(lumas[x]) + _f(lumas[x ^ pair])) - _f(18.6))
            blue, red = gain * (_f(blues[x >> 1]) - _f(128)), gain * (_f(reds[x >> 1]) - _f(128))
            pixels[column, 0] = min(max(y + _f(1.596) * red, _f(0)), _f(255))
            pixels[column, 1] = min(max(y - _f(0.392) * blue - _f(0.813) * red, _f(0)), _f(255))
            pixels[column, 2] = min(max(y + _f(2.017) * blue, _f(0)), _f(255))


@kernel
def whiten(image: Bytes, mask: Bytes, left: int, top: int, scale: float, strength: float) -> None:
    """Lighten the image under a mask's crop. The mask's picture is `scale` times as large."""
    rows, columns = mask.shape
    for row in range(int(top / scale), min(int((top + rows) / scale) + 1, image.shape[0])):
        for column in range(
            int(left / scale), min(int((left + columns) / scale) + 1, image.shape[1])
        ):
            covered = 0
            for down, right in ((0.25, 0.25), (0.25, 0.75), (0.75, 0.25), (0.75, 0.75)):
                y, x = int((row + down) * scale) - top, int((column + right) * scale) - left
                covered += 0 <= y < rows and 0 <= x < columns and mask[y, x] > 0
            for channel in range(3 if covered else 0):
                level = image[row, column, channel]
                image[row, column, channel] = level + (255 - level) * strength * covered / 4
