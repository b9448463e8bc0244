"""`gait.json` and `blend.json`."""

from pathlib import Path

import numpy as np

from analysis.gait.blending import Blend
from analysis.gait.features import FEATURES, Gait
from analysis.gait.standards import PARTS
from calibration.files import write_json

FORMAT_VERSION = 1


def write_gait(path: Path, gait: Gait, warnings: list[str]) -> None:
    content = {
        **{name: round(gait.values[name], 4) if name in gait.values else None for name in FEATURES},
        "unmeasured": gait.unmeasured,
        "passes": gait.passes,
        "spread": {name: round(value, 4) for name, value in gait.spreads.items()},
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
