"""The SAT solver as the rest sees it: facts go in, and what it has learnt comes out as steps of the proof."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate, chain, islice
from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import Kernels
from milp_contract.certificates import branching, clause_store, learning
from milp_contract.certificates.branching import Order
from milp_contract.certificates.clause_store import (
    ARENA,
    COPY_FIELDS,
    HINTS,
    HISTORY,
    OUTPUT,
    PLACE,
    RECORD_FIELDS,
    SIZE,
    WORK,
    Store,
)
from milp_contract.certificates.learning import SATISFIED, UNDECIDED, Trail
from milp_contract.certificates.proof import Clause, Fact, Proof
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import TooLarge

WORK_PER_SECOND = 100_000_000
SLICE = 10_000_000  # of work, between looks at the clock
INTERPRETED_WORK = 60_000  # about a fifth of a second; a larger task asks for the machine code
INTERPRETED_SIZE = 500_000  # integers of clauses; with more it waits for that, since one call would take seconds
MAX_HISTORY, MAX_ARENA = 2**28, 2**25  # integers, of 4 bytes; the watches take up to 6 for each of the arena's

Justify = Callable[[Clause], Fact]  # makes the fact for a clause, if the proof turns out to need it


class Outcome(NamedTuple):
    """A solution's true variables; or some assumptions that cannot all hold, with the record of that clause."""

    solution: list[int] | None
    core: Sequence[int] = ()
    record: int = 0


