"""Reprocessing many takes: on every core, carrying on after a stop, and past a bad take."""

import json
import multiprocessing
import shutil
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from analysis.gait.cameras import Scale
from app.export.people import for_everyone
from app.jobs.exporting import Format
from app.jobs.gait import GAIT_FILES, NoUsableWalkError, gait_take
from app.jobs.process import process_take
from app.pipeline.examples import user_pose_settings
from app.pipeline.key_settings import Assist, KeySettings
from app.threads import stop_library_pools
from capture.images import visible_entries
from capture.take import open_take
from foundation.errors import InputError, explain
from foundation.files import SCRATCH_PREFIX, write_json

FORMAT_VERSION = 1
DONE_FILE = "done.json"
_TAKE_PARTS = (
    *("videos", "masks", "background"),
    *("calibration.toml", "stage.toml", "timestamps.csv", "take.toml"),
)


@dataclass(frozen=True)
class Job:
    """A visit keeps the walk that was measured live, if none is found again."""

    take: Path
    out: Path
    formats: tuple[Format, ...] = ()
    gait: bool = False
    of_a_visit: bool = False
    assist: Assist = Assist.AUTO
    people: int = 1

    def stamp(self) -> dict[str, object]:
        """What the results depend on. The take is known by its files' count, size and age."""
        parts = [
            entry for entry in visible_entries(self.take) if entry.name.casefold() in _TAKE_PARTS
        ]
        files = [
            path.stat() for part in parts for path in (part, *part.rglob("*")) if path.is_file()
        ]
        take = [
            len(files),
            sum(file.st_size for file in files),
            round(max((f.st_mtime for f in files), default=0)),
        ]
        stamp = {"take": take, "export": sorted(self.formats), "gait": self.gait}
        # The defaults are left out, so that results from before the choices still count as done.
        stamp |= {"people": self.people} if self.people > 1 else {}
        return stamp if self.assist is Assist.AUTO else {**stamp, "assist": self.assist}

    @property
    def done(self) -> bool:
        with suppress(OSError, ValueError, InputError):
            stored = json.loads((self.out / DONE_FILE).read_bytes())
            return (
                stored == {"format_version": FORMAT_VERSION, **self.stamp()}
                and (self.out / "joints.csv").exists()
            )
        return False


@dataclass(frozen=True)
class JobResult:
    job: Job
    warnings: Sequence[str] = ()
    failure: str = ""


def takes_in(folder: Path) -> list[Path]:
    """Its folders that look like takes, or itself if it is one."""
    if not folder.is_dir():
        raise InputError(
            f"{folder} is not a folder. Give a folder of takes, or the folder of the visits."
        )

    def has(path: Path, parts: Sequence[str]) -> bool:
        return path.is_dir() and any(e.name.casefold() in parts for e in visible_entries(path))

    # A broken take counts, so that it is reported.
    inner = [entry for entry in visible_entries(folder) if has(entry, _TAKE_PARTS)]
    takes = [folder] if has(folder, ("videos", "masks")) else inner
    if not takes:
        raise InputError(f"{folder} holds no takes. Give the folder that their folders are in.")
    return takes


def run_job(job: Job) -> JobResult:
    """In a worker. Nothing is raised."""
    stop_library_pools()
    try:
        stamp, key = job.stamp(), KeySettings(assist=job.assist)
        for scratch in job.out.glob(f"{SCRATCH_PREFIX}*"):  # left by a worker that was killed
            shutil.rmtree(scratch, ignore_errors=True)
        with open_take(job.take) as take:
            take.rig()
            job.out.mkdir(parents=True, exist_ok=True)
            (job.out / DONE_FILE).unlink(missing_ok=True)
            warnings = process_take(
                take,
                job.out,
                key,
                user_pose_settings(job.people),
                False,
                lambda: None,
                job.formats,
                keep_outfit=job.of_a_visit,
            )
            if job.gait:
                try:
                    gait_take(take, job.out, key, Scale(), False, lambda: None, people=job.people)
                except NoUsableWalkError as error:
                    warnings.append(str(error))
                    for pattern in [] if job.of_a_visit else for_everyone(GAIT_FILES):
                        for stale in job.out.glob(pattern):
                            stale.unlink()
        write_json(job.out / DONE_FILE, FORMAT_VERSION, stamp)
    except Exception as error:
        return JobResult(job, failure=explain(error))
    return JobResult(job, warnings)


def run_here(jobs: Sequence[Job], workers: int) -> Iterator[JobResult]:
    """Each worker is a process with a pool to itself, so that a crash fails one take alone."""
    own, pools = threading.local(), list[ProcessPoolExecutor]()

    def run(job: Job) -> JobResult:
        if getattr(own, "pool", None) is None:
            own.pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
            pools.append(own.pool)
        try:
            return own.pool.submit(run_job, job).result()
        except BrokenProcessPool:
            own.pool = None
            return crashed(job)

    threads = ThreadPoolExecutor(workers)
    try:
        for finished in as_completed([threads.submit(run, job) for job in jobs]):
            yield finished.result()
    finally:
        threads.shutdown(cancel_futures=True)
        for pool in pools:
            pool.shutdown()


def crashed(job: Job) -> JobResult:
    return JobResult(
        job, failure=f"The worker died on {job.take}. Try it alone with `hullbooth process`."
    )
