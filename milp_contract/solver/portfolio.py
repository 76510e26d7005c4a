"""Cores, dolls and the engine on one `cuts` model. They share its cuts and the bracket."""

import itertools
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from milp_contract.bounds.cut_loop import Model, Repair, cut_round
from milp_contract.engines import ABILITIES, Engine, engine_for
from milp_contract.engines.cores import Cores
from milp_contract.engines.dolls.agenda import TRIAL, Agenda
from milp_contract.engines.dolls.climber import Separation
from milp_contract.engines.dolls.facts import Facts, agenda_from, facts_of
from milp_contract.engines.dolls.local import Dolls
from milp_contract.engines.dolls.remote import RemoteDolls
from milp_contract.engines.glucose import WORK_PER_SECOND, PausingEngine
from milp_contract.models.bisection import can_nest, nested_savings
from milp_contract.models.cuts import CutsModel
from milp_contract.models.triples import forbid_triples
from milp_contract.models.unfolding import unfold
from milp_contract.presolve.merges import Merges
from milp_contract.presolve.symmetry import comparisons
from milp_contract.runtime.bracket import Bracket
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.deputy import Deputy
from milp_contract.runtime.scheduler import Steps
from milp_contract.runtime.strategy import Strategy

HEAD_START = 0.1  # the work of one step of Glucose. The first of cores settles most instances
CLEAR_LEAD = 3  # of one nesting's bound over another's; less is chance
BRIEF_ROUND = 0.005  # the work of one of the engine's quick tries

# After so many solutions that broke the tolerance, path rows are unfolded into clauses. Glucose's rounds are cheap, so
# it can wait, and longer while α > 1 and the rows are the smaller part of the program.
ENGINE_ROUNDS, GLUCOSE_ROUNDS, ROUNDS_WITH_FEW_ROWS = 4, 10, 100


