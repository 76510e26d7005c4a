"""Maximum satisfiability by unsatisfiable cores.

This is the OLL algorithm (Morgado, Dodaro and Marques-Silva, CP 2014), with the core minimisation and the detection of
at-most-one constraints that RC2 adds (Ignatiev, Morgado and Marques-Silva, 2019).

A soft literal has a weight. Throughout, a solution's value is at most `bound` less the weight of the soft literals
that it leaves false; at the start they are the objective's variables.
"""

import math
from collections import Counter
from itertools import pairwise

from milp_contract.engines import Query
from milp_contract.engines.glucose import NO_SOLUTION, ROUND_WORK, SLICE, Glucose
from milp_contract.engines.program import Extent, Program
from milp_contract.graphs import bitsets
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError

SMALL_CORE = 5  # literals; up to here the trials cost more than they gain
TRIAL = 50  # conflicts, to see whether a core holds without one of its literals


class Cores(Glucose):
    name, is_brief = "glucose", False

    def __init__(self, program: Program) -> None:
        super().__init__()
        self.program, self.loaded, self.bound = program, Extent(), len(program.objective)
        self.most_work, self.rounds, self.round_work = math.inf, 0, ROUND_WORK
        self.has_objective = False
        self.soft: dict[int, int] = {}
        self.cores: list[tuple[list[int], int]] = []  # paid for, and not yet turned into new soft literals
        self.next_output: dict[int, int] = {}

    @property
    def work(self) -> int:
        return self.propagations + self.round_work * self.rounds

    def maximise(self, query: Query, budget: Budget) -> int:
        self.load(gained := self.program.snapshot(self.loaded), budget)
        self.loaded = gained.extent
        if not self.has_objective:
            self.has_objective = True
            self.soft = dict(Counter(self.variable_for[x] for x in self.program.objective))
            self._relax_at_most_ones(budget)
        while self.bound >= query.floor and self.work < self.most_work:
            budget.tick()
            satisfiable = self.solve(list(reversed(self.soft)))
            if satisfiable is False:
                self._process_core(self._minimised_core(budget))
                query.on_bound(max(self.bound, query.floor - 1))
            elif satisfiable:
                # Cores wait until no other is left, so that solutions, and with them cuts, come early.
                if not query.consider(self.values()):
                    break
                if not self.cores:
                    break
                while self.cores:
                    self._relax_core(*self.cores.pop(0))
        self.rounds += 1
        return max(self.bound, query.floor - 1)

    def _relax_at_most_ones(self, budget: Budget) -> None:
        """Of k soft literals that exclude each other at least k − 1 fail, and "any holds" takes their place."""
        literals = list(self.soft)
        position = {-literal: i for i, literal in enumerate(literals)}
        excluded = [0] * len(literals)
        for i, literal in budget.ticking(enumerate(literals), every=16):
            for failing in position.keys() & self.implied_by(literal):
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
                self.soft[any_holds := self.fresh()] = weight
                self.solver.add_clause([-any_holds, *(literals[j] for j in clique)])
                left &= ~sum(1 << j for j in clique if literals[j] not in self.soft)

    def _minimised_core(self, budget: Budget) -> list[int]:
        """A set of soft literals that cannot all hold, made as small as short trials can make it."""
        core = self.solver.get_core()
        for literal in sorted(core or (), key=abs, reverse=True):
            if core and len(core) > SMALL_CORE and literal in core and self.work < self.most_work:
                budget.tick()
                if self.solve([other for other in core if other != literal], 10 * SLICE, TRIAL) is False:
                    core = self.solver.get_core()
        if not core or not self.soft.keys() >= set(core):
            raise SolverError(NO_SOLUTION)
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
        total = [self.fresh() for _ in literals]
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
