"""The tables that sum up a study's rows. Every ratio in them is over the rows that are counted."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import mean, median
from typing import TypeVar

from combinatorial.problem.rationals import spelled
from milp_contract.experiments.harness.cases import tolerance_text
from milp_contract.experiments.studies.rows import Row
from milp_contract.text.latex import tabular

Key = TypeVar("Key", bound=Hashable)
Interval = tuple[Fraction, Fraction]  # its ends are equal where the optima are proved

BREAKDOWNS = {
    "by_tolerance": ("tolerance",),
    "by_family": ("family",),
    "by_family_and_tolerance": ("family", "tolerance"),
}
NOTHING, NOT_APPLYING, FAILED, FEWER = "-", "n/a", "failed", "*"
LEGEND = {
    NOT_APPLYING: "n/a: the algorithm does not apply.",
    FAILED: "failed: it gave no feasible answer.",
    FEWER: "* Only where it applies and its answer is feasible.",
}
GREEK = {"alpha": "α", "beta": "β"}


@dataclass(frozen=True)
class Table:
    header: list[str]
    lines: list[list[str]]
    legend: list[str]
    labels: int = 1  # the columns that say what a line is about

    def latex(self) -> str:
        lines: list[list[str] | None] = []
        for before, line in zip([None, *self.lines], self.lines, strict=False):
            cells = ["–" if cell == NOTHING else cell for cell in line]
            if before and self.header[0] == "family" and self.labels > 1:  # a family is named once, below a rule
                if before[0] == line[0]:
                    cells[0] = ""
                else:
                    lines.append(None)
            lines.append(cells)
        header = [GREEK.get(title, title) for title in self.header[: self.labels]] + self.header[self.labels :]
        align = ("r" if self.header[0] == "alpha" else "l") + "r" * (len(header) - 1)
        return tabular(header, lines, align, self.legend)


def overall(rows: Sequence[Row], *, for_print: bool = False) -> Table:
    """A line for each algorithm. A page has no room for the worst instance, and needs a legend."""
    header = ["algorithm", "feasible", "optimal", "mean ratio", "worst ratio", "median time", "worst instance"]
    lines = [[name, *_scores(own)] for name, own in by_algorithm(rows).items()]
    if not for_print:
        return Table(header, lines, [])
    legend = [f"A ratio is {measure_of(rows)}."]
    if trivial := sum(not row.bound for row in cases_of(rows)):
        legend.append(f"Cases with optimum 0 have no ratio: {trivial:,} of {len(cases_of(rows)):,}.")
    if not all(row.applies for row in rows):
        legend.append("Cases to which an algorithm does not apply are left out.")
    return Table(header[:-1], [line[:-1] for line in lines], legend)


def breakdowns(rows: Sequence[Row]) -> dict[str, Table]:
    """Those that tell cases apart, by the name of their file."""
    varies = {"family": len({row.family for row in rows}) > 1, "tolerance": len(set(map(tolerance_of, rows))) > 1}
    return {name: _breakdown(rows, by) for name, by in BREAKDOWNS.items() if all(map(varies.get, by))}


def _breakdown(rows: Sequence[Row], by: tuple[str, ...]) -> Table:
    """A line for each group of cases, and a column for each algorithm."""
    labels = ["family"] if "family" in by else []
    if "tolerance" in by:
        labels += ["alpha", "beta", "weak"] if len({row.weak for row in rows}) > 1 else ["alpha", "beta"]
    place = {family: i for i, family in enumerate(dict.fromkeys(row.family for row in rows))}
    groups = grouped(
        rows, lambda row: tuple(place[row.family] if name == "family" else getattr(row, name) for name in labels)
    )
    has_trivial, lines, cells = any(not row.bound for row in rows), [], set()
    for _, group in sorted(groups.items()):
        cases, ratios = cases_of(group), [_mean_and_worst(own) for own in by_algorithm(group).values()]
        counts = [len(cases), sum(not row.bound for row in cases)] if has_trivial else [len(cases)]
        lines.append([*(_label(getattr(group[0], name)) for name in labels), *(f"{n:,}" for n in counts), *ratios])
        cells.update(ratios)
    legend = [f"Mean (worst) of {measure_of(rows)}."]
    if has_trivial:
        legend.append("Cases with optimum 0 have no ratio.")
    legend += [meaning for mark, meaning in LEGEND.items() if any(cell.startswith(mark) for cell in cells)]
    counted = ["cases", "optimum 0"] if has_trivial else ["cases"]
    return Table([*labels, *counted, *by_algorithm(rows)], lines, legend, len(labels))


def grouped(rows: Iterable[Row], key: Callable[[Row], Key]) -> dict[Key, list[Row]]:
    groups: dict[Key, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def by_algorithm(rows: Iterable[Row]) -> dict[str, list[Row]]:
    return grouped(rows, lambda row: row.algorithm)


def tolerance_of(row: Row) -> tuple[Fraction, Fraction, bool]:
    return row.alpha, row.beta, row.weak


def cases_of(rows: Iterable[Row]) -> list[Row]:
    """A row for each instance and tolerance."""
    return list({(row.instance, row.alpha, row.beta): row for row in rows}.values())


def worst_rows(rows: Sequence[Row]) -> dict[str, Row]:
    """By the upper end of the ratio, so that the case is certainly that bad. Among equals, the one that misses most."""
    groups = by_algorithm(row for row in rows if row.feasible)
    return {name: min(group, key=lambda row: (not row.counted, row.ratio, -row.best)) for name, group in groups.items()}


def ratios(rows: Iterable[Row], summed_up_by: Callable[[list[Fraction]], Fraction]) -> Interval | None:
    """The mean, say, of the ratios that count. None if there is none."""
    if not (counted := [row for row in rows if row.counted]):
        return None
    lows, highs = [row.ratio_low or Fraction(0) for row in counted], [row.ratio or Fraction(0) for row in counted]
    return summed_up_by(lows), summed_up_by(highs)


def place_of(row: Row) -> str:
    return f"{row.instance} ({tolerance_text(row.alpha, row.beta, row.weak)})"


def measure_of(rows: Sequence[Row]) -> str:
    return f"{rows[0].objective} saved / {'weak ' if all(row.weak for row in rows) else ''}optimum"


def _scores(rows: list[Row]) -> list[str]:
    applying, counted = [row for row in rows if row.applies], [row for row in rows if row.counted]
    feasible = f"{sum(row.feasible for row in applying)}/{len(applying)}" if applying else NOT_APPLYING
    if not counted:
        return [feasible, *[NOTHING] * 5]
    surely, perhaps = sum(row.ratio_low == 1 for row in counted), sum(row.ratio == 1 for row in counted)
    (worst,) = worst_rows(counted).values()
    return [
        feasible,
        f"{surely}/{len(counted)}" if surely == perhaps else f"{surely} to {perhaps}/{len(counted)}",
        _interval(ratios(counted, mean)),
        _interval(ratios(counted, min)),
        f"{1000 * median(row.seconds or 0 for row in counted):,.1f} ms",
        NOTHING if worst.ratio == 1 else place_of(worst),
    ]


def _mean_and_worst(rows: list[Row]) -> str:
    if not (rows := [row for row in rows if row.bound]):
        return NOTHING
    if not any(row.counted for row in rows):
        return FAILED if any(row.applies for row in rows) else NOT_APPLYING
    mark = "" if all(row.counted for row in rows) else FEWER
    return f"{mark}{_interval(ratios(rows, mean))} ({_interval(ratios(rows, min))})"


def _interval(ends: Interval | None) -> str:
    """An interval is rounded outwards, and only an optimum reads as 1."""
    assert ends
    low, high = ends
    if low == high:
        return f"{min(float(low), 0.999) if low < 1 else 1:.3f}"
    return f"{math.floor(1000 * low) / 1000:.3f} to {math.ceil(1000 * high) / 1000:.3f}"


def _label(value: str | bool | Fraction) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else spelled(value)
