"""The measurements in people's words and units."""

import re
import unicodedata
from typing import NamedTuple

from analysis.anthropometry.reading import WEIGHT
from analysis.shape.from_measurements.completion import ImplausibleValue
from app.text.language import tr
from foundation.units import METRES_PER


class Tape(NamedTuple):
    title: str
    plain_names: str
    how: str


TAPES = {
    WEIGHT: Tape("Weight", "weight mass", "In light clothes, without shoes."),
    "stature": Tape("Height", "height", "From the floor to the top of the head, without shoes."),
    "cervicaleheight": Tape(
        "Nape height",
        "nape_height neck_height",
        "From the floor to the bone that stands out at the base of the neck.",
    ),
    "chestheight": Tape(
        "Chest height", "bust_height", "From the floor to the fullest point of the chest."
    ),
    "waistheightomphalion": Tape(
        "Waist height", "waist_height navel_height", "From the floor to the navel."
    ),
    "crotchheight": Tape("Inside leg", "inseam inside_leg", "From the floor to the crotch."),
    "kneeheightmidpatella": Tape(
        "Knee height", "knee_height", "From the floor to the middle of the kneecap."
    ),
    "headcircumference": Tape("Head", "head", "Round the head, above the brows and the ears."),
    "neckcircumference": Tape(
        "Neck", "neck collar", "Round the neck, just below the Adam's apple."
    ),
    "shouldercircumference": Tape(
        "Shoulders", "shoulders", "Level, round both shoulders, with the arms hanging."
    ),
    "chestcircumference": Tape(
        "Chest", "chest bust", "Level, round the fullest part of the chest."
    ),
    "waistcircumference": Tape("Waist", "waist", "Level, round the body at the navel."),
    "buttockcircumference": Tape(
        "Hips", "hips hip seat", "Level, round the fullest part of the buttocks."
    ),
    "thighcircumference": Tape("Thigh", "thigh", "Round the thigh, just below the buttock."),
    "lowerthighcircumference": Tape(
        "Lower thigh", "lower_thigh", "Round the thigh, just above the kneecap."
    ),
    "calfcircumference": Tape("Calf", "calf", "Round the fullest part of the calf."),
    "anklecircumference": Tape("Ankle", "ankle", "Round the thinnest part of the ankle."),
    "bicepscircumferenceflexed": Tape(
        "Upper arm",
        "biceps bicep upper_arm",
        "Round the biceps, with the elbow bent and the fist clenched.",
    ),
    "forearmcircumferenceflexed": Tape(
        "Forearm", "forearm", "Round the forearm next to the bent elbow, with the fist clenched."
    ),
    "wristcircumference": Tape("Wrist", "wrist", "Round the wrist, at its bones."),
    "biacromialbreadth": Tape(
        "Shoulder width",
        "shoulder_width shoulder_breadth",
        "Straight across, between the bony tips of the shoulders.",
    ),
    "waistbacklength": Tape(
        "Back length",
        "back_length",
        "Down the spine, from the base of the neck to the navel's level.",
    ),
    "acromionradialelength": Tape(
        "Upper arm length",
        "upper_arm_length",
        "From the tip of the shoulder to the elbow, with the arm hanging.",
    ),
    "radialestylionlength": Tape(
        "Forearm length", "forearm_length", "From the elbow to the wrist, on the thumb's side."
    ),
    "hipbreadth": Tape("Hip width", "hip_width", "Straight across the widest part of the hips."),
    "footlength": Tape("Foot length", "foot", "From the heel to the longest toe, standing."),
    "handlength": Tape("Hand length", "hand", "From the wrist to the tip of the middle finger."),
}
LENGTH_UNITS = METRES_PER | {"ft": 12 * METRES_PER["in"]}
WEIGHT_UNITS = {"kg": 1.0, "lb": 0.45359237, "st": 14 * 0.45359237}
# A unit that is written with a smaller one after it: that one, and how many of it make the first.
SMALLER_UNITS = {"ft": ("in", 12), "st": ("lb", 14)}
_SPELLINGS = {
    "in": "inch inches ins インチ",
    "ft": "feet foot フィート",
    "lb": "lbs pound pounds ポンド",
    "st": "stone stones",
    "kg": "kgs kilo kilos kilogram kilograms キロ",
    "m": "metre metres meter meters",
    "cm": "cms centimetre centimetres centimeter centimeters センチ",
    "mm": "millimetre millimetres millimeter millimeters ミリ",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_MARKS = str.maketrans("\u2018\u2019\u2032\u00b4\u201c\u201d\u2033\u2044", "''''\"\"\"/")


def units_of(field: str) -> dict[str, float]:
    return WEIGHT_UNITS if field == WEIGHT else LENGTH_UNITS


def unit_named(text: str, field: str) -> str | None:
    """The field's unit that these words or marks name. Feet and inches are named by the feet."""
    marked = _plain(text).replace("'", " ft ").replace('"', " in ")
    words = [_UNITS.get(word, word) for word in re.findall(r"[^\W_]+", marked) if word != "and"]
    if len(words) == 2 and words[1] == SMALLER_UNITS.get(words[0], ("",))[0]:
        words.pop()
    return words[0] if len(words) == 1 and words[0] in units_of(field) else None


def parse_amount(text: str, field: str, unit: str) -> float | None:
    """In metres or kilograms; None unless it is a number, which may carry a unit of its own.
    It must carry one if `unit` is empty.
    """
    text, units = _plain(text), units_of(field)
    text = re.sub(r"(\d+)[ -]+(\d{1,2})/([1-9]\d?)", _decimal, text)
    pair = re.fullmatch(
        r"(\d\d?)\s*([a-z]*|')[.,\s-]*?(?:\b|(?<=[a-z]))(\d\d?(?:[.,]\d+)?)(\D*)", text
    )
    if pair and not re.fullmatch(r"\d+[.,]\d+\D*", text):
        large = unit_named(pair[2], field) if pair[2] else unit
        if large in SMALLER_UNITS:
            small, count = SMALLER_UNITS[large]
            rest = float(pair[3].replace(",", "."))
            fits = rest < count and unit_named(pair[4] or small, field) == small
            return (count * int(pair[1]) + rest) * units[small] if fits else None
    found = re.fullmatch(r"\+?([\d., ']*\d\.?(?:e[+-]?\d{1,2})?)\s*([^\W\d]*\.?|['\"])", text)
    if not found or not (named := unit_named(found[2] or unit, field)):
        return None
    number, unit = found[1], named
    # Nothing is under 10 mm long, so in 1,750 mm the mark can only group thousands.
    if unit == "mm" and (grouped := re.fullmatch(r"(\d)[., '](\d{3}(?:[.,]\d*)?)", number)):
        number = grouped[1] + grouped[2]
    try:
        return float(number.replace(",", ".")) * units[unit]
    except ValueError:
        return None


def _plain(text: str) -> str:
    # A fraction in one character would otherwise run into the number before it.
    text = re.sub("[¼½¾⅛⅜⅝⅞]", r" \g<0>", text[:100].translate(_MARKS))
    return unicodedata.normalize("NFKC", text).translate(_MARKS).replace("''", '"').strip().lower()


def _decimal(mixed: re.Match[str]) -> str:
    return f"{int(mixed[1]) + int(mixed[2]) / int(mixed[3]):.4f}"


def amount_text(value: float, field: str, unit: str) -> str:
    decimals = {"m": 2, "ft": 2, "mm": 0}.get(unit, 1)
    return f"{value / units_of(field)[unit]:.{decimals}f}"


def implausible_text(found: ImplausibleValue, name: str, unit: str) -> str:
    """`name` is what the user called the field."""
    low, high = (amount_text(value, found.field, unit) for value in (found.low, found.high))
    if not found.others:
        return tr(
            f"{name} must be {low} to {high} {unit} for an adult. Check the number and its unit."
        )
    others = ", ".join(tr(TAPES[other].title) for other in found.others)
    return tr(
        f"{name} does not go with the rest ({others}), which say {low} to {high} {unit}. Measure"
        " again."
    )
