"""Print the left knee's flexion as each frame is tracked.

python examples/frame_by_frame.py TAKE
"""

import sys

import numpy as np

import hullbooth

for frame in hullbooth.track_frames(sys.argv[1]):
    if frame.unseen_because:
        print(f"{frame.time_s:.2f} s: {frame.unseen_because}")
        continue
    joints = dict(zip(frame.joint_names, frame.joints_m, strict=True))
    thigh = joints["left_knee"] - joints["left_hip"]
    shank = joints["left_ankle"] - joints["left_knee"]
    flexion = np.arctan2(np.linalg.norm(np.cross(thigh, shank)), thigh @ shank)
    print(f"{frame.time_s:.2f} s: {np.degrees(flexion):.0f} degrees")
