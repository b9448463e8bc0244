"""A relaxed hand and a shoe, both for the left side."""

from dataclasses import replace

import numpy as np

from app.render.avatar.build import Build
from app.render.avatar.lofting import Paint, Solid, circle, curve, joined, loft, tube, upright_rings

# From the index finger to the little one: the knuckle's place across the palm, and the length.
_FINGERS = ((-0.165, 0.42), (-0.055, 0.46), (0.055, 0.43), (0.16, 0.35))
# A shoe's outline from its heel to its toe: how far along, half the width, and the height.
_LAST = np.array(
    [
        (0.0, 0.3, 0.8),
        (0.03, 0.58, 0.97),
        (0.1, 0.78, 1.03),
        (0.25, 0.86, 1.03),
        (0.4, 0.9, 0.98),
        (0.55, 0.97, 0.8),
        (0.7, 1.0, 0.66),
        (0.83, 0.92, 0.6),
        (0.93, 0.7, 0.54),
        (0.98, 0.45, 0.45),
        (1.0, 0.2, 0.34),
    ]
)


def left_hand(build: Build) -> Solid:
    """It is drawn one unit long, hanging from the origin, with its palm towards the thigh."""
    size = 1.04 * build.hand_length
    wrist = build.girths["forearm"][1] / size
    palm = [
        (0, 0, 0.2, 0.6 * wrist, 0.6 * wrist),
        (0, 0, 0.1, 0.95 * wrist, 0.95 * wrist),
        (0, 0, -0.02, 0.92 * wrist, wrist),
        (0, -0.005, -0.14, 0.108, 0.2),
        (0.005, 0, -0.3, 0.095, 0.228),
        (0, 0, -0.44, 0.078, 0.228),
        (-0.008, 0, -0.51, 0.058, 0.2),
        (-0.01, 0, -0.54, 0.02, 0.12),
    ]
    parts = [upright_rings(palm, 14, 0.15)]
    for across, length in _FINGERS:
        knuckle = np.array([0.004, across, -0.44 + 0.15 * abs(across)])
        bends = np.array([(0, 0, 0), (0, 0.12 * across, -0.62), (-0.36, 0.16 * across, -0.98)])
        path = knuckle + length * curve(bends, 5)
        parts.append(tube(path, np.linspace(0.064, 0.05, 5), (0, 1, 0)))
    thumb = curve([(-0.02, -0.08, -0.12), (-0.07, -0.29, -0.27), (-0.13, -0.29, -0.5)], 5)
    parts.append(tube(thumb, np.linspace(0.095, 0.056, 5), (1, 0, 0)))
    hand = joined([loft(rings, "left_hand", Paint.SKIN) for rings in parts])
    return replace(hand, vertices=build.joint("left_hand") + size * hand.vertices)


def left_shoe(build: Build) -> Solid:
    (low, high), s, ankle = build.foot, build.scale, build.joint("left_foot")
    heel, toe, sole = high[1] + 0.014 * s, low[1] - 0.014 * s, 0.022 * s
    along, widths, heights = _LAST.T
    xs = ankle[0] + along * (build.joint("left_toes")[0] - ankle[0])
    ys, widths = heel + along * (toe - heel), widths * ((high[0] - low[0]) / 2 + 0.006 * s)
    heights = heights * (ankle[2] + 0.024 * s)
    across, up = circle(16, 0.25).T
    # An arch that stands on the sole.
    rise = sole / 2 + (heights[:, None] - sole / 2) * np.maximum(up, 0.1 * up)
    upper = np.stack(
        np.broadcast_arrays(xs[:, None] + np.outer(widths, across), ys[:, None], rise), -1
    )
    outline = np.column_stack([np.r_[xs + widths, (xs - widths)[::-1]], np.r_[ys, ys[::-1]]])
    outward = np.gradient(np.pad(outline, ((1, 1), (0, 0)), "wrap"), axis=0)[1:-1, ::-1] * (-1, 1)
    outward *= 0.004 * s / np.linalg.norm(outward, axis=1, keepdims=True)
    edge = ((-1, 0), (0.4, 0), (1, 0.2), (1, 0.8), (0.4, 1), (-2, 1))
    soles = np.array([np.insert(outline + out * outward, 2, z * sole, axis=1) for out, z in edge])
    solids = [
        loft(upper, "left_foot", Paint.SHOES),
        loft(soles, "left_foot", Paint.WHITE, [0.6, 0.6, 0.95, 1, 1, 1]),
    ]
    for share in (0.47, 0.55, 0.63):
        x, y, width, height = (np.interp(share, along, each) for each in (xs, ys, widths, heights))
        arch = np.array([(-0.5, 0, 0.95), (0, 0, 1.05), (0.5, 0, 0.95)]) * (width, 0, height)
        lace = tube(curve(arch + np.array([x, y, 0]), 4), 0.0035 * s, (0, 0, 1), sides=5)
        solids.append(loft(lace, "left_foot", Paint.WHITE))
    ball = build.joint("left_toes")[1]
    return joined(solids).blended(1, {"left_toes": ball - 0.02 * s, "left_foot": ball + 0.02 * s})
