"""What a few shortest-path trees tell the search: one large cluster to start from, and which edges to try first."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from milp_contract.graphs.arcs import as_sparse
from milp_contract.search.oracle import Trees
from milp_contract.search.rounding import RoundedGraph

SWEEPS = 4  # in the search for a centre
WORTHWHILE = 30  # vertices in a ball; a smaller cluster is soon found edge by edge
PENDANT_TRAFFIC = 0.6  # less than any other edge's, since all paths through it end there
CHEAP_SHARE = 0.1  # of the candidates, whose cost is about their length


def central_ball(graph: RoundedGraph) -> np.ndarray:
    """Edges that merge all within αβ/2 of a central vertex, which may be everything. The tolerance is affine.

    That is feasible: a path meets the one cluster once, and so loses at most its diameter αβ, for a load of β.
    """
    sparse, centre, (tails, heads) = as_sparse(graph.arcs, graph.before), 0, graph.ends.T
    farthest = np.zeros(sparse.shape[0])  # for each vertex, a distance that it is known to have
    if np.isfinite(dijkstra(sparse, indices=centre, limit=graph.allowance)).sum() < min(WORTHWHILE, len(farthest)):
        return np.zeros(0, np.int64)
    for _ in range(SWEEPS):
        farthest = np.maximum(farthest, dijkstra(sparse, indices=dijkstra(sparse, indices=centre).argmax()))
        centre = farthest.argmin()
    _, parent = dijkstra(sparse, indices=centre, return_predecessors=True, limit=graph.allowance / 2)
    if graph.weak and (parent < 0).sum() == 1:  # a leaf has to stay outside
        parent[np.setdiff1d(np.arange(len(parent)), parent)[0]] = -1
    return np.flatnonzero((parent[tails] == heads) | (parent[heads] == tails))


def costs_by_traffic(graph: RoundedGraph, trees: Trees, candidates: np.ndarray, power: float) -> np.ndarray:
    """Each edge's length, times a power of the number of shortest paths that would lose it."""
    (tails, heads), n = graph.ends.T, trees.sizes.shape[1]
    traffic = np.zeros(len(tails))
    for parent, size in zip(trees.parents, trees.sizes, strict=True):
        below = size[tails] * (parent[tails] == heads) + size[heads] * (parent[heads] == tails)
        traffic += np.minimum(below, n - below) / len(trees.parents)
    is_pendant = np.diff(graph.arcs.first)[graph.ends].min(axis=1) == 1
    factors = np.where(is_pendant, PENDANT_TRAFFIC, 1 + traffic) ** power
    cheapest = candidates[np.argsort((graph.before * factors)[candidates])[: int(CHEAP_SHARE * len(candidates)) + 1]]
    return graph.before * factors / np.median(factors[cheapest])
