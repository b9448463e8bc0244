"""One instant in every view, before and after keying."""

from dataclasses import dataclass, field

from capture.picture import Frame, Silhouette
from foundation.arrays import Bytes, Floats
from kernels.keying.silhouette import Shares


@dataclass(frozen=True, eq=False)
class KeyedFrame:
    """One view. A picture has no `silhouette` until it is keyed, and a ready mask is its own.

    `landmarks` (33, 3) are the person network's, if it ran: column, row and visibility.
    `changed_share` is how much of the picture differs from its backdrop, and `shares` is how much
    of the person keying is unsure of. `others` is whatever else is on the stage, if that was
    asked for.
    """

    frame: Frame | None
    silhouette: Silhouette | None = None
    landmarks: Floats | None = None
    changed_share: float = 0.0
    shares: Shares | None = None
    others: Silhouette | None = None

    def whole_mask(self) -> Bytes | None:
        """(height, width) of the person and the others."""
        if self.silhouette is None:
            return None
        mask = self.silhouette.mask()
        return mask if self.others is None else mask | self.others.mask()

    @classmethod
    def of(cls, frame: Frame | None) -> "KeyedFrame":
        return cls(frame, frame if isinstance(frame, Silhouette) else None)


@dataclass(frozen=True, eq=False)
class FrameSet:
    """`alerts` are for the operator, and `seconds` is the time that each stage took so far.

    `was_assisted` says that the person network looked at one of its pictures.
    """

    index: int
    time_s: float
    views: list[KeyedFrame]
    alerts: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    is_keyed: bool = False
    was_assisted: bool = False
