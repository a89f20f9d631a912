"""Computing a statistic on resamples."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from howsure import _jobs, _native
from howsure._arrays import Floats, aligned, as_rows, floats, is_frame, named, scalar
from howsure._options import Options, Range, checked_bounds, kind

_OF_PAIRS = ("correlation", "ratio")


@dataclass(frozen=True)
class _Job:
    # Each table is resampled by rows, apart from the others.
    tables: list[tuple[str, Floats]]
    # For each argument of the statistic, its table and its column or columns there.
    arguments: list[tuple[int, int | slice]]
    statistic: str | Callable[..., Any]
    bounds: Range
    options: Options

    def plan(self) -> _native.Bootstrap:
        statistic = self.statistic if isinstance(self.statistic, str) else self._value
        tables = [(name, aligned(table)) for name, table in self.tables]
        return _native.Bootstrap(tables, statistic, self.bounds, self.options)

    def _value(self, run: int, resamples: list[Floats]) -> float:
        assert callable(self.statistic)
        arrays = [
            np.ascontiguousarray(resamples[at].reshape(-1, self.tables[at][1].shape[1])[:, columns])
            for at, columns in self.arguments
        ]
        value = float(scalar("statistic: its value", self.statistic(*arrays)))
        # The first run is on the data themselves. A resample may well have no value.
        if run == 0 and not math.isfinite(value):
            raise ValueError(f"statistic: is {value} on the data, and must be a finite number")
        if run == 0 and not self.bounds[0] <= value <= self.bounds[1]:
            raise ValueError(f"statistic: is {value} on the data, outside bounds={self.bounds}")
        return value


def analyse(data: Any, statistic: Any, paired: object, bounds: Any, options: Options) -> str:
    """Return the report on `statistic` as JSON."""
    if not isinstance(statistic, str) and not callable(statistic):
        raise TypeError(f"statistic: expected a function or a name, not {kind(statistic)}")
    if isinstance(statistic, str) and bounds is not None:
        raise ValueError("bounds: a built-in statistic knows its own; leave them out")
    samples = _samples(data)
    lengths = [len(values) for values in samples.values()]
    alike = len(set(lengths)) == 1
    if paired is None:
        paired = alike and isinstance(statistic, str) and statistic.strip().lower() in _OF_PAIRS
    if paired and not alike:
        raise ValueError(f"paired: the samples must be of one length, and theirs are {lengths}")

    tables = [(name, as_rows(values)) for name, values in samples.items()]
    arguments: list[tuple[int, int | slice]] = []
    first = 0
    for at, values in enumerate(samples.values()):
        width = as_rows(values).shape[1]
        columns = first if values.ndim == 1 else slice(first, first + width)
        arguments.append((0 if paired else at, columns))
        first += width if paired else 0
    if paired:
        tables = [(",".join(samples), np.hstack([table for _, table in tables]))]

    job = _Job(tables, arguments, statistic, checked_bounds(bounds), options)
    plan = job.plan()
    batches = _jobs.batches(job, plan, options, {"statistic": statistic, "paired": bool(paired)})
    return _jobs.on_threads(plan, options) or plan.estimate(
        np.concatenate([np.ravel(batch) for batch in batches])
    )


def _samples(data: Any) -> dict[str, Floats]:
    if isinstance(data, Mapping):
        given = named("data", data, "{'before': x, 'after': y}")
        return {name: floats(f"data[{name!r}]", values) for name, values in given.items()}
    if not _holds_samples(data):
        return {_name(data) or "data": floats("data", data)}
    places = [f"data[{at}]" for at in range(len(data))]
    names = [_name(sample) for sample in data]
    if not all(names) or len(set(names)) < len(names):
        names = places if len(data) > 1 else ["data"]
    return {name: floats(at, sample) for name, at, sample in zip(names, places, data, strict=True)}


def _holds_samples(data: Any) -> bool:
    """Tell several samples, as scipy takes them, from one sample of numbers or of rows."""
    if not isinstance(data, tuple | list) or not data:
        return False
    if not all(isinstance(item, list | tuple | range) or _is_array(item) for item in data):
        return False
    # One or two lists are too few to be rows.
    return isinstance(data, tuple) or len(data) < 3 or all(map(_is_array, data))


def _is_array(item: object) -> bool:
    return bool(getattr(item, "shape", ()))


def _name(sample: Any) -> str:
    if is_frame(sample):
        return ",".join(map(str, sample.columns))
    name = getattr(sample, "name", None)
    return "" if name is None else str(name)
