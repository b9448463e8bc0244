"""Getting a take, the demo or the saved rig ready to play. Slow: call it from a thread."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from app.pipeline.feed import Feed, TakeFeed
from app.pipeline.key_settings import KeySettings
from app.playback.glimpses import Glimpses, OnGlimpse
from app.playback.live_feed import LiveFeed
from app.playback.saved_rig import Layout, SavedRig
from app.playback.warm_up import compile_kernels
from app.studio.filming import demo_take
from app.studio.studio import Stage
from app.text.language import tr
from calibration.rig import Rig
from capture.take import Take, open_take
from foundation.errors import InputError

STAGE_TITLES = {
    Stage.GREEN: "Virtual studio, green stage",
    Stage.BLUE: "Virtual studio, blue stage",
    Stage.PLAIN: "Virtual studio, plain stage",
    Stage.LANE: "Virtual walking lane",
    Stage.VENUE: "Virtual public room",
}
Fed = TypeVar("Fed", bound=Feed)
Playable = Path | Stage | SavedRig
# Told what is being done and how much of it is done. It may raise to cancel.
OnProgress = Callable[[str, float], None]


@dataclass(frozen=True, eq=False)
class Opened:
    """`rig` is None for a take that gives silhouettes only, and `no_rig` says why."""

    title: str
    feed: Feed
    rig: Rig | None
    no_rig: str = ""
    is_lane: bool = False

    @property
    def live(self) -> LiveFeed | None:
        """The feed, if it is of running cameras."""
        return self.feed if isinstance(self.feed, LiveFeed) else None

    @property
    def take(self) -> Take | None:
        """The take, if the feed is of one."""
        return self.feed.take if isinstance(self.feed, TakeFeed) else None


def open_for_playing(
    source: Playable,
    report: OnProgress,
    cameras: Sequence[str] = (),
    on_glimpse: OnGlimpse | None = None,
) -> Opened:
    """`cameras` chooses among those of a take. If this takes long, their pictures are shown."""
    feed: Feed
    glimpses = Glimpses(on_glimpse)
    if isinstance(source, SavedRig):
        feed = _open_cameras(source, report, glimpses)
        _learn_backgrounds(feed, partial(report, "Learning the background"))
        if feed.network:
            feed.network.load()
        title = tr("Rehearsal cameras" if source.rehearsal else "Live cameras")
        is_lane = feed.booth.layout is Layout.LANE
    else:
        feed = _open_while_compiling(source, cameras, report, glimpses)
        is_lane = source is Stage.LANE
        title = tr(STAGE_TITLES[source]) if isinstance(source, Stage) else source.absolute().name
    try:
        return Opened(title, feed, feed.rig(), is_lane=is_lane)
    except InputError as error:
        return Opened(title, feed, None, str(error))


def _open_cameras(rig: SavedRig, report: OnProgress, glimpses: Glimpses) -> LiveFeed:
    """They come first, so that a camera's fault is not found only after the compiling."""
    feed = LiveFeed(rig, partial(report, "Opening the cameras"))

    def go_on(share: float) -> None:
        report("Preparing the kernels", share)
        if share < 1 and glimpses.is_due:
            glimpses.show([view.source.read(0) for view in feed.views])

    with ExitStack() as cleanup:
        cleanup.callback(feed.close)
        compile_kernels(go_on)
        cleanup.pop_all()
    return feed


def _learn_backgrounds(feed: Fed, progress: Callable[[float], None]) -> Fed:
    """The feed is closed if that fails."""
    with ExitStack() as cleanup:
        cleanup.callback(feed.close)
        feed.prepare(KeySettings(), progress)
        cleanup.pop_all()
    return feed


def _open_while_compiling(
    source: Path | Stage, cameras: Sequence[str], report: OnProgress, glimpses: Glimpses
) -> Feed:
    """The take is filmed or read by a thread, while other processes compile the kernels."""
    is_demo, shares = isinstance(source, Stage), {"take": 0.0, "kernels": 0.0}
    title = "Preparing the kernels and the virtual studio" if is_demo else "Preparing the kernels"

    def note(job: str, share: float) -> None:
        shares[job] = max(share, shares[job])
        report(title, sum(shares.values()) / 2)

    def open_feed() -> TakeFeed:
        if isinstance(source, Stage):
            take = open_take(demo_take(source, partial(note, "take"), glimpses.show))
        else:
            take = open_take(source, cameras)
        return _learn_backgrounds(TakeFeed(take), partial(note, "take"))

    def go_on(share: float) -> None:
        if opening.done():
            take = opening.result().take  # A bad take is reported now, and not after the compiling.
            if share < 1:
                glimpses.play(take)
        note("kernels", share)

    def close_if_opened() -> None:
        if opening.exception() is None:
            opening.result().close()

    with ThreadPoolExecutor(1) as pool, ExitStack() as cleanup:
        opening = pool.submit(open_feed)
        cleanup.callback(close_if_opened)
        compile_kernels(go_on)
        cleanup.pop_all()
    return opening.result()
