"""One thread of the local search. It calls the kernels in slices, between which it looks at the clock."""

import math
import time
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from milp_contract.runtime.bracket import Answer, Bracket
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Steps
from milp_contract.search.compiled import KERNELS
from milp_contract.search.cooling import Cooling
from milp_contract.search.forest import WORK, plant
from milp_contract.search.moves import Schedule, Walk, anneal, restore, sweep
from milp_contract.search.rounding import RoundedGraph

WORK_PER_SECOND = 60_000_000
SLICE, INTERPRETED_SLICE = 3_000_000, 20_000  # of work, each under a tenth of a second
PENALTY = 0.3  # in value, of contracting an edge as long as the allowance
CLOSING = 0.3  # the share of moves in the weak problem that may merge a violated pair
MEMORY_SECONDS = 1.0  # over which its pace is averaged


class Annealer:
    """Its forest is feasible between any two slices, and the best one is offered to the bracket after each."""

    def __init__(self, walk: Walk, bracket: Bracket, found_by: str, bias: float) -> None:
        self.walk, self.bracket, self.found_by, self.bias = walk, bracket, found_by, bias
        self.cooling = Cooling(1, 0)
        self.seen = 0  # the best value that it has found or taken over
        self.recent_work = self.recent_seconds = 0.0  # with the pauses in which other rows ran
        self.clock = math.inf

    @property
    def work(self) -> int:
        return int(self.walk.forest.counters[WORK])

    @property
    def contracted(self) -> np.ndarray:
        return self.walk.forest.contracted

    def restore(self, edges: np.ndarray) -> None:
        KERNELS(restore)(self.walk, edges)

    def become(self, feasible: Sequence[int] | np.ndarray) -> None:
        """Take over an answer, unchecked, along with the edges that must be contracted."""
        graph, edges = self.walk.graph, np.asarray(feasible, dtype=np.int64)
        KERNELS(plant)(graph, self.walk.forest, _forest_on_locked_edges(graph, edges) if graph.locked.any() else edges)

    def sweep(self, edges: np.ndarray, budget: Budget) -> Steps:
        """Contract each of these edges that fits. The first slice is done whatever the time, for some answer."""
        position = 0
        while position < len(edges):
            start = self.work
            position = KERNELS(sweep)(self.walk, edges, position, start + _slice())
            self._offer(budget)
            yield seconds_for(self.work - start)
            budget.tick()
            KERNELS.ready()

    def reachable(self, budget: Budget) -> float:
        """The work that the time left allows."""
        pace = self.recent_work / self.recent_seconds if self.recent_seconds else math.inf
        return 0.98 * pace * max(budget.seconds_left(), 1e-9)

    def cool(self, edges: np.ndarray, budget: Budget, work: float) -> None:
        """Anneal on these edges until the cycle ends or this much work is done."""
        graph, cooling, until = self.walk.graph, self.cooling, self.work + math.ceil(work)
        penalty = PENALTY * self.bias / graph.allowance if graph.allowance and not graph.weak else 0.0
        while cooling.left and self.work < until:
            budget.tick()
            cooling.fit(self.reachable(budget))
            start, self.clock = self.work, min(self.clock, time.monotonic())
            schedule = Schedule(
                start, start + cooling.left, cooling.temperature, cooling.cold, penalty, CLOSING, self.bias
            )
            KERNELS(anneal)(self.walk, edges, schedule, min(until, schedule.end, start + _slice()))
            cooling.spend(self.work - start)
            self._keep_pace(self.work - start)
            self._offer(budget)

    def _keep_pace(self, work: int) -> None:
        now = time.monotonic()
        seconds, self.clock = min(max(now - self.clock, 1e-6), MEMORY_SECONDS), now
        kept = math.exp(-seconds / MEMORY_SECONDS)
        self.recent_work, self.recent_seconds = kept * self.recent_work + work, kept * self.recent_seconds + seconds

    def _offer(self, budget: Budget) -> None:
        value = int(self.walk.best_value[0])
        self.seen = max(self.seen, value)
        if value > self.bracket.value:
            self.bracket.offer(Answer(np.flatnonzero(self.walk.best).tolist(), value, self.found_by))
        budget.announce("searching")


def _forest_on_locked_edges(graph: RoundedGraph, edges: np.ndarray) -> np.ndarray:
    """It takes those first, so that restoring any other edge leaves their ends merged."""
    edges, n = np.concatenate([np.flatnonzero(graph.locked), edges[~graph.locked[edges]]]), len(graph.arcs.first) - 1
    ranks = csr_array((np.arange(1, len(edges) + 1), tuple(graph.ends[edges].T)), shape=(n, n))
    return edges[minimum_spanning_tree(ranks).data.astype(np.int64) - 1]


def _slice() -> int:
    return SLICE if KERNELS.loaded else INTERPRETED_SLICE


def seconds_for(work: float) -> float:
    return work / WORK_PER_SECOND * SLICE / _slice()
