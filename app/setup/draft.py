"""All that the wizard has gathered so far. What is left to do follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar

from app.booth.saved_rig import Booth, Layout, name_problem
from calibration.board import Board
from calibration.camera import Camera, Lens
from calibration.detection import Corners, Shot
from calibration.rig import MAX_CAMERAS
from capture.live.device import CameraSettings
from capture.picture import Picture

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Draft:
    """Everything is by the camera's name. A camera that is `placed` stays where it is."""

    booth: Booth
    board: Board
    lens_views: Mapping[str, Sequence[Corners]] = field(default_factory=dict)
    lenses: Mapping[str, Lens] = field(default_factory=dict)
    shots: Sequence[Shot] = ()
    placed: Mapping[str, Camera] = field(default_factory=dict)
    has_floor: bool = False
    backgrounds: Mapping[str, Sequence[Picture]] = field(default_factory=dict)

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
        """A camera keeps what is known of it when renamed, and loses it when turned or resized.

        One that is no longer chosen keeps it too, in case that was a slip.
        """
        before = {(camera.kind, camera.address): camera for camera in self.booth.cameras}
        names = {name: name for name in {*self.lens_views, *self.lenses, *self.backgrounds}}
        known = [
            (old, camera)
            for camera in booth.cameras
            if (old := before.get((camera.kind, camera.address)))
        ]
        for old, camera in known:
            names.pop(old.name, None)
            names.pop(camera.name, None)
        names |= {old.name: new.name for old, new in known if _same_picture(old, new)}
        return replace(self._renamed(names), booth=booth)

    def with_board(self, board: Board) -> Self:
        """Correcting the squares' size rescales the rig. Another pattern keeps only the results."""
        if (
            replace(board, square_m=self.board.square_m, marker_share=self.board.marker_share)
            != self.board
        ):
            return replace(self, board=board, lens_views={}, shots=())
        scale = board.square_m / self.board.square_m if self.shots else 1.0
        placed = {
            name: replace(c, translation=scale * c.translation) for name, c in self.placed.items()
        }
        return replace(self, board=board, placed=placed)

    def without_position(self, *names: str) -> Self:
        """For a camera that has moved: its background is out of date too."""
        placed = _without(self.placed, names)
        return replace(
            self,
            shots=[rest for shot in self.shots if len(rest := _without(shot, names)) > 1],
            placed=placed,
            has_floor=self.has_floor and any(name in placed for name in self.names),
            backgrounds=_without(self.backgrounds, names),
        )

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
            backgrounds=moved(self.backgrounds),
        )


def booth_problem(booth: Booth) -> str:
    """What the operator must still put right in the choice of cameras, or nothing."""
    names = [camera.name for camera in booth.cameras]
    if problem := next(filter(None, map(name_problem, names)), ""):
        return problem
    if len({name.casefold() for name in names}) < len(names):
        return "Two cameras have the same name. Rename one."
    if not 2 <= len(names) <= MAX_CAMERAS:
        return f"Tick 2 to {MAX_CAMERAS} cameras."
    if booth.layout is Layout.LANE and not {"front", "side"} <= set(names):
        return (
            "A lane needs a camera named front and one named side. Double-click a name to"
            " change it."
        )
    return ""


def _same_picture(one: CameraSettings, other: CameraSettings) -> bool:
    return (one.size, one.turns) == (other.size, other.turns)


def _without(gathered: Mapping[str, Item], names: Sequence[str]) -> dict[str, Item]:
    return {name: item for name, item in gathered.items() if name not in names}
