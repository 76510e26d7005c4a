"""What `study` returns: the rows, and a table that sums them up."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from statistics import mean, median

from combinatorial.common.counts import counted
from combinatorial.common.errors import printable
from milp_contract.experiments.harness.cases import tolerance_text
from milp_contract.experiments.studies.rows import Row

HEADINGS = ("algorithm", "feasible", "optimal", "mean ratio", "worst ratio", "median time", "worst instance")


@dataclass(frozen=True, kw_only=True)
class Study:
    """What ``study`` found. It prints as the summary, whose means and worst cases are over feasible answers.

    Attributes
    ----------
    rows : list of Row
        One for each instance, tolerance and algorithm, as in ``results.csv``.
    folder : pathlib.Path
        Where the files are.
    reused : int
        How many of the rows an earlier run had finished.
    worst : dict
        From the name of each algorithm that gave a feasible answer to its ``Row`` of least ``ratio``.
    worse : dict
        From an algorithm's name to the path of the instance file that the search found for it, if it found one.
    """

    rows: list[Row] = field(repr=False)
    folder: Path
    reused: int
    worst: dict[str, Row] = field(repr=False)
    worse: dict[str, Path]
    _searches: dict[str, str] = field(repr=False)

    def __str__(self) -> str:
        return self._summary(markdown=False)

    def _repr_markdown_(self) -> str:
        return self._summary(markdown=True)

    def _summary(self, *, markdown: bool) -> str:
        table = [HEADINGS, *(_line(name, rows, self.worst.get(name)) for name, rows in by_algorithm(self.rows).items())]
        text = _escaped if markdown else printable
        cells = [[text(cell) for cell in line] for line in table]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        cells = [[cell.ljust(width) for cell, width in zip(line, widths, strict=True)] for line in cells]
        if markdown:
            cells.insert(1, ["-" * width for width in widths])
        lines = [f"| {' | '.join(line)} |" if markdown else "  ".join(line).rstrip() for line in cells]
        bullet = "- " if markdown else ""
        return "\n".join([*lines, "", *(bullet + text(remark) for remark in self._remarks())])

    def _remarks(self) -> list[str]:
        cases = list({(row.instance, row.alpha, row.beta): row for row in self.rows}.values())
        unproved = sum(not row.proved for row in cases)
        remarks = [f"A ratio is the value of a feasible answer over the optimum, on {counted(len(cases), 'case')}."]
        if unproved:
            remarks.append(f"The optimum is not proved on {unproved:,} of them, so ratios are intervals.")
        if trivial := sum(not row.bound for row in cases):
            remarks.append(f"On {trivial:,} of them nothing can be saved, and the ratio counts as 1.")
        if gaps := [row for row in cases if row.integrality_gap is not None and row.proved]:
            widest = max(gaps, key=lambda row: row.integrality_gap or 0)
            remarks.append(
                f"The LP bound is on average {mean(row.integrality_gap or 0 for row in gaps):.3f} times the optimum, "
                f"on {counted(len(gaps), 'case')}, and at most {widest.integrality_gap:.3f} times, on {_place(widest)}."
            )
        for name, rows in by_algorithm(self.rows).items():
            if failed := [row for row in rows if not row.feasible]:
                counts = ", ".join(f"{n:,} {outcome}" for outcome, n in Counter(r.outcome for r in failed).items())
                remarks.append(f"{name} failed ({counts}), first on {_place(failed[0])}: {failed[0].note}")
        for name, note in self._searches.items():
            found = f", in {self.worse[name]}" if name in self.worse else ""
            remarks.append(f"Search for {name}: {note}{found}")
        return remarks


def by_algorithm(rows: Sequence[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row.algorithm, []).append(row)
    return groups


def worst_rows(rows: Sequence[Row]) -> dict[str, Row]:
    """By the upper end of the ratio, so that the case is certainly that bad. Among equals, the one that misses most."""
    groups = by_algorithm([row for row in rows if row.feasible])
    return {name: min(group, key=lambda row: (row.ratio, -row.best)) for name, group in groups.items()}


def _line(name: str, rows: list[Row], worst: Row | None) -> tuple[str, ...]:
    feasible = [row for row in rows if row.feasible]
    if not worst:
        return name, f"0/{len(rows)}", "0", "-", "-", "-", "-"
    lows, highs = [row.ratio_low or Fraction(0) for row in feasible], [row.ratio or Fraction(0) for row in feasible]
    surely, perhaps = lows.count(Fraction(1)), highs.count(Fraction(1))
    return (
        name,
        f"{len(feasible)}/{len(rows)}",
        f"{surely}" if surely == perhaps else f"{surely} to {perhaps}",
        _interval(mean(lows), mean(highs)),
        _interval(min(lows), min(highs)),
        f"{1000 * median(row.seconds or 0 for row in feasible):,.1f} ms",
        _place(worst) if min(highs) < 1 else "-",
    )


def _interval(low: Fraction, high: Fraction) -> str:
    """An interval is rounded outwards, and only an optimum reads as 1."""
    if low == high:
        return f"{min(float(low), 0.999) if low < 1 else 1:.3f}"
    return f"{math.floor(1000 * low) / 1000:.3f} to {math.ceil(1000 * high) / 1000:.3f}"


def _place(row: Row) -> str:
    return f"{row.instance} ({tolerance_text(row.alpha, row.beta, row.weak)})"


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
