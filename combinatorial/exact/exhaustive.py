"""Exhaustive search: every way to divide a connected graph into connected clusters."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from combinatorial.problem.instance import Instance

MAX_EDGES = 40


def ever_better(instance: Instance, tick: Callable[[], None] = lambda: None) -> Iterator[list[int]]:
    """Contractions of growing value, of which the last is optimal. `tick` may raise to end the search.

    The graph is connected and its lengths are positive, so "merged" and "at distance zero" are the same.
    """
    before = _distances(instance)
    required = np.array(
        [[math.ceil(instance.problem.tolerance(d)) if d else 0 for d in row] for row in before], dtype=object
    )
    if sum(instance.lengths) < 2**61:  # so that two distances add up within 64 bits
        before, required = before.astype(np.int64), np.maximum(required, 0).astype(np.int64)
    best = 0

    def extend(after: np.ndarray, contracted: list[int], kept: list[int], start: int) -> Iterator[list[int]]:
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
            if after[u, v]:
                through = after[:, u, None] + after[v]
                merged = np.minimum(after, np.minimum(through, through.T))
                if all(merged[instance.edges[f]] for f in kept):  # else these clusters have been tried
                    yield from extend(merged, [*contracted, e], kept, e + 1)
                kept = [*kept, e]

    return extend(before, [], [], 0)


def _distances(instance: Instance) -> np.ndarray:
    """By Floyd and Warshall, in Python's integers."""
    matrix = np.full((instance.n,) * 2, sum(instance.lengths), dtype=object)
    np.fill_diagonal(matrix, 0)
    for (u, v), length in zip(instance.edges, instance.lengths, strict=True):
        matrix[u, v] = matrix[v, u] = length
    for row in matrix:
        np.minimum(matrix, row[:, None] + row, out=matrix)
    return matrix
