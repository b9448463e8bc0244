"""A plate from a take in which the stage is never empty."""

from collections.abc import Sequence

import cv2
import numpy as np

from capture.keying.backdrop import Plate
from capture.keying.keyer import mask_cells
from capture.person_network.network import Crop, PersonNetwork
from capture.picture import Picture
from foundation.arrays import Bools

_SEARCHED_PICTURES = 9
# Of the person's crop. The network's mask is widened by this much, as it often misses a hand.
_MARGIN = 0.045
# In `mask_cells`' steps: a cell that the network gives a few per cent may be the person.
_PERHAPS_PERSON = 104
# Someone who covers a cell in this share of the pictures may be in the median.
_LINGERING = 0.25


def estimate_plate(pictures: Sequence[Picture], network: PersonNetwork | None) -> Plate:
    """The pictures' median. With a network, people who linger are left out of it.

    What they never uncover is then unknown.
    """
    median = Plate.of(pictures, empty=False)
    if network is None:
        return median
    searched = [
        pictures[n]
        for n in np.unique(np.linspace(0, len(pictures) - 1, _SEARCHED_PICTURES).astype(int))
    ]
    covers, crops = [], list[Crop]()
    for picture in searched:
        cover, crops = _people_in(picture, network, crops)
        covers.append(cover)
    lingering = np.mean(covers, axis=0) > _LINGERING
    if not lingering.any():
        return median
    # Where the network found nobody, it may only have missed them.
    covers = [cover if (cover & lingering).any() else lingering for cover in covers]
    return Plate(np.where(lingering, Plate.of(searched, covers, empty=False).planes, median.planes))


def _people_in(
    picture: Picture, network: PersonNetwork, earlier: list[Crop]
) -> tuple[Bools, list[Crop]]:
    """The cells that people cover, and their crops. `earlier` crops are tried too."""
    covered, crops = np.zeros(picture.u.shape, bool), list[Crop]()
    for crop in [*network.detect(picture), *earlier]:
        if any(crop.overlaps(found) for found in crops):
            continue
        if (person := network.estimate(picture, crop)) is None:
            continue
        if not person.next_crop.is_like(crop):
            person = network.estimate(picture, person.next_crop) or person
        side = 2 * round(_MARGIN * person.crop.radius_px / 2) + 3
        mask = (mask_cells(person, picture.u.shape) > _PERHAPS_PERSON).view(np.uint8)
        covered |= cv2.dilate(mask, np.ones((side, side), np.uint8)) > 0
        crops.append(person.next_crop)
    return covered, crops
