"""The gait screen: a pass is measured as it ends, and a character walks like it."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from analysis.gait.blending import Blend
from analysis.gait.cameras import Scale
from analysis.gait.passes import NoWalk
from analysis.gait.standards import Weights
from analysis.gait.walker import Walker
from app.export.clip import CLIP_SIZE, write_clip
from app.jobs.blend_correction import corrected
from app.jobs.recorded_walk import RecordedWalk
from app.playback.opening import Opened
from app.playback.pass_watcher import PassWatcher, WalkResult
from app.playback.player import ProcessedFrame
from app.playback.warm_up import warm_up_blending
from app.render.colours import GOOD
from app.render.tiles import TileOptions
from app.render.walk_show import PREVIEW_S, Overlay, WalkPreview
from app.text.gait_words import describe, outside_note
from app.text.language import tr
from app.ui.gait.evidence import BACK_SWEEP, FRONT_SWEEP, PhaseCard, marked_figure
from app.ui.gait.weight_bars import WeightBars
from app.ui.playing.scene import Scene
from app.ui.playing.tab import Tab
from app.ui.widgets.canvas import Animation, AnimationView, Canvas
from app.ui.widgets.controls import (
    Card,
    Facts,
    button,
    choice,
    column,
    legend,
    optional_number,
    plain_label,
    row,
    set_style_flag,
    wrapped_label,
)
from app.ui.widgets.picture_grid import PictureGrid
from calibration.camera import Size
from capture.take import View

_NO_WALK, _NO_FIGURE = "No walk has been measured yet.", "Build and posture need a side view."
_INVITATION = "Walk straight across the stage."


class GaitPage(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.tiles = TileOptions()
        self.result: WalkResult | None = None
        self.blend = Blend()
        self._views: tuple[View, ...] = ()
        self._watcher: PassWatcher | None = None
        self._recording: RecordedWalk | None = None
        self.phases = PhaseCard()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        layout.addLayout(column({self._cameras_card(): 5, self.phases: 3}), 30)
        layout.addWidget(self._measured_card(), 24)
        layout.addWidget(self._character_card(), 46)
        self._show_result(None)

    def show_source(self, opened: Opened) -> None:
        self._views = opened.feed.views
        self.grid.set_cameras({view.name: view.source.size for view in self._views})
        self._scale_row.setVisible(self._views[0].camera is None)
        self._forget_recording()
        if opened.take and self._views[0].camera is None:
            self._recording = RecordedWalk(opened.take.folder, [view.name for view in self._views])
            # They were for the last video, and would make this one's numbers wrong.
            for box in (self.height_cm, self.slow_motion, self.distance_m, self.focal_px):
                with QSignalBlocker(box):
                    box.setValue(0)
        self.slow_motion.setVisible(self._recording is not None)
        self._show_result(None)
        self._start_watching()

    def shut_down(self) -> None:
        self._forget_recording()
        super().shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        if self._recording and self.result is None:
            self._start_watching()
        self.tasks.start(warm_up_blending)

    def watch(self, processed: ProcessedFrame) -> None:
        if (watcher := self._watcher) and (
            result := watcher.add(processed.frames, processed.frame_result)
        ):
            self.tasks.post(lambda: self._hear(result) if watcher is self._watcher else None)

    def show_scene(self, scene: Scene, playing: bool) -> None:
        for box, view, tile in zip(self.grid.boxes, self._views, scene.tiles, strict=True):
            box.show_picture(tile, view.source.size)
        present = bool(self._watcher and self._watcher.walking)
        self.presence.setVisible(self._watcher is not None)
        self.presence.setText("Person" if present else "Nobody")
        set_style_flag(self.presence, "good", present)

    def _cameras_card(self) -> Card:
        card, self.grid, self.presence = Card("Cameras"), PictureGrid(), plain_label(style="status")
        self.grid.arranged.connect(
            lambda: self.want_tiles(TileOptions(self.grid.longest_px, only=self.grid.only))
        )
        self.height_cm = optional_number("Height", 250, " cm")
        self.distance_m = optional_number("Distance", 100, " m", 1)
        self.focal_px = optional_number("Focal length", 50_000, " px")
        self.slow_motion = optional_number("Slow motion", 64, " ×", 1)
        self._scale_row = QWidget()
        hint = wrapped_label(
            "For lengths, give the person's height, or the camera's distance and focal length.",
            "muted",
        )
        boxes = (self.height_cm, self.slow_motion, self.distance_m, self.focal_px)
        self._scale_row.setLayout(column({hint: 0, row(*boxes[:2]): 0, row(*boxes[2:]): 0}))
        for box in boxes:
            box.valueChanged.connect(self._start_watching)
        card.header.insertWidget(1, self.presence)
        card.body.addWidget(self.grid, 1)
        card.body.addWidget(self._scale_row)
        return card

    def _measured_card(self) -> Card:
        card, self.passes = Card("The last walk"), plain_label(style="muted")
        self.figure, self.facts = Canvas(), Facts()
        self.advice = wrapped_label(style="advice")
        card.header.addWidget(self.passes)
        card.body.addWidget(self.advice)
        card.body.addWidget(self.figure, 1)
        card.body.addWidget(
            legend([("Arm ahead", FRONT_SWEEP), ("Arm behind", BACK_SWEEP), ("Back", GOOD)])
        )
        card.body.addWidget(self.facts)
        return card

    def _character_card(self) -> Card:
        card, self.animation, self.bars = Card("Your character"), AnimationView(), WeightBars()
        self.setting = choice(["Beside the average walker", "Over the video"], self._play)
        self.reset = button("Undo dragging", lambda: self._show_result(self.result))
        self.save = button("Save MP4…", self._save)
        for widget in (self.setting, self.reset, self.save):
            card.header.addWidget(widget)
        self.outside = wrapped_label(style="muted")
        self.bars.dragged.connect(self._use_weights)
        card.body.addWidget(self.animation, 1)
        card.body.addWidget(self.outside)
        card.body.addWidget(self.bars)
        return card

    def _start_watching(self) -> None:
        height_m = self.height_cm.value() / 100 if self.height_cm.value() >= 50 else None
        focal_px = self.focal_px.value() if self.focal_px.value() >= 50 else None
        scale = Scale(height_m, self.distance_m.value() or None, focal_px)
        self._watcher = None
        if self._recording is None:
            self._watcher = PassWatcher(self._views, scale) if self._views else None
        elif self.isVisible():
            progress = partial(self._show_progress, self._recording)
            work = partial(
                self._recording.measure, scale, self.slow_motion.value() or None, progress
            )
            self.tasks.start(work, self._hear_of_recording, topic="recording")

    def _show_progress(self, recording: RecordedWalk, share: float) -> None:
        """On the worker's thread."""
        text = f"Measuring the walk… {share:.0%}"
        self.tasks.post(lambda: self.advice.setText(text) if recording is self._recording else None)

    def _hear_of_recording(self, result: WalkResult | NoWalk) -> None:
        """A result under other settings does not stay."""
        self._show_result(None)
        self._hear(result)

    def _forget_recording(self) -> None:
        if self._recording:
            self._recording.cancel()
            self.tasks.start(self._recording.close)
            self.tasks.start(lambda: None, topic="recording")
        self._recording = None

    def _hear(self, result: WalkResult | NoWalk) -> None:
        """The last result stays, since its walker now stands and watches it."""
        if isinstance(result, NoWalk):
            self.advice.setText(result.value)
        else:
            self._show_result(result)
            work = partial(corrected, result.blend, result.gait, self.tasks.check_open)
            self.tasks.start(work, partial(self._correct, result), topic="correct")

    def _correct(self, result: WalkResult, blend: Blend) -> None:
        """The character walks on, and bars that the operator has dragged stay where they are."""
        if self.result is result:
            self.result = replace(result, blend=blend)
            if self.blend is result.blend:
                self._show_blend(blend, restart=False)

    def _show_result(self, result: WalkResult | None) -> None:
        self.result = result
        notes = result.notes if result else [_INVITATION]
        self.advice.setText(" ".join(map(tr, notes)))
        self.phases.show_diagnostics(result.gait.diagnostics if result else None)
        side = result.gait.diagnostics.side if result else None
        self.figure.hint = _NO_FIGURE if result else _NO_WALK
        self.figure.show_image(marked_figure(side) if side else None)
        self.facts.show_facts(describe(result.gait) if result else [])
        self.passes.setText(
            f"{result.gait.passes} passes" if result and result.gait.passes > 1 else ""
        )
        self.setting.setEnabled(bool(result and result.film))
        self._show_blend(result.blend if result else Blend())

    def _show_blend(self, blend: Blend, restart: bool = True) -> None:
        self.blend = blend
        self.outside.setText(outside_note(blend))
        self.reset.setEnabled(False)
        self.bars.show_weights(blend.weights)
        self._play(restart)

    def _use_weights(self, weights: Weights) -> None:
        self.blend = replace(self.blend, weights=weights)
        self.reset.setEnabled(True)
        self._play(restart=False)

    def _play(self, restart: bool = True) -> None:
        self.animation.play(lambda size: self._animation(self.blend.walker(), size)[0], restart)

    def _animation(self, walker: Walker, size: Size) -> tuple[Animation, float]:
        """With its length in seconds."""
        if self.setting.currentIndex() and self.result and self.result.film:
            shown = self.result.gait.diagnostics
            return (
                Overlay(walker, shown, self.result.film).draw,
                shown.times_s[-1] - shown.times_s[0],
            )
        return WalkPreview(size, walker).draw, PREVIEW_S

    def _save(self) -> None:
        if path := self.ask_where_to_save("walk.mp4", "MP4 (*.mp4)"):
            work = partial(write_clip, path, *self._animation(self.blend.walker(), CLIP_SIZE))
            self.tasks.start(work, lambda _: self.announce_saved(path))
