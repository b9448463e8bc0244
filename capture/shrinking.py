"""Making a take smaller afterwards: a camera's JPEG frames take several times the room of H.264."""

import os
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import av

from capture.encoding import KEEPING, VideoWriter
from capture.packets import JPEG
from capture.take import DEFAULT_FPS
from capture.take_settings import read_take_settings
from capture.video import ANY_TAGS, VideoSource
from foundation.errors import InputError
from foundation.files import move


def shrink_take(folder: Path, cancelled: Callable[[], bool] = lambda: False) -> bool:
    """Encode a recorded take's JPEG videos as H.264, frame for frame. False if it was cancelled.

    Each video is replaced at once and only when its new one is whole, so the take opens whenever
    this stops. A video that cannot be shrunk is left as it is. No folder is ever made.
    """
    with suppress(InputError, OSError):
        if not read_take_settings(folder / "take.toml").recording:
            for video in sorted((folder / "videos").glob("[!.]*.mkv")):
                with suppress(InputError, OSError, av.FFmpegError, IndexError):
                    if not cancelled() and _is_jpeg(video):
                        _shrink(video, cancelled)
    return not cancelled()


def _is_jpeg(video: Path) -> bool:
    with av.open(str(video.absolute()), **ANY_TAGS) as container:
        return container.streams.video[0].codec_context.name == JPEG


def _shrink(video: Path, cancelled: Callable[[], bool]) -> None:
    # Always this name, so that the next try replaces what a crash has left. Takes pass over it.
    draft = video.with_name(f".{video.name}.shrinking")
    try:
        count = _encode(video, draft, cancelled)
        if count and _frames_in(draft) == count and draft.stat().st_size < video.stat().st_size:
            move(draft, video)
    finally:
        draft.unlink(missing_ok=True)


def _encode(video: Path, draft: Path, cancelled: Callable[[], bool]) -> int:
    """How many frames were written, or 0 if not all were. H.264 has no odd sizes."""
    with closing(VideoSource(video)) as source, draft.open("wb") as file:
        if source.size[0] % 2 or source.size[1] % 2:
            return 0
        count, span_s = len(source.times_s), float(source.times_s[-1])
        fps = round((count - 1) / span_s) if span_s else 0
        with closing(VideoWriter(file, source.size, fps or DEFAULT_FPS, KEEPING)) as writer:
            for index, time_s in enumerate(source.times_s):
                # Without a damaged frame, the later ones would not match their timestamps.
                if cancelled() or (picture := source.read(index)) is None:
                    return 0
                writer.write(picture, source.start_s + float(time_s))
        file.flush()
        os.fsync(file.fileno())
    return count


def _frames_in(video: Path) -> int:
    with closing(VideoSource(video)) as source:
        return len(source.times_s)
