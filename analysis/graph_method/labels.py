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
    """The body parts that a branch holds.

    A and B tell two limbs apart without saying which is the left. `ARM_C` is both arms as a loop.
    """

    parts: BodyPart

    def __new__(cls, parts: BodyPart) -> "Label":
        label = object.__new__(cls)
        label._value_ = len(cls.__members__)
        label.parts = parts
        return label

    FULL = _BUST | _ARM | BodyPart.LEG
    HEAD = BodyPart.HEAD
    BODY = BodyPart.TRUNK
    LOWBODY = BodyPart.TRUNK
    ARM_A = _ARM
    ARM_B = _ARM
    LOWARM_A = BodyPart.LOWER_ARM
    LOWARM_B = BodyPart.LOWER_ARM
    LEG_A = BodyPart.LEG
    LEG_B = BodyPart.LEG
    HEAD_BODY_ARMS = _BUST | _ARM
    HEAD_UPARM = BodyPart.HEAD | BodyPart.UPPER_ARM
    HEAD_UPARMS_BODY = _BUST
    HEAD_BODY_UPARMS = _BUST
    BODY_ARM = BodyPart.TRUNK | _ARM
    BODY_UPARM = BodyPart.TRUNK | BodyPart.UPPER_ARM
    BODY_LEGS = BodyPart.TRUNK | BodyPart.LEG
    ARM_C = _ARM
    UNLABELED = BodyPart(0)
