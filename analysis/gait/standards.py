"""The standard bodies and walks that a character is blended from.

The paper blends whole walks, and then no mixture has both a deep stoop and a wide swing. Here the
legs, each arm and the back have weights of their own.

See Okumura et al., section 3.1 (docs/references.md).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy

from analysis.body.dressing import avatar
from analysis.body.model import body_model
from analysis.gait.walker import Cycle, Walker
from foundation.arrays import Floats

STANDARDS_FILE = Path(__file__).with_name("standards.npz")
USUAL_HEIGHT_M, USUAL_PERIOD_S = 1.7, 1.1


class BlendPart(NamedTuple):
    models: tuple[str, ...]
    features: tuple[str, ...]


_ARM = ("average", "large_swing", "small_swing", "forward_swing", "backward_swing")
# The body's features are in metres. The others are relative to the height, so that a child can
# have an adult's walk.
PARTS = {
    "body": BlendPart(
        (
            "tall_slim",
            "tall_heavy",
            "short_slim",
            "short_heavy",
            "child_slim",
            "child_heavy",
            "broad",
            "deep",
        ),
        ("height_m", "width_m", "thickness_m"),
    ),
    "legs": BlendPart(
        ("average", "long_stride", "short_stride", "slow_left_step", "slow_right_step"),
        ("stride_m", "step_asymmetry"),
    ),
    "left_arm": BlendPart(_ARM, ("left_arm_front_m2", "left_arm_back_m2")),
    "right_arm": BlendPart(_ARM, ("right_arm_front_m2", "right_arm_back_m2")),
    "back": BlendPart(
        ("average", "stooped", "upright", "leaning", "round_shouldered"),
        ("back_slope_deg", "back_curvature"),
    ),
}
MODELS = [(part, model) for part, own in PARTS.items() for model in own.models]
BLENDED = [feature for own in PARTS.values() for feature in own.features]
Weights = Mapping[str, Floats]


def rows_of(part: str) -> list[int]:
    return [MODELS.index((part, model)) for model in PARTS[part].models]


def columns_of(part: str) -> list[int]:
    return [BLENDED.index(feature) for feature in PARTS[part].features]


def weights_by_name(**named: Mapping[str, float]) -> Weights:
    """For each part its models' shares. A part that is left out is the average's."""
    usual = {part: {"average": 1.0} for part in PARTS}
    usual["body"] = {"tall_slim": 0.34, "tall_heavy": 0.11, "short_slim": 0.41, "short_heavy": 0.14}
    shares = {
        part: np.array([{**usual, **named}[part].get(model, 0.0) for model in own.models])
        for part, own in PARTS.items()
    }
    return {part: own / own.sum() for part, own in shares.items()}


@dataclass(frozen=True, eq=False)
class Standards:
    """`changes` and `limps` are how each of `MODELS` differs from the `average` cycle, and
    `features` (`MODELS`, `BLENDED`) is what was measured when it was filmed.

    Features do not blend in a straight line: a thick body hides more of an arm. So random blends
    were filmed too: `trials` are their blended features, and `outcomes` what was measured.
    """

    shapes: Floats
    average: Floats
    changes: Floats
    limps: Floats
    features: Floats
    trials: Floats
    outcomes: Floats

    def walker(self, weights: Weights, period_s: float) -> Walker:
        every = np.concatenate([weights[part] for part in PARTS])
        cycle = Cycle(
            self.average + np.tensordot(every, self.changes, 1), float(every @ self.limps)
        )
        return Walker.of(avatar(body_model().body(weights["body"] @ self.shapes)), cycle, period_s)

    def table(self, part: str) -> Floats:
        """The part's own models by its own features."""
        return self.features[np.ix_(rows_of(part), columns_of(part))]

    @cached_property
    def bounds(self) -> Floats:
        """The least and the greatest (2, `BLENDED`) among the models."""
        return np.hstack([(self.table(p).min(axis=0), self.table(p).max(axis=0)) for p in PARTS])

    def blended(self, weights: Weights) -> Floats:
        return np.concatenate([weights[part] @ self.table(part) for part in PARTS])

    def expected(self, weights: Weights) -> Floats:
        """What filming this blend would measure."""
        blended = self.blended(weights)
        return blended + self._beyond(blended[None] / np.ptp(self.bounds, axis=0))[0]

    @cached_property
    def _beyond(self) -> Callable[[Floats], Floats]:
        places = self.trials / np.ptp(self.bounds, axis=0)
        return scipy.interpolate.RBFInterpolator(
            places, self.outcomes - self.trials, smoothing=0.1, kernel="cubic", degree=2
        )


@cache
def standards() -> Standards:
    with np.load(STANDARDS_FILE) as stored:
        return Standards(*(stored[field.name].astype(float) for field in fields(Standards)))
