"""The incremental SAT solver Glucose, holding a program's clauses and at_most_ones. It reads no rows.

It keeps what it has learnt when the program gains clauses, so a round costs next to nothing. Cores and dolls each
maximise with it.
"""

import os
import re
from contextlib import suppress
from typing import Protocol

from pysat.solvers import Glucose42, Gluecard4
from pysolvers import flushpr, glucose421_tracepr, gluecard41_propagate, gluecard41_tracepr

from milp_contract.engines import Engine
from milp_contract.engines.program import Snapshot
from milp_contract.runtime.budget import Budget

SLICE = 500_000  # propagations between looks at the clock
WORK_PER_SECOND = 10_000_000  # roughly
ROUND_WORK = 20_000  # the propagations that take as long as the check of a solution
NO_SOLUTION = "Glucose found no solution at all, though contracting nothing is one"


class PausingEngine(Engine, Protocol):
    """`maximise` returns once `work` passes `most_work`, and can be called again."""

    most_work: float
    round_work: int

    @property
    def work(self) -> int:
        """A measure of the time spent that is the same on every run, in propagations."""


class Glucose:
    """Its literals are the solver's: a variable's number from 1, or minus that."""

    def __init__(self, only_clauses: bool = False) -> None:
        """Version 4.2 takes no at_most_ones. It shortens what it has learnt, which pays on a long refutation."""
        self.solver = Glucose42() if only_clauses else Gluecard4()
        self.variable_for: list[int] = []  # the solver's variable for each of the program's
        self.variables = 0  # how many the solver has

    @property
    def propagations(self) -> int:
        return self.solver.accum_stats()["propagations"]

    def load(self, gained: Snapshot, budget: Budget) -> None:
        self.variable_for += [self.fresh() for _ in range(len(gained.ranges) - len(self.variable_for))]
        for members in gained.at_most_ones:
            budget.tick()
            self.solver.add_atmost([self.variable_for[x] for x in members], 1)
        if gained.clauses:
            self.add_clauses(gained.clauses, budget)

    def add_clauses(self, clauses: list[tuple[int, ...]], budget: Budget) -> None:
        """In the program's literals."""
        signed = self.variable_for + [-x for x in reversed(self.variable_for)]  # so that signed[~x] is "not x"
        for clause in budget.ticking(clauses, every=4096):
            self.solver.add_clause([signed[x] for x in clause])

    def solve(self, assumptions: list[int], propagations: int = SLICE, conflicts: int = 10**9) -> bool | None:
        """None if the budget ran out. Expecting an interrupt makes pysat free the interpreter and leave signals be."""
        self.solver.prop_budget(propagations)
        self.solver.conf_budget(conflicts)
        return self.solver.solve_limited(assumptions, expect_interrupt=True)

    def implied_by(self, literal: int) -> list[int]:
        """By unit propagation. On the main thread pysat's own method takes over Ctrl-C, and then crashes on it."""
        saves_phases = handles_signals = 0
        return gluecard41_propagate(self.solver.gluecard, [literal], saves_phases, handles_signals)[1] or []

    def values(self) -> list[int]:
        """Of the program's variables, in the last solution."""
        truth = self.solver.get_model()
        return [int(x <= len(truth) and truth[x - 1] > 0) for x in self.variable_for]

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def start_tracing(self) -> None:
        if (solver := self.solver).prfile or not _can_trace():
            return
        with suppress(OSError):
            solver.prfile = file = os.fdopen(os.memfd_create("learnt"), "w+b", buffering=0)
            if isinstance(solver, Glucose42):
                solver.prfp = glucose421_tracepr(solver.glucose, file)
            else:
                solver.prfp = gluecard41_tracepr(solver.gluecard, file)

    def learnt(self, longest: int) -> list[list[int]]:
        """The short clauses that were traced since the last call. Each follows from the clauses that were given."""
        if not (file := self.solver.prfile):
            return []
        flushpr(self.solver.prfp)
        file.seek(0)
        trace = file.read()
        file.truncate(file.seek(0))
        # "d" marks a deletion. The empty clause is written whenever assumptions are refuted, and does not follow.
        lines = re.findall(rb"\n((?:-?\d++ ){1,%d}+)0(?=\n)" % longest, b"\n" + trace)
        return [[*map(int, line.split())] for line in lines]


def _can_trace() -> bool:
    """Glucose ignores a failed write, which could splice two clauses. So it needs Linux's files in memory."""
    if not hasattr(os, "memfd_create"):
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_FSIZE)[0] == resource.RLIM_INFINITY
