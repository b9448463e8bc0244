"""Beyond the paper: drawing a whole pose to the silhouette's outline, and to any known joints."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import cv2
import numpy as np

from analysis.articulated.model import RootedModel
from analysis.articulated.search import Problem
from analysis.articulated.views import Shot, area_of
from analysis.body.skeleton import unit
from foundation.arrays import Floats
from kernels.articulated.aligning import Outline, align
from kernels.articulated.search import SCALE, Tree
from kernels.bits import unpacked

_OUTLINE_POINTS = 240
# For each pixel of area: what a radian, the model's length, and growing e times cost in a step.
_TURNING, _SHIFTING, _GROWING = 0.02, 0.5, 1.0


class Aligned(NamedTuple):
    """`cost` is in pixels: the area of exclusive-or, and more for a joint off its known place."""

    cost: float
    tree: Tree
    state: Floats


@dataclass(frozen=True, eq=False)
class Aligner:
    problem: Problem
    outline: Outline
    damping: Floats

    @classmethod
    def of(cls, rooted: RootedModel, problem: Problem, first: Shot) -> Self:
        views, points = problem.views, []
        signed = np.zeros(views.outside_px.shape)
        for camera, top, bottom in zip(views.cameras, views.tops, views.tops[1:], strict=False):
            mask = unpacked(views.inside[top:bottom], int(camera["width"])).astype(np.uint8)
            inwards = cv2.distanceTransform(mask, cv2.DIST_L2, 3).clip(0, 1e4)
            outwards = views.outside_px[top:bottom, : mask.shape[1]]
            own = np.where(mask, 0.5 - inwards, outwards - 0.5)
            signed[top:bottom, : mask.shape[1]] = own
            rim = np.argwhere((inwards > 0) & (inwards < 1.2))
            rim = np.random.default_rng(0).permutation(rim)[:_OUTLINE_POINTS]
            smooth = cv2.GaussianBlur(own, (0, 0), 1.0)
            slopes = [cv2.Sobel(smooth, -1, *way)[tuple(rim.T)] for way in ((1, 0), (0, 1))]
            normals = unit(np.transpose(slopes) + 1e-9)
            points.append(np.column_stack([rim[:, ::-1] + 0.4 * normals, normals]))
        # The views are the pictures cropped and shrunk.
        small = views.cameras[0]
        joints = _in_view(first, np.array([small[name] for name in ("fx", "fy", "cx", "cy")]))
        parts = [part for part in rooted.model.parts if part.name in joints]
        area, length = area_of(views) / len(points), np.ptp(rooted.tree.vertices, axis=0).max()
        outline = Outline(
            np.vstack(points),
            np.cumsum([0, *map(len, points)]),
            signed,
            np.array([[*part.joint, *joints[part.name]] for part in parts]).reshape(-1, 5),
            np.array([rooted.names.index(part.name) for part in parts], np.int64),
            float(np.sqrt(area)),
        )
        damping = np.full(len(rooted.rest()), _TURNING)
        damping[:SCALE], damping[SCALE] = _SHIFTING / length**2, _GROWING
        return cls(problem, outline, area * damping)

    def aligned(self, tree: Tree, state: Floats, rounds: int) -> Aligned:
        cost, state = align(tree, self.problem.views, self.outline, state, self.damping, rounds)
        return Aligned(cost, tree, state)


def _in_view(shot: Shot, lens: Floats) -> Mapping[str, Floats]:
    """The shot's known joints, in the picture that has this focal length and centre."""
    matrix = shot.camera.matrix
    return {
        name: (pixel - matrix[:2, 2]) * lens[:2] / matrix.diagonal()[:2] + lens[2:]
        for name, pixel in shot.joints_px.items()
    }
