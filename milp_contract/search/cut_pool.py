"""Paths that were found violated, kept as rows Σ after(e)·x(e) ≤ slack.

Most moves fail on a path that has stopped them before. Checking those costs a hundredth of a search.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel
from milp_contract.search.forest import WORK, Forest
from milp_contract.search.rounding import RoundedGraph
from milp_contract.search.violations import EDGE, PARENT, RANK, Tree

SLACK, SOURCE, TARGET, SIZE, HEADER = range(5)  # a row starts with these, and then lists its edges
ROWS_PER_EDGE = 24


class CutPool(NamedTuple):
    """A ring of rows, in which new ones overwrite the oldest. A row is known by how much was written before it."""

    ring: np.ndarray
    floats: np.ndarray  # the same memory, for the slack
    written: np.ndarray
    recent: np.ndarray  # for each edge, rows that have stopped it, the most useful first; −1 for none
    candidate: np.ndarray  # for each edge, whether it may be contracted at all


def empty_pool(graph: RoundedGraph, candidates: np.ndarray) -> CutPool:
    n, m = len(graph.arcs.first) - 1, len(graph.ends)
    size = 1 << max(4 * (n + HEADER), min(1000 * m, 2**22)).bit_length()
    candidate = np.zeros(m, bool)
    candidate[candidates] = True
    ring, recent = np.zeros(size, np.int64), np.full((m, ROWS_PER_EDGE), -1, np.int64)
    return CutPool(ring, ring.view(float), np.zeros(1, np.int64), recent, candidate)


@kernel
def add_row(graph: RoundedGraph, pool: CutPool, tree: Tree, s: int, t: int, before: float) -> int:
    """Keep the tree's path between s and t, which were this far apart."""
    ring, vertex = pool.ring, tree.vertex
    if start_of(pool, pool.written[0]) + HEADER + len(vertex) > len(ring):
        pool.written[0] += len(ring) - start_of(pool, pool.written[0])
    row = pool.written[0]
    at, slack, size = start_of(pool, row), graph.allowance - before, 0
    ring[at + SOURCE], ring[at + TARGET] = s, t
    while s != t:
        if vertex[s, RANK] < vertex[t, RANK]:
            s, t = t, s
        e, s = vertex[s, EDGE], vertex[s, PARENT]
        slack += graph.after[e]
        if pool.candidate[e]:
            ring[at + HEADER + size], size = e, size + 1
    pool.floats[at + SLACK], ring[at + SIZE] = slack, size
    pool.written[0] += HEADER + size
    return row


@kernel
def add_clause(graph: RoundedGraph, pool: CutPool, tree: Tree, s: int, t: int) -> int:
    """Keep a row that asks only that some edge of the tree's path between s and t is not contracted."""
    row, shortest = add_row(graph, pool, tree, s, t, graph.allowance), np.inf
    for e in pool.ring[edges_of(pool, row)]:
        shortest = min(shortest, graph.after[e])
    pool.floats[start_of(pool, row) + SLACK] -= shortest / 2
    return row


@kernel
def start_of(pool: CutPool, row: int) -> int:
    return row & (len(pool.ring) - 1)


@kernel
def edges_of(pool: CutPool, row: int) -> slice:
    """Where in the ring they are."""
    at = start_of(pool, row)
    return slice(at + HEADER, at + HEADER + pool.ring[at + SIZE])


@kernel
def excess(graph: RoundedGraph, forest: Forest, pool: CutPool, row: int) -> float:
    """Positive if the row is violated."""
    ring, at = pool.ring, start_of(pool, row)
    if row < max(0, pool.written[0] - len(ring)):
        return 0.0
    if graph.weak and forest.cluster[ring[at + SOURCE]] == forest.cluster[ring[at + TARGET]]:
        return 0.0
    total = -pool.floats[at + SLACK]
    for i in range(at + HEADER, at + HEADER + ring[at + SIZE]):
        total += graph.after[ring[i]] * forest.contracted[ring[i]]
    forest.counters[WORK] += 2 + ring[at + SIZE] // 4
    return total


@kernel
def remember(pool: CutPool, e: int, row: int, place: int) -> None:
    """Put the row first among the edge's rows, and drop what was at `place`."""
    for i in range(place, 0, -1):
        pool.recent[e, i] = pool.recent[e, i - 1]
    pool.recent[e, 0] = row
