"""`report.html`: one file that needs no network."""

import base64
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

import cv2
import numpy as np

from analysis.body.angles import ANGLES, joint_angles
from analysis.body.isb_angles import ISB_ANGLES, is_rough, isb_angles, isb_key
from analysis.body.skeleton import SIDES
from analysis.gait.features import Gait
from analysis.motion.trajectory import Motion
from app.export.report.charts import WIDE, Curve, band, line_chart
from app.export.report.overlay import SIDE_COLOURS, SkeletonOverlay
from app.export.report.template import page
from app.text.gait_words import cautions, describe
from foundation.arrays import Floats
from foundation.files import MEGABYTE, write_text

_LARGEST_VIDEO_MB, _STILLS, _MOST_ALERTS, _MOST_STRIDES = 40, 6, 12, 60
_DARK, _PALE = "#1c2330", "#8b96a8"
_SIDES_KEY = "".join(
    f'<span class="key" style="color:{SIDE_COLOURS[side]};border-top-style:{style}"></span>{side} '
    for side, style in zip(SIDES, ("solid", "dashed"), strict=True)
)
_IN_A_CYCLE = (
    "hip_flexion",
    "knee_flexion",
    "ankle_dorsiflexion",
    "hip_adduction",
    "shoulder_elevation",
    "elbow_flexion",
)


def write_report(
    path: Path, overlay: SkeletonOverlay, video: Path, warnings: Sequence[str]
) -> None:
    """`video` is the overlay's, which has been written."""
    name, motion = overlay.take.folder.absolute().name, overlay.motion
    facts = [
        ("Cameras", str(len(overlay.take.views))),
        ("Length", f"{np.ptp(motion.times_s) + 1 / motion.fps:.1f} s at {motion.fps:.4g} fps"),
        ("Frames with a skeleton", f"{motion.seen.sum()} of {len(motion.seen)}"),
    ]
    if motion.seen.any():
        facts.append(("Mean confidence", f"{np.nanmean(motion.confidence):.2f}"))
    gait = overlay.review.walk(motion)
    sections = [
        f'<h1>{escape(name)}</h1><p class="note">Hullbooth motion report</p>{_facts(facts)}',
        _list(warnings),
        _video(video),
        _timeline(overlay),
        _cameras(overlay),
        _angles(motion) if motion.seen.any() else "",
        _walk(gait) if gait else "",
        "<footer>Hullbooth is no medical device. Nothing here is validated for diagnosis or"
        " treatment. This file holds pictures of whoever was filmed.</footer>",
    ]
    # A file's name may hold bytes that are no text.
    text = page(f"{name}: Hullbooth report", "\n".join(sections))
    write_text(path, text.encode(errors="replace").decode())


def _video(video: Path) -> str:
    if video.stat().st_size > _LARGEST_VIDEO_MB * MEGABYTE:
        return f"<p>The overlay's video is too large for this page. It is {escape(video.name)}.</p>"
    source = _data("video/mp4", video.read_bytes())
    return (
        f'<div class="screen"><video controls loop muted playsinline src="{source}"></video>'
        '<p class="note">Click on a chart of time to go to that moment.</p></div>'
    )


def _timeline(overlay: SkeletonOverlay) -> str:
    motion, frames = overlay.motion, overlay.review.frames
    curves = [
        Curve(motion.confidence.mean(axis=1), _DARK),
        Curve(motion.confidence.min(axis=1), _PALE),
    ]
    title = "Confidence: the joints' mean (dark) and the least (pale)"
    parts = [line_chart(title, motion.times_s, curves, (" s", ""), (WIDE, 150), (0, 1))]
    counts = Counter(alert for frame in frames for alert in set(frame.alerts)).most_common()
    for alert, count in counts[:_MOST_ALERTS]:
        during = np.array([alert in frame.alerts for frame in frames])
        parts.append(band(f"{alert} (in {count} of {len(frames)} frames)", motion.times_s, during))
    if rest := {alert for alert, _ in counts[_MOST_ALERTS:]}:
        during = np.array([not rest.isdisjoint(frame.alerts) for frame in frames])
        parts.append(band("Other alerts", motion.times_s, during))
    note = "At a confidence of 0.5, a joint is expected to be 5 cm off." * bool(motion.skeleton)
    return _section("Confidence and alerts", note + " There were no alerts." * (not counts), parts)


def _cameras(overlay: SkeletonOverlay) -> str:
    motion, views = overlay.motion, overlay.take.views
    frames, shares = overlay.review.agreement(motion)
    charts, stills = [], []
    for number, view in enumerate(views):
        known = shares[np.isfinite(shares[:, number]), number]
        figure = f"median {np.median(known):.0%}" if len(known) else "nothing to compare"
        curve = Curve(100 * shares[:, number], _DARK)
        title = f"{number + 1}. {view.name}: {figure}"
        charts.append(
            line_chart(title, motion.times_s[frames], [curve], (" s", "%"), limits=(0, 100))
        )
    moments = _moments(motion)
    for number, view in enumerate(views):
        cells = []
        for frame, caption in moments.items():
            jpeg = cv2.imencode(
                ".jpg", overlay.still(frame, number), [cv2.IMWRITE_JPEG_QUALITY, 82]
            )[1]
            source = _data("image/jpeg", jpeg.tobytes())
            cells.append(
                f'<div><img alt="The skeleton at {caption}" src="{source}">{caption}</div>'
            )
        heading = f"<figcaption>{number + 1}. {escape(view.name)}</figcaption>"
        stills.append(f'<figure>{heading}<div class="stills">{"".join(cells)}</div></figure>')
    measure = (
        "The overlap of the fitted body with the silhouette, over their union. Clothes lower it."
        if motion.skeleton
        else "The share of the joints that lie inside the silhouette."
    )
    advice = " A camera that is well below the others may have moved, be out of step, or key badly."
    drawn = (
        "The person's left is orange and their right is blue. The thin yellow line is the"
        " silhouette, and a ring marks a joint of low confidence."
    )
    return _section("Each camera's agreement", measure + advice, [_grid(charts)]) + _section(
        "The skeleton over the pictures", drawn, stills
    )


