"""The video cameras of a Vicon `.xcp`, in millimetres."""

from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.transform import Rotation

from calibration.camera import Size, rigid
from foundation.arrays import Floats


def video_cameras(root: Element) -> list[Element]:
    """The calibrated ones. The others see only markers."""

    def is_video(camera: Element) -> bool:
        kinds = f"{camera.get('TYPE')} {camera.get('DISPLAY_TYPE')}".lower()
        return camera.get("ISDV") == "1" or "video" in kinds or "vue" in kinds

    return [c for c in root.iter("Camera") if is_video(c) and c.find(".//KeyFrame") is not None]


def vicon_camera(camera: Element) -> tuple[Floats, Floats, Floats, Size]:
    """The matrix, the distortions, the pose and the size."""
    frame = camera.findall(".//KeyFrame")[0]

    def numbers(element: Element, key: str) -> Floats:
        return np.array(element.attrib[key].split(), float)

    (focal_px,), centre = numbers(frame, "FOCAL_LENGTH"), numbers(frame, "PRINCIPAL_POINT")
    aspect, size = float(camera.get("PIXEL_ASPECT_RATIO", 1)), numbers(camera, "SENSOR_SIZE")
    matrix = np.array([[focal_px, 0, centre[0]], [0, focal_px / aspect, centre[1]], [0, 0, 1]])
    rotation = Rotation.from_quat(numbers(frame, "ORIENTATION")).as_matrix()
    # The newer form begins with its own name and its centre, which is the principal point.
    words = frame.get("VICON_RADIAL2", "").split()[3:] or frame.get("VICON_RADIAL", "").split()
    reach_px = float(np.hypot(*np.maximum(centre, size - centre)))
    return (
        matrix,
        _distortions(np.array(words, float), focal_px, reach_px),
        rigid(rotation, -rotation @ numbers(frame, "POSITION")),
        (round(size[0]), round(size[1])),
    )


def _distortions(terms: Floats, focal_px: float, reach_px: float) -> Floats:
    """Vicon's terms straighten a radius in pixels, and OpenCV's bend a slope: hence a fit."""
    bent_px = np.linspace(0, reach_px, 50)
    slopes = bent_px * np.polynomial.polynomial.polyval(bent_px**2, [1, *terms]) / focal_px
    if not np.abs(slopes).max() < 100:
        raise ValueError("the lens terms are not plausible")
    k1, k2, k3 = np.linalg.lstsq(slopes[:, None] ** [3, 5, 7], bent_px / focal_px - slopes)[0]
    return np.array([k1, k2, 0, 0, k3])
