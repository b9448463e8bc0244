"""Bodies that no training has seen: MakeHuman meshes of the surveyed people who were kept aside.

They are made as the training bodies were, but are not confined to the shape space.
"""

from pathlib import Path

import numpy as np

from analysis.anthropometry.reading import tape
from analysis.body.model import Body, body_model
from analysis.shape.from_measurements.tables import Sex
from tools.fitted_people import PersonFitter
from tools.makehuman import BODY_VERTICES, MakeHuman
from tools.surveys import ansur_people


def unseen_people(wheel: Path, surveys: Path, count: int) -> list[tuple[Sex, Body]]:
    """Women and men by turns. A smaller count gives the first of the same people."""
    fitter, rng = PersonFitter(MakeHuman(wheel), tape()), np.random.default_rng(1)
    rows = ansur_people(surveys, kept_aside=True)
    women, men = ([row for row in rows if row.male == male] for male in (False, True))
    return [
        (
            Sex.MALE if row.male else Sex.FEMALE,
            Body(body_model(), *np.split(fitter.fit(row, rng), [BODY_VERTICES])),
        )
        for row in [row for pair in zip(women, men, strict=False) for row in pair][:count]
    ]
