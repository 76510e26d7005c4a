"""The pairs that a contraction brings too close, decided in integers.

The worst pair is the one that falls furthest below the tolerance. For an affine tolerance that is the pair of
greatest load d/α − d_C.

A path's load is at most the sum of its parts' loads, so cutting off a prefix without positive load leaves a pair that
is at least as bad. Among the worst pairs there is thus one whose shortest path has positive load on every prefix, and
so starts with a contracted edge. The local searches look at such paths only. In the weak problem the rest of the path
must not be merged whole, as it would be exempt, so there this holds for the prefixes that end before the last cluster.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from combinatorial.problem.rationals import Rational
from combinatorial.problem.tolerance import Affine, Custom
from combinatorial.verifier.distances import distance_rows
from combinatorial.verifier.graph import PlainGraph, load_limit
from combinatorial.verifier.loads import worst_by_local_searches

_Excess = tuple[Rational, int, int]  # by how much a pair falls short, and the pair
_NO_PATH = -1  # in place of a far end


@dataclass(frozen=True)
class Effort:
    """How a verification is carried out. None of this changes its verdict."""

    tick: Callable[[], None] = lambda: None  # called every so often; it may raise to give up
    threads: int = 1
    matrix_up_to: int = 80  # vertices; up to here, all distances at once cost less than setting up searches
    local_from: int = 400  # vertices; below this, whole rows of distances cost less than local searches
    ask_all_up_to: int = 1000  # distances; asking a tolerance function about each would show that it decreases


def violations(graph: PlainGraph, after: list[int], effort: Effort) -> Iterator[_Excess]:
    """Some violated pairs, among them a worst one."""
    tolerance = graph.problem.tolerance
    if not isinstance(tolerance, Affine):
        assert isinstance(tolerance, Custom)
        yield from _by_rows(graph, after, range(graph.n), effort)
        tolerance.check_non_decreasing()
    elif graph.leaves_first:
        yield from _in_forest(graph, tolerance, after)
    else:
        ends = sorted({v for e, edge in enumerate(graph.edges) if after[e] < graph.lengths[e] for v in edge})
        if graph.n < effort.local_from:
            yield from _by_rows(graph, after, ends, effort)
        else:
            yield from worst_by_local_searches(graph, tolerance, after, ends, effort.tick, effort.threads)


def _by_rows(graph: PlainGraph, after: list[int], sources: Sequence[int], effort: Effort) -> Iterator[_Excess]:
    """Compare each source with every vertex."""
    if not sources:
        return
    done, tolerance = 0, graph.problem.tolerance
    for was, now in _rows_before_and_after(graph, after, sources, effort):
        effort.tick()
        binding = np.flatnonzero((was > 0) & (now > 0) if graph.problem.weak else was > 0)
        if len(binding):
            pairs = was.ravel()[binding], now.ravel()[binding]
            excess, at = (
                _worst_load(tolerance, *pairs)
                if isinstance(tolerance, Affine)
                else _worst_shortfall(tolerance, *pairs, effort)
            )
            if excess > 0:
                row, t = divmod(int(binding[at]), graph.n)
                yield excess, sources[done + row], t
        done += len(was)


def _rows_before_and_after(
    graph: PlainGraph, after: list[int], sources: Sequence[int], effort: Effort
) -> Iterable[tuple[np.ndarray, np.ndarray]]:
    """Blocks of the distances from the sources. Out of reach is −1."""
    n, far = graph.n, sum(graph.lengths) + 1
    if n > effort.matrix_up_to or far >= 2**62 or not len(graph.edges):
        before = distance_rows(graph, graph.lengths, sources)
        return zip(before, distance_rows(graph, after, sources), strict=True)
    both, (u, v) = np.full((2, n, n), far, np.int32 if far < 2**30 else np.int64), np.array(graph.edges).T
    both[:, u, v] = both[:, v, u] = graph.lengths, after
    both.reshape(2, -1)[:, :: n + 1] = 0
    for via in range(n):  # Floyd and Warshall
        np.minimum(both, both[:, :, via, None] + both[:, None, via], out=both)
    both[both == far] = -1
    was, now = both[:, sources].astype(np.int64)
    return [(was, now)]


def _worst_load(tolerance: Affine, was: np.ndarray, now: np.ndarray) -> tuple[Rational, int]:
    p, q, limit = load_limit(tolerance)
    if p * (int(was.max()) + 1) >= 2**62:
        was, now = was.astype(object), now.astype(object)
    load = q * was - p * now
    return load.item(at := int(load.argmax())) - limit, at


def _worst_shortfall(
    tolerance: Callable[[int], Rational], was: np.ndarray, now: np.ndarray, effort: Effort
) -> tuple[Rational, int]:
    """The function does not decrease, so among many distances it is asked only where it could matter: a range is
    settled at once if its least new distance meets the requirement for its greatest old one."""
    distinct, position = np.unique(was, return_inverse=True)
    least = distinct.copy()
    np.minimum.at(least, position, now)
    ranges = [(0, len(distinct))] if len(distinct) > effort.ask_all_up_to else list(pairwise(range(len(distinct) + 1)))
    worst: tuple[Rational, int] = 0, 0
    while ranges:
        effort.tick()
        start, end = ranges.pop()
        if (excess := tolerance(int(distinct[end - 1])) - int(least[start:end].min())) > worst[0]:
            if end - start == 1:
                worst = excess, start
            else:
                ranges += [(start, middle := (start + end) // 2), (middle, end)]
    return worst[0], int(((position == worst[1]) & (now == least[worst[1]])).argmax())


def _in_forest(graph: PlainGraph, tolerance: Affine, after: list[int]) -> Iterator[_Excess]:
    """One pass from the leaves, which meets each path at its highest vertex (the paper's Lemmas 4.1 and 4.3)."""
    p, q, limit = load_limit(tolerance)
    lengths, n = graph.lengths, graph.n
    # The greatest load of a path down from each vertex, and its far end: among all paths, and among those that the
    # tolerance binds. In the weak problem these are the paths that keep a positive length, and there may be none.
    load, end = [0] * n, list(range(n))
    binding, binding_end = [0] * n, [_NO_PATH] * n if graph.problem.weak else list(end)
    assert graph.leaves_first
    order, last_edge = graph.leaves_first
    for child in order:
        u, v = graph.edges[e := last_edge[child]]
        parent = u + v - child
        step = q * lengths[e] - p * after[e]
        up, up_end = load[child] + step, end[child]
        binding_up, binding_up_end = (up, up_end) if after[e] else (binding[child] + step, binding_end[child])
        if up + binding[parent] > limit and binding_end[parent] != _NO_PATH:
            yield up + binding[parent] - limit, up_end, binding_end[parent]
        if binding_up_end != _NO_PATH:
            if binding_up + load[parent] > limit:
                yield binding_up + load[parent] - limit, binding_up_end, end[parent]
            if binding_up > binding[parent] or binding_end[parent] == _NO_PATH:
                binding[parent], binding_end[parent] = binding_up, binding_up_end
        if up > load[parent]:
            load[parent], end[parent] = up, up_end
