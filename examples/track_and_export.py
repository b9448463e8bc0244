"""Track a take, print how high each wrist goes, and write the motion for Blender.

python examples/track_and_export.py TAKE motion.bvh
"""

import sys

import numpy as np

import hullbooth

take, path = sys.argv[1:]
motion = hullbooth.track(take)
print(f"Someone is seen in {motion.seen.sum()} of {len(motion.times_s)} frames.")
for name in ("left_wrist", "right_wrist"):
    heights_m = motion.joints_m[:, motion.joint_names.index(name), 2]
    print(f"{name} reaches {np.nanmax(heights_m):.2f} m.")
print("Wrote", hullbooth.export(motion, path))
