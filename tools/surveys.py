"""People as ANSUR II and NHANES measured them."""

import csv
from dataclasses import dataclass
from pathlib import Path

from analysis.anthropometry.definitions import FURTHER, MEASUREMENTS
from analysis.anthropometry.reading import WEIGHT

# NHANES takes the waist at the iliac crest and the arm relaxed, which is near enough to widen with.
_NHANES = {
    "BMXHT": "stature",
    "BMXWAIST": "waistcircumference",
    "BMXHIP": "buttockcircumference",
    "BMXARMC": "bicepscircumferenceflexed",
}


@dataclass(frozen=True)
class Surveyed:
    """`values` are in metres, and the weight in kilograms."""

    male: bool
    age: float
    values: dict[str, float]

    @property
    def index(self) -> float:
        return self.values[WEIGHT] / self.values["stature"] ** 2


def ansur_people(folder: Path, kept_aside: bool) -> list[Surveyed]:
    """Every tenth row is kept aside from all training, to measure on."""
    people = []
    for sex in ("female", "male"):
        with (folder / f"ansur2-{sex}.csv").open(encoding="latin-1") as file:
            for number, row in enumerate(csv.DictReader(file)):
                if (number % 10 == 0) == kept_aside:
                    values = {name: float(row[name]) / 1000 for name in (*MEASUREMENTS, *FURTHER)}
                    values[WEIGHT] = float(row["weightkg"]) / 10
                    people.append(Surveyed(sex == "male", float(row["Age"]), values))
    return people


def nhanes_people(folder: Path) -> list[Surveyed]:
    """From the age of three."""
    lines = (folder / "nhanes-2017-2020.csv").read_text(encoding="utf-8").splitlines()
    people = []
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        if (
            "NA" not in (row["BMXHT"], row["BMXWT"], row["BMXWAIST"])
            and float(row["RIDAGEYR"]) >= 3
        ):
            values = {
                ours: float(row[its]) / 100 for its, ours in _NHANES.items() if row[its] != "NA"
            }
            values[WEIGHT] = float(row["BMXWT"])
            people.append(Surveyed(row["RIAGENDR"] == "1", float(row["RIDAGEYR"]), values))
    return people
