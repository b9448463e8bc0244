"""The layout of the result files, which their writer and their reader share."""

from analysis.body.skeleton import BONES, JOINTS

SKELETON_VERSION = 1
JOINT_COLUMNS = [f"{joint}_{field}" for joint in JOINTS for field in ("x", "y", "z", "confidence")]
ROTATION_COLUMNS = ["root_x", "root_y", "root_z", *(f"{b}_q{n}" for b in BONES for n in "xyzw")]
