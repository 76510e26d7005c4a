"""One thread of the local search. It calls the kernels in slices, between which it looks at the clock."""

import math
import time
from collections.abc import Sequence

import numpy as np

from milp_contract.runtime.bracket import Answer, Bracket
from milp_contract.runtime.budget import Budget
from milp_contract.search.compiled import KERNELS
from milp_contract.search.cooling import Cooling
from milp_contract.search.forest import WORK
from milp_contract.search.moves import Schedule, Walk, anneal, set_edges, sweep

SLICE, INTERPRETED_SLICE = 3_000_000, 20_000  # of work, each under a tenth of a second
PENALTY = 0.3  # in value, of contracting an edge as long as the allowance
CLOSING = 0.3  # the share of moves in the weak problem that may merge a violated pair


class Annealer:
    """Its forest is feasible between any two slices, and the best one is offered to the bracket after each."""

    def __init__(self, walk: Walk, bracket: Bracket, found_by: str) -> None:
        self.walk, self.bracket, self.found_by = walk, bracket, found_by
        self.cooling = Cooling(1, 0)
        self.rate = math.inf  # work a second
        self.seen = 0  # the best value that it has found or taken over

    @property
    def work(self) -> int:
        return int(self.walk.forest.counters[WORK])

    @property
    def contracted(self) -> np.ndarray:
        return self.walk.forest.contracted

    def restore(self, edges: np.ndarray) -> None:
        KERNELS(set_edges)(self.walk, edges, False)

    def become(self, feasible: Sequence[int] | np.ndarray) -> None:
        """Take over an answer, unchecked."""
        wanted = np.zeros_like(self.contracted)
        wanted[np.asarray(feasible, dtype=np.int64)] = True
        self.restore(np.flatnonzero(self.contracted & ~wanted))
        KERNELS(set_edges)(self.walk, np.flatnonzero(wanted & ~self.contracted), True)

    def sweep(self, edges: np.ndarray, budget: Budget, work: float = math.inf) -> None:
        """Contract each of these edges that fits, until about this much work is done."""
        position, until = 0, self.work + work
        while position < len(edges) and self.work < until:
            budget.tick()
            if not KERNELS.loaded and position:
                KERNELS.ready()
            position = KERNELS(sweep)(self.walk, edges, position, self.work + _slice())
            self._offer(budget)

    def reachable(self, budget: Budget) -> float:
        """The work that the time left allows."""
        return 0.98 * self.rate * max(budget.seconds_left(), 1e-9)

    def cool(self, edges: np.ndarray, budget: Budget, work: float) -> None:
        """Anneal on these edges until the cycle ends or this much work is done."""
        graph, cooling, until = self.walk.graph, self.cooling, self.work + math.ceil(min(work, 2**60))
        penalty = PENALTY / graph.allowance if graph.allowance and not graph.weak else 0.0
        while cooling.left and self.work < until:
            budget.tick()
            cooling.fit(self.reachable(budget))
            start, clock = self.work, time.monotonic()
            schedule = Schedule(start, start + cooling.left, cooling.temperature, cooling.cold, penalty, CLOSING)
            KERNELS(anneal)(self.walk, edges, schedule, min(until, schedule.end, start + _slice()))
            cooling.spend(self.work - start)
            rate = (self.work - start) / max(1e-6, time.monotonic() - clock)
            self.rate = 0.8 * self.rate + 0.2 * rate if rate / 5 < self.rate < 5 * rate else rate
            self._offer(budget)

    def _offer(self, budget: Budget) -> None:
        value = int(self.walk.best_value[0])
        self.seen = max(self.seen, value)
        if value > self.bracket.value:
            self.bracket.offer(Answer(np.flatnonzero(self.walk.best).tolist(), value, self.found_by))
        budget.announce("searching")
        budget.verify_if_due()


def _slice() -> int:
    return SLICE if KERNELS.loaded else INTERPRETED_SLICE
