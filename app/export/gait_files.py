"""`gait.json` and `blend.json`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from analysis.gait.blending import Blend
from analysis.gait.features import FEATURES, Features, Gait
from analysis.gait.phases import Phases
from analysis.gait.standards import PARTS, weights_by_name
from foundation.errors import InputError
from foundation.files import DAMAGE, plain_numbers, read_json, write_json

FORMAT_VERSION = 1


def write_gait(path: Path, gait: Gait, warnings: list[str]) -> None:
    # Times that were withheld as perhaps slow motion are withheld here too.
    side = gait.diagnostics.side if "period_s" in gait.values else None
    height_m = gait.diagnostics.height_by_silhouettes_m
    content = {
        **{name: round(gait.values[name], 4) if name in gait.values else None for name in FEATURES},
        "height_by_silhouettes_m": height_m and round(height_m, 4),
        "unmeasured": gait.unmeasured,
        "uncertainty": {name: round(value, 4) for name, value in gait.uncertainties.items()},
        "passes": gait.passes,
        "strides": [
            {name: round(v, 4) if isinstance(v, float) else v for name, v in asdict(each).items()}
            for each in gait.strides
        ],
        "spread": {name: round(value, 4) for name, value in gait.spreads.items()},
        "relative": {name: round(value, 5) for name, value in gait.relative.items()},
        "angle_curves_deg": {n: np.degrees(c).round(1).tolist() for n, c in gait.curves.items()},
        "support_s": {
            "legs": _support(side.legs if side else None),
            "arms": _support(side.arms if side else None),
        },
        "warnings": warnings,
    }
    write_json(path, FORMAT_VERSION, content)


def _support(phases: Phases | None) -> dict[str, list[float]]:
    if phases is None:
        return {"single": [], "double": []}
    return {
        "single": phases.single_s.round(3).tolist(),
        "double": phases.double_s.round(3).tolist(),
    }


def write_blend(path: Path, blend: Blend) -> None:
    weights = {
        part: dict(zip(own.models, blend.weights[part].round(6).tolist(), strict=True))
        for part, own in PARTS.items()
    }
    content = {
        "body": weights.pop("body"),
        "motion": weights,
        "period_s": round(blend.period_s, 4),
        "outside": blend.outside,
    }
    write_json(path, FORMAT_VERSION, content)


def read_gait(path: Path) -> Features:
    with _stored(path) as stored:
        values = _amounts({name: stored[name] for name in FEATURES if stored[name] is not None})
        relative, spreads = _amounts(stored["relative"]), _amounts(stored["spread"])
        unmeasured = dict(stored["unmeasured"])
        if (
            values.keys() | unmeasured.keys() != set(FEATURES)
            or not values.keys() <= relative.keys()
        ):
            raise ValueError("a feature is missing")
        margins = _amounts(stored.get("uncertainty", {}))
        passes = int(stored["passes"])
        return Features(values, unmeasured, relative, passes, spreads, uncertainties=margins)


def read_blend(path: Path) -> Blend:
    with _stored(path) as stored:
        parts = {"body": stored["body"], **stored["motion"]}
        named = {part: _amounts(parts[part]) for part in PARTS}
        for part, own in PARTS.items():
            if (
                min(shares := [named[part][model] for model in own.models]) < 0
                or sum(shares) < 0.01
            ):
                raise ValueError("weights are shares")
        if not 0.2 < stored["period_s"] < 10 or not set(stored["outside"]) <= set(FEATURES):
            raise ValueError("no such walk")
        return Blend(weights_by_name(**named), stored["period_s"], tuple(stored["outside"]))


def _amounts(stored: dict[str, Any]) -> dict[str, float]:
    return {name: float(plain_numbers(value, name)) for name, value in stored.items()}


@contextmanager
def _stored(path: Path) -> Iterator[dict[str, Any]]:
    try:
        yield read_json(path, 1, FORMAT_VERSION)
    except DAMAGE as error:
        raise InputError(f"{path} is damaged. Run `hullbooth batch` to make it again.") from error
