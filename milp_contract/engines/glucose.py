"""Maximum satisfiability by unsatisfiable cores (the OLL algorithm), on the incremental SAT solver Glucose.

It keeps what it has learnt when the program gains clauses, so a round costs next to nothing. It ignores the
program's rows, which only relaxes the `cuts` model; it is of no use for `distance`.

A wish is a literal with a weight. Throughout, a solution's value is at most `bound` less the weight of the wishes that
it leaves false; at the start the wishes are the objective's variables.
"""

import math
from collections import Counter
from itertools import pairwise

from pysat.solvers import Gluecard4

from milp_contract.core import bitsets
from milp_contract.core.budget import Budget
from milp_contract.core.errors import SolverError
from milp_contract.core.program import Program
from milp_contract.engines import Search
from milp_contract.solver.tasks import in_parallel

SLICE = 500_000  # propagations between looks at the clock
TRIAL = 50  # conflicts, to see whether a core holds without one of its wishes


class Glucose:
    name = "glucose"

    def __init__(self, program: Program) -> None:
        self.program, self.solver = program, Gluecard4()
        self.most_work = math.inf  # `maximise` returns once `work` passes this, and can be called again
        self.calls = 0
        self.literal: list[int] = []  # the solver's variable for each of the program's
        self.variables = self.clauses = self.packings = 0  # how many the solver has
        self.bound = len(program.objective)
        self.wishes: dict[int, int] = {}
        self.cores: list[tuple[list[int], int]] = []  # paid for, and not yet turned into new wishes
        self.next_wish: dict[int, int] = {}

    @property
    def work(self) -> int:
        """A measure of the time spent that is the same on every run, in propagations. A round counts for its check."""
        return self.solver.accum_stats()["propagations"] + 20_000 * self.calls

    def maximise(self, search: Search, budget: Budget) -> int:
        self._load(budget)
        while self.bound >= search.floor and self.work < self.most_work:
            budget.tick()
            satisfiable = self._solve(list(reversed(self.wishes)), propagations=SLICE)
            if satisfiable is False:
                self._pay_for(self._least_core(budget))
                search.on_bound(max(self.bound, search.floor - 1))
            elif satisfiable:
                # Cores wait until no other is left, so that candidates, and with them cuts, come early.
                truth = self.solver.get_model()
                if not search.consider([int(x <= len(truth) and truth[x - 1] > 0) for x in self.literal]):
                    break
                if not self.cores:
                    break
                while self.cores:
                    self._allow_one_failure(*self.cores.pop(0))
        self.calls += 1
        return max(self.bound, search.floor - 1)

    def _load(self, budget: Budget) -> None:
        # Another thread may be adding to the program. Copied in this order, no constraint lacks its variables.
        program, first = self.program, not self.literal
        clauses, packings = program.clauses[self.clauses :], program.packings[self.packings :]
        self.literal += [self._fresh() for _ in range(len(program.ranges) - len(self.literal))]
        signed = self.literal + [-x for x in reversed(self.literal)]  # so that signed[~x] is "not x"
        if first:
            self.wishes = dict(Counter(signed[x] for x in program.objective))
        for packing in packings:
            budget.tick()
            self.solver.add_atmost([signed[x] for x in packing], 1)
            self.packings += 1
        for clause in clauses:
            if not self.clauses % 4096:
                budget.tick()
            self.solver.add_clause([signed[x] for x in clause])
            self.clauses += 1
        if first:
            # On the main thread pysat's `propagate` takes over Ctrl-C, and then crashes the process.
            in_parallel([self._join_rivals], budget)

    def _join_rivals(self, budget: Budget) -> None:
        """Of k wishes that exclude each other at least k − 1 fail, and what is left is the wish that any holds."""
        wishes = list(self.wishes)
        position = {-wish: i for i, wish in enumerate(wishes)}
        rivals = [0] * len(wishes)
        for i, wish in enumerate(wishes):
            budget.tick()
            for failing in position.keys() & self.solver.propagate([wish])[1]:
                if (j := position[failing]) != i:
                    rivals[i] |= 1 << j
                    rivals[j] |= 1 << i
        left, counts = (1 << len(wishes)) - 1, [some.bit_count() for some in rivals]
        for i in sorted(range(len(wishes)), key=counts.__getitem__):
            while left >> i & 1 and (fitting := rivals[i] & left):
                budget.tick()
                clique = [i]
                while fitting:
                    clique.append(j := min(bitsets.members(fitting), key=counts.__getitem__))
                    fitting &= rivals[j]
                weight = self._lighten([wishes[j] for j in clique])
                self.bound -= weight * (len(clique) - 1)
                self.wishes[any_holds := self._fresh()] = weight
                self.solver.add_clause([-any_holds, *(wishes[j] for j in clique)])
                left &= ~sum(1 << j for j in clique if wishes[j] not in self.wishes)

    def _least_core(self, budget: Budget) -> list[int]:
        """A set of wishes that cannot all hold, made as small as short trials can make it."""
        core = self.solver.get_core()
        for wish in sorted(core or (), key=abs, reverse=True):
            if core and len(core) > 1 and wish in core:
                budget.tick()
                if self._solve([other for other in core if other != wish], conflicts=TRIAL) is False:
                    core = self.solver.get_core()
        if not core or not self.wishes.keys() >= set(core):
            raise SolverError("Glucose found no solution at all, though contracting nothing is one")
        return core

    def _pay_for(self, core: list[int]) -> None:
        weight = self._lighten(core)
        self.bound -= weight
        self.cores.append((core, weight))

    def _allow_one_failure(self, core: list[int], weight: int) -> None:
        """Wish for fewer than 2 failures in the core. When that wish is in a core itself, "fewer than 3" follows."""
        for wish in core:
            if later := self.next_wish.get(wish):
                self.wishes[later] = self.wishes.get(later, 0) + weight
        if len(core) == 1:
            self.solver.add_clause([-core[0]])
            return
        fewer = [-more for more in self._count([-wish for wish in sorted(core, key=abs)])[1:]]
        self.wishes[fewer[0]] = weight
        self.next_wish.update(pairwise(fewer))

    def _count(self, literals: list[int]) -> list[int]:
        """Literals of which the i-th, from 0, is forced true if more than i of these are."""
        if len(literals) == 1:
            return literals
        half = len(literals) // 2
        left, right = self._count(literals[:half]), self._count(literals[half:])
        total = [self._fresh() for _ in literals]
        for i, a in enumerate([0, *left]):
            for j, b in enumerate([0, *right]):
                if i + j:
                    self.solver.add_clause([*filter(None, (-a, -b)), total[i + j - 1]])
        return total

    def _lighten(self, wishes: list[int]) -> int:
        """Take the least of these wishes' weights off each of them."""
        weight = min(self.wishes[wish] for wish in wishes)
        for wish in wishes:
            self.wishes[wish] -= weight
            if not self.wishes[wish]:
                del self.wishes[wish]
        return weight

    def _solve(self, assumptions: list[int], propagations: int = 10 * SLICE, conflicts: int = 10**9) -> bool | None:
        """None if the budget ran out. Expecting an interrupt makes pysat free the interpreter and leave signals be."""
        self.solver.prop_budget(propagations)
        self.solver.conf_budget(conflicts)
        return self.solver.solve_limited(assumptions, expect_interrupt=True)

    def _fresh(self) -> int:
        self.variables += 1
        return self.variables
