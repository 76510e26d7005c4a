"""What `study` returns: the rows, and the summary as text."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean

from combinatorial.common.counts import counted
from combinatorial.common.errors import printable
from milp_contract.experiments.studies.jobs import DOES_NOT_APPLY
from milp_contract.experiments.studies.rows import Row
from milp_contract.experiments.studies.tables import (
    BREAKDOWNS,
    Table,
    breakdowns,
    by_algorithm,
    cases_of,
    overall,
    place_of,
)

PRINTED_LINES = 24  # a longer breakdown is only in the files
LEGEND_WIDTH = 110


@dataclass(frozen=True, kw_only=True)
class Study:
    """What ``study`` found. It prints as the summary, whose ratios are over the rows that are ``counted``.

    Attributes
    ----------
    rows : list of Row
        One for each instance, tolerance and algorithm, as in ``results.csv``.
    folder : pathlib.Path
        Where the files are.
    reused : int
        How many of the rows an earlier run had finished.
    worst : dict
        From the name of each algorithm that gave a feasible answer to its ``Row`` of least ``ratio``, among those
        that are ``counted`` if any is.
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
        parts = [_aligned(overall(self.rows), markdown)]
        parts.append("\n".join(f"- {_escaped(line)}" if markdown else printable(line) for line in self._remarks()))
        for name, table in breakdowns(self.rows).items():
            if markdown or (len(BREAKDOWNS[name]) == 1 and len(table.lines) <= PRINTED_LINES):
                parts.append(_aligned(table, markdown))
        return "\n\n".join(parts)

    def _remarks(self) -> list[str]:
        cases = cases_of(self.rows)
        unproved = sum(not row.proved for row in cases)
        remarks = [f"A ratio is the value of a feasible answer over the optimum, on {counted(len(cases), 'case')}."]
        if unproved:
            remarks.append(f"The optimum is not proved on {unproved:,} of them, so ratios are intervals.")
        if trivial := sum(not row.bound for row in cases):
            remarks.append(
                f"On {trivial:,} of them the optimum is 0. Those have no ratio, and do not count as optimal."
            )
        if gaps := [row for row in cases if row.integrality_gap is not None and row.proved]:
            widest = max(gaps, key=lambda row: row.integrality_gap or 0)
            remarks.append(
                f"The LP bound is on average {mean(row.integrality_gap or 0 for row in gaps):.3f} times the optimum, "
                f"on {counted(len(gaps), 'case')}, and at most {widest.integrality_gap:.3f} times, "
                f"on {place_of(widest)}."
            )
        for name, rows in by_algorithm(self.rows).items():
            if unfit := [row for row in rows if not row.applies]:
                why = unfit[0].note.removeprefix(DOES_NOT_APPLY).partition("; the optimum")[0]
                where = f"{counted(len(unfit), 'case')}, such as {place_of(unfit[0])}"
                remarks.append(f"{name} does not apply to {where}: {why}. It has no ratio there.")
            if failed := [row for row in rows if row.applies and not row.feasible]:
                counts = ", ".join(f"{n:,} {outcome}" for outcome, n in Counter(r.outcome for r in failed).items())
                remarks.append(f"{name} failed ({counts}), first on {place_of(failed[0])}: {failed[0].note}")
        for name, note in self._searches.items():
            found = f", in {self.worse[name]}" if name in self.worse else ""
            remarks.append(f"Search for {name}: {note}{found}")
        return remarks


def _aligned(table: Table, markdown: bool) -> str:
    text = _escaped if markdown else printable
    cells = [[text(cell) for cell in line] for line in (table.header, *table.lines)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells = [[cell.ljust(width) for cell, width in zip(line, widths, strict=True)] for line in cells]
    if markdown:
        cells.insert(1, ["-" * width for width in widths])
    lines = [f"| {' | '.join(line)} |" if markdown else "  ".join(line).rstrip() for line in cells]
    if table.legend:
        legend = text(" ".join(table.legend))
        lines += ["", legend] if markdown else textwrap.wrap(legend, LEGEND_WIDTH)
    return "\n".join(lines)


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
