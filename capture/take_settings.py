"""`take.toml`: what a take says about itself."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomlkit

from foundation.errors import InputError
from foundation.files import check_version, lower_keys, read_text, read_toml, write_text

FORMAT_VERSION = 1
INTERRUPTED = "The recording was interrupted. It is whole up to about its last second."
# A take that is still being written has been touched more recently than this.
_ABANDONED_S = 5.0


@dataclass(frozen=True)
class TakeSettings:
    """`offsets_s` is added to each named camera's times. `recording` is true until it is closed."""

    fps: float | None = None
    offsets_s: dict[str, float] = field(default_factory=dict)
    recording: bool = False
    warnings: list[str] = field(default_factory=list)


def read_take_settings(path: Path | None) -> TakeSettings:
    if path is None:
        return TakeSettings()
    stored = lower_keys(read_toml(path))
    check_version(path, stored.get("format_version", 1), FORMAT_VERSION)
    fps, offsets, warnings = stored.get("fps"), stored.get("offsets_s", {}), stored.get("warnings")
    if fps is not None and not _is_number(fps, 0.01, 10_000):
        raise InputError(f"{path}: fps is {fps!r}. It must be a rate, as in: fps = 25")
    if not isinstance(offsets, dict) or not all(_is_number(v, -1e6, 1e6) for v in offsets.values()):
        raise InputError(
            f"{path}: [offsets_s] must give seconds for each camera, as in: cam_2 = -0.35"
        )
    texts = [str(text) for text in warnings] if isinstance(warnings, list) else []
    return TakeSettings(fps, lower_keys(offsets), stored.get("recording") is True, texts)


def update_take_settings(folder: Path, **changes: Any) -> None:  # noqa: ANN401 (TOML values)
    """Change some keys, and keep the user's other keys and comments."""
    path = folder / "take.toml"
    document = tomlkit.parse(read_text(path, limit_mb=1)) if path.exists() else tomlkit.document()
    document.update({"format_version": FORMAT_VERSION} | changes)
    write_text(path, tomlkit.dumps(document))


def recover_takes(folder: Path) -> list[Path]:
    """Close the takes in a folder that a crash left open, and list them."""
    recovered = []
    for table in sorted(folder.glob("*/timestamps.csv")):
        with suppress(InputError, OSError):  # It opens as it is, and will be tried again.
            settings = read_take_settings(table.with_name("take.toml"))
            if settings.recording and time.time() - table.stat().st_mtime > _ABANDONED_S:
                write_text(table, table.read_bytes().rpartition(b"\n")[0].decode() + "\n")
                update_take_settings(
                    table.parent, recording=False, warnings=[INTERRUPTED, *settings.warnings]
                )
                recovered.append(table.parent)
    return recovered


def _is_number(value: object, low: float, high: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high
