"""The choice between a paper's own steps and our default."""

from typing import Annotated

import typer

from app.jobs.steps import Steps

MethodOption = Annotated[
    Steps, typer.Option(case_sensitive=False, help="paper runs only the paper's own steps.")
]
