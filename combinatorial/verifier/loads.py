"""The pair of greatest load on a large graph, found by a search from each end of a contracted edge.

Compiled searches, on lengths that are rounded so as to overstate every load, give each source an upper bound. Plain
Python, on the true lengths, then decides for the sources whose bound is high enough to
matter. Usually those are none or one, and nothing but exact integers ever shows a pair to be violated.
"""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import accumulate

import numpy as np

from combinatorial.common.compiling import Kernels
from combinatorial.problem.tolerance import Affine
from combinatorial.verifier.batches import Batch, batches, in_small_components
from combinatorial.verifier.distances import nearest_first
from combinatorial.verifier.graph import PlainGraph, load_limit
from combinatorial.verifier.lanes import bound_loads, relax
from combinatorial.verifier.local import ArcLists, greatest_loads

LONGEST = 2**61  # no rounded path is longer
SLICE, INTERPRETED_SLICE = 1_000_000, 50_000  # vertices searched between looks at the clock
PATIENCE_SECONDS = 0.3  # with the interpreter, before the machine code is loaded
SAMPLE_WORK = 10  # times the number of vertices, to see how far the searches go
LOCAL_SHARE = 0.15  # of the vertices; where a search takes in more, lanes are quicker
PIECES_PER_THREAD = 8  # of the sources, so that the threads end at about the same time


def worst_by_local_searches(
    graph: PlainGraph, tolerance: Affine, after: list[int], sources: list[int], tick: Callable[[], None], threads: int
) -> Iterator[tuple[int, int, int]]:
    """Ever worse violated pairs, each after its excess of load."""
    p, q, limit = load_limit(tolerance)
    sources = _outside_narrow_components(graph, sources, limit // q)
    arcs = [arc for around in graph.neighbours for arc in around]
    exact = ArcLists(
        [0, *accumulate(map(len, graph.neighbours))],
        [w for w, _ in arcs],
        [q * graph.lengths[e] for _, e in arcs],
        [p * after[e] for _, e in arcs],
        graph.points(after),
        graph.problem.weak,
    )
    bounds, worst = _upper_bounds(exact, sources, limit, tick, threads), limit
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


def _upper_bounds(exact: ArcLists, sources: list[int], limit: int, tick: Callable[[], None], threads: int) -> list[int]:
    found, done = [[0, 0] for _ in sources], 0
    patience = time.monotonic() + (0 if "numba" in sys.modules else PATIENCE_SECONDS)  # its import is the slow part
    while done < len(sources) and not (time.monotonic() >= patience and KERNELS.ready()):
        tick()
        done = greatest_loads(exact, sources, done, INTERPRETED_SLICE, found)
    bounds = [load for load, _ in found[:done]]
    if done == len(sources):
        return bounds
    rounded, divisor = _rounded(exact)
    left, loads = np.array(sources[done:], np.int64), np.full(len(exact.point), LONGEST, np.int64)
    lock = threading.Lock()

    def search_from_first(some: np.ndarray, work: int) -> np.ndarray:
        """Returns the sources for which the work was too little."""
        tick()
        done = KERNELS(greatest_loads)(rounded, some, 0, work, found := np.zeros((len(some), 2), np.int64))
        with lock:
            loads[some[:done]] = found[:done, 0]
        return some[done:]

    def search(some: np.ndarray) -> None:
        while len(some):
            some = search_from_first(some, SLICE)

    def search_in_lanes(batch: Batch) -> None:
        bounds = _bounds_by_lanes(rounded, batch, tick)
        with lock:
            np.minimum(loads, bounds, out=loads)

    def jobs() -> Iterator[Callable[[], object]]:
        rest = np.sort(search_from_first(np.random.default_rng(0).permutation(left), int(SAMPLE_WORK * len(loads))))
        if (len(left) - len(rest)) * LOCAL_SHARE >= SAMPLE_WORK:
            yield from (partial(search, some) for some in np.array_split(rest, PIECES_PER_THREAD * threads))
        elif len(rest):
            is_lone = in_small_components(rounded, LOCAL_SHARE)[rest]
            yield partial(search, rest[is_lone])
            for batch in batches(rounded, rest[~is_lone], lambda: loads > limit // divisor):
                tick()
                yield partial(search_in_lanes, batch)

    _run(jobs(), threads)
    return bounds + [load * divisor for load in loads[left].tolist()]


def _run(jobs: Iterator[Callable[[], object]], threads: int) -> None:
    with ThreadPoolExecutor(threads) as pool:
        pending: set[Future[object]] = set()
        try:
            while (job := next(jobs, None)) or pending:
                pending |= {pool.submit(job)} if job else set()
                while len(pending) > (threads if job else 0):  # on Windows only a wait with a timeout sees Ctrl-C
                    finished, pending = wait(pending, 0.1, FIRST_COMPLETED)
                    for future in finished:
                        future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _bounds_by_lanes(arcs: ArcLists, batch: Batch, tick: Callable[[], None]) -> np.ndarray:
    """On the greatest load from each vertex. For the batch's own sources they are exact."""
    sources, n = batch.sources, len(arcs.point)
    unreached = int(max(arcs.before.sum(), arcs.after.sum())) // 2 + 1  # each edge has two arcs
    kind = np.int32 if unreached < 2**30 else np.int64
    tables = np.full((2, n, len(sources)), unreached, kind)
    for rows, lengths, order in zip(tables, (arcs.before, arcs.after), batch.orders, strict=True):
        narrow, is_due = lengths.astype(kind), np.zeros(n, bool)
        rows[sources, np.arange(len(sources))], is_due[sources] = 0, True
        while KERNELS(relax)(arcs.first, arcs.head, narrow, order, rows, is_due):
            tick()
    bounds, exempt = np.full(n, LONGEST, np.int64), arcs.point[sources] if arcs.weak else np.full_like(sources, -1)
    KERNELS(bound_loads)(tables[0], tables[1], arcs.point, exempt, np.zeros_like(sources), bounds)
    return bounds


def _rounded(exact: ArcLists) -> tuple[ArcLists, int]:
    """Lengths before are rounded up and those after down. Returns the divisor too."""
    divisor = max(sum(exact.before), sum(exact.after)) // LONGEST + 1
    up, down = [-(-length // divisor) for length in exact.before], [length // divisor for length in exact.after]
    first, head, before, after, point = (
        np.array(x, np.int64) for x in (exact.first, exact.head, up, down, exact.point)
    )
    return ArcLists(first, head, before, after, point, exact.weak), divisor


def _warm_up() -> None:
    graph, _ = _rounded(ArcLists([0, 1, 2], [1, 0], [1, 1], [0, 0], [0, 0], False))
    KERNELS(greatest_loads)(graph, np.zeros(1, np.int64), 0, 1, np.zeros((1, 2), np.int64))
    batch = Batch(np.arange(1), [np.arange(2)] * 2)
    for scale in 1, 2**32:
        _bounds_by_lanes(graph._replace(before=scale * graph.before), batch, lambda: None)


KERNELS = Kernels(_warm_up, [relax.__module__, greatest_loads.__module__], allocating=True)
