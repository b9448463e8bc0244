"""Whether confidence predicts error, over a folder of results.

python -m benchmarks.confidence RESULTS TRUTHS [--match GLOB]
"""

from itertools import pairwise
from pathlib import Path

import numpy as np
import typer
from scipy.stats import spearmanr

from benchmarks.truth import errors_mm, read_joints, read_truth


def main(results: Path, truths: Path, match: str = "*") -> None:
    pairs = []
    for path in sorted(results.glob(f"{match}/joints.csv")):
        if (truth := truths / path.relative_to(results)).exists():
            found = read_joints(path)
            errors = errors_mm(found, read_truth(truth, len(found)))
            pairs.append([read_joints(path, ("confidence",)).ravel(), errors.ravel()])
    table = np.hstack(pairs)
    confidence, errors = table[:, np.isfinite(table[1])]
    print(f"rank correlation of confidence and error: {spearmanr(confidence, errors)[0]:.2f}")
    for low, high in pairwise([0, 0.4, 0.6, 0.7, 0.8, 1.001]):
        if len(own := errors[(confidence >= low) & (confidence < high)]):
            print(
                f"{low:.1f} to {high:.1f}: {len(own) / len(errors):5.1%} of joints, mean error "
                f"{own.mean():.0f} mm, 95th percentile {np.percentile(own, 95):.0f} mm"
            )


if __name__ == "__main__":
    typer.run(main)
