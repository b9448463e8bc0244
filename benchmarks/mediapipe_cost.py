"""Prints MediaPipe Pose's CPU milliseconds a frame set. Runs in MediaPipe's own environment.

python mediapipe_cost.py VIDEO...
"""

import sys
import time

import cv2
import mediapipe


def main(videos: list[str]) -> None:
    """Detection alone, one tracker a view with the default model. Decoding is not counted."""
    spent_s, frames = 0.0, 0
    for video in videos:
        capture = cv2.VideoCapture(video)
        with mediapipe.solutions.pose.Pose() as pose:
            while (image := capture.read()[1]) is not None:
                image = cv2.cvtColor(image, cv2.COLOR_BGR2RGB)
                started = time.process_time()
                pose.process(image)
                spent_s, frames = spent_s + time.process_time() - started, frames + 1
    print(1000 * spent_s * len(videos) / frames)


if __name__ == "__main__":
    main(sys.argv[1:])
