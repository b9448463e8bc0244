"""Bundle adjustment of the cameras and the fitted body against the silhouettes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analysis.graph_method.frame_graph import FrameGraph
from analysis.graph_method.mgdb_file import shipped_database
from analysis.hull import DEFAULT_VOXEL_M
from analysis.tracking.appearance import Appearance
from analysis.tracking.evidence import gather_evidence
from analysis.tracking.health import misfit_by_view
from analysis.tracking.priors import pose_prior
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.residuals import (
    camera_jacobian,
    item_jacobian,
    items_of,
    retime,
    view_rows,
)
from analysis.tracking.sphere_body import POSE, POSITION, SHAPE, body_of, sphere_body
from analysis.tracking.subject import Subject
from analysis.tracking.tracker import Fit, Tracker
from calibration.camera import rigid
from calibration.from_person.numbers import CLOCK, NUMBERS, Setup
from calibration.rig import Rig
from foundation.arrays import Bools, Floats
from kernels.tracking.body_terms import likeliest_component, pull_to_prior
from kernels.tracking.fitting import ODDEST_SHAPE, Outcome
from kernels.tracking.kinematics import place, stepped
from kernels.tracking.silhouette_terms import ENERGY

# The fit keeps the body out of the floor, which is not yet known, so it works this far above it.
_LIFT = np.array([0, 0, 3.0])
_SCALE_M = 0.02
_POSE_DAMPING, _SHAPE_PRECISION = 4.0, 2.0
_HEIGHT_SPREAD_M = 0.001
# An instant counts in full once the joints have moved this far, since errors repeat till then.
_NEW_POSE_M = 0.25
_LONGEST_STEP_S, _LONGEST_CLOCK_STEP_S = 0.3, 0.04
# The damping of a camera's numbers. It also holds the world in place.
_DAMPING = np.array([30, 30, 30, 3, 3, 3, 3, 3, 300.0])


@dataclass(eq=False)
class Instant:
    """The body's `state`, its items' `velocities`, and how far it counts as a new observation."""

    time_s: float
    state: Floats
    velocities: Floats
    worth: float = 1.0


class Reduced(NamedTuple):
    """One instant's equations for the cameras and the shape, once the pose has taken up its part.

    The pose's own step is minus `taken` (P, G + 1) times their step with a 1 after it.
    """

    hessian: Floats
    gradient: Floats
    taken: Floats
    outcome: Outcome


def tracked_instants(rig: Rig, footage: Footage, offsets_s: Floats, most: int) -> list[Instant]:
    """Up to `most` of the instants at which the tracker fits a body, spread over the motion."""
    tracker, fits = Tracker(rig), []
    for time_s in footage.instants_s(offsets_s).tolist():
        observations = footage.nearest(time_s, offsets_s)[0]
        silhouettes = [each.silhouette if each else None for each in observations]
        graph = FrameGraph(rig, silhouettes, DEFAULT_VOXEL_M, shipped_database())
        if isinstance(fit := tracker.step(observations, time_s, graph), Fit):
            fits.append((time_s, fit.outcome))
    return instants_of(fits, most)


def instants_of(fits: Sequence[tuple[float, Outcome]], most: int) -> list[Instant]:
    """From fits and their times, in order."""
    if not fits:
        return []
    times_s = np.array([time_s for time_s, _ in fits])
    places = np.array([np.vstack([o.spheres[:, :3], o.joints]) for _, o in fits])
    near = np.diff(times_s) < _LONGEST_STEP_S
    before, after = (
        np.arange(len(fits)) - np.append(0, near),
        np.arange(len(fits)) + np.append(near, 0),
    )
    spans_s = (times_s[after] - times_s[before]).clip(1e-3)
    travel_m = np.append(0, np.linalg.norm(np.diff(places, axis=0), axis=2).mean(axis=1).cumsum())
    # Mostly by the way travelled, so that a long pause does not use them all up.
    progress = travel_m + 0.1 * (times_s - times_s[0])
    chosen = np.unique(
        np.searchsorted(progress, np.linspace(0, progress[-1], most)).clip(0, len(fits) - 1)
    )
    moved_m = np.linalg.norm(np.diff(places[chosen], axis=0), axis=2).mean(axis=1)
    return [
        Instant(
            times_s[n], fits[n][1].state, (places[after[n]] - places[before[n]]) / spans_s[n], worth
        )
        for n, worth in zip(
            chosen, np.append(1, (moved_m / _NEW_POSE_M).clip(0.01, 1)), strict=True
        )
    ]


class BodyBundle:
    """Gauss-Newton on the cameras and the body's shape, with a pose for each instant.

    With `height_m` the body is that tall, which sets the scale.
    """

    def __init__(
        self,
        rig: Rig,
        offsets_s: Floats,
        footage: Footage,
        instants: Sequence[Instant],
        height_m: float | None = None,
    ) -> None:
        self.setup, self.instants = Setup(rig.cameras, offsets_s), [replace(i) for i in instants]
        self._rig, self._footage, self._height_m = rig, footage, height_m
        self.shape = np.median([instant.state[SHAPE] for instant in instants], axis=0)
        self.parts: list[Reduced] = []

    def adjust(
        self,
        free: Bools,
        scales_m: Sequence[float] = (0.04, 0.03, *[_SCALE_M] * 4),
        advance: Callable[[], None] = lambda: None,
    ) -> Setup:
        """A step for each robust scale. `free` (V, `NUMBERS`) says which numbers may change."""
        for scale_m in scales_m:
            self.linearise(scale_m)
            step, _ = self.solve(free)
            cameras = step[: free.size].reshape(free.shape)
            cameras[:, CLOCK] = cameras[:, CLOCK].clip(
                -_LONGEST_CLOCK_STEP_S, _LONGEST_CLOCK_STEP_S
            )
            self.setup = self.setup.stepped(cameras)
            self.shape = (self.shape + step[free.size :]).clip(-ODDEST_SHAPE, ODDEST_SHAPE)
            for instant, part in zip(self.instants, self.parts, strict=True):
                instant.state = stepped(instant.state, -part.taken @ np.append(step, 1))
            advance()
        self.linearise(_SCALE_M)
        return self.setup

    def linearise(self, scale_m: float = _SCALE_M) -> None:
        """Fit each pose again, and fill `parts`."""
        lifted = self.setup.in_frame(rigid(np.eye(3), -_LIFT))
        rig, subject = replace(self._rig, cameras=lifted.cameras), Subject()
        subject.belief = subject.belief._replace(mean=self.shape, free=False)
        self.parts = [self._reduce(rig, subject, instant, scale_m) for instant in self.instants]

    def equations(self, free: Bools) -> tuple[Floats, Floats]:
        """The Hessian and the gradient of the cameras' numbers and then the shape."""
        pairs = list(zip(self.instants, self.parts, strict=True))
        hessian = np.sum([instant.worth * part.hessian for instant, part in pairs], axis=0)
        gradient = np.sum([instant.worth * part.gradient for instant, part in pairs], axis=0)
        precisions, pulls = self.setup.lens_prior()
        hessian += np.diag(
            np.append(precisions + _DAMPING, np.full(len(self.shape), _SHAPE_PRECISION))
        )
        gradient += np.append(pulls, _SHAPE_PRECISION * self.shape)
        if self._height_m is not None:
            tall_m = body_of(self.shape).height_m
            slope = [body_of(self.shape + way).height_m - tall_m for way in np.eye(len(self.shape))]
            row = np.append(np.zeros(free.size), slope) / _HEIGHT_SPREAD_M
            hessian += np.outer(row, row)
            gradient += row * (tall_m - self._height_m) / _HEIGHT_SPREAD_M
        return hessian, gradient

    def chosen(self, free: Bools) -> np.ndarray:
        return np.flatnonzero(np.append(free, np.ones(len(self.shape), bool)))

    def solve(self, free: Bools) -> tuple[Floats, float]:
        """The step, and by how much it would lower the energy."""
        (hessian, gradient), chosen = self.equations(free), self.chosen(free)
        step = np.zeros(len(gradient))
        step[chosen] = -np.linalg.solve(hessian[np.ix_(chosen, chosen)], gradient[chosen])
        return step, float(-step @ gradient)

    def covariance(self, free: Bools) -> Floats:
        """Of the cameras' numbers."""
        hessian, chosen = self.equations(free)[0], self.chosen(free)
        covariance = np.zeros_like(hessian)
        covariance[np.ix_(chosen, chosen)] = np.linalg.inv(hessian[np.ix_(chosen, chosen)])
        return covariance[: free.size, : free.size]

    @property
    def energy(self) -> float:
        """Of the silhouettes alone."""
        pairs = zip(self.instants, self.parts, strict=True)
        return sum(i.worth * part.outcome.view_stats[:, ENERGY].sum() for i, part in pairs)

    @property
    def misfits(self) -> Floats:
        """(V): the typical share of each view's outline that the body misses."""
        return np.median([misfit_by_view(part.outcome) for part in self.parts], axis=0)

    @property
    def spheres(self) -> Floats:
        """(instants, S, 4)."""
        return np.array([place(sphere_body(), instant.state).spheres for instant in self.instants])

    def _reduce(self, rig: Rig, subject: Subject, instant: Instant, scale_m: float) -> Reduced:
        observations, own_s = self._footage.nearest(instant.time_s, self.setup.offsets_s)
        start = np.concatenate([instant.state[POSE], self.shape])
        start[POSITION] += _LIFT
        evidence = gather_evidence(rig, observations, start[POSITION], Appearance())
        items = items_of(place(sphere_body(), start))
        for view, late_s in enumerate(own_s + self.setup.offsets_s - instant.time_s):
            if observations[view] and abs(late_s) > 1e-4:
                retime(evidence, view, items, late_s * instant.velocities)
        outcome = subject.fit(evidence, start, np.array([(scale_m, 1.0)] * 4))
        instant.state = outcome.state.copy()
        instant.state[POSITION] -= _LIFT

        placed, moves = place(sphere_body(), outcome.state), item_jacobian(outcome.state)
        items, width = items_of(placed), NUMBERS * len(rig.cameras)
        hessian, gradient = np.zeros((width + len(start),) * 2), np.zeros(width + len(start))
        # The fit's own equations match a few rays to other spheres, which would tilt the world.
        own, slope, prior = np.zeros((len(start),) * 2), np.zeros(len(start)), pose_prior()
        pull_to_prior(
            prior, likeliest_component(prior, outcome.state, 0), outcome.state, own, slope
        )
        for view, camera in enumerate(rig.cameras):
            rows = view_rows(evidence, view, placed, outcome.places[view], scale_m)
            by_camera = camera_jacobian(camera, rows, items, instant.velocities)
            weighted = by_camera.T * rows.weights
            at = slice(NUMBERS * view, NUMBERS * (view + 1))
            hessian[at, at], gradient[at] = weighted @ by_camera, weighted @ rows.residuals_m
            by_state = (rows.slopes[:, None] @ moves[rows.items])[:, 0]
            hessian[at, width:] = weighted @ by_state
            hessian[width:, at] = hessian[at, width:].T
            own += (by_state.T * rows.weights) @ by_state
            slope += (rows.weights * rows.residuals_m) @ by_state
        hessian[width:, width:], gradient[width:] = own, slope
        pose = width + np.arange(POSE.stop)
        shared = np.setdiff1d(np.arange(len(gradient)), pose)
        between = np.column_stack([hessian[np.ix_(pose, shared)], gradient[pose]])
        taken = np.linalg.solve(
            hessian[np.ix_(pose, pose)] + _POSE_DAMPING * np.eye(len(pose)), between
        )
        removed = between[:, :-1].T @ taken
        reduced = hessian[np.ix_(shared, shared)] - removed[:, :-1]
        return Reduced(reduced, gradient[shared] - removed[:, -1], taken.astype(float), outcome)
