"""One instant in every view, before and after keying."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from capture.picture import Frame, Silhouette
from foundation.arrays import Bytes, Floats
from kernels.keying.silhouette import Shares


@dataclass(frozen=True, eq=False)
class KeyedFrame:
    """One view. A picture has no `silhouette` until it is keyed, and a ready mask is its own.

    `landmarks` (33, 3) are the person network's, if it ran: column, row and visibility.
    `changed_share` is how much of the picture differs from its backdrop, and `shares` is how much
    of the person keying is unsure of. `others` is whatever else is on the stage, if that was
    asked for. With several people followed, this is the first and `companions` are the rest.
    """

    frame: Frame | None
    silhouette: Silhouette | None = None
    landmarks: Floats | None = None
    changed_share: float = 0.0
    shares: Shares | None = None
    others: Silhouette | None = None
    companions: tuple["KeyedFrame", ...] = ()

    def person(self, number: int) -> "KeyedFrame":
        """Counted from 0. A view that has not been divided is the same for everyone."""
        return self.companions[number - 1] if 0 < number <= len(self.companions) else self

    def whole_mask(self) -> Bytes | None:
        """(height, width) of everyone who is followed, and of the others."""
        if (whole := self.silhouette) is None:
            return None
        for each in filter(None, (self.others, *(view.silhouette for view in self.companions))):
            whole = whole.joined(each)
        return whole.mask()

    @classmethod
    def of(cls, frame: Frame | None) -> "KeyedFrame":
        return cls(frame, frame if isinstance(frame, Silhouette) else None)


@dataclass(frozen=True, eq=False)
class FrameSet:
    """`alerts` are for the operator, and `seconds` is the time that each stage took so far.

    `was_assisted` says that the person network looked at one of its pictures. Cameras that run
    freely take theirs a little before or after `time_s`, by `lags_s`.
    """

    index: int
    time_s: float
    views: list[KeyedFrame]
    alerts: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    is_keyed: bool = False
    was_assisted: bool = False
    lags_s: Sequence[float] = ()

    @property
    def view_times_s(self) -> list[float]:
        return [self.time_s + lag_s for lag_s in self.lags_s or [0.0] * len(self.views)]

    def in_order(self, numbers: Sequence[int]) -> "FrameSet":
        """With the first of these people as each view's own, and the rest as its companions."""
        views = []
        for view in self.views:
            first, *rest = (replace(view.person(n), companions=()) for n in numbers)
            views.append(replace(first, companions=tuple(rest)))
        return replace(self, views=views)
