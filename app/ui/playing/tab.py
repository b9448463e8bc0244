"""What the window asks of each of its sections."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from app.playback.opening import Opened
from app.playback.player import ProcessedFrame
from app.render.tiles import TileOptions
from app.text.language import tr
from app.ui.playing.scene import Scene
from app.ui.widgets.task_runner import TaskRunner


class Tab(QWidget):
    """`reported` carries lines for the operator, and whether they are an error.

    `tiles` is how it wants the cameras' pictures. With None the source pauses meanwhile.
    `controls` go in the top bar while it is in front.
    """

    reported = Signal(list, bool)
    tiles_changed = Signal()

    needs_source = True

    def __init__(self) -> None:
        super().__init__()
        self.tiles: TileOptions | None = None
        self.controls: list[QWidget] = []
        self.tasks = TaskRunner(self)
        self.tasks.failed.connect(self.complain)

    def show_source(self, opened: Opened) -> None:
        """A source has been opened, whichever section is in front."""

    def watch(self, processed: ProcessedFrame) -> None:
        """Every moment while this section is in front, on the pipeline's thread."""

    def show_scene(self, scene: Scene, playing: bool) -> None:
        """The newest scene, while this section is in front."""

    def shut_down(self) -> None:
        self.tasks.close()

    def complain(self, message: str) -> None:
        self.reported.emit([message], True)

    def want_tiles(self, options: TileOptions) -> None:
        self.tiles = options
        self.tiles_changed.emit()

    def ask_where_to_save(self, name: str, kinds: str) -> Path | None:
        """`kinds` is a filter such as "MP4 (*.mp4)". A name without its ending gets it."""
        dialog = QFileDialog(self, tr("Save as"), str(Path.home() / name), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        # The dialog adds the ending itself, so that it asks before replacing that file.
        dialog.setDefaultSuffix(_ending(kinds))
        dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(_ending(kind)))
        chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if chosen and f"*{chosen.suffix.lower()})" not in kinds:
            self.complain(f"{chosen.name} was not saved. End its name with .{_ending(kinds)}.")
            return None
        return chosen

    def ask_what_to_open(self, kinds: str) -> Path | None:
        chosen = QFileDialog.getOpenFileName(self, tr("Open"), str(Path.home()), kinds)[0]
        return Path(chosen) if chosen else None

    def announce_saved(self, path: Path, warnings: Sequence[str] = ()) -> None:
        self.reported.emit([f"Saved as {path}", *warnings], False)


def _ending(kinds: str) -> str:
    return kinds.partition("*.")[2].partition(")")[0]
