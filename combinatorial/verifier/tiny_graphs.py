"""The definition, word for word, for many tiny graphs with unit lengths: all distances before and after."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from combinatorial.common.compiling import kernel

INFEASIBLE = -2
UNREACHABLE = 1 << 20


def least_distances(tolerance: Callable[[int], Fraction], n: int) -> np.ndarray:
    """For each distance among n vertices, the least whole one that it may become."""
    return np.array([max(0, math.ceil(tolerance(distance))) for distance in range(n)], np.int64)


def new_matrices(n: int) -> np.ndarray:
    return np.zeros((3, n, n), np.int32)


def verify_each(
    sizes: np.ndarray,
    graphs: np.ndarray,
    clusters: np.ndarray,
    least: np.ndarray,
    weak: bool,
    counts_edges: bool,
    matrices: np.ndarray,
    values: np.ndarray,
) -> None:
    """Fill in what each answer saves, or INFEASIBLE.

    Bit v of `graphs[g, u]` is the edge uv, and it is contracted if `clusters[g]` gives its ends the same name.
    """
    before, after, is_kept = matrices[0], matrices[1], matrices[2]
    for g in range(len(sizes)):
        n = sizes[g]
        for u in range(n):
            for v in range(n):
                is_edge = graphs[g, u] >> v & 1
                before[u, v] = 0 if u == v else 1 if is_edge else UNREACHABLE
                after[u, v] = 0 if is_edge and clusters[g, u] == clusters[g, v] else before[u, v]
        _shorten(before, n)
        _shorten(after, n)
        if _is_feasible(before, after, n, least, weak):
            values[g] = _saved(before, after, n, counts_edges, is_kept)
        else:
            values[g] = INFEASIBLE


@kernel
def _shorten(distance: np.ndarray, n: int) -> None:
    """From lengths to distances, by Floyd and Warshall."""
    for via in range(n):
        for u in range(n):
            first_leg = distance[u, via]
            if first_leg < UNREACHABLE:
                for v in range(n):
                    distance[u, v] = min(distance[u, v], first_leg + distance[via, v])


@kernel
def _is_feasible(before: np.ndarray, after: np.ndarray, n: int, least: np.ndarray, weak: bool) -> bool:
    for u in range(n):
        had_a_distance = has_a_distance = False
        for v in range(n):
            if before[u, v] < UNREACHABLE:
                had_a_distance |= before[u, v] > 0
                has_a_distance |= after[u, v] > 0
                if after[u, v] < least[before[u, v]] and not (weak and after[u, v] == 0):
                    return False
        if weak and had_a_distance and not has_a_distance:
            return False
    return True


@kernel
def _saved(before: np.ndarray, after: np.ndarray, n: int, counts_edges: bool, is_kept: np.ndarray) -> int:
    """A cluster goes by its first vertex, which the diagonal of `is_kept` holds for each."""
    vertices = edges = 0
    for u in range(n):
        first = 0
        while after[u, first] > 0:
            first += 1
        is_kept[u, u] = first
        vertices += 1 if first < u else 0
        for v in range(u):
            is_kept[u, v] = 0
    for u in range(n):
        for v in range(u):
            if before[u, v] == 1:
                a, b = max(is_kept[u, u], is_kept[v, v]), min(is_kept[u, u], is_kept[v, v])
                if a == b or is_kept[a, b]:
                    edges += 1
                else:
                    is_kept[a, b] = 1
    return edges if counts_edges else vertices
