"""Where each of ANSUR II's measurements is taken. Limbs are measured on the right."""

from typing import NamedTuple

# Vertices of the body model. The joints, by their bones' names, are landmarks too.
LANDMARKS = {
    "vertex": 881,
    "brow": 237,
    "opisthocranion": 962,
    "cervicale": 857,
    "infrathyroid": 803,
    "acromion": 1558,
    "left_acromion": 8236,
    "bust_point": 1882,
    "omphalion": 4116,
    "buttock": 4218,
    "crotch": 4372,
    "midpatella": 4643,
    "malleolus": 6440,
    "heel": 5867,
    "toe": 4933,
    "dactylion": 2119,
}


class Ring(NamedTuple):
    """A plane `share` of the way from one landmark to another, which cuts these `bones`.

    It is level, or square to the line between the two landmarks of `axis`.
    """

    bones: tuple[str, ...]
    start: str
    end: str = ""
    share: float = 0.0
    axis: tuple[str, str] | None = None


class Height(NamedTuple):
    landmark: str


class Girth(NamedTuple):
    ring: str


class Breadth(NamedTuple):
    """Of a ring, sideways or with `depth` from front to back."""

    ring: str
    depth: bool = False


class Span(NamedTuple):
    """A share of the straight line between two landmarks."""

    start: str
    end: str
    share: float = 1.0


class HangingArm(NamedTuple):
    """From the acromion to the radiale, were the arm to hang straight down."""


class BackLength(NamedTuple):
    """Along the skin, down the middle of the back from the cervicale to the waist."""


Definition = Height | Girth | Breadth | Span | HangingArm | BackLength

_TRUNK = ("pelvis", "waist", "spine", "chest", "left_collar", "right_collar")
_HIPS = ("pelvis", "waist", "left_thigh", "right_thigh")
_LEG, _ARM = (
    ("right_thigh", "right_shin", "right_foot"),
    (
        "right_upper_arm",
        "right_forearm",
        "right_hand",
    ),
)
# The radiale is this far along the forearm from the elbow's hinge.
RADIALE = 0.05
RINGS = {
    "head": Ring(("head",), "brow", axis=("brow", "opisthocranion")),
    "neck": Ring(("neck", "head", "chest"), "infrathyroid", axis=("neck", "head")),
    "shoulders": Ring(
        (*_TRUNK, "left_upper_arm", "right_upper_arm"), "acromion", "bust_point", 0.3
    ),
    "chest": Ring(_TRUNK, "bust_point"),
    "waist": Ring(_TRUNK, "omphalion"),
    "hips": Ring(_HIPS, "buttock", "crotch", 0.15),
    "thigh": Ring(_LEG, "crotch", "midpatella", 0.08),
    "lower_thigh": Ring(_LEG, "crotch", "midpatella", 0.87, _LEG[:2]),
    "calf": Ring(_LEG, *_LEG[1:], 0.3, _LEG[1:]),
    "ankle": Ring(_LEG, *_LEG[1:], 0.87, _LEG[1:]),
    "biceps": Ring(_ARM, *_ARM[:2], 0.55, _ARM[:2]),
    "forearm": Ring(_ARM, *_ARM[1:], 0.14, _ARM[1:]),
    "wrist": Ring(_ARM, *_ARM[1:], 0.97, _ARM[1:]),
}
DEFINITIONS: dict[str, Definition] = {
    "stature": Height("vertex"),
    "cervicaleheight": Height("cervicale"),
    "chestheight": Height("bust_point"),
    "waistheightomphalion": Height("omphalion"),
    "crotchheight": Height("crotch"),
    "kneeheightmidpatella": Height("midpatella"),
    "headcircumference": Girth("head"),
    "neckcircumference": Girth("neck"),
    "shouldercircumference": Girth("shoulders"),
    "chestcircumference": Girth("chest"),
    "waistcircumference": Girth("waist"),
    "buttockcircumference": Girth("hips"),
    "thighcircumference": Girth("thigh"),
    "lowerthighcircumference": Girth("lower_thigh"),
    "calfcircumference": Girth("calf"),
    "anklecircumference": Girth("ankle"),
    "bicepscircumferenceflexed": Girth("biceps"),
    "forearmcircumferenceflexed": Girth("forearm"),
    "wristcircumference": Girth("wrist"),
    "biacromialbreadth": Span("acromion", "left_acromion"),
    "waistbacklength": BackLength(),
    "acromionradialelength": HangingArm(),
    "radialestylionlength": Span("right_forearm", "right_hand", 1 - RADIALE),
    "hipbreadth": Breadth("hips"),
    "footlength": Span("heel", "toe"),
    "handlength": Span("right_hand", "dactylion"),
}
MEASUREMENTS = tuple(DEFINITIONS)
# Only for fitting the shape space to people.
FURTHER: dict[str, Definition] = {
    "acromialheight": Height("acromion"),
    "lateralmalleolusheight": Height("malleolus"),
    "chestdepth": Breadth("chest", depth=True),
    "waistbreadth": Breadth("waist"),
    "waistdepth": Breadth("waist", depth=True),
    "buttockdepth": Breadth("hips", depth=True),
    "headbreadth": Breadth("head"),
    "headlength": Breadth("head", depth=True),
}
