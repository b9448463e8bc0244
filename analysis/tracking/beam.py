"""A few rival poses, followed from frame to frame until the evidence decides between them."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from analysis.tracking.motion import FRAME_S, amble_cost, difference, motion_leads
from analysis.tracking.proposals import ARMS, LEGS, LIMBS, Proposer
from analysis.tracking.sphere_body import POSE, POSITION
from analysis.tracking.subject import FOLLOW, GLIDE, SETTLE, Subject
from kernels.fitting import Outcome
from kernels.jit import Floats
from kernels.kinematics import stepped
from kernels.silhouette_terms import Evidence


@dataclass(frozen=True, eq=False)
class Hint:
    """The graph method's `JOINTS` for a frame, and points (N, 3) that fill the hull."""

    joints: Floats
    cloud: Floats


# A frame's hint, worked out only if it is asked for. None if there is no hull.
Hints = Callable[[], Hint | None]

_MOMENTUM = 0.85
_MEMORY = 0.85
_MOST_RIVALS = 2
DISTINCT_M = 0.09
# A rival is kept while it trails by less than this, plus this share of the leader's energy.
_CLOSE, _CLOSE_SHARE = 30.0, 0.3
_JUMP_COST = 15.0
# After a frame with less surprise than this, the next needs fewer steps.
_FORESEEN = 15.0
_CHALLENGES = (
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
# A rival that takes over may have mended the outline with the wrong limb, so these follow it.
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
        self._challenges, self._due = cycle(_CHALLENGES), 0.0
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
            schedule = GLIDE if before.surprise < _FORESEEN else FOLLOW
            outcome = self._subject.fit(
                evidence, expected, schedule if elapsed_s < 0.06 else SETTLE, leads
            )
            score = _MEMORY * hypothesis.score + outcome.energy + outcome.surprise / 2
            velocity = difference(outcome.state, before.state) / elapsed_s
            followed.append(
                Hypothesis(outcome, velocity, score + amble_cost(outcome.joints, velocity))
            )
        self._keep(followed)

    def challenge(
        self, evidence: Evidence, hints: Hints, extra: int = 0, most: float = np.inf
    ) -> None:
        """Try this frame's share of rivals. Few cameras leave more in doubt, and more time."""
        self._due += min((3.5 / len(evidence.cameras)) ** 2, most) + extra
        while self._due >= 1:
            self._try_rival(next(self._challenges), evidence, hints)
            self._due -= 1
        if len(evidence.cameras) == 2:
            # Legs that pass each other in one view of two look the same as legs that turn back.
            self._try_rival("legs", evidence, hints)
        if len(evidence.landmarks):
            start = Proposer(self._subject, evidence).by_landmarks(self.best)
            if start is not None:
                self.admit(self._subject.fit(evidence, start, SETTLE))
        if amble_cost(self.best.joints, self.hypotheses[0].velocity):
            self._try_rival("arms", evidence, hints)
        if np.abs(self.best.joints - self._joints_before).max() > _LEAP_M:
            self._doubts = deque(_AFTER_A_LEAP)
        elif self._doubts:
            self._try_rival(self._doubts.popleft(), evidence, hints)
        self._joints_before = self.best.joints

    def _try_rival(self, kind: str, evidence: Evidence, hints: Hints) -> None:
        propose, best = Proposer(self._subject, evidence), self.best
        match kind:
            case "graph" if (hint := hints()) is not None:
                start = propose.graph_limbs(best, hint.joints)
            case "facing":
                start = propose.turned_round(best)
            case "legs":
                start = propose.swapped(best, LEGS)
            case "arms":
                start = propose.swapped(best, ARMS)
            case "stride":
                start = propose.swapped(best, ARMS, LEGS)
            case "crossing":
                start = propose.exchanged(best, LEGS)
            case _:
                # Arms get lost more often, and show it less.
                odds = (
                    np.array([best.blame[b : b + 3].sum() for b in LIMBS]) * (2, 2, 1, 1) + 1
                ) ** 2
                start = propose.searched(
                    best, self._rng.choice(LIMBS, p=odds / odds.sum()), self._rng
                )
        self.admit(self._subject.fit(evidence, start, SETTLE))

    def admit(self, outcome: Outcome) -> None:
        """Add a rival that has no past. It takes the leader's, and pays for the jump."""
        leader = self.hypotheses[0]
        velocity = np.zeros_like(leader.velocity)
        velocity[POSITION] = leader.velocity[POSITION]
        score = leader.score + outcome.energy - leader.outcome.energy + _JUMP_COST
        score += amble_cost(outcome.joints, velocity) - amble_cost(self.best.joints, velocity)
        self._keep([*self.hypotheses, Hypothesis(outcome, velocity, score)])

    def _keep(self, found: list[Hypothesis]) -> None:
        leader, *rivals = sorted(found, key=lambda hypothesis: hypothesis.score)
        self.hypotheses = kept = [leader]
        for rival in rivals:
            close = rival.score - leader.score < _CLOSE + _CLOSE_SHARE * leader.outcome.energy
            distinct = all(
                np.abs(rival.outcome.joints - k.outcome.joints).max() > DISTINCT_M for k in kept
            )
            if close and distinct and len(kept) <= _MOST_RIVALS:
                kept.append(rival)
