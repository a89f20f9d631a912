"""A result's intervals, drawn with matplotlib."""

import textwrap
from collections.abc import Sequence

from howsure._result import Difference, Estimate, Result

try:
    from matplotlib.axes import Axes
except ImportError as error:
    raise ImportError("plot() needs matplotlib; run: pip install matplotlib") from error

_Row = tuple[str, str, str, str]

_BLUE, _ORANGE, _GREY = "#0072b2", "#d55e00", "#8c8c8c"


def plot(result: Result, wording: tuple[str, str | None, list[_Row]], ax: Axes | None) -> Axes:
    """Draw `result`, whose `wording` has a row for each estimate and then each difference."""
    level, verdict, rows = wording
    estimates, differences = list(result.results.values()), result.differences
    if ax is None:
        from matplotlib import pyplot

        height = 1.3 + 0.6 * len(rows) + (0.6 if differences else 0)
        _, ax = pyplot.subplots(figsize=(7.5, height), layout="constrained")
    if differences:
        below = _split(ax, len(estimates), len(differences))
        _intervals(below, differences, rows[len(estimates) :], _ORANGE)
        below.axvline(0, color=_GREY, linewidth=1, linestyle="--", zorder=0)
        below.set_xlabel(f"Differences; all the intervals hold together with {level} confidence")
    _intervals(ax, estimates, rows[: len(estimates)], _BLUE)
    crude = [(at, e.crude_interval) for at, e in enumerate(estimates) if e.crude_interval]
    for at, interval in crude:
        ax.plot(interval, [at + 0.22] * 2, color=_GREY, linewidth=2, marker="|", markersize=4)
    contrast = "; in grey, the crude one that ignores finite data" if crude else ""
    ax.set_xlabel(f"{level} interval{contrast}")
    if verdict:
        ax.set_title(textwrap.fill(verdict, 60), fontsize="medium", parse_math=False, usetex=False)
    return ax


def _split(ax: Axes, upper: int, lower: int) -> Axes:
    """Give the lower part of the space of `ax` to new axes."""
    place = ax.get_subplotspec()
    if place is None:
        return ax.inset_axes((0, -0.4 - lower / upper, 1, lower / upper))
    # A layout engine makes room for the labels itself.
    gap = None if getattr(ax.figure, "get_layout_engine", lambda: None)() else 0.6
    grid = place.subgridspec(2, 1, height_ratios=[upper, lower], hspace=gap)
    ax.set_subplotspec(grid[0])
    return ax.figure.add_subplot(grid[1])


def _intervals(
    ax: Axes, found: Sequence[Estimate | Difference], rows: Sequence[_Row], colour: str
) -> None:
    for at, (item, (_, estimate, span, _)) in enumerate(zip(found, rows, strict=True)):
        ax.plot(item.confidence_interval, [at, at], color=colour, linewidth=2, marker="|")
        ax.plot(item.estimate, at, "o", color=colour)
        ax.annotate(
            f"{estimate} ({span})",
            (1, at),
            xycoords=ax.get_yaxis_transform(),
            xytext=(6, 0),
            textcoords="offset points",
            verticalalignment="center",
        )
    names = [textwrap.fill(row[0], 26, max_lines=3, placeholder="…") for row in rows]
    ax.set_yticks(range(len(rows)), names, parse_math=False, usetex=False)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.locator_params(axis="x", nbins=6)
    ax.tick_params(axis="y", length=0)
    ax.spines[["left", "right", "top"]].set_visible(False)
