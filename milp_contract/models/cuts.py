"""The model with a binary for each pair that may be merged, and rows that are added as solutions violate them."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from itertools import groupby, pairwise

from milp_contract.engines.program import Program
from milp_contract.graphs import bitsets
from milp_contract.graphs.region import Region
from milp_contract.models.knapsacks import Knapsack, arcs_of_cycle
from milp_contract.models.separation import joined_apart, violated_outside, violated_paths
from milp_contract.presolve.merges import Merges
from milp_contract.presolve.probing import Mergeable
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import TooLarge
from milp_contract.runtime.scheduler import in_steps

MAX_SIZE = 2_000_000  # constraints
PATHS_PER_SOLUTION = 500
LITERALS_PER_SECOND = 2_000_000


def cuts_model(
    region: Region, mergeable: Mergeable, merges: Merges, largest: int, budget: Budget
) -> Generator[float, None, CutsModel]:
    """In steps, as it takes seconds where conflicts are many."""
    model = CutsModel(region, mergeable, merges, largest)
    for work in in_steps(budget.ticking(model.first_constraints(merges), 16), LITERALS_PER_SECOND):
        if model.program.size() > MAX_SIZE:
            raise TooLarge
        yield work
    return model


class CutsModel:
    name = "cuts"

    def __init__(self, region: Region, mergeable: Mergeable, merges: Merges, largest: int) -> None:
        self.region, self.instance, self.program = region, region.instance, Program(largest, rows_are_cuts=True)
        self.mergeable, self.partners, self.neighbours = mergeable, mergeable.partners, mergeable.neighbours
        self.pairs = merges.pairs
        self.merged: dict[tuple[int, int], int] = {}
        for u, v in self.pairs:  # so a merge's index is its variable
            self.merged[u, v] = self.merged[v, u] = self.program.binary()
        self.contract = {e: self.merged[self.instance.edges[e]] for e in mergeable.edges}
        self.knapsacks: set[tuple[Knapsack, tuple[int, ...]]] = set()
        self.cuts: list[tuple[int, ...]] = []  # the clauses that solutions have called for
        self.path_rounds = 0  # how many solutions have broken the tolerance

    def first_constraints(self, merges: Merges) -> Iterator[int]:
        """After every few constraints it yields about how many literals they have."""
        yield from self._merging_spreads_along_edges()
        yield from self._merged_pairs_take_a_first_step()
        yield from self._conflicts_exclude_each_other(merges.conflicts)
        for supports in merges.savings:
            self.program.count_saving(supports)
            yield 3 * len(supports)
        for e in self.instance.conditions.merge:
            self.program.any_of(self.contract[e])
        if self.instance.problem.weak and len(self.contract) == self.instance.m:
            self.program.any_of(*(~x for x in self.contract.values()))
        for path in arcs_of_cycle(self.region):
            self._path_keeps_its_length(path, counting=False)
            self.program.is_arithmetic = True
            yield len(path)
        self.first_size = self.program.size()

    def _merging_spreads_along_edges(self) -> Iterator[int]:
        """y(u,a) and x(a,b) give y(u,b). Where u and b are no partners, the two are in conflict."""
        merged = self.merged
        for (u, a), y in merged.items():
            for b in bitsets.members(onward := self.neighbours[a] & self.partners[u]):
                if (u, b) in merged and (u < b or not self.neighbours[a] >> u & 1):
                    self.program.any_of(~y, ~merged[a, b], merged[u, b])
            yield 3 * onward.bit_count()

    def _merged_pairs_take_a_first_step(self) -> Iterator[int]:
        """If u is merged with a v that is not adjacent, some neighbour of u is merged with both."""
        for (u, v), y in self.merged.items():
            if not self.neighbours[u] >> v & 1:
                steps = list(bitsets.members(self.neighbours[u] & self.partners[v]))
                self.program.any_of(~y, *(self.merged[u, w] for w in steps))
                self.program.any_of(~y, *(self.merged[w, v] for w in steps))
                yield 2 + 2 * len(steps)

    def _conflicts_exclude_each_other(self, conflicts: list[int]) -> Iterator[int]:
        """At most one merge of each clique, in a cover of the conflicts by maximal cliques."""
        uncovered = list(conflicts)
        for y in range(len(conflicts)):
            while uncovered[y]:
                clique, bits, fitting = [y], 1 << y, conflicts[y]
                while fitting:
                    clique.append(z := (fitting & uncovered[y] or fitting).bit_length() - 1)
                    bits |= 1 << z
                    fitting &= conflicts[z]
                for z in clique:
                    uncovered[z] &= ~bits
                self.program.at_most_one(clique)
                yield len(clique)

    def contracted(self, values: Sequence[int]) -> list[int]:
        return [e for e, x in self.contract.items() if values[x]]

    def admits(self, contracted: list[int]) -> bool:
        """Whether an answer's merges keep the constraints among merges, as those of every feasible answer must."""
        cluster = self.instance.clusters(contracted)
        return self.program.admits([cluster[u] == cluster[v] for u, v in self.pairs])

    def separate(self, values: Sequence[int], budget: Budget) -> bool:
        contracted, known = self.contracted(values), len(self.program.clauses)
        self._claimed_pairs_are_joined(values, self.instance.clusters(contracted))
        paths = violated_paths(self.region, contracted, PATHS_PER_SOLUTION, budget)
        for path in paths:
            self._path_keeps_its_length(path, counting=True)
            self._path_is_not_contracted_so(path, values)
        self.path_rounds += bool(paths)
        outside = [] if paths else violated_outside(self.region, contracted, budget)
        for ends, edges in outside:
            self.program.any_of(*(~self.contract[e] for e in edges), *self._waiver(ends))
        for _, edges in (joined := joined_apart(self.instance, set(contracted))):
            self.program.any_of(*(~self.contract[e] for e in edges))
        self.cuts += self.program.clauses[known:]
        return not (paths or outside or joined)

    def cuts_for(self, values: Sequence[int], budget: Budget) -> list[tuple[int, ...]]:
        """The clauses that `separate` adds. They name only merges, so they fit any model of the same merges."""
        known = len(self.cuts)
        self.separate(values, budget)
        return self.cuts[known:]

    def adopt(self, cuts: list[tuple[int, ...]]) -> None:
        """Those of a solution in another process."""
        with self.program.lock:
            self.program.clauses += cuts
            self.cuts += cuts
            self.path_rounds += 1

    def _claimed_pairs_are_joined(self, values: Sequence[int], cluster: list[int]) -> None:
        """If u is merged with a v outside its present cluster, it is merged with a vertex next to that cluster."""
        inside, beside = [0] * self.region.k, [0] * self.region.k
        for v, neighbours in enumerate(self.neighbours):
            inside[cluster[v]] |= 1 << v
            beside[cluster[v]] |= neighbours
        for (u, v), y in self.merged.items():
            if values[y] and cluster[u] != cluster[v]:
                ring = beside[cluster[u]] & ~inside[cluster[u]] & self.partners[u] & self.partners[v]
                self.program.any_of(~y, *(self.merged[u, w] for w in bitsets.members(ring)))

    def _path_keeps_its_length(self, path: list[int], counting: bool) -> None:
        """Σ ℓ(e)·x(e) ≤ ℓ(P) − φ(d(s,t)) along an s–t path P, and if asked, what follows from it by counting."""
        lengths = self.instance.lengths
        edges = [self.region.edge_between[step] for step in pairwise(path)]
        slack = sum(lengths[e] for e in edges) - self.region.least_distance(path[0], path[-1])
        exact = Knapsack.of({self.contract[e]: lengths[e] for e in edges if e in self.contract}, slack)
        waiver = self._waiver(path)
        for knapsack in (exact.rounded(self.program.largest), *(exact.counts() if counting else ())):
            if knapsack.excess > 0 and (knapsack, waiver) not in self.knapsacks:
                self.knapsacks.add((knapsack, waiver))
                terms = dict(knapsack.weights)
                for y in waiver:
                    terms[y] = terms.get(y, 0) - knapsack.excess
                self.program.at_most(terms, knapsack.slack)

    def _path_is_not_contracted_so(self, path: list[int], values: Sequence[int]) -> None:
        """Not all the path's contracted stretches have their ends merged. No rounding weakens this cut."""

        def holds(pair: tuple[int, int]) -> bool:
            return pair in self.merged and bool(values[self.merged[pair]])

        merges = []
        for contracted, group in groupby(pairwise(path), holds):
            if contracted:
                steps = list(group)
                ends = steps[0][0], steps[-1][1]
                merges += [self.merged[ends]] if holds(ends) else [self.merged[step] for step in steps]
        self.program.any_of(*(~y for y in merges), *self._waiver(path))

    def _waiver(self, path: list[int]) -> tuple[int, ...]:
        """In the weak problem a path may be as short as it likes if its ends are merged."""
        ends = path[0], path[-1]
        return (self.merged[ends],) if self.instance.problem.weak and ends in self.merged else ()
