"""The dark theme, and the colours of the body's parts."""

from pathlib import Path
from string import Template

import pyqtgraph as pg
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from analysis.graph_method.labels import BodyPart, Label
from app.render.colours import ACCENT, CARD, GOOD, LINE, MUTED, RAISED, TEXT, WINDOW

# The paper's colours.
PART_COLOURS = {
    "Head": "#6c93ff",
    "Trunk": "#ff6b6b",
    "Arm": "#4fd8e8",
    "Leg": "#6fe07a",
    "Merged": "#b07ce8",
    "Unknown": "#e6eaf0",
}
_FOLDER = Path(__file__).parent


def label_colour(label: Label) -> str:
    names = {
        BodyPart.HEAD: "Head",
        BodyPart.TRUNK: "Trunk",
        BodyPart.LOWER_ARM: "Arm",
        Label.ARM_A.parts: "Arm",
        BodyPart.LEG: "Leg",
        Label.UNLABELED.parts: "Unknown",
    }
    return PART_COLOURS[names.get(label.parts, "Merged")]


def apply_theme(application: QApplication) -> None:
    application.setStyle("Fusion")
    palette = QPalette(QColor(RAISED), QColor(WINDOW))
    palette.setColor(QPalette.ColorRole.Base, QColor(CARD))
    palette.setColor(QPalette.ColorRole.Highlight, QColor(ACCENT))
    palette.setColor(QPalette.ColorRole.PlaceholderText, QColor(MUTED))
    application.setPalette(palette)
    font = application.font()
    font.setPixelSize(12)
    application.setFont(font)
    application.setWindowIcon(QIcon(str(_FOLDER / "icon.svg")))
    sheet = Template((_FOLDER / "theme.qss").read_text(encoding="utf-8"))
    colours = {"window": WINDOW, "card": CARD, "raised": RAISED, "line": LINE}
    colours |= {"text": TEXT, "muted": MUTED, "accent": ACCENT, "good": GOOD}
    application.setStyleSheet(sheet.substitute(colours, folder=_FOLDER.as_posix()))
    pg.setConfigOptions(imageAxisOrder="row-major", background=CARD, foreground=MUTED)
