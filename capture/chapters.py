"""One recording that a camera has cut into several files."""

import itertools
import re
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from capture.images import IMAGE_SUFFIXES, visible_entries
from capture.picture import Picture
from capture.video import VIDEO_SUFFIXES, VideoSource
from foundation.errors import InputError
from foundation.files import natural_key

# GoPro puts the chapter before the recording's number: GX010042 and GX020042, or on older
# cameras GOPR0042 and GP010042.
_GOPRO = re.compile(r"(?:GOPR|G[HXP](\d\d))(\d{4})", re.IGNORECASE)
_MOST_CHAPTERS = 100


def gopro_numbers(path: Path) -> tuple[int, int] | None:
    """The recording and the chapter, if the file has a GoPro's name."""
    found = _GOPRO.fullmatch(path.stem)
    return (int(found[2]), int(found[1] or 0)) if found else None


def _gopro_siblings(path: Path) -> list[Path]:
    """The chapters of this file's recording that lie beside it, itself among them."""
    if not (own := gopro_numbers(path)):
        return [path]
    beside = (p for p in visible_entries(path.parent) if p.suffix.lower() == path.suffix.lower())
    same = [p for p in beside if (numbers := gopro_numbers(p)) and numbers[0] == own[0]]
    # Two cameras may give one number to their recordings, but then their chapters repeat.
    return same if len(set(map(gopro_numbers, same))) == len(same) else [path]


def is_later_chapter(path: Path) -> bool:
    return min(_gopro_siblings(path), key=lambda each: gopro_numbers(each) or ()) != path


def chapters_in(path: Path) -> list[Path]:
    """The videos in one camera's folder, or those that go with one file, in the order of filming.

    A folder that is mostly images has none.
    """
    if not path.is_dir():
        return _in_order(_gopro_siblings(path))
    entries = visible_entries(path)
    videos = [p for p in entries if p.suffix.lower() in VIDEO_SUFFIXES]
    images = sum(p.suffix.lower() in IMAGE_SUFFIXES for p in entries)
    return _in_order(videos) if images <= len(videos) else []


def _in_order(videos: Sequence[Path]) -> list[Path]:
    """Raises `InputError` if their names show that they are not one whole recording."""
    if len(videos) > _MOST_CHAPTERS:
        raise InputError(
            f"{videos[0].parent} has {len(videos)} videos, and one camera's recording may have "
            f"{_MOST_CHAPTERS} chapters. Keep only the chapters of one recording there."
        )
    numbered = {numbers: path for path in videos if (numbers := gopro_numbers(path))}
    if not videos or len(numbered) < len(videos):
        return sorted(videos, key=lambda path: natural_key(path.name))
    order = sorted(numbered)
    for before, after in itertools.pairwise(order):
        if before[0] != after[0]:
            raise InputError(
                f"{numbered[before]} and {numbered[after].name} are different recordings, not "
                "chapters of one. Keep only the chapters of one recording there."
            )
        if after[1] != before[1] + 1:
            raise InputError(
                f"A chapter is missing between {numbered[before]} and {numbered[after].name}. "
                "Copy it from the camera."
            )
    return [numbered[numbers] for numbers in order]


class ChapterSource:
    """Videos that play one after another, with no gap."""

    def __init__(self, chapters: Sequence[VideoSource]) -> None:
        self.chapters, first = tuple(chapters), chapters[0]
        self.size, self.stored_size, self.tags = first.size, first.stored_size, first.tags
        self.warnings: list[str] = []
        period_s = float(np.median(np.diff(first.times_s))) if len(first.times_s) > 1 else 1 / 30
        self.starts_s = np.cumsum([0, *(c.times_s[-1] + period_s for c in chapters[:-1])])
        self.times_s = np.concatenate(
            [c.times_s + start_s for c, start_s in zip(chapters, self.starts_s, strict=True)]
        )
        self._firsts = np.cumsum([0, *(len(c.times_s) for c in chapters[:-1])])
        self._gather_warnings()

    def read(self, index: int) -> Picture | None:
        number = int(np.searchsorted(self._firsts, index, "right")) - 1
        picture = self.chapters[number].read(index - int(self._firsts[number]))
        if picture is None:
            self._gather_warnings()
        return picture

    def close(self) -> None:
        for chapter in self.chapters:
            chapter.close()

    def _gather_warnings(self) -> None:
        self.warnings[:] = [text for chapter in self.chapters for text in chapter.warnings]


def open_chapters(paths: Sequence[Path]) -> VideoSource | ChapterSource:
    chapters: list[VideoSource] = []
    with ExitStack() as opened:
        for path in paths:
            chapters.append(VideoSource(path))
            opened.callback(chapters[-1].close)
            if chapters[-1].size != chapters[0].size:
                raise InputError(
                    f"{paths[0]} and {path.name} differ in size, so they are not chapters of one "
                    "recording. Keep only the chapters of one recording there."
                )
        opened.pop_all()
    return chapters[0] if len(chapters) == 1 else ChapterSource(chapters)
