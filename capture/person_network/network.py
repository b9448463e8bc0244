"""MediaPipe Pose's two models: where people are, and one person's mask and landmarks.

The anchors, the crop and the outputs' layout are those of the graphs in MediaPipe's
`modules/pose_detection` and `modules/pose_landmark`.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, Self

import cv2
import numpy as np

from capture.person_network.models import DETECTOR, LANDMARKER
from capture.picture import Picture
from foundation.arrays import Floats, Singles

_DETECTOR_PX, _LANDMARKER_PX = 224, 256
# Each layer of anchors: how many pixels apart its places are, and how many anchors share one.
_ANCHOR_LAYERS = ((8, 2), (16, 2), (32, 6))
_CROP_MARGIN = 1.25
_LEAST_DETECTION = 0.35
_LEAST_PRESENCE = 0.5
_BODY_LANDMARKS = 33
_HEATMAP_REACH = 3
# Standard error belongs to the whole process, so only one thread may silence it at a time.
_LOADING = threading.Lock()
# BT.601 limited-range Y, U, V and 1, to red, green and blue from 0 to 1.
_TO_RGB = (
    np.array([[1.164, 0, 1.596, -222.9], [1.164, -0.392, -0.813, 135.6], [1.164, 2.017, 0, -276.8]])
    / 255
)


@dataclass(frozen=True, eq=False)
class Crop:
    """A square of a picture. `up` (2) leads from its `centre` to the middle of its top edge."""

    centre: Floats
    up: Floats

    @classmethod
    def of_person(cls, hips: Floats, top: Floats) -> Self:
        """As the models were trained: `top` is above the head, on a circle round the whole body."""
        return cls(hips, _CROP_MARGIN * (top - hips))

    @classmethod
    def around(cls, points: Floats, hips: Floats, shoulders: Floats) -> Self:
        """For a body whose surface is at `points` (N, 2)."""
        trunk = shoulders - hips
        radius = np.linalg.norm(points - hips, axis=1).max()
        return cls.of_person(hips, hips + radius * trunk / max(np.hypot(*trunk), 1e-9))

    @property
    def radius_px(self) -> float:
        return float(np.hypot(*self.up))

    @property
    def hips_and_top(self) -> Floats:
        """The points (2, 2) that `of_person` takes."""
        return np.array([self.centre, self.centre + self.up / _CROP_MARGIN])

    def is_like(self, other: "Crop") -> bool:
        """Whether the network would do about as well with either."""
        apart_px = max(np.hypot(*(self.centre - other.centre)), np.hypot(*(self.up - other.up)) / 2)
        return bool(apart_px < 0.12 * self.radius_px)

    def overlaps(self, other: "Crop") -> bool:
        """Whether both are round the same person."""
        apart_px = np.hypot(*(self.centre - other.centre))
        return bool(apart_px < 0.2 * max(self.radius_px, other.radius_px))

    def to_picture(self, side_px: int) -> Floats:
        """The affine map (2, 3) from an image of the crop, `side_px` wide, to the picture."""
        up_x, up_y = self.up * 2 / side_px
        linear = np.array([[-up_y, -up_x], [up_x, -up_y]])
        return np.column_stack([linear, self.centre - linear.sum(axis=1) * (side_px - 1) / 2])


@dataclass(frozen=True, eq=False)
class PersonEstimate:
    """One person in one picture.

    `landmarks` (33, 3) are in MediaPipe's order: column, row, and visibility from 0 to 1.
    `log_odds` (256, 256) is the mask over `crop`. `next_crop` frames the person better.
    `shape` (33, 3) is its guess of the landmarks in metres from the hips, in the camera's axes.
    """

    landmarks: Floats
    log_odds: Singles
    crop: Crop
    next_crop: Crop
    shape: Floats | None = None


class PersonNetwork:
    """Each model loads when it is first used. The counts are of the models' runs."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self.detections = self.estimates = 0

    def load(self) -> None:
        """Load both models now, so that no frame has to wait for that."""
        with self._lock:
            for model in (self._detector, self._landmarker):
                model.invoke()

    @property
    def runs(self) -> int:
        return self.detections + self.estimates

    def detect(self, picture: Picture, region: Crop | None = None) -> list[Crop]:
        """A crop for each person in the region or the whole picture, the likeliest first."""
        width, height = picture.size
        region = region or Crop(
            np.array([width, height]) / 2, np.array([0, -max(picture.size) / 2])
        )
        to_picture = region.to_picture(_DETECTOR_PX)
        with self._lock:
            self.detections += 1
            boxes, logits = _run(self._detector, 2 * _rgb(picture, to_picture, _DETECTOR_PX) - 1)
        scores = _sigmoid(logits[:, 0])
        likely = np.flatnonzero(scores > _LEAST_DETECTION)
        # A row is the face's centre and size, then the hips and the point above the head.
        points = boxes[likely, :8].reshape(-1, 4, 2)[:, [0, 2, 3]] + _anchors()[likely, None]
        face_px, scores, crops = boxes[likely, 2], scores[likely], []
        while scores.any():
            best = scores.argmax()
            same = np.linalg.norm(points[:, 0] - points[best, 0], axis=1) <= face_px[best] / 2
            same[best] = True
            mean = np.average(points[same, 1:], axis=0, weights=scores[same])
            crops.append(Crop.of_person(*_mapped(mean - 0.5, to_picture)))
            scores[same] = 0
        return crops

    def estimate(self, picture: Picture, crop: Crop) -> PersonEstimate | None:
        """The person in the middle of the crop, or None if the model sees nobody."""
        to_picture = crop.to_picture(_LANDMARKER_PX)
        image = _rgb(picture, to_picture, _LANDMARKER_PX)
        with self._lock:
            self.estimates += 1
            numbers, presence, mask, heatmaps, world = _run(self._landmarker, image)
        if not presence[0] > _LEAST_PRESENCE:
            return None
        rows = numbers.reshape(-1, 5).astype(float)
        points = _mapped(_refined(rows[:, :2], heatmaps) - 0.5, to_picture)
        visibility = _sigmoid(rows[:_BODY_LANDMARKS, 3:]).min(axis=1)
        next_crop = Crop.of_person(*points[_BODY_LANDMARKS : _BODY_LANDMARKS + 2])
        landmarks = np.column_stack([points[:_BODY_LANDMARKS], visibility])
        shape = world.reshape(-1, 3)[:_BODY_LANDMARKS].astype(float)
        shape[:, :2] = shape[:, :2] @ to_picture[:, :2].T / np.hypot(*to_picture[0, :2])
        return PersonEstimate(landmarks, mask[..., 0], crop, next_crop, shape)

    @cached_property
    def _detector(self) -> Any:  # noqa: ANN401 (LiteRT has no types)
        return _load(self._folder / DETECTOR)

    @cached_property
    def _landmarker(self) -> Any:  # noqa: ANN401
        return _load(self._folder / LANDMARKER)


