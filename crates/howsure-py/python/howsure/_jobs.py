"""Spreading a plan's steps over joblib's workers."""

import contextlib
import itertools
import math
import time
import warnings
from collections import deque
from collections.abc import Callable, Container, Generator, Iterable, Iterator, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np

from howsure import _native
from howsure._journal import opened
from howsure._options import Options
from howsure._progress import Progress

# Some consecutive steps: the first, their number, and what the plan made of them.
_Span: TypeAlias = tuple[int, int, Any]

# Enough to even out slow runs, and few enough that handing them over costs little.
_BATCHES_FOR_EACH_WORKER = 8
_MOST_NUMBERS_IN_A_BATCH = 2**19
# The work in a batch for another process. It is about what a kill loses for each worker.
_BATCH_SECONDS = 2.0
# The work between two looks at the results and the progress bar, in one process.
_SPAN_SECONDS = 0.1


class Plan(Protocol):
    """The steps of an analysis, any of which can be made by itself."""

    def evaluate(self, start: int, stop: int) -> Any:
        """Make the steps from `start` up to `stop`."""


class Job(Protocol):
    """The data, the user's code and the options, from which any process can build the plan."""

    def plan(self) -> Plan:
        """Build the plan."""


def job_count(n_jobs: int | None) -> int:
    """Return how many jobs run at once; for None, as many as `joblib.parallel_config` says."""
    import joblib

    return max(1, int(joblib.effective_n_jobs(n_jobs)))


def _backend() -> Any:
    from joblib.parallel import get_active_backend

    return get_active_backend()[0]


def _cluster(n_jobs: int | None) -> Any:
    """Return the Dask client that joblib would use, if there is one."""
    return None if n_jobs == 1 else getattr(_backend(), "client", None)


def on_threads(plan: _native.Bootstrap | _native.Prediction, options: Options) -> str | None:
    """Return the report from Rust's threads, unless it needs Python, a journal or a cluster."""
    if options.journal is not None or _cluster(options.n_jobs) is not None:
        return None
    with Progress(options.progress) as bar:
        return plan.analyse(job_count(options.n_jobs), bar.set)


