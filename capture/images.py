"""Still images as a source: a folder of pictures or of ready masks, or one picture."""

import io
import re
import warnings
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from calibration.camera import MAX_SIDE_PX, Size
from capture.picture import Frame, Picture, Silhouette
from capture.source import check_size
from foundation.arrays import Bools, Bytes, Floats
from foundation.errors import InputError
from foundation.files import natural_key, read_bytes, replacing

IMAGE_SUFFIXES = {".bmp", ".jpeg", ".jpg", ".pbm", ".pgm", ".png", ".ppm", ".tif", ".tiff", ".webp"}
_MOST_SHADING, _LEAST_FIGURE_PX = 0.04, 50


def visible_entries(folder: Path) -> list[Path]:
    """A folder's entries in natural order, without the hidden ones that systems leave."""
    try:
        entries = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise InputError(f"{folder} cannot be read ({error.strerror}). Check it.") from error
    return sorted(entries, key=lambda path: natural_key(path.name))


class ImageSource:
    """The images of a folder in natural order, or a single image."""

    def __init__(self, path: Path, fps: float, masks: bool = False) -> None:
        entries = visible_entries(path) if path.is_dir() else [path]
        self._paths = [entry for entry in entries if entry.suffix.lower() in IMAGE_SUFFIXES]
        if not self._paths:
            raise InputError(f"{path} holds no images. Put the camera's frames in it.")
        self._masks = masks
        self.times_s = _frame_numbers(self._paths) / fps
        self.warnings: list[str] = []
        first = self._decode(self._paths[0])
        if first is None:
            raise InputError(f"{self._paths[0]} is not a readable image. Replace or remove it.")
        self.size: Size = (first.shape[1], first.shape[0])

    def read(self, index: int) -> Frame | None:
        path = self._paths[index]
        image = self._decode(path)
        if image is None:
            if (warning := f"{path} is not a readable image and is left out.") not in self.warnings:
                self.warnings.append(warning)
            return None
        if (image.shape[1], image.shape[0]) != self.size:
            raise InputError(
                f"{path} is {image.shape[1]}×{image.shape[0]}, but the camera's first image is "
                f"{self.size[0]}×{self.size[1]}. Give all of its images one size."
            )
        return Silhouette.cropped(_binary(image)) if self._masks else Picture.from_bgr(image)

    def close(self) -> None:
        """Nothing stays open between reads."""

    def _decode(self, path: Path) -> Bytes | None:
        return _decoded(path, cv2.IMREAD_UNCHANGED if self._masks else cv2.IMREAD_COLOR)


def read_mask(path: Path) -> Bools:
    """The figure in one image of two tones: whichever does not hold most of the border."""
    image = _decoded(path, cv2.IMREAD_UNCHANGED)
    if image is None:
        raise InputError(f"{path} is not a readable image. Give a mask, such as a PNG file.")
    tones = _tones(image).astype(np.float32)
    low, high = float(tones.min()), float(tones.max())
    if low == high:
        raise InputError(
            f"{path} is empty: it has one colour all over. Give a mask with a figure in it."
        )
    mask = tones > (low + high) / 2
    # Blur and compression stay near the outline, and leave each side of it of one tone.
    away = cv2.morphologyEx(mask.view(np.uint8), cv2.MORPH_GRADIENT, np.ones((7, 7), np.uint8)) == 0
    sides = [tones[away & side] for side in (mask, ~mask)]
    if away.mean() < 0.3 or any(
        len(own) and own.std() > _MOST_SHADING * (high - low) for own in sides
    ):
        raise InputError(
            f"{path} looks like a photograph, not a mask. Give a white figure on black or a black "
            "one on white; `hullbooth segment` makes masks from a take."
        )
    border = np.concatenate([mask[0], mask[-1], mask[:, 0], mask[:, -1]])
    mask = ~mask if border.mean() > 0.5 else mask
    if np.count_nonzero(mask) < _LEAST_FIGURE_PX:
        raise InputError(
            f"{path} is all but empty. Give a mask whose figure has at least {_LEAST_FIGURE_PX}"
            " pixels."
        )
    return mask


def _decoded(path: Path, mode: int) -> Bytes | None:
    # Python opens the file because OpenCV cannot open non-ASCII paths on Windows.
    data = read_bytes(path, limit_mb=256)
    size = _declared_size(path, data)
    if size is None:
        return None
    check_size(path, size)
    return cv2.imdecode(np.frombuffer(data, np.uint8), mode)


def _frame_numbers(paths: list[Path]) -> Floats:
    """0, 1, 2 and so on, but with a gap where a few of a numbered series are missing."""
    numbers = [re.findall(r"\d{1,9}", path.stem)[-1:] for path in paths]
    if all(numbers) and len(paths) > 4:
        steps = np.diff(np.array(numbers, int).ravel())
        if (
            (usual := steps.min()) > 0
            and not (steps % usual).any()
            and np.mean(steps == usual) > 0.7
        ):
            return np.append(0, steps.cumsum()) / usual
    return np.arange(len(paths), dtype=float)


def _declared_size(path: Path, data: bytes) -> Size | None:
    """The size in the header, so that a huge image is refused before it is unpacked."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as header:
            return header.size
    except Image.DecompressionBombError as error:
        raise InputError(
            f"{path} is far too large: each side must be 16 to {MAX_SIDE_PX} px. Scale it to fit."
        ) from error
    except (OSError, ValueError):
        return None


def _binary(image: np.ndarray) -> Bytes:
    """255 for the person, whether saved as 1, as white, as a colour or as opacity."""
    tones = _tones(image)
    return np.asarray(tones > tones.max() / 2).view(np.uint8) * np.uint8(255)


def _tones(image: np.ndarray) -> np.ndarray:
    if image.ndim == 2:
        return image
    has_cutout = image.shape[2] == 4 and image[..., 3].min() < image[..., 3].max()
    return image[..., 3] if has_cutout else np.maximum.reduce(cv2.split(image)[:3])


def write_png(path: Path, image: Bytes) -> None:
    """Grey, or blue, green and red."""
    with replacing(path) as draft:
        draft.write_bytes(cv2.imencode(".png", image)[1].tobytes())
