"""Solve some candidate edges exactly, as if no others could be contracted: presolve, greedy, conflicts, engines."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from milp_contract.bounds.cliques import DENSE, VERY_DENSE, CliqueSearch
from milp_contract.engines import ABILITIES
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import fits, region_of
from milp_contract.models.cuts import CutsModel
from milp_contract.presolve.merges import Merges, merges_of
from milp_contract.presolve.probing import probe
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.errors import SolverError, TooLarge
from milp_contract.runtime.scheduling import Work
from milp_contract.runtime.strategy import Strategy
from milp_contract.search.greedy import greedy
from milp_contract.solver.portfolio import Portfolio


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
        self.portfolio: Portfolio | None = None
        self.repairs_asked = 0
        self.has_tried = False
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
            if self.strategy.short_cuts and self.bracket.gap and CliqueSearch.fits(merges):
                self._search_conflicts(merges, budget)
            if self.bracket.gap:
                self._portfolio(budget).try_briefly(budget)
        self.has_tried = True

    def prove(self, budget: Budget, interlude: Work = lambda budget: None) -> None:
        """Close the bracket, or raise OutOfTime. The interlude runs now and then, on the last thread."""
        self.try_briefly(budget)
        if not self.bracket.gap:
            return
        budget = budget.until(self.bracket.closed)
        with self._checked(), suppress(OutOfTime):
            self._portfolio(budget).prove(budget, interlude)
        if self.bracket.gap:
            raise OutOfTime

    def _portfolio(self, budget: Budget) -> Portfolio:
        if not self.portfolio:
            merges, largest = self.count_savings(budget), ABILITIES[self.strategy.engine].largest
            budget.announce("building the model")
            model = CutsModel(self.region, self.mergeable, merges, largest, budget)
            self.portfolio = Portfolio(model, merges, self.bracket, self.strategy, self._repair)
        return self.portfolio

    def _search_conflicts(self, merges: Merges, budget: Budget) -> None:
        """Where conflicts are dense this may soon be over. If the value just counts merges, it also beats the engines
        on whatever they do not settle at once."""
        bracket, region, search = self.bracket, self.region, CliqueSearch(merges)
        bracket.tighten(search.bound(), by=Route("cuts"))

        def attempt(chosen: set[int]) -> None:
            steps = (region.edge_between.get(merges.pairs[y]) for y in sorted(chosen))
            bracket.offer(region.answer(self._greedy_from([e for e in steps if e is not None], budget), "cuts"))

        def to_the_end(step: int) -> bool:
            if step == self.strategy.conflict_steps and bracket.gap:
                with suppress(TooLarge):
                    self._portfolio(budget).try_cores(budget)
            return bracket.gap > 0

        if bracket.gap and len(search.supports) == len(merges.savings) and search.density >= DENSE:
            search.run(bracket, attempt, to_the_end, budget)
        elif bracket.gap and search.density >= VERY_DENSE:
            search.run(bracket, attempt, lambda step: step <= self.strategy.brief_conflict_steps, budget)

    def _repair(self, edges: list[int], budget: Budget) -> list[int]:
        """A feasible answer from edges that are not one, if it is time for that, and else no edges."""
        self.repairs_asked += 1
        if self.region.k < self.strategy.tiny_below:
            is_due = self.repairs_asked > self.strategy.unrepaired_rounds
        else:
            is_due = self.repairs_asked % self.strategy.repair_every == 1
        return self._greedy_from(edges, budget) if is_due else []

    def _greedy_from(self, edges: list[int], budget: Budget) -> list[int]:
        return greedy(self.region, [*edges, *self.order], self.strategy, budget.share(0.2))

    @contextmanager
    def _checked(self) -> Iterator[None]:
        """CP-SAT and Glucose only show that nothing better exists, which a false cut would make easy."""
        try:
            yield
        finally:
            if self.portfolio and self.bracket.route.engines:
                best = set(self.bracket.answer.edges)
                inside = [e for e, original in enumerate(self.region.origin) if original in best]
                if not self.portfolio.model.admits(inside):
                    raise SolverError("the model excludes a feasible answer, so its bound cannot be trusted")


def subproblem_prover(
    paths: Paths, strategy: Strategy, candidates: list[int], vertices: set[int], hint: set[int], bracket: Bracket
) -> Work:
    """Work that closes a subproblem's bracket, and keeps its progress from call to call."""
    solver = None

    def work(budget: Budget) -> None:
        nonlocal solver
        solver = solver or ExactSolver(paths, candidates, vertices, bracket, strategy, budget, hint)
        solver.prove(budget)

    return work
