"""Checking that Qt can start, because it aborts the process when it cannot."""

import os
import sys
from importlib.metadata import distributions

from app.system_libraries import missing_packages
from foundation.errors import InputError


def check_display() -> None:
    if not sys.platform.startswith("linux"):
        return
    wayland = "wayland" if os.environ.get("WAYLAND_DISPLAY") else ""
    x11 = (os.environ.get("QT_QPA_PLATFORM") or wayland or "xcb") == "xcb"
    if x11 and not os.environ.get("DISPLAY"):
        raise InputError(
            "There is no screen to open the window on (DISPLAY is not set). Run Hullbooth on a "
            "desktop, or use `hullbooth process`, which needs none."
        )
    if missing := missing_packages(x11):
        raise InputError(
            "The window needs system libraries that are missing. On Debian or Ubuntu, run: "
            f"sudo apt-get install {' '.join(missing)}"
        )
    for clashing in ("opencv-python", "opencv-contrib-python"):
        if any(distributions(name=clashing)):
            raise InputError(
                f"The package {clashing} brings a second Qt, which stops the window from opening. "
                f"Run: pip uninstall {clashing} && pip install --force-reinstall "
                "opencv-python-headless"
            )
