"""What the window shows of a moment, worked out before it reaches the window's thread."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from analysis.body.angles import joint_angles
from analysis.body.skeleton import JOINT, SIDES
from analysis.graph_method.frame_graph import GraphResult
from analysis.motion.joints import Joints
from analysis.tracking.sphere_body import SHAPE, pose_of
from app.playback.player import ProcessedFrame
from app.render.colours import LEFT, RIGHT
from app.render.surfaces import Surface, draw_surface
from app.render.tailor import Tailor
from app.render.tiles import TileOptions, camera_tile
from app.ui.playing.surfaces import hull_surface
from app.ui.widgets.stroke import Stroke
from app.ui.widgets.theme import PART_COLOURS, label_colour
from calibration.camera import Camera
from calibration.rig import MAX_CAMERAS, Rig
from foundation.arrays import Bytes, Floats

_TAILOR = Tailor()


@dataclass(frozen=True, eq=False)
class FoundPose:
    """The joints that were found. Only the tracker gives a `state`, and so an avatar."""

    joints: Joints
    bones: list[Stroke]
    angles: Floats
    state: Floats | None

    @cached_property
    def avatar(self) -> Surface | None:
        if self.state is None:
            return None
        return _TAILOR.avatar(self.state[SHAPE]).posed(pose_of(self.state))


@dataclass(frozen=True, eq=False)
class Carving:
    graph_result: GraphResult
    hull: Surface
    centre_lines: list[Stroke]


@dataclass(frozen=True, eq=False)
class Scene:
    """`tiles` are RGB pictures, or None for a camera that is hidden or has no frame.

    `rough` is the guess from one camera, while no other has a picture.
    """

    processed: ProcessedFrame
    tiles: list[Bytes | None]
    carving: Carving | None
    figure: FoundPose | None
    rough: Surface | None = None


def compose(processed: ProcessedFrame, rig: Rig | None, options: TileOptions) -> Scene:
    frame_result, carving, figure = processed.frame_result, None, None
    if frame_result is not None and frame_result.graph_result is not None:
        carving = _carving(frame_result.graph_result)
    if frame_result is not None and isinstance(joints := frame_result.joints, Joints):
        state = frame_result.fit.outcome.state if frame_result.fit else None
        figure = FoundPose(joints, _bones(joints), joint_angles(joints.positions), state)
    tiles = []
    for number, view in enumerate(processed.frames.views):
        tile = camera_tile(view, options) if options.only in (None, number) else None
        if tile is not None and rig and figure and options.body and figure.avatar:
            camera = _resized(rig.cameras[number], (tile.shape[1], tile.shape[0]))
            draw_surface(tile, camera, figure.avatar, options.body)
        tiles.append(tile)
    return Scene(processed, tiles, carving, figure)


_resized = lru_cache(maxsize=MAX_CAMERAS)(Camera.resized)


def _carving(graph_result: GraphResult) -> Carving:
    colours = [label_colour(label) for label in graph_result.match.labels]
    branches = zip(graph_result.skeleton.branches, colours, strict=True)
    lines = [Stroke(branch.points, colour) for branch, colour in branches]
    return Carving(graph_result, hull_surface(graph_result.skeleton, colours), lines)


def _bones(joints: Joints) -> list[Stroke]:
    def stroke(names: list[str], part: str, dots: str | None) -> Stroke:
        return Stroke(joints.positions[[JOINT[name] for name in names]], PART_COLOURS[part], dots)

    strokes = [
        stroke(["left_hip", "pelvis", "right_hip"], "Trunk", None),
        stroke(["left_shoulder", "chest", "right_shoulder"], "Trunk", None),
        stroke(["pelvis", "chest", "neck"], "Trunk", PART_COLOURS["Trunk"]),
        stroke(["neck", "head"], "Head", PART_COLOURS["Head"]),
    ]
    for side, dots in zip(SIDES, (LEFT, RIGHT), strict=True):
        for part, names in (("Leg", "hip knee ankle toe"), ("Arm", "shoulder elbow wrist")):
            strokes.append(stroke([f"{side}_{name}" for name in names.split()], part, dots))
    return strokes
