"""Completing measurements and building bodies, on the ANSUR II rows that were kept aside.

python -m benchmarks.from_measurements FOLDER_OF_SURVEYS [--bodies 60]

The error taped back on the mesh is the optimiser's own residual: the body is refined until that
same tape reads the given values. It shows convergence, not how like the person the body is.
"""

import time
from pathlib import Path

import numpy as np
import typer

from analysis.anthropometry.definitions import MEASUREMENTS
from analysis.anthropometry.reading import WEIGHT, tape
from analysis.shape.from_measurements.completion import Completion, complete, implausible
from analysis.shape.from_measurements.refinement import body_from_measurements
from analysis.shape.from_measurements.tables import FIELDS, Sex
from app.threads import stop_library_pools
from tools.surveys import Surveyed, ansur_people


def completed(person: Surveyed, names: list[str]) -> Completion:
    return complete(Sex.MALE if person.male else Sex.FEMALE, {n: person.values[n] for n in names})


def main(surveys: Path, bodies: int = 60) -> None:
    stop_library_pools()
    people, rng = ansur_people(surveys, kept_aside=True), np.random.default_rng(0)
    choices = {
        "stature and weight": lambda: ["stature", WEIGHT],
        "10 random ones": lambda: rng.choice(MEASUREMENTS, 10, replace=False).tolist(),
    }
    for title, choose in choices.items():
        errors, spreads = [], []
        for person in people:
            found = completed(person, choose())
            errors += [found.values[n] - person.values[n] for n in MEASUREMENTS if found.spreads[n]]
            spreads += [found.spreads[n] for n in MEASUREMENTS if found.spreads[n]]
        inside = np.mean(np.abs(errors) < 2 * np.array(spreads))
        print(f"from {title}: {1000 * np.abs(errors).mean():.1f} mm; {inside:.1%} within 2 s.d.")
    refused = sum(
        bool(implausible(Sex.MALE if p.male else Sex.FEMALE, {n: p.values[n] for n in FIELDS}))
        for p in people
    )
    print(f"{refused} of {len(people)} real people are refused")
    misses, weights, seconds = [], [], []
    strange = 0.0
    for person in people[:: len(people) // bodies]:
        started = time.perf_counter()
        body = body_from_measurements(completed(person, list(MEASUREMENTS)))
        seconds.append(time.perf_counter() - started)
        taped = tape().measure(body.vertices)
        misses.append([1000 * abs(taped[name] - person.values[name]) for name in MEASUREMENTS])
        nearest = body.model.body(body.model.shape_of(body.vertices))
        strange = max(
            strange, float(np.linalg.norm(nearest.vertices - body.vertices, axis=1).mean())
        )
        weights.append(taped[WEIGHT] - person.values[WEIGHT])
    print(
        f"all 26 given, {len(misses)} people: {np.mean(misses):.2f} mm, at worst"
        f" {np.max(misses):.1f} ({MEASUREMENTS[np.max(misses, axis=0).argmax()]}); this is the"
        " optimiser's own residual, taped back by the tape that it fits to, and not an accuracy"
    )
    print(
        f"weight from the volume: {np.abs(weights).mean():.1f} kg off, {np.mean(weights):+.1f} kg"
        " on average"
    )
    print(f"no mesh is further than {1000 * strange:.1f} mm from the shape space, on average")
    print(f"{np.median(seconds):.2f} s a body; the first takes {seconds[0]:.2f} s")


if __name__ == "__main__":
    typer.run(main)
