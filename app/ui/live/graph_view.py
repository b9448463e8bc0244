"""The model graph that matched, drawn as the body it stands for."""

import re
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from analysis.graph_method.graph import ATTRIBUTES
from analysis.graph_method.labels import BodyPart, Label
from analysis.graph_method.mgdb import Example, Match
from app.render.colours import CARD, MUTED, TEXT
from app.text.language import tr
from app.ui.widgets.controls import Card, button, plain_label
from app.ui.widgets.theme import label_colour
from foundation.arrays import Floats


class GraphView(Card):
    teach = Signal()

    def __init__(self) -> None:
        super().__init__("Matched graph")
        self.teach_button = button("Teach…", self.teach.emit)
        self.teach_button.setToolTip(tr("Correct this frame's labels and keep them as an example"))
        self.header.addWidget(self.teach_button)
        self._canvas, self.caption = _Canvas(), plain_label(style="muted")
        self.body.addWidget(self._canvas, 1)
        self.body.addWidget(self.caption)

    def show_match(self, match: Match | None) -> None:
        self.teach_button.setEnabled(match is not None)
        text = match and f"{_title(match.example)} · distance {match.distance:.2f}"
        self.caption.setText(text or "No skeleton to match")
        self._canvas.match = match
        self._canvas.update()


def _title(example: Example) -> str:
    """The shipped ones are numbered, and the user's are named after their takes."""
    shipped = re.fullmatch(r"model (\d+)", example.name)
    return tr(f"Model graph {shipped[1]}") if shipped else example.name[:22]


class _Canvas(QWidget):
    """Nodes are sized by volume, and hollow where the input had no such branch."""

    def __init__(self) -> None:
        super().__init__()
        self.match: Match | None = None
        self.setMinimumHeight(110)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.match is None:
            return
        example = self.match.example
        room = np.array([self.width() - 70, self.height() - 44])
        spots = [QPointF(*spot) for spot in (35, 16) + room * _layout(example)]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setPixelSize(10)
            painter.setFont(font)
            painter.setPen(QPen(QColor("#70" + MUTED[1:]), 1.2))
            for one, other in example.graph.edges:
                painter.drawLine(spots[one], spots[other])
            plates: list[QRectF] = []
            for node in sorted(range(len(spots)), key=lambda node: spots[node].x()):
                spot, label = spots[node], example.labels[node]
                radius = 4 + 13 * example.graph.attributes[node, ATTRIBUTES.index("volume")] ** 0.5
                colour = QColor(label_colour(label))
                painter.setPen(QPen(colour, 1.5))
                painter.setBrush(colour if node in self.match.nodes else QColor(CARD))
                painter.drawEllipse(spot, radius, radius)
                painter.setPen(QColor(TEXT))
                name = "?" if label is Label.UNLABELED else label.name
                plate = QRectF(
                    0, spot.y() + radius + 1, painter.fontMetrics().horizontalAdvance(name) + 2, 12
                )
                plate.moveLeft(
                    min(max(spot.x() - plate.width() / 2, 0), self.width() - plate.width())
                )
                if any(plate.intersects(other) for other in plates):
                    plate.moveBottom(spot.y() - radius - 1)
                plates.append(plate)
                painter.fillRect(plate, QColor(CARD))
                painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, name)


@lru_cache(maxsize=512)
def _layout(example: Example) -> Floats:
    """Positions from 0 to 1: a row each for head, arms, trunk and legs, A limbs on the left."""
    rows: dict[int, list[int]] = {}
    for node, label in enumerate(example.labels):
        order = (BodyPart.HEAD, BodyPart.TRUNK, BodyPart.LOWER_ARM, BodyPart.LEG)
        level = next((n for n, p in zip((0, 2, 1, 3), order, strict=True) if p in label.parts), 2)
        rows.setdefault(level, []).append(node)
    spots = np.empty((len(example.labels), 2))
    for rank, level in enumerate(sorted(rows)):
        nodes = sorted(rows[level], key=lambda node: example.labels[node].name[-1])
        inset = 0.0 if level == 1 or len(nodes) > 2 else 0.22
        across = (
            np.linspace(inset, 1 - inset, len(nodes)) if len(nodes) > 1 else [0.5 * (level != 1)]
        )
        spots[nodes] = np.column_stack([across, np.full(len(nodes), rank / max(len(rows) - 1, 1))])
    return spots
