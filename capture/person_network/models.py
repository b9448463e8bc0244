DETECTOR = "pose_detection.tflite"
LANDMARKER = "pose_landmark_full.tflite"


def why_unavailable(folder):
    return ""
