"""The clauses about merges. Those within a block of the graph are added at once, and others as solutions break them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from milp_contract.bounds.violations import ViolationCache
from milp_contract.certificates.clusters import Clusters
from milp_contract.certificates.listing import Saving
from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import Fact, Hop
from milp_contract.certificates.sat import Sat
from milp_contract.certificates.segments import Segments
from milp_contract.certificates.unfolding import unfold
from milp_contract.graphs.region import required_distances
from milp_contract.presolve.probing import Pair, conflict_rows
from milp_contract.presolve.savings import ordered

PATHS_PER_SOLUTION = 500
SPLIT_FROM = 5  # hops; a violated path with so many is cut in segments


class Block:
    """Some merges within one component, with the distances among their ends, which are known by their index here."""

    def __init__(self, partners: Partners, pairs: Sequence[Pair]) -> None:
        self.partners, self.pairs = partners, pairs
        self.vertices = sorted({v for pair in pairs for v in pair})
        self.ends = np.searchsorted(self.vertices, pairs)
        self.before = partners.distances.among(self.vertices, pairs, partners.budget)

    def conflict_rows(self) -> Iterator[np.ndarray]:
        partners = self.partners
        required = required_distances(partners.instance, self.before, partners.budget)
        before = np.where(self.before < 0, self.before.max(), self.before)
        return conflict_rows(before, required, partners.matrix(self.vertices), self.ends, partners.budget)


class MergeModel:
    def __init__(self, partners: Partners, sat: Sat) -> None:
        self.partners, self.sat, self.proof = partners, sat, sat.proof
        self.instance, self.budget = partners.instance, partners.budget
        self.edge_between = {ordered(u, v): e for e, (u, v) in enumerate(self.instance.edges)}
        self.zero = [e for e, length in enumerate(self.instance.lengths) if not length]
        self.modelled: set[Pair] = set()
        self.unfolded: set[int] = set()
        self.violations = ViolationCache(self.instance)
        self.segments = Segments(partners)
        forced = (self.proof.near(*self.instance.edges[e]) for e in sorted(self.instance.conditions.merge))
        self.sat.add(*map(self.proof.given, forced))

    def add_block(self, savings: Sequence[Saving], most_conflicts: int) -> Block:
        self.sat.add(*dict.fromkeys(fact for saving in savings for fact in saving.facts))
        block = Block(self.partners, self._pairs_for(savings))
        pairs = set(block.pairs)
        for u, v in block.pairs:
            if (u, v) not in self.modelled:
                self.modelled.add((u, v))
                for ends in (u, v), (v, u):
                    self._merging_spreads_along_edges(*ends, pairs)
                    self._merged_pair_takes_a_first_step(*ends)
        self._conflicts_exclude_each_other(block, most_conflicts)
        return block

    def _pairs_for(self, savings: Sequence[Saving]) -> list[Pair]:
        """Nearest first. As in the model `cuts`, pairs that are not adjacent are left out along long chains."""
        needed = {pair for saving in savings for support in saving.supports for pair in support}
        ends = {v for pair in needed for v in pair}
        pairs = {ordered(u, v) for u in ends for v in self.partners.of(u) if v in ends}
        edges = pairs & self.edge_between.keys()
        if not self.instance.problem.weak and needed <= edges and len(pairs) > 3 * len(edges):
            pairs = edges
        return sorted(pairs, key=lambda pair: (pair not in edges, self.partners.distances.between(*pair), pair))

    def _merging_spreads_along_edges(self, u: int, a: int, pairs: set[Pair]) -> None:
        """y(u,a) and y(a,b) give y(u,b). Where u and b are no partners, the two are in conflict."""
        self.budget.tick()
        for b, _ in self.instance.adjacency[a]:
            is_twice = u > b and ordered(u, a) in self.edge_between and len(self._hops([u, a, b])) == 2
            if ordered(u, b) in pairs and not is_twice and self.partners.are_partners(a, b):
                self.sat.add(self.partners.shortcut(u, b, [(u, a, 0), *self._hops([a, b])]))

    def _merged_pair_takes_a_first_step(self, u: int, v: int) -> None:
        """If u is merged with a v that is not adjacent, some neighbour of u is merged with both."""
        if ordered(u, v) not in self.edge_between:
            ring = [w for w, _ in self.instance.adjacency[u]]
            self.sat.add(self._way_out(u, v, {u}, ring), self._way_out(v, u, {u}, ring))

    def _way_out(self, u: int, v: int, inside: set[int], ring: Sequence[int]) -> Fact:
        """If u and v are merged and the set holds one of them, u is merged with a vertex of the ring around it."""
        partners = self.partners
        then = [x for w in ring for x in partners.merges(u if partners.are_partners(v, w) else v, [w])]
        return partners.simplified(self.proof.cut(self.proof.near(u, v), inside, then))

    def _conflicts_exclude_each_other(self, block: Block, most: int) -> None:
        absent, start = -np.array([self.proof.near(*pair) for pair in block.pairs]), 0
        for rows in block.conflict_rows():
            found = np.argwhere(np.tril(rows, start - 1))[:most] + np.array([start, 0])
            self.sat.add_many(absent[found].tolist(), self.partners.conflict_between)
            start, most = start + len(rows), most - len(found)
            if not most:
                return

    def _hops(self, path: Sequence[int]) -> list[Hop]:
        """Along contracted edges. One of length zero needs none."""
        steps = pairwise(path)
        return [(u, v, 0) for u, v in steps if self.instance.lengths[self.edge_between[ordered(u, v)]]]

    def feasible_edges(self, solution: Sequence[int]) -> list[int] | None:
        """The edges that a solution contracts. If it is wrong in any way, None, and the model gains a cut."""
        statements = (self.proof.statements[x] for x in solution)
        merged = {statement[:2] for statement in statements if statement and not statement[2]}
        contracted = {*self.zero, *(self.edge_between[pair] for pair in merged if pair in self.edge_between)}
        clusters = Clusters(self.instance.edges[e] for e in sorted(contracted))
        cuts = [self._claimed_pair_is_joined(u, v, clusters) for u, v in sorted(merged) if not clusters.joins(u, v)]
        paths = sorted(self.violations.violated_paths(contracted, self.budget), key=lambda found: len(found[1]))
        for path, _ in paths[:PATHS_PER_SOLUTION]:
            cuts += self._path_is_not_contracted_so(path, contracted, merged)
        for source in {path[-1] for path, _ in paths} - self.unfolded:
            self.unfolded.add(source)
            unfold(self.partners, self.sat, source, self.modelled)
        if self.instance.problem.weak:
            cuts += self._no_component_is_merged(clusters)
        self.sat.add(*{frozenset(fact.clause): fact for fact in cuts}.values())
        return None if cuts else sorted(contracted)

    def _claimed_pair_is_joined(self, u: int, v: int, clusters: Clusters) -> Fact:
        """If u is merged with a v outside its present cluster, an edge that leaves the cluster is contracted too."""
        inside, ring = self.partners.grown(u, lambda w: clusters.joins(u, w))
        if v not in ring:
            return self._way_out(u, v, inside, list(ring))
        inner = next(w for w, _ in self.instance.adjacency[v] if w in inside)
        return self.partners.shortcut(inner, v, [*self._hops(clusters.path(inner, u)), (u, v, 0)])

    def _path_is_not_contracted_so(self, path: list[int], contracted: set[int], merged: set[Pair]) -> list[Fact]:
        """One hop stands for a whole contracted stretch, if the solution merges its ends."""
        edges = [(u, v, 0) for u, v, _ in self._hops(path) if self.edge_between[ordered(u, v)] in contracted]
        hops: list[Hop] = []
        for u, v, _ in edges:
            goes_on = hops and hops[-1][1] == u and ordered(hops[-1][0], v) in merged
            hops.append((hops.pop()[0] if goes_on else u, v, 0))
        if len(hops) >= SPLIT_FROM:
            return self.segments.cut(path, edges)
        return [self.partners.shortcut(path[0], path[-1], hops)]

    def _no_component_is_merged(self, clusters: Clusters) -> Iterator[Fact]:
        for u, members in clusters.members.items():
            if self.partners.is_whole(u, len(members)) and any(self.partners.distances.between(u, w) for w in members):
                steps = [(clusters.parent[w], w) for w in members[1:]]
                walks = [self.proof.walk(u, w, [(u, v, 0), *self._hops([v, w])], (u, w, 0)) for v, w in steps]
                clause = tuple(-self.proof.near(*hop) for step in steps for hop in self._hops(step))
                yield Fact(clause, premises=[*walks, self.proof.whole(u, members)].copy)
