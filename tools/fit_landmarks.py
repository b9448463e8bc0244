"""Measure where the person network puts each joint, against ours, in the virtual venue.

python -m tools.fit_landmarks

It prints the offsets and spreads for the table in `analysis/tracking/landmarks.py`.
"""

import numpy as np

from analysis.body.skeleton import BONES, place_bones
from analysis.tracking.landmarks import LANDMARK_BONES, by_view, landmark_rays
from app.folders import models_folder
from app.pipeline.assistant import Assistant, Target
from app.studio.studio import VirtualCamera
from app.studio.venue import Venue
from capture.person_network.network import PersonNetwork
from foundation.arrays import Floats
from kernels.tracking.landmark_terms import DIRECTION, FRAME, OFFSET, ORIGIN

_VENUES, _INSTANTS, _SECONDS = 24, 5, 14.0
_ROBUST_M = 0.04


def sightings() -> tuple[Floats, Floats]:
    """Maps (N, 12, 3, 3) from an offset to its part across the ray, and the misses (N, 12, 3)."""
    assistant, maps, misses = Assistant(PersonNetwork(models_folder()), live=False), [], []
    rng, mirror = np.random.default_rng(0), np.repeat([[1, 1, 1], [-1, 1, 1]], 6, axis=0)
    for seed in range(100, 100 + _VENUES):
        venue = Venue.of(seed, [], duration_s=_SECONDS)
        views = [VirtualCamera(venue, camera) for camera in venue.cameras]
        for index in rng.integers(round(_SECONDS * venue.fps), size=_INSTANTS).tolist():
            pose = venue.motion(venue.body, index / venue.fps)
            joints = venue.body.posed_joints(pose)[LANDMARK_BONES]
            rotations = place_bones(np.zeros((len(BONES), 3)), pose)[1]
            for camera, view in zip(venue.cameras, views, strict=True):
                if person := assistant.look_at(camera, view.read(index), Target.of_joints(joints)):
                    rays = by_view(landmark_rays([camera], [person.landmarks]))[0]
                    ways = rays[:, DIRECTION:OFFSET]
                    across = np.eye(3) - ways[:, :, None] * ways[:, None]
                    maps.append(across @ rotations[rays[:, FRAME].astype(int)] * mirror[:, None])
                    misses.append(across @ (rays[:, ORIGIN:DIRECTION] - joints)[..., None])
    return np.array(maps), np.array(misses)[..., 0]


def main() -> None:
    maps, misses = sightings()
    for joint in range(6):
        own = maps[:, joint::6].reshape(-1, 3, 3)
        missed, offset = misses[:, joint::6].reshape(-1, 3), np.zeros(3)
        for _ in range(10):
            gaps_m = np.linalg.norm(missed - own @ offset, axis=1)
            roots = (1 + (gaps_m / _ROBUST_M) ** 2)[:, None] ** -0.5
            rows, wanted = (own * roots[..., None]).reshape(-1, 3), (missed * roots).ravel()
            offset = np.linalg.lstsq(rows, wanted)[0]
        before_m, after_m = np.median(np.linalg.norm(missed, axis=1)), np.median(gaps_m)
        name = BONES[LANDMARK_BONES[joint]]
        print(f"{name}: offset {offset.round(3)}, median miss {before_m:.3f} then {after_m:.3f} m")


if __name__ == "__main__":
    main()
