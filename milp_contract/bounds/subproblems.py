"""A bound, and often a proof, for a large graph on which the candidate edges form small components.

A feasible answer stays feasible when whole candidate components are left out. So the optima of subproblems, each made
of some components and solved alone, add up to a bound. If their answers are feasible together, they reach it. If not,
the subproblems along each violated path are joined and solved again. They thus grow only as far as their answers clash.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from networkx.utils import UnionFind

from milp_contract.bounds.violations import ViolationCache
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import fits
from milp_contract.models.separation import Path
from milp_contract.runtime.bracket import Answer, Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import STEP, Scheduler, Steps
from milp_contract.runtime.strategy import Strategy

FIRST_ROUND = 2.0  # the work after which subproblems are joined though some are unsolved; it doubles each time


class Solver(Protocol):
    """A subject of the scheduler, whose rows close its bracket."""

    bracket: Bracket
    active: set[str]

    def check_model(self) -> None: ...


@dataclass(eq=False)
class Subproblem:
    """Candidates to be solved as if no others could be contracted. Until they clash, all of them are proposed."""

    candidates: list[int]
    everything: int  # a bound: what contracting all would save, or less
    vertices: set[int] = field(default_factory=set)
    solver: Solver | None = None

    @property
    def bound(self) -> int:
        return self.solver.bracket.bound if self.solver else self.everything

    @property
    def engines(self) -> frozenset[str]:
        return self.solver.bracket.route.engines if self.solver else frozenset()

    @property
    def proposal(self) -> Sequence[int]:
        return self.solver.bracket.answer.edges if self.solver else self.candidates

    @property
    def is_open(self) -> bool:
        return bool(self.solver and self.solver.active)


class Subproblems:
    """`solver_for` takes candidates, the vertices whose paths to model and a bracket, as `ExactSolver` does."""

    def __init__(self, paths: Paths, candidates: list[int], solver_for: Callable[..., Any], strategy: Strategy) -> None:
        self.paths, self.instance, self.candidates = paths, paths.instance, candidates
        self.solver_for, self.strategy = solver_for, strategy
        self.owner = {e: subproblem for subproblem in self._smallest_subproblems() for e in subproblem.candidates}
        self.violations = ViolationCache(self.instance)
        self.engines: frozenset[str] = frozenset()  # of the subproblems that have been replaced
        self.largest = 0  # number of candidates, among those that have needed a solver
        self.has_spread = False  # whether one would hold so much that the whole graph might as well be solved

    def run(self, bracket: Bracket, budget: Budget) -> Steps:
        """Close the bracket, unless the subproblems grow too large."""
        scheduler, patience = Scheduler(budget), FIRST_ROUND
        while not self.has_spread:
            subproblems, until = list(dict.fromkeys(self.owner.values())), scheduler.work + patience
            while scheduler.queue and scheduler.work < until:
                yield scheduler.run(1 + budget.idle_threads(), STEP)
                budget.tick()
            patience *= 2 if scheduler.queue else 1
            for subproblem in subproblems:
                if subproblem.solver:
                    subproblem.solver.check_model()
            engines = self.engines.union(*(subproblem.engines for subproblem in subproblems))
            bracket.tighten(sum(subproblem.bound for subproblem in subproblems), by=Route("cuts", engines))
            budget.announce("joining subproblems")
            together = {e for subproblem in subproblems for e in subproblem.proposal}
            clashes = yield from self._offer_together(together, bracket, budget)
            if not bracket.gap or not (self._join(clashes, scheduler, budget) or scheduler.queue):
                return

    def _offer_together(
        self, together: set[int], bracket: Bracket, budget: Budget
    ) -> Generator[float, None, list[Path]]:
        """Offer what is left of the proposals once no path is violated. Returns the paths that were at first.

        The edges to merge are feasible by themselves, so each such path has another.
        """
        together |= (forced := self.instance.conditions.merge)
        yield from self.violations.update(together, budget)
        clashes = paths = self.violations.paths()
        while paths:
            for _, edges in paths:
                if together.issuperset(edges):
                    together.remove(max((e for e in edges if e not in forced), key=self.instance.lengths.__getitem__))
            yield from self.violations.update(together, budget)
            paths = self.violations.paths()
        bracket.offer(Answer(sorted(together), self.instance.value(together), "cuts"))
        return clashes

    def _smallest_subproblems(self) -> list[Subproblem]:
        """Two components with several edges between them must share a subproblem, since whether those become parallel
        depends on both."""
        instance = self.instance
        component = instance.clusters(self.candidates)
        components = {component[instance.edges[e][0]] for e in self.candidates}
        ties, saved = UnionFind(), Counter[int]()
        between = Counter((min(component[u], component[v]), max(component[u], component[v])) for u, v in instance.edges)
        for (a, b), count in between.items():
            saved[a if a in components else b] += count - (a != b)
            if count > 1 and a in components and b in components:
                ties.union(a, b)
        if instance.problem.objective == "vertices":
            saved = Counter(first for v, first in enumerate(component) if first != v)
        members = defaultdict(list)
        for e in self.candidates:
            members[ties[component[instance.edges[e][0]]]].append(e)
        return [
            Subproblem(candidates, sum(saved[first] for first in {component[instance.edges[e][0]] for e in candidates}))
            for candidates in members.values()
        ]

    def _join(self, clashes: list[Path], scheduler: Scheduler, budget: Budget) -> bool:
        """Replace the subproblems along each path by one whose region holds the path. Returns whether any was."""
        # A subproblem that clashes with itself will change anyway, so its clashes with others can wait.
        along = [(vertices, list(dict.fromkeys(self.owner[e] for e in edges))) for vertices, edges in clashes]
        unsound = {subproblems[0] for _, subproblems in along if len(subproblems) == 1}
        along = [
            (vertices, subproblems)
            for vertices, subproblems in along
            if len(subproblems) == 1 or unsound.isdisjoint(subproblems)
        ]
        ties = UnionFind()
        for _, subproblems in along:
            ties.union(*subproblems)
        unions: dict[Subproblem, tuple[dict[Subproblem, None], set[int]]] = defaultdict(lambda: ({}, set()))
        for vertices, subproblems in along:
            parts, region = unions[ties[subproblems[0]]]
            parts.update(dict.fromkeys(subproblems))
            region.update(vertices)

        joined = False
        for parts, region in unions.values():
            budget.tick()
            if any(part.is_open for part in parts):
                continue
            candidates = sorted(e for part in parts for e in part.candidates)
            if len(candidates) > max(self.strategy.divide_from, len(self.candidates) / 2):
                self.has_spread = fits(self.paths, self.candidates, self.strategy)
            if self.has_spread:
                break
            if fits(self.paths, candidates, self.strategy):
                self.owner.update(dict.fromkeys(candidates, self._joined(list(parts), candidates, region, scheduler)))
                joined = True
        return joined

    def _joined(
        self, parts: list[Subproblem], candidates: list[int], region: set[int], scheduler: Scheduler
    ) -> Subproblem:
        instance = self.instance
        region.update(*(part.vertices for part in parts))
        region.update(w for e in candidates for v in instance.edges[e] for w, _ in instance.adjacency[v])
        self.engines = self.engines.union(*(part.engines for part in parts))
        bracket = Bracket(sum(part.bound for part in parts), by=Route("cuts"))
        hint = {e for part in parts for e in part.proposal}
        solver = self.solver_for(candidates, region, bracket, workers=scheduler.workers, hint=hint)
        scheduler.add(solver, self.strategy.subplan)
        self.largest = max(self.largest, len(candidates))
        return Subproblem(candidates, bracket.bound, region, solver)
