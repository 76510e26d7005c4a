"""Maximum satisfiability by Russian dolls: solve each part of the objective before the part that holds it.

The objective's terms are the leaves of a binary tree, in which terms that interact lie close together. A doll is a node
of that tree, and counts how many of its terms fail. No fewer fail than in its two halves together, so it starts from
there, and asks Glucose whether that few is possible, for each way to share them between the halves. If none is, the
bound falls by one. What was learnt about the halves stays, so the search is mostly about the seam between them.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from milp_contract.engines import Query
from milp_contract.engines.glucose import NO_SOLUTION, Glucose
from milp_contract.engines.program import Nesting, Program
from milp_contract.graphs.nested import Nested
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError

CHECKED_SHARE = 0.1  # of all terms; a smaller doll's solution is not worth the search for cuts

Case = tuple[int, int]  # at most so many terms fail in each half


class Doll(Nested):
    """It is settled once a solution has shown that no more than `least` of its terms need to fail."""

    def __init__(self, number: int, halves: Sequence[Doll] = ()) -> None:
        super().__init__(halves)
        self.number = number
        self.least = 0  # of its terms fail, in any solution
        self.failing: dict[int, int] = {}  # for some k, a literal that is forced if k or more fail


@dataclass
class Findings:
    """What two threads on the same program and nesting tell each other. A doll is known by its number."""

    impossible: set[tuple[int, Case]] = field(default_factory=set)
    possible: set[tuple[int, int]] = field(default_factory=set)  # with a number of failures


class Dolls(Glucose):
    """`thread` is 0 or 1. Each starts with every other case, and alone does them all."""

    def __init__(self, program: Program, nesting: Nesting, findings: Findings | None = None, thread: int = 0) -> None:
        super().__init__(program)
        assert not isinstance(nesting, int)
        self.nesting, self.findings, self.thread = nesting, findings or Findings(), thread
        self.numbers = itertools.count()
        self.queue: list[tuple[int, int, Doll]] = []  # each after the slices that it has used up, and its number

    def maximise(self, query: Query, budget: Budget) -> int:
        self.load(budget)
        if not self.queue:
            self._doll_for(self.nesting)
        while self.bound >= query.floor and self.work < self.most_work:
            budget.tick()
            slices, _, doll = self.queue[0]
            if (doll.number, doll.least) in self.findings.possible:
                self._open(heapq.heappop(self.queue)[-1].settle())
            elif not (cases := self._open_cases(doll)):
                self._raise_least(doll)
                query.on_bound(self.bound)
            elif (satisfiable := self.solve(self._assumptions(doll, cases[0]))) is None:
                heapq.heapreplace(self.queue, (slices + 1, doll.number, doll))
            elif not satisfiable:
                self.solver.add_clause([-literal for literal in self._assumptions(doll, cases[0])])
                self.findings.impossible.add((doll.number, cases[0]))
            elif not self._accept(doll, query):
                self.rounds += 1
                break
        return self.bound

    def _doll_for(self, nesting: Nesting) -> Doll:
        halves = [] if isinstance(nesting, int) else [self._doll_for(half) for half in nesting]
        doll = Doll(next(self.numbers), halves)
        if isinstance(nesting, int):
            doll.failing[1], doll.is_settled = -self.variable_for[self.program.objective[nesting]], True
        elif all(half.is_settled for half in halves):
            self._open(doll)
        return doll

    def _open(self, doll: Doll | None) -> None:
        if doll:
            doll.least = sum(half.least for half in doll.inside)
            heapq.heappush(self.queue, (0, doll.number, doll))

    def _open_cases(self, doll: Doll) -> list[Case]:
        """The most even come first, since they take longest and are the likeliest to be possible."""
        left, right = doll.inside
        shares = range(max(left.least, doll.least - right.size), min(left.size, doll.least - right.least) + 1)
        cases = [(i, doll.least - i) for i in sorted(shares, key=lambda i: abs(2 * i - shares[0] - shares[-1]))]
        in_turn = cases[self.thread :: 2] + cases[1 - self.thread :: 2][::-1]
        return [case for case in in_turn if (doll.number, case) not in self.findings.impossible]

    def _assumptions(self, doll: Doll, case: Case) -> list[int]:
        return [-self._at_least(half, k + 1) for half, k in zip(doll.inside, case, strict=True) if k < half.size]

    def _raise_least(self, doll: Doll) -> None:
        if doll.least == doll.size:
            raise SolverError(NO_SOLUTION)
        doll.least, self.bound = doll.least + 1, self.bound - 1

    def _accept(self, doll: Doll, query: Query) -> bool:
        """Take the solution as proof that the doll's count is possible, unless the caller has a say on it."""
        if not doll.around:
            query.consider(self.values())
            return False
        if doll.size >= CHECKED_SHARE * len(self.program.objective) and query.refute(self.values()):
            return False
        self.findings.possible.add((doll.number, doll.least))
        return True

    def _at_least(self, doll: Doll, k: int) -> int:
        """The totalizer's literal for k failures, made when it is first needed. What is known to fail is left out."""
        if k not in doll.failing:
            doll.failing[k] = literal = self.fresh()
            left, right = doll.inside
            for i in range(max(left.least, k - right.size), min(left.size, k - right.least) + 1):
                shares = (left, i), (right, k - i)
                self.solver.add_clause([literal, *(-self._at_least(half, j) for half, j in shares if j > half.least)])
            if k - 1 > doll.least:
                self.solver.add_clause([-literal, self._at_least(doll, k - 1)])
        return doll.failing[k]
