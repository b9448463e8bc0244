"""The graph method's joints as a body of spheres, which guides the next frame's keying."""

from functools import cache
from itertools import pairwise

import numpy as np

from analysis.body.model import body_model
from analysis.body.skeleton import BONE, BONES, JOINT, JOINT_BONES, PARENTS, SIDES, limb_frame
from analysis.tracking.prediction import Prediction
from analysis.tracking.sphere_body import sphere_body
from foundation.arrays import Floats

_LIMBS = (("upper_arm", "forearm", "hand"), ("thigh", "shin", "foot", "toes"))
# Each of these bones points at the joint of another. The rest turn with their parents.
_AIMS = {BONE["pelvis"]: BONE["chest"], BONE["chest"]: BONE["neck"], BONE["neck"]: BONE["head"]} | {
    BONE[f"{side}_{bone}"]: BONE[f"{side}_{below}"]
    for side in SIDES
    for limb in _LIMBS
    for bone, below in pairwise(limb)
}
_LEFT = np.array([1.0, 0.0, 0.0])


def prediction_from(joints: Floats, stature_m: float, is_unsure: bool) -> Prediction:
    """The average body of that stature, with its bones laid between these `JOINTS`."""
    body, scale = sphere_body(), stature_m / _average_height_m()
    known = dict(zip(JOINT_BONES.tolist(), joints, strict=True))
    lefts, rights = ([JOINT[f"{side}_{n}"] for n in ("shoulder", "hip")] for side in SIDES)
    left = (joints[lefts] - joints[rights]).sum(axis=0)
    places, turns = np.empty((len(BONES), 3)), np.empty((len(BONES), 3, 3))
    for bone, parent in enumerate(PARENTS.tolist()):
        if bone in known:
            places[bone] = known[bone]
        else:
            places[bone] = places[parent] + scale * turns[parent] @ body.offsets[bone]
        if (aim := _AIMS.get(bone)) is None:
            turns[bone] = turns[parent]
        else:
            at_rest = limb_frame(body.offsets[aim], _LEFT)
            turns[bone] = limb_frame(known[aim] - places[bone], left) @ at_rest.T
    spheres = scale * body.spheres
    spheres[:, :3] = places[body.bones] + np.einsum("sij,sj->si", turns[body.bones], spheres[:, :3])
    return Prediction(places, spheres, is_unsure, [])


@cache
def _average_height_m() -> float:
    return body_model().body().height_m
