"""A bound, and often a proof, for a large graph on which the candidate edges form small components.

A feasible answer stays feasible when whole candidate components are left out. So the optima of subproblems, each made
of some components and solved alone, add up to a bound. If their answers are feasible together, they reach it. If not,
the subproblems along each violated path are joined and solved again. They thus grow only as far as their answers clash.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from networkx.utils import UnionFind

from milp_contract.bounds.violations import ViolationCache
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import fits
from milp_contract.models.separation import Path
from milp_contract.runtime.bracket import Answer, Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import TooLarge
from milp_contract.runtime.scheduling import Job, Work, share_out
from milp_contract.runtime.strategy import Strategy

# Takes candidates, the vertices whose paths to model, edges to try first and a bracket. Its work closes the bracket.
ProverFor = Callable[[list[int], set[int], set[int], Bracket], Work]


@dataclass(eq=False)
class Subproblem:
    """Candidates to be solved as if no others could be contracted. Until they clash, all of them are proposed."""

    candidates: list[int]
    everything: int  # a bound: what contracting all would save, or less
    vertices: set[int] = field(default_factory=set)
    bracket: Bracket | None = None
    work: Work | None = None  # None once there is nothing more to do

    @property
    def bound(self) -> int:
        return self.bracket.bound if self.bracket else self.everything

    @property
    def engines(self) -> frozenset[str]:
        return self.bracket.route.engines if self.bracket else frozenset()

    @property
    def proposal(self) -> Sequence[int]:
        return self.bracket.answer.edges if self.bracket else self.candidates


class Subproblems:
    def __init__(self, paths: Paths, candidates: list[int], prover_for: ProverFor, strategy: Strategy) -> None:
        self.paths, self.instance, self.candidates = paths, paths.instance, candidates
        self.prover_for, self.strategy = prover_for, strategy
        self.owner = {e: subproblem for subproblem in self._smallest_subproblems() for e in subproblem.candidates}
        self.violations = ViolationCache(self.instance)
        self.engines: frozenset[str] = frozenset()  # of the subproblems that have been replaced
        self.has_spread = False  # whether a subproblem would hold so much that the whole graph might as well be solved

    def run(self, bracket: Bracket, budget: Budget, largest: float = math.inf) -> None:
        """Close the bracket, or return when only a subproblem of more than `largest` candidates could help."""
        while bracket.gap and not self.has_spread:
            budget.tick()
            subproblems = list(dict.fromkeys(self.owner.values()))
            jobs = (
                Job(len(subproblem.candidates), partial(self._solve, subproblem))
                for subproblem in subproblems
                if subproblem.work
            )
            share_out(jobs, budget.share(0.95))
            engines = self.engines.union(*(subproblem.engines for subproblem in subproblems))
            bracket.tighten(sum(subproblem.bound for subproblem in subproblems), by=Route("cuts", engines))
            budget.announce("joining subproblems")
            clashes = self._offer_together(
                {e for subproblem in subproblems for e in subproblem.proposal}, bracket, budget
            )
            if (
                bracket.gap
                and not self._join(clashes, largest, budget)
                and not any(subproblem.work for subproblem in subproblems)
            ):
                return

    def _solve(self, subproblem: Subproblem, budget: Budget) -> None:
        assert subproblem.work
        try:
            subproblem.work(budget)
        except TooLarge:
            subproblem.work = None
        finally:
            if subproblem.bracket and not subproblem.bracket.gap:
                subproblem.work = None

    def _offer_together(self, together: set[int], bracket: Bracket, budget: Budget) -> list[Path]:
        """Offer what is left of the proposals once no path is violated. Returns the paths that were at first."""
        clashes = paths = self.violations.violated_paths(together, budget)
        while paths:
            for _, edges in paths:
                if together.issuperset(edges):
                    together.remove(max(edges, key=self.instance.lengths.__getitem__))
            paths = self.violations.violated_paths(together, budget)
        bracket.offer(Answer(sorted(together), self.instance.value(together), "cuts"))
        budget.verify_if_due()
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

    def _join(self, clashes: list[Path], largest: float, budget: Budget) -> bool:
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
            candidates = sorted(e for part in parts for e in part.candidates)
            if len(candidates) > max(self.strategy.divide_from, len(self.candidates) / 2):
                self.has_spread = fits(self.paths, self.candidates, self.strategy)
            if self.has_spread:
                break
            if len(candidates) <= largest and fits(self.paths, candidates, self.strategy):
                self.owner.update(dict.fromkeys(candidates, self._joined(list(parts), candidates, region)))
                joined = True
        return joined

    def _joined(self, parts: list[Subproblem], candidates: list[int], region: set[int]) -> Subproblem:
        instance = self.instance
        region.update(*(part.vertices for part in parts))
        region.update(w for e in candidates for v in instance.edges[e] for w, _ in instance.adjacency[v])
        self.engines = self.engines.union(*(part.engines for part in parts))
        bracket = Bracket(sum(part.bound for part in parts), by=Route("cuts"))
        work = self.prover_for(candidates, region, {e for part in parts for e in part.proposal}, bracket)
        return Subproblem(candidates, bracket.bound, region, bracket, work)
