"""What the window shows of a moment, worked out before it reaches the window's thread."""

from dataclasses import dataclass

import cv2
import numpy as np

from analysis.body.skeleton import JOINT, SIDES
from analysis.pose.angles import joint_angles
from analysis.pose.joints import Joints
from app.booth.feed import KeyedFrame
from app.booth.pipeline import Person
from app.booth.player import Moment
from app.ui.theme import LEFT, PART_COLOURS, RIGHT, WINDOW, label_colour, rgb
from capture.picture import Picture, Silhouette
from kernels.jit import Bytes, Floats, Ints
from kernels.raster import voxel_surface
from kernels.skinning import vertex_normals


@dataclass(frozen=True)
class TileOptions:
    """How camera pictures are prepared. `longest_px` is the room that one has on screen."""

    longest_px: int = 256
    picture: bool = True
    mask: bool = True
    only: int | None = None


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line through world points, with dots of another colour on them if `dots` is given."""

    points: Floats
    colour: str
    dots: str | None = None


@dataclass(frozen=True, eq=False)
class Surface:
    vertices: Floats
    faces: Ints
    normals: Floats
    colours: Floats


@dataclass(frozen=True, eq=False)
class Figure:
    person: Person
    hull: Surface
    bones: list[Stroke]
    centre_lines: list[Stroke]
    angles: Floats


@dataclass(frozen=True, eq=False)
class Scene:
    """`tiles` are RGB pictures, or None for a camera that is hidden or has no frame."""

    moment: Moment
    tiles: list[Bytes | None]
    figure: Figure | None


def compose(moment: Moment, options: TileOptions) -> Scene:
    tiles = [
        _tile(view, options) if options.only in (None, number) else None
        for number, view in enumerate(moment.frames.views)
    ]
    person = moment.finding and moment.finding.person
    return Scene(moment, tiles, _figure(person) if isinstance(person, Person) else None)


def _tile(view: KeyedFrame, options: TileOptions) -> Bytes | None:
    if view.frame is None:
        return None
    scale = min(options.longest_px / max(view.frame.size), 1.0)
    width, height = (max(2 * round(side * scale / 2), 2) for side in view.frame.size)
    over_picture = options.picture and isinstance(view.frame, Picture)
    if options.picture and isinstance(view.frame, Picture):
        image = cv2.cvtColor(view.frame.to_bgr((width, height)), cv2.COLOR_BGR2RGB)
    else:
        image = cv2.merge([np.full((height, width), c, np.uint8) for c in rgb(WINDOW)])
    if options.mask and view.silhouette is not None:
        if over_picture:
            image = cv2.convertScaleAbs(image, alpha=0.55)
        _tint(image, view.silhouette, 0.42 if over_picture else 0.6)
    return image


def _tint(image: Bytes, silhouette: Silhouette, strength: float) -> None:
    scale = np.array(image.shape[1::-1]) / silhouette.size
    corner = np.array([silhouette.left, silhouette.top])
    left, top = (corner * scale).round().astype(int)
    right, bottom = ((corner + silhouette.pixels.shape[::-1]) * scale).round().astype(int)
    region = image[top:bottom, left:right]
    if region.size:
        cover = cv2.merge([cv2.resize(silhouette.pixels, region.shape[1::-1])] * 3)
        region += cv2.multiply(~region, cover, scale=strength / 255)


def _figure(person: Person) -> Figure:
    skeleton, hull = person.skeleton, person.skeleton.hull
    colours = [label_colour(label) for label in person.match.labels]
    corners, faces, touched = voxel_surface(hull.grid)
    vertices = hull.origin + hull.voxel_m * corners
    tints = np.array([rgb(colour) for colour in colours], float)[skeleton.owners[touched]]
    return Figure(
        person,
        Surface(vertices, faces, vertex_normals(vertices, faces), tints),
        _bones(person.joints),
        [Stroke(b.points, colour) for b, colour in zip(skeleton.branches, colours, strict=True)],
        joint_angles(person.joints.positions),
    )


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
