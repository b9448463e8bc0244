"""Telling front from back, and so left from right."""

import numpy as np

from analysis.body.skeleton import cross, unit
from foundation.arrays import Floats

_MEMORY = 0.93


class Facing:
    """The trunk's wide axis is seen in every frame; which end is the left is weighed over time."""

    def __init__(self) -> None:
        self._left = np.zeros(3)
        self._belief = 0.0

    def left(
        self,
        cloud: Floats,
        shoulders: Floats,
        up: Floats,
        size: float,
        limb_roots: list[Floats],
        forward: Floats,
    ) -> Floats:
        """The direction of the person's left.

        `limb_roots` are points on the thighs and on the upper arms. `forward` is this frame's
        evidence for the front: a vector whose length is its strength.
        """
        offsets = (cloud - shoulders) / size
        heights = offsets @ up
        flat = offsets - np.outer(heights, up)
        girdle = flat[
            (np.abs(heights + 0.03) < 0.05) & (np.einsum("ij,ij->i", flat, flat) < 0.15**2)
        ]
        spread = 400 * girdle.T @ girdle / max(len(girdle), 1)
        for roots, weight in zip(limb_roots, (0.15, 0.5), strict=True):
            if len(roots) == 2:
                across = unit(roots[0] - roots[1])
                spread += weight * np.outer(across, across)
        spread += 0.4 * np.outer(self._left, self._left)
        level = np.eye(3) - np.outer(up, up)
        axis = np.linalg.eigh(level @ (spread + 1e-6 * np.eye(3)) @ level)[1][:, -1]
        # A sudden turn is more likely a bad frame, so it weakens what was believed.
        continuity = axis @ self._left
        evidence = np.clip(forward @ cross(axis, up), -1.5, 1.5)
        belief = _MEMORY * self._belief * continuity**3 + evidence
        self._left, self._belief = (axis, belief) if belief >= 0 else (-axis, -belief)
        return self._left
