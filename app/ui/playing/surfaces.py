"""The live hull as a surface."""

import numpy as np

from analysis.graph_method.branches import CurveSkeleton
from app.render.colours import rgb
from app.render.surfaces import Surface


def hull_surface(skeleton: CurveSkeleton, branch_colours: list[str]) -> Surface:
    vertices, faces, touched = skeleton.hull.surface()
    tints = np.array([rgb(colour) for colour in branch_colours], float)[skeleton.owners[touched]]
    return Surface.of(vertices, faces, tints)
