"""The wizard's draft on disk, so that closing loses nothing and a camera can be redone later."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from app.playback.saved_rig import Booth, camera_from_plain, write_pictures
from app.setup.draft import Draft
from calibration.board import Board, Pattern
from calibration.camera import Lens
from calibration.detection import Corners
from calibration.stage import StageArea
from calibration.toml_file import checked_lens
from capture.images import ImageSource
from capture.picture import Picture
from capture.source import spread_pictures
from foundation.errors import InputError
from foundation.files import DAMAGE, plain_numbers, read_json, write_text

FORMAT_VERSION = 2


class DraftFile:
    def __init__(self, folder: Path) -> None:
        self._folder, self._path = folder, folder / "draft.json"
        self._saved_backgrounds: dict[str, Sequence[Picture]] = {}

    @property
    def saved_s(self) -> float:
        """When it was last written, on the clock of files."""
        return self._path.stat().st_mtime if self._path.exists() else 0.0

    def load(self) -> Draft | None:
        if not self._path.exists():
            return None
        try:
            stored = read_json(self._path, 50, FORMAT_VERSION)
            self._saved_backgrounds = {name: self._pictures(name) for name in stored["backgrounds"]}
            return Draft(
                Booth.from_plain(stored["booth"]),
                Board(**stored["board"] | {"pattern": Pattern(stored["board"]["pattern"])}),
                {
                    name: [_corners(view) for view in views]
                    for name, views in stored["lens_views"].items()
                },
                {name: self._lens(lens) for name, lens in stored["lenses"].items()},
                [{name: _corners(view) for name, view in shot.items()} for shot in stored["shots"]],
                {
                    name: self._lens(c).posed(np.reshape(c["pose"], (4, 4)))
                    for name, c in stored["placed"].items()
                },
                bool(stored["has_floor"]),
                self._saved_backgrounds,
                [camera_from_plain(camera) for camera in stored["spare"]],
                _stage(stored["stage"]) if stored.get("stage") else None,
                float(stored["walk_mm"]) if stored.get("walk_mm") else None,
            )
        except DAMAGE as error:
            raise InputError(
                f"{self._path} is damaged ({error}). Move it away to start the set-up afresh."
            ) from error

    def save(self, draft: Draft) -> None:
        for name, pictures in draft.backgrounds.items():
            if pictures is not self._saved_backgrounds.get(name):
                write_pictures(self._folder / "background" / name, pictures)
        content = {
            "format_version": FORMAT_VERSION,
            "booth": draft.booth,
            "board": draft.board,
            "lens_views": draft.lens_views,
            "lenses": draft.lenses,
            "shots": draft.shots,
            "placed": {name: asdict(c.lens) | {"pose": c.pose} for name, c in draft.placed.items()},
            "spare": draft.spare,
            "has_floor": draft.has_floor,
            "stage": draft.stage,
            "walk_mm": draft.walk_mm,
            "backgrounds": list(draft.backgrounds),
        }
        write_text(self._path, json.dumps(content, default=_plain))
        self._saved_backgrounds = dict(draft.backgrounds)

    def _lens(self, stored: dict[str, Any]) -> Lens:
        return checked_lens(str(self._path), stored["name"], stored)

    def _pictures(self, name: str) -> list[Picture]:
        source = ImageSource(self._folder / "background" / name, fps=1)
        return list(spread_pictures(source, len(source.times_s)))


def _plain(value: Any) -> object:  # noqa: ANN401 (an array or any of our dataclasses)
    return value.tolist() if isinstance(value, np.ndarray) else asdict(value)


def _stage(stored: Mapping[str, Any]) -> StageArea:
    stage = StageArea.around(plain_numbers(stored["outline"], "the stage's outline", -1, 2))
    return replace(stage, middle=plain_numbers(stored["middle"], "the stage's middle", 2))


def _corners(stored: Mapping[str, Any]) -> Corners:
    return Corners(
        np.array(stored["ids"], np.int64),
        np.array(stored["pixels"], float).reshape(len(stored["ids"]), 2),
    )
