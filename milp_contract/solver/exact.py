"""Solve some candidate edges exactly, as if no others could be contracted: presolve, greedy, conflicts, engines."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial

import numpy as np

from milp_contract.bounds.conflicts import DENSE, VERY_DENSE, ConflictSearch
from milp_contract.bounds.cut_loop import cut_loop
from milp_contract.core.bracket import Bracket, Route
from milp_contract.core.budget import Budget, OutOfTime
from milp_contract.core.errors import SolverError, TooLarge
from milp_contract.core.region import Paths, fits, region_of
from milp_contract.core.scheduling import Work, in_parallel
from milp_contract.core.strategy import Strategy
from milp_contract.engines import ABILITIES, engine_for
from milp_contract.engines.cores import Cores
from milp_contract.engines.dolls import Dolls, Findings
from milp_contract.engines.glucose import Glucose
from milp_contract.models.bisection import can_nest, nested_savings
from milp_contract.models.cuts import CutsModel
from milp_contract.models.unfolding import forbid_triples, is_additive, unfold
from milp_contract.presolve.merges import Merges, merges_of
from milp_contract.presolve.probing import probe
from milp_contract.search.greedy import greedy

BRIEF_STEPS = 300  # of the search on conflicts
# Path rows are unfolded after so many solutions that broke the tolerance. Glucose's rounds are cheap, so it can wait,
# and longer while α > 1 and the rows are the smaller part of the program.
UNFOLD_AFTER, UNFOLD_AFTER_GLUCOSE, UNFOLD_AFTER_FEW = 4, 10, 100
TINY, UNREPAIRED_ROUNDS, REPAIR_EVERY = 100, 3, 8  # terminals, and solutions that broke the tolerance


class ExactSolver:
    """Holds what has been built for one region, so that work which ran out of time can go on later.

    Edges are numbered as in the region here, and as in the whole graph in the bracket. Any step may raise TooLarge.
    """

    def __init__(
        self,
        paths: Paths,
        candidates: list[int],
        vertices: Collection[int],
        bracket: Bracket,
        strategy: Strategy,
        budget: Budget,
        hint: Collection[int] = (),
    ) -> None:
        """Presolve, and offer a greedy answer that starts from the hinted edges."""
        if not fits(paths, candidates, strategy):
            raise TooLarge
        budget.announce("presolving")
        self.bracket, self.strategy = bracket, strategy
        self.region = region = region_of(paths, candidates, sorted(vertices), budget)
        self.mergeable = probe(region, budget)
        self.merges: Merges | None = None
        self.model: CutsModel | None = None
        self.has_glucose = strategy.short_cuts and ABILITIES[strategy.engine].has_companion
        self.cores: Cores | None = None
        self.dolls: list[Dolls] = []  # one for each of two threads
        self.broken = 0  # how many promising solutions have broken the tolerance
        self.has_tried = self.has_tried_sums = self.has_unfolded = False
        region.candidates = self.mergeable.edges
        self.order = sorted(region.candidates, key=lambda e: region.before[region.instance.edges[e]])
        bracket.tighten(region.instance.value(self.order), by=Route("cuts"))
        if bracket.gap:
            budget.announce("greedy")
            hinted = [e for e in self.order if region.origin[e] in hint]
            bracket.offer(region.answer(greedy(region, [*hinted, *self.order], strategy, budget.share(0.5)), "cuts"))

    def count_savings(self, budget: Budget) -> Merges:
        if not self.merges:
            self.merges = merges_of(self.region, self.mergeable, budget)
            self.bracket.tighten(len(self.merges.savings), by=Route("cuts"))
        return self.merges

    def try_briefly(self, budget: Budget) -> None:
        """The short cuts that settle most instances, on one thread."""
        if self.has_tried or not self.bracket.gap:
            return
        merges = self.count_savings(budget)
        with self._checked():
            if self.strategy.short_cuts and self.bracket.gap and ConflictSearch.fits(merges):
                self._search_conflicts(merges, budget)
            self._by_cores(self.strategy.head_start, budget)
            if self.bracket.gap and self.has_glucose and not self.cores:
                self._by_engine(budget, only_briefly=True)
        self.has_tried = True

    def prove(self, budget: Budget, interlude: Work = lambda budget: None) -> None:
        """Close the bracket, or raise OutOfTime. The interlude runs now and then, on the last thread."""

        def second_thread(budget: Budget) -> None:
            interlude(budget)
            if not self.dolls:
                return self._by_engine(budget)
            if self.cores:
                self._by_cores_while_ahead(budget)
            elif not self.has_tried_sums:
                self.has_tried_sums = True
                with suppress(OutOfTime):
                    self._by_engine(budget.within(self.strategy.arithmetic_turn))
            self._in_turns(self.dolls[1], interlude, budget)
            self._by_engine(budget)

        self.try_briefly(budget)
        if not self.bracket.gap:
            return
        budget = budget.until(self.bracket.closed)
        with self._checked(), suppress(OutOfTime):
            first = self._first_prover(budget)
            if first and budget.workers > 1:
                jobs: list[Work] = [partial(self._run, first, math.inf), lambda turn: second_thread(turn.on(1))]
                in_parallel([*jobs, self._by_engine][: budget.workers], budget.on(budget.workers - 2))
            else:
                interlude(budget)
                if first and self.cores:
                    self._in_turns(first, interlude, budget)
                self._by_engine(budget)
        if self.bracket.gap:
            raise OutOfTime

    def _model(self, budget: Budget) -> CutsModel:
        if not self.model:
            abilities, merges = ABILITIES[self.strategy.engine], self.count_savings(budget)
            budget.announce("building the model")
            self.model = CutsModel(self.region, self.mergeable, merges, abilities.largest, budget)
            if self.has_glucose and not self.model.program.arithmetic:
                self.cores = Cores(self.model.program)
        return self.model

    def _first_prover(self, budget: Budget) -> Glucose | None:
        """Dolls, or cores where the savings are too many to nest."""
        program, merges = self._model(budget).program, self.count_savings(budget)
        if self.has_glucose and not self.dolls and can_nest(len(merges.savings), self.region.k):
            nesting = nested_savings(merges.savings, np.array(merges.pairs), self.region.before, budget)
            findings = Findings()
            self.dolls = [Dolls(program, nesting, findings, thread) for thread in (0, 1)]
        return self.dolls[0] if self.dolls else self.cores

    def _by_engine(self, budget: Budget, only_briefly: bool = False) -> None:
        def go_on() -> bool:
            return (engine.is_brief or not only_briefly) and self._unfold_if_due(budget)

        budget.tick()
        model = self._model(budget)
        engine = engine_for(model.program, self.strategy.engine, self.strategy.seed)
        cut_loop(model, engine, self.bracket, budget, self._repair, go_on)

    def _by_cores(self, work: float, budget: Budget) -> None:
        if self.bracket.gap and self._model(budget) and self.cores:
            self._run(self.cores, work, budget)

    def _by_cores_while_ahead(self, budget: Budget) -> None:
        """They stay ahead of the dolls where few edges interact, however large the graph."""
        while self.bracket.gap and self.cores and self.cores.bound < self.dolls[0].bound:
            self._by_cores(self.cores.work + self.strategy.head_start, budget)

    def _in_turns(self, glucose: Glucose, interlude: Work, budget: Budget) -> None:
        """While a proof is long in coming, a better answer may be what is missing."""
        while self.bracket.gap and glucose.work < self.strategy.dolls_turn:
            self._run(glucose, min(glucose.work + self.strategy.between_interludes, self.strategy.dolls_turn), budget)
            budget.tick()
            interlude(budget)

    def _run(self, glucose: Glucose, work: float, budget: Budget) -> None:
        """Until it has done this much work in all."""

        def go_on() -> bool:
            return glucose.work < work and self._unfold_if_due(budget)

        glucose.most_work, glucose.round_work = work, 10_000 + 4 * self.region.k**2
        cut_loop(self._model(budget), glucose, self.bracket, budget, self._repair, go_on)

    def _search_conflicts(self, merges: Merges, budget: Budget) -> None:
        """Where conflicts are dense this may soon be over. If the value just counts merges, it also beats the engines
        on whatever they do not settle at once."""
        bracket, region, search = self.bracket, self.region, ConflictSearch(merges)
        bracket.tighten(search.bound(), by=Route("cuts"))

        def attempt(chosen: set[int]) -> None:
            steps = (region.edge_between.get(merges.pairs[y]) for y in sorted(chosen))
            bracket.offer(region.answer(self._greedy_from([e for e in steps if e is not None], budget), "cuts"))

        def to_the_end(step: int) -> bool:
            if step == self.strategy.conflict_steps:
                with suppress(TooLarge):
                    self._by_cores(self.strategy.head_start, budget)
            return bracket.gap > 0

        if bracket.gap and len(search.reasons) == len(merges.savings) and search.density >= DENSE:
            search.run(bracket, attempt, to_the_end, budget)
        elif bracket.gap and search.density >= VERY_DENSE:
            search.run(bracket, attempt, lambda step: step <= BRIEF_STEPS, budget)

    def _repair(self, edges: list[int], budget: Budget) -> list[int]:
        """Not always. On a tiny region the first rounds usually end in the optimum, and on a larger one it is slow."""
        self.broken += 1
        is_due = self.broken > UNREPAIRED_ROUNDS if self.region.k < TINY else self.broken % REPAIR_EVERY == 1
        return self._greedy_from(edges, budget) if is_due else []

    def _greedy_from(self, edges: list[int], budget: Budget) -> list[int]:
        return greedy(self.region, [*edges, *self.order], self.strategy, budget.share(0.2))

    def _unfold_if_due(self, budget: Budget) -> bool:
        """Between rounds, unfold the path rows if they keep coming. Then the loop goes on."""
        assert self.model
        are_many = is_additive(self.region.instance.tolerance) or self.model.program.size() > 2 * self.model.first_size
        patience = UNFOLD_AFTER_GLUCOSE if are_many else UNFOLD_AFTER_FEW
        with self.model.program.lock:
            due = self.model.path_rounds >= (patience if self.has_glucose else UNFOLD_AFTER)
            if due and not self.has_unfolded and ABILITIES[self.strategy.engine].learns_clauses:
                self.has_unfolded = True
                if not unfold(self.model, budget):
                    forbid_triples(self.model, budget)
        return True

    @contextmanager
    def _checked(self) -> Iterator[None]:
        """CP-SAT and Glucose only show that nothing better exists, which a false cut would make easy."""
        try:
            yield
        finally:
            if self.model and self.bracket.route.engines:
                best = set(self.bracket.answer.edges)
                if not self.model.admits([e for e, original in enumerate(self.region.origin) if original in best]):
                    raise SolverError("the model excludes a feasible answer, so its bound cannot be trusted")


def group_prover(
    paths: Paths, strategy: Strategy, candidates: list[int], vertices: set[int], hint: set[int], bracket: Bracket
) -> Work:
    """Work that closes a group's bracket, and keeps its progress from call to call."""
    solver = None

    def work(budget: Budget) -> None:
        nonlocal solver
        solver = solver or ExactSolver(paths, candidates, vertices, bracket, strategy, budget, hint)
        solver.prove(budget)

    return work
