"""The same batch on a Dask cluster, whose workers see the takes under the same paths."""

from collections.abc import Iterator, Sequence

from distributed import Client, KilledWorker, as_completed

from app.jobs.batch import Job, JobResult, crashed, run_job
from foundation.errors import InputError

_CONNECT_S, _WORKERS_S = 10, 60


def run_on_cluster(jobs: Sequence[Job], scheduler: str) -> Iterator[JobResult]:
    """Dask gives a dead worker's take to another, up to three times."""
    try:
        client = Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler}. Check the address, as in"
            " tcp://10.0.0.5:8786."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, _WORKERS_S)
        except TimeoutError as error:
            raise InputError(
                f"The scheduler at {scheduler} has no workers. Start some with `dask worker`."
            ) from error
        futures = {client.submit(run_job, job, pure=False): job for job in jobs}
        for future in as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except KilledWorker:
                yield crashed(futures[future])
            except Exception as error:
                yield JobResult(
                    futures[future],
                    failure=(
                        f"A worker failed ({error!r}). Install the same Hullbooth on every one."
                    ),
                )
