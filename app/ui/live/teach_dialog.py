"""Correcting a skeleton's labels and keeping them as an example in the user's MGDB."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QListWidget, QVBoxLayout, QWidget

from analysis.body.skeleton import JOINT
from analysis.graph_method.joints import JointFinder
from analysis.graph_method.labels import Label
from app.pipeline import examples
from app.render.colours import CARD, TEXT, rgb
from app.render.surfaces import draw_surface
from app.text.language import tr
from app.ui.playing.scene import Carving
from app.ui.playing.stage_drawing import Orbit
from app.ui.widgets.controls import Banner, button, plain_label, row
from app.ui.widgets.picture_item import PictureBox
from app.ui.widgets.stroke import Stroke
from app.ui.widgets.theme import label_colour
from foundation.errors import InputError

_SIZE = (380, 440)


class TeachDialog(QDialog):
    def __init__(self, parent: QWidget, carving: Carving, source: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Teach the graph matcher"))
        self._carving, self._source = carving, source
        self._banner, self._box = Banner(), PictureBox()
        canvas = pg.GraphicsView()
        canvas.setCentralItem(self._box)
        canvas.setFixedSize(*_SIZE)
        self._draw_hull()
        form = QFormLayout()
        self.choices = [QComboBox() for _ in carving.centre_lines]
        for number, (choice, label) in enumerate(
            zip(self.choices, carving.graph_result.match.labels, strict=True)
        ):
            choice.addItems([option.name for option in Label])
            choice.setCurrentText(label.name)
            choice.currentTextChanged.connect(self._draw_branches)
            form.addRow(tr(f"Branch {number + 1}"), choice)
        self._draw_branches()
        self.saved = QListWidget()
        self.saved.setMinimumHeight(40)
        self.remove_button = button("Remove selected", self._remove)
        self.saved.currentRowChanged.connect(lambda at: self.remove_button.setEnabled(at >= 0))
        self.save_button = button("Keep as example", self._save, "primary")
        self.save_button.setDefault(True)
        side = QVBoxLayout()
        side.addLayout(form)
        side.addLayout(row(plain_label("YOUR EXAMPLES", "heading"), None, self.remove_button))
        side.addWidget(self.saved)
        middle = row(canvas)
        middle.addLayout(side)
        layout = QVBoxLayout(self)
        layout.addWidget(
            plain_label(
                "Say what each branch is. Skeletons like this one will get the same labels."
            )
        )
        layout.addWidget(self._banner)
        layout.addLayout(middle)
        layout.addLayout(row(None, button("Close", self.reject), self.save_button))
        self._change(lambda: None)

    def _labels(self) -> list[Label]:
        return [Label[choice.currentText()] for choice in self.choices]

    def _draw_hull(self) -> None:
        graph_result = self._carving.graph_result
        joints = JointFinder().find(graph_result.skeleton, graph_result.match.labels).positions
        x, y, _ = joints[JOINT["left_hip"]] - joints[JOINT["right_hip"]]
        self._eye = Orbit(joints[0, 0], joints[0, 1], np.arctan2(-x, y), 0.1, 2.9).camera(_SIZE)
        image = np.full((*_SIZE[::-1], 3), rgb(CARD), np.uint8)
        grey = np.full_like(self._carving.hull.colours, 170)
        draw_surface(image, self._eye, replace(self._carving.hull, colours=grey), 0.4)
        self._box.show_picture(image, _SIZE)
        for number, line in enumerate(self._carving.centre_lines):
            tag = pg.TextItem(str(number + 1), TEXT, anchor=(0.5, 0.5), fill=CARD)
            tag.setPos(*self._eye.project(line.points[[len(line.points) // 2]])[0, :2])
            self._box.addItem(tag, ignoreBounds=True)

    def _draw_branches(self) -> None:
        pairs = zip(self._carving.centre_lines, self._labels(), strict=True)
        strokes = [Stroke(line.points, label_colour(label)) for line, label in pairs]
        self._box.show_strokes(strokes, self._eye, 3.0)

    def _save(self) -> None:
        taken = {self.saved.item(at).text() for at in range(self.saved.count())}
        name = next(text for n in count(1) if (text := f"yours {n}: {self._source}") not in taken)
        if self._change(
            lambda: examples.add_example(name, self._carving.graph_result.graph, self._labels())
        ):
            self.accept()

    def _remove(self) -> None:
        self._change(lambda: examples.remove_example(self.saved.currentItem().text()))

    def _change(self, edit: Callable[[], None]) -> bool:
        """Edit the file and list what it holds now. False, with a message, if that fails."""
        try:
            edit()
            names = [example.name for example in examples.own_examples()]
        except InputError as error:
            self._banner.announce([str(error)], error=True)
            return False
        self.saved.clear()
        self.saved.addItems(names)
        self.remove_button.setEnabled(False)
        return True
