"""Poses from which to fit the stick figure, since a fit only finds the nearest good one."""

from collections.abc import Callable
from functools import partial

import numpy as np

from analysis.body.skeleton import limb_frame, unit
from analysis.graph_method.stick_figure import ARMS, LEGS, Figure, rest_points
from foundation.arrays import Floats, Longs

# Gives the figure's points with one change, or None if it does not apply.
Change = Callable[[Figure], Floats | None]
_OTHER_PLACE_M, _UNEXPLAINED_M = 0.1, 0.05
# How far a wrist and an ankle reach, as shares of the stature.
_ARM_REACH, _LEG_REACH = 0.38, 0.56


def standing_starts(cloud: Floats, attempt: int) -> list[tuple[Floats, float]]:
    """Points and statures along a hull's long axis. Each attempt faces other ways."""
    up = np.linalg.eigh(np.cov(cloud.T, bias=True))[1][:, -1]
    up = unit(up * np.sign(up[2]) + (0, 0, 0.5))
    stature_m = float(np.clip(1.03 * np.ptp(cloud @ up), 0.8, 1.9))
    headings = (np.arange(3) + 0.37 * attempt) * np.pi / 3 + np.pi * (attempt % 2)
    turns = [limb_frame(-up, np.array([np.cos(angle), np.sin(angle), 0])) for angle in headings]
    upright = stature_m * (rest_points() - (0, 0, 0.05))
    return [(cloud.mean(axis=0) + upright @ turn.T, stature_m) for turn in turns]


def limbs_from_labels(labelled: Floats) -> list[Change]:
    """Each limb moved to where this frame's polylines have one that the figure lacks."""

    def moved(limbs: Longs, limb: Longs, source: Longs, figure: Figure) -> Floats | None:
        gaps = np.linalg.norm(figure.points[limbs] - labelled[source], axis=2).max(axis=1)
        return _with(figure, limb, labelled[source]) if gaps.min() > _OTHER_PLACE_M else None

    return [
        partial(moved, both, limb, source)
        for both in (ARMS, LEGS)
        for limb in both
        for source in both
    ]


def limbs_to_unexplained(places: Floats) -> list[Change]:
    """Each limb reaching for whichever of `places` (3, N) is furthest from the figure."""

    def reaching(limb: Longs, reach: float, figure: Figure) -> Floats | None:
        target, root = places[:, figure.gaps_m.argmax()], figure.points[limb[0] - 1]
        too_far = np.linalg.norm(target - root) > reach * figure.stature_m
        if too_far or figure.gaps_m.max() < _UNEXPLAINED_M:
            return None
        own = figure.points[limb]
        return _with(
            figure, limb, np.vstack([(own[0] + root + target) / 3, own[1:] + target - own[1]])
        )

    return [
        *(partial(reaching, arm, _ARM_REACH) for arm in ARMS),
        *(partial(reaching, leg, _LEG_REACH) for leg in LEGS),
    ]


def _exchanged(limbs: Longs, figure: Figure) -> Floats:
    return _with(figure, limbs, figure.points[limbs[::-1]])


def _foot_reversed(leg: Longs, figure: Figure) -> Floats:
    knee, ankle, toe = figure.points[leg]
    shin = unit(ankle - knee)
    return _with(figure, leg[2:], 2 * (ankle + ((toe - ankle) @ shin) * shin) - toe)


def _with(figure: Figure, which: Longs, places: Floats) -> Floats:
    points = figure.points.copy()
    points[which] = places
    return points


# Mistakes that explain the hull nearly as well as the truth, and so are always worth a try.
RECURRING: list[Change] = [
    *(partial(_exchanged, limbs) for limbs in (ARMS, LEGS, ARMS[:, 1:], LEGS[:, 1:])),
    *(partial(_foot_reversed, leg) for leg in LEGS),
]
