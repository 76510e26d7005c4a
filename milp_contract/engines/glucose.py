"""The incremental SAT solver Glucose, holding a program's clauses and at_most_ones. It reads no rows.

It keeps what it has learnt when the program gains clauses, so a round costs next to nothing. `cores.py` and `dolls.py`
each maximise with it.
"""

import math
from abc import ABC, abstractmethod

from pysat.solvers import Gluecard4
from pysolvers import gluecard41_propagate

from milp_contract.engines import Query
from milp_contract.engines.program import Extent, Program
from milp_contract.runtime.budget import Budget

SLICE = 500_000  # propagations between looks at the clock
WORK_PER_SECOND = 10_000_000  # roughly
NO_SOLUTION = "Glucose found no solution at all, though contracting nothing is one"


class Glucose(ABC):
    """Its literals are the solver's: a variable's number from 1, or minus that."""

    name, is_brief = "glucose", False

    def __init__(self, program: Program) -> None:
        self.program, self.solver = program, Gluecard4()
        self.most_work = math.inf  # `maximise` returns once `work` passes this, and can be called again
        self.rounds, self.round_work = 0, 20_000  # the propagations that take as long as the check of a solution
        self.variable_for: list[int] = []  # the solver's variable for each of the program's
        self.variables = 0  # how many the solver has
        self.loaded = Extent()
        self.bound = len(program.objective)

    @property
    def work(self) -> int:
        """A measure of the time spent that is the same on every run, in propagations."""
        return self.solver.accum_stats()["propagations"] + self.round_work * self.rounds

    @abstractmethod
    def maximise(self, query: Query, budget: Budget) -> int: ...

    def load(self, budget: Budget) -> None:
        gained = self.program.snapshot(self.loaded)
        self.variable_for += [self.fresh() for _ in range(len(gained.ranges) - len(self.variable_for))]
        signed = self.variable_for + [-x for x in reversed(self.variable_for)]  # so that signed[~x] is "not x"
        for members in gained.at_most_ones:
            budget.tick()
            self.solver.add_atmost([signed[x] for x in members], 1)
        for clause in budget.ticking(gained.clauses, every=4096):
            self.solver.add_clause([signed[x] for x in clause])
        self.loaded = gained.extent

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
