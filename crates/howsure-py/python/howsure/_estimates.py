"""The parts of a result: estimates, differences and their intervals."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple


class ConfidenceInterval(NamedTuple):
    """The ends of an interval. The open end of a one-sided one is infinite."""

    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Variance:
    """The parts of an estimate's variance: from finite data, and from a finite budget."""

    input: float
    simulation: float
    by_input: dict[str, float] | None


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """What was found for one output or alternative. What a method cannot give is None."""

    name: str
    estimate: float
    confidence_interval: ConfidenceInterval
    standard_error: float | None
    plug_in: float | None
    bias: float | None
    crude_interval: ConfidenceInterval | None
    variance: Variance | None
    alternative: str | None = None
    output: str | None = None
    undefined_runs: int = 0


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One alternative less another. The intervals of one output's differences hold together."""

    first: str
    second: str
    estimate: float
    confidence_interval: ConfidenceInterval
    standard_error: float | None
    output: str | None = None


@dataclass(frozen=True, kw_only=True)
class Target:
    """Whether a target width was reached, and about what it would take if not."""

    width: float
    reached: bool
    observations_needed: dict[str, int] | None
    budget_needed: int | None


def _interval(fields: dict[str, float | None]) -> ConfidenceInterval:
    low, high = fields["low"], fields["high"]
    return ConfidenceInterval(-math.inf if low is None else low, math.inf if high is None else high)


def read_estimate(fields: dict[str, Any]) -> Estimate:
    """Read one of the JSON's `results`."""
    crude, parts = fields["crude_interval"], fields["variance"]
    return Estimate(
        name=fields["name"],
        estimate=fields["estimate"],
        confidence_interval=_interval(fields["interval"]),
        standard_error=fields["standard_error"],
        plug_in=fields["plug_in"],
        bias=fields["bias"],
        crude_interval=crude and _interval(crude),
        variance=parts
        and Variance(
            input=parts["input"], simulation=parts["simulation"], by_input=parts["by_input"]
        ),
        alternative=fields.get("alternative"),
        output=fields.get("output"),
        undefined_runs=fields.get("undefined_runs", 0),
    )


def read_difference(fields: dict[str, Any]) -> Difference:
    """Read one of the JSON's `differences`."""
    return Difference(
        first=fields["first"],
        second=fields["second"],
        estimate=fields["estimate"],
        confidence_interval=_interval(fields["interval"]),
        standard_error=fields["standard_error"],
        output=fields.get("output"),
    )
