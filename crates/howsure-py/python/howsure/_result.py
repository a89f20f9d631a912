"""What an analysis found."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from howsure import _native

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class ConfidenceInterval(NamedTuple):
    """The ends of an interval."""

    low: float
    high: float


class HowsureWarning(UserWarning):
    """A reason to doubt a result. `code`, such as `heavy-tail`, is stable; `message` may change."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        inert = (c if c.isprintable() else repr(c)[1:-1] for c in self.message)
        return f"[{self.code}] {''.join(inert)}"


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


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One alternative less another. The intervals of all the differences hold together."""

    first: str
    second: str
    estimate: float
    confidence_interval: ConfidenceInterval
    standard_error: float | None


class Result:
    """The result of an analysis.

    With one output, read `estimate`, `confidence_interval` and `standard_error`. With several
    outputs or alternatives, read them from `result[name]`.

    Attributes:
        results: Each output's or alternative's `Estimate`, by name.
        differences: In a comparison, a `Difference` for each pair.
        best: In a comparison, the names that cannot be ruled out as best, the likeliest first.
        warnings: Reasons for doubt.
        method: The method used; never `auto`.
        confidence_level: The level of the intervals.
        seed: Give it as `rng` to get this result again.
        runs: The runs or fits spent on each alternative.
    """

    def __init__(self, report: str) -> None:
        """Read a report's JSON, as the command prints it."""
        self._json = report
        fields = self.to_dict()
        self.results: dict[str, Estimate] = {e["name"]: _estimate(e) for e in fields["results"]}
        self.differences: list[Difference] = [_difference(d) for d in fields["differences"]]
        self.best: list[str] | None = fields["best"]
        self.warnings = [HowsureWarning(w["code"], w["message"]) for w in fields["warnings"]]
        self.method: str = fields["method"]
        self.confidence_level: float = fields["confidence_level"]
        self.seed: int = fields["seed"]
        self.runs: int = fields["runs"]

    @property
    def estimate(self) -> float:
        """The method's best value."""
        return self._only("estimate").estimate

    @property
    def confidence_interval(self) -> ConfidenceInterval:
        """The interval, with `low` and `high`."""
        return self._only("confidence_interval").confidence_interval

    @property
    def standard_error(self) -> float | None:
        """The estimate's standard error, if the method gives one."""
        return self._only("standard_error").standard_error

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints with `--format json`."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the intervals on `ax`, or on a new figure, and return the axes. Needs matplotlib.

        A comparison's differences are drawn below, on a scale of their own.
        """
        from howsure._plot import plot

        return plot(self, _native.wording(self._json), ax)

    def __getitem__(self, name: object) -> Estimate:
        if str(name) not in self.results:
            raise KeyError(f"{name!r} is not one of {list(self.results)}")
        return self.results[str(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.results)

    def __eq__(self, other: object) -> bool:
        return self.to_dict() == other.to_dict() if isinstance(other, Result) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.method, self.seed, self.runs))

    def __reduce__(self) -> tuple[type[Result], tuple[str]]:
        return Result, (self._json,)

    def __repr__(self) -> str:
        return _native.summary(self._json)

    def _repr_html_(self) -> str:
        level, verdict, rows = _native.wording(self._json)
        lines = [_row("th", ("", "Estimate", f"{level} interval", ""))]
        lines += [_row("td", row) for row in rows]
        notes = [f"Method {self.method}, {self.runs} runs, seed {self.seed}."]
        notes += [f"Warning: {warning}" for warning in self.warnings]
        return "".join(
            [
                # The classes keep a notebook from reading dollar signs as mathematics.
                '<div class="tex2jax_ignore mathjax_ignore">',
                f"<p><strong>{escape(verdict)}</strong></p>" if verdict else "",
                f"<table>{''.join(lines)}</table>",
                *(f"<p>{escape(note)}</p>" for note in notes),
                "</div>",
            ]
        )

    def _only(self, attribute: str) -> Estimate:
        first, *others = self.results.values()
        if others:
            raise AttributeError(
                f"there are several results, {list(self.results)}; "
                f"choose one, as in result[{first.name!r}].{attribute}"
            )
        return first


def _row(tag: str, cells: tuple[str, str, str, str]) -> str:
    styles = ("left", "right", "right;white-space:nowrap", "left")
    parts = zip(styles, map(escape, cells), strict=True)
    return "<tr>{}</tr>".format(
        "".join(f'<{tag} style="text-align:{style}">{cell}</{tag}>' for style, cell in parts)
    )


def _interval(fields: dict[str, float]) -> ConfidenceInterval:
    return ConfidenceInterval(fields["low"], fields["high"])


def _estimate(fields: dict[str, Any]) -> Estimate:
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
    )


def _difference(fields: dict[str, Any]) -> Difference:
    return Difference(
        first=fields["first"],
        second=fields["second"],
        estimate=fields["estimate"],
        confidence_interval=_interval(fields["interval"]),
        standard_error=fields["standard_error"],
    )
