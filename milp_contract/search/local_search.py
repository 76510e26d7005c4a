"""A greedy start and simulated annealing, for one connected instance of any size."""

import math
from collections.abc import Generator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from combinatorial.problem.instance import Instance
from milp_contract.graphs.rounding import Rounding
from milp_contract.presolve.contractible import candidate_components
from milp_contract.runtime.bracket import Answer, Bracket
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Steps
from milp_contract.runtime.strategy import Strategy
from milp_contract.runtime.threads import in_parallel
from milp_contract.search.annealer import Annealer, seconds_for
from milp_contract.search.compiled import KERNELS, hub_labels, measured_trees
from milp_contract.search.constructions import central_ball, costs_by_traffic
from milp_contract.search.cooling import Cooling
from milp_contract.search.moves import new_walk
from milp_contract.search.oracle import FAR, Oracle, blank_labels, distance_matrix, distances_from, required_matrix
from milp_contract.search.rounding import RoundedGraph, rounded

MAX_THREADS = 8
TURN_SECONDS = 0.09  # of work
BALL_SHARE = 0.1  # of the vertices; the greedy start builds on a ball that holds more
ADDITIVE_POWER, LOCAL_POWER = 1 / 3, 0.05  # of an edge's traffic, in its cost. With α > 1 it only breaks ties
BIAS = 3.0  # towards cheap edges, on a large graph with α = 1, where few of the others ever fit
HORIZON_FADES, HORIZON_EDGES = 8, 40
INTERPRETED_SECONDS = 0.5
INTERPRETED_PAIRS_UP_TO = 300  # vertices; with a tolerance function a single move tries all pairs
SWEEPS_PER_SPLIT = 8  # putting the threads' parts together costs under one sweep
FINAL_SHARE = 0.08  # of a cycle, for one thread to mend the seams between the parts


