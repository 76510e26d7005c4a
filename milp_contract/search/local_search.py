"""A greedy start and simulated annealing, for one connected instance of any size."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from combinatorial.problem.instance import Instance
from combinatorial.problem.tolerance import Affine
from milp_contract.presolve.contractible import candidate_components
from milp_contract.runtime.bracket import Bracket
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.scheduling import in_parallel
from milp_contract.runtime.strategy import Strategy
from milp_contract.search.annealer import Annealer
from milp_contract.search.compiled import KERNELS, hub_labels
from milp_contract.search.cooling import Cooling
from milp_contract.search.moves import new_walk
from milp_contract.search.oracle import Oracle, blank_labels, distance_matrix, distances_from, required_matrix
from milp_contract.search.rounding import RoundedGraph, divisor_for, rounded

MAX_THREADS = 8
INTERPRETED_SECONDS = 0.5
INTERPRETED_PAIRS_UP_TO = 300  # vertices; with a tolerance function a single move tries all pairs
SWEEPS_PER_SPLIT = 8  # putting the threads' parts together costs under one sweep
FINAL_SHARE = 0.08  # of a cycle, for one thread to mend the seams between the parts


class LocalSearch:
    """Offers ever better answers to a bracket, and starts from the bracket's when that is the best it has seen.

    Each step raises OutOfTime when its budget ends, and goes on from there when it is called again.
    """

    def __init__(self, instance: Instance, bracket: Bracket, strategy: Strategy) -> None:
        self.instance, self.bracket, self.strategy = instance, bracket, strategy
        self.needs_labels = isinstance(instance.problem.tolerance, Affine) and instance.n >= strategy.labels_from
        self.annealers: list[Annealer] = []
        self.sweep_work = 0  # of the greedy start, once it is finished
        self.has_constructed = False
        self.draw = np.random.default_rng(strategy.seed)

    @cached_property
    def graph(self) -> RoundedGraph:
        return rounded(self.instance)

    @cached_property
    def edges(self) -> np.ndarray:
        """Those that might be contracted, shortest first."""
        graph, tolerance, possible = self.graph, self.instance.problem.tolerance, np.arange(self.instance.m)
        if graph.allowance < 0:  # rounding has used it up
            return possible[:0]
        if isinstance(tolerance, Affine) and not graph.weak:
            component = np.array(candidate_components(self.instance, tolerance))[graph.ends]
            possible = possible[component[:, 0] == component[:, 1]]
        return possible[np.argsort(graph.before[possible], kind="stable")].astype(np.int64)

    @property
    def modest_work(self) -> int:
        """Well under a second up to a thousand edges, and a few seconds at most."""
        return min(len(self.edges) * min(200 * len(self.edges), 20_000), 150_000_000)

    def construct(self, budget: Budget) -> None:
        """An answer at once, without any distances: it takes a path's own length for that of the shortest.

        That can make its searches very long, and bounds wait for it, so its work is limited.
        """
        if self.graph.affine and not self.has_constructed:
            self._annealer(blank_labels(self.instance.n, width=0)).sweep(
                self.edges, budget, self.strategy.construct_work
            )
            self.has_constructed = True

    def first_answer(self, budget: Budget) -> None:
        """The quickest that is of use. Before the compiler has finished it may be cut short."""
        if not KERNELS.ready():
            budget = budget.within(INTERPRETED_SECONDS)
        if self.needs_labels:
            self.construct(budget)
        else:
            self.greedy(budget)

    def greedy(self, budget: Budget) -> None:
        """Shortest first, contract each edge that fits."""
        if self.sweep_work or not len(self.edges):
            return
        KERNELS.ready()
        if not self.annealers:
            self.annealers.append(self._annealer(self._oracle(budget)))
        leader = self.annealers[0]
        if self.bracket.answer.found_by != leader.found_by:
            self._catch_up(leader, budget)
        start = leader.work
        leader.sweep(self.edges, budget)
        self.sweep_work = leader.work - start

    def anneal(self, budget: Budget, work: float = math.inf) -> None:
        """Improve the answer until the bracket is closed, or each thread has done this much work."""
        budget = budget.until(self.bracket.closed)
        self.greedy(budget)
        if not len(self.edges):
            return
        threads = min(budget.workers, MAX_THREADS)
        self.annealers += [self._annealer(self.annealers[0].walk.oracle) for _ in range(threads - len(self.annealers))]
        if threads == 1 or self._can_split():
            self._run(self.annealers[0], work, self.annealers[1:threads], budget)
        else:
            in_parallel([partial(self._run, annealer, work, []) for annealer in self.annealers[:threads]], budget)

    def anneal_briefly(self, budget: Budget) -> None:
        """For the time between provers, which should not wait for the interpreter."""
        with suppress(OutOfTime):
            turn = budget.share(0.5)
            self.anneal(
                turn if KERNELS.ready() else turn.within(INTERPRETED_SECONDS),
                10 * self.modest_work if self.instance.n < self.strategy.large_from else self.modest_work,
            )

    def _oracle(self, budget: Budget) -> Oracle:
        if not self.graph.affine:
            if self.instance.n > INTERPRETED_PAIRS_UP_TO:
                while KERNELS.is_awaited():
                    budget.tick()
            return required_matrix(self.instance, budget)
        if not self.needs_labels:
            return distance_matrix(self.graph, budget)
        self.construct(budget)
        while KERNELS.is_awaited():
            budget.tick()
        return hub_labels(self.graph, self.strategy.seed, budget)

    def _annealer(self, oracle: Oracle) -> Annealer:
        walk = new_walk(self.graph, oracle, self.edges, int(self.draw.integers(2**31)))
        return Annealer(walk, self.bracket, "search" if self.strategy.local_search else "greedy")

    def _catch_up(self, annealer: Annealer, budget: Budget) -> None:
        """The tests of a move assume a forest that is feasible in the rounded lengths, which another's may not be."""
        answer = self.bracket.answer
        if answer.value > annealer.seen:
            annealer.seen = answer.value
            if self.is_exact or answer.found_by == annealer.found_by:
                annealer.become(answer.edges)
            else:
                annealer.become([])
                annealer.sweep(self.edges[np.isin(self.edges, answer.edges)], budget)

    @cached_property
    def is_exact(self) -> bool:
        return divisor_for(self.instance) == 1

    def _run(self, annealer: Annealer, work: float, helpers: list[Annealer], budget: Budget) -> None:
        until = annealer.work + work
        annealer.cooling.edges = len(self.edges)
        annealer.cooling.planned = max(annealer.cooling.planned, 2 * self.sweep_work)
        while annealer.work < until:
            budget.tick()
            if not KERNELS.loaded and KERNELS.ready():
                annealer.cooling = Cooling(len(self.edges), 0)  # its plan was made for the interpreter's pace
            if not annealer.cooling.left:
                self._catch_up(annealer, budget)
                annealer.cooling.begin_cycle(min(annealer.reachable(budget), until - annealer.work))
                annealer.cooling.is_last &= work == math.inf
            turn = min(
                SWEEPS_PER_SPLIT * self.sweep_work, annealer.cooling.left - FINAL_SHARE * annealer.cooling.length
            )
            if helpers and turn > 2 * self.sweep_work:
                self._cool_in_parts([annealer, *helpers], turn, budget)
            else:
                annealer.cool(self.edges, budget, min(until - annealer.work, math.inf if KERNELS.loaded else 100_000))

    def _can_split(self) -> bool:
        """Whether changes in distant parts of the graph seldom matter to each other."""
        tolerance, graph = self.instance.problem.tolerance, self.graph
        is_local = isinstance(tolerance, Affine) and tolerance.alpha > 1 and not graph.weak
        return is_local and len(self.edges) >= self.strategy.split_from

    def _cool_in_parts(self, annealers: list[Annealer], work: float, budget: Budget) -> None:
        """Each thread anneals a band of the graph. The first then makes the others' changes, as far as they fit."""
        leader, *helpers = annealers
        base = leader.contracted.copy()
        for helper in helpers:
            helper.become(np.flatnonzero(base))
            helper.cooling, helper.rate = replace(leader.cooling), leader.rate
        remote = int(distances_from(self.graph, int(self.draw.integers(self.instance.n))).argmax())
        by_distance = np.argsort(distances_from(self.graph, remote)[self.graph.ends[self.edges, 0]], kind="stable")
        bands = np.array_split(self.edges[by_distance], len(annealers))[:: self.draw.choice([1, -1])]
        in_parallel(
            [partial(annealer.cool, band, work=work) for annealer, band in zip(annealers, bands, strict=True)], budget
        )
        budget.tick()
        for helper in helpers:
            leader.restore(np.flatnonzero(base & ~helper.contracted))
            leader.sweep(self.edges[(helper.contracted & ~base)[self.edges]], budget)
