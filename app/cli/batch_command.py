"""The command that reprocesses many takes."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from app.booth.records import Activity, Visit
from app.booth.results import Results
from app.booth.store import STORE_FILE, Store
from app.cli.console import progress_bar, say, waiting
from app.cli.options import AssistOption, Export, People
from app.folders import models_folder
from app.jobs.batch import Job, JobResult, run_here, takes_in
from app.jobs.exporting import parse_formats
from app.pipeline.key_settings import Assist
from app.playback.warm_up import warm_up
from capture.person_network.models import why_unavailable
from foundation.errors import InputError

commands = typer.Typer()


@commands.command()
def batch(
    folder: Annotated[
        Path,
        typer.Argument(metavar="FOLDER", help="A folder of takes, or the folder of the visits."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Gets a folder for each take. Not for visits."),
    ] = None,
    event: Annotated[str, typer.Option(metavar="NAME", help="Only this event's visits.")] = "",
    export: Export = "",
    gait: Annotated[bool, typer.Option("--gait", help="Measure the walk too.")] = False,
    again: Annotated[bool, typer.Option("--again", help="Also redo what is done.")] = False,
    jobs: Annotated[
        int, typer.Option(min=1, max=256, help="How many takes at once.")
    ] = os.cpu_count() or 1,
    scheduler: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = "",
    assist: AssistOption = Assist.AUTO,
    people: People = 1,
) -> None:
    """Process many takes, passing over those that are done. The exit status is 1 if any fails."""
    formats, folder = tuple(parse_formats(export)), folder.absolute()
    if scheduler and find_spec("distributed") is None:
        raise InputError(
            "--scheduler needs Dask. Install Hullbooth with its extra: pip install '.[cluster]'"
        )
    with ExitStack() as stack:
        store, visits = None, dict[Job, Visit]()
        if (folder / STORE_FILE).exists():
            if out is not None:
                raise InputError(
                    "A visit's results stay in its own folder, so that deleting it removes them."
                    " Leave --out out."
                )
            store = stack.enter_context(closing(Store(folder)))
            visits = {
                Job(
                    v.folder,
                    v.results,
                    formats,
                    gait or v.activity is not Activity.MOVE,
                    True,
                    assist,
                    v.terms.people,
                ): v
                for v in _visits(store, event)
            }
            work = list(visits)
        elif out is None or event:
            takes_in(folder)
            raise InputError(
                f"{folder} is a folder of takes, so it needs --out and has no --event."
            )
        else:
            work = [
                Job(take, out.absolute() / take.name, formats, gait, False, assist, people)
                for take in takes_in(folder)
            ]
        wanted, failed = [job for job in work if again or not job.done], 0
        # Every take would repeat it.
        notice = why_unavailable(models_folder())
        if notice and wanted and assist is Assist.AUTO:
            say("Warning:", notice, "bold yellow")
        for outcome in _run(wanted, jobs, scheduler):
            failed += bool(outcome.failure)
            for text in outcome.warnings:
                if text != notice:
                    say(f"{outcome.job.take.name}: Warning:", text, "bold yellow")
            if outcome.failure:
                say(f"{outcome.job.take.name}: Failed:", outcome.failure, "bold red")
            if store is not None and not outcome.failure:
                visit = visits[outcome.job]
                store.keep(visit, visit.grade, Results.read(visit).figures)
    say(
        "Batch:",
        f"{len(wanted) - failed} processed, {len(work) - len(wanted)} done before, {failed}"
        " failed.",
        "bold",
    )
    raise typer.Exit(int(failed > 0))


def _visits(store: Store, name: str) -> list[Visit]:
    events = [
        event
        for event in store.events()
        if not name or event.plan.name.casefold() == name.casefold()
    ]
    if not events:
        names = ", ".join(event.plan.name for event in store.events())
        raise InputError(f"{store.folder} has no event named “{name}”. Choose from: {names}.")
    return [visit for event in events for visit in store.visits(event)]


def _run(jobs: Sequence[Job], workers: int, scheduler: str) -> Iterator[JobResult]:
    if not jobs:
        return
    if scheduler:
        # Loaded by name, since Dask is optional.
        outcomes = import_module("app.jobs.cluster").run_on_cluster(jobs, scheduler)
    else:
        with waiting("Preparing"):
            warm_up(lambda share: None)
        outcomes = run_here(jobs, workers)
    with progress_bar("Takes", len(jobs), compiling=False) as advance:
        for outcome in outcomes:
            advance()
            yield outcome
