"""The skeleton and the silhouette's outline, drawn over each camera's pictures."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from analysis.body.skeleton import JOINT, SIDES
from analysis.motion.trajectory import Motion
from app.export.report.review import Review
from calibration.camera import Size
from capture.encoding import SMALL_MP4, VideoWriter
from capture.picture import Picture, Silhouette
from capture.take import Take
from foundation.arrays import Bytes, Floats
from foundation.files import replacing

# They tell the sides apart on paper, in grey and for most colour-blind readers.
SIDE_COLOURS = {"left": "#e8730c", "right": "#1f5fd6"}
_BGR = {"left": (40, 150, 255), "right": (255, 150, 70), "": (245, 245, 245)}
_LIMBS = (("neck", "shoulder", "elbow", "wrist"), ("pelvis", "hip", "knee", "ankle", "toe"))
_CHAINS = [
    ("", [JOINT[name] for name in ("pelvis", "chest", "neck", "head")]),
    *(
        (side, [JOINT[root], *(JOINT[f"{side}_{name}"] for name in names)])
        for side in SIDES
        for root, *names in _LIMBS
    ),
]
# A joint of less confidence is drawn hollow.
_SURE = 0.5
_STILL_SIZE, _GRID_WIDTH, _LARGEST_TILE = (300, 400), 1920, 800
_SHIFT = 3


@dataclass(frozen=True, eq=False)
class SkeletonOverlay:
    """Pictures are BGR."""

    take: Take
    motion: Motion
    review: Review

    def write_video(self, path: Path) -> None:
        """All the cameras side by side, at the take's own times."""
        count = len(self.take.views)
        aspect = np.median([view.source.size[1] / view.source.size[0] for view in self.take.views])
        # As many rows as leave the whole about as wide as a screen.
        columns = -(-count // max(round(np.sqrt(count * 0.5 / aspect)), 1))
        width = min(_GRID_WIDTH / columns, _LARGEST_TILE / max(aspect, 1))
        tile = (2 * round(width / 2), 2 * round(width * aspect / 2))
        size = (columns * tile[0], -(-count // columns) * tile[1])
        times_s = self.motion.times_s
        with (
            replacing(path) as draft,
            closing(VideoWriter(draft, size, self.take.fps, SMALL_MP4)) as video,
        ):
            for frame, time_s in enumerate(times_s):
                grid = np.zeros((size[1], size[0], 3), np.uint8)
                for view, own in enumerate(self.take.views):
                    top, left = view // columns * tile[1], view % columns * tile[0]
                    image = self._drawn(frame, view, np.array([(0, 0), own.source.size]), tile)
                    # OpenCV's font has only ASCII, and the report gives each number's name.
                    name = own.name[:24] if own.name.isascii() and own.name.isprintable() else ""
                    _label(image, f"{view + 1}  {name}", (10, 24))
                    grid[top : top + tile[1], left : left + tile[0]] = image
                _label(grid, f"frame {frame}   {time_s:.2f} s", (10, tile[1] - 12))
                video.write(Picture.from_bgr(grid), float(time_s - times_s[0]))

    def still(self, frame: int, view: int) -> Bytes:
        """Close round the person."""
        camera = self.review.frames[frame].cameras[view]
        points = self.motion.joints_m[frame]
        box = np.array([(0, 0), camera.size], float)
        if self.motion.seen[frame] and camera.sees(points).sum() > 3:
            pixels = camera.project(points[camera.sees(points)])[:, :2]
            low, high = pixels.min(axis=0), pixels.max(axis=0)
            box = np.array([low, high]) + 0.14 * max(*(high - low), 20) * np.array([[-1], [1]])
        return self._drawn(frame, view, box, _STILL_SIZE)

    def _drawn(self, frame: int, view: int, box: Floats, size: Size) -> Bytes:
        """The part of the picture round `box` (2, 2), its two corners."""
        scale = float(np.min(size / (box[1] - box[0])))
        shift = (np.array(size) - 1) / 2 - scale * (box.mean(axis=0) - 0.5)
        image = np.zeros((size[1], size[0], 3), np.uint8)
        if (found := self.take.frame(frame, view)) is not None:
            whole = (
                cv2.merge([found.mask() // 2] * 3)
                if isinstance(found, Silhouette)
                else found.to_bgr()
            )
            if (spread := round(1 / scale)) > 1:
                whole = cv2.blur(whole, (spread | 1, spread | 1))
            image = cv2.warpAffine(whole, np.column_stack([scale * np.eye(2), shift]), size)

        def fixed(pixels: Floats) -> np.ndarray:
            return (
                ((scale * pixels + shift).clip(-1e5, 1e5) * (1 << _SHIFT)).round().astype(np.int32)
            )

        reviewed = self.review.frames[frame]
        if outline := reviewed.gait_frame.outlines[view]:
            contours = [fixed(contour.astype(float)) for contour in outline.contours]
            cv2.polylines(image, contours, True, (120, 255, 255), 1, cv2.LINE_AA, _SHIFT)
        if not self.motion.seen[frame]:
            return image
        pixels = reviewed.cameras[view].project(self.motion.joints_m[frame])[:, :2]
        for side, chain in _CHAINS:
            shown = [joint for joint in chain if np.isfinite(pixels[joint]).all()]
            points = fixed(pixels[shown])
            for colour, thickness in (((0, 0, 0), 3), (_BGR[side], 2)) if shown else ():
                cv2.polylines(image, [points], False, colour, thickness, cv2.LINE_AA, _SHIFT)
            for joint, point in zip(shown[1:], points[1:].tolist(), strict=True):
                sure = self.motion.confidence[frame, joint] >= _SURE
                radius, fill = (3, cv2.FILLED) if sure else (6, 1)
                cv2.circle(image, point, radius << _SHIFT, _BGR[side], fill, cv2.LINE_AA, _SHIFT)
        return image


def _label(image: Bytes, text: str, place: tuple[int, int]) -> None:
    (width, height), _ = cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, 0.55, 1)
    x, y = place
    image[max(y - height - 4, 0) : y + 7, x - 5 : x + width + 5] //= 3
    cv2.putText(image, text, place, cv2.FONT_HERSHEY_SIMPLEX, 0.55, (255, 255, 255), 1, cv2.LINE_AA)
