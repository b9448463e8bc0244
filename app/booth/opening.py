"""Getting a take or the demo ready to play. Slow, so the window calls it from a thread."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from app.booth.feed import Feed, KeySettings
from app.booth.warm_up import warm_up
from app.demo.filming import demo_take
from app.demo.studio import Stage
from calibration.errors import InputError
from calibration.rig import Rig
from capture.take import open_take

# Told what is being done and how much of it is done. It may raise to cancel.
Report = Callable[[str, float], None]


@dataclass(frozen=True, eq=False)
class Opened:
    """`rig` is None for a take that gives silhouettes only, and `no_rig` says why."""

    title: str
    feed: Feed
    rig: Rig | None
    no_rig: str = ""


def open_for_playing(source: Path | Stage, report: Report) -> Opened:
    if isinstance(source, Stage):
        folder, title = _prepare_demo(source, report), f"Virtual studio, {source} stage"
    else:
        folder, title = source, source.absolute().name
    with ExitStack() as cleanup:
        take = cleanup.enter_context(open_take(folder))
        if isinstance(source, Path):
            warm_up(lambda share: report("Preparing the kernels", share))
        feed = Feed(take)
        for number, keyer in enumerate(feed.keyers):
            report("Learning the background", number / len(feed.keyers))
            keyer.backdrop(KeySettings())
        cleanup.pop_all()
    try:
        return Opened(title, feed, take.rig())
    except InputError as error:
        return Opened(title, feed, None, str(error))


def _prepare_demo(stage: Stage, report: Report) -> Path:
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
