"""One instant in every view, before and after keying."""

from dataclasses import dataclass, field

from capture.picture import Frame, Silhouette
from kernels.jit import Floats
from kernels.keying.silhouette import Shares


@dataclass(frozen=True, eq=False)
class KeyedFrame:
    """One view. A picture has no `silhouette` until it is keyed, and a ready mask is its own.

    `landmarks` (33, 3) are the person network's, if it ran: column, row and visibility.
    `changed_share` is how much of the picture differs from its backdrop, and `shares` is how much
    of the person keying is unsure of. They are None until it has keyed.
    """

    frame: Frame | None
    silhouette: Silhouette | None = None
    landmarks: Floats | None = None
    changed_share: float = 0.0
    shares: Shares | None = None

    @classmethod
    def of(cls, frame: Frame | None) -> "KeyedFrame":
        return cls(frame, frame if isinstance(frame, Silhouette) else None)


@dataclass(frozen=True, eq=False)
class FrameSet:
    """`alerts` are for the operator, and `seconds` is the time that each stage took so far."""

    index: int
    time_s: float
    views: list[KeyedFrame]
    alerts: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
