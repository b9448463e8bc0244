"""`gait.json` and `blend.json`."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from analysis.gait.blending import Blend
from analysis.gait.features import FEATURES, Features, Gait
from analysis.gait.standards import PARTS, weights_by_name
from calibration.errors import InputError
from calibration.files import check_version, read_text, write_json

FORMAT_VERSION = 1


def write_gait(path: Path, gait: Gait, warnings: list[str]) -> None:
    content = {
        **{name: round(gait.values[name], 4) if name in gait.values else None for name in FEATURES},
        "unmeasured": gait.unmeasured,
        "passes": gait.passes,
        "spread": {name: round(value, 4) for name, value in gait.spreads.items()},
        "relative": {name: round(value, 5) for name, value in gait.relative.items()},
        "angle_curves_deg": {n: np.degrees(c).round(1).tolist() for n, c in gait.curves.items()},
        "warnings": warnings,
    }
    write_json(path, FORMAT_VERSION, content)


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
        values = {name: stored[name] for name in FEATURES if stored.get(name) is not None}
        return Features(
            values, *(stored[key] for key in ("unmeasured", "relative", "passes", "spread"))
        )


def read_blend(path: Path) -> Blend:
    with _stored(path) as stored:
        return Blend(
            weights_by_name(body=stored["body"], **stored["motion"]),
            stored["period_s"],
            tuple(stored["outside"]),
        )


@contextmanager
def _stored(path: Path) -> Iterator[dict[str, Any]]:
    try:
        stored = json.loads(read_text(path, limit_mb=1))
        check_version(path, stored["format_version"], FORMAT_VERSION)
        yield stored
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged. Run `hullbooth batch` to make it again.") from error