class Portfolio:
    def __init__(self, model: CutsModel, merges: Merges, bracket: Bracket, strategy: Strategy, repair: Repair) -> None:
        self.model, self.merges, self.bracket, self.strategy, self.repair = model, merges, bracket, strategy, repair
        self.searched: Model = model  # or a model that is built on it
        self.abilities = ABILITIES[strategy.engine]
        has_cores, has_dolls = (self.abilities.has_companion and strategy.has(row) for row in ("cores", "dolls"))
        self.has_glucose = has_cores or has_dolls
        self.cores = Cores(model.program) if has_cores and not model.program.is_arithmetic else None
        self.can_nest = has_dolls and can_nest(len(merges.savings), model.region.k)
        self.agenda: Agenda | None = None  # of the dolls
        self.turns_of_cores, self.copies_of_dolls = 0, itertools.count()
        self.deputy: Deputy | None = None  # of the cores
        self.has_unfolded = False

    def are_cores_ahead(self, only_first_turn: bool) -> bool:
        """They stay ahead where few edges interact, however large the graph. A longer run needs a greater lead."""
        if not self.cores or (only_first_turn and self.turns_of_cores):
            return False
        bound = min(self.cores.bound, self.deputy.bound) if self.deputy else self.cores.bound
        return not self.agenda or bound + self.turns_of_cores - 1 < self.agenda.bound

    def by_cores(self, budget: Budget, deputy: Deputy | None = None) -> Steps:
        assert self.cores
        self.deputy, steps = deputy, self._by_glucose(self.cores, budget)
        for work in deputy.relieve(steps, budget) if deputy else steps:
            self.turns_of_cores += 1
            yield work

    def by_dolls(self, budget: Budget, saved: Facts | None = None, separation: Separation | None = None) -> Steps:
        copy, cluster = next(self.copies_of_dolls), self.strategy.cluster
        if not self.agenda:  # a copy starts only after the first one's first step
            self.agenda = self._resumed(saved, budget) if saved else self._new_agenda(budget)
        elif copy == 1 and not saved:
            yield from self._try_another_nesting(budget)
        while agenda := self.agenda:
            dolls = RemoteDolls(agenda, cluster, separation) if cluster and not copy else Dolls(agenda)
            steps = self._by_glucose(dolls, budget)
            while agenda is self.agenda:
                yield next(steps)

    def by_engine(self, turn: Callable[[], Budget], budget: Budget) -> Steps:
        """An engine cannot pause within a round. So the other rows get their start before the first long one."""
        engine = engine_for(self.model.program, self.strategy.engine, self.strategy.seed)
        while True:
            yield BRIEF_ROUND if engine.is_brief else HEAD_START
            budget.tick()
            with suppress(OutOfTime):
                self._round(engine, turn())

    def facts(self) -> Facts:
        assert self.agenda
        of_dolls = facts_of(self.agenda)  # first, so that the program has every variable that a lemma names
        return of_dolls | {"cuts": self.model.cuts[:], "unfolded": self.has_unfolded}

    def _try_another_nesting(self, budget: Budget) -> Steps:
        """One can be several times as fast as another, and only a trial tells. So early a second thread adds little.

        While the gap is wide the small dolls are still being settled, and a lead says nothing of the large ones.
        """
        first, rival = self.agenda, self._new_agenda(budget, hubs=True)
        assert first
        steps = self._by_glucose(Dolls(rival), budget)
        while rival.work < TRIAL:
            yield next(steps)
            if first.work >= TRIAL and first.trial_bound > self.bracket.value + self.strategy.provable_gap:
                return
        if first.work >= TRIAL and rival.trial_bound + CLEAR_LEAD <= first.trial_bound:
            self.agenda = rival

    def _new_agenda(self, budget: Budget, hubs: bool = False) -> Agenda:
        model, merges, program, strategy = self.model, self.merges, self.model.program, self.strategy
        nesting = nested_savings(merges.savings, np.array(merges.pairs), model.region.before, budget, hubs)
        for term in range(len(merges.savings), len(program.objective)):  # those that are no savings
            nesting = nesting, term
        by_edges = comparisons(model.region, budget) if self.searched is model else []  # else it lists every optimum
        by_variables = [[(model.contract[e], model.contract[f]) for e, f in pairs] for pairs in by_edges]
        return Agenda(program, nesting, by_variables, budget.workers > 1 or strategy.is_saved or bool(strategy.cluster))

    def _resumed(self, saved: Facts, budget: Budget) -> Agenda:
        model = self.model
        with model.program.lock:
            model.adopt(list(dict.fromkeys(map(tuple, saved["cuts"]))))
            if saved["unfolded"]:
                self._unfold(budget)
        return agenda_from(saved, model.program)

    def _by_glucose(self, glucose: PausingEngine, budget: Budget) -> Steps:
        glucose.round_work = 10_000 + 4 * self.model.region.k**2
        while True:
            glucose.most_work = (start := glucose.work) + HEAD_START * WORK_PER_SECOND
            while self.bracket.gap and glucose.work < glucose.most_work:
                self._round(glucose, budget)
            yield (glucose.work - start) / WORK_PER_SECOND

    def _round(self, engine: Engine, budget: Budget) -> None:
        """If path rows keep coming, add them all at once."""
        with self.model.program.lock:
            if self.abilities.learns_clauses and self.model.path_rounds >= self._patience():
                self._unfold(budget)
        cut_round(self.searched, engine, self.bracket, budget, self.repair)

    def _unfold(self, budget: Budget) -> None:
        if not self.has_unfolded:
            self.has_unfolded = True
            if not unfold(self.model, budget):
                forbid_triples(self.model, budget)

    def _patience(self) -> int:
        if not self.has_glucose:
            return ENGINE_ROUNDS
        has_doubled = self.model.program.size() > 2 * self.model.first_size
        return GLUCOSE_ROUNDS if has_doubled or self.model.instance.problem.is_additive else ROUNDS_WITH_FEW_ROWS
