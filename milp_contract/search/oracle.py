"""Distances before contracting: a matrix on small graphs, and hub labels on large ones.

A vertex's label lists some hubs with their distances, such that any two vertices share a hub on a shortest path. The
labels come from pruned landmark labelling (Akiba, Iwata and Yoshida, SIGMOD 2013). Labels that are cut off at a radius
or at their width overstate some distances. That only makes the search more cautious.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from combinatorial.common.compiling import kernel
from combinatorial.problem.instance import Instance
from milp_contract.graphs.arcs import as_sparse
from milp_contract.graphs.heap import pop, push
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.rounding import Rounding
from milp_contract.runtime.budget import Budget
from milp_contract.search.rounding import RoundedGraph

FAR = math.inf
MAX_ENTRIES = 30_000_000  # of all labels, at 12 bytes each
MAX_WIDTH = 256
SAMPLED_TREES = 16
TOLERANCE_STEPS = 4096  # the most distances at which a tolerance function is asked


class Oracle(NamedTuple):
    matrix: np.ndarray  # empty if there are labels
    size: np.ndarray  # of each vertex's label
    hub: np.ndarray
    to_hub: np.ndarray


class Trees(NamedTuple):
    """Some shortest-path trees, a row for each."""

    orders: np.ndarray  # the vertices, from the farthest to the root
    parents: np.ndarray
    sizes: np.ndarray  # of the subtree below each vertex
    branches: np.ndarray  # the size of its largest branch


def _of_matrix(matrix: np.ndarray) -> Oracle:
    return blank_labels(0)._replace(matrix=np.ascontiguousarray(matrix, dtype=float))


def distances_from(graph: RoundedGraph, source: int) -> np.ndarray:
    return dijkstra(as_sparse(graph.arcs, graph.before), indices=source)


def distance_matrix(graph: RoundedGraph, budget: Budget) -> Oracle:
    sparse, n = as_sparse(graph.arcs, graph.before), len(graph.arcs.first) - 1
    matrix = np.empty((n, n))
    for start in range(0, n, step := max(1, 500_000 // len(graph.ends))):
        budget.tick()
        matrix[start : start + step] = dijkstra(sparse, indices=range(start, min(n, start + step)))
    return _of_matrix(matrix)


def required_matrix(instance: Instance, budget: Budget) -> Oracle:
    """For a tolerance function. It does not decrease, so its value at a longer distance is a safe requirement."""
    matrix = Paths(instance).among(list(range(instance.n)), budget)
    sample = matrix[:: max(1, instance.n**2 // 250_000)]
    steps = np.unique(np.append(sample, matrix.max()))[:0:-1]
    steps = np.append(steps[:: len(steps) // TOLERANCE_STEPS + 1], 0)[::-1]
    required = np.zeros_like(steps)
    for i, step in enumerate(steps.tolist()[1:], 1):
        budget.tick()
        required[i] = -(-instance.problem.tolerance(step) // 1)
    rounding, rounded = Rounding(instance), matrix.view(float) if matrix.dtype == np.int64 else np.empty(matrix.shape)
    for v, row in enumerate(matrix):
        budget.tick()
        rounded[v] = rounding.up(np.minimum(row, required[np.searchsorted(steps, row)]))
    return _of_matrix(rounded)


def blank_labels(n: int, width: int = MAX_WIDTH) -> Oracle:
    shape = n, min(width, MAX_ENTRIES // max(1, n))
    return Oracle(np.zeros((0, 0)), np.zeros(n, np.int32), np.zeros(shape, np.int32), np.zeros(shape))


def sampled_trees(graph: RoundedGraph, seed: int, budget: Budget) -> Trees:
    """Their sizes and branches are left to `measure_subtrees`."""
    sparse, n = as_sparse(graph.arcs, graph.before), len(graph.arcs.first) - 1
    trees = Trees(*np.zeros((4, SAMPLED_TREES, n), dtype=np.int32))
    for tree, root in enumerate(np.random.default_rng(seed).integers(n, size=SAMPLED_TREES)):
        budget.tick()
        distances, trees.parents[tree] = dijkstra(sparse, indices=root, return_predecessors=True)
        trees.orders[tree] = np.argsort(-distances)
    return trees


@kernel
def measure_subtrees(trees: Trees) -> None:
    for tree in range(len(trees.orders)):
        size, branch = trees.sizes[tree], trees.branches[tree]
        for v in trees.orders[tree]:
            size[v] += 1
            parent = trees.parents[tree, v]
            if parent >= 0:
                size[parent] += size[v]
                branch[parent] = max(branch[parent], size[v])


@kernel
def add_hubs(
    graph: RoundedGraph,
    oracle: Oracle,
    order: np.ndarray,
    rank: int,
    tables: np.ndarray,
    heap: np.ndarray,
    radius: float,
    work: int,
) -> int:
    """Search from each vertex of `order` from this rank on, until the work is spent. Returns the next rank."""
    (first, head, edge), table, reached = graph.arcs, tables[0], tables[1]
    while rank < len(order) and work > 0:
        root = order[rank]
        aim(oracle, table, root)
        reached[root], size, count = 0.0, push(heap, 0, 0.0, root), 0
        while size:
            so_far = heap[0, 0]
            v, size = pop(heap, size)
            if so_far > reached[v]:
                continue
            tables[2, count], count = v, count + 1
            entry = oracle.size[v]
            if entry == oracle.hub.shape[1] or is_within(oracle, table, root, v, so_far):
                continue
            oracle.hub[v, entry], oracle.to_hub[v, entry], oracle.size[v] = rank, so_far, entry + 1
            for arc in range(first[v], first[v + 1]):
                w, further = head[arc], so_far + graph.before[edge[arc]]
                if further < reached[w] and further <= radius:
                    reached[w], size = further, push(heap, size, further, w)
        for i in range(count):
            reached[int(tables[2, i])] = FAR
        release(oracle, table, root)
        rank, work = rank + 1, work - count
    return rank


@kernel
def aim(oracle: Oracle, table: np.ndarray, source: int) -> None:
    """Spread the source's label over a table of FAR, for `distance`."""
    if len(oracle.size):
        for i in range(oracle.size[source]):
            table[oracle.hub[source, i]] = oracle.to_hub[source, i]


@kernel
def release(oracle: Oracle, table: np.ndarray, source: int) -> None:
    if len(oracle.size):
        for i in range(oracle.size[source]):
            table[oracle.hub[source, i]] = FAR


@kernel
def distance(oracle: Oracle, table: np.ndarray, source: int, target: int) -> float:
    if not len(oracle.size):
        return oracle.matrix[source, target]
    least = FAR
    for i in range(oracle.size[target]):
        least = min(least, table[np.uint32(oracle.hub[target, i])] + oracle.to_hub[target, i])
    return least


@kernel
def is_within(oracle: Oracle, table: np.ndarray, source: int, target: int, limit: float) -> bool:
    """Far quicker than `distance` if it is so, since one of the first few hubs then shows it."""
    if not len(oracle.size):
        return oracle.matrix[source, target] <= limit
    for i in range(oracle.size[target]):
        if table[np.uint32(oracle.hub[target, i])] + oracle.to_hub[target, i] <= limit:
            return True
    return False
