"""The doctor's findings as a file to send, with nothing in it that names a person or a place."""

import os
import platform
import time
from collections.abc import Sequence
from importlib.metadata import distributions
from pathlib import Path

from app.jobs.doctor import Check
from app.jobs.fault_log import read_log
from capture.live.modes import offered_modes
from capture.live.usb import list_usb_cameras
from foundation.files import write_text

_LOG_CHARACTERS = 50_000


def write_report(path: Path, checks: Sequence[Check]) -> None:
    system = f"{platform.system()} {platform.release()} {platform.machine()}"
    sections = {
        f"Hullbooth report of {time.strftime('%Y-%m-%d')}": [
            f"{system}, {os.cpu_count()} cores, Python {platform.python_version()}"
        ],
        "Checks": [f"{check.verdict} {check.subject}: {check.shareable}" for check in checks],
        # A phone that acts as a camera bears its owner's name, so cameras are only numbered.
        "USB cameras": [
            f"{number}: "
            + ", ".join(
                f"{mode.size[0]}x{mode.size[1]}@{mode.fps:.0f} {mode.format}"
                for mode in (offered_modes(modes) if modes else ())
            )
            for number, modes in enumerate(list_usb_cameras().values(), 1)
        ],
        "Packages": sorted(
            {f"{each.name} {each.version}" for each in distributions()}, key=str.lower
        ),
        "Unexpected errors": read_log()[-_LOG_CHARACTERS:].splitlines(),
    }
    blocks = ("\n".join([f"# {title}", *(lines or ["None."])]) for title, lines in sections.items())
    write_text(path, "\n\n".join(blocks) + "\n")
