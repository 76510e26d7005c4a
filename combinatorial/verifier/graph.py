"""The verifier's own view of the input: its neighbours, clusters and loads, worked out from the bare lists."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property

from combinatorial.problem.definition import Problem
from combinatorial.problem.tolerance import Affine


@dataclass(frozen=True)
class PlainGraph:
    n: int
    edges: list[tuple[int, int]]
    lengths: list[int]
    problem: Problem

    @cached_property
    def neighbours(self) -> list[list[tuple[int, int]]]:
        """For each vertex, its (neighbour, edge) pairs."""
        neighbours: list[list[tuple[int, int]]] = [[] for _ in range(self.n)]
        for e, (u, v) in enumerate(self.edges):
            neighbours[u].append((v, e))
            neighbours[v].append((u, e))
        return neighbours

    def joined_by(self, edges: Container[int]) -> list[int]:
        """For each vertex, the first that these edges join it to."""
        first, neighbours = [-1] * self.n, self.neighbours
        for start in range(self.n):
            if first[start] < 0:
                first[start], members = start, [start]
                for v in members:
                    for w, e in neighbours[v]:
                        if first[w] < 0 and e in edges:
                            first[w] = start
                            members.append(w)
        return first

    def points(self, lengths: list[int]) -> list[int]:
        """For each vertex, the first at distance zero from it."""
        return self.joined_by({e for e, length in enumerate(lengths) if not length})

    @cached_property
    def component(self) -> list[int]:
        return self.joined_by(range(len(self.edges)))

    @cached_property
    def leaves_first(self) -> tuple[list[int], list[int]] | None:
        """For a forest, vertices that are each a leaf once those before it are gone, and each vertex's last edge."""
        if len(self.edges) >= self.n:
            return None
        degree, last_edge, edges, order = [0] * self.n, [0] * self.n, self.edges, []
        for e, (u, v) in enumerate(edges):
            degree[u] += 1
            degree[v] += 1
            last_edge[u] ^= e  # all others cancel out as they are taken off
            last_edge[v] ^= e
        for leaf in range(self.n):
            while degree[leaf] == 1:
                order.append(leaf)
                u, v = edges[e := last_edge[leaf]]
                degree[leaf], leaf = 0, u + v - leaf
                degree[leaf] -= 1
                last_edge[leaf] ^= e
        return (order, last_edge) if len(order) == len(edges) else None

    def saved(self, contracted: set[int]) -> int:
        if self.leaves_first:  # no loop or parallel edge can arise
            return len(contracted)
        n, cluster = self.n, self.joined_by(contracted)
        if self.problem.objective == "vertices":
            return n - len(set(cluster))
        ends = ((cluster[u], cluster[v]) for u, v in self.edges)
        return len(self.edges) - len({a * n + b if a < b else b * n + a for a, b in ends if a != b})

    def collapsed(self, after: list[int]) -> Iterator[int]:
        """The first vertex of each component that had a positive distance, and has none under these lengths."""
        if self.leaves_first and len(self.edges) == self.n - 1 and any(after):  # a tree has no detour
            return
        had, has = (
            {first for first, point in zip(self.component, self.points(lengths), strict=True) if point != first}
            for lengths in (self.lengths, after)
        )
        yield from sorted(had - has)


def load_limit(tolerance: Affine) -> tuple[int, int, int]:
    """(p, q, limit) such that integer distances d before and d' after keep the tolerance iff q·d − p·d' ≤ limit.

    The left side is p times the load d/α − d'.
    """
    p, q = tolerance.alpha.numerator, tolerance.alpha.denominator
    return p, q, p * tolerance.beta.numerator // tolerance.beta.denominator
