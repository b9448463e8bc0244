"""Compute `analysis/tracking/pose_prior.npz`: a Gaussian mixture over the joints' rotations.

python -m tools.build_pose_prior FOLDER_OF_CMU_CLIPS
"""

from pathlib import Path

import numpy as np
import typer
from scipy.cluster.vq import kmeans2
from scipy.spatial.transform import Rotation
from scipy.special import softmax
from scipy.stats import multivariate_normal

from analysis.body.model import body_model
from analysis.body.skeleton import BONE, BONES, SIDES, Pose, place_bones
from analysis.tracking.priors import PRIOR_FILE
from analysis.tracking.sphere_body import mirrored_rotvecs, rotvecs_of
from foundation.arrays import Floats
from tools.cmu_motion import read_clips
from tools.labelled_graphs import random_pose
from tools.shipping import ship

COMPONENTS = 16
POSTURES = 20
_MOST_FRAMES_A_CLIP = 400
_GESTURES = 3000
# Spread in degrees about X, Y and Z added to every component: what the captures do not record,
# such as shrugs, and what few subjects cannot show.
_EXTRA_DEG = {
    "collar": (2, 5, 5),
    "forearm": (5, 1, 4),
    "upper_arm": (4, 4, 5),
    "hand": (12, 12, 4),
    "shin": (3, 1, 2),
    "foot": (5, 4, 5),
    "toes": (3, 1, 1),
    "head": (5, 3, 5),
}
_USUAL_EXTRA_DEG = (2.5, 2, 2.5)


def fit_mixture(samples: Floats, extra: Floats) -> tuple[Floats, Floats, Floats]:
    """Shares, means and covariances, by expectation maximisation from k-means."""
    belonging = np.eye(COMPONENTS)[kmeans2(samples, COMPONENTS, minit="++", seed=0)[1]]
    # A little of the overall covariance keeps a component from fitting a single clip.
    floor = np.diag(extra**2) + 0.03 * np.cov(samples.T)
    for _ in range(25):
        shares = belonging.mean(axis=0)
        means = belonging.T @ samples / belonging.sum(axis=0)[:, None]
        covariances = np.array([np.cov(samples.T, aweights=own) + floor for own in belonging.T])
        scores = [
            multivariate_normal(m, c).logpdf(samples)
            for m, c in zip(means, covariances, strict=True)
        ]
        belonging = softmax(np.transpose(scores) + np.log(shares), axis=1) + 1e-9
    return shares, means, covariances


def typical_postures(rotations: Floats) -> Floats:
    """(POSTURES, bones × 3): the mean turns of clusters of poses, the pelvis's tilt first."""
    rotations, offsets = rotations[::4].copy(), body_model().body().offsets
    left = rotations[:, 0, :, 0]
    facing_front = Rotation.from_rotvec(np.outer(-np.arctan2(left[:, 1], left[:, 0]), [0, 0, 1]))
    rotations[:, 0] = facing_front.as_matrix() @ rotations[:, 0]
    joints = np.array(
        [place_bones(offsets, Pose(np.zeros(3), each))[0].ravel() for each in rotations]
    )
    clusters, rotvecs = kmeans2(joints, POSTURES, 30, minit="++", seed=0)[1], rotvecs_of(rotations)
    return np.array([np.median(rotvecs[clusters == number], axis=0) for number in range(POSTURES)])


def main(motion_folder: Path) -> None:
    clips, rng, body = read_clips(motion_folder), np.random.default_rng(0), body_model().body()
    captured = [c.rotations[:: len(c.rotations) // _MOST_FRAMES_A_CLIP + 1] for c in clips]
    gestures = [random_pose(rng, body, clips).rotations for _ in range(_GESTURES)]
    rotations = np.concatenate([*captured, gestures])
    # Some captures have frames in which a foot's markers were confused.
    feet = rotvecs_of(rotations).reshape(-1, len(BONES), 3)[:, [BONE[f"{s}_foot"] for s in SIDES]]
    rotations = rotations[np.abs(feet).max(axis=(1, 2)) < np.radians(65)]
    rotvecs = rotvecs_of(rotations)[:, 3:]
    samples = np.vstack([rotvecs, mirrored_rotvecs(rotvecs)])
    kinds = [bone.removeprefix("left_").removeprefix("right_") for bone in BONES[1:]]
    extra = np.radians([_EXTRA_DEG.get(kind, _USUAL_EXTRA_DEG) for kind in kinds]).ravel()
    shares, means, covariances = fit_mixture(samples, extra)
    low, high = np.percentile(samples, [0.1, 99.9], axis=0)
    arrays = {"shares": shares, "means": means, "covariances": covariances}
    arrays |= {
        "postures": typical_postures(rotations),
        "limits": np.array([low - 2 * extra, high + 2 * extra]),
    }
    ship(PRIOR_FILE, **arrays)
    print(f"{len(samples)} poses; shares {np.sort(shares).round(3)}")


if __name__ == "__main__":
    typer.run(main)
