"""Compute `analysis/shape/from_scan/poses.npz` from our own pose prior and generator.

python -m tools.build_pose_library
"""

import numpy as np

from analysis.body.posing import pose_from_degrees
from analysis.body.skeleton import SIDES
from analysis.shape.from_scan.pose_library import LIBRARY_FILE, PoseLibrary, thinned
from analysis.tracking.priors import PRIOR_FILE
from analysis.tracking.sphere_body import rotations_of
from foundation.arrays import Floats

POSES, STANDING = 14_000, 3000


def standing_pose(rng: np.random.Generator) -> Floats:
    """As people stand for a scanner: often with both sides alike."""
    turns = {}
    for side, sign in zip(SIDES, (1, -1), strict=True):
        if side == "left" or rng.random() < 0.4:
            arm = (-rng.exponential(15), -rng.triangular(5, 30, 120), rng.normal(0, 20))
            elbow, apart = -rng.exponential(25) % -130, -rng.uniform(-2, 12)
        turns[f"{side}_upper_arm"] = (arm[0], sign * arm[1], sign * arm[2])
        turns[f"{side}_forearm"] = (elbow, 0, 0)
        turns[f"{side}_thigh"] = (rng.normal(0, 3), sign * apart, sign * rng.normal(8, 6))
    return pose_from_degrees(**turns).rotations


def prior_poses(rng: np.random.Generator, count: int) -> Floats:
    with np.load(PRIOR_FILE) as prior:
        shares, means, covariances, limits = (
            prior[n].astype(float) for n in ("shares", "means", "covariances", "limits")
        )
    counts = rng.multinomial(count, shares / shares.sum())
    drawn = [
        rng.multivariate_normal(m, 0.8 * c, n)
        for m, c, n in zip(means, covariances, counts, strict=True)
    ]
    turns = rng.permutation(np.concatenate(drawn)).clip(*limits)
    return rotations_of(np.column_stack([np.zeros((count, 3)), turns]))


def main() -> None:
    rng = np.random.default_rng(0)
    poses = np.concatenate([[standing_pose(rng) for _ in range(STANDING)], prior_poses(rng, POSES)])
    library = PoseLibrary(thinned(poses, POSES))
    library.save(LIBRARY_FILE)
    print(f"{len(library.rotations)} poses of {len(poses)}")


if __name__ == "__main__":
    main()
