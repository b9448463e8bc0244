"""Writing the arrays that Hullbooth ships."""

from pathlib import Path

import numpy as np

from foundation.files import replacing


def ship(path: Path, **arrays: np.ndarray) -> None:
    """Doubles are stored as singles, and other types as they are."""
    small = {n: a.astype(np.float32) if a.dtype == np.float64 else a for n, a in arrays.items()}
    with replacing(path) as draft, draft.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **small)
