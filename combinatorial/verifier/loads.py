"""The pair of greatest load on a large graph, found by a search from each end of a contracted edge.

One function does the search. Compiled, on lengths that are rounded so as to overstate every load, it gives each source
an upper bound. As plain Python, on the true lengths, it then decides for the sources whose bound is high enough to
matter. Usually those are none or one, and nothing but exact integers ever shows a pair to be violated.
"""

from __future__ import annotations

import heapq
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from combinatorial.common.compiling import Kernels
from combinatorial.problem.tolerance import Affine
from combinatorial.verifier.distances import nearest_first
from combinatorial.verifier.graph import PlainGraph, load_limit

LONGEST = 2**61  # no rounded path is longer
SLICE, INTERPRETED_SLICE = 1_000_000, 50_000  # vertices searched between looks at the clock
PATIENCE_SECONDS = 0.3  # with the interpreter, before the machine code is loaded
PIECES_PER_THREAD = 8  # of the sources, so that the threads end at about the same time


class _Arcs(NamedTuple):
    """Lists of exact numbers, or arrays of rounded ones. The arcs that leave v are first[v] up to first[v + 1]."""

    first: Any
    head: Any
    before: Any  # of each arc, times α's denominator
    after: Any  # times its numerator
    point: Any  # the same for two vertices that the contraction merges
    weak: bool


def worst_by_local_searches(
    graph: PlainGraph, tolerance: Affine, after: list[int], sources: list[int], tick: Callable[[], None], threads: int
) -> Iterator[tuple[int, int, int]]:
    """Ever worse violated pairs, each after its excess of load."""
    p, q, limit = load_limit(tolerance)
    sources = _outside_narrow_components(graph, sources, limit // q)
    arcs = [arc for around in graph.neighbours for arc in around]
    exact = _Arcs(
        [0, *accumulate(map(len, graph.neighbours))],
        [w for w, _ in arcs],
        [q * graph.lengths[e] for _, e in arcs],
        [p * after[e] for _, e in arcs],
        graph.points(after),
        graph.problem.weak,
    )
    bounds, worst = _upper_bounds(exact, sources, tick, threads), limit
    for i in sorted(range(len(sources)), key=lambda i: -bounds[i]):
        if bounds[i] <= worst:
            return
        tick()
        found = [[0, 0]]
        greatest_loads(exact, [sources[i]], 0, 1, found)
        if found[0][0] > worst:
            worst = found[0][0]
            yield worst - limit, sources[i], found[0][1]


def _outside_narrow_components(graph: PlainGraph, sources: list[int], width: int) -> list[int]:
    """Where all distances are at most αβ, nothing can be violated."""
    component = graph.component
    narrow = {
        first
        for first in {component[v] for v in sources}
        if all(2 * distance <= width for _, distance, _ in nearest_first(graph, graph.lengths, first))
    }
    return [v for v in sources if component[v] not in narrow]


def _upper_bounds(exact: _Arcs, sources: list[int], tick: Callable[[], None], threads: int) -> list[int]:
    found, done = [[0, 0] for _ in sources], 0
    patience = time.monotonic() + (0 if "numba" in sys.modules else PATIENCE_SECONDS)  # its import is the slow part
    while done < len(sources) and not (time.monotonic() >= patience and KERNELS.ready()):
        tick()
        done = greatest_loads(exact, sources, done, INTERPRETED_SLICE, found)
    bounds = [load for load, _ in found[:done]]
    if done == len(sources):
        return bounds
    rounded, divisor = _rounded(exact)

    def search(some: np.ndarray) -> list[int]:
        found, done = np.zeros((len(some), 2), np.int64), 0
        while done < len(some):
            tick()
            done = KERNELS(greatest_loads)(rounded, some, done, SLICE, found)
        return [load * divisor for load in found[:, 0].tolist()]

    with ThreadPoolExecutor(threads) as pool:
        left = np.array(sources[done:], np.int64)
        pieces = [pool.submit(search, some) for some in np.array_split(left, PIECES_PER_THREAD * threads)]
        try:
            while wait(pieces, timeout=0.1).not_done:  # on Windows only a wait with a timeout sees Ctrl-C
                pass
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return bounds + [bound for piece in pieces for bound in piece.result()]


def _rounded(exact: _Arcs) -> tuple[_Arcs, int]:
    """Lengths before are rounded up and those after down. Returns the divisor too."""
    divisor = max(sum(exact.before), sum(exact.after)) // LONGEST + 1
    up, down = [-(-length // divisor) for length in exact.before], [length // divisor for length in exact.after]
    first, head, before, after, point = (
        np.array(x, np.int64) for x in (exact.first, exact.head, up, down, exact.point)
    )
    return _Arcs(first, head, before, after, point, exact.weak), divisor


def greatest_loads(graph: _Arcs, sources: Any, done: int, work: int, found: Any) -> int:
    """For more of the sources, until the work is spent, write (load, far end) of the worst path into `found`.

    It follows only paths whose prefixes have positive load, up to the last cluster. A second search, on the lengths
    before, runs just far enough to give the distances that the first asks for. Returns how many sources are done.
    """
    first, head, before, after, point, weak = graph
    n = len(point)
    was, now = [0] * n, [0] * n
    was_state, now_state = [0] * n, [0] * n  # `queued` or `settled` in the present source's searches
    while done < len(sources) and work > 0:
        source, queued, settled = sources[done], 2 * done + 1, 2 * done + 2
        old, new = [(0, source)], [(0, source)]
        while new:
            so_far, v = heapq.heappop(new)
            if now_state[v] == settled:
                continue
            now_state[v] = settled
            while was_state[v] != settled:
                distance, x = heapq.heappop(old)
                if was_state[x] != settled:
                    was_state[x], was[x], work = settled, distance, work - 1
                    for arc in range(first[x], first[x + 1]):
                        w, further = head[arc], distance + before[arc]
                        if was_state[w] < queued or further < was[w]:
                            was_state[w], was[w] = queued, further
                            heapq.heappush(old, (further, w))
            load, work = was[v] - so_far, work - 1
            if load > found[done][0] and not (weak and point[v] == point[source]):
                found[done][0], found[done][1] = load, v
            for arc in range(first[v], first[v + 1]):
                w, further = head[arc], so_far + after[arc]
                may_matter = point[w] == point[v] or (load > 0 and (weak or load + before[arc] > after[arc]))
                if may_matter and (now_state[w] < queued or further < now[w]) and now_state[w] != settled:
                    now_state[w], now[w] = queued, further
                    heapq.heappush(new, (further, w))
        done += 1
    return done


def _warm_up() -> None:
    graph, _ = _rounded(_Arcs([0, 1, 2], [1, 0], [1, 1], [0, 0], [0, 0], False))
    KERNELS(greatest_loads)(graph, np.zeros(1, np.int64), 0, 1, np.zeros((1, 2), np.int64))


KERNELS = Kernels(_warm_up, allocating=True)
