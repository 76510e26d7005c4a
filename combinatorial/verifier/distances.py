"""Exact shortest paths, for verification."""

import heapq
from collections.abc import Iterator, Sequence

import numpy as np

from combinatorial.verifier.graph import PlainGraph

BLOCK_OF_FLOATS, BLOCK_OF_OBJECTS = 2**19, 2**15  # distances in one block of rows
SCIPY_ABOVE = 200  # sources times edges; up to here, setting up scipy's search costs more than it saves


def nearest_first(graph: PlainGraph, lengths: Sequence[int], source: int) -> Iterator[tuple[int, int, int]]:
    """Dijkstra's search: (vertex, distance, the vertex before it) for all that the source reaches."""
    adjacency, settled, queue = graph.neighbours, set(), [(0, source, source)]
    while queue:
        distance, v, previous = heapq.heappop(queue)
        if v not in settled:
            settled.add(v)
            yield v, distance, previous
            for w, e in adjacency[v]:
                if w not in settled:
                    heapq.heappush(queue, (distance + lengths[e], w, v))


def shortest_path(graph: PlainGraph, lengths: Sequence[int], source: int, target: int) -> tuple[int, list[int]]:
    """The distance and a shortest path between two vertices of one component."""
    before = {}
    for v, distance, previous in nearest_first(graph, lengths, source):
        before[v] = previous
        if v == target:
            path = [target]
            while path[-1] != source:
                path.append(before[path[-1]])
            return distance, path[::-1]
    raise ValueError(f"no path joins {source} and {target}")


def distance_rows(graph: PlainGraph, lengths: Sequence[int], sources: Sequence[int]) -> Iterator[np.ndarray]:
    """Distances from the sources to every vertex, a block of rows at a time. Out of reach is −1."""
    fits_float = sum(lengths) < 2**53  # so that float64 holds every sum exactly
    block = max(1, (BLOCK_OF_FLOATS if fits_float else BLOCK_OF_OBJECTS) // graph.n)
    if fits_float and len(sources) * len(graph.edges) > SCIPY_ABOVE:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        matrix = csr_array((np.array(lengths, dtype=float), np.array(graph.edges).T), shape=(graph.n,) * 2)
        for start in range(0, len(sources), block):
            rows = dijkstra(matrix, directed=False, indices=sources[start : start + block])
            yield np.where(np.isinf(rows), -1, rows).astype(np.int64)
        return
    for start in range(0, len(sources), block):
        rows = np.full((len(sources[start : start + block]), graph.n), -1, dtype=object)
        for row, source in zip(rows, sources[start : start + block], strict=True):
            for v, distance, _ in nearest_first(graph, lengths, source):
                row[v] = distance
        yield rows
