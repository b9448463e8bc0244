"""Following whoever is on the stage, from past frames only."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from analysis.body.seats import has_bent_hips
from analysis.graph_method.frame_graph import FrameGraph
from analysis.hull import NoHull
from analysis.tracking.alerts import COVERED, UNFIT, Alert, Cause
from analysis.tracking.beam import Beam, PoseSeed, seed_from
from analysis.tracking.claims import claimed_by_company
from analysis.tracking.encumbrance import Encumbrance
from analysis.tracking.evidence import ViewObservation, gather_evidence
from analysis.tracking.first_fit import first_fits, guessed_fit, vouched_fit
from analysis.tracking.health import (
    MOST_MISFIT,
    Health,
    fits_one_person,
    has_folded_legs,
    is_vouched_for,
    share_in_view,
    shows_a_crowd,
    typical_misfit,
    unexplained_share,
    unsure_shares,
)
from analysis.tracking.landmarks import LANDMARKS, RecentLandmarks
from analysis.tracking.motion import FRAME_S
from analysis.tracking.prediction import Prediction
from analysis.tracking.sphere_body import POSITION, sphere_body
from analysis.tracking.subject import SETTLE, Subject
from calibration.rig import Rig
from foundation.arrays import Bools, Floats
from kernels.tracking.fitting import Outcome
from kernels.tracking.kinematics import place
from kernels.tracking.silhouette_terms import ENERGY, Evidence

# After this long with nobody, whoever comes is taken for a new person.
LONGEST_GAP_S = 0.35
# Between frames that both show someone. It must outlast a start on a slow computer, or one start
# would only lead to the next.
_LONGEST_JUMP_S = 2.0
# The shape is learnt for this long and then held, so that bone lengths do not drift.
_LEARNING_S = 2.0
# A start may have a limb wrong, so for this long each frame tries this many more proposals.
_SETTLING_S, _SETTLING_PROPOSALS = 0.3, 2
# Faster cameras show no more poses, so other poses are tried no more often than this.
_PROPOSE_EVERY_S = 0.025
# By now the person is in another pose, from which a second start makes other mistakes.
_SECOND_LOOK_S = 0.25
# With this many views a start that fits well is trusted.
VIEWS_FOR_A_SURE_START = 5
# A fit is worse, or far worse, than usual beyond this factor of the usual energy and this margin.
# The margin keeps noise from counting where the usual fit is nearly perfect.
_WORSE, _FAR_WORSE = (1.3, 10), (2, 50)
# The usual energy follows at this rate, slowly enough that a lost limb stands out for a second.
_USUAL_RATE = 0.05
# Colours change slowly, so they are learnt in one frame of this many.
_COLOURS_EVERY = 3
# The share of what is known of the shape that each frame keeps: at the start, and at most.
_FIRST_KEPT, _MOST_KEPT = 0.5, 0.97
# A fresh start takes over if its energy is under this share of the old one's.
_RESTART_GAIN = 0.65
# A start costs several frames' time, so a bad fit waits this long before another.
_LOOK_AGAIN_S = 0.7
_UNFIT_LOOK_AGAIN_S = 3 * _LOOK_AGAIN_S
# A right fit to clean silhouettes misses less of the outline than this.
_SURE_MISFIT = 0.02
# A start that still fits this badly is tried again, in the poses that follow.
_FAILED_MISFIT, _RETRY_S, _STARTING_S = 0.065, 0.09, 0.6
# The last pose still guides keying through a bad fit as short as this.
_LONGEST_UNFIT_S = 0.3
# Nobody stays longer in the air with their legs drawn up.
_LONGEST_TUCK_S = 0.6
# Above this misfit the network is asked. The recent misfit fades over this long.
_UNSURE_MISFIT, _MISFIT_GROWS_S, _MISFIT_FADES_S = 0.04, 0.7, 2.5
# With a chair or a coat the outlines fit worse, but the network can still vouch for the pose.
_MOST_VOUCHED_MISFIT = 0.4
# With less of the body in two views, most joints would be guesses.
_LEAST_IN_VIEW = 0.5
# While the outlines misfit, they are searched this often for what is not the body.
_UNEXPLAINED_SHARE, _INSPECT_EVERY_S = 0.08, 0.15
# With no landmarks to go by, a seat is guessed only at a start that sits, or misses this much.
_PLAINLY_UNEXPLAINED = 0.2
_ALONE = np.empty((0, 4))


class NoFit(Enum):
    """Why something on the stage has no skeleton, in words for the operator."""

    OUT_OF_VIEW = "mostly out of view"
    NOT_A_PERSON = "no fit: the shape is not that of one person"
    FAINT = "no fit: the person cannot be told from the background"


@dataclass(frozen=True, eq=False)
class Fit:
    """One frame's result. `alternatives` are other hypotheses' joints, each with how far it trails.

    `unsure_share` is how much of the person keying was unsure of, in the mean of the views.
    `recent_misfit` remembers how badly the body fitted of late: a wrong pose can fit for a moment.
    The `loose` bones (B) are under cloth or beside an object.
    """

    time_s: float
    subject: Subject
    evidence: Evidence
    outcome: Outcome
    alternatives: list[tuple[Floats, float]] = field(default_factory=list)
    unsure_share: float = 0.0
    recent_misfit: float = 0.0
    loose: Bools = field(default_factory=lambda: Encumbrance().loose)


class _Track:
    """One person, from the frame in which they were found."""

    def __init__(
        self,
        rig: Rig,
        observations: Sequence[ViewObservation | None],
        pose_seed: PoseSeed,
        time_s: float,
        subject: Subject,
        company: Floats,
    ) -> None:
        self.time_s, self.age_s, self.looked_at_s, self.frames = time_s, 0.0, 0.0, 0
        self._shape_from_s, self._proposed_s = 0.0, -np.inf
        self.subject, self.health = subject, Health(rig, pose_seed.cloud.mean(axis=0))
        evidence = gather_evidence(
            rig, observations, pose_seed.cloud.mean(axis=0), self.subject.appearance
        )
        self.evidence = claimed_by_company(evidence, company, None)
        self.beam = Beam(self.subject, first_fits(self.subject, self.evidence, pose_seed))
        self.encumbrance, self._inspected_s = Encumbrance(), -np.inf
        self._inspect(self.evidence, time_s)
        unaided = not (len(self.evidence.landmarks) or len(company) or self.health.depth_is_loose)
        least = _UNEXPLAINED_SHARE if has_bent_hips(self.beam.best.joints) else _PLAINLY_UNEXPLAINED
        if unaided and unexplained_share(self.beam.best) > least:
            self._encumber(self.evidence, guessed_fit(subject, self.evidence, pose_seed))
        self.health.crowded = shows_a_crowd(self.beam.best)
        self.evidence = self.health.weigh(self.evidence)
        self.usual_energy = self.beam.best.energy
        self.is_unsure, self._landmarks = True, RecentLandmarks()
        self._searched, self.recent_misfit = False, 0.0
        self._speeds_m_s = np.zeros(len(self.beam.best.joints))
        # A start that cannot be believed guides nothing, and is not taken for a jump.
        self.elapsed_s, self.unfit_s, self.folded_s = FRAME_S, np.inf, np.inf

    def advance(
        self,
        rig: Rig,
        observations: Sequence[ViewObservation | None],
        time_s: float,
        graph: FrameGraph,
        company: Floats,
    ) -> None:
        elapsed_s, self.time_s = abs(time_s - self.time_s), time_s
        self.age_s += elapsed_s
        self.frames, self.elapsed_s = self.frames + 1, elapsed_s
        evidence = gather_evidence(
            rig, observations, self.beam.best.state[POSITION], self.subject.appearance
        )
        evidence = claimed_by_company(evidence, company, self.beam.best.spheres)
        is_assisted = len(evidence.landmarks) > 0
        self._searched = len(evidence.landmarks) > len(LANDMARKS)
        landmarks = self._landmarks.joined(evidence.landmarks, time_s, self._speeds_m_s)
        evidence = self.health.weigh(evidence._replace(landmarks=landmarks))
        before = self.beam.best.joints
        self.evidence = self.encumbrance.claim(evidence, self.beam.best.spheres)
        self.beam.follow(self.evidence, elapsed_s)
        moved_m = np.linalg.norm(self.beam.best.joints - before, axis=1)
        self._speeds_m_s = moved_m / (elapsed_s or FRAME_S)
        extra = 0
        if self.age_s < _SETTLING_S:
            extra = _SETTLING_PROPOSALS
        elif self._fits_worse(*_WORSE):
            extra = 1
        if is_assisted or not 0 < time_s - self._proposed_s < _PROPOSE_EVERY_S:
            self._proposed_s = time_s
            self.beam.propose(self.evidence, graph, extra)
        if abs(time_s - self._inspected_s) > _INSPECT_EVERY_S:
            self._inspect(evidence, time_s)

    def _inspect(self, evidence: Evidence, time_s: float) -> None:
        """Learn which bones are loose, from a fit that the network's landmarks vouch for."""
        best, was_loose = self.beam.best, self.encumbrance.loose.any()
        if not (was_loose or unexplained_share(best) > _UNEXPLAINED_SHARE):
            return
        if len(evidence.landmarks) < 2 * len(LANDMARKS):
            return
        self._inspected_s = time_s
        self._encumber(evidence, vouched_fit(self.subject, evidence, best))

    def _encumber(self, evidence: Evidence, inner: Outcome | None) -> None:
        if inner is None:
            return
        was_loose = self.encumbrance.loose.any()
        self.encumbrance.learn(evidence, inner)
        if not self.encumbrance.loose.any():
            return
        self.evidence = self.encumbrance.claim(evidence, inner.spheres)
        if was_loose:
            self.beam.admit(self.subject.fit(self.evidence, inner.state, SETTLE))
            return
        # The body has swollen to fill the thing, so it starts again.
        self.subject.forget_shape()
        self.beam = Beam(self.subject, [self.subject.fit(self.evidence, inner.state, SETTLE)])
        self.usual_energy, self._shape_from_s = self.beam.best.energy, self.age_s
        self.health.crowded = False

    def _fits_worse(self, factor: float, margin: float) -> bool:
        return self.beam.best.energy > factor * self.usual_energy + margin

    def is_believable(self) -> bool:
        """Call it once for each frame."""
        best = self.beam.best
        misfit = typical_misfit(self.evidence, best)
        # A skirt that spoilt the fit a moment ago is still there.
        lasts_s = _MISFIT_GROWS_S if misfit > self.recent_misfit else _MISFIT_FADES_S
        fading = min(self.elapsed_s / lasts_s, 1.0) if self.frames else 1.0
        self.recent_misfit += fading * (min(misfit, MOST_MISFIT) - self.recent_misfit)
        self.is_unsure = misfit > _UNSURE_MISFIT or self.health.depth_is_loose
        self.is_unsure |= bool(self.encumbrance.loose.any())
        self.folded_s = self.folded_s + self.elapsed_s if has_folded_legs(best) else 0.0
        most = MOST_MISFIT
        if misfit >= most and is_vouched_for(self.evidence, best):
            most = _MOST_VOUCHED_MISFIT
        return misfit < most and self.folded_s < _LONGEST_TUCK_S

    def learn(self) -> None:
        best, subject = self.beam.best, self.subject
        self.usual_energy += _USUAL_RATE * (
            min(best.energy, 2 * self.usual_energy) - self.usual_energy
        )
        if self.age_s < _SETTLING_S or self.frames % _COLOURS_EVERY == 0:
            subject.appearance.learn(self.evidence, best.spheres)
            subject.limbs.look(self.evidence, best)
        if subject.belief.free:
            # The first fits may be wrong, so they are soon forgotten.
            learnt_s = self.age_s - self._shape_from_s
            subject.learn_shape([best], keep=min(_FIRST_KEPT + learnt_s, _MOST_KEPT))
            if learnt_s >= _LEARNING_S:
                subject.hold_shape()

    def wants_second_look(self) -> bool:
        """Early on the start may be wrong; a much worse fit may mean a lost or new person."""
        best, waited_s = self.beam.best, self.age_s - self.looked_at_s
        if self.looked_at_s < _SECOND_LOOK_S <= self.age_s:
            self.looked_at_s = self.age_s
            return (
                len(self.evidence.cameras) < VIEWS_FOR_A_SURE_START
                or typical_misfit(self.evidence, best) > _SURE_MISFIT
            )
        if _SECOND_LOOK_S < self.age_s < _STARTING_S and waited_s > _RETRY_S:
            return typical_misfit(self.evidence, best) > _FAILED_MISFIT
        if self._fits_worse(*_FAR_WORSE):
            return waited_s > _LOOK_AGAIN_S
        if self._searched and self.unfit_s > _LONGEST_UNFIT_S:
            return waited_s > _RETRY_S  # The network has just found someone in several views.
        return waited_s > _UNFIT_LOOK_AGAIN_S and self.unfit_s > 0


