"""Cores, dolls and the engine on one `cuts` model: which has which thread, and for how long."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from milp_contract.bounds.cut_loop import Repair, cut_loop
from milp_contract.engines import ABILITIES, engine_for
from milp_contract.engines.cores import Cores
from milp_contract.engines.dolls import Dolls, Findings
from milp_contract.engines.glucose import Glucose
from milp_contract.models.bisection import can_nest, nested_savings
from milp_contract.models.cuts import CutsModel
from milp_contract.models.triples import forbid_triples
from milp_contract.models.unfolding import unfold
from milp_contract.presolve.merges import Merges
from milp_contract.runtime.bracket import Bracket
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.scheduling import Work, in_parallel
from milp_contract.runtime.strategy import Strategy


class Portfolio:
    """They share the model's cuts and the bracket. Each keeps what it has learnt, so a step can go on after a pause."""

    def __init__(self, model: CutsModel, merges: Merges, bracket: Bracket, strategy: Strategy, repair: Repair) -> None:
        self.model, self.merges, self.bracket, self.strategy, self.repair = model, merges, bracket, strategy, repair
        self.abilities = ABILITIES[strategy.engine]
        self.has_glucose = strategy.short_cuts and self.abilities.has_companion
        self.cores = Cores(model.program) if self.has_glucose and not model.program.is_arithmetic else None
        self.dolls: list[Dolls] = []  # one for each of two threads
        self.has_tried_sums = self.has_unfolded = False

    def try_cores(self, budget: Budget) -> None:
        if self.bracket.gap and self.cores:
            self._by_glucose(self.cores, self.strategy.head_start, budget)

    def try_briefly(self, budget: Budget) -> None:
        """Cores, or where sums decide, the engine's quick first try."""
        self.try_cores(budget)
        if self.bracket.gap and self.has_glucose and not self.cores:
            self._by_engine(budget, only_briefly=True)

    def prove(self, budget: Budget, interlude: Work) -> None:
        """Close the bracket, or raise OutOfTime. The engine has the threads beyond two."""
        first = self._first_prover(budget)
        if first and budget.workers > 1:
            first_thread = partial(self._by_glucose, first, math.inf)
            jobs: list[Work] = [first_thread, partial(self._second_thread, interlude), self._by_engine]
            return in_parallel(jobs[: budget.workers], budget.on(budget.workers - 2))
        interlude(budget)
        if first and self.cores:
            self._in_turns(first, interlude, budget)
        self._by_engine(budget)

    def _first_prover(self, budget: Budget) -> Glucose | None:
        """Dolls, or cores where the savings are too many to nest."""
        region, merges = self.model.region, self.merges
        if self.has_glucose and not self.dolls and can_nest(len(merges.savings), region.k):
            nesting = nested_savings(merges.savings, np.array(merges.pairs), region.before, budget)
            findings = Findings()
            self.dolls = [Dolls(self.model.program, nesting, findings, thread) for thread in (0, 1)]
        return self.dolls[0] if self.dolls else self.cores

    def _second_thread(self, interlude: Work, budget: Budget) -> None:
        budget = budget.on(1)
        interlude(budget)
        if self.dolls:
            if self.cores:
                self._by_cores_while_ahead(self.cores, budget)
            elif not self.has_tried_sums:
                self.has_tried_sums = True
                with suppress(OutOfTime):
                    self._by_engine(budget.within(self.strategy.arithmetic_turn))
            self._in_turns(self.dolls[1], interlude, budget)
        self._by_engine(budget)

    def _by_cores_while_ahead(self, cores: Cores, budget: Budget) -> None:
        """They stay ahead where few edges interact, however large the graph. A longer run needs a greater lead."""
        turns = 0
        while self.bracket.gap and cores.bound + turns < self.dolls[0].bound:
            self._by_glucose(cores, cores.work + self.strategy.head_start, budget)
            turns += 1

    def _in_turns(self, glucose: Glucose, interlude: Work, budget: Budget) -> None:
        """While a proof is long in coming, a better answer may be what is missing."""
        while self.bracket.gap and glucose.work < self.strategy.dolls_turn:
            work = min(glucose.work + self.strategy.between_interludes, self.strategy.dolls_turn)
            self._by_glucose(glucose, work, budget)
            budget.tick()
            interlude(budget)

    def _by_engine(self, budget: Budget, only_briefly: bool = False) -> None:
        def next_round() -> bool:
            if only_briefly and not engine.is_brief:
                return False
            self._unfold_if_due(budget)
            return True

        budget.tick()
        engine = engine_for(self.model.program, self.strategy.engine, self.strategy.seed)
        cut_loop(self.model, engine, self.bracket, budget, self.repair, next_round)

    def _by_glucose(self, glucose: Glucose, work: float, budget: Budget) -> None:
        """Until it has done this much work in all."""

        def next_round() -> bool:
            if glucose.work >= work:
                return False
            self._unfold_if_due(budget)
            return True

        glucose.most_work, glucose.round_work = work, 10_000 + 4 * self.model.region.k**2
        cut_loop(self.model, glucose, self.bracket, budget, self.repair, next_round)

    def _unfold_if_due(self, budget: Budget) -> None:
        """If path rows keep coming, add them all at once."""
        with self.model.program.lock:
            if self.abilities.learns_clauses and not self.has_unfolded and self.model.path_rounds >= self._patience():
                self.has_unfolded = True
                if not unfold(self.model, budget):
                    forbid_triples(self.model, budget)

    def _patience(self) -> int:
        if not self.has_glucose:
            return self.strategy.unfold_after
        has_doubled = self.model.program.size() > 2 * self.model.first_size
        if has_doubled or self.model.instance.problem.is_additive:
            return self.strategy.glucose_unfolds_after
        return self.strategy.few_rows_unfold_after
