"""Switching the visitors' QR codes on, and making what their phones fetch."""

import io
import os
from collections.abc import Callable
from functools import cache, partial

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtNetwork import QAbstractSocket, QNetworkInterface
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QWidget

from app.booth.records import Plan, Visit
from app.booth.results import Results
from app.booth.store import Store
from app.booth.take_home.links import CARD, CLIP, POSTER
from app.booth.take_home.page import Words
from app.booth.take_home.service import TakeHome
from app.export.clip import CLIP_SIZE, encode_clip
from app.render.style import Style
from app.settings import MOST_LINK_HOURS, Settings
from app.text.language import tr
from app.threads import stop_library_pools
from app.ui.booth.card import phone_card
from app.ui.shell.translation import install_language, language_in_use, translators
from app.ui.widgets.controls import button, number_box, row, wrapped_label

_ABOUT = (
    "A visitor scans a code, and their phone fetches their clip and card from this computer. The"
    " phone must be on the same network, such as this computer's hotspot. The page is not"
    " encrypted."
)


class TakeHomeDialog(QDialog):
    def __init__(self, parent: QWidget | None, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("QR codes for visitors"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        self.address, networks = QComboBox(), _own_addresses()
        if settings.take_home_address:
            networks.setdefault(settings.take_home_address, tr("Not connected now"))
        self.address.addItem(tr("Off"), "")
        for address, name in networks.items():
            self.address.addItem(f"{address}  ({name})", address)
        self.address.setCurrentIndex(self.address.findData(settings.take_home_address))
        self.port = number_box(1, 65_535, settings.take_home_port)
        self.hours = number_box(1, MOST_LINK_HOURS, settings.take_home_hours, tr(" h"))
        form = QFormLayout(self)
        form.setVerticalSpacing(10)
        form.addRow(wrapped_label(_ABOUT, "muted"))
        form.addRow(tr("Listen on"), self.address)
        form.addRow(tr("Port"), self.port)
        form.addRow(tr("A code works for"), self.hours)
        form.addRow(
            row(None, button("Cancel", self.reject), button("Save", self.accept, "primary"))
        )

    def choices(self) -> dict[str, object]:
        """Fields of `Settings`."""
        return {
            "take_home_address": self.address.currentData(),
            "take_home_port": round(self.port.value()),
            "take_home_hours": round(self.hours.value()),
        }


def server_for(
    settings: Settings, on_failure: Callable[[Exception], None]
) -> Callable[[Store], TakeHome] | None:
    """What starts the server for a store, or None while QR codes are off."""
    if not settings.take_home_address:
        return None
    languages = {code: Words(*map(translate, Words())) for code, translate in translators().items()}
    make = partial(make_keepsakes, language_in_use())
    address = settings.take_home_address, settings.take_home_port
    return lambda store: TakeHome(store, address, languages, make, on_failure)


def make_keepsakes(language: str, visit: Visit, plan: Plan, style: Style) -> dict[str, bytes]:
    """In the helper process. It writes no file, so a deleted visit leaves none."""
    _prepare(language)
    results, poster, clip = Results.read(visit), io.BytesIO(), io.BytesIO()
    if (replay := results.replay(CLIP_SIZE, style)) is None:
        return {}
    Image.fromarray(replay.draw(replay.liveliest_s)).save(poster, "JPEG", quality=88)
    encode_clip(clip, replay.draw, replay.seconds)
    card = phone_card(results, plan.title, style)
    return {POSTER: poster.getvalue(), CARD: card, CLIP: clip.getvalue()}


@cache
def _prepare(language: str) -> QGuiApplication:
    """Qt needs an application to find fonts. Off Windows it can have one with no screen."""
    stop_library_pools()
    application = QGuiApplication(
        ["hullbooth", *(() if os.name == "nt" else ("-platform", "offscreen"))]
    )
    install_language(language)
    return application


def _own_addresses() -> dict[str, str]:
    """Each IPv4 address of a network that is up, with that network's name. Loopback is last."""
    found = [
        (entry.ip().isLoopback(), entry.ip().toString(), interface.humanReadableName())
        for interface in QNetworkInterface.allInterfaces()
        if interface.flags() & QNetworkInterface.InterfaceFlag.IsUp
        for entry in interface.addressEntries()
        if entry.ip().protocol() == QAbstractSocket.NetworkLayerProtocol.IPv4Protocol
    ]
    alone = tr("This computer only, to try it")
    return {address: alone if loopback else name for loopback, address, name in sorted(found)}