class LocalSearch:
    """Offers ever better answers to a bracket, and starts from the bracket's when that is the best it has seen."""

    def __init__(self, instance: Instance, bracket: Bracket, strategy: Strategy) -> None:
        self.instance, self.bracket, self.strategy = instance, bracket, strategy
        self.needs_labels = bool(instance.problem.affine) and instance.n >= strategy.labels_from
        self.has_equal_lengths = min(instance.lengths) == max(instance.lengths)
        self.name = "greedy" if strategy.method == "greedy" else "search"
        self.annealers: list[Annealer] = []
        self.blind_steps: Steps | None = None  # what is left of the first sweep, while hub labels are being made
        self.sweep_work = 0  # of the greedy start, once it is finished
        self.draw = np.random.default_rng(strategy.seed)

    @cached_property
    def graph(self) -> RoundedGraph:
        return rounded(self.instance)

    @cached_property
    def edges(self) -> np.ndarray:
        """Those that might be contracted, the cheapest first."""
        graph, possible = self.graph, np.array(self.instance.unbarred, dtype=np.int64)
        if graph.allowance < 0:  # rounding has used it up
            return possible[:0]
        if graph.affine and not graph.weak:
            component = np.array(candidate_components(self.instance))[graph.ends[possible]]
            possible = possible[component[:, 0] == component[:, 1]]
        return possible[np.argsort(graph.before[possible], kind="stable")].astype(np.int64)

    @property
    def modest_work(self) -> int:
        """Well under a second up to a thousand edges, and a few seconds at most."""
        return min(len(self.edges) * min(200 * len(self.edges), 20_000), 150_000_000)

    def start(self, budget: Budget) -> Steps:
        """The obvious answers, and then, cheapest first, each edge that fits."""
        if self.annealers or not len(self.edges):
            return
        self.cost = self.graph.before
        ball = self._ball()
        self.bracket.offer(Answer(ball.tolist(), self.instance.value(ball.tolist()) if len(ball) else 0, self.name))
        if not self.bracket.gap:
            return
        KERNELS.ready()
        if self.graph.affine:  # an answer at once: without distances, a path's own length stands for the shortest
            steps = self._annealer(blank_labels(self.instance.n, width=0)).sweep(self.edges, budget)
            work, self.blind_steps = next(steps), steps if self.needs_labels else None
            yield work
        leader, self.blind_steps = self._annealer((yield from self._oracle(budget))), None
        if self.bracket.answer.found_by != self.name:
            yield from self._catch_up(leader, budget)
        elif len(ball) > BALL_SHARE * self.instance.n:
            leader.become(ball)
        yield from leader.sweep(self.edges, budget)
        if self.cost is not self.graph.before and self.has_equal_lengths:
            # Equal lengths often mean a lattice, which the edges' own order tiles better than annealing can.
            yield from self._annealer(leader.walk.oracle).sweep(np.sort(self.edges), budget)
        self.annealers, self.sweep_work = [leader], leader.work

    def anneal(self, budget: Budget, work: float = math.inf, may_give_up: bool = False) -> Steps:
        """Until each thread has done this much work. If provers are waiting, the interpreter may give up early."""
        yield from self.start(budget)
        if not self.annealers:
            return
        leader, was_compiled = self.annealers[0], KERNELS.loaded
        first = leader.work
        while (left := work - (leader.work - first)) > 0:
            budget.tick()
            if KERNELS.ready() and not was_compiled:
                leader.cooling, was_compiled = Cooling(1, 0), True  # its plan was made for the interpreter's pace
            if may_give_up and not was_compiled and seconds_for(leader.work - first) > INTERPRETED_SECONDS:
                return
            threads, start = min(1 + budget.idle_threads(), MAX_THREADS), leader.work
            self.annealers += [self._annealer(leader.walk.oracle) for _ in range(threads - len(self.annealers))]
            if threads == 1 or self._can_split():
                self._take_turn(leader, left, self.annealers[1:threads], budget)
            else:
                in_parallel([partial(self._take_turn, each, left, []) for each in self.annealers[:threads]], budget)
            yield seconds_for(leader.work - start)

    def _ball(self) -> np.ndarray:
        """Unless the problem is weak, it stays feasible without its barred edges."""
        conditions, barred = self.instance.conditions, list(self.instance.barred)
        if not self.graph.affine or conditions.apart or conditions.merge or (barred and self.graph.weak):
            return self.edges[:0]
        return np.setdiff1d(central_ball(self.graph), barred).astype(np.int64)

    def _oracle(self, budget: Budget) -> Generator[float, None, Oracle]:
        is_large = self.needs_labels if self.graph.affine else self.instance.n > INTERPRETED_PAIRS_UP_TO
        while is_large and KERNELS.is_awaited():
            yield 0.1
        if not self.graph.affine:
            return required_matrix(self.instance, budget)
        if self.instance.n >= self.strategy.large_from or self.needs_labels:
            trees = measured_trees(self.graph, self.strategy.seed, budget)
            power = ADDITIVE_POWER if self.instance.problem.is_additive else LOCAL_POWER
            self.cost = costs_by_traffic(self.graph, trees, self.edges, power)
            self.edges = self.edges[np.argsort(self.cost[self.edges], kind="stable")]
            if self.needs_labels:
                return (yield from hub_labels(self.graph, trees, self._horizon(), budget))
        return distance_matrix(self.graph, budget)

    def _horizon(self) -> float:
        """With α > 1 a path earns the allowance back within αβ/(α − 1), and distances far beyond hardly matter.

        On a lattice they do, since a good tiling leaves long paths with no slack at all.
        """
        tolerance = self.instance.problem.affine
        assert tolerance
        fading = float(min(tolerance.alpha, Fraction(2)) - 1)
        if not fading or self.has_equal_lengths:
            return FAR
        return max(HORIZON_FADES * self.graph.allowance / fading, HORIZON_EDGES * self.graph.before.mean().item())

    def _annealer(self, oracle: Oracle) -> Annealer:
        walk = new_walk(self.graph, oracle, self.edges, self.cost, int(self.draw.integers(2**31)))
        has_bias = self.instance.problem.is_additive and self.needs_labels
        annealer = Annealer(walk, self.bracket, self.name, BIAS if has_bias else 1.0)
        if self.instance.conditions.merge:
            annealer.become([])
        return annealer

    def _catch_up(self, annealer: Annealer, budget: Budget) -> Steps:
        """The tests of a move assume a forest that is feasible in the rounded lengths, which another's may not be."""
        answer = self.bracket.answer
        if answer.value > annealer.seen:
            annealer.seen = answer.value
            if answer.found_by == annealer.found_by or not Rounding(self.instance).margin:
                annealer.become(answer.edges)
            else:
                annealer.become([])
                yield from annealer.sweep(self.edges[np.isin(self.edges, answer.edges)], budget)

    def _take_turn(self, annealer: Annealer, work_left: float, helpers: list[Annealer], budget: Budget) -> None:
        cooling = annealer.cooling
        if not cooling.left:
            sum(self._catch_up(annealer, budget))
            cooling.edges, cooling.planned = len(self.edges), max(cooling.planned, 2 * self.sweep_work)
            cooling.begin_cycle(min(annealer.reachable(budget), work_left))
            cooling.is_last &= work_left == math.inf
        turn = min(SWEEPS_PER_SPLIT * self.sweep_work, cooling.left - FINAL_SHARE * cooling.length)
        if helpers and turn > 2 * self.sweep_work:
            self._cool_in_parts([annealer, *helpers], turn, budget)
        else:
            annealer.cool(self.edges, budget, min(work_left, TURN_SECONDS / seconds_for(1)))

    def _can_split(self) -> bool:
        """Whether changes in distant parts of the graph seldom matter to each other."""
        return self.instance.problem.is_local and not self.graph.weak and len(self.edges) >= self.strategy.split_from

    def _cool_in_parts(self, annealers: list[Annealer], work: float, budget: Budget) -> None:
        """Each thread anneals a band of the graph. The first then makes the others' changes, as far as they fit."""
        leader, *helpers = annealers
        base = leader.contracted.copy()
        for helper in helpers:
            helper.become(np.flatnonzero(base))
            helper.cooling, helper.clock = replace(leader.cooling), leader.clock
            helper.recent_work, helper.recent_seconds = leader.recent_work, leader.recent_seconds
        remote = int(distances_from(self.graph, int(self.draw.integers(self.instance.n))).argmax())
        by_distance = np.argsort(distances_from(self.graph, remote)[self.graph.ends[self.edges, 0]], kind="stable")
        bands = np.array_split(self.edges[by_distance], len(annealers))[:: self.draw.choice([1, -1])]
        in_parallel(
            [partial(annealer.cool, band, work=work) for annealer, band in zip(annealers, bands, strict=True)], budget
        )
        for helper in helpers:
            leader.restore(np.flatnonzero(base & ~helper.contracted))
            sum(leader.sweep(self.edges[(helper.contracted & ~base)[self.edges]], budget))
