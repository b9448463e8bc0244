"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.tracking.group import MOST_PEOPLE
from app.pipeline.key_settings import Assist, KeyMethod

TakeArgument = Annotated[Path, typer.Argument(metavar="TAKE", help="The take's folder.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")]
Key = Annotated[KeyMethod, typer.Option(case_sensitive=False, help="How to find the silhouettes.")]
AssistOption = Annotated[
    Assist,
    typer.Option(
        "--assist", case_sensitive=False, help="Whether the person network helps when in doubt."
    ),
]
People = Annotated[
    int,
    typer.Option(
        min=1, max=MOST_PEOPLE, help="Follow up to this many people. Each gets people/<number>/."
    ),
]
Cameras = Annotated[str, typer.Option(metavar="A,B", help="Use only these cameras.")]
Export = Annotated[
    str,
    typer.Option(
        metavar="bvh,glb",
        help="Also write any of bvh, glb, trc, c3d, csv, ply (the hull), mp4, mot, opensim"
        " (markers and set-ups), html (a report) and overlay (its video).",
    ),
]


def camera_names(cameras: str) -> list[str]:
    return [name.strip() for name in cameras.split(",") if name.strip()]
