"""Motion capture from 2 to 8 ordinary cameras: the Python interface.

Lengths are in metres and times in seconds. The world is right-handed with Z up, and the floor is
at z = 0. Bad input raises `InputError`, and whatever was odd is issued as a `HullboothWarning`.

Examples
--------
>>> import hullbooth
>>> motion = hullbooth.track("take")
>>> motion.joints_m.shape[1:] == (len(motion.joint_names), 3)
True
"""

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("app", "analysis", "capture", "calibration", "kernels", "foundation")


def _place_of(package: str) -> Path | None:
    """The file or folder that importing `package` gives. None of its code is run."""
    if (module := sys.modules.get(package)) is not None:
        places = [*getattr(module, "__path__", ()), getattr(module, "__file__", None)]
    elif (spec := find_spec(package)) is not None:
        places = [*(spec.submodule_search_locations or ()), spec.origin]
    else:
        return None
    return Path(places[0]) if places[0] else None


def _refuse_shadowing() -> None:
    """Our packages have common names, and Python looks in the user's own folder first."""
    for package in _PACKAGES:
        place, ours = _place_of(package), Path(__file__).with_name(package)
        if place is not None and place.resolve() != ours.resolve():
            raise ImportError(
                f"{place} hides Hullbooth's own package named {package}, so hullbooth cannot be "
                f"imported. Rename it, for example to my_{place.name}, or move it out of Python's "
                "search path. Then start Python again.",
                name="hullbooth",
            )


_refuse_shadowing()

from analysis.gait.features import Gait
from analysis.hull import Hull
from analysis.motion.trajectory import Motion
from app.api.bodies import BodyShape, body_from_measurements, body_from_scan
from app.api.calling import HullboothWarning
from app.api.files import export, load_results
from app.api.pictures import ImageFit, fit_image
from app.api.takes import carve, open_take, segment
from app.api.tracking import TrackedFrame, track, track_frames
from app.api.walking import gait
from capture.take import Take
from foundation.errors import InputError

__all__ = [
    "BodyShape",
    "Gait",
    "Hull",
    "HullboothWarning",
    "ImageFit",
    "InputError",
    "Motion",
    "Take",
    "TrackedFrame",
    "body_from_measurements",
    "body_from_scan",
    "carve",
    "export",
    "fit_image",
    "gait",
    "load_results",
    "open_take",
    "segment",
    "track",
    "track_frames",
]
