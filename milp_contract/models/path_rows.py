"""The path rows that a fractional answer violates on a large graph, rounded so that feasible answers keep them."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import dijkstra

from milp_contract.engines.first_order import UNIT
from milp_contract.engines.program import Row
from milp_contract.graphs.arcs import as_sparse
from milp_contract.presolve.probing import Pair
from milp_contract.presolve.savings import ordered
from milp_contract.presolve.surroundings import Network

PATHS_PER_SOURCE, TRIES_PER_SOURCE = 8, 40
OWN_SHARE = 0.3  # of a path's load, which must arise where it has left the paths chosen before it
LEAST_VIOLATION = 1.03  # of a row's left side over its right


def violated_rows(
    network: Network, edge_between: dict[Pair, int], shares: np.ndarray, source: int, damping: int
) -> Iterator[Row]:
    """Rows of the paths from a source that lose the most when each edge shrinks by its share, over `damping`.

    The more damping, the nearer these are to shortest paths. The shares are lowered to fit each row, so that the next
    rows go elsewhere.
    """
    before = dijkstra(as_sparse(network.arcs, network.before), indices=source)
    shrunk = as_sparse(network.arcs, network.after * (1 - shares / damping))
    after, previous = dijkstra(shrunk, indices=source, return_predecessors=True)
    for path in _heavy_paths(before - after, previous, network.allowance / damping):
        edges = np.array([edge_between[ordered(u, v)] for u, v in pairwise(path)])
        slack = int(network.after[edges].sum()) - int(before[path[0]]) + network.allowance
        edges = edges[network.before[edges] <= network.allowance]
        weights = max(roundings(network.after[edges], slack), key=shares[edges].dot)
        if (fill := weights @ shares[edges] / UNIT) > LEAST_VIOLATION:
            shares[edges] /= fill
            yield dict(zip(edges.tolist(), weights.tolist(), strict=True)), UNIT


def _heavy_paths(loads: np.ndarray, previous: np.ndarray, allowance: float) -> Iterator[list[int]]:
    """A few paths of one tree, each from its far end, and each with a good part of its load on a branch of its own."""
    forks: dict[int, float] = {}  # for a vertex that was visited, the load at which its path meets a chosen one
    ends = np.flatnonzero(loads > allowance)
    if not len(ends):
        return
    ends, found = ends[np.argsort(-loads[ends])], 0
    ranks = np.unique(np.geomspace(1, len(ends), TRIES_PER_SOURCE).astype(int)) - 1  # mostly of the heaviest
    for end in ends[ranks].tolist():
        path = [end]
        while (v := previous.item(path[-1])) >= 0:
            path.append(v)
        if loads[end] - next((forks[v] for v in path if v in forks), 0) >= OWN_SHARE * loads[end]:
            yield path
            forks.update(zip(path, loads[path].tolist(), strict=True))
            if (found := found + 1) == PATHS_PER_SOURCE:
                return


def roundings(lengths: np.ndarray, slack: int) -> Iterator[np.ndarray]:
    """Weights that add up to at most UNIT on any edges that fit in the slack: their shares of it, and for small k the
    number of times that each exceeds a (k + 1)-th of it, of which there can be k in all."""
    shares = np.array([min(UNIT, UNIT * length // max(1, slack)) for length in lengths.tolist()], dtype=np.int64)
    yield shares
    for k in (1, 2, 3, 4):
        yield np.minimum(k, ((k + 1) * lengths - 1).clip(0) // max(1, slack)) * (UNIT // k)
