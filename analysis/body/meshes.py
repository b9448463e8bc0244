"""A mesh's edges, and the sparse systems that deform it smoothly."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from foundation.arrays import Ints, Longs


def mesh_edges(faces: Ints) -> Longs:
    """Each edge (N, 2) once."""
    pairs = np.sort(np.column_stack([faces.ravel(), np.roll(faces, 1, axis=1).ravel()]), axis=1)
    span = int(faces.max()) + 1
    return np.column_stack(np.divmod(np.unique(pairs.astype(np.int64) @ (span, 1)), span))


def difference_matrix(pairs: Longs) -> sparse.csr_array:
    """A row for each pair: the second less the first."""
    return sparse.csr_array(
        (np.tile([-1.0, 1.0], len(pairs)), pairs.ravel(), np.arange(0, pairs.size + 1, 2))
    )


def factorised(laplacian: sparse.sparray) -> SuperLU:
    """A trace of identity pins the solution, which is otherwise free to shift."""
    pinned = laplacian + 1e-9 * sparse.eye_array(laplacian.shape[0])
    return splu(pinned.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
