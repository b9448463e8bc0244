"""The figure in an image file: a mask, or the person that the network finds in a photograph."""

from dataclasses import dataclass, field
from pathlib import Path

import cv2
import numpy as np

from app.folders import models_folder
from capture.images import ImageSource, read_mask
from capture.person_network.models import why_unavailable
from capture.person_network.network import Crop, PersonEstimate, PersonNetwork
from capture.picture import Picture
from foundation.arrays import Bools, Bytes, Floats
from foundation.errors import InputError

_FEWEST_TONES, _SURE, _LEAST_PX = 16, 0.5, 50
# MediaPipe's landmark at each part's joint, for the left side. The right one follows it.
_LANDMARKS = {"upper_arm": 11, "forearm": 13, "hand": 15, "thigh": 23, "shin": 25, "foot": 27}
# The network reads a small picture, which is sharper if it was shrunk with care.
_LONGEST_SIDE_PX = 1024


@dataclass(frozen=True, eq=False)
class Figure:
    """From a photograph come its RGB pixels, and the visible joints by the human model's parts."""

    mask: Bools
    photograph: Bytes | None = None
    joints_px: dict[str, Floats] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_figure(path: Path) -> Figure:
    try:
        return Figure(read_mask(path))
    except InputError as no_mask:
        try:
            picture = ImageSource(path, 1).read(0) if path.is_file() else None
        except InputError:
            picture = None
        if not isinstance(picture, Picture) or len(np.unique(picture.planes[0])) < _FEWEST_TONES:
            raise no_mask from None
    return _person_in(path, picture.to_bgr())


def _person_in(path: Path, image: Bytes) -> Figure:
    if why_unavailable(models_folder()):
        raise InputError(
            f"{path} is a photograph, and finding a person in it needs the person network. Run"
            " `hullbooth models install`, or give a mask."
        )
    height, width = image.shape[:2]
    shrink = min(_LONGEST_SIDE_PX / max(width, height), 1)
    size = (max(round(shrink * width), 2), max(round(shrink * height), 2))
    people = _people(Picture.from_bgr(cv2.resize(image, size, interpolation=cv2.INTER_AREA)))
    masks = [_mask_of(person, shrink, (width, height)) for person in people[:1]]
    if not masks or np.count_nonzero(masks[0]) < _LEAST_PX:
        raise InputError(
            f"Nobody was found in the photograph {path}. Crop it to one whole person, or give a"
            " mask: a white figure on black, or a black one on white."
        )
    marks = people[0].landmarks
    joints = {
        f"{side}_{part}": (marks[number + right, :2] + 0.5) / shrink - 0.5
        for part, number in _LANDMARKS.items()
        for right, side in enumerate(("left", "right"))
        if marks[number + right, 2] > _SURE
    }
    warnings = [f"{path} shows more than one person. The largest is fitted."] * (len(people) > 1)
    limbs = marks[[0, *(n + right for n in _LANDMARKS.values() for right in (0, 1))], :2]
    if ((limbs < 0) | (limbs > size)).any():
        warnings.append(f"Part of the person is outside {path}, so that part's pose is a guess.")
    return Figure(masks[0], np.ascontiguousarray(image[..., ::-1]), joints, warnings)


def _people(picture: Picture) -> list[PersonEstimate]:
    """Largest first. The detector misses a small figure, so it then looks closer."""
    network, size = PersonNetwork(models_folder()), np.array(picture.size)
    closer = [
        Crop(size * (across, down), np.array([0, -size.max() / 4]))
        for across in (0.25, 0.5, 0.75)
        for down in (0.3, 0.7)
    ]
    crops = network.detect(picture) or [c for r in closer for c in network.detect(picture, r)]
    people: list[PersonEstimate] = []
    for crop in crops[:8]:
        person = network.estimate(picture, crop)
        person = person and network.estimate(picture, person.next_crop)
        if person and not any(person.next_crop.overlaps(other.next_crop) for other in people):
            people.append(person)
    return sorted(people, key=lambda person: -person.next_crop.radius_px)


def _mask_of(person: PersonEstimate, shrink: float, size: tuple[int, int]) -> Bools:
    to_whole = person.crop.to_picture(len(person.log_odds)) / shrink
    to_whole[:, 2] += 0.5 / shrink - 0.5
    return cv2.warpAffine(person.log_odds, to_whole, size, borderValue=-20) > 0
