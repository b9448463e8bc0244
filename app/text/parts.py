"""The parts of the jointed models that are shipped, in words."""

from app.text.language import tr


def part_title(name: str) -> str:
    """A part of the user's own model keeps its name."""
    finger, _, bone = name.rpartition("_")
    fingers = {
        "thumb": tr(f"thumb bone {bone}"),
        "index": tr(f"index finger bone {bone}"),
        "middle": tr(f"middle finger bone {bone}"),
        "ring": tr(f"ring finger bone {bone}"),
        "little": tr(f"little finger bone {bone}"),
    }
    others = {
        "head": tr("head"),
        "chest": tr("chest"),
        "waist": tr("waist"),
        "forearm": tr("forearm"),
        "palm": tr("palm"),
        "left_upper_arm": tr("left upper arm"),
        "left_forearm": tr("left forearm"),
        "left_hand": tr("left hand"),
        "left_thigh": tr("left thigh"),
        "left_shin": tr("left shin"),
        "left_foot": tr("left foot"),
        "right_upper_arm": tr("right upper arm"),
        "right_forearm": tr("right forearm"),
        "right_hand": tr("right hand"),
        "right_thigh": tr("right thigh"),
        "right_shin": tr("right shin"),
        "right_foot": tr("right foot"),
    }
    return fingers[finger] if finger in fingers and bone.isdigit() else others.get(name, name)
