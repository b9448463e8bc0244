"""What one frame's fit tells the next frame's keying."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from analysis.body.skeleton import BONE, BONES
from analysis.tracking.sphere_body import sphere_body
from capture.keying.keyer import PARTS
from foundation.arrays import Floats, Ints, Longs

# The part whose colours a bone has, by the end of its name. The others are of the trunk.
_PART_OF_BONE = {
    "neck": "head",
    "head": "head",
    "upper_arm": "upper arm",
    "forearm": "forearm",
    "hand": "forearm",
    "thigh": "thigh",
    "shin": "shin",
    "foot": "foot",
    "toes": "foot",
}
_NEARLY_HELD_M = 0.04


@dataclass(frozen=True, eq=False)
class Prediction:
    """Where the bones' `joints` (B, 3) and the `spheres` (S, 4) are expected.

    `is_unsure` says that the last fit left doubt. `faulty_views` disagree with the others.
    """

    joints: Floats
    spheres: Floats
    is_unsure: bool
    faulty_views: list[int]

    @cached_property
    def body(self) -> tuple[Floats, Ints]:
        """Enough of the spheres to guide keying, and each one's number in `PARTS`."""
        kept, parts = _outer_spheres()
        return self.spheres[kept], parts

    @property
    def hips(self) -> Floats:
        return (self.joints[BONE["left_thigh"]] + self.joints[BONE["right_thigh"]]) / 2

    @property
    def shoulders(self) -> Floats:
        return (self.joints[BONE["left_upper_arm"]] + self.joints[BONE["right_upper_arm"]]) / 2

    @property
    def surface(self) -> Floats:
        """The point of each sphere (S, 3) that is farthest from the hips."""
        ways = self.spheres[:, :3] - self.hips
        lengths = np.linalg.norm(ways, axis=1, keepdims=True).clip(1e-6)
        return self.spheres[:, :3] + ways * self.spheres[:, 3:] / lengths


@cache
def _outer_spheres() -> tuple[Longs, Ints]:
    """The spheres that no larger one of their bone nearly holds, and each one's part."""
    body, kept = sphere_body(), list[int]()
    centres, radii = body.spheres[:, :3], body.spheres[:, 3]
    for s in np.argsort(-radii).tolist():
        beyond_m = np.linalg.norm(centres[kept] - centres[s], axis=1) + radii[s] - radii[kept]
        if not (beyond_m[body.bones[kept] == body.bones[s]] < _NEARLY_HELD_M).any():
            kept.append(s)
    names = [bone.removeprefix("left_").removeprefix("right_") for bone in BONES]
    parts = [PARTS.index(_PART_OF_BONE.get(name, "trunk")) for name in names]
    return np.array(kept), np.array(parts, np.int32)[body.bones[kept]]
