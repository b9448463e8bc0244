"""Choosing and naming the cameras."""

from dataclasses import replace
from itertools import count
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QHeaderView,
    QInputDialog,
    QTreeWidget,
    QTreeWidgetItem,
)

from app.playback.saved_rig import Booth, Layout
from app.setup.draft import Draft, booth_problem, naming_problem
from app.setup.guide import Guide, Snapshot, virtual_camera
from app.setup.steps import Step
from app.text.language import tr
from app.ui.widgets.controls import button, number_box, plain_label, row, tick_box, wrapped_label
from app.ui.wizard.camera_form import CameraForm
from app.ui.wizard.import_dialog import ImportDialog
from app.ui.wizard.page import Page
from app.ui.wizard.previews import Tiles
from calibration.rig import MAX_CAMERAS
from capture.live.address import check_url, public_url
from capture.live.device import CameraSettings, Kind
from capture.live.drivers.driver import UsbCamera
from capture.live.grouping import Timing
from capture.live.modes import Mode, lower_mode, nearest_mode, offered_modes
from capture.live.reader import State
from capture.live.usb import list_usb_cameras
from foundation.errors import InputError

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class CamerasPage(Page):
    name = "Cameras"
    instructions = (
        "Tick the cameras to use, and aim them so that all see a standing person whole. Fix them "
        "firmly: none may move after this. They all run at once here, which tests the USB ports."
    )
    done_text = "All cameras are running."
    _found = Signal(list)

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide, Step())
        booth = self._asked = guide.draft.booth
        self._cameras: dict[QTreeWidgetItem, CameraSettings] = {}
        self._modes: dict[str, list[Mode]] = {}
        self.list = QTreeWidget(columnCount=2)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.form, self.notes = CameraForm(), wrapped_label(style="muted")
        self.layout_choice = QComboBox()
        self.layout_choice.addItems(
            [tr("A ring of cameras round a stage"), tr("A walking lane: a front and a side camera")]
        )
        self.layout_choice.setCurrentIndex(list(Layout).index(booth.layout))
        self.tolerance = number_box(2, 100, 1000 * booth.timing.tolerance_s, " ms", 0, 5)
        self.tolerance.setToolTip(
            tr("Frames further apart than this are never taken for one instant")
        )
        self.triggered = tick_box("Hardware trigger", self._apply, booth.timing.by_number)
        self.lower_button = button("Try a lower mode", self._lower_modes)
        self.lower_button.hide()
        self.side.addWidget(self.layout_choice)
        self.side.addWidget(self.list, 1)
        self.side.addLayout(
            row(
                button("Rescan", self._scan),
                button("Add stream…", self._ask_stream),
                button("Add file…", self._ask_file),
            )
        )
        self.side.addWidget(self.form)
        self.side.addLayout(row(plain_label("In step within"), self.tolerance, self.triggered))
        self.side.addWidget(self.notes)
        self.side.addLayout(row(self.lower_button, button("Import a calibration…", self._import)))
        for camera in booth.cameras:
            self._add(camera, ticked=True)
        for camera in guide.draft.spare:
            self._add(camera, ticked=False)
        for name in guide.rehearsal.cameras if guide.rehearsal else ():
            self._add(virtual_camera(name), ticked=False)
        self.list.itemChanged.connect(self._apply)
        self.list.currentItemChanged.connect(self._show_current)
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        self.form.changed.connect(self._change_current)
        self.tolerance.valueChanged.connect(self._apply)
        self.layout_choice.currentIndexChanged.connect(self._choose_layout)
        self._found.connect(self._add_usb)
        self._scan()

    def to_do(self, snapshot: Snapshot) -> str:
        if not self._cameras:
            return "No USB camera is found. Plug one in and press Rescan, or add a stream."
        if problem := booth_problem(self._booth()):
            return problem
        waiting = [status.name for status in snapshot.statuses if status.state is not State.LIVE]
        if waiting or snapshot.look.draft.booth.cameras != self._asked.cameras:
            return f"Opening {', '.join(waiting) or 'the cameras'}…"
        return ""

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        super().show_snapshot(snapshot, tiles)
        for box, status in zip(self.grid.boxes, snapshot.statuses, strict=True):
            box.set_caption(str(status))
        notes = [text for s in snapshot.statuses if s.state is State.LIVE for text in s.problems]
        self.notes.setText(
            notes[0] if notes else f"Skew between cameras: {1000 * snapshot.skew_s:.0f} ms"
        )
        self.lower_button.setVisible(
            any("USB" in text for s in snapshot.statuses for text in s.problems)
        )

    def add_stream(self, url: str) -> None:
        try:
            check_url(url.strip())
        except InputError as error:
            self.banner.announce([str(error)], error=True)
        else:
            self._add(CameraSettings(self._free_name(), Kind.STREAM, url.strip()), ticked=True)
            self._apply()

    def _ask_stream(self) -> None:
        url, accepted = QInputDialog.getText(
            self, tr("Add a stream"), tr("Its rtsp:// or http:// address:")
        )
        if accepted:
            self.add_stream(url)

    def _ask_file(self) -> None:
        if path := QFileDialog.getOpenFileName(self, tr("Choose a video to play as a camera"))[0]:
            self._add(CameraSettings(self._free_name(), Kind.FILE, path), ticked=True)
            self._apply()

    def _import(self) -> None:
        sizes = {s.name: s.size for s in self.snapshot.statuses if s.size} if self.snapshot else {}
        ImportDialog(self, self.guide, sizes).open()

    def _scan(self) -> None:
        def scan(draft: Draft) -> Draft:
            self._found.emit(list(list_usb_cameras().items()))
            return draft

        if self.guide.rehearsal is None:
            self.guide.edit(scan)

    def _add_usb(self, found: list[tuple[UsbCamera, list[Mode]]]) -> None:
        first_time = not self._cameras
        mains_hz = max((camera.mains_hz for camera in self._cameras.values()), default=0)
        for number, (usb, modes) in enumerate(found):
            self._modes[usb.identity] = modes
            camera = CameraSettings(self._free_name(), Kind.USB, usb.identity, mains_hz=mains_hz)
            mode = nearest_mode(offered_modes(modes), camera.size, camera.fps)
            camera = replace(camera, size=mode.size, fps=mode.fps)
            self._add(camera, first_time and number < MAX_CAMERAS, usb.name)
        if self.list.currentItem() is None:
            self.list.setCurrentIndex(self.list.model().index(0, 0))
        self._show_current()
        self._apply()

    def _free_name(self) -> str:
        taken = {item.text(0) for item in self._cameras}
        return next(name for number in count(1) if (name := f"cam_{number}") not in taken)

    def _add(self, camera: CameraSettings, ticked: bool, model: str = "") -> None:
        known = next(
            (
                i
                for i, c in self._cameras.items()
                if (c.kind, c.address) == (camera.kind, camera.address)
            ),
            None,
        )
        with QSignalBlocker(self.list):
            item = known or QTreeWidgetItem(self.list, [camera.name])
            if known is None:
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setCheckState(0, _TICKED if ticked else _UNTICKED)
                self._cameras[item] = camera
            item.setText(1, model or _describe(camera))

    def _show_current(self) -> None:
        item = self.list.currentItem()
        camera = self._cameras[item] if item else None
        self.form.show_camera(camera, self._modes.get(camera.address, []) if camera else [])

    def _change_current(self, camera: CameraSettings) -> None:
        if item := self.list.currentItem():
            self._cameras[item] = camera
            # The lamps are the room's, so every camera gets their frequency.
            self._cameras = {
                each: replace(other, mains_hz=camera.mains_hz)
                for each, other in self._cameras.items()
            }
            self._apply()

    def _lower_modes(self) -> None:
        for item, camera in self._cameras.items():
            if camera.kind is Kind.USB:
                mode = lower_mode(self._modes.get(camera.address, []), camera.size, camera.fps)
                self._cameras[item] = replace(camera, size=mode.size, fps=mode.fps)
        self._show_current()
        self._apply()

    def _choose_layout(self, lane: int) -> None:
        with QSignalBlocker(self.list):
            for item, camera in self._cameras.items():
                if camera.kind is Kind.VIRTUAL:
                    item.setCheckState(
                        0, _TICKED if (camera.address in ("front", "side")) == lane else _UNTICKED
                    )
        self._apply()

    def _booth(self) -> Booth:
        cameras = [
            replace(c, name=item.text(0).strip())
            for item, c in self._cameras.items()
            if item.checkState(0) == _TICKED
        ]
        timing = Timing(self.tolerance.value() / 1000, self.triggered.isChecked())
        return Booth(tuple(cameras), list(Layout)[self.layout_choice.currentIndex()], timing)

    def _apply(self) -> None:
        booth = self._booth()
        if len(booth.cameras) <= MAX_CAMERAS and not naming_problem(booth):
            self._asked = booth
            self.guide.edit(
                lambda draft: draft.with_booth(replace(booth, chroma=draft.booth.chroma))
            )


def _describe(camera: CameraSettings) -> str:
    if camera.kind is Kind.STREAM:
        return public_url(camera.address)
    if camera.kind is Kind.FILE:
        return Path(camera.address).name
    return "USB" if camera.kind is Kind.USB else tr("virtual")
