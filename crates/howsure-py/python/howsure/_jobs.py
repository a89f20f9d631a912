"""Spreading a plan's steps over joblib's workers."""

import warnings
from collections.abc import Iterator
from typing import Any, Protocol, TypeVar

from howsure import _native

_Batch_co = TypeVar("_Batch_co", covariant=True)

# Enough to even out slow runs, and few enough that handing them over costs little.
_BATCHES_FOR_EACH_WORKER = 8
_MOST_NUMBERS_IN_A_BATCH = 2**19


class Job(Protocol[_Batch_co]):
    """The data, the user's code and the options, from which any process can make any step."""

    def evaluate(self, start: int, stop: int) -> _Batch_co:
        """Make the steps from `start` up to `stop`."""


def _workers(n_jobs: int | None) -> int:
    """Return how many jobs run at once; for None, as many as `joblib.parallel_config` says."""
    import joblib

    return max(1, int(joblib.effective_n_jobs(n_jobs)))


def _cluster(n_jobs: int | None) -> Any:
    """Return the Dask client that joblib would use, if there is one."""
    from joblib.parallel import get_active_backend

    return None if n_jobs == 1 else getattr(get_active_backend()[0], "client", None)


def on_threads(plan: _native.Bootstrap | _native.Prediction, n_jobs: int | None) -> str | None:
    """Return the report from Rust's own threads, unless the work needs Python or a cluster."""
    return None if _cluster(n_jobs) is not None else plan.analyse(_workers(n_jobs))


def batches(
    job: Job[_Batch_co], steps: int, n_jobs: int | None, numbers_in_a_step: int = 1
) -> Iterator[_Batch_co]:
    """Yield the results of `steps` steps in order, with a few batches for each worker in memory."""
    import joblib

    count = _workers(n_jobs)
    wave = count * _BATCHES_FOR_EACH_WORKER
    size = max(1, _MOST_NUMBERS_IN_A_BATCH // numbers_in_a_step)
    if count > 1:
        size = min(size, -(-steps // wave))
    spans = [(start, min(start + size, steps)) for start in range(0, steps, size)]
    if count == 1:
        yield from (job.evaluate(*span) for span in spans)
        return
    shared = _share(job, _cluster(n_jobs))
    with joblib.Parallel(n_jobs=n_jobs, batch_size=1) as parallel:
        for first in range(0, len(spans), wave):
            calls = spans[first : first + wave]
            yield from parallel(joblib.delayed(_evaluate)(shared, *span) for span in calls)


def _share(job: object, client: Any) -> object:
    """Send a job to a cluster once. Local processes get its large arrays from joblib's memory map.

    Scattered data would be lost with the worker that held them. A task's result is made again.
    """
    if client is None:
        return job
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(_hold, job, pure=False)


def _hold(job: object) -> object:
    return job


def _evaluate(job: Job[_Batch_co], start: int, stop: int) -> _Batch_co:
    return job.evaluate(start, stop)
