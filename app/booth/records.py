"""What the store knows of an event and of a visit."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from app.render.style import Look, Scenery

MOST_NAME_LETTERS, MOST_NOTICE_LETTERS = 80, 1500
DAY_S = 86_400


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
    """What an event does with each visitor. A `retention_days` of 0 keeps them for ever.

    `notice` is the event's own words, which go before the product's. With `with_cast`, visitors
    walk in each other's scenes. `backdrop` and `logo` name pictures in the store. A visit is of
    up to so many `people`.
    """

    name: str
    activity: Activity = Activity.MOVE
    seconds: float = 10.0
    countdown_s: float = 3.0
    hands_free: bool = False
    keep_video: bool = True
    retention_days: int = 30
    notice: str = ""
    own_colours: bool = True
    with_cast: bool = True
    look: Look = Look.CHARACTER
    scenery: Scenery = Scenery.NIGHT
    mirrored: bool = True
    title: str = ""
    backdrop: str = ""
    logo: str = ""
    people: int = 1

    @property
    def learns_colours(self) -> bool:
        """Never in privacy mode."""
        return self.own_colours and self.keep_video

    @property
    def has_cast(self) -> bool:
        return self.with_cast and self.activity is not Activity.MOVE


class Terms(NamedTuple):
    """What one visitor was promised. A later change to the event can only make them stricter.

    `notice` is the words that were shown. A `keep_days` of 0 is for ever. With `in_cast` their
    character may walk in others' scenes. `token` opens their page until `link_until`.
    The consent was asked for up to so many `people`.
    """

    notice: str = ""
    keep_days: int = 0
    in_cast: bool = False
    token: str = ""
    link_until: float = 0.0
    people: int = 1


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
    terms: Terms

    @property
    def delete_at(self) -> float | None:
        return self.started_at + DAY_S * self.terms.keep_days if self.terms.keep_days else None

    @property
    def keepsakes(self) -> Path:
        """The folder of what the visitor's phone may fetch."""
        return self.folder / "take-home"

    @property
    def results(self) -> Path:
        return self.folder / "results"
