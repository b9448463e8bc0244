"""The picture screen: a jointed model fitted to a mask, a photograph or a frozen camera."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from PySide6.QtWidgets import QFileDialog

from analysis.articulated.fitting import Estimate, Placed, SearchSettings, fit_model
from analysis.articulated.model import Model
from analysis.articulated.views import Shot
from app.jobs import pictures
from app.jobs.photograph import Figure, read_figure
from app.playback.opening import Opened
from app.render.body_view import draw_figure
from app.render.colours import LEFT, rgb
from app.render.surfaces import SKY, Surface, draw_surface
from app.render.tiles import TileOptions
from app.text.language import tr
from app.text.parts import part_title
from app.ui.playing.scene import Scene
from app.ui.playing.tab import Tab
from app.ui.widgets.canvas import Canvas
from app.ui.widgets.controls import (
    Card,
    Facts,
    button,
    choice,
    column,
    legend,
    plain_label,
    row,
    wrapped_label,
)
from calibration.camera import Camera
from capture.picture import Picture
from capture.take import View
from foundation.arrays import Bytes

_HINT = "Open a photograph or a mask, or freeze a camera."
_MODELS = ("human", "hand")
_SURE = "#{:02x}{:02x}{:02x}".format(*SKY)


@dataclass(frozen=True, eq=False)
class PictureInput:
    """`picture` is RGB, of the mask's size."""

    figure: Figure
    picture: Bytes
    camera: Camera | None


@dataclass(frozen=True, eq=False)
class Fitted:
    subject: PictureInput
    shot: Shot
    estimate: Estimate
    error: float


