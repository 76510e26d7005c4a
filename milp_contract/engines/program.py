"""An integer program, written once and handed to any engine."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from milp_contract.graphs import bitsets

Row = tuple[dict[int, int], int]  # Σ coefficient·variable ≤ limit
Nesting = int | tuple["Nesting", "Nesting"]  # a binary tree on the objective's terms, each known by its position

MAX_BINARY_CLAUSES = 300_000


class Extent(NamedTuple):
    """How much a program held at some moment."""

    rows: int = 0
    clauses: int = 0
    at_most_ones: int = 0


@dataclass(frozen=True)
class Snapshot:
    """A program's variables at some moment, and the constraints that it had gained by then."""

    ranges: list[tuple[int, int]]
    rows: list[Row]
    clauses: list[tuple[int, ...]]
    at_most_ones: list[list[int]]
    extent: Extent

    def as_clauses(self) -> Snapshot:
        """With clauses of two for the at_most_ones, unless they would be too many. Those propagate faster."""
        excluded = defaultdict[int, int](int)
        for members in self.at_most_ones:
            together = sum(1 << x for x in members)
            for x in members:
                excluded[x] |= together
        if sum(some.bit_count() for some in excluded.values()) > 2 * MAX_BINARY_CLAUSES:
            return self
        pairs = [(~x, ~y) for x, some in excluded.items() for y in bitsets.members(some & (1 << x) - 1)]
        return replace(self, clauses=[*pairs, *self.clauses], at_most_ones=[])

    def linear_rows(self, tick: Callable[[], None] = lambda: None) -> list[Row]:
        """Every constraint, as a row."""
        rows = list(self.rows)
        for clause in map(set, self.clauses):
            tick()
            if not any(~literal in clause for literal in clause):
                terms = {max(literal, ~literal): -1 if literal >= 0 else 1 for literal in clause}
                rows.append((terms, sum(literal < 0 for literal in clause) - 1))
        return rows + [(dict.fromkeys(members, 1), 1) for members in self.at_most_ones]


@dataclass
class Program:
    """Maximise a sum of binary variables. A variable is its index, and `~x` is the literal "not x".

    A program only grows. Once an engine has it, whoever adds to it holds `lock`, and engines read snapshots.
    """

    largest: int  # no coefficient, limit or range may exceed this: above it, the engine is not to be trusted
    ranges: list[tuple[int, int]] = field(default_factory=list)
    continuous: set[int] = field(default_factory=set)
    names: dict[int, str] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    clauses: list[tuple[int, ...]] = field(default_factory=list)
    at_most_ones: list[list[int]] = field(default_factory=list)
    objective: list[int] = field(default_factory=list)  # a variable that is listed twice counts twice
    conjunctions: dict[tuple[int, ...], int] = field(default_factory=dict)
    disjunctions: dict[int, list[int]] = field(default_factory=dict)  # the supports of each saving that has several
    is_arithmetic: bool = False  # whether sums, more than logic, will decide the bound
    rows_are_cuts: bool = False  # whether the program gains a clause for each solution that a row alone would exclude
    lock: threading.RLock = field(default_factory=threading.RLock, repr=False, compare=False)

    def binary(self, name: str = "") -> int:
        self.ranges.append((0, 1))
        if name:
            self.names[len(self.ranges) - 1] = name
        return len(self.ranges) - 1

    def number(self, least: int, most: int, name: str = "") -> int:
        """A variable that may be taken as continuous or as an integer, whichever suits the engine."""
        self._check(least, most)
        variable = self.binary(name)
        self.ranges[variable] = (least, most)
        self.continuous.add(variable)
        return variable

    def at_most(self, terms: Mapping[int, int], limit: int) -> None:
        self._check(limit, *terms.values())
        self.rows.append(({variable: factor for variable, factor in terms.items() if factor}, limit))

    def any_of(self, *literals: int) -> None:
        self.clauses.append(literals)

    def at_most_one(self, variables: Iterable[int]) -> None:
        self.at_most_ones.append(list(variables))

    def count_saving(self, supports: Sequence[tuple[int, ...]]) -> None:
        """It counts if one of its supports holds, and a support holds if all its merges do."""
        holding = [self._all_of(support) for support in supports]
        self.objective.append(saved := holding[0] if len(holding) == 1 else self.binary())
        if len(holding) > 1:
            self.any_of(~saved, *holding)
            self.disjunctions[saved] = holding

    def converses(self) -> list[tuple[int, ...]]:
        """A support holds if its merges do, and then its saving counts. No best solution needs telling, but a
        refutation is shorter if these variables have no choice."""
        supports = [(holds, *(~x for x in merges)) for merges, holds in self.conjunctions.items()]
        return [*supports, *((saved, ~holds) for saved, holding in self.disjunctions.items() for holds in holding)]

    def _all_of(self, variables: tuple[int, ...]) -> int:
        if len(variables) > 1 and variables not in self.conjunctions:
            self.conjunctions[variables] = holds = self.binary()
            self.clauses += [(~holds, x) for x in variables]
        return self.conjunctions.get(variables, variables[0])

    def snapshot(self, since: Extent = Extent()) -> Snapshot:  # noqa: B008
        with self.lock:
            gained = self.rows[since.rows :], self.clauses[since.clauses :], self.at_most_ones[since.at_most_ones :]
            return Snapshot(self.ranges[:], *gained, Extent(len(self.rows), len(self.clauses), len(self.at_most_ones)))

    def admits(self, values: Sequence[int]) -> bool:
        """Whether these values of the first variables keep every constraint that has no others."""
        known = len(values)
        false = {~x if value else x for x, value in enumerate(values)}
        return not (
            any(map(false.issuperset, self.clauses))
            or any(sum(values[x] for x in members if x < known) > 1 for members in self.at_most_ones)
            or any(
                max(terms, default=0) < known and sum(factor * values[x] for x, factor in terms.items()) > limit
                for terms, limit in self.rows
            )
        )

    def size(self) -> int:
        return len(self.rows) + len(self.clauses) + len(self.at_most_ones)

    def _check(self, *numbers: int) -> None:
        if max(map(abs, numbers)) > self.largest:
            raise AssertionError(f"a number above {self.largest} was put in a model")
