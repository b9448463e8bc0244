"""One camera's pictures to silhouettes, against a backdrop that follows the room."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from calibration.camera import Camera, Size
from capture.keying.alignment import Shift, ShiftFinder
from capture.keying.backdrop import Plate, Screen
from capture.person_network.network import PersonEstimate
from capture.picture import Picture, Silhouette
from foundation.arrays import Bools, Bytes, Floats, Ints, Singles
from kernels.keying.adaptation import Memory, follow_light, learn_changes
from kernels.keying.colours import BINS
from kernels.keying.comparison import COMPARED_PLANES, GAIN, LEAST_LIGHT, LIGHT_PLANES, Noise
from kernels.keying.evidence import Colours
from kernels.keying.guidance import NETWORK_STEP, OWN, SURE, Guide
from kernels.keying.silhouette import Shares, key_picture
from kernels.keying.survey import CHANGED, RELIT, UNKNOWN, Survey, grade_tiles, survey_picture
from kernels.keying.tiles import at_least, count_neighbours, dilated, spread
from kernels.projection import CAMERA

# A view of which more than this has changed is a failed key, such as a covered lens.
FLOODED_SHARE = 0.6
# The body's parts that have colours of their own.
PARTS = ("head", "trunk", "upper arm", "forearm", "thigh", "shin", "foot")
_LUMA_NOISE, _CHROMA_NOISE, _SATURATION_NOISE = 2.0, 1.3, 0.025
_SCREEN_TOLERANCE, _WIDEST_SCREEN = 0.27, 0.4
# With no calibration to say how large a person is, a picture gets about this many tiles.
_TILES = 8000
_LIGHT_WIDTH, _FIRST_LIGHT_WIDTHS = 0.07, (0.25, 0.15, 0.1)
_COLOURS_FADE_S, _LEARN_EVERY_S, _WELL_LEARNT = 2.0, 0.2, 1000
# How many tiles of change beyond the person are still kept out of the backdrop.
_KEPT_STEPS = 8
# A shift of the camera is looked for when this share of the picture differs in thin lines.
_SHIFTED_SHARE, _ALIGN_EVERY_S = 0.02, 1.0
_LARGEST_PERSON = 0.35
_UNKNOWN_TILES = 60
# The network's word on where nobody is holds this long, and this many tiles from its mask.
_CLEARED_S, _CLEAR_OF_MASK_TILES = 0.14, 2
_NO_BODY = np.zeros((0, 4)), np.zeros(0, np.int32)
_NO_NETWORK = np.zeros((0, 0), np.int8)


@dataclass(frozen=True)
class KeyTuning:
    """The operator's adjustments. `tolerance` and `clean_up` scale the defaults.

    `shadow` is the most light that a shadow takes away, as a share.
    """

    tolerance: float = 1.0
    shadow: float = 0.5
    clean_up: float = 1.0


@dataclass(frozen=True, eq=False)
class KeyResult:
    silhouette: Silhouette
    shares: Shares


class _Worn:
    """One person's colours in one view."""

    def __init__(self) -> None:
        self.colours = Colours(
            np.zeros((len(PARTS) + 1, BINS), np.float32), np.zeros(len(PARTS) + 1, np.float32)
        )
        self.learnt_at_s = 0.0


