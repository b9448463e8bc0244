"""Whether the booth can take a visitor, and what would mend it if not."""

from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from analysis.hull import NoHull
from analysis.tracking.alerts import Alert, Cause
from app.booth.capturing import LONGEST_WALK_S
from app.booth.records import Activity, Plan
from app.playback.opening import Opened
from app.playback.player import ProcessedFrame
from capture.live.reader import State
from capture.live.recorder import free_bytes, needed_bytes
from capture.take import DEFAULT_FPS

_FEW_VISITORS = 20
_SPOILT_SHARE = 0.3


class Fix(Enum):
    """In the words of its button."""

    REOPEN = "Open again"
    WIZARD = "Set up…"
    KEEP = "Keep"
    BACKGROUND = "Refresh"
    FOLDER = "Other folder…"


@dataclass(frozen=True)
class Readiness:
    """It is red if it has a `fix`, and then no visitor can start if it `blocks`."""

    subject: str
    text: str
    fix: Fix | None = None
    blocks: bool = False


STALLED = Readiness("Cameras", "The pictures have stopped.", Fix.REOPEN, blocks=True)


def readiness(
    opened: Opened, processed: ProcessedFrame | None, folder: Path, plan: Plan
) -> list[Readiness]:
    return [
        _cameras(opened),
        _calibration(opened, processed),
        _background(opened, processed),
        _disk(opened, folder, plan),
    ]


def _cameras(opened: Opened) -> Readiness:
    if opened.live is None:
        return Readiness(
            "Cameras", f"{len(opened.feed.backdrops)} virtual or recorded cameras, to practise on."
        )
    statuses = opened.live.array.statuses()
    if lost := [status.name for status in statuses if status.state is not State.LIVE]:
        text = f"No picture from {', '.join(lost)}. Check the cable."
        return Readiness("Cameras", text, Fix.REOPEN, len(statuses) - len(lost) < 2)
    return Readiness("Cameras", f"All {len(statuses)} are working.")


def _calibration(opened: Opened, processed: ProcessedFrame | None) -> Readiness:
    if opened.rig is None:
        return Readiness("Calibration", opened.no_rig, Fix.WIZARD, blocks=True)
    said = processed.frame_result.all_alerts if processed and processed.frame_result else []
    causes = {alert.cause: alert for alert in said if isinstance(alert, Alert)}
    if Cause.RIG in causes:
        return Readiness("Calibration", causes[Cause.RIG], Fix.WIZARD)
    if Cause.TURNED in causes and opened.live:
        return Readiness("Calibration", causes[Cause.TURNED], Fix.KEEP)
    moved = opened.live.bump_alerts if opened.live else []
    if faults := moved + opened.rig.warnings:
        return Readiness("Calibration", faults[0], Fix.WIZARD)
    return Readiness("Calibration", "The cameras are calibrated.")


def _background(opened: Opened, processed: ProcessedFrame | None) -> Readiness:
    views = processed.frames.views if processed else []
    flooded = bool(
        processed and processed.frame_result and processed.frame_result.joints is NoHull.FLOODED
    )
    live = opened.live is not None
    if flooded or any(view.changed_share > _SPOILT_SHARE for view in views):
        text = "Much of a picture differs from its background. Clear the stage, and refresh it."
        return Readiness("Background", text, Fix.BACKGROUND if live else Fix.REOPEN)
    return Readiness(
        "Background", "It refreshes itself while the stage is empty." if live else "It is in order."
    )


def _disk(opened: Opened, folder: Path, plan: Plan) -> Readiness:
    seconds = plan.seconds * (plan.activity is not Activity.WALK) + LONGEST_WALK_S / 2 * (
        plan.activity is not Activity.MOVE
    )
    pixels = sum(view.source.size[0] * view.source.size[1] for view in opened.feed.views)
    free = free_bytes(folder)
    room = int(
        max(free - needed_bytes(0), 0)
        / (needed_bytes(DEFAULT_FPS * pixels * seconds) - needed_bytes(0))
        * (1 if plan.keep_video else 10)
    )
    if room < _FEW_VISITORS:
        return Readiness(
            "Disk",
            f"There is room for only {room} more visitors. Free some space.",
            Fix.FOLDER,
            room < 2,
        )
    return Readiness("Disk", f"{free / 1e9:.0f} GB free: room for at least {room} visitors.")
