"""What `census` returns, how it reads, and how two add up."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from combinatorial.common.counts import SINGULAR, counted
from combinatorial.common.errors import InputError, printable
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.censuses.rows import OUTCOMES, CensusRow, Fault, added_up, grouped, total, worst_of
from milp_contract.experiments.censuses.tables import latex_tables, terminal_tables
from milp_contract.files.wording import counted_vertices
from milp_contract.text.atomic import write_text

if TYPE_CHECKING:
    from milp_contract.experiments.crosschecks.verdicts import Counterexample

VERSION = 1
TABLE_SUFFIXES = (".csv", ".tex", ".json")
COLUMNS = ("vertices", "edges", "value", "count", "example")
ALGORITHM_COLUMNS = ("vertices", "edges", "value", "found", "outcome", "count", "example")


@dataclass(frozen=True, kw_only=True)
class Census:
    """What ``census`` counted. It prints as a table. The censuses of the parts of a stream add up with ``+``.

    Attributes
    ----------
    rows : tuple of CensusRow
        The counts, ordered by vertices, edges and optimum.
    graphs : int
        How many graphs were counted.
    connected : int
        How many of them are connected.
    partial : bool
        Whether it was stopped, so that the counts are of a beginning of the stream.
    alpha, beta : Fraction
        The tolerance.
    weak : bool
        Whether the problem is the weak one.
    objective : str
        What a value counts.
    algorithm : str or None
        The algorithm's name.
    worst_ratio : Fraction or None
        The least ratio of a feasible answer's value to the optimum. ``None`` if there is no such answer.
    fault : Fault or None
        The first graph on which the algorithm is not optimal. In a sum, that of the first part that has one.
    counterexample : Counterexample or None
        The same graph with both answers. ``None`` also in a sum.
    notices : tuple of str
        What was folded or ignored in the input, and to how many graphs a built-in algorithm does not apply.
    """

    rows: tuple[CensusRow, ...] = field(repr=False)
    connected: int
    partial: bool
    alpha: Fraction
    beta: Fraction
    weak: bool
    objective: str
    algorithm: str | None = None
    fault: Fault | None = None
    counterexample: Counterexample | None = field(default=None, repr=False, compare=False)
    notices: tuple[str, ...] = ()
    _fingerprint: str | None = field(default=None, repr=False)  # of the algorithm's code

    @property
    def graphs(self) -> int:
        return total(self.rows)

    @property
    def worst_ratio(self) -> Fraction | None:
        return worst.ratio if (worst := worst_of(self.rows)) else None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the counts as CSV, as LaTeX tables, or as JSON, which ``milp-contract census --add`` reads.

        Parameters
        ----------
        path : str or os.PathLike
            A name that ends in ``.csv``, ``.tex`` or ``.json``.

        Raises
        ------
        InputError
            If the file has another ending, or cannot be written.
        """
        from milp_contract.files.arguments import checked_suffix
        from milp_contract.files.writing.tables import write_table

        suffix, stored = checked_suffix(path, TABLE_SUFFIXES), as_json(self)
        if suffix == ".json":
            write_text(path, json.dumps(stored) + "\n")
        elif suffix == ".tex":
            write_text(path, f"% {heading(self)}\n{latex_tables(self.rows, bool(self.algorithm), self.partial)}")
        else:
            settings = {key: stored[key] for key in ("alpha", "beta", "weak", "objective", "partial")}
            write_table(path, [*_columns(self), *settings], [(row | settings).values() for row in stored["rows"]])

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the counts by edges and optimum. With an algorithm, by optimum and value found, and the worst ratios.

        Parameters
        ----------
        path : str or os.PathLike
            A name that ends in ``.png``, ``.svg``, ``.pdf``, ``.jpg``, ``.jpeg`` or ``.eps``.

        Raises
        ------
        InputError
            If no graph was counted, or the file has another ending or cannot be written.
        """
        from milp_contract.experiments.censuses.figure import save_figure

        if not self.rows:
            raise InputError("there is nothing to draw: the census was stopped before its first graph")
        save_figure(self.rows, bool(self.algorithm), heading(self), path)

    def __add__(self, other: Census) -> Census:
        if not isinstance(other, Census):
            return NotImplemented
        if _question(self) != _question(other) or self.algorithm != other.algorithm:
            mine, others = (f"{_name(part) or 'no algorithm'} with {_question(part)}" for part in (self, other))
            if self.algorithm == other.algorithm:
                mine, others = _question(self), _question(other)
            raise InputError(f"a census of {others} cannot be added to one of {mine}")
        if twice := {row.example for row in self.rows} & {row.example for row in other.rows}:
            raise InputError(f"the parts overlap: the graph {min(twice, key=lambda line: (len(line), line))} is in two")
        notices = [*self.notices, *other.notices]
        if self._fingerprint != other._fingerprint:
            notices = [*dict.fromkeys([*notices, f"the code of {_name(self)} is not the same in all parts"])]
        return replace(
            self,
            rows=added_up([*self.rows, *other.rows]),
            connected=self.connected + other.connected,
            partial=self.partial or other.partial,
            fault=self.fault or other.fault,
            counterexample=None,
            notices=tuple(notices),
        )

    def __str__(self) -> str:
        tables = terminal_tables(self.rows, bool(self.algorithm)) if self.rows else ""
        return "\n\n".join(filter(None, [tables, summary(self)]))


def heading(census: Census) -> str:
    """In one line."""
    graphs = counted(census.graphs, "graph")
    if census.rows:
        graphs += f" with {_span(census.rows, 'vertices')}"
    text = f"{_name(census)} on {graphs}" if census.algorithm else graphs
    return f"{'PARTIAL: ' if census.partial else ''}{text}; {_question(census)}"


def summary(census: Census) -> str:
    """Which graphs were counted, and what the algorithm did on them."""
    lines = [heading(census)]
    if census.partial:
        lines.append("it was stopped: these are only the first graphs of the stream")
    if census.algorithm and census.rows:
        lines += _faults(census, census.fault) if census.fault else _scope(census)
    return "\n".join(lines)


def as_json(census: Census) -> dict[str, Any]:
    stored: dict[str, Any] = {"version": VERSION, "alpha": spelled(census.alpha), "beta": spelled(census.beta)}
    stored |= {key: getattr(census, key) for key in ("weak", "objective", "partial", "graphs", "connected")}
    if census.algorithm:
        stored |= {
            "algorithm": census.algorithm,
            "fingerprint": census._fingerprint,
            "worst_ratio": None if census.worst_ratio is None else str(census.worst_ratio),
            "fault": census.fault and census.fault._asdict(),
        }
    rows = [{key: row[key] for key in _columns(census)} for row in map(asdict, census.rows)]
    return stored | {"notices": list(census.notices), "rows": rows}


def _faults(census: Census, first: Fault) -> list[str]:
    by_outcome = grouped(census.rows, lambda row: list(OUTCOMES).index(row.outcome or ""))
    text = ", ".join(f"{OUTCOMES[rows[0].outcome or '']} on {total(rows):,}" for rows in by_outcome.values())
    if census.worst_ratio is not None:
        text += f"; the worst ratio is {census.worst_ratio}"
    place = f"the first fault is on line {first.line}, the graph {first.example}"
    if census.counterexample:
        return [f"it {text}", place, "", str(census.counterexample)]
    return [f"it {text}", f"{place}: {printable(first.reason)}"]


def _scope(census: Census) -> list[str]:
    connected = "all" if census.connected == census.graphs else f"{census.connected:,} of them"
    return [
        f"it is optimal on each, with unit lengths and the vertices numbered as given ({connected} connected):",
        *(
            f"  {counted(total(rows), 'graph')} with {counted_vertices(vertices)} and {_span(rows, 'edges')}"
            for vertices, rows in grouped(census.rows, lambda row: row.vertices).items()
        ),
    ]


def _span(rows: Sequence[CensusRow], size: str) -> str:
    least, most = min(sizes := [getattr(row, size) for row in rows]), max(sizes)
    return counted(most, SINGULAR[size], size) if least == most else f"{least:,} to {most:,} {size}"


def _question(census: Census) -> str:
    weak = ", weak" if census.weak else ""
    return f"alpha {spelled(census.alpha)}, beta {spelled(census.beta)}{weak}, {census.objective} saved"


def _name(census: Census) -> str:
    return printable(census.algorithm or "")


def _columns(census: Census) -> tuple[str, ...]:
    return ALGORITHM_COLUMNS if census.algorithm else COLUMNS
