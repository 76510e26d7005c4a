"""A bound, and often a proof, from conflicts alone.

An answer of value k picks one support for each of k savings, no two of them in conflict. So k is at most the size of
the largest such pick. Branch and bound finds it, bounding by a greedy colouring in which each colour is a set of
mutual conflict.
"""

import itertools
from collections.abc import Callable, Generator

import numpy as np

from milp_contract.graphs import bitsets
from milp_contract.presolve.merges import Merges
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Steps

MAX_SUPPORTS = 3000
MAX_DEPTH = 300
NODES_PER_STEP, NODES_PER_SECOND = 300, 30_000
DENSE, VERY_DENSE = 0.08, 0.6  # the share of the pairs of supports that are in conflict


class CliqueSearch:
    def __init__(self, merges: Merges) -> None:
        excludes = bitsets.to_rows(merges.conflicts)
        supports = [(i, support[0], support[-1]) for i, some in enumerate(merges.savings) for support in some]
        saving, first, second = np.array(supports).T
        # Both matrices are symmetric, and rows are picked far faster than columns.
        excluding = np.ascontiguousarray((excludes[first] | excludes[second]).T)
        in_conflict = excluding[first] | excluding[second] | (saving[:, None] == saving)
        order = np.argsort(np.bitwise_count(np.packbits(in_conflict, axis=1)).sum(axis=1), kind="stable")
        self.supports = [supports[i][1:] for i in order.tolist()]
        self.conflicts = bitsets.from_rows(np.ascontiguousarray(in_conflict[order].T)[order])
        self.density = np.count_nonzero(in_conflict) / in_conflict.size

    @staticmethod
    def fits(merges: Merges) -> bool:
        return 0 < sum(map(len, merges.savings)) <= MAX_SUPPORTS and len(merges.pairs) <= MAX_SUPPORTS

    def bound(self) -> int:
        return self._colouring((1 << len(self.supports)) - 1, 0)[-1][1]

    def run(self, bracket: Bracket, attempt: Callable[[set[int]], None], budget: Budget) -> Steps:
        """Lower the bracket's bound. `attempt` tries a set of merges for real; if it falls short, the search ends."""
        nodes = itertools.count(1)

        def lower(bound: int) -> None:
            bracket.tighten(bound, by=Route("cuts"))
            budget.announce("searching")

        def extend(picked: list[int], free: int) -> Generator[float, None, bool]:
            if not free and len(picked) > bracket.value:
                attempt({y for support in picked for y in self.supports[support]})
                return bracket.value >= len(picked)
            if len(picked) > MAX_DEPTH:
                return False
            if not next(nodes) % NODES_PER_STEP:
                yield NODES_PER_STEP / NODES_PER_SECOND
                budget.tick()
            for support, most in reversed(self._colouring(free, bracket.value - len(picked))):
                if not picked:
                    lower(max(bracket.value, most))
                if len(picked) + most <= bracket.value:
                    break
                if not (yield from extend([*picked, support], free & ~self.conflicts[support])):
                    return False
                free ^= 1 << support
            return True

        if (yield from extend([], (1 << len(self.supports)) - 1)):
            lower(bracket.value)

    def _colouring(self, free: int, skip: int) -> list[tuple[int, int]]:
        """Each support with its colour, from 1, leaving out the first `skip` colours."""
        coloured, colour, conflicts = [], 0, self.conflicts
        while free:
            colour += 1
            fitting = free
            while fitting:
                lowest = fitting & -fitting
                support = lowest.bit_length() - 1
                free ^= lowest
                fitting = fitting & conflicts[support] ^ lowest
                if colour > skip:
                    coloured.append((support, colour))
        return coloured
