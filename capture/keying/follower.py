"""Following one person in one camera, with no help from a calibration that may be wrong."""

from dataclasses import dataclass

import cv2
import numpy as np

from capture.keying.alignment import Shift
from capture.keying.backdrop import Plate, Screen
from capture.keying.keyer import FLOODED_SHARE, Keyer, KeyTuning, mask_cells
from capture.keying.lone_view import unexplained_blobs
from capture.person_network.network import Crop, PersonEstimate, PersonNetwork
from capture.picture import Frame, Picture, Silhouette
from foundation.arrays import Floats

# The silhouette is kept this near to the network's mask, as a share of the crop.
_MARGIN = 0.035
# In `mask_cells`' steps.
_PERSON = 128
# A crop is given up for a fresh search if keying finds less of its person than this.
_LEAST_KEYED_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Sample:
    """The person at one time in one view. `landmarks` and `shape` are as in `PersonEstimate`.

    `shift` says how the camera has turned since its background was taken.
    """

    time_s: float
    silhouette: Silhouette | None = None
    landmarks: Floats | None = None
    shape: Floats | None = None
    shift: Shift | None = None


class Follower:
    """Takes a view's frames in time order. Ready masks need no `backdrop`."""

    def __init__(self, backdrop: Plate | Screen | None, network: PersonNetwork | None) -> None:
        self._backdrop, self._network = backdrop, network
        self._keyer: Keyer | None = None
        self._crop: Crop | None = None
        self._shift: Shift | None = None

    def see(self, frame: Frame | None, time_s: float) -> Sample:
        if not isinstance(frame, Picture) or self._backdrop is None:
            return Sample(time_s, _largest(frame) if isinstance(frame, Silhouette) else None)
        keyer = self._keyer = self._keyer or Keyer(frame.size, self._backdrop)
        self._shift = keyer.look(frame, time_s, KeyTuning()) or self._shift
        unaided = keyer.key().silhouette
        person = self._find(frame, unaided, keyer.has_unknown_plate)
        self._crop = person.next_crop if person else None
        if person:
            silhouette = _near(keyer.key(people=[person]).silhouette, person)
            sample = Sample(time_s, silhouette, person.landmarks, person.shape, self._shift)
        elif keyer.changed_share > FLOODED_SHARE or self._network:
            sample = Sample(time_s, shift=self._shift)
        else:
            sample = Sample(time_s, _largest(unaided), shift=self._shift)
        keyer.adapt()
        return sample

    def _find(self, picture: Picture, keyed: Silhouette, unsure: bool) -> PersonEstimate | None:
        """Where they were, or else in the largest change, or else where the detector says."""
        network = self._network
        if network is None or not (keyed.pixels.size or unsure or self._crop):
            return None
        searches = (
            lambda: [self._crop] if self._crop else [],
            lambda: unexplained_blobs(keyed, [])[:1],
            lambda: sorted(network.detect(picture), key=lambda crop: -crop.radius_px)[:1],
            lambda: [_round(keyed)] if keyed.pixels.size else [],
        )
        doubtful = None
        for crop in (crop for search in searches for crop in search()):
            person = network.estimate(picture, crop)
            if person and not person.next_crop.is_like(crop):
                person = network.estimate(picture, person.next_crop)
            if person and (unsure or _keyed_share(keyed, person) > _LEAST_KEYED_SHARE):
                return person
            doubtful = doubtful or person
        return doubtful


def _round(silhouette: Silhouette) -> Crop:
    rows, columns = silhouette.pixels.shape
    middle = np.array([silhouette.left + columns / 2, silhouette.top + rows / 2])
    return Crop.of_person(middle, middle - (0, max(rows, columns, 16) / 2))


def _keyed_share(keyed: Silhouette, person: PersonEstimate) -> float:
    """Of the limbs' landmarks, how many lie on the silhouette."""
    columns, rows = (person.landmarks[11:, :2] - (keyed.left, keyed.top)).round().astype(int).T
    height, width = keyed.pixels.shape
    within = (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
    return np.count_nonzero(keyed.pixels[rows[within], columns[within]]) / len(within)


def _near(silhouette: Silhouette, person: PersonEstimate) -> Silhouette | None:
    """Without shadows and other people."""
    width, height = silhouette.size
    cells = (mask_cells(person, ((height + 1) // 2, (width + 1) // 2)) > _PERSON).view(np.uint8)
    side = 2 * round(_MARGIN * person.crop.radius_px / 2) + 1
    cells = cv2.dilate(cells, np.ones((side, side), np.uint8))
    rows, columns = silhouette.pixels.shape
    near = cells[(silhouette.top + np.arange(rows)) // 2][
        :, (silhouette.left + np.arange(columns)) // 2
    ]
    kept = Silhouette.cropped(
        silhouette.pixels * near, silhouette.size, silhouette.left, silhouette.top
    )
    return kept if kept.pixels.size else None


def _largest(silhouette: Silhouette) -> Silhouette | None:
    """Without the specks beside the person."""
    if not silhouette.pixels.size or silhouette.fills(FLOODED_SHARE):
        return None
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(silhouette.pixels)
    areas = boxes[:, cv2.CC_STAT_AREA] * (np.arange(len(boxes)) > 0)
    mask = (255 * (areas > 0.1 * areas.max())).astype(np.uint8)[labels]
    return Silhouette.cropped(mask, silhouette.size, silhouette.left, silhouette.top)
