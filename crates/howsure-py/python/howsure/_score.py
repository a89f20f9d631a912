"""The metrics of predictions that are already made."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from howsure import _jobs, _native, _score_function
from howsure._arrays import (
    NUMERIC_KINDS,
    Floats,
    aligned,
    categories,
    column,
    floats,
    is_frame,
    is_number,
    named,
)
from howsure._options import Options, is_series, kind
from howsure._progress import Progress

# Numbers or rows of probabilities; or labels, and each row's position among them.
_Column: TypeAlias = Floats | tuple[list[str], NDArray[np.int64]]

_ROWS = "rows of y_true"


@dataclass(frozen=True)
class Asked:
    """The arguments that say how the predictions are judged, as they were given."""

    metric: Any
    positive: object
    threshold: Any
    groups: Any
    series: object
    objective: object
    maximise: object


@dataclass(frozen=True)
class Columns:
    """The columns and the choices, as the library takes them."""

    name: str
    target: _Column
    predicted: list[tuple[str, _Column]]
    metrics: list[str]
    positive: str | None
    threshold: float | None
    groups: NDArray[np.int64] | None
    series: bool
    objective: str | None


def analyse(y_true: Any, predicted: Any, asked: Asked, options: Options) -> str:
    """Return the report as JSON."""
    series = is_series(asked.series, asked.groups)
    if not hasattr(y_true, "__len__"):
        raise TypeError(f"y_true: expected a list, an array or a Series, not {kind(y_true)}")
    truth = column("y_true", y_true, len(y_true))
    name, sets = str(getattr(y_true, "name", None) or "y_true"), _sets(predicted, truth)
    groups = None
    if asked.groups is not None:
        groups = categories("groups", column("groups", asked.groups, len(truth), _ROWS))[1]
    if callable(asked.metric):
        for argument in ("positive", "threshold", "objective"):
            if getattr(asked, argument) is not None:
                raise TypeError(f"{argument}: is for a named metric, not a function; leave it out")
        metric = _score_function.Metric(asked.metric, asked.maximise, groups, series)
        return _score_function.analyse(metric, (name, truth), sets, options)

    if asked.maximise is not None:
        raise TypeError("maximise: a named metric knows which way is better; leave it out")
    if options.journal is not None:
        raise TypeError("journal: is for a function of your own; leave it out")
    if asked.threshold is not None and not is_number(asked.threshold):
        raise TypeError(f"threshold: expected a number, not {kind(asked.threshold)}")
    # Truth values go to the library as 0 and 1.
    is_switch = isinstance(asked.positive, bool | np.bool_) and truth.dtype.kind in NUMERIC_KINDS
    positive = int(bool(asked.positive)) if is_switch else asked.positive
    scoring = Columns(
        name,
        _column("y_true", truth),
        [(key, _column(key, values)) for key, values in sets.items()],
        _names(asked.metric),
        None if positive is None else str(positive),
        None if asked.threshold is None else float(asked.threshold),
        groups,
        series,
        None if asked.objective is None else str(asked.objective),
    )
    with Progress(options.progress) as bar:
        return _native.score(scoring, options, _jobs.job_count(options.n_jobs), bar.set)


def _names(metric: object) -> list[str]:
    if metric is None or isinstance(metric, str):
        return [] if metric is None else [metric]
    if isinstance(metric, list | tuple) and metric and all(isinstance(m, str) for m in metric):
        return list(metric)
    raise TypeError(f"metric: expected a name, a list of names or a function, not {metric!r}")


def _sets(predicted: Any, truth: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """Return each named set of predictions. A frame's columns are sets, unless they are classes."""
    if is_frame(predicted) or hasattr(predicted, "get_column"):
        columns, classes = list(predicted.columns), categories("y_true", truth)[0].tolist()
        by_label = {_spelling(key): key for key in columns}
        if len(columns) == len(classes) and by_label.keys() == set(map(_spelling, classes)):
            predicted = predicted[[by_label[_spelling(label)] for label in classes]]
        else:
            predicted = {key: predicted[key] for key in columns}
    if not isinstance(predicted, Mapping):
        predicted = {"predicted": predicted}
    sets = {}
    for name, values in named("predicted", predicted, "{'a': scores_a, 'b': scores_b}").items():
        if _is_table(values):
            sets[name] = floats(name, values)
            if len(values) != len(truth):
                raise ValueError(f"{name}: has {len(values)} rows for {len(truth)} {_ROWS}")
        else:
            sets[name] = column(name, values, len(truth), _ROWS)
    return sets


def _spelling(label: object) -> str:
    """Return one text for 1, 1.0, True and their texts, as a class or a column's name."""
    return {"False": "0", "True": "1"}.get(str(label), str(label).removesuffix(".0"))


def _is_table(values: Any) -> bool:
    if isinstance(values, list | tuple):
        return bool(values) and np.size(values[0]) > 1
    return getattr(values, "shape", ())[1:] not in ((), (1,))


def _column(name: str, values: NDArray[Any]) -> _Column:
    if values.dtype.kind in NUMERIC_KINDS:
        return aligned(values.astype(np.float64, copy=False))
    distinct, codes = categories(name, values)
    return [str(label) for label in distinct], codes
