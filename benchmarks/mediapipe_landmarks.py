"""Saves MediaPipe Pose's landmarks in each video. Runs in MediaPipe's own environment.

python mediapipe_landmarks.py OUT.npy NAME,NAME... VIDEO...

The array is (videos, frames, names, 3): column, row and visibility, or NaN where nobody was found.
"""

import sys

import cv2
import mediapipe
import numpy as np


def landmarks_in(video: str, names: list[str]) -> np.ndarray:
    """The default model in video mode, which follows the person from frame to frame."""
    numbers = [mediapipe.solutions.pose.PoseLandmark[name.upper()] for name in names]
    capture, frames = cv2.VideoCapture(video), []
    # Its own smoothing lags, and the joints are filtered afterwards with no lag.
    with mediapipe.solutions.pose.Pose(static_image_mode=False, smooth_landmarks=False) as pose:
        while (image := capture.read()[1]) is not None:
            found = pose.process(cv2.cvtColor(image, cv2.COLOR_BGR2RGB)).pose_landmarks
            frames.append(np.full((len(names), 3), np.nan))
            if found:
                height, width = image.shape[:2]
                marks = [found.landmark[number] for number in numbers]
                # MediaPipe measures from the picture's corner, and OpenCV from a pixel's centre.
                frames[-1][:] = [
                    (mark.x * width - 0.5, mark.y * height - 0.5, mark.visibility) for mark in marks
                ]
    return np.array(frames)


if __name__ == "__main__":
    out, wanted, *videos = sys.argv[1:]
    np.save(out, [landmarks_in(video, wanted.split(",")) for video in videos])