class Keyer:
    """For each picture, in time order: `look`, then `key` once or more, then `adapt`.

    `tile` is the side, in cells of 2×2 pixels, of the tiles in which a whole picture is surveyed.
    `floor` is 1 in the tiles that show the stage's floor, if a `StageSurvey` has said which do.
    """

    def __init__(self, size: Size, backdrop: Plate | Screen, tile: int | None = None) -> None:
        self.size, self.backdrop, self._tuning = size, backdrop, KeyTuning()
        self._cells = ((size[1] + 1) // 2, (size[0] + 1) // 2)
        self.tile = tile or max(round((self._cells[0] * self._cells[1] / _TILES) ** 0.5), 2)
        self.use_plate(backdrop if isinstance(backdrop, Plate) else backdrop.plate(self._cells))
        self._worn = defaultdict[int, _Worn](_Worn)
        self.floor = self.no_marks()
        self.differing_share = self.changed_share = self._stray_share = 0.0
        self._time_s = self._elapsed_s = 0.0
        self._aligned_at_s, self._kept_from = -np.inf, RELIT

    def use_plate(self, plate: Plate) -> None:
        """Start again from this plate."""
        if plate.planes.shape[1:] != self._cells:
            raise ValueError("the plate and the keyer must have one size")
        rows, columns = (
            np.minimum(np.arange(0, cells, self.tile) + self.tile // 2, cells - 1)
            for cells in self._cells
        )
        shape, count = (len(rows), len(columns)), len(rows) * len(columns)
        self._middles = np.ix_(rows, columns)
        self._cleared, self._cleared_at_s = np.zeros(shape, bool), -np.inf
        middles = plate.planes[:, rows[:, None], columns].reshape(-1, count)
        light = np.zeros((LIGHT_PLANES, count), np.float32)
        light[GAIN] = 1
        self.survey = Survey(
            self.tile,
            np.ascontiguousarray(middles - np.array([[16], [128], [128], [0], [0]]), np.float32),
            light,
            np.zeros((3, count), np.float32),
            np.zeros((COMPARED_PLANES, count), np.float32),
            np.zeros(shape, np.uint8),
            *_limits(self.backdrop, self._tuning),
            isinstance(self.backdrop, Screen),
        )
        self._memory = Memory(
            plate.planes,
            plate.planes.copy(),
            np.zeros(shape, np.float32),
            np.zeros(shape, np.float32),
            np.zeros(shape, np.uint8),
        )
        self._is_new = True
        self._possible: dict[int, Bytes] = {}

    def no_marks(self) -> Bytes:
        return np.zeros_like(self.survey.states)

    def look(self, picture: Picture, time_s: float, tuning: KeyTuning) -> Shift | None:
        """Survey a picture. If the camera has just turned, returns its shift from the backdrop."""
        if picture.u.shape != self._cells:
            raise ValueError("the picture and the keyer must have one size")
        if tuning != self._tuning:
            noise, shadow = _limits(self.backdrop, tuning)
            self.survey, self._tuning = self.survey._replace(noise=noise, shadow=shadow), tuning
        self.picture, self._is_surveyed, self._possible = picture, True, {}
        self._elapsed_s, self._time_s = min(abs(time_s - self._time_s), 0.35), time_s
        self._survey()
        if not isinstance(self.backdrop, Plate) or self.differing_share < _SHIFTED_SHARE:
            self._stray_share = 0.0
            return None
        # A small turn changes thin edges. A large one changes more than any person could.
        stray = max(_edge_share(self.survey.states), self.differing_share - _LARGEST_PERSON)
        before, self._stray_share = self._stray_share, stray
        if self._stray_share < _SHIFTED_SHARE:
            return None
        jumped = self._stray_share > before + _SHIFTED_SHARE / 2
        if not jumped and abs(time_s - self._aligned_at_s) < _ALIGN_EVERY_S:
            return None
        self._aligned_at_s = time_s
        if shift := self._shifts.find(picture):
            self.use_plate(shift.moved_plate(self.backdrop))
            self._survey()
        return shift

    def glance(self, picture: Picture) -> None:
        """Instead of `look`: take a picture that is soon after the last, and keep that survey."""
        self.picture, self._is_surveyed = picture, False

    @cached_property
    def _shifts(self) -> ShiftFinder:
        assert isinstance(self.backdrop, Plate)
        return ShiftFinder(self.backdrop)

    def _survey(self) -> None:
        planes = self.picture.planes
        if self._is_new and not self.survey.is_screen:
            # The light may have changed unevenly since the plate was taken.
            survey_picture(planes, self.survey)
            for width in _FIRST_LIGHT_WIDTHS:
                follow_light(self.survey, self.no_marks(), width)
                grade_tiles(self.survey)
        self._is_new = False
        self.differing_share, self.changed_share = survey_picture(planes, self.survey)

    @property
    def has_unknown_plate(self) -> bool:
        """Whether a patch of the backdrop that could hide someone has never been seen."""
        return int(np.count_nonzero(self.survey.states == UNKNOWN)) > _UNKNOWN_TILES

    def key(
        self,
        marks: Bytes | None = None,
        camera: Camera | None = None,
        body: tuple[Floats, Ints] | None = None,
        people: Sequence[PersonEstimate] = (),
        learn: bool = True,
        number: int = 0,
    ) -> KeyResult:
        """The person in the picture that was last looked at.

        `marks` are the tiles that other views vouch for; with none, any change may be the person.
        `body` is where they are expected: spheres (S, 4) before `camera`, and each one's part.
        `people` is what the network found in this picture. Without `learn`, they and the person
        teach no colours. Each `number` is another person, with colours of their own.
        """
        if marks is None:
            marks = OWN * dilated(at_least(self.survey.states, RELIT), 2)
        record = camera.record if camera else np.zeros(1, CAMERA)
        guide = Guide(record, *(body or _NO_BODY), marks, self._network_cells(people))
        if people and camera and learn:
            self._cleared, self._cleared_at_s = self._cleared_tiles(guide), self._time_s
        worn = self._worn[number]
        keep, waited_s = 1.0, abs(self._time_s - worn.learnt_at_s)
        due = people or waited_s > _LEARN_EVERY_S or worn.colours.counts[-1] < _WELL_LEARNT
        if (body or people) and due and learn and self._is_surveyed:
            keep, worn.learnt_at_s = 0.99 * np.exp(-waited_s / _COLOURS_FADE_S), self._time_s
        keyed = key_picture(
            self.picture.planes,
            self._memory.plate,
            self.survey,
            guide,
            worn.colours,
            keep,
            float(self._tuning.clean_up),
            self._is_surveyed,
        )
        mask, grades = keyed.mask, keyed.grades
        if self.size[0] % 2 or self.size[1] % 2:  # Such a picture was padded.
            within = slice(self.size[1] - keyed.top), slice(self.size[0] - keyed.left)
            mask, grades = mask[within].copy(), grades[within].copy()
        silhouette = Silhouette(
            mask, keyed.left, keyed.top, self.size, grades if grades.size else None
        )
        if not self._is_surveyed:
            return KeyResult(silhouette, keyed.shares)
        self._possible[number] = keyed.possible | marks if camera else self._tiles_of(silhouette)
        self._kept_from = CHANGED if camera else RELIT
        return KeyResult(silhouette, keyed.shares)

    def adapt(self) -> None:
        """Learn the backdrop from this picture, away from everyone whom `key` knew of."""
        if self.survey.is_screen or self.changed_share > FLOODED_SHARE:
            return
        changed = at_least(self.survey.states, self._kept_from)
        possible = np.bitwise_or.reduce([self.no_marks(), *self._possible.values()])
        kept = spread(at_least(possible, 1), changed, _KEPT_STEPS)
        if 0 <= self._time_s - self._cleared_at_s < _CLEARED_S:
            kept[self._cleared] = 0
        follow_light(self.survey, kept, _LIGHT_WIDTH)
        learn_changes(
            self.picture.planes, self.survey, self._memory, kept, self.floor, self._elapsed_s
        )

    def forget_person(self, number: int) -> None:
        if (worn := self._worn.get(number)) and worn.colours.counts[-1]:
            del self._worn[number]

    def _cleared_tiles(self, guide: Guide) -> Bools:
        """Where the network is sure that the person is not, so that the backdrop can be learnt.

        What other views vouch for is left alone, since it may be a hand or a second person.
        """
        odds = NETWORK_STEP * guide.network[self._middles]
        near_mask = dilated((odds > 0).view(np.uint8), _CLEAR_OF_MASK_TILES) > 0
        return (odds < -2 * SURE) & ~near_mask & (guide.marks == 0)

    def _tiles_of(self, silhouette: Silhouette) -> Bytes:
        tiles, tile_px = self.no_marks(), 2 * self.tile
        rows, columns = np.nonzero(silhouette.grades[:: self.tile, :: self.tile])
        tiles[
            (silhouette.top + rows * self.tile) // tile_px,
            (silhouette.left + columns * self.tile) // tile_px,
        ] = 1
        return dilated(tiles, 2)

    def _network_cells(self, people: Sequence[PersonEstimate]) -> np.ndarray:
        """The greatest log odds that any estimate gives each cell, in the kernels' steps."""
        if not people:
            return _NO_NETWORK
        cells = np.maximum.reduce([mask_cells(person, self._cells) for person in people])
        cells[cells == 0] = _ZERO_ODDS
        return (cells ^ _ZERO_ODDS).view(np.int8)


def _edge_share(states: Bytes) -> float:
    """The share of tiles that differ in thin lines, as every edge does after a shift."""
    differing = at_least(states, RELIT)
    broad = dilated(at_least(count_neighbours(differing), 9), 2)
    return np.count_nonzero(differing > broad) / states.size


_ZERO_ODDS = 128


def mask_cells(person: PersonEstimate, shape: tuple[int, int]) -> Bytes:
    """An estimate's log odds in each cell, in `NETWORK_STEP`s from 128; 0 outside its crop."""
    odds: Singles = person.log_odds
    steps = (odds / NETWORK_STEP + (_ZERO_ODDS + 0.5)).clip(1, 255).astype(np.uint8)
    to_cells = (person.crop.to_picture(len(odds)) - [[0, 0, 0.5], [0, 0, 0.5]]) / 2
    return cv2.warpAffine(steps, to_cells, shape[::-1])


def _limits(backdrop: Plate | Screen, tuning: KeyTuning) -> tuple[Noise, tuple[float, float]]:
    """The noise of the comparison, and the least and most light that the backdrop may have."""
    noise = np.array([_LUMA_NOISE, _CHROMA_NOISE, _SATURATION_NOISE])
    # Where several views agree on a shadow, it may be twice as deep as one view alone allows.
    least = max(1.0 - 2 * tuning.shadow, float(LEAST_LIGHT))
    if isinstance(backdrop, Plate):
        return Noise._make([*(tuning.tolerance * noise).tolist(), least]), (
            1.0 - tuning.shadow,
            1.06,
        )
    # As a share of the screen's saturation, so that spill on the person stays far outside it.
    noise[2] = min(_SCREEN_TOLERANCE + backdrop.spread, _WIDEST_SCREEN) / 7
    return Noise._make([*(tuning.tolerance * noise).tolist(), least]), (
        0.6 * (1 - tuning.shadow),
        2.0,
    )
