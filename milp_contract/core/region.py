"""The part of a graph that a model looks at, with the models' own exact distances."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from combinatorial.instance import Instance
from combinatorial.tolerance import Affine
from milp_contract.core.arcs import arcs_of
from milp_contract.core.bracket import Answer
from milp_contract.core.budget import Budget
from milp_contract.core.strategy import Strategy

FLOYD_UP_TO = 90  # vertices; up to here it takes less time than scipy's searches


def integer_form(tolerance: Affine) -> tuple[int, int, int]:
    """(p, q, allowance), such that a distance d may become d' exactly if q·d − p·d' ≤ allowance.

    The verifier has its own copy of this, as it shares nothing with the models.
    """
    return tolerance.alpha.numerator, tolerance.alpha.denominator, int(tolerance.alpha.numerator * tolerance.beta)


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


class Paths:
    """Shortest paths in one graph: by scipy where float64 holds every sum exactly, else in Python's integers."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.fits_float = sum(instance.lengths) < 2**53
        self.dtype = np.int64 if self.fits_float else object

    @cached_property
    def _arcs(self) -> tuple[csr_array, np.ndarray]:
        starts, heads, edges = arcs_of(self.instance)
        return csr_array((np.ones(len(heads)), heads, starts), shape=(self.instance.n,) * 2), edges

    def search(
        self, sources: Sequence[int], lengths: Sequence[int], radius: float = math.inf
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each source and each vertex, the distance and the last step's start.

        The distance is −1 out of reach, and may be beyond the radius.
        """
        if self.fits_float:
            matrix, edges = self._arcs
            matrix = copy(matrix)  # it shares the arcs
            matrix.data = np.array(lengths, dtype=float)[edges]
            distances, previous = dijkstra(matrix, indices=sources, return_predecessors=True, limit=min(radius, 2**53))
            distances[np.isinf(distances)] = -1
            return distances.astype(np.int64), previous
        balls, vertices = [Ball(self.instance, source, lengths) for source in sources], range(self.instance.n)
        distances = np.array([[ball.distance(v) for v in vertices] for ball in balls], dtype=object)
        return distances, np.array([[ball.previous.get(v, -1) for v in vertices] for ball in balls])

    def blocks(self, count: int, budget: Budget) -> Iterator[slice]:
        """Slices of `count` sources that are searched in a small fraction of a second."""
        step = max(1, (500_000 if self.fits_float else 30_000) // self.instance.m)
        for start in range(0, count, step):
            if start:
                budget.tick()
            yield slice(start, start + step)

    def among(self, vertices: list[int], budget: Budget, radius: float = math.inf) -> np.ndarray:
        """The matrix of distances among some vertices. One beyond the radius may be given as −1."""
        if self.fits_float and self.instance.n <= FLOYD_UP_TO:
            return self._by_floyd_and_warshall()[vertices].take(vertices, axis=1)
        matrix = np.empty((len(vertices),) * 2, dtype=self.dtype)
        if 50 * len(vertices) < self.instance.n:  # they are likely to lie together, in a small part of the graph
            for i, source in enumerate(vertices):
                budget.tick()
                ball = Ball(self.instance, source)
                matrix[i, i:] = matrix[i:, i] = [ball.distance(v) for v in vertices[i:]]
                if len(ball.reached) > self.instance.n / 20:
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


@dataclass
class Region:
    """A subgraph that holds some candidate edges, all edges that touch them, and the paths to be kept long enough.

    Its first k vertices are the terminals: the only ones whose distances need checking. `before` holds their
    distances in the whole graph, and `required` the least integers that these may become.
    """

    instance: Instance
    whole: Instance
    origin: Sequence[int]  # for each edge, its index in the whole graph
    vertices: Sequence[int]  # likewise
    candidates: list[int]  # no other edge lies inside a cluster of any feasible answer
    before: np.ndarray
    required: np.ndarray

    @property
    def k(self) -> int:
        return len(self.before)

    def answer(self, contracted: Sequence[int], found_by: str) -> Answer:
        """Edges that are feasible in the whole graph, in its terms."""
        return Answer([self.origin[e] for e in contracted], self.instance.value(contracted), found_by)

    @cached_property
    def paths(self) -> Paths:
        return Paths(self.instance)

    @cached_property
    def edge_between(self) -> dict[tuple[int, int], int]:
        return {(u, v): e for u, around in enumerate(self.instance.adjacency) for v, e in around}


def terminals(instance: Instance, candidates: Sequence[int]) -> list[int]:
    """Under an affine tolerance a violated path stays violated without an uncontracted first edge, so only the ends
    of candidates matter. In the weak problem the rest of the path may be merged, so their neighbours matter too."""
    if not isinstance(instance.tolerance, Affine):
        return list(range(instance.n))
    ends = {v for e in candidates for v in instance.edges[e]}
    if instance.weak:
        ends.update([w for v in ends for w, _ in instance.adjacency[v]])
    return sorted(ends)


def fits(paths: Paths, candidates: Sequence[int], strategy: Strategy) -> bool:
    """Whether a region for these candidates would fit in memory."""
    return len(terminals(paths.instance, candidates)) <= strategy.max_terminals // (1 if paths.fits_float else 3)


def region_of(paths: Paths, candidates: Sequence[int], vertices: Sequence[int], budget: Budget) -> Region:
    """The region on these vertices of the graph that `paths` searches."""
    whole = paths.instance
    first = terminals(whole, candidates)
    index = {v: i for i, v in enumerate(dict.fromkeys([*first, *vertices]))}
    origin = sorted({e for v in index for w, e in whole.adjacency[v] if w in index})
    edges = [(index[u], index[v]) for u, v in (whole.edges[e] for e in origin)]
    instance = replace(whole, n=len(index), edges=edges, lengths=[whole.lengths[e] for e in origin])
    chosen = set(candidates)
    before = paths.among(first, budget)
    inside = [e for e, original in enumerate(origin) if original in chosen]
    return Region(instance, whole, origin, list(index), inside, before, required_distances(whole, before, budget))


def required_distances(instance: Instance, before: np.ndarray, budget: Budget) -> np.ndarray:
    """⌈φ(d)⌉, and at least 0, for each distance d."""
    tolerance = instance.tolerance
    required = np.empty_like(before)
    for start in range(0, len(before), step := max(1, 50_000 // len(before))):
        budget.tick()
        d = before[start : start + step]
        if isinstance(tolerance, Affine):
            p, q, allowance = integer_form(tolerance)
            if max(p * (int(d.max()) + 1), allowance) >= 2**62:
                d = d.astype(object)
            required[start : start + step] = np.maximum(0, -((allowance - q * d) // p))
        else:
            distinct, position = np.unique(d, return_inverse=True)
            least = []
            for x in distinct.tolist():
                budget.tick()  # the caller's function may be slow
                least.append(-(-tolerance(x) // 1) if x else 0)
            required[start : start + step] = np.array(least, dtype=before.dtype)[position]
    # Verification checks this too. Here it spares a long search, and is left out where it would cost more than one.
    if not isinstance(tolerance, Affine) and len(tolerance.seen) <= min(before.size, 50_000):
        tolerance.check_non_decreasing()
    return required
