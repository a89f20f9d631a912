"""Running the user's models on resamples of their inputs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from howsure import _jobs, _native
from howsure._arrays import Floats, aligned, as_rows, floats, named, scalar
from howsure._options import UNBOUNDED, Options, Range, checked_bounds, kind

Model: TypeAlias = "Callable[[dict[str, Floats], np.random.Generator], Any]"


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


@dataclass
class _Outputs:
    """What some consecutive runs gave."""

    values: dict[str, list[float]] = field(default_factory=dict)
    # The outputs that were something other than True or False at least once.
    numeric: set[str] = field(default_factory=set)

    def expect(self, names: Iterable[str], run: int) -> None:
        if not self.values:
            self.values = {name: [] for name in names}
        elif self.values.keys() != set(names):
            raise ValueError(
                f"model: run {run} gave {list(names)}, and an earlier one {list(self.values)}; "
                "every run must give the same outputs"
            )


@dataclass(frozen=True)
class _Job:
    models: dict[str, Model]
    inputs: dict[Any, Floats]
    bounds: Range | dict[str, Range]
    compare: bool
    options: Options

    def plan(self) -> _native.Simulation:
        tables = [(str(name), aligned(as_rows(values))) for name, values in self.inputs.items()]
        return _native.Simulation(tables, self.options)

    def range_of(self, name: str) -> Range:
        return self.bounds.get(name, UNBOUNDED) if isinstance(self.bounds, dict) else self.bounds

    def evaluate(self, start: int, stop: int) -> tuple[int, _Outputs]:
        outputs = _Outputs()

        def visit(run: int, seed: int, resamples: list[Floats]) -> None:
            found = self._run(seed, resamples)
            outputs.expect(found, run)
            if run == start and isinstance(self.bounds, dict):
                for name in self.bounds.keys() - found.keys():
                    raise ValueError(f"bounds: {name!r} is not one of the outputs {list(found)}")
            for name, given in found.items():
                value = scalar(f"model: the output {name!r}", given)
                if not isinstance(value, bool | np.bool_):
                    outputs.numeric.add(name)
                outputs.values[name].append(self._checked(name, float(value), run, seed))

        self.plan().evaluate(start, stop, visit)
        return start, outputs

    def _run(self, seed: int, resamples: list[Floats]) -> dict[str, Any]:
        found = {}
        for name, model in self.models.items():
            # Each model has its own copy, and its own generator at the same point.
            inputs = {
                key: flat.reshape(-1, *data.shape[1:]).copy()
                for (key, data), flat in zip(self.inputs.items(), resamples, strict=True)
            }
            found[name] = output = model(inputs, np.random.default_rng(seed))
            if not self.compare and isinstance(output, Mapping):
                return named("model's output", output, "{'cost': 1.5}")
        return found

    def _checked(self, name: str, value: float, run: int, seed: int) -> float:
        """Refuse a bad output at once, and not after the whole budget is spent."""
        low, high = self.range_of(name)
        if math.isfinite(value) and low <= value <= high:
            return value
        problem = (
            f"outside bounds=({low}, {high})" if math.isfinite(value) else "not a finite number"
        )
        raise ValueError(f"model: in run {run} (seed {seed}), {name!r} was {value}, {problem}")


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
    ranges: Range | dict[str, Range] = (
        {str(name): checked_bounds(pair) for name, pair in bounds.items()}
        if isinstance(bounds, Mapping)
        else checked_bounds(bounds)
    )
    job = _Job(models, data, ranges, compare, options)
    plan = job.plan()

    whole, blocks = _Outputs(), []
    for start, batch in _jobs.batches(job, plan.steps, options.n_jobs):
        whole.expect(batch.values, start)
        whole.numeric |= batch.numeric
        blocks.append(np.column_stack([batch.values[name] for name in whole.values]))
    outputs = []
    for name in whole.values:
        given = job.range_of(name)
        is_probability = name not in whole.numeric and not math.isfinite(given[1] - given[0])
        outputs.append((name, (0.0, 1.0) if is_probability else given))
    return plan.estimate(outputs, np.concatenate(blocks).ravel(), compare)
