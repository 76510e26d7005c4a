"""Exhaustive search: every way to divide a connected graph into connected clusters."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from combinatorial.problem.instance import Instance

MAX_EDGES = 40


def ever_better(instance: Instance, tick: Callable[[], None] = lambda: None) -> Iterator[list[int]]:
    """Contractions of growing value, of which the last is optimal. `tick` may raise to end the search.

    The graph is connected, and in the weak problem has a positive distance.
    """
    before = _distances(instance)
    required = np.array(
        [[math.ceil(instance.problem.tolerance(d)) if d else 0 for d in row] for row in before], dtype=object
    )
    if sum(instance.lengths) < 2**61:  # so that two distances add up within 64 bits
        before, required = before.astype(np.int64), np.maximum(required, 0).astype(np.int64)
    best, conditions = 0, instance.conditions

    def extend(
        after: np.ndarray, cluster: list[int], contracted: list[int], apart: list[tuple[int, int]], start: int
    ) -> Iterator[list[int]]:
        nonlocal best
        tick()
        violated = after < required
        if not instance.problem.weak and violated.any():
            return  # contracting more only shortens distances
        feasible = not instance.problem.weak or (after.any() and not after[violated].any())
        if feasible and (value := instance.value(contracted)) > best:
            best = value
            yield contracted
        for e in range(start, instance.m):
            u, v = instance.edges[e]
            if cluster[u] != cluster[v]:
                joined = [cluster[u] if first == cluster[v] else first for first in cluster]
                if all(joined[s] != joined[t] for s, t in apart):
                    yield from extend(_merged(after, u, v), joined, [*contracted, e], apart, e + 1)
                apart = [*apart, (u, v)]  # all answers that merge them have been tried

    after = before
    for e in conditions.merge:
        after = _merged(after, *instance.edges[e])
    apart = [pair for pair in combinations(range(instance.n), 2) if conditions.separates(*pair)] if conditions else []
    return extend(after, instance.clusters(conditions.merge), sorted(conditions.merge), apart, 0)


def _merged(distances: np.ndarray, u: int, v: int) -> np.ndarray:
    through = distances[:, u, None] + distances[v]
    return np.minimum(distances, np.minimum(through, through.T))


def _distances(instance: Instance) -> np.ndarray:
    """By Floyd and Warshall, in Python's integers."""
    matrix = np.full((instance.n,) * 2, sum(instance.lengths), dtype=object)
    np.fill_diagonal(matrix, 0)
    for (u, v), length in zip(instance.edges, instance.lengths, strict=True):
        matrix[u, v] = matrix[v, u] = length
    for row in matrix:
        np.minimum(matrix, row[:, None] + row, out=matrix)
    return matrix
