"""The part labels of Tanaka et al.'s Table 1.

See Tanaka et al., section 2.3.2 b (docs/references.md).
"""

from enum import Enum, Flag, auto


class BodyPart(Flag):
    """The paper's stick figure: arms and head start at the chest, legs at the pelvis."""

    HEAD = auto()
    TRUNK = auto()
    UPPER_ARM = auto()
    LOWER_ARM = auto()
    LEG = auto()


_ARM = BodyPart.UPPER_ARM | BodyPart.LOWER_ARM
_BUST = BodyPart.HEAD | BodyPart.TRUNK | BodyPart.UPPER_ARM


class Label(Enum):
    """The body parts that a branch holds, and the number of straight pieces that it is split into.

    A and B tell two limbs apart without saying which is the left. `ARM_C` is both arms as a loop.
    """

    parts: BodyPart
    joint_count: int

    def __new__(cls, parts: BodyPart, joint_count: int) -> "Label":
        label = object.__new__(cls)
        label._value_ = len(cls.__members__)
        label.parts, label.joint_count = parts, joint_count
        return label

    FULL = _BUST | _ARM | BodyPart.LEG, 4
    HEAD = BodyPart.HEAD, 2
    BODY = BodyPart.TRUNK, 1
    LOWBODY = BodyPart.TRUNK, 1
    ARM_A = _ARM, 3
    ARM_B = _ARM, 3
    LOWARM_A = BodyPart.LOWER_ARM, 1
    LOWARM_B = BodyPart.LOWER_ARM, 1
    LEG_A = BodyPart.LEG, 3
    LEG_B = BodyPart.LEG, 3
    HEAD_BODY_ARMS = _BUST | _ARM, 2
    HEAD_UPARM = BodyPart.HEAD | BodyPart.UPPER_ARM, 3
    HEAD_UPARMS_BODY = _BUST, 2
    HEAD_BODY_UPARMS = _BUST, 2
    BODY_ARM = BodyPart.TRUNK | _ARM, 1
    BODY_UPARM = BodyPart.TRUNK | BodyPart.UPPER_ARM, 1
    BODY_LEGS = BodyPart.TRUNK | BodyPart.LEG, 3
    ARM_C = _ARM, 6
    UNLABELED = BodyPart(0), 1
