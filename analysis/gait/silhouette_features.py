"""What the side view's silhouettes show of the upper body: its size, stoop and arm swing.

See Okumura et al., sections 2.4.1, 2.5.2 and 2.5.3 (docs/references.md).
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from analysis.body.skeleton import SIDES
from analysis.gait import phases, trunk
from analysis.gait.rhythm import Steps, asymmetry
from analysis.gait.volume import Volume
from foundation.arrays import Bytes, Floats

ARM_AREAS = tuple(f"{side}_arm_{way}_m2" for side in SIDES for way in ("front", "back"))
# The share by which an arm's sweeps are taken to differ, when there is only one of them.
_USUAL_SCATTER = 0.2


@dataclass(frozen=True, eq=False)
class SideView:
    """`found` is in the cameras' units. The pictures are of the volume's size.

    `figure` is the walker at single support, and `swept` has the front and the back sweep.
    """

    found: dict[str, float]
    arm_scatter: float
    legs: phases.Phases
    arms: phases.Phases
    figure: Bytes
    swept: Bytes
    back: Floats | None

    @classmethod
    def of(
        cls, side: Volume, front: Volume | None, steps: Steps, camera_left_m: float
    ) -> Self | None:
        """None if the feet never come together in it."""
        step_s = float(steps.periods_s.mean()) / 2
        legs, arms = (phases.find_phases(side, rows, step_s) for rows in (phases.LEGS, phases.ARMS))
        if not len(legs.single_s):
            return None
        closed_s = arms.single_s if len(arms.single_s) > 1 else legs.single_s
        closed, slope, found = trunk.frames_near(side, closed_s), 0.0, {}
        if (back := trunk.back_line(side, closed)) is not None:
            slope, found["back_curvature"] = trunk.stoop(back)
            found["back_slope_deg"] = float(np.degrees(slope))
        single = trunk.frames_near(side, legs.single_s)
        found["height_m"] = trunk.standing_height(side, single, slope)
        width_m, found["thickness_m"] = trunk.width_and_thickness(side, front, closed_s)
        found |= {} if width_m is None else {"width_m": width_m}
        camera_m = -camera_left_m if steps.left_first else camera_left_m
        sweeps = _sweeps(side, steps.landings_s, step_s, camera_m)
        found |= _arm_areas(sweeps, bool(steps.left_first))

        clearest = sorted(sweeps.values(), key=lambda sweep: -sweep.trust)[:2]
        figure = side.frames[closed[side.trust[closed].argmax()]]
        swept = np.max([[0 * figure] * 2, *([each.front, each.back] for each in clearest)], axis=0)
        return cls(found, _scatter(sweeps), legs, arms, figure, swept, back)


def _sweeps(
    side: Volume, landings_s: Floats, step_s: float, camera_m: float
) -> dict[int, trunk.Sweep]:
    """By the number of the landing in their middle. `camera_m` is signed for the first one."""
    middles_s = (landings_s[1:] + landings_s[:-1]) / 2
    spans = pairwise([landings_s[0] - step_s / 2, *middles_s, landings_s[-1] + step_s / 2])
    found = (
        trunk.sweep(side, start, stop, camera_m * (-1) ** n)
        for n, (start, stop) in enumerate(spans)
    )
    return {number: sweep for number, sweep in enumerate(found) if sweep}


def _arm_areas(sweeps: dict[int, trunk.Sweep], left_first: bool) -> dict[str, float]:
    """The arm in front is on the other side from the foot that lands."""
    found = {}
    for number, side in enumerate(SIDES):
        own = [s for n, s in sweeps.items() if (n + (not left_first)) % 2 == number]
        if own:
            front, back = np.average([s.areas_m2 for s in own], 0, [s.trust for s in own])
            found[f"{SIDES[1 - number]}_arm_front_m2"] = float(front)
            found[f"{side}_arm_back_m2"] = float(back)
    if len(found) == len(ARM_AREAS):
        for way in ("front", "back"):
            pair = (found[f"{side}_arm_{way}_m2"] for side in SIDES)
            found[f"arm_{way}_asymmetry"] = asymmetry(*pair)
    return found


def _scatter(sweeps: dict[int, trunk.Sweep]) -> float:
    """The standard error of an arm's mean sweep, as a share, from sweeps a stride apart."""
    pairs = [(sweep, sweeps[n + 2]) for n, sweep in sweeps.items() if n + 2 in sweeps]
    shares = [asymmetry(one.areas_m2.sum(), other.areas_m2.sum()) for one, other in pairs]
    trusts = [one.trust * other.trust for one, other in pairs]
    each = np.sqrt(2 * np.average(np.square(shares), 0, trusts)) if pairs else _USUAL_SCATTER
    return float(each / np.sqrt(max(len(sweeps) / 2, 1)))
