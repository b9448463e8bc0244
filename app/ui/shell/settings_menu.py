"""The Settings menu: the language, the folder of the visits, QR codes and the live pose."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QMenu, QWidget

from analysis.tracking.sphere_body import SHAPE, offsets_of, pose_of
from app.export.vmc import LOOPBACK, PORT, VmcSender
from app.playback.player import ProcessedFrame
from app.settings import Settings
from app.text.language import tr
from app.ui.shell.take_home import TakeHomeDialog
from app.ui.shell.translation import LANGUAGES, language_in_use
from app.ui.widgets.controls import button, column, row, tick_box, wrapped_label
from app.ui.widgets.task_runner import TaskRunner
from foundation.errors import InputError


class SettingsMenu(QMenu):
    """It also owns the VMC sender, which `send_pose` feeds from the pipeline's thread."""

    failed = Signal(str)
    language_changed = Signal()
    store_changed = Signal()
    take_home_changed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.settings, self._tasks, self._readable = Settings(), TaskRunner(self, "settings"), True
        self._sender: VmcSender | None = None
        self._tasks.failed.connect(self.failed)
        languages = QActionGroup(self)
        for code, name in LANGUAGES.items():
            action = languages.addAction(self.addAction(name, partial(self._choose_language, code)))
            action.setCheckable(True)
            action.setChecked(code == language_in_use())
        self.addSeparator()
        self.addAction(tr("Folder for the visits…"), self.choose_store)
        self.addAction(tr("QR codes for visitors…"), self._ask_about_take_home)
        self.addAction(tr("Live pose (VMC)…"), self._ask_about_vmc)

    def load(self) -> None:
        try:
            self.settings = Settings.load()
        except InputError as error:
            self._readable = False
            self.failed.emit(str(error))
        self._start_sending()

    def change(self, **values: Any) -> None:  # noqa: ANN401 (the fields of `Settings`)
        """A file that could not be read is not written over."""
        self.settings = replace(self.settings, **values)
        try:
            if self._readable:
                self.settings.save()
        except InputError as error:
            self.failed.emit(str(error))
        if values.keys() & {"vmc", "vmc_address"}:
            self._start_sending()
        if "take_home_address" in values:
            self.take_home_changed.emit()

    def choose_store(self) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self.parentWidget(), tr("Folder for the visits"), str(self.settings.store_folder)
        ):
            folders = (*self.settings.earlier_stores, str(self.settings.store_folder))
            earlier = tuple(each for each in dict.fromkeys(folders) if Path(each) != Path(folder))
            self.change(store=folder, earlier_stores=earlier)
            self.store_changed.emit()

    def send_pose(self, processed: ProcessedFrame) -> None:
        if (sender := self._sender) and processed.frame_result and processed.frame_result.fits:
            state = processed.frame_result.fits[0].outcome.state
            sender.send(offsets_of(state[SHAPE]), pose_of(state))

    def shut_down(self) -> None:
        self._tasks.close()
        self._use_sender(None)

    def _choose_language(self, code: str) -> None:
        self.change(language=code)
        if code != language_in_use():
            self.language_changed.emit()

    def _start_sending(self) -> None:
        self._use_sender(None)
        wanted = self.settings
        # Looking a name up can take seconds.
        self._tasks.start(
            lambda: VmcSender(wanted.vmc_address) if wanted.vmc else None,
            self._use_sender,
            topic="vmc",
        )

    def _use_sender(self, sender: VmcSender | None) -> None:
        before, self._sender = self._sender, sender
        if before is not None:
            before.close()

    def _ask_about_take_home(self) -> None:
        dialog = TakeHomeDialog(self.parentWidget(), self.settings)
        dialog.accepted.connect(lambda: self.change(**dialog.choices()))
        dialog.open()

    def _ask_about_vmc(self) -> None:
        dialog = QDialog(self.parentWidget())
        dialog.setWindowTitle(tr("Live pose (VMC)"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        sending = tick_box(
            "Send the live pose to an avatar program", lambda: None, self.settings.vmc
        )
        address = QLineEdit(self.settings.vmc_address, placeholderText=f"{LOOPBACK}:{PORT}")
        hint = wrapped_label(
            "With no address it stays on this computer. It is not encrypted.", "muted"
        )
        buttons = row(
            None, button("Cancel", dialog.reject), button("Save", dialog.accept, "primary")
        )
        dialog.setLayout(layout := column({sending: 0, address: 0, hint: 0, buttons: 0}))
        layout.setContentsMargins(14, 14, 14, 14)
        dialog.accepted.connect(
            lambda: self.change(vmc=sending.isChecked(), vmc_address=address.text().strip())
        )
        dialog.open()
