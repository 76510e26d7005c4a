"""The figures of a study, as wide as a page's text. Only rows that are counted are in them."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import mean, median
from typing import TYPE_CHECKING, Any

from combinatorial.common.counts import counted
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.harness.comparison import short_name
from milp_contract.experiments.studies.folder import worst_case_stems
from milp_contract.experiments.studies.rows import Row
from milp_contract.experiments.studies.tables import (
    GREEK,
    by_algorithm,
    cases_of,
    grouped,
    measure_of,
    ratios,
    worst_rows,
)
from milp_contract.files.plots.drawing import PALETTE
from milp_contract.files.plots.saving import save
from milp_contract.text.rounded import brief

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PLOTS = (
    "ratio_by_algorithm",
    "ratio_by_size",
    "time_against_quality",
    "ratio_by_family",
    "ratio_by_tolerance",
    "ratio_by_family_and_tolerance",
)
RATIO, RATIO_RANGE = "value / optimum", (-0.04, 1.04)
MARKERS, DASHES = "osD^vP*X<", ("-", "--", "-.", ":")  # so that a figure can be read in black and white
WIDTH = 6.5  # inches
NOTE_WIDTH, TICK_WIDTH = 110, 7  # characters
MOST_PANELS, MOST_TICKS = 24, 8
LEAST_GAP = Fraction(1, 16)  # between two ticks, as a share of the axis
STYLE: Any = {"font.size": 9, "axes.titlesize": 9, "text.parse_math": False, "text.usetex": False}

Series = tuple[list[Row], dict[str, Any]]  # an algorithm's counted rows, and its colour and marker


@dataclass(frozen=True)
class _Plot:
    panel: Callable[[Axes, list[Series]], None]
    panels: dict[str, list[Row]]  # by title
    note: str = ""
    height: float = 2.6  # of a row of panels
    columns: int = 1
    has_legend: bool = True


def draw(rows: Sequence[Row], folder: Path, format: str) -> None:
    import matplotlib

    with matplotlib.rc_context(STYLE):
        for name, plot in _plots(list(rows)).items():
            if len(plot.panels) <= MOST_PANELS:
                inches = WIDTH, 1.2 + plot.height * math.ceil(len(plot.panels) / plot.columns)
                save(folder / f"{name}.{format}", inches, partial(_draw_plot, plot, rows))
    stems = worst_case_stems(list(by_algorithm(rows)))
    for name, row in worst_rows(rows).items():
        if row.counted and row.ratio != 1 and row.contracted is not None and row.best_contracted is not None:
            row.plot(folder / f"{stems[name]}.{format}")


def _plots(rows: list[Row]) -> dict[str, _Plot]:
    """A breakdown is drawn if it tells cases apart."""
    names, families = [short_name(name) for name in by_algorithm(rows)], grouped(rows, lambda row: row.family)
    strips = partial(
        _Plot,
        partial(_by_algorithm, names),
        note="The bar is the mean.",
        height=0.3 + 0.3 * len(names),
        has_legend=False,
    )
    plots = {
        "ratio_by_algorithm": strips({"": rows}),
        "ratio_by_size": _Plot(_by_size, {"": rows}),
        "time_against_quality": _Plot(
            _against_time, {"": rows}, "A large mark has the median time and the mean ratio."
        ),
    }
    if len(families) > 1:
        plots["ratio_by_family"] = strips(families, columns=_columns(len(families)))
    if len({(row.alpha, row.beta) for row in rows}) > 1:
        varied, held = ("beta", "alpha") if len({row.beta for row in rows}) > 1 else ("alpha", "beta")
        ascending = sorted(rows, key=lambda row: (row.weak, getattr(row, held)))
        panels = grouped(
            ascending, lambda row: f"{GREEK[held]} = {spelled(getattr(row, held))}{', weak' if row.weak else ''}"
        )
        values = sorted({getattr(row, varied) for row in rows})
        curves = partial(_Plot, partial(_by_tolerance, varied, values), note=f"A ratio is {measure_of(rows)}.")
        plots["ratio_by_tolerance"] = curves(panels, height=2.0, columns=_columns(len(panels)))
        if len(families) > 1:
            both = {
                f"{family}, {title}": members
                for family in families
                for title, panel in panels.items()
                if (members := [row for row in panel if row.family == family])
            }
            columns = len(panels) if 1 < len(panels) <= 4 else _columns(len(both))
            plots["ratio_by_family_and_tolerance"] = curves(both, height=1.8, columns=columns)
    return plots


def _columns(panels: int) -> int:
    return 2 if panels == 4 else min(panels, 3)


def _draw_plot(plot: _Plot, rows: Sequence[Row], figure: Figure) -> None:
    from matplotlib.lines import Line2D

    styles: dict[str, dict[str, Any]] = {
        name: {"color": PALETTE[i % len(PALETTE)], "marker": MARKERS[i % len(MARKERS)]}
        for i, name in enumerate(by_algorithm(rows))
    }
    for place, (title, members) in enumerate(plot.panels.items()):
        axes = figure.add_subplot(math.ceil(len(plot.panels) / plot.columns), plot.columns, place + 1)
        own = by_algorithm(row for row in members if row.counted)
        plot.panel(axes, [(own.get(name, []), style) for name, style in styles.items()])
        axes.set_title(short_name(title))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        if place % plot.columns:
            axes.set(ylabel="", yticklabels=[])
        if place + plot.columns < len(plot.panels):
            axes.set_xlabel("")
    if plot.has_legend:
        handles = [Line2D([], [], linestyle="", fillstyle="none", **style) for style in styles.values()]
        labels = [short_name(name) for name in styles]
        across = max(1, 80 // (8 + max(map(len, labels))))
        figure.legend(handles, labels, loc="outside upper center", ncols=across, frameon=False)
    if notes := " ".join(filter(None, [plot.note, *_notes(rows)])):
        figure.supxlabel(textwrap.fill(notes, NOTE_WIDTH), fontsize=8)


def _notes(rows: Sequence[Row]) -> list[str]:
    cases = cases_of(rows)
    trivial = sum(not row.bound for row in cases)
    left_out = [f"{trivial:,} of {len(cases):,} cases, whose optimum is 0"] if trivial else []
    other = "other" if trivial else "case"
    for name, own in by_algorithm(row for row in rows if row.bound).items():
        if unfit := sum(not row.applies for row in own):
            left_out.append(f"{counted(unfit, other)} where {short_name(name)} does not apply")
        if failed := sum(row.applies and not row.feasible for row in own):
            left_out.append(f"{counted(failed, other)} where {short_name(name)} failed")
    notes = [f"Left out: {'; '.join(left_out)}."] if left_out else []
    if any(row.counted and not row.proved for row in rows):
        notes.append("Where an optimum is not proved, a line from the mark spans the possible ratios.")
    return notes


def _by_tolerance(varied: str, values: list[Fraction], axes: Axes, series: list[Series]) -> None:
    """`values` are those of all panels, in ascending order."""
    span = values[-1] - values[0]
    gaps = [(b - a) / span for a, b in pairwise(values)]
    is_to_scale = min(gaps) >= LEAST_GAP or len(set(gaps)) == 1
    places = [float((value - values[0]) / span) if is_to_scale else i / len(gaps) for i, value in enumerate(values)]
    for i, (rows, style) in enumerate(series):
        groups = grouped(rows, lambda row: getattr(row, varied))
        means = [ratios(groups.get(value, []), mean) or (math.nan, math.nan) for value in values]
        lows, highs = ([float(ends[end]) for ends in means] for end in (0, 1))
        axes.vlines(places, lows, highs, color=style["color"], alpha=0.4)
        axes.plot(places, highs, linestyle=DASHES[i % len(DASHES)], linewidth=1.2, fillstyle="none", **style)
    labels = [brief(value, TICK_WIDTH) for value in values]
    stride = math.ceil(len(values) / MOST_TICKS)
    axes.set_xticks(places[::stride], labels[::stride], rotation=45 if max(map(len, labels)) > 3 else 0)
    axes.set(xlim=(-0.06, 1.06), ylim=RATIO_RANGE, ylabel="mean ratio")
    axes.set_xlabel(GREEK[varied] + ("" if is_to_scale else " (not to scale)"))


def _by_algorithm(names: list[str], axes: Axes, series: list[Series]) -> None:
    for place, (rows, style) in enumerate(series):
        heights = [place + 0.6 * ((0.5 + i * 0.618) % 1 - 0.5) for i in range(len(rows))]  # spread without chance
        axes.hlines(heights, _lows(rows), _highs(rows), color=style["color"], alpha=0.4)
        axes.scatter(_highs(rows), heights, s=18, alpha=0.6, **style)
        if rows:
            axes.vlines(mean(_highs(rows)), place - 0.4, place + 0.4, color="black")
    axes.set_yticks(range(len(series)), names)
    axes.set(xlabel=RATIO, xlim=RATIO_RANGE, ylim=(len(series) - 0.5, -0.5))


def _by_size(axes: Axes, series: list[Series]) -> None:
    for rows, style in series:
        sizes = [max(1, row.edges) for row in rows]
        axes.vlines(sizes, _lows(rows), _highs(rows), color=style["color"], alpha=0.4)
        axes.scatter(sizes, _highs(rows), s=36, facecolors="none", **style)  # hollow, as algorithms often agree
    sizes = [max(1, row.edges) for rows, _ in series for row in rows]
    if sizes and max(sizes) > 20 * min(sizes):
        _logarithmic(axes)
    else:
        axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    axes.set(xlabel="edges", ylabel=RATIO, ylim=RATIO_RANGE)


def _against_time(axes: Axes, series: list[Series]) -> None:
    for rows, style in series:
        if rows:
            times = [max(1e-6, row.seconds or 0) for row in rows]
            axes.vlines(times, _lows(rows), _highs(rows), color=style["color"], alpha=0.2)
            axes.scatter(times, _highs(rows), s=14, alpha=0.3, **style)
            axes.scatter(median(times), mean(_highs(rows)), s=130, edgecolors="black", zorder=3, **style)
    if any(rows for rows, _ in series):
        _logarithmic(axes)
    axes.set(xlabel="seconds", ylabel=RATIO)
    axes.set_ylim(RATIO_RANGE)


def _logarithmic(axes: Axes) -> None:
    """With plain numbers, as the usual ones are written as mathematics."""
    from matplotlib.ticker import LogLocator

    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")


def _highs(rows: list[Row]) -> list[float]:
    return [float(row.ratio or 0) for row in rows]


def _lows(rows: list[Row]) -> list[float]:
    return [float(row.ratio_low or 0) for row in rows]
