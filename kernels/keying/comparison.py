"""How well the empty stage explains a colour, as a cost: a negative log density over Y, U and V.

Light and shadow scale luma and chroma alike, so each cell is compared with its backdrop colour at
the brightness that fits best. The inner loops are branch-free float32 so that they vectorise.
"""

from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Singles
from kernels.jit import kernel

# A picture's Y, U and V.
Planes = tuple[Bytes, Bytes, Bytes]
# The planes of a plate. The slacks widen the tolerance: luma's in levels, chroma's in quarters.
Y, U, V, LUMA_SLACK, CHROMA_SLACK = range(5)
# The luma slack of a cell whose backdrop is not known.
UNKNOWN_SLACK = 255
# The planes of the light on a backdrop. Its gain, and its shift of U and V for a level of luma,
# are known. Shadows and lamps may scale it within a range, and tint it up to a further shift.
GAIN, U_SHIFT, V_SHIFT, DARKEST, BRIGHTEST, U_TINT, V_TINT, LIGHT_PLANES = range(8)
# The planes of a comparison: the squared distances, in standard deviations, from the backdrop as
# it is and as it may be lit; the cost; and the change of brightness and tint that the cell shows.
AS_IT_IS, AS_RELIT, COST, RATIO, U_SEEN, V_SEEN, COMPARED_PLANES = range(7)

_f = np.float32
BLACK, GREY = _f(16), _f(128)
_NEARLY_WHITE, _WHITE = _f(180), _f(239)
# No light is believed to scale a colour beyond these.
LEAST_LIGHT, MOST_LIGHT = _f(0.25), _f(2.6)
# The costs of a change of light that was expected, and of one that was not.
_EXPECTED_LIGHT, _UNEXPECTED_LIGHT = _f(1.2), _f(6)
# A tint is counted against this much more luma than there is, since dark cells have noisy hues.
_DIM_LEVELS, _MOST_TINT = 8, _f(1.3)
NO_EXPLANATION = _f(40)


class Noise(NamedTuple):
    """Standard deviations of luma and chroma in levels, and chroma's as a share of saturation.

    No shadow is believed to leave less than `least_light`.
    """

    luma: float
    chroma: float
    saturation: float
    least_light: float


@kernel
def rough_log(value: np.float32) -> np.float32:
    """The natural logarithm within 0.03, read from the float's bits so that it vectorises."""
    return _f(_f(value).view(np.int32)) * _f(8.262958e-8) - _f(87.98997)


@kernel
def compare(
    cells: Singles, plate: Singles, light: Singles, noise: Noise, out: Singles, count: int
) -> None:
    """Fill `out` for the first `count` cells. All arrays have a column for each cell."""
    luma_noise, chroma_noise, saturation = _f(noise.luma), _f(noise.chroma), _f(noise.saturation)
    least = _f(noise.least_light)
    for x in range(count):
        y, gain = cells[Y, x], light[GAIN, x]
        plate_y = min(max(plate[Y, x], _f(0)) * gain, _WHITE)
        plate_u = plate[U, x] * gain + light[U_SHIFT, x] * plate_y
        plate_v = plate[V, x] * gain + light[V_SHIFT, x] * plate_y
        ratio = (y + _f(2)) / (plate_y + _f(2))
        lit = min(max(ratio, LEAST_LIGHT), MOST_LIGHT)
        # Near white the channels clip one by one, which shifts the hue.
        glare = max(max(min(plate_y, y), y - _f(25)) - _NEARLY_WHITE, _f(0))
        luma_sd = luma_noise + _f(0.33) * plate[LUMA_SLACK, x] + _f(0.012) * plate_y
        luma_sd += _f(0.1) * glare
        # Lamps, the sun and the sky differ in colour, so a change of light shifts the hue a little.
        chroma_sd = chroma_noise + _f(0.08) * (plate[CHROMA_SLACK, x] + glare)
        chroma_sd += saturation * lit * (abs(plate_u) + abs(plate_v)) + _f(0.015) * abs(y - plate_y)
        du, dv = cells[U, x] - lit * plate_u, cells[V, x] - lit * plate_v
        level = max(y, _f(0)) + _f(_DIM_LEVELS)
        out[U_SEEN, x], out[V_SEEN, x] = du / level, dv / level
        per_variance = _f(1) / (chroma_sd * chroma_sd)
        plain_hue = (du * du + dv * dv) * per_variance
        tint_u, tint_v = light[U_TINT, x] * level, light[V_TINT, x] * level
        tinted = (du * tint_u + dv * tint_v) / (tint_u * tint_u + tint_v * tint_v + _f(1e-3))
        tinted = min(max(tinted, _f(0)), _MOST_TINT)
        du, dv = du - tinted * tint_u, dv - tinted * tint_v
        hue = (du * du + dv * dv) * per_variance
        darkest, brightest = light[DARKEST, x] * plate_y, light[BRIGHTEST, x] * plate_y
        per_sd = _f(1) / luma_sd
        same = (y - plate_y) * per_sd
        expected = (y - min(max(y, darkest), brightest)) * per_sd
        possible = (y - min(max(y, least * plate_y), MOST_LIGHT * plate_y)) * per_sd
        width = _f(2.5) * luma_sd
        luma_cost = min(
            _f(0.5) * same * same + rough_log(width),
            _f(0.5) * expected * expected
            + rough_log(brightest - darkest + width)
            + _EXPECTED_LIGHT,
            _f(0.5) * possible * possible + rough_log(plate_y + width) + _UNEXPECTED_LIGHT,
        )
        cost = luma_cost + _f(0.5) * hue + rough_log(_f(6.28) * chroma_sd * chroma_sd)
        known = plate[LUMA_SLACK, x] < _f(UNKNOWN_SLACK)
        out[AS_IT_IS, x] = same * same + plain_hue
        out[AS_RELIT, x] = possible * possible + hue
        out[RATIO, x] = ratio
        out[COST, x] = min(cost, NO_EXPLANATION - _f(1)) if known else NO_EXPLANATION
