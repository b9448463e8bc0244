"""The live hull and the tracked body as surfaces."""

from functools import lru_cache

import numpy as np

from analysis.body.dressing import avatar
from analysis.body.model import Body
from analysis.graph_method.branches import CurveSkeleton
from analysis.tracking.sphere_body import SHAPE, body_of, pose_of
from app.render.colours import rgb
from app.render.surfaces import Surface, avatar_surface
from foundation.arrays import Floats


def hull_surface(skeleton: CurveSkeleton, branch_colours: list[str]) -> Surface:
    vertices, faces, touched = skeleton.hull.surface()
    tints = np.array([rgb(colour) for colour in branch_colours], float)[skeleton.owners[touched]]
    return Surface.of(vertices, faces, tints)


def tracked_surface(state: Floats) -> Surface:
    return avatar_surface(_avatar_box(tuple(state[SHAPE])), pose_of(state))


@lru_cache(maxsize=1)
def _avatar_box(shape: tuple[float, ...]) -> Body:
    return avatar(body_of(np.array(shape)))
