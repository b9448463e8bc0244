"""The body screen: a consenting adult's own body, from a tape measure or a scan."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QStackedLayout, QWidget

from analysis.anthropometry.definitions import MEASUREMENTS
from analysis.anthropometry.reading import tape
from analysis.body.dressing import without_detail
from analysis.body.mesh_file import write_mesh
from analysis.body.model import Body
from analysis.body.skeleton import limb_frame, nearest_axis
from analysis.shape.from_measurements.completion import Completion, complete
from analysis.shape.from_measurements.refinement import body_from_measurements
from analysis.shape.from_scan.pose_library import shipped_library
from app.jobs.bodies import Scanned, body_from_mesh, body_from_take
from app.pipeline.key_settings import KeySettings
from app.playback.opening import Opened
from app.render.body_view import draw_figure
from app.render.colours import LEFT, rgb
from app.render.surfaces import SKY, Surface
from app.text.language import tr
from app.text.measurements import TAPES
from app.ui.body.form import BodyForm
from app.ui.playing.tab import Tab
from app.ui.widgets.canvas import Canvas
from app.ui.widgets.controls import (
    Card,
    button,
    centred,
    column,
    plain_label,
    row,
    tick_box,
    wrapped_label,
)
from capture.take import open_take
from foundation.arrays import Floats

_CONSENT = (
    "This page shows a body's shape without clothes, and its measurements. Use it only for an "
    "adult who has agreed, on a screen that only you can see. Nothing on it is stored unless you "
    "save the mesh. It never enters a visit, and the audience's window never shows it."
)


@dataclass(frozen=True, eq=False)
class Shown:
    """`inside` is the posed body and its scan, stood upright."""

    body: Body
    rest: Surface
    tapes: dict[str, Floats]
    inside: tuple[Surface, Surface] | None = None


class BodyPage(Tab):
    """`avatar_chosen` has the shape coefficients for the Live tab's tracker, or None."""

    avatar_chosen = Signal(object)
    needs_source = False

    def __init__(self) -> None:
        super().__init__()
        self.shown: Shown | None = None
        self._take: Path | None = None
        self._field = "stature"
        self._typing = QTimer(self, singleShot=True, interval=250)
        self._typing.timeout.connect(self._tailor)
        self.form = BodyForm()
        self.form.edited.connect(self._typing.start)
        self.form.focused.connect(self._point_at)
        self.agree = button("An adult has agreed", self._open, "primary")
        self.leave = button("Finish and forget", self.forget)
        self.controls = [self.leave]
        work = QWidget()
        panels = row(self.form, self._view_card())
        panels.setStretch(1, 1)
        work.setLayout(column({panels: 1}))
        self._pages = QStackedLayout(self)
        self._pages.addWidget(
            centred(
                plain_label("For consenting adults", "figure"),
                wrapped_label(_CONSENT, "muted"),
                self.agree,
            )
        )
        self._pages.addWidget(work)
        self.forget()

    def show_source(self, opened: Opened) -> None:
        self._take = opened.take.folder if opened.rig and opened.take is not None else None
        self.from_take.setEnabled(self._take is not None)

    def forget(self) -> None:
        """Consent is for one person, so everything of theirs goes."""
        self._pages.setCurrentIndex(0)
        self.leave.setEnabled(False)
        self.form.clear()
        self._typing.stop()
        self.tasks.start(lambda: None, self._show, topic="body")
        self._show(None)
        self.avatar.setChecked(False)

    def scan_file(self, path: Path) -> None:
        self._undress(lambda: body_from_mesh(path, shipped_library()))

    def scan_take(self, folder: Path) -> None:
        def work() -> Scanned:
            with open_take(folder) as take:
                return body_from_take(take, KeySettings(), self.tasks.check_open)

        self._undress(work)

    def _view_card(self) -> Card:
        card, self.canvas = Card("Body"), Canvas("Working…", azimuth=-1.35)
        self.canvas.changed.connect(self._draw)
        self.from_take = button(
            "From the open take", lambda: self.scan_take(self._take) if self._take else None
        )
        self.from_take.setEnabled(False)
        self.save = button("Save mesh…", self._save)
        for widget in (button("From a scan…", self._browse), self.from_take, self.save):
            card.header.addWidget(widget)
        self.how = wrapped_label(style="fact")
        self.how.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.in_scan = tick_box("Inside the scan", self._draw)
        self.avatar = tick_box("Track with this body on the Live tab", self._announce_avatar, False)
        card.body.addWidget(self.canvas, 1)
        card.body.addWidget(self.how)
        card.body.addLayout(
            row(self.avatar, self.in_scan, None, plain_label("Drag to turn", "muted"))
        )
        return card

    def _open(self) -> None:
        self._pages.setCurrentIndex(1)
        self.leave.setEnabled(True)
        self.form.fields["stature"].setFocus()
        self._tailor()

    def _tailor(self) -> None:
        if (given := self.form.given()) is None:
            return
        person = complete(self.form.sex, given)
        self.form.show_expected(person.values, person.spreads)
        useful = person.most_useful
        self.form.advice.setText(
            f"The most useful one to take next: {tr(TAPES[useful].title)}" if useful else ""
        )
        self.tasks.start(partial(_tailored, person), self._show, topic="body")

    def _browse(self) -> None:
        if path := self.ask_what_to_open("OBJ, PLY, STL, GLB, XYZ (*.obj *.ply *.stl *.glb *.xyz)"):
            self.scan_file(path)

    def _undress(self, work: Callable[[], Scanned]) -> None:
        self._show(None)
        self.tasks.start(lambda: _unpacked(work()), self._show_scanned, self._fail, topic="body")

    def _fail(self, message: str) -> None:
        self.complain(message)
        self._tailor()

    def _show_scanned(self, answer: tuple[Shown, list[str]]) -> None:
        shown, warnings = answer
        self.form.clear()
        self._typing.stop()
        self.form.show_expected(tape().measure(shown.body.vertices), {})
        self.form.advice.setText("These are the measurements of the body inside the scan.")
        self.reported.emit(warnings, False)
        self._show(shown)

    def _show(self, shown: Shown | None) -> None:
        self.shown = shown
        self.in_scan.setVisible(bool(shown and shown.inside))
        self.save.setEnabled(shown is not None)
        self._draw()
        if self.avatar.isChecked():
            self._announce_avatar()

    def _point_at(self, field: str) -> None:
        self._field = field
        self._draw()

    def _draw(self) -> None:
        shown, view = self.shown, (self.canvas.room, self.canvas.azimuth)
        self.how.setText(f"{tr(TAPES[self._field].title)}: {tr(TAPES[self._field].how)}")
        if shown is None:
            self.canvas.show_image(None)
        elif shown.inside and self.in_scan.isChecked():
            self.how.clear()
            self.canvas.show_image(draw_figure(*view, *shown.inside))
        else:
            tapes = [
                (path, rgb(LEFT), 2) for name, path in shown.tapes.items() if name == self._field
            ]
            self.canvas.show_image(draw_figure(*view, shown.rest, tapes=tapes))

    def _announce_avatar(self) -> None:
        body = self.shown.body if self.shown and self.avatar.isChecked() else None
        self.avatar_chosen.emit(None if body is None else body.model.shape_of(body.vertices))

    def _save(self) -> None:
        if self.shown and (
            path := self.ask_where_to_save("body.ply", "PLY (*.ply);;OBJ (*.obj);;glTF (*.glb)")
        ):
            body = self.shown.body
            self.tasks.start(
                partial(write_mesh, path, body.vertices, body.model.faces),
                lambda _: self.announce_saved(path),
            )


def _shown(body: Body, inside: tuple[Surface, Surface] | None = None) -> Shown:
    measured_mesh, smooth = (
        tape().measured_mesh(body.vertices),
        without_detail(body.model, body.vertices.copy()),
    )
    paths = {name: measured_mesh.read(name).path for name in MEASUREMENTS}
    return Shown(body, Surface.of(smooth, body.model.faces), paths, inside)


def _tailored(person: Completion) -> Shown:
    return _shown(body_from_measurements(person))


def _unpacked(scanned: Scanned) -> tuple[Shown, list[str]]:
    body, pose, scan = scanned.found.body, scanned.found.poses[0], scanned.scan
    left, _, up = pose.rotations[0].T
    frame = limb_frame(-nearest_axis(up), left)
    posed = without_detail(body.model, body.posed_vertices(pose) @ frame)
    inside = Surface.of(posed, body.model.faces), Surface.of(scan.vertices @ frame, scan.faces, SKY)
    return _shown(body, inside), scanned.warnings
