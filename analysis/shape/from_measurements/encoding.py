"""A mesh as its triangles' stretches and relative rotations, which no rigid motion changes.

See Gao et al., section 3.3 (docs/references.md).
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU
from scipy.spatial.transform import Rotation

from analysis.body.meshes import difference_matrix, factorised
from analysis.body.skeleton import unit
from foundation.arrays import Floats, Ints, Longs

# For each triangle: its stretch within its plane, and a rotation vector to each neighbour.
CODE_LENGTH = 3 + 9
_ROTATION_ROUNDS, _TRUSTED_TURN = 3, 0.15


class TriangleCode:
    """Relative to one closed template mesh."""

    def __init__(self, template: Floats, faces: Ints) -> None:
        self._faces, self.neighbours = faces, _neighbours(faces)
        self._frames, flat = _flattened(template[faces])
        self._inverses, self.areas = np.linalg.inv(flat), flat[:, 0, 0] * flat[:, 1, 1] / 2

    def encode(self, vertices: Floats, which: Longs | None = None) -> Floats:
        """(triangles, `CODE_LENGTH`), of all triangles or of some."""
        which = np.arange(len(self._faces)) if which is None else which
        needed, at = np.unique(
            np.column_stack([which, self.neighbours[which]]), return_inverse=True
        )
        rotations, stretches = self._polar(vertices, needed)
        relative = rotations[at[:, :1]].transpose(0, 1, 3, 2) @ rotations[at[:, 1:]]
        return np.column_stack([stretches[at[:, 0]], _logarithms(relative).reshape(-1, 9)])

    def decode(self, code: Floats, guess: Floats) -> Floats:
        """The vertices, up to a shift: first the triangles' rotations, from those of a similar
        mesh, and then their places.
        """
        rotations = self._polar(guess, np.arange(len(code)))[0]
        wanted = Rotation.from_rotvec(code[:, 3:].reshape(-1, 3)).as_matrix().reshape(-1, 3, 3, 3)
        for _ in range(_ROTATION_ROUNDS):
            across = rotations[self.neighbours].transpose(0, 1, 3, 2)
            short = _logarithms(rotations[:, None] @ wanted @ across)
            # A triangle in a crease can flip over, and must not twist the limb beyond it.
            short /= 1 + (short**2).sum(axis=2, keepdims=True) / _TRUSTED_TURN**2
            turns = self._turn_solver.solve(self._differences.T @ short.reshape(-1, 3))
            rotations = Rotation.from_rotvec(turns).as_matrix() @ rotations
        gradients = rotations @ self._frames[..., :2] @ code[:, [0, 1, 1, 2]].reshape(-1, 2, 2)
        weighted = (self.areas[:, None, None] * gradients).transpose(0, 2, 1).reshape(-1, 3)
        return self._place_solver.solve(self._gradient.T @ weighted)

    def _polar(self, vertices: Floats, which: Longs) -> tuple[Floats, Floats]:
        """Rotations and stretches. For a 2×2 matrix the decomposition has a closed form."""
        frames, flat = _flattened(vertices[self._faces[which]])
        (a, b), (c, d) = (flat @ self._inverses[which]).transpose(1, 2, 0)
        cos, sin = np.array([a + d, c - b]) / np.hypot(a + d, c - b)
        stretches = np.column_stack([cos * a + sin * c, cos * b + sin * d, cos * d - sin * b])
        x, y, z = frames.transpose(2, 1, 0)
        turned = np.stack([cos * x + sin * y, cos * y - sin * x, z]).T
        return turned @ self._frames[which].transpose(0, 2, 1), stretches

    @cached_property
    def _differences(self) -> sparse.csr_array:
        return difference_matrix(
            np.column_stack([np.arange(self.neighbours.size) // 3, self.neighbours.ravel()])
        )

    @cached_property
    def _turn_solver(self) -> SuperLU:
        return factorised(self._differences.T @ self._differences)

    @cached_property
    def _gradient(self) -> sparse.csr_array:
        """From vertices to each triangle's two derivatives in its own plane."""
        weights = np.concatenate(
            [-self._inverses.sum(axis=1, keepdims=True), self._inverses], axis=1
        )
        columns = np.repeat(self._faces, 2, axis=0).ravel()
        return sparse.csr_array(
            (weights.transpose(0, 2, 1).ravel(), columns, np.arange(0, len(columns) + 1, 3))
        )

    @cached_property
    def _place_solver(self) -> SuperLU:
        return factorised(
            self._gradient.T @ sparse.diags_array(self.areas.repeat(2)) @ self._gradient
        )


def _neighbours(faces: Ints) -> Longs:
    """The triangle across each edge."""
    starts, ends = (
        faces.ravel().astype(np.int64),
        np.roll(faces, -1, axis=1).ravel().astype(np.int64),
    )
    keys, order = starts << 32 | ends, np.argsort(starts << 32 | ends)
    return (order[np.searchsorted(keys[order], ends << 32 | starts)] // 3).reshape(-1, 3)


def _flattened(corners: Floats) -> tuple[Floats, Floats]:
    """Each triangle's frame (N, 3, 3), and its two edges (N, 2, 2) as columns in that frame."""
    one, other = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    x, z = unit(one), unit(np.cross(one, other))
    frames = np.stack([x, np.cross(z, x), z], axis=2)
    return frames, frames[..., :2].transpose(0, 2, 1) @ np.stack([one, other], axis=2)


def _logarithms(rotations: Floats) -> Floats:
    """Rotation vectors, well short of a half turn, at a tenth of scipy's cost."""
    axes = (rotations[..., [2, 0, 1], [1, 2, 0]] - rotations[..., [1, 2, 0], [2, 0, 1]]) / 2
    cosines = (np.einsum("...ii->...", rotations) - 1) / 2
    sines = np.sqrt((axes * axes).sum(axis=-1))
    return axes * (np.arctan2(sines, cosines) / np.maximum(sines, 1e-12))[..., None]
