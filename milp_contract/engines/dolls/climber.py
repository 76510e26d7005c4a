"""A refuter that needs its caller less: it checks its own solutions, and settles many easy dolls in one task."""

import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from milp_contract.engines.dolls.refuter import Refuter, Report, Rise, Setup, Task
from milp_contract.engines.dolls.tree import Cube, Doll, Limits
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.deputy import Cuts

TASK_SECONDS = 1.0  # the search for cuts is not counted as work, and a report must not be overdue for it

CutsFor = Callable[[Sequence[int], Budget], Cuts]  # clauses that a solution breaks, and no feasible answer does


class Separation(NamedTuple):
    """How cuts are found on a worker, and reach the caller's program."""

    make: Callable[[Budget], CutsFor]  # it can be pickled
    adopt: Callable[[Cuts], None]


class Climber(Refuter):
    def __init__(self, setup: Setup, make: Callable[[Budget], CutsFor] | None, budget: Budget) -> None:
        """With no way to find cuts, it leaves every solution to its caller."""
        super().__init__(setup, budget)
        self.make, self.budget, self.due = make, budget, 0.0
        self.cuts: list[Cuts] = []  # of each solution in this task

    @cached_property
    def cuts_for(self) -> CutsFor:
        """It takes a while to make, and a long refutation has no solution to check."""
        assert self.make
        return self.make(self.budget)

    def perform(self, task: Task, budget: Budget) -> Report:
        self.take_news(task, budget)
        start, self.cuts = self.propagations, []
        until, self.due = start + task.work, time.monotonic() + TASK_SECONDS
        # The root's solutions go to the caller, which makes answers of them.
        refute = self._refute_with_cuts if self.make and not task.is_about_the_root else self.refute
        refuted, solution = refute(task.cubes, task.wants_values, until, budget)
        rises = self._climb(task, until, budget)
        return Report(refuted, solution, self.lemmas(), self.propagations - start, rises, self.cuts)

    def _climb(self, task: Task, until: int, budget: Budget) -> list[Rise]:
        """A doll that turns out to be hard is left to the agenda, and so are those around it."""
        rises, unsettled = [], {number for number, *_ in task.easy}
        for number, is_checked, work in task.easy:
            doll, start = self.dolls[number], self.propagations
            if start >= until or time.monotonic() > self.due:
                break
            if unsettled.isdisjoint(half.number for half in doll.inside):
                if is_settled := self._settle(doll, is_checked, min(until, start + work), budget):
                    unsettled.remove(number)
                rises.append(Rise(number, doll.least, is_settled, self.propagations - start))
        return rises

    def _settle(self, doll: Doll, is_checked: bool, until: int, budget: Budget) -> bool:
        self.take_least(doll, sum(half.least for half in doll.inside))
        while doll.least < doll.size:
            cubes = sorted(Cube(((doll.number, doll.least),)).split(self.dolls), key=lambda cube: -cube.share)
            refuted, solution = self._refute_with_cuts([cube.limits for cube in cubes], is_checked, until, budget)
            if refuted < len(cubes):
                return solution is not None
            self.take_least(doll, doll.least + 1)
        return True

    def _refute_with_cuts(
        self, cubes: list[Limits], is_checked: bool, until: int, budget: Budget
    ) -> tuple[int, list[int] | None]:
        """As `refute`, but a solution comes back only if it has no cut, and then without its values."""
        refuted = 0
        while True:
            more, solution = self.refute(cubes[refuted:], is_checked, until, budget)
            refuted += more
            if not (solution and (cuts := self.cuts_for(solution, budget))):
                return refuted, solution and []
            self.cuts.append(cuts)
            self.add_clauses(cuts, budget)
            if time.monotonic() > self.due:
                return refuted, None
