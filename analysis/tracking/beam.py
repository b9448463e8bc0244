"""A few competing poses, followed from frame to frame until the evidence decides between them."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from analysis.graph_method.frame_graph import FrameGraph
from analysis.graph_method.joints import JointFinder
from analysis.hull import NoHull
from analysis.tracking.motion import FRAME_S, difference, motion_leads, same_side_swing_cost
from analysis.tracking.proposals import ARMS, LEGS, LIMBS, Proposer
from analysis.tracking.sphere_body import POSE, POSITION
from analysis.tracking.subject import FOLLOW, GLIDE, SETTLE, Subject
from foundation.arrays import Floats
from kernels.tracking.fitting import Outcome
from kernels.tracking.kinematics import stepped
from kernels.tracking.silhouette_terms import Evidence


@dataclass(frozen=True, eq=False)
class PoseSeed:
    """The graph method's `JOINTS` for a frame, and points (N, 3) that fill the hull."""

    joints: Floats
    cloud: Floats


def seed_from(graph: FrameGraph | None) -> PoseSeed | None:
    """None if there is no hull."""
    if graph is None or isinstance(result := graph.solve(), NoHull):
        return None
    joints = JointFinder().find(result.skeleton, result.match.labels)
    return PoseSeed(joints.positions, result.skeleton.hull.points)


# The share of its speed that a pose keeps, and of its score. Limbs seldom keep a speed for long.
_MOMENTUM = 0.85
_MEMORY = 0.85
_MOST_ALTERNATIVES = 2
DISTINCT_M = 0.09
# An alternative is kept while it trails by less than this, plus this share of the leader's energy.
_CLOSE, _CLOSE_SHARE = 30.0, 0.3
_JUMP_COST = 15.0
# After a frame with a lower motion cost than this, the next needs fewer steps.
_FORESEEN = 15.0
_PROPOSALS = (
    "limb",
    "limb",
    "legs",
    "limb",
    "graph",
    "limb",
    "facing",
    "limb",
    "stride",
    "limb",
    "arms",
    "limb",
    "crossing",
)
# An alternative that takes over may have mended the outline with the wrong limb, so these follow
# it.
_LEAP_M, _AFTER_A_LEAP = 0.35, ("crossing", "legs", "arms", "facing") * 3


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """`score` is the energy of recent frames, the older ones fading. `velocity` is per second."""

    outcome: Outcome
    velocity: Floats
    score: float

    def expected(self, elapsed_s: float) -> Floats:
        """The state that its motion leads to."""
        return stepped(self.outcome.state, _MOMENTUM * min(elapsed_s, 0.1) * self.velocity)


class Beam:
    """`hypotheses` are in order, the best first."""

    def __init__(self, subject: Subject, outcomes: Iterable[Outcome]) -> None:
        self._subject = subject
        self._rng = np.random.default_rng(0)
        self._proposals, self._due = cycle(_PROPOSALS), 0.0
        self._keep([Hypothesis(o, np.zeros(POSE.stop), o.energy) for o in outcomes])
        self._doubts, self._joints_before = deque[str](), self.best.joints

    @property
    def best(self) -> Outcome:
        return self.hypotheses[0].outcome

    def follow(self, evidence: Evidence, elapsed_s: float) -> None:
        elapsed_s = elapsed_s or FRAME_S
        followed = []
        for hypothesis in self.hypotheses:
            before = hypothesis.outcome
            expected = hypothesis.expected(elapsed_s)
            leads = motion_leads(expected, before.joints, elapsed_s)
            schedule = GLIDE if before.motion_cost < _FORESEEN else FOLLOW
            outcome = self._subject.fit(
                evidence, expected, schedule if elapsed_s < 0.06 else SETTLE, leads
            )
            score = _MEMORY * hypothesis.score + outcome.energy + outcome.motion_cost / 2
            velocity = difference(outcome.state, before.state) / elapsed_s
            followed.append(
                Hypothesis(
                    outcome, velocity, score + same_side_swing_cost(outcome.joints, velocity)
                )
            )
        self._keep(followed)

    def propose(
        self, evidence: Evidence, graph: FrameGraph | None, extra: int = 0, most: float = np.inf
    ) -> None:
        """Try this frame's share of proposals. Few cameras leave more doubt, and more time."""
        self._due += min((3.5 / len(evidence.cameras)) ** 2, most) + extra
        while self._due >= 1:
            self._try_hypothesis(next(self._proposals), evidence, graph)
            self._due -= 1
        if len(evidence.cameras) == 2:
            # Legs that pass each other in one view of two look the same as legs that turn back.
            self._try_hypothesis("legs", evidence, graph)
        if len(evidence.landmarks):
            start = Proposer(self._subject, evidence).by_landmarks(self.best)
            if start is not None:
                self.admit(self._subject.fit(evidence, start, SETTLE))
        if same_side_swing_cost(self.best.joints, self.hypotheses[0].velocity):
            self._try_hypothesis("arms", evidence, graph)
        if np.abs(self.best.joints - self._joints_before).max() > _LEAP_M:
            self._doubts = deque(_AFTER_A_LEAP)
        elif self._doubts:
            self._try_hypothesis(self._doubts.popleft(), evidence, graph)
        self._joints_before = self.best.joints

    def _try_hypothesis(self, kind: str, evidence: Evidence, graph: FrameGraph | None) -> None:
        proposer, best = Proposer(self._subject, evidence), self.best
        match kind:
            # A hull costs ten other proposals, and one from two views is full of ghost limbs.
            case "graph" if len(evidence.cameras) > 2 and (pose_seed := seed_from(graph)):
                start = proposer.graph_limbs(best, pose_seed.joints)
            case "facing":
                start = proposer.turned_round(best)
            case "legs":
                start = proposer.swapped(best, LEGS)
            case "arms":
                start = proposer.swapped(best, ARMS)
            case "stride":
                start = proposer.swapped(best, ARMS, LEGS)
            case "crossing":
                start = proposer.exchanged(best, LEGS)
            case _:
                # Arms get lost more often, and show it less.
                odds = (
                    np.array([best.bone_residuals[b : b + 3].sum() for b in LIMBS]) * (2, 2, 1, 1)
                    + 1
                ) ** 2
                start = proposer.searched(
                    best, self._rng.choice(LIMBS, p=odds / odds.sum()), self._rng
                )
        self.admit(self._subject.fit(evidence, start, SETTLE))

    def admit(self, outcome: Outcome) -> None:
        """Add an alternative that has no past. It takes the leader's, and pays for the jump."""
        leader = self.hypotheses[0]
        velocity = np.zeros_like(leader.velocity)
        velocity[POSITION] = leader.velocity[POSITION]
        score = leader.score + outcome.energy - leader.outcome.energy + _JUMP_COST
        score += same_side_swing_cost(outcome.joints, velocity) - same_side_swing_cost(
            self.best.joints, velocity
        )
        self._keep([*self.hypotheses, Hypothesis(outcome, velocity, score)])

    def _keep(self, found: list[Hypothesis]) -> None:
        leader, *alternatives = sorted(found, key=lambda hypothesis: hypothesis.score)
        self.hypotheses = kept = [leader]
        for alternative in alternatives:
            close = alternative.score - leader.score < _CLOSE + _CLOSE_SHARE * leader.outcome.energy
            distinct = all(
                np.abs(alternative.outcome.joints - k.outcome.joints).max() > DISTINCT_M
                for k in kept
            )
            if close and distinct and len(kept) <= _MOST_ALTERNATIVES:
                kept.append(alternative)