def _is_odd(track: _Track) -> bool:
    return has_folded_legs(track.beam.best) or not fits_one_person(track.evidence, track.beam.best)


def _why_nobody(graph: FrameGraph) -> NoHull:
    result = graph.solve()
    return result if isinstance(result, NoHull) else NoHull.NOBODY


class Tracker:
    def __init__(self, rig: Rig, known_shape: Floats | None = None) -> None:
        self.rig, self._known_shape = rig, known_shape
        self._track: _Track | None = None
        self.alerts: list[Alert] = []

    def predict(self, time_s: float) -> Prediction | None:
        """Where the person will be, if one is being followed."""
        track = self._track
        if track is None or abs(time_s - track.time_s) > LONGEST_GAP_S:
            return None
        if track.unfit_s > _LONGEST_UNFIT_S:
            return None
        placed = place(sphere_body(), track.beam.hypotheses[0].expected(abs(time_s - track.time_s)))
        return Prediction(placed.joints, placed.spheres, track.is_unsure, track.health.faulty_views)

    def forget(self) -> None:
        self._track = None

    def step(
        self,
        observations: Sequence[ViewObservation | None],
        time_s: float,
        graph: FrameGraph,
        company: Floats = _ALONE,
    ) -> Fit | NoFit | NoHull:
        """Fit one frame. `graph` gives starts and proposals, and is solved only for those.

        `company` (N, 4) is the spheres of the other people who are followed.
        """
        self.alerts = []
        unseen = sum(bool(s and s.silhouette.pixels.size) for s in observations) < 2
        longest_s = LONGEST_GAP_S if unseen else _LONGEST_JUMP_S
        if self._track and abs(time_s - self._track.time_s) > longest_s:
            self._track = None
        if unseen:
            return _why_nobody(graph)
        track = self._track = self._follow_or_start(observations, time_s, graph, company)
        if track is None:
            return _why_nobody(graph)
        best = track.beam.best
        in_view = share_in_view(track.evidence, best)
        fits = track.is_believable()
        track.unfit_s = 0.0 if fits else track.unfit_s + track.elapsed_s
        assisted = len(track.evidence.landmarks) > 0
        self.alerts = track.health.alerts(
            best, observations, in_view, track.elapsed_s, fits, assisted
        )
        if fits and track.encumbrance.is_guessed:
            self.alerts.append(COVERED)
        if in_view < _LEAST_IN_VIEW:
            self.alerts = [alert for alert in self.alerts if alert is not UNFIT]
            return NoFit.OUT_OF_VIEW
        if not fits:
            faint = any(alert.cause is Cause.FAINT for alert in self.alerts)
            return NoFit.FAINT if faint else NoFit.NOT_A_PERSON
        track.learn()
        leader, *alternatives = track.beam.hypotheses
        trailing = [
            (alternative.outcome.joints, alternative.score - leader.score)
            for alternative in alternatives
        ]
        unsure = float(unsure_shares(observations).sum(axis=0)[track.evidence.weights > 0].mean())
        doubts = unsure, track.recent_misfit, track.encumbrance.loose
        return Fit(time_s, track.subject, track.evidence, best, trailing, *doubts)

    def _follow_or_start(
        self,
        observations: Sequence[ViewObservation | None],
        time_s: float,
        graph: FrameGraph,
        company: Floats,
    ) -> _Track | None:
        track = self._track
        if track is not None:
            track.advance(self.rig, observations, time_s, graph, company)
            if not track.wants_second_look():
                return track
        pose_seed = seed_from(graph)
        if pose_seed is None:
            if track is None or not fits_one_person(track.evidence, track.beam.best):
                return None
            track.looked_at_s = track.age_s
            return track
        fresh = _Track(
            self.rig, observations, pose_seed, time_s, Subject(self._known_shape), company
        )
        if track is None:
            return fresh
        track.looked_at_s = track.age_s
        # Compared on the silhouettes alone, as the fresh start knows no colours yet.
        old, new = (t.beam.best.view_stats[:, ENERGY].sum() for t in (track, fresh))
        alike = fresh.health.crowded == track.health.crowded
        alike &= bool(fresh.encumbrance.loose.any() <= track.encumbrance.loose.any())
        if (new < _RESTART_GAIN * old and alike) or (_is_odd(track) and not _is_odd(fresh)):
            fresh.looked_at_s = _SECOND_LOOK_S
            return fresh
        track.beam.admit(track.subject.fit(track.evidence, fresh.beam.best.state, SETTLE))
        return track
