"""The plots of a study. Only feasible answers have a ratio; where it is an interval, a line spans it."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from statistics import mean, median
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from combinatorial.common.errors import printable
from milp_contract.experiments.studies.folder import PLOTS
from milp_contract.experiments.studies.rows import Row
from milp_contract.experiments.studies.summary import by_algorithm
from milp_contract.text.atomic import replacing

RATIO = "value / optimum"
RATIO_RANGE = (-0.04, 1.04)
LONGEST_LABEL = 40

Series = list[tuple[str, list[Row], dict[str, Any]]]  # a label, the feasible rows, and a colour and marker


def draw(rows: Sequence[Row], folder: Path) -> None:
    series: Series = []
    for i, ((name, group), marker) in enumerate(zip(by_algorithm(rows).items(), cycle("osD^vP*X<"), strict=False)):
        feasible = [row for row in group if row.feasible]
        label = printable(name) if len(name) <= LONGEST_LABEL else "..." + printable(name[3 - LONGEST_LABEL :])
        if failed := len(group) - len(feasible):
            label += f" ({failed:,} failed)"
        series.append((label, feasible, {"color": f"C{i % 10}", "marker": marker}))
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, plot in zip(PLOTS, (_by_algorithm, _by_size, _against_time), strict=True):
            figure = Figure(figsize=(9, max(4.5, 0.4 * len(series))), layout="constrained")
            axes = figure.subplots()
            axes.spines[["top", "right"]].set_visible(False)
            axes.grid(alpha=0.25)
            plot(axes, series)
            if any(row.feasible and not row.proved for row in rows):
                figure.supxlabel(
                    "Where the optimum is not proved, a line from the point spans the possible ratios.",
                    fontsize="small",
                )
            with replacing(folder / name) as draft:
                figure.savefig(draft, dpi=150)


def _by_algorithm(axes: Axes, series: Series) -> None:
    for place, (_, rows, style) in enumerate(series):
        heights = [place + 0.6 * ((0.5 + i * 0.618) % 1 - 0.5) for i in range(len(rows))]  # spread without chance
        axes.hlines(heights, _lows(rows), _highs(rows), color=style["color"], alpha=0.4)
        axes.scatter(_highs(rows), heights, s=18, alpha=0.6, **style)
        if rows:
            axes.vlines(mean(_highs(rows)), place - 0.4, place + 0.4, color="black")
    axes.set_yticks(range(len(series)), [label for label, *_ in series])
    axes.set(title="Ratio by algorithm (the bar is the mean)", xlabel=RATIO, xlim=RATIO_RANGE)
    axes.set_ylim(len(series) - 0.5, -0.5)


def _by_size(axes: Axes, series: Series) -> None:
    for _, rows, style in series:
        sizes = [max(1, row.edges) for row in rows]
        axes.vlines(sizes, _lows(rows), _highs(rows), color=style["color"], alpha=0.4)
        axes.scatter(sizes, _highs(rows), s=36, facecolors="none", **style)  # hollow, as algorithms often agree
    sizes = [max(1, row.edges) for _, rows, _ in series for row in rows]
    if sizes and max(sizes) > 20 * min(sizes):
        _logarithmic(axes)
    else:
        axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    axes.set(title="Ratio by size", xlabel="edges", ylabel=RATIO, ylim=RATIO_RANGE)
    _legend(axes, series)


def _against_time(axes: Axes, series: Series) -> None:
    for _, rows, style in series:
        if rows:
            times = [max(1e-6, row.seconds or 0) for row in rows]
            axes.vlines(times, _lows(rows), _highs(rows), color=style["color"], alpha=0.2)
            axes.scatter(times, _highs(rows), s=14, alpha=0.3, **style)
            axes.scatter(median(times), mean(_highs(rows)), s=130, edgecolors="black", zorder=3, **style)
    if any(rows for _, rows, _ in series):
        _logarithmic(axes)
    axes.set(title="Time against quality (large: median time, mean ratio)", xlabel="seconds", ylabel=RATIO)
    axes.set_ylim(RATIO_RANGE)
    _legend(axes, series)


def _logarithmic(axes: Axes) -> None:
    """With plain numbers, as the usual ones are written as mathematics."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")


def _legend(axes: Axes, series: Series) -> None:
    handles = [Line2D([], [], linestyle="", **style) for *_, style in series]
    axes.legend(handles, [label for label, *_ in series], loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _highs(rows: list[Row]) -> list[float]:
    return [float(row.ratio or 0) for row in rows]


def _lows(rows: list[Row]) -> list[float]:
    return [float(row.ratio_low or 0) for row in rows]
