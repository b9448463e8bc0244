"""Going over a stretch of frames again with hindsight, as only a recording allows."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from analysis.body.skeleton import JOINT_BONES
from analysis.tracking.beam import DISTINCT_M, Beam
from analysis.tracking.motion import difference, motion_leads
from analysis.tracking.subject import FOLLOW, POLISH, Subject
from analysis.tracking.tracker import LONGEST_GAP_S, Fit
from kernels.tracking.fitting import Outcome
from kernels.tracking.kinematics import stepped

# Frames that are kept at once, which bounds the memory.
_LONGEST_STRETCH = 360
_RESTART_S = 1.2
_SHAPE_FRAMES = 40
_JUMP_COST, _JUMP_M = 4.0, 0.06
_SMOOTHING_FIRMNESS = 6.0


class Reviser:
    """Collects a take's fits in order, and gives them back improved, a stretch at a time.

    The shape is learnt from the person's whole first stretch, the frames are tracked again
    backwards, the better pass is chosen frame by frame, and the result is smoothed both ways.
    """

    def __init__(self) -> None:
        self._waiting: dict[int, Fit] = {}
        self._subject: Subject | None = None
        self._last: Fit | None = None
        self._found_at_s = 0.0

    def add(self, frame: int, fit: Fit) -> dict[int, Fit]:
        """Returns the revised fits, by frame, of any stretch that this one ends."""
        last, self._last, revised = self._last, fit, {}
        if last is None or fit.subject is not last.subject:
            # A second start soon after the first is the same person, found better.
            restarted = (
                last
                and fit.time_s - last.time_s < LONGEST_GAP_S
                and fit.time_s - self._found_at_s < _RESTART_S
            )
            if not restarted:
                revised, self._subject, self._found_at_s = self.finish(), None, fit.time_s
        elif len(self._waiting) >= _LONGEST_STRETCH:
            revised = self.finish()
        self._waiting[frame] = fit
        return revised

    def finish(self) -> dict[int, Fit]:
        """Revise whatever is waiting."""
        waiting, self._waiting = self._waiting, {}
        if not waiting:
            return {}
        fits = list(waiting.values())
        outcomes = [fit.outcome for fit in fits]
        is_new = self._subject is None
        subject = self._subject = self._subject or copy(fits[-1].subject)
        if is_new:
            _learn_shape(subject, fits, outcomes)
        backward = _track(subject, fits[::-1], outcomes[::-1])[::-1]
        forward = [subject.fit(fit.evidence, fit.outcome.state, POLISH) for fit in fits]
        chosen, others = _choose(list(zip(forward, backward, strict=True)))
        if is_new:
            _learn_shape(subject, fits, chosen)
        for _ in range(2):
            chosen = _smooth(subject, fits, chosen)
        return {
            frame: replace(
                fit,
                subject=subject,
                outcome=best,
                alternatives=[(other.joints, max(other.energy - best.energy, 0))],
            )
            for (frame, fit), best, other in zip(waiting.items(), chosen, others, strict=True)
        }


def _learn_shape(subject: Subject, fits: Sequence[Fit], outcomes: list[Outcome]) -> None:
    """From the better-fitting two thirds of frames spread over the stretch."""
    spread = np.unique(np.linspace(0, len(fits) - 1, 2 * _SHAPE_FRAMES).astype(int))
    good = sorted(spread, key=lambda n: outcomes[n].energy / max(len(fits[n].evidence.rays), 1))
    states = {n: outcomes[n].state for n in good[: len(good) * 2 // 3 + 1]}
    subject.forget_shape()
    for _ in range(2):
        refits = {n: subject.fit(fits[n].evidence, state, POLISH) for n, state in states.items()}
        subject.learn_shape(refits.values(), keep=0.0)
        states = {n: refit.state for n, refit in refits.items()}
    subject.hold_shape()


def _track(subject: Subject, fits: Sequence[Fit], earlier: Sequence[Outcome]) -> list[Outcome]:
    """Track through the frames in this order, against an earlier pass where that differs."""
    beam = Beam(subject, [subject.fit(fits[0].evidence, earlier[0].state, FOLLOW)])
    found = [beam.best]
    for before, fit, alternative in zip(fits, fits[1:], earlier[1:], strict=False):
        beam.follow(fit.evidence, abs(fit.time_s - before.time_s))
        if np.abs(alternative.joints - beam.best.joints).max() > DISTINCT_M:
            beam.admit(subject.fit(fit.evidence, alternative.state, POLISH))
        beam.propose(fit.evidence, None, most=1)
        found.append(beam.best)
    return found


def _choose(options: list[tuple[Outcome, ...]]) -> tuple[list[Outcome], list[Outcome]]:
    """Of two outcomes a frame, the sequence with the least energy and jumps; then the others."""
    joints = np.array([[each.joints[JOINT_BONES] for each in pair] for pair in options])
    moves = np.linalg.norm(joints[1:, :, None] - joints[:-1, None], axis=-1)
    jumps = _JUMP_COST * np.log1p((moves / _JUMP_M) ** 2).sum(axis=-1)
    totals, came_from = np.array([each.energy for each in options[0]]), []
    for pair, jump in zip(options[1:], jumps, strict=True):
        came_from.append((totals + jump).argmin(axis=1))
        totals = (totals + jump).min(axis=1) + [each.energy for each in pair]
    picks = [int(totals.argmin())]
    for origins in came_from[::-1]:
        picks.append(origins[picks[-1]])
    picked = list(zip(options, picks[::-1], strict=True))
    return [pair[n] for pair, n in picked], [pair[1 - n] for pair, n in picked]


def _smooth(subject: Subject, fits: Sequence[Fit], outcomes: list[Outcome]) -> list[Outcome]:
    """Fit each frame again, drawn to the pose between its neighbours'."""
    smoothed = list(outcomes)
    for n, fit in enumerate(fits):
        before, after = max(n - 1, 0), min(n + 1, len(fits) - 1)
        span_s = fits[after].time_s - fits[before].time_s
        leads = None
        if before < n < after and span_s > 0:
            share = (fit.time_s - fits[before].time_s) / span_s
            start = smoothed[before].state
            between = stepped(start, share * difference(outcomes[after].state, start))
            leads = motion_leads(between, smoothed[before].joints, span_s / 2, _SMOOTHING_FIRMNESS)
        smoothed[n] = subject.fit(fit.evidence, outcomes[n].state, POLISH, leads)
    return smoothed