def _moments(motion: Motion) -> dict[int, str]:
    """Frames that are spread over the take, and the least certain one; each with its caption."""
    seen = np.flatnonzero(motion.seen) if motion.seen.any() else np.arange(len(motion.seen))
    spread = seen[(np.linspace(0.08, 0.92, _STILLS - 1) * len(seen)).astype(int)]
    moments = {int(frame): f"{motion.times_s[frame]:.2f} s" for frame in spread}
    if motion.seen.any():
        worst = int(np.nanargmin(motion.confidence.mean(axis=1)))
        moments[worst] = f"{motion.times_s[worst]:.2f} s, least sure"
    return dict(sorted(moments.items()))


def _angles(motion: Motion) -> str:
    if motion.skeleton:
        names, angles = ISB_ANGLES, isb_angles(motion.skeleton.rotations)
        turn = names.index("pelvis_rotation")
        angles[:, turn] = np.unwrap(angles[:, turn])
        note = (
            "Between the segments' frames, as the ISB defines them. "
            "Silhouettes hardly determine those marked “rough”."
        )
    else:
        names, angles = ANGLES, np.array([joint_angles(j) for j in np.nan_to_num(motion.joints_m)])
        note = "From the joints' positions, with the hips and the shoulders against the trunk."
    by_name = dict(zip(names, np.where(motion.seen[:, None], angles, np.nan).T, strict=True))
    kinds = dict.fromkeys(name.removeprefix("left_").removeprefix("right_") for name in names)
    ordered = sorted(kinds, key=lambda kind: (is_rough(kind), kind not in _IN_A_CYCLE[:3]))
    charts = [
        line_chart(_title(kind), motion.times_s, _curves(by_name, kind), (" s", "°"))
        for kind in ordered
    ]
    return _section("Joint angles", note, [f"<p>{_SIDES_KEY}</p>", _grid(charts)])


def _walk(gait: Gait) -> str:
    cycles = {
        name: gait.curves[isb_key(name)] for name in ISB_ANGLES if isb_key(name) in gait.curves
    }
    charts = [
        line_chart(_title(kind), np.linspace(0, 100, len(curves[0].values)), curves, ("%", "°"))
        for kind in _IN_A_CYCLE
        if (curves := _curves(cycles, kind))
    ]
    cells = [
        [
            s.side or "",
            *(
                "" if v is None else f"{v:.2f}"
                for v in (s.start_s, s.period_s, s.stride_m, s.speed_m_s)
            ),
        ]
        for s in gait.strides[:_MOST_STRIDES]
    ]
    rows = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in cells)
    headings = "</th><th>".join(["Foot", "Lands at (s)", "Period (s)", "Stride (m)", "Speed (m/s)"])
    note = (
        "Each side's mean cycle, from a landing to the same foot's next. The truth is within ± of a"
        " figure about 19 times in 20."
    )
    parts = [_facts(describe(gait)), _list(cautions(gait)), f"<p>{_SIDES_KEY}</p>", _grid(charts)]
    parts.append(f"<table><thead><tr><th>{headings}</th></tr></thead>{rows}</table>")
    if len(gait.strides) > _MOST_STRIDES:
        parts.append(f"<p>These are the first {_MOST_STRIDES} of {len(gait.strides)} strides.</p>")
    return _section("The walk, left against right", note, parts)


def _curves(angles: dict[str, Floats], kind: str) -> list[Curve]:
    """A jump of a whole turn is left as a gap."""
    names = {kind: _DARK} | {f"{side}_{kind}": SIDE_COLOURS[side] for side in SIDES}
    curves = []
    for name in filter(angles.__contains__, names):
        degrees = np.degrees(angles[name])
        degrees[1:][np.abs(np.diff(degrees)) > 180] = np.nan
        curves.append(Curve(degrees, names[name], name.startswith("right_")))
    return curves


def _title(kind: str) -> str:
    return kind.replace("_", " ").capitalize() + " (rough)" * is_rough(kind)


def _section(heading: str, note: str, parts: Iterable[str]) -> str:
    return f'<h2>{escape(heading)}</h2><p class="note">{escape(note)}</p>{"".join(parts)}'


def _facts(facts: Iterable[tuple[str, str]]) -> str:
    cells = (f"<div><dt>{escape(name)}</dt><dd>{escape(text)}</dd></div>" for name, text in facts)
    return f"<dl>{''.join(cells)}</dl>"


def _list(texts: Sequence[str]) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return f"<ul>{items}</ul>" if texts else ""


def _grid(charts: Iterable[str]) -> str:
    return f'<div class="three">{"".join(charts)}</div>'


def _data(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
