"""Running the user's models on resamples of their inputs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from howsure import _jobs, _native
from howsure._arrays import Floats, aligned, as_rows, floats, named, scalar
from howsure._journal import identity, opened
from howsure._options import Options, checked_bounds, kind
from howsure._progress import Progress

Model: TypeAlias = "Callable[[dict[str, Floats], np.random.Generator], Any]"
# One run's outputs, by name.
Outputs: TypeAlias = list[tuple[str, float | bool]]

_UNNAMED = "output"


@overload
def draw(values: ArrayLike, rng: np.random.Generator, size: None = None) -> Any: ...
@overload
def draw(
    values: ArrayLike, rng: np.random.Generator, size: int | tuple[int, ...]
) -> NDArray[Any]: ...
def draw(
    values: ArrayLike, rng: np.random.Generator, size: int | tuple[int, ...] | None = None
) -> Any:
    """Draw one value or row, or `size` of them, from a model's sorted input by inverse CDF.

    Each draw takes exactly one uniform number, so two runs with one seed on slightly different
    data stay close. Give each input its own generator, from `rng.spawn`.
    """
    array = np.asarray(values)
    if size is None:
        return array[int(rng.random() * len(array))]
    return array[(rng.random(size) * len(array)).astype(np.intp)]


@dataclass(frozen=True)
class _Job:
    models: list[Model]
    # For a comparison, each model's name and what a journal knows it by.
    alternatives: list[tuple[str, str]]
    inputs: dict[Any, Floats]
    options: Options

    def plan(self) -> _native.Simulation:
        tables = [(str(name), aligned(as_rows(values))) for name, values in self.inputs.items()]
        return _native.Simulation(tables, self.alternatives, self._run, self.options)

    def _run(self, alternative: int, seed: int, resamples: list[Floats]) -> Outputs:
        inputs = {
            key: flat if data.ndim == 1 else flat.reshape(-1, data.shape[1])
            for (key, data), flat in zip(self.inputs.items(), resamples, strict=True)
        }
        return _outputs(self.models[alternative](inputs, np.random.default_rng(seed)))


def _outputs(given: Any) -> Outputs:
    if isinstance(given, float):
        return [(_UNNAMED, given)]
    if not isinstance(given, Mapping):
        given = {_UNNAMED: given}
    found = []
    for name, output in named("model's output", given, "{'cost': 1.5}").items():
        value = scalar(f"model: the output {name!r}", output)
        found.append((name, bool(value) if isinstance(value, bool | np.bool_) else float(value)))
    return found


def analyse(
    models: dict[str, Any], inputs: Any, bounds: Any, options: Options, *, compare: bool
) -> str:
    """Return the report on `models` as JSON."""
    for name, model in models.items():
        if not callable(model):
            argument = f"alternatives[{name!r}]" if compare else "model"
            advice = "; to compare estimators, give X and y" if compare else ""
            raise TypeError(
                f"{argument}: expected a function of (inputs, rng), not {kind(model)}{advice}"
            )
    named("inputs", inputs, "{'demand': data}")
    data = {name: floats(f"inputs[{name!r}]", values) for name, values in inputs.items()}
    by_name = bounds if isinstance(bounds, Mapping) else {}
    ranges = [(str(name), checked_bounds(pair)) for name, pair in by_name.items()]
    others = checked_bounds(None if isinstance(bounds, Mapping) else bounds)

    def definition(model: object) -> str:
        return "" if options.journal is None else identity(model)

    alternatives = [(name, definition(model)) for name, model in models.items() if compare]
    job = _Job(list(models.values()), alternatives, data, options)
    plan = job.plan()
    subject = {} if compare else {"model": job.models[0]}
    with opened(plan, options, subject) as journal, Progress(options.progress, plan.steps) as bar:
        answers = _native.Answers(plan, ranges, others, journal)
        missing = answers.missing()
        bar.skip(plan.steps - len(missing))
        _jobs.Workers(job, plan, options, bar, plan.joined).make(missing, answers.add)
    return answers.report()
