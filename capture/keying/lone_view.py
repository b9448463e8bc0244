"""Keying one camera that has no stage to go by, with the person network in doubt."""

import cv2
import numpy as np

from capture.keying.keyer import Keyer, KeyResult, mask_cells
from capture.person_network.network import Crop, PersonEstimate, PersonNetwork
from capture.picture import Picture, Silhouette

_CHECK_EVERY_S, _DOUBT_LASTS_S, _RETRY_S = 0.6, 1.0, 0.15
# Keying is in doubt if it misses this share of the network's mask, or this share of it is faint.
_MISSED_SHARE, _FAINT_SHARE = 0.1, 0.1
_SHORTEST_BLOB_PX = 20
_MOST_PEOPLE = 3
# In `mask_cells`' steps.
_SURELY_PERSON = 144


class LoneView:
    """Each person's crop comes from their last landmarks, or from a blob that no crop explains."""

    def __init__(self, network: PersonNetwork | None, live: bool) -> None:
        self._network, self._most = network, 1 if live else _MOST_PEOPLE
        self._crops: list[Crop] = []
        self._checked_s = self._doubted_s = self._failed_s = -np.inf

    def key(self, keyer: Keyer, picture: Picture, time_s: float, assisted: bool) -> KeyResult:
        """`keyer` has looked at the picture."""
        unaided = keyer.key()
        if not (assisted and self._network):
            return unaided
        if keyer.has_unknown_plate or unaided.shares.faint > _FAINT_SHARE:
            self._doubted_s = time_s
        if abs(time_s - self._doubted_s) > _DOUBT_LASTS_S:
            self._crops = []
            if not unaided.silhouette.pixels.size or abs(time_s - self._checked_s) < _CHECK_EVERY_S:
                return unaided
        self._checked_s = time_s
        people = self._estimates(picture, self._crops, [])
        if len(people) < self._most and abs(time_s - self._failed_s) > _RETRY_S:
            people = self._with_newcomers(picture, unaided.silhouette, people, keyer, time_s)
        self._crops = [person.next_crop for person in people]
        if not people:
            return unaided
        if max(_missed_share(unaided.silhouette, person) for person in people) > _MISSED_SHARE:
            self._doubted_s = time_s
        return keyer.key(people=people)

    def _estimates(
        self, picture: Picture, crops: list[Crop], known: list[PersonEstimate]
    ) -> list[PersonEstimate]:
        """`known`, and whoever else the crops show."""
        assert self._network is not None
        people = list(known)
        for crop in crops[: self._most - len(known)]:
            person = self._network.estimate(picture, crop)
            if person and not person.next_crop.is_like(crop) and self._most > 1:
                person = self._network.estimate(picture, person.next_crop)
            if person and not any(person.next_crop.overlaps(p.next_crop) for p in people):
                people.append(person)
        return people

    def _with_newcomers(
        self,
        picture: Picture,
        silhouette: Silhouette,
        people: list[PersonEstimate],
        keyer: Keyer,
        time_s: float,
    ) -> list[PersonEstimate]:
        assert self._network is not None
        blobs = unexplained_blobs(silhouette, people)[: self._most]
        found = self._estimates(picture, blobs, people)
        if len(found) == len(people) and (blobs or (keyer.has_unknown_plate and not people)):
            # A blob may be a small part of someone, so the detector looks well around it.
            region = Crop(blobs[0].centre, 2.5 * blobs[0].up) if blobs else None
            crops = self._network.detect(picture, region)
            fresh = [c for c in crops if not any(c.overlaps(p.next_crop) for p in people)]
            found = self._estimates(picture, fresh, people)
            if len(found) == len(people):
                self._failed_s = time_s
        return found


def _cell_shape(silhouette: Silhouette) -> tuple[int, int]:
    return (silhouette.size[1] + 1) // 2, (silhouette.size[0] + 1) // 2


def _missed_share(silhouette: Silhouette, person: PersonEstimate) -> float:
    sure = mask_cells(person, _cell_shape(silhouette)) > _SURELY_PERSON
    return np.count_nonzero(sure & (silhouette.mask()[::2, ::2] == 0)) / max(sure.sum(), 1)


def unexplained_blobs(silhouette: Silhouette, people: list[PersonEstimate]) -> list[Crop]:
    """An upright crop round each large piece that is in nobody's mask, the largest first."""
    cells = np.ascontiguousarray(silhouette.mask()[::2, ::2])
    for person in people:
        side = 2 * round(0.04 * person.crop.radius_px) + 1
        mask = (mask_cells(person, _cell_shape(silhouette)) > _SURELY_PERSON).view(np.uint8)
        cells[cv2.dilate(mask, np.ones((side, side), np.uint8)) > 0] = 0
    # A head, a shirt and shoes that are keyed apart lie above one another.
    gap = 2 * (len(silhouette.pixels) // 16) + 1
    joined = cv2.morphologyEx(cells, cv2.MORPH_CLOSE, np.ones((gap, 3), np.uint8))
    boxes = 2 * cv2.connectedComponentsWithStats(joined)[2][1:]
    return [
        Crop.of_person(np.array([x + width / 2, y + height / 2]), np.array([x + width / 2, y]))
        for x, y, width, height, _ in sorted(boxes.tolist(), key=lambda box: -box[4])
        if height >= max(_SHORTEST_BLOB_PX, width)
    ]
