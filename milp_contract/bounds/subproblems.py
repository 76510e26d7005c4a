"""A bound, and often a proof, for a large graph on which the edges that can be contracted lie in small patches.

A patch is a component of the candidate edges. A feasible answer stays feasible when whole patches are left out, so
the optima of groups of patches, each solved alone, add up to a bound. If the groups' answers are feasible together,
they reach it. If not, the groups along each violated path are joined and solved again. Groups thus grow only as far as
their answers really clash.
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
class Group:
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


class Groups:
    def __init__(self, paths: Paths, candidates: list[int], prover_for: ProverFor, strategy: Strategy) -> None:
        self.paths, self.instance, self.candidates = paths, paths.instance, candidates
        self.prover_for, self.strategy = prover_for, strategy
        self.owner = {e: group for group in self._smallest_groups() for e in group.candidates}
        self.violations = ViolationCache(self.instance)
        self.engines: frozenset[str] = frozenset()  # of the groups that have been replaced
        self.has_spread = False  # whether a group would hold so much that the whole graph might as well be solved

    def run(self, bracket: Bracket, budget: Budget, largest: float = math.inf) -> None:
        """Close the bracket, or return when only a group of more than `largest` candidates could help."""
        while bracket.gap and not self.has_spread:
            budget.tick()
            groups = list(dict.fromkeys(self.owner.values()))
            jobs = (Job(len(group.candidates), partial(self._solve, group)) for group in groups if group.work)
            share_out(jobs, budget.share(0.95))
            engines = self.engines.union(*(group.engines for group in groups))
            bracket.tighten(sum(group.bound for group in groups), by=Route("cuts", engines))
            budget.announce("joining groups")
            clashes = self._offer_together({e for group in groups for e in group.proposal}, bracket, budget)
            if bracket.gap and not self._join(clashes, largest, budget) and not any(group.work for group in groups):
                return

    def _solve(self, group: Group, budget: Budget) -> None:
        assert group.work
        try:
            group.work(budget)
        except TooLarge:
            group.work = None
        finally:
            if group.bracket and not group.bracket.gap:
                group.work = None

    def _offer_together(self, together: set[int], bracket: Bracket, budget: Budget) -> list[Path]:
        """Offer what is left of the proposals once no path is violated. Returns the paths that were at first."""
        clashes = paths = self.violations.violated_paths(together, budget)
        while paths:
            for _, edges in paths:
                if together.issuperset(edges):
                    together.remove(max(edges, key=self.instance.lengths.__getitem__))
            paths = self.violations.violated_paths(together, budget)
        bracket.offer(Answer(sorted(together), self.instance.value(together), "cuts"))
        budget.checkpoint()
        return clashes

    def _smallest_groups(self) -> list[Group]:
        """Two patches with several edges between them must share a group, since whether those become parallel
        depends on both."""
        instance = self.instance
        patch = instance.clusters(self.candidates)
        patches = {patch[instance.edges[e][0]] for e in self.candidates}
        ties, saved = UnionFind(), Counter[int]()
        between = Counter((min(patch[u], patch[v]), max(patch[u], patch[v])) for u, v in instance.edges)
        for (a, b), count in between.items():
            saved[a if a in patches else b] += count - (a != b)
            if count > 1 and a in patches and b in patches:
                ties.union(a, b)
        if instance.problem.objective == "vertices":
            saved = Counter(first for v, first in enumerate(patch) if first != v)
        members = defaultdict(list)
        for e in self.candidates:
            members[ties[patch[instance.edges[e][0]]]].append(e)
        return [
            Group(candidates, sum(saved[first] for first in {patch[instance.edges[e][0]] for e in candidates}))
            for candidates in members.values()
        ]

    def _join(self, clashes: list[Path], largest: float, budget: Budget) -> bool:
        """Replace the groups along each path by one whose region holds the path. Returns whether any was."""
        # A group that clashes with itself will change anyway, so its clashes with others can wait.
        along = [(vertices, list(dict.fromkeys(self.owner[e] for e in edges))) for vertices, edges in clashes]
        unsound = {groups[0] for _, groups in along if len(groups) == 1}
        along = [(vertices, groups) for vertices, groups in along if len(groups) == 1 or unsound.isdisjoint(groups)]
        ties = UnionFind()
        for _, groups in along:
            ties.union(*groups)
        unions: dict[Group, tuple[dict[Group, None], set[int]]] = defaultdict(lambda: ({}, set()))
        for vertices, groups in along:
            parts, region = unions[ties[groups[0]]]
            parts.update(dict.fromkeys(groups))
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

    def _joined(self, parts: list[Group], candidates: list[int], region: set[int]) -> Group:
        instance = self.instance
        region.update(*(part.vertices for part in parts))
        region.update(w for e in candidates for v in instance.edges[e] for w, _ in instance.adjacency[v])
        self.engines = self.engines.union(*(part.engines for part in parts))
        bracket = Bracket(sum(part.bound for part in parts), by=Route("cuts"))
        work = self.prover_for(candidates, region, {e for part in parts for e in part.proposal}, bracket)
        return Group(candidates, bracket.bound, region, bracket, work)