def batches(
    job: Job,
    plan: _native.Bootstrap | _native.Prediction,
    options: Options,
    subject: dict[str, Any],
    numbers_in_a_step: int = 1,
) -> Iterator[Any]:
    """Yield the results of the plan's steps in order, with a few batches a worker in memory.

    `subject` holds the arguments that a journal's runs depend on. With a journal, each batch is a
    list of one step's numbers.
    """
    steps, subject = plan.steps, {**subject, "method": options.method.strip().lower()}
    with opened(plan, options, subject) as journal, Progress(options.progress, steps) as bar:
        made: dict[int, Any] = {}

        def keep(start: int, results: Any) -> None:
            if journal is not None:
                results = [np.require(np.ravel(results), np.float64, "A")]
                journal.add(start, results[0])
            made[start] = results

        stored = set() if journal is None else set(filter(journal.has, range(steps)))
        bar.skip(len(stored))
        workers = Workers(job, plan, options, bar)
        size = max(1, _MOST_NUMBERS_IN_A_BATCH // numbers_in_a_step)
        size *= workers.count * _BATCHES_FOR_EACH_WORKER
        for wave in (range(first, min(first + size, steps)) for first in range(0, steps, size)):
            workers.make([step for step in wave if step not in stored] if stored else wave, keep)
            for step in wave if journal is not None else sorted(made):
                yield made.pop(step) if journal is None or step in made else [journal.get(step)]


class Workers:
    """Makes steps here or in joblib's workers, in batches that are sized by how long steps take.

    With a journal, each step is made and handed over by itself. Without one, the steps that are
    asked for must be consecutive.
    """

    def __init__(
        self, job: Job, plan: Plan, options: Options, bar: Progress, joined: Container[int] = ()
    ) -> None:
        """A step in `joined` goes to the same worker as the one before it."""
        self.count = job_count(options.n_jobs)
        self._plan = plan
        self._bar = bar
        self._joined = joined
        self._n_jobs = options.n_jobs
        self._singly = options.journal is not None
        self._job = job if self.count == 1 else _share(job, _cluster(options.n_jobs))
        self._seconds_a_step = math.inf

    def make(self, steps: Sequence[int], keep: Callable[[int, Any], None]) -> None:
        """Give `keep` each span's first step and results, as they finish and in any order."""
        spans = self._here(steps) if self.count == 1 else self._elsewhere(steps)
        with contextlib.closing(spans):
            for start, count, results in spans:
                keep(start, results)
                self._bar.advance(count)

    def _size(self, seconds: float) -> int:
        return max(1, int(seconds / self._seconds_a_step))

    def _time(self, steps: int, seconds: float) -> None:
        self._seconds_a_step = max(seconds / steps, 1e-8)

    def _here(self, steps: Sequence[int]) -> Generator[_Span, None, None]:
        at = 0
        while at < len(steps):
            # Doubling at most keeps a few quick steps from starting a long span of slow ones.
            count = 1 if self._singly else min(self._size(_SPAN_SECONDS), at + 1, len(steps) - at)
            began = time.perf_counter()
            results = self._plan.evaluate(steps[at], steps[at] + count)
            self._time(count, time.perf_counter() - began)
            yield steps[at], count, results
            at += count

    def _elsewhere(self, steps: Sequence[int]) -> Generator[_Span, None, None]:
        import joblib

        largest = math.ceil(len(steps) / (self.count * _BATCHES_FOR_EACH_WORKER))
        # The multiprocessing backend gives no result until it has them all, so it gets few at once.
        streams = getattr(_backend(), "supports_return_generator", False)
        form, most = ("generator_unordered", None) if streams else ("list", self.count)
        waiting = deque(steps)
        with joblib.Parallel(n_jobs=self._n_jobs, batch_size=1, return_as=form) as parallel:
            while waiting:
                calls = itertools.islice(self._calls(waiting, largest), most)
                unfinished: list[int] = []
                returned = parallel(calls)
                try:
                    for spans, seconds, left in returned:
                        self._time(sum(count for _, count, _ in spans), seconds)
                        unfinished += left
                        yield from spans
                finally:
                    _abandon(returned)
                waiting.extend(sorted(unfinished))

    def _calls(self, waiting: deque[int], largest: int) -> Iterator[Any]:
        """Yield a call for each batch. joblib asks for one just before a worker needs it."""
        import joblib

        while waiting:
            size = min(self._size(_BATCH_SECONDS), largest, len(waiting))
            batch = [waiting.popleft() for _ in range(size)]
            while waiting and waiting[0] in self._joined:
                batch.append(waiting.popleft())
            yield joblib.delayed(_evaluate)(self._job, batch, self._singly, self._joined)


def _abandon(returned: Iterable[Any]) -> None:
    """Call off the batches that are left after an exception, without joblib's warning about it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        getattr(returned, "close", lambda: None)()


def _share(job: Job, client: Any) -> object:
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


def _evaluate(
    job: Job, steps: list[int], singly: bool, joined: Container[int]
) -> tuple[list[_Span], float, list[int]]:
    """Make a batch. Return its spans, the time that they took, and the steps left for later."""
    plan, began = job.plan(), time.perf_counter()
    count = 1 if singly else len(steps)
    spans: list[_Span] = []
    for at in range(0, len(steps), count):
        spent = time.perf_counter() - began
        # The steps are slower than was thought, so those that are finished go to the journal now.
        if spans and spent > 2 * _BATCH_SECONDS and steps[at] not in joined:
            return spans, spent, steps[at:]
        spans.append((steps[at], count, plan.evaluate(steps[at], steps[at] + count)))
    return spans, time.perf_counter() - began, []
