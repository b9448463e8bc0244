"""All that the wizard has gathered so far. What is left to do follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar

from app.playback.saved_rig import Booth, Layout, name_problem
from calibration.board import Board
from calibration.camera import Camera, Lens
from calibration.detection import Corners, Shot
from calibration.rig import MAX_CAMERAS
from calibration.stage import StageArea
from capture.live.device import CameraSettings
from capture.picture import Picture

Item = TypeVar("Item")
# More than a printer's "fit to page" takes off.
_LARGEST_CORRECTION = 0.12


@dataclass(frozen=True, eq=False)
class Draft:
    """Everything is by the camera's name. A camera that is `placed` stays where it is.

    `spare` are the cameras that were chosen once and are not now. `stage` is the operator's
    own, if they adjusted the proposal; it lasts only as long as the floor that it was drawn on.
    `walk_mm` is the uncertainty, if the cameras were placed from a person. `lenses` are only those
    of a board or of another tool.
    """

    booth: Booth
    board: Board
    lens_views: Mapping[str, Sequence[Corners]] = field(default_factory=dict)
    lenses: Mapping[str, Lens] = field(default_factory=dict)
    shots: Sequence[Shot] = ()
    placed: Mapping[str, Camera] = field(default_factory=dict)
    has_floor: bool = False
    backgrounds: Mapping[str, Sequence[Picture]] = field(default_factory=dict)
    spare: Sequence[CameraSettings] = ()
    stage: StageArea | None = None
    walk_mm: float | None = None

    @property
    def names(self) -> list[str]:
        return [camera.name for camera in self.booth.cameras]

    @property
    def cameras(self) -> list[Camera]:
        return [self.placed[name] for name in self.names if name in self.placed]

    @property
    def shots_in_use(self) -> list[Shot]:
        shots = ({name: shot[name] for name in self.names if name in shot} for shot in self.shots)
        return [shot for shot in shots if len(shot) > 1]

    def lacking(self, gathered: Mapping[str, object]) -> list[str]:
        return [name for name in self.names if name not in gathered]

    def with_booth(self, booth: Booth) -> Self:
        """What is known follows the device: through a new name, and while it is not chosen.

        It is lost when the device is turned or resized, or another one takes its name meanwhile.
        """
        chosen = {(camera.kind, camera.address): camera for camera in booth.cameras}
        names, spare = {}, []
        for old in (*self.booth.cameras, *self.spare):
            new = chosen.get((old.kind, old.address))
            if new is not None and (old.size, old.turns) == (new.size, new.turns):
                names[old.name] = new.name
            elif new is None and all(old.name != camera.name for camera in booth.cameras):
                names[old.name] = old.name
                spare.append(old)
        return replace(self._renamed(names), booth=booth, spare=tuple(spare))

    def with_board(self, board: Board) -> Self:
        """A small change of size corrects the rig's scale. Another board keeps only the results."""
        scale = board.square_m / self.board.square_m
        if (
            replace(board, square_m=self.board.square_m, marker_share=self.board.marker_share)
            != self.board
        ):
            return replace(self, board=board, lens_views={}, shots=())
        if not self.shots or abs(scale - 1) > _LARGEST_CORRECTION:
            return replace(self, board=board, shots=())
        placed = {
            name: replace(c, translation=scale * c.translation) for name, c in self.placed.items()
        }
        stage = self.stage and StageArea(scale * self.stage.outline, scale * self.stage.middle)
        return replace(self, board=board, placed=placed, stage=stage)

    def with_stage(self, stage: StageArea | None) -> Self:
        """None goes back to the proposal."""
        return replace(self, stage=stage)

    def without_position(self, *names: str) -> Self:
        """For a camera that has moved: its background is out of date too."""
        placed = _without(self.placed, names)
        has_floor = self.has_floor and any(name in placed for name in self.names)
        return replace(
            self,
            shots=[rest for shot in self.shots if len(rest := _without(shot, names)) > 1],
            placed=placed,
            has_floor=has_floor,
            stage=self.stage if has_floor else None,
            backgrounds=_without(self.backgrounds, names),
        )

    def without_walk(self) -> Self:
        """With no camera placed. None has moved, so the backgrounds stay."""
        return replace(self, shots=(), placed={}, has_floor=False, stage=None, walk_mm=None)

    def without_lens(self, *names: str) -> Self:
        lenses, views = _without(self.lenses, names), _without(self.lens_views, names)
        return replace(self.without_position(*names), lenses=lenses, lens_views=views)

    def _renamed(self, names: Mapping[str, str]) -> Self:
        """With only the cameras in `names`, under their new ones."""

        def moved(gathered: Mapping[str, Item]) -> dict[str, Item]:
            return {names[name]: item for name, item in gathered.items() if name in names}

        placed = {name: replace(camera, name=name) for name, camera in moved(self.placed).items()}
        return replace(
            self,
            lens_views=moved(self.lens_views),
            lenses={name: replace(lens, name=name) for name, lens in moved(self.lenses).items()},
            shots=[moved(shot) for shot in self.shots],
            placed=placed,
            has_floor=self.has_floor and bool(placed),
            stage=self.stage if placed else None,
            backgrounds=moved(self.backgrounds),
        )


def naming_problem(booth: Booth) -> str:
    """Why the cameras' names cannot be used together, or nothing."""
    names = [camera.name for camera in booth.cameras]
    if problem := next(filter(None, map(name_problem, names)), ""):
        return problem
    if len({name.casefold() for name in names}) < len(names):
        return "Two cameras have the same name. Rename one."
    return ""


def booth_problem(booth: Booth) -> str:
    """What the operator must still put right in the choice of cameras, or nothing."""
    if problem := naming_problem(booth):
        return problem
    names = [camera.name for camera in booth.cameras]
    if not 2 <= len(names) <= MAX_CAMERAS:
        return f"Tick 2 to {MAX_CAMERAS} cameras."
    if booth.layout is Layout.LANE and not {"front", "side"} <= set(names):
        return (
            "A lane needs a camera named front and one named side. Double-click a name to"
            " change it."
        )
    return ""


def _without(gathered: Mapping[str, Item], names: Sequence[str]) -> dict[str, Item]:
    return {name: item for name, item in gathered.items() if name not in names}