def _load(path: Path) -> Any:  # noqa: ANN401
    # By name, as some computers have no runtime. Python reads the file, so that any path works.
    runtime = import_module("ai_edge_litert.interpreter")
    model = runtime.Interpreter(model_content=path.read_bytes(), num_threads=1)
    with _LOADING, _quiet():
        model.allocate_tensors()
    return model


@contextmanager
def _quiet() -> Iterator[None]:
    """The runtime announces itself on the process's standard error, and has no switch for that."""
    with ExitStack() as undo:
        with suppress(OSError):  # A windowed program on Windows has no standard error.
            kept = os.dup(2)
            undo.callback(os.close, kept)
            undo.callback(os.dup2, kept, 2)
            os.dup2(undo.enter_context(Path(os.devnull).open("wb")).fileno(), 2)
        yield


def _run(model: Any, image: Singles) -> list[Singles]:  # noqa: ANN401
    model.set_tensor(model.get_input_details()[0]["index"], image[None])
    model.invoke()
    return [model.get_tensor(output["index"])[0] for output in model.get_output_details()]


def _rgb(picture: Picture, to_picture: Floats, side_px: int) -> Singles:
    """The crop's image, black beyond the picture."""
    to_cells = (to_picture - [[0, 0, 0.5], [0, 0, 0.5]]) / 2
    planes = [
        cv2.warpAffine(
            plane,
            to_plane,
            (side_px, side_px),
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderValue=black,
        )
        for plane, to_plane, black in zip(
            picture.planes, (to_picture, to_cells, to_cells), (16, 128, 128), strict=True
        )
    ]
    return cv2.transform(cv2.merge(planes).astype(np.float32), _TO_RGB).clip(0, 1)


def _refined(points: Floats, heatmaps: Singles) -> Floats:
    """Each point (N, 2) moves to the centre of its heatmap's mass nearby, if that is strong."""
    side, reach = len(heatmaps), np.arange(-_HEATMAP_REACH, _HEATMAP_REACH + 1)
    cells = (points * side / _LANDMARKER_PX).astype(int)[:, :, None] + reach
    within = (cells >= 0) & (cells < side)
    columns, rows = cells.clip(0, side - 1).swapaxes(0, 1)
    own = np.arange(len(points))[:, None, None]
    heat = _sigmoid(heatmaps[rows[:, :, None], columns[:, None], own])
    heat *= within[:, 1, :, None] & within[:, 0, None]
    sums = np.stack([heat.sum(axis=1) * columns, heat.sum(axis=2) * rows], 1).sum(axis=2)
    centres = sums / heat.sum(axis=(1, 2)).clip(1e-9)[:, None] * _LANDMARKER_PX / side
    return np.where(heat.max(axis=(1, 2))[:, None] >= 0.5, centres, points)


def _mapped(points: Floats, affine: Floats) -> Floats:
    return points @ affine[:, :2].T + affine[:, 2]


def _sigmoid(values: np.ndarray) -> Floats:
    return 1 / (1 + np.exp(-values.astype(float).clip(-50, 50)))


@cache
def _anchors() -> Floats:
    """Each detector row's place (N, 2) in its image."""
    layers = []
    for stride, count in _ANCHOR_LAYERS:
        across = (np.arange(_DETECTOR_PX // stride) + 0.5) * stride
        layers.append(np.stack(np.meshgrid(across, across), -1).reshape(-1, 2).repeat(count, 0))
    return np.concatenate(layers)
