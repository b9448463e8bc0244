"""What the operator is told of a rig's flaws, with the command or the step that mends each."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from analysis.tracking.alerts import Alert, Cause
from analysis.tracking.rig.findings import OF_THE_WORLD, Finding, Flaw
from foundation.commands import calibrating_command, command

# A rig's flaw makes the tracker see these where there are none.
_MISLEADING = (Cause.ODD_SHAPE, Cause.COMPANY, Cause.CAMERA, Cause.HIDDEN, Cause.FAINT)


def flaw_words(finding: Finding) -> str:
    names, amount = ", ".join(finding.cameras), finding.amount
    match finding.flaw:
        case Flaw.MOVED:
            return (
                f"Camera {names} has moved or was calibrated badly, and sees the person "
                f"{100 * amount:.0f} cm off."
            )
        case Flaw.ONE_OF_TWO_MOVED:
            return (
                f"Cameras {names} disagree by {100 * amount:.0f} cm. One of them has moved, and "
                "this motion does not show which."
            )
        case Flaw.OUT_OF_STEP:
            return f"Camera {names} is out of step with the others by {amount:+.3f} s."
        case Flaw.MISNAMED:
            return f"Cameras {names} do not match their calibration: their names are exchanged."
        case Flaw.MIRRORED:
            return f"The picture of camera {names} is mirrored."
        case Flaw.SUNK:
            return f"The feet are {amount:.2f} m under the calibration's floor."
        case Flaw.FLOATING:
            return (
                f"The feet stay {amount:.2f} m above the calibration's floor. Unless the person "
                "stands on something, the floor is wrong."
            )
        case Flaw.TILTED:
            return f"The calibration's floor is tilted by {math.degrees(amount):.0f}°."
        case Flaw.NOT_UPRIGHT:
            return (
                f"The calibration does not have Z up: the person stands "
                f"{math.degrees(amount):.0f}° from that axis."
            )


def remedy_words(finding: Finding, take: Path | None, names: Sequence[str]) -> str:
    """For a take, or with None for live cameras."""
    if finding.flaw is Flaw.MIRRORED:
        others = [name for name in names if name not in finding.cameras]
        if take is None or len(others) < 2:
            return "Switch mirroring off in the camera's own settings."
        return (
            "Switch mirroring off in the camera's own settings. For this take, leave it out with "
            f"--cameras {','.join(others)}"
        )
    if take is None:
        if finding.flaw is Flaw.MISNAMED:
            return "Exchange their cables, or choose the cameras again in the set-up wizard."
        return "Calibrate again in the set-up wizard."
    if finding.flaw is Flaw.ONE_OF_TWO_MOVED:
        return f"To calibrate again, run: {calibrating_command(take)}"
    if finding.flaw is Flaw.NOT_UPRIGHT:
        return (
            "Convert it with `hullbooth import-calibration` and --up, or run: "
            f"{command('check', take, '--keep')}"
        )
    return f"To mend it, run: {command('check', take, '--keep')}"


def alerts_of(findings: Iterable[Finding], take: Path | None, names: Sequence[str]) -> list[Alert]:
    """As tracking tells them, which corrects some."""
    return [
        Alert(f"{flaw_words(finding)} That is corrected.", Cause.TURNED)
        if finding.is_corrected
        else Alert(f"{flaw_words(finding)} {remedy_words(finding, take, names)}", Cause.RIG)
        for finding in findings
    ]


def is_explained(alert: str, findings: Iterable[Finding]) -> bool:
    """Whether a flaw that is still there would cause this alert, which then misleads."""
    spoilt = any(not f.is_corrected and f.flaw not in OF_THE_WORLD for f in findings)
    return spoilt and isinstance(alert, Alert) and alert.cause in _MISLEADING