class PicturePage(Tab):
    needs_source = False

    def __init__(self) -> None:
        super().__init__()
        self.tiles = TileOptions(260)
        self.fitted: Fitted | None = None
        self._subject: PictureInput | None = None
        self._scene: Scene | None = None
        self._views: tuple[View, ...] = ()
        self._model_name = _MODELS[0]
        self.over, self.side = Canvas(_HINT), Canvas(azimuth=0.0)
        self.over.changed.connect(self._draw)
        self.side.changed.connect(self._draw)
        front, beside = Card("Over the picture"), Card("From the side")
        front.header.addWidget(legend([("Determined", _SURE), ("Undetermined", LEFT)]))
        beside.header.addWidget(plain_label("Drag to turn", "muted"))
        front.body.addWidget(self.over, 1)
        beside.body.addWidget(self.side, 1)
        panels = row(self._controls_card(), front, beside)
        panels.setStretch(1, 3)
        panels.setStretch(2, 2)
        self.setLayout(column({panels: 1}))
        self._show(None)

    def show_source(self, opened: Opened) -> None:
        self._views, self._scene = opened.feed.views, None
        self.camera.clear()
        self.camera.addItems([view.name for view in self._views])

    def show_scene(self, scene: Scene, playing: bool) -> None:
        self._scene = scene
        self.live.show_image(scene.tiles[self.camera.currentIndex()])

    def open_picture(self, path: Path) -> None:
        def read() -> PictureInput:
            figure = read_figure(path)
            if (picture := figure.photograph) is None:
                picture = cv2.merge([np.where(figure.mask, 200, 15).astype(np.uint8)] * 3)
            return PictureInput(figure, picture, None)

        self.tasks.start(read, self._fit)

    def use_model(self, name: str) -> None:
        def chosen(model: Model) -> None:
            self._model_name = name
            self._fit(self._subject)

        self.tasks.start(partial(pictures.model_named, name), chosen, self._fail)

    def _controls_card(self) -> Card:
        card, self.live = Card("One silhouette"), Canvas()
        card.setFixedWidth(290)
        self.live.setFixedHeight(190)
        self.camera = choice(
            [], lambda: self.want_tiles(TileOptions(260, only=self.camera.currentIndex()))
        )
        self.model = choice(["Human", "Hand", "Your own model…"])
        self.model.activated.connect(self._choose_model)
        self.freeze, self.pose = button("Freeze", self._freeze, "primary"), choice([], self._draw)
        self.facts, self.unsure = Facts(), wrapped_label(style="muted")
        self.save = button("Save pose.json and fit.png…", self._save)
        card.body.addWidget(self.live)
        card.body.addLayout(row(self.camera, self.freeze))
        for widget in (
            button("Open a picture…", self._browse),
            self.model,
            self.facts,
            self.pose,
            self.unsure,
        ):
            card.body.addWidget(widget)
        card.body.addStretch()
        card.body.addWidget(self.save)
        return card

    def _browse(self) -> None:
        if path := self.ask_what_to_open(
            "PNG, JPEG, BMP, TIFF (*.png *.jpg *.jpeg *.bmp *.tif *.tiff)"
        ):
            self.open_picture(path)

    def _choose_model(self, number: int) -> None:
        if number < len(_MODELS):
            self.use_model(_MODELS[number])
        elif path := self.ask_what_to_open("TOML, JSON (*.toml *.json)"):
            self.use_model(str(path))
        else:
            self._show_model()

    def _freeze(self) -> None:
        number = self.camera.currentIndex()
        view = self._scene.processed.frames.views[number] if self._scene else None
        if view is None or view.silhouette is None or np.count_nonzero(view.silhouette.pixels) < 50:
            self.complain("Nobody is in this camera's picture. Try again when someone is.")
            return
        mask = view.silhouette.mask()
        picture = (
            view.frame.to_bgr()[..., ::-1]
            if isinstance(view.frame, Picture)
            else cv2.merge([mask] * 3)
        )
        self._fit(
            PictureInput(
                Figure(mask > 0), np.ascontiguousarray(picture), self._views[number].camera
            )
        )

    def _fit(self, subject: PictureInput | None) -> None:
        self._subject = subject
        if subject is not None:
            self.over.hint = "Searching… The first time takes half a minute."
            self._show(None)
            work = partial(_fitted, subject, self._model_name)
            self.tasks.start(work, self._show, self._fail, topic="fit")

    def _fail(self, message: str) -> None:
        self.over.hint = _HINT
        self.over.update()
        self._show_model()
        self.complain(message)

    def _show_model(self) -> None:
        self.model.setCurrentIndex([*_MODELS, self._model_name].index(self._model_name))

    def _show(self, fitted: Fitted | None) -> None:
        self.fitted = fitted
        self.pose.clear()
        self.facts.show_facts(
            [(tr("Misfit"), tr(f"{fitted.error:.1%} of the silhouette"))] if fitted else []
        )
        unsure = ", ".join(map(part_title, fitted.estimate.undetermined)) if fitted else ""
        self.unsure.setText(f"This silhouette cannot decide: {unsure}" if unsure else "")
        if fitted is not None:
            rivals = range(1, len(fitted.estimate.rivals) + 1)
            self.pose.addItems([tr("Best pose"), *(tr(f"Alternative pose {n}") for n in rivals)])
            notes = fitted.subject.figure.warnings
            self.reported.emit([*notes, *pictures.fit_warnings(fitted.error)], False)
            x, y, _ = fitted.shot.camera.rotation[0]
            self.side.azimuth = float(np.arctan2(y, x))
        self.pose.setVisible(fitted is not None)
        self.save.setEnabled(fitted is not None)
        self._draw()

    def _draw(self) -> None:
        if (fitted := self.fitted) is None:
            self.over.show_image(None)
            self.side.show_image(None)
            return
        placed = [fitted.estimate.best, *fitted.estimate.rivals][max(self.pose.currentIndex(), 0)]
        surface = _surface(placed, fitted.estimate.undetermined)
        shot, corner = fitted.shot.without_specks().cropped()
        (left, top), (width, height) = corner, shot.camera.size
        scale = min(np.divide(self.over.room, shot.camera.size))
        size = (max(round(scale * width), 1), max(round(scale * height), 1))
        image = cv2.resize(
            fitted.subject.picture[top : top + height, left : left + width],
            size,
            interpolation=cv2.INTER_AREA,
        )
        draw_surface(image, _near(shot, surface).resized(size), surface, 0.8)
        self.over.show_image(image)
        self.side.show_image(draw_figure(self.side.room, self.side.azimuth, surface))

    def _save(self) -> None:
        if (fitted := self.fitted) and (
            folder := QFileDialog.getExistingDirectory(self, tr("Save in"))
        ):
            work = partial(
                pictures.write_estimate,
                Path(folder),
                fitted.estimate,
                [fitted.shot],
                fitted.subject.figure.warnings,
            )
            self.tasks.start(work, lambda _: self.announce_saved(Path(folder) / "pose.json"))


def _fitted(subject: PictureInput, model_name: str) -> Fitted:
    model = pictures.model_named(model_name)
    shot = pictures.shot_of(subject.figure, model, subject.camera)
    estimate = fit_model(model, [shot], SearchSettings())
    return Fitted(subject, shot, estimate, pictures.error_of(estimate.best, [shot]))


def _surface(placed: Placed, undetermined: list[str]) -> Surface:
    rooted = placed.rooted
    colours = [
        rgb(LEFT) if joint and joint.name in undetermined else SKY for joint in rooted.joints
    ]
    by_vertex = np.repeat(colours, np.diff(rooted.tree.vertex_starts), axis=0)
    return Surface.seamless(placed.vertices, rooted.tree.faces, by_vertex)


def _near(shot: Shot, surface: Surface) -> Camera:
    """From as far off as an orthographic camera, a depth buffer cannot tell front from back."""
    if not shot.orthographic:
        return shot.camera
    share = 200 * np.ptp(surface.vertices) / shot.camera.translation[2]
    return replace(
        shot.camera,
        matrix=shot.camera.matrix * (share, share, 1),
        translation=shot.camera.translation * share,
    )