class Sat:
    def __init__(self, proof: Proof, budget: Budget) -> None:
        self.proof, self.budget = proof, budget
        self.store, self.trail, self.order = _empty_arrays()
        self.literals: list[int] = []  # of the clauses that wait to be loaded
        self.ends: list[int] = []
        self.sources: list[Fact | Justify] = []  # of each run of given clauses
        self.first_records: list[int] = []  # of the runs that are loaded
        self.first_clauses: list[int] = []  # of those that wait

    @property
    def work(self) -> int:
        """A measure of the time spent that is the same on every run."""
        return self.store.counters.item(WORK)

    def add(self, *facts: Fact) -> None:
        for fact in facts:
            self._start_run(fact)
            self.literals += fact.clause
            self.ends.append(len(self.literals))

    def add_many(self, clauses: Sequence[Sequence[int]], justify: Justify) -> None:
        if clauses:
            self._start_run(justify)
            self.ends += islice(accumulate(map(len, clauses), initial=len(self.literals)), 1, None)
            self.literals += chain.from_iterable(clauses)

    def solve(self, assumptions: Sequence[int], most_work: int = SLICE) -> Outcome | None:
        """With these variables true. None if the work did not suffice."""
        self.budget.tick()
        self._load()
        if not KERNELS.loaded:
            most_work = min(most_work, INTERPRETED_WORK)
        literals = 2 * np.array(assumptions, np.int64)
        outcome = int(KERNELS(learning.solve)(self.store, self.trail, self.order, literals, most_work))
        if outcome == SATISFIED:
            return Outcome(self.trail.clause[: self.store.counters[OUTPUT]].tolist())
        return None if outcome == UNDECIDED else Outcome(None, [-x for x in self._clause(outcome)], outcome)

    def place_of(self, goal: int) -> int:
        """Write a record's clause to the proof, after all that it rests on."""
        history, proof = self.store.history, self.proof
        if history[goal + PLACE] <= 0 and proof.write:
            found = np.empty(self.store.counters[HISTORY] // RECORD_FIELDS, np.int32)
            count = KERNELS(clause_store.unwritten_ancestors)(history, goal, found)
            for record in np.sort(found[:count]).tolist():
                self.budget.tick()
                size, hint_count = history.item(record + SIZE), history.item(record + HINTS)
                if hint_count:
                    hints = history[(start := record + RECORD_FIELDS + size) : start + hint_count]
                    backs = proof.clauses + 1 - history[hints + PLACE]
                    history[record + PLACE] = proof.rup(self._clause(record), backs.tolist())
                else:
                    source = self.sources[bisect_right(self.first_records, record) - 1]
                    fact = source if isinstance(source, Fact) else source(self._clause(record))
                    history[record + PLACE] = proof.place_of(fact)
        return history.item(goal + PLACE)

    def _clause(self, record: int) -> Clause:
        history, start = self.store.history, record + RECORD_FIELDS
        literals = history[start : start + history.item(record + SIZE)].tolist()
        return tuple([-(literal >> 1) if literal & 1 else literal >> 1 for literal in literals])

    def _start_run(self, source: Fact | Justify) -> None:
        if len(self.literals) + COPY_FIELDS * len(self.ends) > MAX_ARENA:
            raise TooLarge
        self.sources.append(source)
        self.first_clauses.append(len(self.ends))

    def _load(self) -> None:
        """Hand over the clauses that wait, and make room for a slice of the search."""
        size = self.store.counters[ARENA] + 2 * len(self.literals)
        if size >= INTERPRETED_SIZE:
            while KERNELS.is_awaited():
                self.budget.tick()
        elif self.work + size >= INTERPRETED_WORK:
            KERNELS.ready()
        self._make_room(len(self.literals) + COPY_FIELDS * len(self.ends))
        if self.ends:
            signed, ends = np.array(self.literals, np.int64), np.array(self.ends, np.int64)
            records = np.zeros_like(ends)
            KERNELS(learning.add_given)(self.store, self.trail, 2 * abs(signed) + (signed < 0), ends, records)
            self.first_records += records[self.first_clauses].tolist()
            self.literals, self.ends, self.first_clauses = [], [], []

    def _make_room(self, coming: int) -> None:
        store, variables = self.store, len(self.trail.level)
        if is_outgrown := variables < len(self.proof.numbers) + 2:
            variables = 2 * len(self.proof.numbers) + 2
            self.trail = Trail(*(_resized(array, variables) for array in self.trail))
            self.order = Order(*(_resized(array, variables) for array in self.order))
            store = store._replace(
                watches=_resized(store.watches, 2 * variables),
                truth=_resized(store.truth, 2 * variables),
                first_choice=_resized(store.first_choice, variables),
            )
        arena = store.counters.item(ARENA) + coming + 2 * variables + 1000
        history = store.counters.item(HISTORY) + coming + 2 * arena + 8 * variables
        if arena > MAX_ARENA or history > MAX_HISTORY:
            raise TooLarge
        if history > len(store.history):
            store = store._replace(history=_resized(store.history, min(2 * history, MAX_HISTORY)))
        if arena > len(store.arena) or is_outgrown:
            arena = max(len(store.arena), 3 * arena // 2)
            pool = np.zeros(clause_store.pool_size(arena, variables), np.int32)
            store = store._replace(arena=_resized(store.arena, arena), pool=pool)
            KERNELS(clause_store.rebuild_watches)(store)
        self.store = store


def _resized(array: np.ndarray, length: int) -> np.ndarray:
    longer = np.zeros((length, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer


def _empty_arrays() -> tuple[Store, Trail, Order]:
    def integers(*columns: int) -> np.ndarray:
        return np.zeros((1, *columns), np.int32)

    count, flags = np.zeros(OUTPUT + 1, np.int64), np.zeros(1, np.int8)
    count[HISTORY] = count[ARENA] = 1  # 0 stands for no clause
    store = Store(count, integers(), integers(), integers(4), integers(), flags, integers())
    trail = Trail(
        literals=integers(),
        level_start=integers(),
        level=integers(),
        reason=integers(),
        was_true=flags,
        marks=flags,
        marked=integers(),
        stack=integers(2),
        clause=integers(),
        last_seen=integers(),
        mean_glue=np.zeros(1),
    )
    return store, trail, Order(np.ones(1), integers(), integers())


def _warm_up() -> None:
    sat = Sat(proof := Proof(lambda line: None, 1, 0), Budget())
    sat.add(proof.walk(0, 1, [(0, 1, 0)]))
    outcome = sat.solve([proof.near(0, 1)])
    assert outcome
    sat.place_of(outcome.record)


KERNELS = Kernels(_warm_up, [module.__name__ for module in (branching, clause_store, learning)])
