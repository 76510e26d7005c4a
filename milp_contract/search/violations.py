"""Whether a change to a feasible answer has broken the tolerance, found by a search around the change.

If contracting uv breaks the tolerance, it does so on a path s … u v … t. So grow one tree of shortest paths in G/C from
u and v together, note each vertex's load to its root, and try pairs from the two sides. Three facts keep this small:

- A path's load is at most the sum of its parts' loads, and no part that was there before exceeds the allowance. So
  nothing matters beyond a vertex whose load is −allowance or less, and an end s needs a positive load.
- An uncontracted edge adds no load, so a violated path stays violated without it at either end.
- The two ends' loads bound the pair's, so pairs are tried in falling order until that bound is too low.

In the weak problem a path within one cluster may have any load. There the search starts from one vertex of a changed
cluster, and tries all paths through that cluster. The greatest load within it takes the allowance's place in the first
fact, and the cluster's neighbours count as ends. A tolerance function allows none of these short cuts.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel
from milp_contract.graphs.heap import empty_heap, pop, push
from milp_contract.search.forest import STAMP, WORK, Forest
from milp_contract.search.oracle import FAR, Oracle, aim, distance, is_within, release
from milp_contract.search.rounding import RoundedGraph

STATE, AFTER, PARENT, EDGE, RANK, SIDE, NEAR, ACROSS = range(8)  # a vertex's row in `Tree.vertex`
QUERY_WORK = 6  # a distance from hub labels, in steps along an arc


class Tree(NamedTuple):
    """AFTER is a vertex's distance to its root in G/C. NEAR and ACROSS bound those in G to it and the other."""

    vertex: np.ndarray
    floats: np.ndarray  # the same memory, for the three distances
    order: np.ndarray  # the vertices as they were settled
    ends: np.ndarray  # for each side, the vertices that could end a violated path
    sizes: np.ndarray  # how many those are
    leaders: np.ndarray  # for each side, the end with the most load so far
    tables: np.ndarray  # for the oracle: aimed at u, at v, and at two ends
    heap: np.ndarray
    holders: np.ndarray  # for each group, a stamp and a member


def empty_tree(graph: RoundedGraph) -> Tree:
    n = len(graph.arcs.first) - 1
    rows, tables = np.zeros((n, 8), np.int64), np.full((4, n), FAR)
    order, ends = np.zeros(n, np.int32), np.zeros((2, n), np.int32)
    sizes, leaders = np.zeros((2, 2), np.int64)
    heap, holders = empty_heap(len(graph.arcs.head), float), np.zeros((len(graph.groups), 2), np.int64)
    return Tree(rows, rows.view(float), order, ends, sizes, leaders, tables, heap, holders)


@kernel
def pair_of_one_group(graph: RoundedGraph, forest: Forest, tree: Tree, root: int) -> tuple[int, int]:
    """Two vertices in the root's cluster that must stay apart, or −1s. The tree then holds the path between them."""
    (first, head, edge), vertex, order, holders = graph.arcs, tree.vertex, tree.order, tree.holders
    forest.counters[STAMP] += 1
    stamp, count, done = forest.counters[STAMP], 1, 0
    order[0], vertex[root, STATE] = root, stamp
    while done < count:
        x = order[done]
        vertex[x, RANK], done = done, done + 1
        for group in graph.groups[graph.first_group[x] : graph.first_group[x + 1]]:
            if holders[group, 0] == stamp:
                return int(holders[group, 1]), int(x)
            holders[group, 0], holders[group, 1] = stamp, x
        forest.counters[WORK] += first[x + 1] - first[x]
        for arc in range(first[x], first[x + 1]):
            if forest.contracted[edge[arc]] and vertex[head[arc], STATE] != stamp:
                _reach(tree, head[arc], stamp, 0.0, x, edge[arc])
                order[count], count = head[arc], count + 1
    return -1, -1


@kernel
def violated_pair(
    graph: RoundedGraph, oracle: Oracle, forest: Forest, tree: Tree, u: int, v: int, e: int
) -> tuple[int, int, float]:
    """Two vertices that come too close through the contracted edge e = uv, and their distance before; or −1s.

    With u = v, through the cluster of u. The tree then holds a path between them.
    """
    aim(oracle, tree.tables[0], u)
    aim(oracle, tree.tables[1], v)
    tree.leaders[0], tree.leaders[1] = u, v
    s, t, before = _grow(graph, oracle, forest, tree, u, v, e)
    release(oracle, tree.tables[2], tree.leaders[0])
    release(oracle, tree.tables[3], tree.leaders[1])
    release(oracle, tree.tables[0], u)
    release(oracle, tree.tables[1], v)
    if s >= 0:
        return s, t, before
    _sort_by_load(tree, 0)
    _sort_by_load(tree, 1)
    return _try_pairs(graph, oracle, forest, tree, int(u != v), tree.floats[u, ACROSS])


