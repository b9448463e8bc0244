"""Lining up a take whose clips were started at different moments."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from capture.offsets import LONGEST_S, Offset, estimate_offsets
from capture.take import Take, open_take
from capture.take_settings import update_take_settings
from foundation.errors import InputError


def frames_to_examine(take: Take) -> int:
    return sum(int(np.searchsorted(view.source.times_s, LONGEST_S)) for view in take.views)


def estimate(take: Take, advance: Callable[[], None]) -> dict[str, Offset]:
    """Offsets for `take.toml`, which count from the times that `timestamps.csv` gives, if any."""
    starts_s = [c[0] - s for c, s in zip(take.clocks_s, take.offsets_s.values(), strict=True)]
    offsets = estimate_offsets([view.source for view in take.views], advance)
    return {
        view.name: offset
        if offset.seconds is None
        else Offset(round(offset.seconds - start_s + starts_s[0], 3), offset.likeness)
        for view, offset, start_s in zip(take.views, offsets, starts_s, strict=True)
    }


def save_offsets(folder: Path, offsets_s: Mapping[str, float]) -> None:
    """Refuses offsets that would leave the clips with no time in common."""
    with open_take(folder, calibrated=False, offsets_s=offsets_s) as take:
        if unknown := set(offsets_s) - {view.name for view in take.views}:
            names = ", ".join(view.name for view in take.views)
            raise InputError(
                f"{folder} has no camera named {', '.join(sorted(unknown))}. Choose from: {names}."
            )
    update_take_settings(folder, offsets_s=dict(offsets_s))
