"""Sixteen overlapping parts, each predicted from the measurements, joined into one mesh.

See Gao et al., sections 3.4 and 4.2 (docs/references.md).
"""

from functools import cache

import numpy as np

from analysis.body.alignment import rigid_fit
from analysis.body.model import body_model
from analysis.body.skeleton import BONE, SIDES
from analysis.shape.from_measurements.encoding import CODE_LENGTH, TriangleCode
from analysis.shape.from_measurements.tables import Tables
from foundation.arrays import Floats, Longs

_LIMBS = (("upper_arm",), ("forearm",), ("hand",), ("thigh",), ("shin",), ("foot", "toes"))
PARTS = (
    *(("neck", "head"), ("chest", "left_collar", "right_collar"), ("waist", "spine"), ("pelvis",)),
    *(tuple(f"{side}_{bone}" for bone in limb) for side in SIDES for limb in _LIMBS),
)
_OVERLAP_RINGS = 4


@cache
def triangle_code() -> TriangleCode:
    return TriangleCode(body_model().body().vertices, body_model().faces)


@cache
def part_triangles() -> list[Longs]:
    model, triangles = body_model(), []
    for bones in PARTS:
        own = np.isin(model.main_bones[model.faces], [BONE[bone] for bone in bones]).max(axis=1)
        for _ in range(_OVERLAP_RINGS):
            own |= own[triangle_code().neighbours].any(axis=1)
        triangles.append(np.flatnonzero(own))
    return triangles


def assembled(known: Tables, values: Floats) -> Floats:
    """Vertices for all of `FIELDS`. Where parts overlap their codes are averaged."""
    model, coder = body_model(), triangle_code()
    shapes = known.part_shapes(values)
    code, counts = np.zeros((len(model.faces), CODE_LENGTH)), np.zeros((len(model.faces), 1))
    rough = model.body(shapes.mean(axis=0)).vertices
    for shape, own in zip(shapes, part_triangles(), strict=True):
        code[own] += coder.encode(model.body(shape).vertices, own)
        counts[own] += 1
    joined, picked = coder.decode(code / counts, rough), model.coarse_vertices
    rotation, shift = rigid_fit(joined[picked], rough[picked])
    return joined @ rotation.T + shift
