"""What the store knows of an event and of a visit."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

MOST_NAME_LETTERS = 80


class Activity(StrEnum):
    MOVE = "move"
    WALK = "walk"
    BOTH = "both"


class State(StrEnum):
    """An open visit whose window has gone was interrupted."""

    OPEN = "open"
    KEPT = "kept"
    DELETING = "deleting"


class Grade(StrEnum):
    GOOD = "good"
    USABLE = "usable"
    RETAKE = "retake"


class Plan(NamedTuple):
    """What an event does with each visitor. A `retention_days` of 0 keeps them for ever."""

    name: str
    activity: Activity = Activity.MOVE
    seconds: float = 10.0
    countdown_s: float = 3.0
    hands_free: bool = False
    keep_video: bool = True
    retention_days: int = 30


class Figures(NamedTuple):
    """None where it was not measured. `movement_m_s` is the joints' mean speed."""

    height_m: float | None = None
    movement_m_s: float | None = None
    cadence_per_min: float | None = None
    speed_m_s: float | None = None
    stride_m: float | None = None
    step_asymmetry: float | None = None


@dataclass(frozen=True)
class Event:
    id: int
    plan: Plan


@dataclass(frozen=True)
class Visit:
    """`number` counts within the event, and `consent` says how that was given."""

    id: int
    event_id: int
    number: int
    name: str
    started_at: float
    consent: str
    activity: Activity
    grade: Grade | None
    figures: Figures
    folder: Path

    @property
    def results(self) -> Path:
        return self.folder / "results"
