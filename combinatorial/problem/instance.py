"""The validated input that every algorithm works on, and the value of an answer."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from combinatorial.problem.conditions import NONE, Conditions
from combinatorial.problem.definition import Problem
from combinatorial.problem.tolerance import Affine


@dataclass(frozen=True)
class Instance:
    """A simple graph on the vertices 0..n−1 with integer lengths. An edge is known by its index."""

    n: int
    edges: list[tuple[int, int]]
    lengths: list[int]
    problem: Problem
    conditions: Conditions = NONE

    @property
    def m(self) -> int:
        return len(self.edges)

    @cached_property
    def adjacency(self) -> list[list[tuple[int, int]]]:
        """For each vertex, its (neighbour, edge) pairs."""
        adjacency: list[list[tuple[int, int]]] = [[] for _ in range(self.n)]
        for e, (u, v) in enumerate(self.edges):
            adjacency[u].append((v, e))
            adjacency[v].append((u, e))
        return adjacency

    @cached_property
    def component(self) -> list[int]:
        """For each vertex, the first vertex of its component."""
        return self.clusters(range(self.m))

    @cached_property
    def barred(self) -> frozenset[int]:
        """The edges that the conditions keep out of every cluster."""
        separates, named = self.conditions.separates, (*self.conditions.keep, *self.conditions.groups_of)
        return frozenset(e for u in named for v, e in self.adjacency[u] if separates(u, v))

    @property
    def unbarred(self) -> list[int]:
        barred = self.barred
        return [e for e in range(self.m) if e not in barred]

    def clusters(self, contracted: Iterable[int]) -> list[int]:
        """For each vertex, the first vertex of its cluster."""
        first, edges = list(range(self.n)), self.edges
        for e in contracted:
            u, v = edges[e]
            while first[u] != u:
                first[u] = first[first[u]]
                u = first[u]
            while first[v] != v:
                first[v] = first[first[v]]
                v = first[v]
            if u < v:
                first[v] = u
            else:
                first[u] = v
        for v in range(self.n):  # each vertex points to an earlier one, which is already final
            first[v] = first[first[v]]
        return first

    def remaining_edges(self, cluster: list[int]) -> dict[tuple[int, int], int]:
        """The edges of G/C: for each two adjacent clusters, the shortest edge between them."""
        shortest: dict[tuple[int, int], int] = {}
        lengths = self.lengths
        for e, (u, v) in enumerate(self.edges):
            a, b = cluster[u], cluster[v]
            if a != b:
                pair = (a, b) if a < b else (b, a)
                if lengths[e] < lengths[shortest.setdefault(pair, e)]:
                    shortest[pair] = e
        return shortest

    def value(self, contracted: Iterable[int]) -> int:
        """How many edges, or vertices, the contraction saves."""
        cluster = self.clusters(contracted)
        if self.problem.objective == "vertices":
            return self.n - len(set(cluster))
        n, ends = self.n, [(cluster[u], cluster[v]) for u, v in self.edges]
        return self.m - len({a * n + b if a < b else b * n + a for a, b in ends if a != b})

    def is_forest(self) -> bool:
        return self.m < self.n and self.m == self.n - len(set(self.component))

    def breadth_first(self) -> list[tuple[int, int, int]]:
        """A spanning forest as (parent, child, edge), parents before their children."""
        reached, adjacency = [False] * self.n, self.adjacency
        order = []
        for root in range(self.n):
            if reached[root]:
                continue
            reached[root], queue = True, [root]
            for parent in queue:
                for child, e in adjacency[parent]:
                    if not reached[child]:
                        reached[child] = True
                        queue.append(child)
                        order.append((parent, child, e))
        return order


def load_weights(tolerance: object) -> tuple[int, int, int]:
    """(p, q, allowance), such that a distance d may become d' exactly if q·d − p·d' ≤ allowance."""
    assert isinstance(tolerance, Affine)
    return tolerance.alpha.numerator, tolerance.alpha.denominator, int(tolerance.alpha.numerator * tolerance.beta)
