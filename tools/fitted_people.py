"""MakeHuman meshes that measure what a surveyed person did."""

from collections import defaultdict

import numpy as np

from analysis.anthropometry.definitions import FURTHER
from analysis.anthropometry.reading import WEIGHT, Tape
from analysis.body.dressing import neighbour_average
from analysis.body.skeleton import BONE
from foundation.arrays import Floats
from tools.makehuman import BODY_VERTICES, MakeHuman
from tools.surveys import Surveyed

# MakeHuman's paired targets, by folder. One that starts with a dash is moved on both sides.
_TARGETS = {
    "arms": (
        "-lowerarm-fat -lowerarm-muscle -upperarm-fat -upperarm-muscle -upperarm-shoulder-muscle"
        " -lowerarm-scale-depth -lowerarm-scale-vert -upperarm-scale-depth -upperarm-scale-vert"
        " measure-lowerarm-length measure-upperarm-circ measure-upperarm-length"
    ),
    "buttocks": "buttocks-volume",
    "feet": "-foot-scale -foot-scale-depth -foot-scale-vert measure-ankle-circ",
    "hands": "-hand-scale -hand-fingers-length measure-wrist-circ",
    "head": "head-scale-depth head-scale-horiz head-scale-vert head-fat",
    "hip": "hip-scale-depth hip-scale-horiz hip-scale-vert",
    "legs": (
        "-lowerleg-fat -lowerleg-muscle -upperleg-fat -upperleg-muscle -lowerleg-scale-depth"
        " -lowerleg-scale-horiz -upperleg-scale-depth -upperleg-scale-horiz measure-calf-circ"
        " measure-knee-circ measure-lowerleg-height measure-thigh-circ measure-upperleg-height"
    ),
    "neck": "measure-neck-circ measure-neck-height",
    "stomach": "stomach-pregnant stomach-tone",
    "torso": (
        "measure-bust-circ measure-frontchest-dist measure-hips-circ measure-napetowaist-dist"
        " measure-shoulder-dist measure-underbust-circ measure-waist-circ measure-waisttohip-dist"
        " torso-muscle-dorsi torso-muscle-pectoral torso-scale-depth torso-scale-horiz"
        " torso-scale-vert torso-vshape"
    ),
}
_UPRIGHT = ("hip/hip-waist", "stomach/stomach-navel", "breast/breast-trans")
_TARGET_SPREAD, _WHIM = 0.35, 0.08
_SCALE_SPREADS = (0.04, 0.04, 0.03)


class PersonFitter:
    def __init__(self, source: MakeHuman, tape: Tape) -> None:
        self._source, self._tape = source, tape
        self._misfits: dict[str, list[float]] = defaultdict(list)
        moves = [
            sum(
                self._pair(f"{folder}/{side}{name}", "incr", "decr")
                for side in (("l", "r") if name[0] == "-" else ("",))
            )
            for folder, names in _TARGETS.items()
            for name in names.split()
        ]
        moves += [self._pair(name, "up", "down") for name in _UPRIGHT]
        # The trunk's targets end abruptly, which would leave ridges.
        model, smoothed = tape.model, np.array(moves)
        soft = np.isin(
            model.main_bones, [*range(BONE["neck"]), BONE["left_thigh"], BONE["right_thigh"]]
        )[:, None]
        for move in smoothed:
            skin = move[:BODY_VERTICES]
            for _ in range(25):
                skin += soft * (neighbour_average(model) @ skin - skin)
        self._details = _TARGET_SPREAD * smoothed.reshape(len(moves), -1)

    def fit(self, person: Surveyed, rng: np.random.Generator) -> Floats:
        """Vertices and joints. What the survey leaves open is drawn at random."""
        names, wanted = list(person.values), np.array(list(person.values.values()))
        start, sliders = self._first_guess(person, rng)
        size = person.values["stature"] / 1.7
        scalings = [
            start * spread * axis for spread, axis in zip(_SCALE_SPREADS, np.eye(3), strict=True)
        ]
        basis = np.vstack(
            [size * self._details, np.reshape([*sliders, *scalings], (-1, start.size))]
        )
        noise = np.where(np.array(names) == WEIGHT, 0.012 * wanted, 0.002 + 0.002 * wanted)
        # Callipers press into the flesh, so breadths and depths are only a guide.
        noise += 0.008 * np.isin(names, list(FURTHER))
        whims = amounts = rng.normal(0, _WHIM / _TARGET_SPREAD, len(basis))
        across = np.ascontiguousarray(basis[:, : 3 * BODY_VERTICES].T)
        for _ in range(3):
            shape = start + (amounts @ basis).reshape(start.shape)
            values, jacobian = self._tape.jacobian(shape[:BODY_VERTICES], names)
            effects = jacobian @ across / noise[:, None]
            short = (wanted - values) / noise + effects @ (amounts - whims)
            amounts = whims + effects.T @ np.linalg.solve(
                effects @ effects.T + np.eye(len(names)), short
            )
        shape = start + (amounts @ basis).reshape(start.shape)
        for name, off in zip(
            names, self._tape.jacobian(shape[:BODY_VERTICES], names)[0] - wanted, strict=True
        ):
            self._misfits[name].append(off if name == WEIGHT else 1000 * off)
        return shape - (0, shape[BODY_VERTICES, 1], shape[:, 2].min())

    def misfits(self) -> dict[str, str]:
        """Mean and spread so far, in millimetres or kilograms."""
        return {
            name: f"{np.mean(own):.1f}±{np.std(own):.1f}" for name, own in self._misfits.items()
        }

    def _first_guess(
        self, person: Surveyed, rng: np.random.Generator
    ) -> tuple[Floats, list[Floats]]:
        """Of the right sex, age and height; and how weight and muscle change it."""
        age = float(np.interp(person.age, (1, 11, 17, 25, 90), (0, 0.1875, 0.44, 0.5, 1)))
        lean = np.interp(person.age, (6, 18), (15.5, 22))
        weight = float(np.clip(0.5 + 1.3 * (person.index / lean - 1), 0.05, 1))
        muscle = float(np.clip(rng.normal(0.5, 0.1) - 0.012 * max(person.index - 28, 0), 0, 1))
        sex = abs(person.male - rng.uniform(0, 0.12))

        def made(muscle: float, weight: float) -> Floats:
            shape = self._source.person(sex, age, muscle, weight, 0.5)
            return shape * person.values["stature"] / np.ptp(shape[:, 2])

        start = made(muscle, weight)
        return start, [
            0.5 * (made(muscle, 1) - made(muscle, 0.5)),
            0.3 * (made(0.7, weight) - made(0.2, weight)),
        ]

    def _pair(self, name: str, more: str, less: str) -> Floats:
        return (self._source.target(f"{name}-{more}") - self._source.target(f"{name}-{less}")) / 2
