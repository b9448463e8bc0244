"""The colours that each part of the person has been seen in."""

from functools import cache

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from analysis.body.skeleton import BONES
from analysis.tracking.sphere_body import blank_state, sphere_body
from foundation.arrays import Bools, Floats, Singles
from kernels.tracking.colour_terms import count_colours
from kernels.tracking.kinematics import place
from kernels.tracking.silhouette_terms import Evidence

# Colours closer than this, in the units of `sample_colours`, are one class.
SAME_COLOUR = 0.085
_MOST_CLASSES = 8
_USUAL_SHARE = 0.12
_FEWEST_SIGHTINGS = 4.0
_FADING = 0.99


class Appearance:
    """`part_colours` has each sphere's classes as bits: all of them until it has been seen."""

    def __init__(self) -> None:
        self.palette = np.empty((0, 3))
        self.part_colours = np.full(len(sphere_body().bones), -1, np.int32)
        self._counts = np.zeros((len(self.part_colours), _MOST_CLASSES))

    def choose_palette(self, colours: Singles) -> None:
        """The commonest distinct colours among samples (N, 3)."""
        left = colours[:: len(colours) // 500 + 1].astype(float)
        fewest = max(len(left) // 100, 3)
        found: list[Floats] = []
        while len(found) < _MOST_CLASSES and len(left) >= fewest:
            near = cdist(left, left) < 0.6 * SAME_COLOUR
            members = near[near.sum(axis=1).argmax()]
            if members.sum() < fewest:
                break
            found.append(left[members].mean(axis=0))
            left = left[np.linalg.norm(left - found[-1], axis=1) > SAME_COLOUR]
        self.palette = np.reshape(found, (-1, 3))

    def mean_colours(self, parts: Bools) -> Floats:
        """Of each set of spheres (N, S). NaN for one that has not been seen."""
        counts = parts @ self._counts[:, : len(self.palette)]
        totals = counts.sum(axis=1, keepdims=True)
        return counts @ self.palette / np.where(totals > 0, totals, np.nan)

    def learn(self, evidence: Evidence, spheres: Floats) -> None:
        if not len(evidence.patches):
            return
        is_arm, neighbours = _relations()
        self._counts *= _FADING
        count_colours(evidence, spheres, is_arm, self._counts)
        pooled = neighbours @ self._counts
        observations = pooled.sum(axis=1, keepdims=True)
        worn = (pooled > _USUAL_SHARE * observations) | (observations < _FEWEST_SIGHTINGS)
        self.part_colours = (worn @ (1 << np.arange(_MOST_CLASSES))).astype(np.int32)


@cache
def _relations() -> tuple[Bools, sparse.csr_array]:
    """Which spheres are of an arm, and which share their colours: neighbours, on either side."""
    body = sphere_body()
    is_arm = np.array([bone.endswith(("arm", "hand")) for bone in BONES])[body.bones]
    centres = place(body, blank_state()).spheres[:, :3]
    centres[:, 0] = np.abs(centres[:, 0])
    closeness = np.exp(-((cdist(centres, centres) / 0.07) ** 2)) * (is_arm == is_arm[:, None])
    return is_arm, sparse.csr_array(closeness * (closeness > 0.05))
