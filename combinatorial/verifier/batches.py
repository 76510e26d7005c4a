"""Which sources share the lanes. The choice decides only how long a verification takes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from combinatorial.verifier.local import ArcLists

if TYPE_CHECKING:
    from scipy.sparse import csr_array

LANES = 64


class Batch(NamedTuple):
    sources: np.ndarray  # that lie close together
    orders: list[np.ndarray]  # all vertices that they reach, nearest first: before the contraction, and after


def batches(arcs: ArcLists, sources: np.ndarray, is_in_doubt: Callable[[], np.ndarray]) -> Iterator[Batch]:
    """Each clears some vertices around it of doubt, and these are left out. So they are taken from all over."""
    from scipy.sparse.csgraph import dijkstra

    matrices = _matrix(arcs, arcs.before), _matrix(arcs, arcs.after)
    is_left, draw = np.zeros(len(arcs.point), bool), np.random.default_rng(0)
    is_left[sources] = True
    while (is_left := is_left & is_in_doubt()).any():
        middle = draw.choice(np.flatnonzero(is_left))
        rows = [dijkstra(matrix, indices=middle) for matrix in matrices]
        orders = [np.argsort(distances)[: np.isfinite(distances).sum()] for distances in rows]
        is_left[some := orders[0][is_left[orders[0]]][:LANES]] = False
        yield Batch(some, orders)


def in_small_components(arcs: ArcLists, share: float) -> np.ndarray:
    """For each vertex, whether its component has at most this share of all."""
    from scipy.sparse.csgraph import connected_components

    component = connected_components(_matrix(arcs, arcs.before))[1]
    is_small: np.ndarray = np.bincount(component)[component] <= share * len(component)
    return is_small


def _matrix(arcs: ArcLists, lengths: np.ndarray) -> csr_array:
    """No length is zero in it, so that a vertex comes after its parent in a tree of shortest paths."""
    from scipy.sparse import csr_array

    nudge = max(1.0, lengths.max(initial=0)) / 2**20
    return csr_array((lengths + nudge, arcs.head, arcs.first), shape=(len(arcs.point),) * 2)
