"""Choosing what one view is keyed against, and working that out when it is first needed."""

from collections.abc import Sequence
from contextlib import closing
from functools import cached_property
from pathlib import Path

from app.pipeline.key_settings import Assist, KeyMethod, KeySettings
from calibration.camera import same_shape
from capture.keying.backdrop import Plate, Screen
from capture.keying.plate_estimation import estimate_plate
from capture.person_network.network import PersonNetwork
from capture.picture import Picture
from capture.source import Source, spread_pictures
from capture.take import View, open_source
from foundation.errors import InputError

_PLATE_PICTURES = 15
# When the operator says that there is a screen, a smaller one is believed.
_LEAST_OBVIOUS_SCREEN, LEAST_DECLARED_SCREEN = 0.6, 0.15


class ViewBackdrop:
    """`background` is the newest recording of the empty stage: a path, or Matroska in memory.

    `network` may be absent.
    """

    def __init__(self, view: View, network: PersonNetwork | None) -> None:
        self.view, self._network = view, network
        self.background: Path | bytes | None = view.background
        self.warnings: list[str] = []
        self._recorded: Plate | None = None
        self._estimated: dict[PersonNetwork | None, Plate] = {}

    def use_background(self, clip: bytes, pictures: Sequence[Picture]) -> None:
        """A newer recording of the empty stage, and its pictures."""
        self._recorded, self.background = Plate.of(pictures), clip

    def choose(self, settings: KeySettings) -> Plate | Screen | None:
        """None for ready masks. Raises `InputError` if the method cannot work for this view."""
        view = self.view
        if view.has_masks:
            return None
        if settings.method is KeyMethod.CHROMA:
            screen = settings.picked.get(view.name) or self._declared_screen
            if screen is None:
                raise InputError(
                    f"Camera {view.name} shows no coloured screen to key on. Use background "
                    "subtraction, or pick the screen's colour in the window."
                )
            return screen
        if view.background is not None:
            self._recorded = self._recorded or self._read_background()
            return self._recorded
        detected = self._obvious_screen if settings.method is KeyMethod.AUTO else None
        return detected or self._estimate(self._network if settings.assist is Assist.AUTO else None)

    def describe(self, settings: KeySettings) -> str:
        backdrop = self.choose(settings)
        if isinstance(backdrop, Plate):
            return "background" if self.view.background else "estimated background"
        return "ready masks" if backdrop is None else "chroma"

    def _read_background(self) -> Plate:
        path, size = self.view.background, self.view.source.size
        assert path is not None
        with closing(open_source(path)) as source:
            if not same_shape(source.size, size):
                raise InputError(
                    f"{path} is {source.size[0]}×{source.size[1]}, but camera {self.view.name} "
                    f"films at a size of {size[0]}×{size[1]}. Record the background again."
                )
            plate = Plate.of(self._pictures_of(source, _PLATE_PICTURES))
            self.warnings += source.warnings
        return plate

    def _estimate(self, network: PersonNetwork | None) -> Plate:
        if network not in self._estimated:
            if network is None:
                self.warnings.append(
                    f"Camera {self.view.name} has no background, so one is estimated from the "
                    "take, and without the person network someone who stays in one place will be "
                    "lost. Record the empty stage in background/."
                )
            pictures = self._pictures_of(self.view.source, 2 * _PLATE_PICTURES + 1)
            self._estimated[network] = estimate_plate(pictures, network)
        return self._estimated[network]

    @cached_property
    def _obvious_screen(self) -> Screen | None:
        screen = self._first_screen(_LEAST_OBVIOUS_SCREEN)
        return None if screen is None or screen.is_warm else screen

    @cached_property
    def _declared_screen(self) -> Screen | None:
        return self._first_screen(LEAST_DECLARED_SCREEN)

    def _first_screen(self, least_share: float) -> Screen | None:
        """Later pictures count too, since the first may be black."""
        found = (
            Screen.find(picture, least_share) for picture in spread_pictures(self.view.source, 5)
        )
        return next(filter(None, found), None)

    def _pictures_of(self, source: Source, count: int) -> list[Picture]:
        if pictures := list(spread_pictures(source, count)):
            return [picture.resized(self.view.source.size) for picture in pictures]
        raise InputError(
            f"Camera {self.view.name} has no readable picture for its background. Record it again."
        )
