"""The methods `auto`, `cuts` and `greedy` on a connected graph: one group, or on a large network many.

A patch is a component of the candidate edges. A feasible answer stays feasible when whole patches are left out, so
the optima of groups of patches, each solved alone, add up to a bound. If the groups' answers are feasible together,
they reach it. If not, the groups along each violated path are joined and solved again. Groups thus grow only as far as
their answers really clash.
"""

import math
from collections import Counter, defaultdict
from dataclasses import replace

from networkx.utils import UnionFind

from combinatorial.errors import InputError
from combinatorial.instance import Instance
from combinatorial.tolerance import Affine
from milp_contract.bounds.clashes import Path, Watch
from milp_contract.core.budget import Budget, OutOfTime
from milp_contract.core.region import Paths, fits
from milp_contract.presolve.contractible import candidates_of
from milp_contract.search.sparse_greedy import sparse_greedy
from milp_contract.solver.group import TOO_LARGE, Group
from milp_contract.solver.tasks import WholeTask, run

DIVIDE_FROM = 150  # vertices
SMALL_WORLDS = 100, 2500  # the numbers of vertices at which such a graph is kept whole


class Network(WholeTask):
    def __init__(self, instance: Instance, asked_for: str) -> None:
        super().__init__(instance)
        self.asked_for, self.method = asked_for, "greedy" if asked_for == "greedy" else "cuts"
        self.paths = Paths(instance)
        self.candidates = list(range(instance.m))
        self.owner: dict[int, Group] = {}  # for each candidate
        self.watch: Watch | None = None
        if not isinstance(instance.tolerance, Affine) and not fits(self.paths, self.candidates):
            raise InputError(
                f"a tolerance function needs all distances, which for a component of {instance.n:,} vertices would "
                "not fit in memory: give alpha and beta, with which the methods auto and greedy take any size"
            )

    def improve(self, budget: Budget) -> None:
        instance, tolerance = self.instance, self.instance.tolerance
        if not isinstance(tolerance, Affine) or not (self.watch or self._worth_dividing()):
            return self._become_one_group()
        try:
            self._divide(tolerance, budget)
        except OutOfTime:
            if not self.value:  # a poor answer is better than none
                self.keep_if_better(sparse_greedy(instance, tolerance, self.candidates, Budget().within(0.3)))
            raise

    def _worth_dividing(self) -> bool:
        """Not if a few steps reach every vertex. No search is local then, and a matrix of distances costs less."""
        instance = self.instance
        if instance.n < DIVIDE_FROM:
            return False
        if not SMALL_WORLDS[0] <= instance.n <= SMALL_WORLDS[1] or not fits(self.paths, self.candidates):
            return True
        steps = [0] * instance.n
        for parent, child, _ in instance.breadth_first():
            steps[child] = steps[parent] + 1
        return max(steps) > math.log2(instance.n) + 2

    def _divide(self, tolerance: Affine, budget: Budget) -> None:
        instance = self.instance
        if not self.watch:
            budget.announce("presolving")
            self.candidates = candidates_of(instance, tolerance, budget)
            if tolerance.alpha == 1 or (instance.weak and not any(instance.clusters(self.candidates))):
                return self._become_one_group()  # no search would be local
            self.owner = {e: group for group in self._smallest_groups() for e in group.candidates}
            self.watch = Watch(instance, tolerance)
        while not self.finished and not self.subtasks:
            self._round(self.watch, budget)

    def _round(self, watch: Watch, budget: Budget) -> None:
        groups = list(dict.fromkeys(self.owner.values()))
        self.bound = min(self.bound, sum(group.bound for group in groups))
        run(groups, budget.share(0.95))
        if (bound := sum(group.bound for group in groups)) <= self.bound:
            self.bound, self.engines = bound, self.engines.union(*(group.engines for group in groups))
        self.notice = next((group.notice for group in groups if group.notice), None)

        # What the groups have found is worth a moment more, even after the call to stop.
        checking = replace(budget, stops=()) if budget.seconds_left() > 1 else Budget().within(1)
        together = {e for group in groups for e in group.contracted}
        budget.announce("joining groups")
        clashes = paths = watch.violated_paths(together, budget if budget.seconds_left() > 1 else checking)
        while paths:
            for _, edges in paths:
                if together.issuperset(edges):
                    together.remove(max(edges, key=self.instance.lengths.__getitem__))
            paths = watch.violated_paths(together, checking)
        self.keep_if_better(sorted(together))

        if self.value == self.bound:
            self.finished = True
            return
        budget.tick()
        if not self._join(clashes) and all(group.finished for group in groups):
            self.finished = True
            if clashes and self.asked_for != "greedy":
                self.notice = TOO_LARGE

    def _smallest_groups(self) -> list[Group]:
        """Each starts by contracting all it has. Two patches with several edges between them must share a group,
        since whether those become parallel depends on both."""
        instance = self.instance
        patch = instance.clusters(self.candidates)
        patches = {patch[instance.edges[e][0]] for e in self.candidates}
        ties, saved = UnionFind(), Counter[int]()
        between = Counter((min(patch[u], patch[v]), max(patch[u], patch[v])) for u, v in instance.edges)
        for (a, b), count in between.items():
            saved[a if a in patches else b] += count - (a != b)
            if count > 1 and a in patches and b in patches:
                ties.union(a, b)
        if instance.objective == "vertices":
            saved = Counter(first for v, first in enumerate(patch) if first != v)
        members = defaultdict(list)
        for e in self.candidates:
            members[ties[patch[instance.edges[e][0]]]].append(e)
        groups = []
        for candidates in members.values():
            value = sum(saved[first] for first in {patch[instance.edges[e][0]] for e in candidates})
            groups.append(group := Group(self.paths, candidates, set(), value, self.asked_for, set()))
            group.contracted, group.value, group.finished = candidates, value, True
        return groups

    def _join(self, clashes: list[Path]) -> bool:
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
            candidates = sorted(e for part in parts for e in part.candidates)
            if len(parts) > 1 and not fits(self.paths, candidates):
                continue
            if len(candidates) > max(DIVIDE_FROM, len(self.candidates) / 2) and fits(self.paths, self.candidates):
                self._become_one_group()
                return True
            instance, joined = self.instance, True
            region.update(*(part.vertices for part in parts))
            region.update(w for e in candidates for v in instance.edges[e] for w, _ in instance.adjacency[v])
            hint = {e for part in parts for e in part.contracted}
            group = Group(self.paths, candidates, region, sum(part.bound for part in parts), self.asked_for, hint)
            self.engines = self.engines.union(*(part.engines for part in parts))
            self.owner.update(dict.fromkeys(candidates, group))
        return joined

    def _become_one_group(self) -> None:
        bound = min(self.bound, self.instance.value(self.candidates))
        group = Group(
            self.paths, self.candidates, set(range(self.instance.n)), bound, self.asked_for, set(self.contracted)
        )
        group.contracted, group.value, group.engines = self.contracted, self.value, self.engines
        group.finished = group.value == group.bound
        self.subtasks = [group]
