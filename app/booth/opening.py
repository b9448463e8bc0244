"""Getting a take, the demo or the saved rig ready to play. Slow: call it from a thread."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from app.booth.feed import Feed, KeySettings
from app.booth.live_feed import LiveFeed
from app.booth.saved_rig import Layout, SavedRig
from app.booth.warm_up import warm_up
from app.demo.filming import demo_take
from app.demo.studio import Stage
from app.language import tr
from calibration.errors import InputError
from calibration.rig import Rig
from capture.take import open_take

STAGE_TITLES = {
    Stage.GREEN: "Virtual studio, green stage",
    Stage.BLUE: "Virtual studio, blue stage",
    Stage.PLAIN: "Virtual studio, plain stage",
    Stage.LANE: "Virtual walking lane",
}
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


def open_for_playing(source: Playable, report: OnProgress, cameras: Sequence[str] = ()) -> Opened:
    """`cameras` chooses among those of a take."""
    if isinstance(source, Stage):
        feed, title = (
            Feed(open_take(_prepare_demo(source, report))),
            tr(STAGE_TITLES[source]),
        )
    elif isinstance(source, SavedRig):
        warm_up(partial(report, "Preparing the kernels"))
        feed = LiveFeed(source, partial(report, "Opening the cameras"))
        title = tr("Rehearsal cameras" if source.rehearsal else "Live cameras")
    else:
        feed, title = Feed(open_take(source, cameras)), source.absolute().name
    with ExitStack() as cleanup:
        cleanup.callback(feed.close)
        if isinstance(source, Path):
            warm_up(partial(report, "Preparing the kernels"))
        for number, keyer in enumerate(feed.keyers):
            report("Learning the background", number / len(feed.keyers))
            keyer.backdrop(KeySettings())
        cleanup.pop_all()
    try:
        lane = source is Stage.LANE or (
            isinstance(feed, LiveFeed) and feed.booth.layout is Layout.LANE
        )
        return Opened(title, feed, feed.take.rig(), is_lane=lane)
    except InputError as error:
        return Opened(title, feed, None, str(error))


def _prepare_demo(stage: Stage, report: OnProgress) -> Path:
    """Film on one core while the kernels compile on the other; on later starts both are cached."""
    shares = {"filming": 0.0, "compiling": 0.0}

    def note(job: str, share: float) -> None:
        shares[job] = share
        report("Preparing the kernels and the virtual studio", sum(shares.values()) / 2)

    with ThreadPoolExecutor(1) as pool:
        filming = pool.submit(demo_take, stage, lambda share: note("filming", share))
        warm_up(lambda share: note("compiling", share))
        shares["compiling"] = 1.0
        return filming.result()
