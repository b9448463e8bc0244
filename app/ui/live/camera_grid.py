"""The live screen's cameras, with their masks and the skeleton."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy

from app.render.tiles import TileOptions
from app.ui.playing.scene import Scene
from app.ui.widgets.controls import Card, plain_label, row, slider, tick_box
from app.ui.widgets.picture_grid import PictureGrid
from capture.live.reader import CameraStatus
from capture.take import View

_HINT = "Double-click a camera to enlarge"


class CameraGrid(Card):
    options_changed = Signal(TileOptions)

    def __init__(self) -> None:
        super().__init__("Cameras")
        self._views: Sequence[View] = ()
        self.picture, self.mask_box, self.skeleton = (
            tick_box(name, self._announce) for name in ("Picture", "Mask", "Skeleton")
        )
        for box in (self.picture, self.mask_box, self.skeleton):
            self.header.addWidget(box)
        self.avatar = slider(0, 100, 0, "The avatar's opacity over the cameras")
        self.avatar.setFixedWidth(84)
        self.avatar.valueChanged.connect(self._announce)
        self.grid = PictureGrid()
        self.grid.arranged.connect(self._announce)
        self._hint = plain_label(_HINT, "muted")
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        footer = row(self._hint, plain_label("Avatar"), self.avatar)
        footer.setStretch(0, 1)
        self.body.addWidget(self.grid, 1)
        self.body.addLayout(footer)

    def set_views(self, views: Sequence[View]) -> None:
        self._views = views
        self.grid.set_cameras({})
        self.grid.set_cameras({view.name: view.source.size for view in views})

    def set_picking(self, picking: bool) -> None:
        shape = Qt.CursorShape.CrossCursor if picking else Qt.CursorShape.ArrowCursor
        self.grid.viewport().setCursor(shape)
        self._hint.setText("Click the screen in a picture" if picking else _HINT)

    def show_scene(self, scene: Scene) -> None:
        bones = scene.figure.bones if scene.figure and self.skeleton.isChecked() else []
        for box, view, tile in zip(self.grid.boxes, self._views, scene.tiles, strict=True):
            box.show_picture(tile, view.source.size)
            box.show_strokes(bones, view.camera, 1.5 if self.grid.only is None else 2.5)

    def show_statuses(self, statuses: Sequence[CameraStatus]) -> None:
        for box, status in zip(self.grid.boxes, statuses, strict=True):
            box.set_caption(str(status))

    def _announce(self) -> None:
        ticks = (self.picture.isChecked(), self.mask_box.isChecked())
        self.options_changed.emit(
            TileOptions(self.grid.longest_px, *ticks, self.grid.only, self.avatar.value() / 100)
        )
