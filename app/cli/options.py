"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from app.booth.feed import KeyMethod

TakeArgument = Annotated[Path, typer.Argument(metavar="TAKE", help="The take's folder.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")]
Key = Annotated[KeyMethod, typer.Option(case_sensitive=False, help="How to find the silhouettes.")]
Cameras = Annotated[str, typer.Option(metavar="A,B", help="Use only these cameras.")]


def camera_names(cameras: str) -> list[str]:
    return [name.strip() for name in cameras.split(",") if name.strip()]
