"""What the window shows of a moment, worked out before it reaches the window's thread."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.spatial.distance import cdist

from analysis.body.angles import joint_angles
from analysis.body.skeleton import JOINT, SIDES
from analysis.graph_method.frame_graph import GraphResult
from analysis.motion.joints import Joints
from analysis.tracking.group import MOST_PEOPLE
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
from foundation.arrays import Bytes, Floats, Longs

_TAILORS = [Tailor(number) for number in range(MOST_PEOPLE)]


@dataclass(frozen=True, eq=False)
class FoundPose:
    """Everyone's `bones`, and the first person's `joints` and `angles`.

    Only the tracker gives `states`, by each person's number, and so avatars; and `anchors` (N, 3),
    which are points all through their bodies.
    """

    joints: Joints
    bones: list[Stroke]
    angles: Floats
    states: dict[int, Floats]
    anchors: Floats

    @cached_property
    def avatar(self) -> Surface | None:
        each = [_TAILORS[n].avatar(s[SHAPE]).posed(pose_of(s)) for n, s in self.states.items()]
        return Surface.together(each) if each else None


@dataclass(frozen=True, eq=False)
class Carving:
    """Everyone's hull and lines, and the first person's `graph_result`."""

    graph_result: GraphResult
    hull: Surface
    centre_lines: list[Stroke]


class CarriedHull:
    """The last hull that there was time for. It moves with the bodies, or it would be a ghost."""

    def __init__(self, carving: Carving, figure: FoundPose | None) -> None:
        self._carving, self._figure = carving, figure

    def on(self, figure: FoundPose) -> Carving | None:
        """None if these are other people."""
        then, hull = self._figure, self._carving.hull
        if then is None or not then.states or then.states.keys() != figure.states.keys():
            return None
        moved, (of_hull, *of_lines) = figure.anchors - then.anchors, self._nearest
        pairs = zip(self._carving.centre_lines, of_lines, strict=True)
        return replace(
            self._carving,
            hull=replace(hull, vertices=hull.vertices + moved[of_hull]),
            centre_lines=[replace(line, points=line.points + moved[n]) for line, n in pairs],
        )

    @cached_property
    def _nearest(self) -> list[Longs]:
        assert self._figure is not None
        parts = [self._carving.hull.vertices, *(line.points for line in self._carving.centre_lines)]
        return [cdist(part, self._figure.anchors, "sqeuclidean").argmin(axis=1) for part in parts]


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
    people, carving, figure = (
        processed.frame_result.people if processed.frame_result else (),
        None,
        None,
    )
    if carvings := [_carving(person.graph_result) for person in people if person.graph_result]:
        hull = Surface.together([each.hull for each in carvings])
        lines = [line for each in carvings for line in each.centre_lines]
        carving = Carving(carvings[0].graph_result, hull, lines)
    if joints := [person.joints for person in people if isinstance(person.joints, Joints)]:
        states = {n: person.fit.outcome.state for n, person in enumerate(people) if person.fit}
        spheres = [person.fit.outcome.spheres[::2, :3] for person in people if person.fit]
        anchors = np.concatenate([np.empty((0, 3)), *spheres])
        bones = [bone for own in joints for bone in _bones(own)]
        figure = FoundPose(joints[0], bones, joint_angles(joints[0].positions), states, anchors)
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