@kernel
def _grow(
    graph: RoundedGraph, oracle: Oracle, forest: Forest, tree: Tree, u: int, v: int, e: int
) -> tuple[int, int, float]:
    """Dijkstra's search, which lists the ends. It stops early at a vertex that is too close to the other root."""
    (first, head, edge), vertex, order, heap = graph.arcs, tree.vertex, tree.order, tree.heap
    floats = tree.floats
    forest.counters[STAMP] += 2
    settled = forest.counters[STAMP]
    queued = settled - 1
    span = 0.0 if u == v else min(graph.before[e], distance(oracle, tree.tables[0], u, v))
    count, done, size, reserve = 1 + int(u != v), 0, 0, graph.allowance
    order[1], order[0], tree.sizes[0], tree.sizes[1] = v, u, 0, 0
    _reach(tree, v, settled, 0.0, u, e)
    _reach(tree, u, settled, 0.0, u, e)
    vertex[v, RANK] = 1
    while done < count or size:
        if done == count:
            x, size = pop(heap, size)
            if vertex[x, STATE] == settled:
                continue
            vertex[x, STATE], order[count], count = settled, x, count + 1
        x = order[done]
        parent, after, is_root = vertex[x, PARENT], floats[x, AFTER], done <= int(u != v)
        side = int(x != u) if is_root else vertex[parent, SIDE]
        near = 0.0 if is_root else floats[parent, NEAR] + graph.before[vertex[x, EDGE]]
        may_end = forest.contracted[vertex[x, EDGE]] or is_root or (u == v and not floats[parent, AFTER])
        if may_end and not is_root and graph.affine:
            near = min(near, distance(oracle, tree.tables[side], v if side else u, x))
            forest.counters[WORK] += QUERY_WORK
        vertex[x, RANK], vertex[x, SIDE], floats[x, NEAR], done = done, side, near, done + 1
        if u == v and not after:
            reserve = max(reserve, near)
        if not graph.affine or is_root or (may_end and near - after > graph.allowance - reserve):
            other = u if side else v
            across = near + span
            if not graph.affine or (u != v and across - after > graph.allowance):
                across = min(across, distance(oracle, tree.tables[1 - side], other, x))
            if across - after > graph.allowance and (u != v or forest.cluster[x] != forest.cluster[u]):
                return x, other, across
            floats[x, ACROSS], tree.ends[side, tree.sizes[side]] = across, x
            tree.sizes[side] += 1
            if u != v and graph.affine and _is_too_close_to_a_leader(graph, oracle, tree, x):
                t = tree.leaders[1 - side]
                return x, t, min(_through_the_roots(tree, x, t), distance(oracle, tree.tables[3 - side], t, x))
        goes_on = near - after > -reserve or not after or not graph.affine
        forest.counters[WORK] += 4 + first[x + 1] - first[x]
        for arc in range(first[x], first[x + 1]):
            y, f = head[arc], edge[arc]
            if vertex[y, STATE] == settled:
                continue
            if forest.contracted[f]:
                _reach(tree, y, settled, after, x, f)
                order[count], count = y, count + 1
            elif goes_on and (vertex[y, STATE] != queued or after + graph.after[f] < floats[y, AFTER]):
                _reach(tree, y, queued, after + graph.after[f], x, f)
                size = push(heap, size, after + graph.after[f], y)
    return -1, -1, -1.0


@kernel
def _is_too_close_to_a_leader(graph: RoundedGraph, oracle: Oracle, tree: Tree, x: int) -> bool:
    """Most violated pairs hold a leader, so trying a new end with the other side's often ends the search early."""
    floats, side = tree.floats, tree.vertex[x, SIDE]
    own, other = tree.leaders[side], tree.leaders[1 - side]
    if floats[x, NEAR] - floats[x, AFTER] > floats[own, NEAR] - floats[own, AFTER]:
        release(oracle, tree.tables[2 + side], own)
        aim(oracle, tree.tables[2 + side], x)
        tree.leaders[side] = x
    most = graph.allowance + floats[x, AFTER] + floats[other, AFTER]
    if other == tree.order[1 - side] or _through_the_roots(tree, x, other) <= most:
        return False
    return not is_within(oracle, tree.tables[3 - side], other, x, most)


@kernel
def _through_the_roots(tree: Tree, s: int, t: int) -> float:
    """A bound on the distance in G between two ends."""
    floats = tree.floats
    return min(floats[s, NEAR] + floats[t, ACROSS], floats[s, ACROSS] + floats[t, NEAR])


@kernel
def _reach(tree: Tree, x: int, state: int, after: float, parent: int, e: int) -> None:
    vertex, floats = tree.vertex, tree.floats
    vertex[x, STATE], floats[x, AFTER], vertex[x, PARENT], vertex[x, EDGE] = state, after, parent, e


@kernel
def _sort_by_load(tree: Tree, side: int) -> None:
    ends, size = tree.ends[side], 0
    for i in range(tree.sizes[side]):
        size = push(tree.heap, size, tree.floats[ends[i], AFTER] - tree.floats[ends[i], NEAR], ends[i])
    for i in range(tree.sizes[side]):
        ends[i], size = pop(tree.heap, size)


@kernel
def _try_pairs(
    graph: RoundedGraph, oracle: Oracle, forest: Forest, tree: Tree, other: int, span: float
) -> tuple[int, int, float]:
    """Each end of side 0 with each of the other side, which in the weak problem is side 0 again."""
    floats, table = tree.floats, tree.tables[2]
    for i in range(tree.sizes[0]):
        s, aimed = tree.ends[0, i], False
        slack = graph.allowance + floats[s, AFTER]
        for j in range(0 if other else i + 1, tree.sizes[other]):
            t = tree.ends[other, j]
            most = slack + floats[t, AFTER]  # the longest that their distance may have been
            if graph.affine and floats[s, NEAR] + span + floats[t, NEAR] <= most:
                break
            before = _through_the_roots(tree, s, t) if graph.affine else FAR
            forest.counters[WORK] += 2
            if before <= most or (not other and forest.cluster[s] == forest.cluster[t]):
                continue
            if not aimed:
                aim(oracle, table, s)
                aimed = True
            if not is_within(oracle, table, s, t, most):
                before = min(before, distance(oracle, table, s, t))
                release(oracle, table, s)
                return s, t, before
        if aimed:
            release(oracle, table, s)
    return -1, -1, -1.0
