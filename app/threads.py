"""Keeping libraries' own thread pools out of the way of the pipeline's threads."""

import os

import cv2
from threadpoolctl import threadpool_limits


def stop_library_pools() -> None:
    """Our matrices and images are small, and on two cores idle pool threads cost frames."""
    threadpool_limits(1)
    cv2.setNumThreads(1)
    os.environ.setdefault("QT_NO_GUI_THREADPOOL", "1")
