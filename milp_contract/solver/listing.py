"""The optima of one component, found by the plan's own provers."""

from dataclasses import replace

from milp_contract.bounds.cut_loop import cut_round
from milp_contract.bounds.violations import ViolationCache
from milp_contract.engines import ABILITIES, engine_for
from milp_contract.engines.program import Program
from milp_contract.graphs.region import fits, region_of
from milp_contract.models.cuts import cuts_model
from milp_contract.models.distance import DistanceModel, whole_region
from milp_contract.models.other_optima import OtherOptima, Sightings
from milp_contract.presolve.contractible import CandidateSearch
from milp_contract.presolve.merges import merges_of
from milp_contract.presolve.probing import probe
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import TooLarge
from milp_contract.runtime.scheduler import FIRST, Row, Steps
from milp_contract.solver.component import Component
from milp_contract.solver.exact import ExactSolver
from milp_contract.solver.plan import DISTANCE_EDGES, always, suits_dolls, suits_the_engine
from milp_contract.solver.portfolio import Portfolio


def has_cores(c: ExactSolver) -> bool:
    return bool(c.portfolio and c.portfolio.cores)


def needs_dolls(c: ExactSolver) -> bool:
    """Once the cores have reached the optimum, they find each further one many times sooner."""
    cores = c.portfolio and c.portfolio.cores
    return suits_dolls(c) and not (cores and cores.bound <= c.bracket.bound)


WHEN = {"cores": has_cores, "dolls": needs_dolls, "engine": suits_the_engine}


class Listing(ExactSolver):
    """Its bracket closes once no optimum is left that would be news."""

    def __init__(self, component: Component, sightings: Sightings) -> None:
        bracket = Bracket(sightings.value + bool(sightings.value), by=Route(""))  # there is one way to save nothing
        bracket.offer(component.bracket.answer)
        strategy, candidates = component.strategy, component.candidates
        super().__init__(component.paths, candidates, component.vertices, bracket, strategy, component.workers)
        self.component, self.instance, self.sightings = component, component.instance, sightings
        first = Listing.prepare if strategy.has("model") else Listing.by_distance_model
        provers = (replace(row, when=WHEN[row.name]) for row in strategy.plan if row.name in WHEN)
        self.plan = Row("listing", first, always, FIRST), *provers

    def kinds(self) -> tuple[set[int], set[int], set[int]]:
        """The edges that are known to be merged in every optimum, in some but not every, and in none."""
        sightings, edges = self.sightings, set(range(self.instance.m))
        sometimes = set(sightings.in_some - sightings.in_all)
        if not sightings.are_sorted:
            return set(self.instance.conditions.merge), sometimes, edges.difference(self.candidates)
        return set(sightings.in_all), sometimes, edges - sightings.in_some

    def prepare(self, budget: Budget) -> Steps:
        """Presolve drops no feasible answer, and so no optimum."""
        if self.component.is_divisible:
            yield from (search := CandidateSearch(self.paths, self.strategy)).run(budget)
            self.candidates = search.candidates
        if not fits(self.paths, list(self.candidates), self.strategy):
            return self.give_up()
        self.region = region = region_of(self.paths, list(self.candidates), sorted(self.vertices), budget)
        mergeable = probe(region, self.turn(budget))
        region.candidates, self.candidates = mergeable.edges, [region.origin[e] for e in mergeable.edges]
        try:
            merges = merges_of(region, mergeable, budget)
            model = yield from cuts_model(region, mergeable, merges, ABILITIES[self.strategy.engine].largest, budget)
        except TooLarge:
            return self.give_up()
        is_local, violations = (
            self.component.is_divisible and self.instance.problem.is_local,
            ViolationCache(region.instance),
        )
        others = OtherOptima(model, self.sightings, lambda *asked: is_local and not violations.violated_paths(*asked))
        self.portfolio = Portfolio(model, merges, self.bracket, self.strategy, repair=lambda edges, budget: [])
        self.portfolio.searched = others

    def by_distance_model(self, budget: Budget) -> None:
        if self.instance.m > DISTANCE_EDGES:
            return self.give_up()
        program = Program(ABILITIES[self.strategy.engine].largest, is_arithmetic=True)
        others = OtherOptima(DistanceModel(whole_region(self.instance, budget), program, budget), self.sightings)
        engine = engine_for(program, self.strategy.engine, self.strategy.seed)
        while self.bracket.gap:
            cut_round(others, engine, self.bracket, replace(budget, workers=1))
