"""Whether a few seconds of tracking give reason to examine the rig. It must be cheap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.tracking.health import misfit_by_view
from analysis.tracking.rig.body_bundle import BodyBundle, instants_of
from analysis.tracking.rig.diagnosis import MOVED_M, suspects_of
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.from_person import stance_of_spheres
from analysis.tracking.rig.plumb import FLOATING_M, SUNK_M, check_world, sole_height_m
from calibration.from_person.numbers import CLOCK, freeing
from calibration.rig import Rig
from capture.keying.follower import Sample
from kernels.tracking.fitting import Outcome

SPELL_S, SHORTEST_SPELL_S = 3.0, 0.25
_INSTANTS, _FEWEST_FITS = 6, 5
# Each of these makes a doubt of 1.
_LOST_SHARE, _MISFIT = 0.4, 0.15
# One linear step finds only a part of a move, or of a clock's offset.
_MOVED_M, _LATE_FRAMES = 0.5 * MOVED_M, 0.3


@dataclass(frozen=True, eq=False)
class Tracked:
    """One frame set. `is_stirring` says that two views or more show something."""

    time_s: float
    samples: Sequence[Sample]
    outcome: Outcome | None
    is_stirring: bool

    @property
    def misfit(self) -> float:
        """Of the worst view, where a person who was lost counts as a bad one."""
        if self.outcome is None:
            return 2 * _MISFIT * self.is_stirring
        present = [each.silhouette is not None for each in self.samples]
        return min(float(misfit_by_view(self.outcome)[present].max(initial=0)), 2 * _MISFIT)


@dataclass(frozen=True)
class Doubt:
    """From 1 upwards, `of_cameras` is worth an examination. So is `of_world` when it is true.

    `is_lost` says that the person was seldom followed, and `is_grounded` that they stood on the
    floor.
    """

    of_cameras: float = 0.0
    of_world: bool = False
    is_lost: bool = False
    is_grounded: bool = False


def doubt_of(rig: Rig, spell: Sequence[Tracked], frame_s: float) -> Doubt:
    fits = [(each.time_s, each.outcome) for each in spell if each.outcome is not None]
    lost = float(np.mean([each.is_stirring and not each.outcome for each in spell])) / _LOST_SHARE
    if len(fits) < _FEWEST_FITS:
        return Doubt(lost, is_lost=lost > 1)
    spheres = np.array([outcome.spheres for _, outcome in fits[:: len(fits) // 20 + 1]])
    of_world = bool(check_world(rig.cameras, *stance_of_spheres(spheres))[0])
    doubts = [lost, np.mean([each.misfit for each in spell if each.outcome]) / _MISFIT]
    if max(doubts) < 1:
        instants, count = instants_of(fits, _INSTANTS), len(rig.cameras)
        chosen = [each for each in spell if each.time_s in {i.time_s for i in instants}]
        samples = [[each.samples[view] for each in chosen] for view in range(count)]
        bundle = BodyBundle(rig, np.zeros(count), Footage(samples), instants)
        bundle.linearise(0.04)
        free = freeing(count, CLOCK, views=range(1, count))
        offsets_s = bundle.solve(free)[0][: free.size].reshape(free.shape)[:, CLOCK]
        doubts.append(np.ptp(offsets_s) / max(frame_s, 1 / 30) / _LATE_FRAMES)
        doubts += [suspects_of(bundle)[0][1] / _MOVED_M] if count > 2 else []
    is_grounded = -SUNK_M < sole_height_m(spheres) < FLOATING_M and not of_world
    return Doubt(float(max(doubts)), of_world, lost > 1, is_grounded)


def onset_of(misfits: Sequence[float]) -> int:
    """The frame from which the fits are clearly worse than before, or else 0."""
    sums, counts = np.cumsum(misfits)[:-1], np.arange(1, len(misfits))
    before, after = sums / counts, (np.sum(misfits) - sums) / counts[::-1]
    contrast = (after - before) * np.sqrt(counts * counts[::-1]) * (counts >= _FEWEST_FITS)
    if not len(contrast):
        return 0
    best = int(contrast.argmax())
    return best + 1 if contrast[best] > 0 and before[best] < 0.35 * after[best] else 0
