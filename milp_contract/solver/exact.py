"""Solve some candidate edges exactly, as if no others could be contracted: presolve, cliques, and then a model."""

from collections.abc import Collection

from milp_contract.bounds.cliques import DENSE, VERY_DENSE, CliqueSearch
from milp_contract.engines import ABILITIES
from milp_contract.engines.dolls.facts import Facts
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import Region, fits, region_of
from milp_contract.models.cuts import cuts_model
from milp_contract.presolve.facts import facts_of, mergeable_from, merges_from
from milp_contract.presolve.merges import Merges, merges_of
from milp_contract.presolve.probing import Mergeable, probe
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError, TooLarge
from milp_contract.runtime.scheduler import Steps, Subject
from milp_contract.runtime.strategy import Strategy
from milp_contract.search.greedy import Greedy
from milp_contract.solver.portfolio import Portfolio

PAIRS_PER_SECOND = 2_000_000  # of terminals, in presolve
BRIEF_CLIQUE_SEARCH = 0.01  # of work, where it is unlikely to end in a proof


class ExactSolver(Subject):
    """Each method that takes a budget is a row of the plan, and leaves what it has built for the rows after it.

    Edges are numbered as in the region here, and as in the whole graph in the bracket. The greedy answer starts from
    the hinted edges.
    """

    presolved_from: list[int]  # the candidates of that time, as another row may still narrow them
    region: Region
    mergeable: Mergeable
    greedy: Greedy

    def __init__(
        self,
        paths: Paths,
        candidates: Collection[int],
        vertices: Collection[int],
        bracket: Bracket,
        strategy: Strategy,
        workers: int = 1,
        hint: Collection[int] = (),
    ) -> None:
        super().__init__(bracket, len(candidates))
        self.paths, self.candidates, self.vertices, self.hint = paths, candidates, vertices, hint
        self.strategy, self.workers = strategy, workers
        self.merges: Merges | None = None
        self.portfolio: Portfolio | None = None
        self.is_too_large = False  # for a model, as has turned out
        self.saved: Facts | None = None  # the proof that an earlier run had begun

    def presolve(self, budget: Budget) -> Steps:
        bracket, candidates, saved = self.bracket, list(self.candidates), self.saved
        if not fits(self.paths, candidates, self.strategy):
            return self.give_up()
        budget.announce("presolving")
        self.presolved_from = candidates
        self.region = region = region_of(self.paths, candidates, sorted(self.vertices), budget)
        self.mergeable = mergeable = mergeable_from(saved, region) if saved else probe(region, self.turn(budget))
        region.candidates = mergeable.edges
        bracket.tighten(region.instance.value(region.candidates), by=Route("cuts"))
        if not bracket.gap:
            return
        budget.announce("greedy")
        self.greedy = Greedy(region, budget)
        hinted = [e for e in self.greedy.order if region.origin[e] in self.hint]
        bracket.offer(region.answer(self.greedy.from_edges(hinted, budget.share(0.5)), "cuts"))
        yield 0.001 + region.k**2 / PAIRS_PER_SECOND
        try:
            self.merges = (
                merges_from(saved, region, mergeable, budget) if saved else merges_of(region, mergeable, budget)
            )
        except TooLarge:
            return self.give_up()
        bracket.tighten(len(self.merges.savings), by=Route("cuts"))

    def search_cliques(self, budget: Budget) -> Steps:
        """Where conflicts are dense this may soon be over. If the value just counts merges, it also beats the engines
        on whatever they do not settle at once."""
        bracket, region, merges = self.bracket, self.region, self.merges
        if not merges or not CliqueSearch.fits(merges):
            return
        search = CliqueSearch(merges)
        bracket.tighten(search.bound(), by=Route("cuts"))

        def attempt(chosen: set[int]) -> None:
            steps = (region.edge_between.get(merges.pairs[y]) for y in sorted(chosen))
            self.attempt([e for e in steps if e is not None], budget)

        counts_merges, work = len(search.supports) == len(merges.savings), 0.0
        if bracket.gap and search.density >= (DENSE if counts_merges else VERY_DENSE):
            for step in search.run(bracket, attempt, budget):
                if (work := work + step) >= BRIEF_CLIQUE_SEARCH and not counts_merges:
                    return
                yield step

    def attempt(self, edges: list[int], budget: Budget) -> None:
        """Offer the greedy answer that tries these edges first."""
        self.bracket.offer(self.region.answer(self.greedy.from_edges(edges, budget.share(0.2)), "cuts"))

    def build_model(self, budget: Budget) -> Steps:
        assert self.merges
        budget.announce("building the model")
        largest = ABILITIES[self.strategy.engine].largest
        try:
            model = yield from cuts_model(self.region, self.mergeable, self.merges, largest, budget)
        except TooLarge:
            return self.give_up()
        self.portfolio = Portfolio(model, self.merges, self.bracket, self.strategy, self.greedy.repair)

    def by_engine(self, budget: Budget) -> Steps:
        assert self.portfolio
        return self.portfolio.by_engine(lambda: self.turn(budget), budget)

    def presolved(self) -> Facts:
        """All that another process needs to build the same model."""
        assert self.portfolio
        return self._presolved(self.portfolio)

    def proof(self) -> Facts | None:
        """All that another run needs to go on with the dolls. Any thread may ask."""
        if not ((portfolio := self.portfolio) and portfolio.agenda):
            return self.saved
        return self._presolved(portfolio) | portfolio.facts()

    def give_up(self) -> None:
        self.is_too_large = True

    def check_model(self) -> None:
        """CP-SAT and Glucose only show that nothing better exists, which a false cut would make easy."""
        if self.portfolio and self.bracket.route.engines:
            best = set(self.bracket.answer.edges)
            if not self.portfolio.model.admits([e for e, whole in enumerate(self.region.origin) if whole in best]):
                raise SolverError("the model excludes a feasible answer, so its bound cannot be trusted")

    def retire(self) -> None:
        self.check_model()
        self.saved = self.proof() if self.strategy.is_saved and self.bracket.gap else None
        self.merges = self.portfolio = None
        for large in "region", "mergeable", "greedy":
            vars(self).pop(large, None)

    def _presolved(self, portfolio: Portfolio) -> Facts:
        left = facts_of(portfolio.model.region, portfolio.model.mergeable, portfolio.merges)
        return {"candidates": self.presolved_from, **left}
