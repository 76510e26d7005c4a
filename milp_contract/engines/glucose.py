"""Maximum satisfiability by unsatisfiable cores, on the incremental SAT solver Glucose.

This is the OLL algorithm (Morgado, Dodaro and Marques-Silva, CP 2014), with the core minimisation and the detection of
at-most-one constraints that RC2 adds (Ignatiev, Morgado and Marques-Silva, 2019). It keeps what it has learnt when the
program gains clauses, so a round costs next to nothing. It reads no rows.

A soft literal has a weight. Throughout, a solution's value is at most `bound` less the weight of the soft literals
that it leaves false; at the start they are the objective's variables.
"""

import math
from collections import Counter
from itertools import pairwise

from pysat.solvers import Gluecard4

from milp_contract.core import bitsets
from milp_contract.core.budget import Budget
from milp_contract.core.errors import SolverError
from milp_contract.core.program import Extent, Program
from milp_contract.core.scheduling import off_the_main_thread
from milp_contract.engines import Query

SLICE = 500_000  # propagations between looks at the clock
TRIAL = 50  # conflicts, to see whether a core holds without one of its literals


class Glucose:
    name = "glucose"

    def __init__(self, program: Program) -> None:
        self.program, self.solver = program, Gluecard4()
        self.most_work = math.inf  # `maximise` returns once `work` passes this, and can be called again
        self.calls = 0
        self.variable_for: list[int] = []  # the solver's variable for each of the program's
        self.variables = 0  # how many the solver has
        self.loaded = Extent()
        self.bound = len(program.objective)
        self.soft: dict[int, int] = {}
        self.cores: list[tuple[list[int], int]] = []  # paid for, and not yet turned into new soft literals
        self.next_output: dict[int, int] = {}

    @property
    def work(self) -> int:
        """A measure of the time spent that is the same on every run, in propagations. A round counts for its check."""
        return self.solver.accum_stats()["propagations"] + 20_000 * self.calls

    def maximise(self, query: Query, budget: Budget) -> int:
        self._load(budget)
        while self.bound >= query.floor and self.work < self.most_work:
            budget.tick()
            satisfiable = self._solve(list(reversed(self.soft)), propagations=SLICE)
            if satisfiable is False:
                self._process_core(self._minimised_core(budget))
                query.on_bound(max(self.bound, query.floor - 1))
            elif satisfiable:
                # Cores wait until no other is left, so that solutions, and with them cuts, come early.
                truth = self.solver.get_model()
                if not query.consider([int(x <= len(truth) and truth[x - 1] > 0) for x in self.variable_for]):
                    break
                if not self.cores:
                    break
                while self.cores:
                    self._relax_core(*self.cores.pop(0))
        self.calls += 1
        return max(self.bound, query.floor - 1)

    def _load(self, budget: Budget) -> None:
        gained, first = self.program.snapshot(self.loaded), not self.variable_for
        self.variable_for += [self._fresh() for _ in range(len(gained.ranges) - len(self.variable_for))]
        signed = self.variable_for + [-x for x in reversed(self.variable_for)]  # so that signed[~x] is "not x"
        if first:
            self.soft = dict(Counter(signed[x] for x in self.program.objective))
        for packing in gained.packings:
            budget.tick()
            self.solver.add_atmost([signed[x] for x in packing], 1)
        for i, clause in enumerate(gained.clauses):
            if not i % 4096:
                budget.tick()
            self.solver.add_clause([signed[x] for x in clause])
        self.loaded = gained.extent
        if first:
            # On the main thread pysat's `propagate` takes over Ctrl-C, and then crashes the process.
            off_the_main_thread(self._relax_at_most_ones, budget)

    def _relax_at_most_ones(self, budget: Budget) -> None:
        """Of k soft literals that exclude each other at least k − 1 fail, and "any holds" takes their place."""
        literals = list(self.soft)
        position = {-literal: i for i, literal in enumerate(literals)}
        excluded = [0] * len(literals)
        for i, literal in enumerate(literals):
            budget.tick()
            for failing in position.keys() & self.solver.propagate([literal])[1]:
                if (j := position[failing]) != i:
                    excluded[i] |= 1 << j
                    excluded[j] |= 1 << i
        left, counts = (1 << len(literals)) - 1, [some.bit_count() for some in excluded]
        for i in sorted(range(len(literals)), key=counts.__getitem__):
            while left >> i & 1 and (fitting := excluded[i] & left):
                budget.tick()
                clique = [i]
                while fitting:
                    clique.append(j := min(bitsets.members(fitting), key=counts.__getitem__))
                    fitting &= excluded[j]
                weight = self._split_weights([literals[j] for j in clique])
                self.bound -= weight * (len(clique) - 1)
                self.soft[any_holds := self._fresh()] = weight
                self.solver.add_clause([-any_holds, *(literals[j] for j in clique)])
                left &= ~sum(1 << j for j in clique if literals[j] not in self.soft)

    def _minimised_core(self, budget: Budget) -> list[int]:
        """A set of soft literals that cannot all hold, made as small as short trials can make it."""
        core = self.solver.get_core()
        for literal in sorted(core or (), key=abs, reverse=True):
            if core and len(core) > 1 and literal in core:
                budget.tick()
                if self._solve([other for other in core if other != literal], conflicts=TRIAL) is False:
                    core = self.solver.get_core()
        if not core or not self.soft.keys() >= set(core):
            raise SolverError("Glucose found no solution at all, though contracting nothing is one")
        return core

    def _process_core(self, core: list[int]) -> None:
        weight = self._split_weights(core)
        self.bound -= weight
        self.cores.append((core, weight))

    def _relax_core(self, core: list[int], weight: int) -> None:
        """Make "fewer than 2 of the core fail" soft. When that is in a core itself, "fewer than 3" follows."""
        for literal in core:
            if later := self.next_output.get(literal):
                self.soft[later] = self.soft.get(later, 0) + weight
        if len(core) == 1:
            self.solver.add_clause([-core[0]])
            return
        fewer = [-more for more in self._totalizer([-literal for literal in sorted(core, key=abs)])[1:]]
        self.soft[fewer[0]] = weight
        self.next_output.update(pairwise(fewer))

    def _totalizer(self, literals: list[int]) -> list[int]:
        """Literals of which the i-th, from 0, is forced true if more than i of these are."""
        if len(literals) == 1:
            return literals
        half = len(literals) // 2
        left, right = self._totalizer(literals[:half]), self._totalizer(literals[half:])
        total = [self._fresh() for _ in literals]
        for i, a in enumerate([0, *left]):
            for j, b in enumerate([0, *right]):
                if i + j:
                    self.solver.add_clause([*filter(None, (-a, -b)), total[i + j - 1]])
        return total

    def _split_weights(self, literals: list[int]) -> int:
        """Take the least of these literals' weights off each of them."""
        weight = min(self.soft[literal] for literal in literals)
        for literal in literals:
            self.soft[literal] -= weight
            if not self.soft[literal]:
                del self.soft[literal]
        return weight

    def _solve(self, assumptions: list[int], propagations: int = 10 * SLICE, conflicts: int = 10**9) -> bool | None:
        """None if the budget ran out. Expecting an interrupt makes pysat free the interpreter and leave signals be."""
        self.solver.prop_budget(propagations)
        self.solver.conf_budget(conflicts)
        return self.solver.solve_limited(assumptions, expect_interrupt=True)

    def _fresh(self) -> int:
        self.variables += 1
        return self.variables
