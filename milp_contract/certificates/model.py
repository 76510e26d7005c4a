"""The clauses about merges. Those within a block of the graph are added at once, and others as solutions break them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from milp_contract.bounds.clashes import Clashes
from milp_contract.certificates.listing import Saving
from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import Fact, Hop
from milp_contract.certificates.sat import Sat
from milp_contract.certificates.unfolding import unfolded
from milp_contract.core.region import required_distances
from milp_contract.presolve.probing import Pair, conflict_rows
from milp_contract.presolve.savings import ordered

UNFOLD_AFTER = 3  # solutions in which a violated path started at the same vertex
PATHS_PER_SOLUTION = 500


class Block:
    """Some merges within one component, with the distances among their ends, which are known by their index here."""

    def __init__(self, partners: Partners, pairs: Sequence[Pair]) -> None:
        self.partners, self.pairs = partners, pairs
        self.vertices = sorted({v for pair in pairs for v in pair})
        self.ends = np.searchsorted(self.vertices, pairs)
        self.before = partners.distances.paths.among(self.vertices, partners.budget)

    def conflict_rows(self) -> Iterator[np.ndarray]:
        partners = self.partners
        required = required_distances(partners.instance, self.before, partners.budget)
        return conflict_rows(self.before, required, partners.matrix(self.vertices), self.ends, partners.budget)


class MergeModel:
    def __init__(self, partners: Partners, sat: Sat) -> None:
        self.partners, self.sat, self.proof = partners, sat, sat.proof
        self.instance, self.budget = partners.instance, partners.budget
        self.edge_between = {ordered(u, v): e for e, (u, v) in enumerate(self.instance.edges)}
        self.zero = [e for e, length in enumerate(self.instance.lengths) if not length]
        self.modelled: set[Pair] = set()
        self.clashes, self.violations = Clashes(self.instance), Counter[int]()
        self.component_sizes = Counter(self.instance.component)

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
        needed = {pair for saving in savings for reason in saving.reasons for pair in reason}
        ends = {v for pair in needed for v in pair}
        pairs = {ordered(u, v) for u in ends for v in self.partners.of(u) if v in ends}
        edges = pairs & self.edge_between.keys()
        if not self.instance.weak and needed <= edges and len(pairs) > 3 * len(edges):
            pairs = edges
        return sorted(pairs, key=lambda pair: (pair not in edges, self.partners.distances.between(*pair), pair))

    def _merging_spreads_along_edges(self, u: int, a: int, pairs: set[Pair]) -> None:
        """y(u,a) and y(a,b) give y(u,b). Where u and b are no partners, the two are in conflict."""
        self.budget.tick()
        for b, _ in self.instance.adjacency[a]:
            is_twice = u > b and ordered(u, a) in self.edge_between and self._hops([u, a, b])[1:]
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
            self.sat.add_binary(absent[found], self.partners.conflict_between)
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
        forest = _Clusters(self, contracted)
        cuts = [self._claimed_pair_is_joined(u, v, forest) for u, v in sorted(merged) if not forest.joins(u, v)]
        paths = sorted(self.clashes.violated_paths(contracted, self.budget), key=lambda found: len(found[1]))
        for path, _ in paths[:PATHS_PER_SOLUTION]:
            cuts.append(self._path_is_not_contracted_so(path, contracted, merged))
        for source in {path[-1] for path, _ in paths}:
            self.violations[source] += 1
            if self.violations[source] == UNFOLD_AFTER:
                cuts += unfolded(self.partners, source, self.modelled)
        if self.instance.weak:
            cuts += self._no_component_is_merged(forest)
        self.sat.add(*{frozenset(fact.clause): fact for fact in cuts}.values())
        return None if cuts else sorted(contracted)

    def _claimed_pair_is_joined(self, u: int, v: int, forest: "_Clusters") -> Fact:
        """If u is merged with a v outside its present cluster, an edge that leaves the cluster is contracted too."""
        inside, ring = self.partners.grown(u, lambda w: forest.joins(u, w))
        if v not in ring:
            return self._way_out(u, v, inside, list(ring))
        inner = next(w for w, _ in self.instance.adjacency[v] if w in inside)
        return self.partners.shortcut(inner, v, [*self._hops(forest.path(inner, u)), (u, v, 0)])

    def _path_is_not_contracted_so(self, path: list[int], contracted: set[int], merged: set[Pair]) -> Fact:
        """One hop stands for a whole contracted stretch, if the solution merges its ends."""
        hops: list[Hop] = []
        for u, v in pairwise(path):
            if (e := self.edge_between[ordered(u, v)]) in contracted and self.instance.lengths[e]:
                hops.append((u, v, 0))
                while len(hops) > 1 and hops[-2][1] == hops[-1][0] and ordered(hops[-2][0], v) in merged:
                    hops[-2:] = [(hops[-2][0], v, 0)]
        return self.partners.shortcut(path[0], path[-1], hops)

    def _no_component_is_merged(self, forest: "_Clusters") -> Iterator[Fact]:
        for u, members in forest.members.items():
            is_whole = len(members) == self.component_sizes[self.instance.component[u]]
            if is_whole and (hops := [hop for w in members[1:] for hop in self._hops([forest.parent[w], w])]):
                walks = [self.proof.walk(u, w, self._hops(forest.path(u, w)), (u, w, 0)) for w in members[1:]]
                if any(self.partners.distances.between(u, w) for w in members):
                    clause = tuple(-self.proof.near(*hop) for hop in hops)
                    yield Fact(clause, premises=[*walks, self.proof.whole(u, members)].copy)


class _Clusters:
    """A tree in each cluster of two or more vertices."""

    def __init__(self, model: MergeModel, contracted: set[int]) -> None:
        around = defaultdict(list)
        for u, v in (model.instance.edges[e] for e in sorted(contracted)):
            around[u].append(v)
            around[v].append(u)
        self.members: dict[int, list[int]] = {}  # under the root
        self.root: dict[int, int] = {}
        self.parent: dict[int, int] = {}
        for root in (v for v in around if v not in self.root):
            self.members[root], self.root[root] = [root], root
            for u in self.members[root]:
                for v in (v for v in around[u] if v not in self.root):
                    self.root[v], self.parent[v] = root, u
                    self.members[root].append(v)

    def joins(self, u: int, v: int) -> bool:
        return self.root.get(u, u) == self.root.get(v, v)

    def path(self, u: int, v: int) -> list[int]:
        up, down = [u], [v]
        for way in up, down:
            while way[-1] in self.parent:
                way.append(self.parent[way[-1]])
        while up[-2:-1] and up[-2:-1] == down[-2:-1]:
            up.pop()
            down.pop()
        return up + down[-2::-1]
