"""A simulation's inputs as people have them: observations, or a summary of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from howsure._arrays import Floats, aligned, as_rows, column, floats, named, scalar, texts
from howsure._options import kind


@dataclass(frozen=True, eq=False)
class Observed:
    """Observations that are not independent. The model gets a sorted array.

    Attributes:
        values: Numbers, or rows of numbers.
        groups: A label for each, such as its day. Those with one label are resampled together,
            across all the inputs.
        series: Whether they are in time order, and may depend on their neighbours.
    """

    values: ArrayLike
    _: KW_ONLY
    groups: ArrayLike | None = None
    series: bool = False


@dataclass(frozen=True)
class Share:
    """`cases` out of `total` had the outcome. The model gets a probability."""

    cases: float
    total: float


@dataclass(frozen=True, eq=False)
class Counts:
    """How often each outcome was seen, as a dict or a Series. The model gets a dict of shares."""

    counts: Any


@dataclass(frozen=True, eq=False)
class Rate:
    """`events` were seen in a time, or other `exposure`. The model gets the rate.

    With an array of events, such as one for each hour of the day, it gets an array of rates.
    """

    events: ArrayLike
    exposure: ArrayLike


@dataclass(frozen=True)
class Mean:
    """The mean and the standard deviation of `n` values. The model gets another `Mean`."""

    mean: float
    sd: float
    n: float


class Described(NamedTuple):
    """An input as the library reads it, and what turns a run's numbers into the model's value."""

    name: str
    kind: str
    numbers: Floats
    labels: list[str]
    shaped: Callable[[Floats], Any]

    def native(self) -> tuple[str, str, Floats, list[str]]:
        """Return the parts that the extension takes."""
        return self.name, self.kind, aligned(as_rows(self.numbers)), self.labels


def described(key: object, given: Any) -> Described:
    """Check the types of one input. The library checks the values."""
    name, place = str(key), f"inputs[{key!r}]"

    def numbers(**fields: Any) -> Floats:
        return np.array([scalar(f"{place}: {at}", value) for at, value in fields.items()], float)

    if isinstance(given, Share):
        return Described(name, "share", numbers(cases=given.cases, total=given.total), [], _first)
    if isinstance(given, Mean):
        moments = numbers(mean=given.mean, sd=given.sd, n=given.n)
        return Described(name, "mean", moments, [], partial(_mean, given.n))
    if isinstance(given, Counts):
        counts = as_mapping(f"{place}: counts", given.counts)
        by_label = named(f"{place}: counts", counts, "{'home': 12, 'ward': 30}")
        shares = partial(_shares, list(counts))
        return Described(name, "counts", numbers(**by_label), list(by_label), shares)
    if isinstance(given, Rate):
        return _rate(name, place, given)
    if isinstance(given, Mapping | int | float):
        raise TypeError(
            f"{place}: expected observations, not {kind(given)}; "
            "for a summary, use howsure.Share, Counts, Rate or Mean"
        )
    return _observed(name, place, given if isinstance(given, Observed) else Observed(given))


def as_mapping(place: str, given: Any) -> Any:
    """Turn a pandas Series into a dict, and leave anything else as it is."""
    if not (hasattr(given, "iloc") and getattr(given, "ndim", None) == 1):
        return given
    if not given.index.is_unique:
        raise ValueError(f"{place}: has a label twice; give each value its own")
    return dict(given.items())


def _observed(name: str, place: str, given: Observed) -> Described:
    values = floats(place, given.values)
    shaped = partial(_reshaped, (-1, *values.shape[1:]))
    if given.groups is None:
        return Described(name, "series" if given.series else "observations", values, [], shaped)
    if given.series:
        raise ValueError(f"{place}: can have groups or be a series, and not both; choose one")
    labels = column(f"{place}: groups", given.groups, len(values), "observations")
    return Described(name, "groups", values, texts(labels), shaped)


def _rate(name: str, place: str, given: Rate) -> Described:
    parts = {"events": given.events, "exposure": given.exposure}
    events, exposure = (
        floats(f"{place}: {part}", values if np.ndim(values) else [values])
        for part, values in parts.items()
    )
    if exposure.size > 1 and exposure.shape != events.shape:
        raise ValueError(
            f"{place}: the events have shape {events.shape} and the exposure {exposure.shape}; "
            "give one exposure, or one for each count"
        )
    table = np.column_stack([events.ravel(), np.resize(exposure, events.size)])
    if np.ndim(given.events) == 0:
        return Described(name, "rate", table, [], _first)
    return Described(name, "rates", table, [], partial(_reshaped, events.shape))


def _first(values: Floats) -> float:
    return float(values[0])


def _mean(n: float, values: Floats) -> Mean:
    return Mean(float(values[0]), float(values[1]), n)


def _shares(labels: list[Any], values: Floats) -> dict[Any, float]:
    return dict(zip(labels, values.tolist(), strict=True))


def _reshaped(shape: tuple[int, ...], values: Floats) -> Floats:
    return values if len(shape) == 1 else values.reshape(shape)
