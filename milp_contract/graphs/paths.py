"""The models' own exact distances and shortest paths."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from combinatorial.problem.instance import Instance
from milp_contract.graphs.arcs import arcs_of, as_sparse
from milp_contract.graphs.rounding import Rounding
from milp_contract.runtime.budget import Budget

FLOYD_UP_TO = 90  # vertices; up to here it takes less time than scipy's searches
BLOCK_STEPS, EXACT_BLOCK_STEPS = 500_000, 30_000  # sources times edges, between looks at the clock
STRICTEST_ROUNDED = Fraction(1, 10**9)
FEW_VERTICES = 0.02  # of all; so few are likely to lie together, where searches that stop early are quicker
LOCAL_REACH = 0.05  # of all vertices; a search that reaches more shows that they do not


class Ball:
    """Dijkstra's search from one vertex, run only as far as the questions require."""

    def __init__(self, instance: Instance, source: int, lengths: Sequence[int] | None = None) -> None:
        self.adjacency, self.lengths = instance.adjacency, lengths or instance.lengths
        self.queue = [(0, source, source)]
        self.reached: dict[int, int] = {}
        self.previous: dict[int, int] = {}

    def distance(self, target: int) -> int:
        """The distance to the target, or −1 if no path leads there."""
        reached, queue, lengths = self.reached, self.queue, self.lengths
        while target not in reached:
            if not queue:
                return -1
            distance, v, previous = heapq.heappop(queue)
            if v not in reached:
                reached[v], self.previous[v] = distance, previous
                for w, e in self.adjacency[v]:
                    if w not in reached:
                        heapq.heappush(queue, (distance + lengths[e], w, v))
        return reached[target]

    def within(self, radius: int) -> set[int]:
        """Of a search that has not gone beyond the radius yet."""
        while self.queue and self.queue[0][0] <= radius:
            if (v := self.queue[0][1]) in self.reached:
                heapq.heappop(self.queue)
            else:
                self.distance(v)
        return set(self.reached)


class Paths:
    """Shortest paths in one graph: by scipy where float64 holds every sum exactly, else in Python's integers.

    Given a rounding, it stays with scipy, and its distances are floats that may be a little too long.
    """

    def __init__(self, instance: Instance, rounding: Rounding | None = None) -> None:
        self.instance, self.rounding = instance, rounding
        self.fits_float = bool(rounding) or sum(instance.lengths) < 2**53
        self.dtype = float if rounding else np.int64 if self.fits_float else object

    @classmethod
    def for_presolve(cls, instance: Instance) -> Paths:
        """Rounded where exact ones would be slow, unless the tolerance is so strict that it would drown in errors."""
        total, tolerance = sum(instance.lengths), instance.problem.affine
        if total >= 2**53 and tolerance and tolerance.alpha - 1 + tolerance.beta / total > STRICTEST_ROUNDED:
            return cls(instance, Rounding(instance))
        return cls(instance)

    @cached_property
    def _arcs(self) -> tuple[csr_array, np.ndarray]:
        arcs = arcs_of(self.instance)
        return as_sparse(arcs, np.ones(self.instance.m)), arcs.edge

    def search(
        self, sources: Sequence[int], lengths: Sequence[int], radius: float = math.inf
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each source and each vertex, the distance and the last step's start.

        The distance is −1 out of reach, and may be beyond the radius.
        """
        if self.fits_float:
            matrix, edges = self._arcs
            matrix = copy(matrix)  # it shares the arcs
            matrix.data = (self.rounding.up(lengths) if self.rounding else np.array(lengths, dtype=float))[edges]
            limit = radius if radius < 2**53 else math.inf
            distances, previous = dijkstra(matrix, indices=sources, return_predecessors=True, limit=limit)
            distances[np.isinf(distances)] = -1
            return distances.astype(self.dtype), previous
        balls, vertices = [Ball(self.instance, source, lengths) for source in sources], range(self.instance.n)
        distances = np.array([[ball.distance(v) for v in vertices] for ball in balls], dtype=object)
        return distances, np.array([[ball.previous.get(v, -1) for v in vertices] for ball in balls])

    def blocks(self, count: int, budget: Budget) -> Iterator[slice]:
        """Slices of `count` sources that are searched in a small fraction of a second."""
        step = max(1, (BLOCK_STEPS if self.fits_float else EXACT_BLOCK_STEPS) // self.instance.m)
        for start in range(0, count, step):
            if start:
                budget.tick()
            yield slice(start, start + step)

    def among(self, vertices: list[int], budget: Budget, radius: float = math.inf) -> np.ndarray:
        """The matrix of distances among some vertices. One beyond the radius may be given as −1."""
        if self.dtype is np.int64 and self.instance.n <= FLOYD_UP_TO:
            return self._by_floyd_and_warshall()[vertices].take(vertices, axis=1)
        matrix = np.empty((len(vertices),) * 2, dtype=self.dtype)
        if len(vertices) < FEW_VERTICES * self.instance.n:
            for i, source in enumerate(vertices):
                budget.tick()
                ball = Ball(self.instance, source)
                row = [ball.distance(v) for v in vertices[i:]]
                matrix[i, i:] = matrix[i:, i] = self.rounding.up(row) if self.rounding else row
                if len(ball.reached) > LOCAL_REACH * self.instance.n:
                    break
            else:
                return matrix
        for block in self.blocks(len(vertices), budget):
            matrix[block] = self.search(vertices[block], self.instance.lengths, radius)[0][:, vertices]
        return matrix

    def _by_floyd_and_warshall(self) -> np.ndarray:
        (tails, heads), far = np.array(self.instance.edges).T, sum(self.instance.lengths) + 1
        matrix = np.full((self.instance.n,) * 2, far, np.int32 if far < 2**30 else np.int64)
        matrix[tails, heads] = matrix[heads, tails] = self.instance.lengths
        np.fill_diagonal(matrix, 0)
        for row in matrix:
            np.minimum(matrix, row[:, None] + row, out=matrix)
        return np.where(matrix < far, matrix, -1).astype(np.int64)
