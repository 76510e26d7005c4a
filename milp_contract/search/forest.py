"""The answer that the search holds: contracted edges that form a forest, their clusters, and their value."""

from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel
from milp_contract.search.rounding import RoundedGraph

VALUE, EDGES, STAMP, WORK = range(4)  # what `Forest.counters` holds


class Forest(NamedTuple):
    contracted: np.ndarray  # for each edge
    cluster: np.ndarray  # for each vertex, some member of its cluster
    counters: np.ndarray
    members: np.ndarray  # room to list a cluster
    mark: np.ndarray  # room to mark vertices with a stamp


def empty_forest(graph: RoundedGraph) -> Forest:
    n, m = len(graph.arcs.first) - 1, len(graph.ends)
    vertices = np.arange(n, dtype=np.int32)
    return Forest(np.zeros(m, bool), vertices, np.zeros(4, np.int64), vertices.copy(), np.zeros((2, n), np.int64))


@kernel
def toggle(graph: RoundedGraph, forest: Forest, e: int) -> None:
    """Contract an edge between two clusters, or restore a contracted one."""
    u, v = graph.ends[e, 0], graph.ends[e, 1]
    if forest.contracted[e]:
        forest.contracted[e] = False
        forest.counters[VALUE] -= _gain(graph, forest, u, v)
        forest.counters[EDGES] -= 1
    else:
        forest.counters[VALUE] += _gain(graph, forest, u, v)
        forest.counters[EDGES] += 1
        for i in range(_list_cluster(graph, forest, v)):
            forest.cluster[forest.members[i]] = u
        forest.contracted[e] = True


@kernel
def plant(graph: RoundedGraph, forest: Forest, edges: np.ndarray) -> None:
    """Hold a spanning forest of these edges in place of the present one, in linear time."""
    (first, head, edge), cluster, members, beside = graph.arcs, forest.cluster, forest.members, forest.mark[1]
    contracted, counters, adjacent = forest.contracted, forest.counters, 0
    for e in range(len(contracted)):
        contracted[e] = False
    for e in edges:
        contracted[e] = True
    for v in range(len(cluster)):
        cluster[v] = -1
    counters[EDGES] = 0
    for root in range(len(cluster)):
        if cluster[root] < 0:
            counters[STAMP] += 1
            members[0], cluster[root], size, done = root, root, 1, 0
            while done < size:
                v, done = members[done], done + 1
                for arc in range(first[v], first[v + 1]):
                    w = head[arc]
                    if cluster[w] < 0 and contracted[edge[arc]]:
                        members[size], cluster[w], forest.mark[0, w], size = w, root, -1 - edge[arc], size + 1
                    elif cluster[w] == root:  # only the edge by which a vertex was reached stays
                        contracted[edge[arc]] = forest.mark[0, v] == -1 - edge[arc] and v != root
                    elif cluster[w] >= 0 and beside[cluster[w]] != counters[STAMP]:
                        beside[cluster[w]], adjacent = counters[STAMP], adjacent + 1
            counters[EDGES] += size - 1
    counters[VALUE] = len(contracted) - adjacent if graph.counts_edges else counters[EDGES]


@kernel
def _gain(graph: RoundedGraph, forest: Forest, u: int, v: int) -> int:
    """Name two clusters u and v. Merging them saves their edge, and one more for each cluster next to both."""
    (first, head, _), cluster, beside = graph.arcs, forest.cluster, forest.mark[1]
    for i in range(_list_cluster(graph, forest, v)):
        cluster[forest.members[i]] = v
    size = _list_cluster(graph, forest, u)
    for i in range(size):
        cluster[forest.members[i]] = u
    if not graph.counts_edges:
        return 1
    stamp, gain = forest.counters[STAMP], 1
    for i in range(size):
        for arc in range(first[forest.members[i]], first[forest.members[i] + 1]):
            beside[cluster[head[arc]]] = stamp
    beside[u] = beside[v] = 0
    for i in range(_list_cluster(graph, forest, v)):
        for arc in range(first[forest.members[i]], first[forest.members[i] + 1]):
            if beside[cluster[head[arc]]] == stamp:
                beside[cluster[head[arc]]] = 0
                gain += 1
    return gain


@kernel
def _list_cluster(graph: RoundedGraph, forest: Forest, v: int) -> int:
    """Put the vertices that contracted edges join to v into `members`, and return their number."""
    (first, head, edge), members, listed = graph.arcs, forest.members, forest.mark[0]
    forest.counters[STAMP] += 1
    members[0], listed[v], size, done = v, forest.counters[STAMP], 1, 0
    while done < size:
        x, done = members[done], done + 1
        forest.counters[WORK] += first[x + 1] - first[x]
        for arc in range(first[x], first[x + 1]):
            if forest.contracted[edge[arc]] and listed[head[arc]] != listed[v]:
                members[size], listed[head[arc]], size = head[arc], listed[v], size + 1
    return size


@kernel
def is_merged(graph: RoundedGraph, forest: Forest, e: int) -> bool:
    return forest.cluster[graph.ends[e, 0]] == forest.cluster[graph.ends[e, 1]]
