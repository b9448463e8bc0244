"""What the booth knows of the people on its stage: what they wear, and whether they sit."""

from collections.abc import Sequence

from analysis.body.outfit import Outfit
from analysis.body.seats import Sitting
from analysis.tracking.group import MOST_PEOPLE
from app.pipeline.outfit_watcher import OutfitWatcher
from app.pipeline.pipeline import FrameResult
from calibration.camera import Camera

# Someone who is lost for longer than this has gone.
_GONE_S = 1.0


class Party:
    """`wheelchair` is the operator's word that whoever sits is in one."""

    def __init__(self, cameras: Sequence[Camera], learns_colours: bool) -> None:
        self.wheelchair, self._learns_colours = False, learns_colours
        self._watchers = [OutfitWatcher(cameras) for _ in range(MOST_PEOPLE)]
        self._sitting = [Sitting() for _ in range(MOST_PEOPLE)]
        self._absent_s = [0.0] * MOST_PEOPLE

    def add(self, result: FrameResult | None, elapsed_s: float) -> None:
        people = result.people if result else ()
        for number, watcher in enumerate(self._watchers):
            fit = people[number].fit if number < len(people) else None
            self._absent_s[number] = 0.0 if fit else self._absent_s[number] + elapsed_s
            if fit:
                self._sitting[number].add(fit.outcome.joints, elapsed_s)
                watcher.add(people[number] if self._learns_colours else None)
            elif self._absent_s[number] > _GONE_S:
                self._sitting[number] = Sitting()

    @property
    def is_seated(self) -> bool:
        """Whether anyone is, so that nobody may be told to walk or jump."""
        return self.wheelchair or any(each.is_seated for each in self._sitting)

    @property
    def outfits(self) -> list[Outfit | None]:
        """By each person's number. None where there is nothing but the usual one."""
        outfits = [watcher.outfit for watcher in self._watchers]
        for number, sitting in enumerate(self._sitting):
            if self.wheelchair and sitting.is_seated:
                outfits[number] = (outfits[number] or Outfit.usual(number))._replace(
                    wheelchair=True
                )
        return outfits
