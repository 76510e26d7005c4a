"""The rows of a census, and the sums that its tables and its figure show."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

# What can come of an algorithm's call, from best to worst, and what it then does, in words.
OUTCOMES = {
    "optimal": "is optimal",
    "short": "falls short",
    "infeasible": "is infeasible",
    "invalid": "returns something other than edges",
    "raised": "raises",
    "timeout": "times out",
    "crashed": "crashes",
}


@dataclass(frozen=True)
class CensusRow:
    """The graphs of a census that have the same size and the same optimum, and on which the algorithm does the same.

    Attributes
    ----------
    vertices, edges : int
        Their size.
    value : int
        Their optimum.
    count : int
        How many they are.
    example : str
        The first of them, as a graph6 line. Beyond 1,000 vertices it may be sparse6.
    found : int or None
        The algorithm's value. ``None`` if there is no algorithm, or it gave no feasible answer.
    outcome : str or None
        ``"optimal"``, or else the ``kind`` of a `Counterexample`. ``None`` if there is no algorithm.
    """

    vertices: int
    edges: int
    value: int
    count: int
    example: str
    found: int | None = None
    outcome: str | None = None

    @property
    def ratio(self) -> Fraction | None:
        """``found`` over ``value``, or 1 where nothing can be saved."""
        return None if self.found is None else Fraction(self.found, self.value) if self.value else Fraction(1)

    @property
    def _result(self) -> tuple[int, int]:
        """What the algorithm did, in the order of the tables."""
        return -1 if self.found is None else self.found, list(OUTCOMES).index(self.outcome or "optimal")


class Fault(NamedTuple):
    """The first graph of a census on which an algorithm is not optimal.

    Attributes
    ----------
    line : int
        Its line in the stream, from 1.
    example : str
        The graph, as a graph6 line.
    outcome : str
        The ``kind`` of a `Counterexample`.
    reason : str
        The fault in words.
    """

    line: int
    example: str
    outcome: str
    reason: str


def grouped(rows: Iterable[CensusRow], key: Callable[[CensusRow], Any]) -> dict[Any, list[CensusRow]]:
    """With the keys in ascending order."""
    groups: dict[Any, list[CensusRow]] = {}
    for row in sorted(rows, key=key):
        groups.setdefault(key(row), []).append(row)
    return groups


def total(rows: Iterable[CensusRow]) -> int:
    return sum(row.count for row in rows)


def added_up(rows: Iterable[CensusRow]) -> tuple[CensusRow, ...]:
    """In order, with one row for those that differ only in their count and their example."""
    return _summed(rows, lambda row: (row.vertices, row.edges, row.value, row._result))


def by_result(rows: Iterable[CensusRow]) -> tuple[CensusRow, ...]:
    """One row for each optimum and result of the algorithm. It has the size of its example."""
    return _summed(rows, lambda row: (row.value, row._result))


def worst_of(rows: Iterable[CensusRow]) -> CensusRow | None:
    """The first with the least ratio."""
    return min((row for row in rows if row.found is not None), key=lambda row: row.ratio or 0, default=None)


def _summed(rows: Iterable[CensusRow], key: Callable[[CensusRow], Any]) -> tuple[CensusRow, ...]:
    return tuple(replace(group[0], count=total(group)) for group in grouped(rows, key).values())
