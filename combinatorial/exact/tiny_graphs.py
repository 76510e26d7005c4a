"""Branch and bound for many tiny graphs with unit lengths. A set of vertices is the bits of one integer.

An answer divides each component into connected clusters. The search builds them one at a time: it starts a cluster at
the first vertex that is left, the `rest`, and branches on whether a neighbour joins it, until none can. It minimises
what is kept: the edges of G/C, or for the objective "vertices" those of a spanning tree of G/C.

Two vertices are partners while they may still share a cluster. Each finished cluster is checked against the tolerance,
and parts the vertices whose merging would break it. Vertices of which no two are partners need a cluster each, and
that gives the bounds.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel
from combinatorial.problem.tolerance import Affine

MOST_VERTICES = 62  # so that a set, and the bit above it, fit a signed integer
UNSOLVED = -1
TREE_SHARE = 64  # a tree gets this much less of the steps, as it has a polynomial algorithm to fall back on


class Search(NamedTuple):
    """The search of one component, whose vertices are numbered anew. A level is a number of finished clusters."""

    vertex: np.ndarray  # the graph's own number of each vertex
    neighbours: np.ndarray
    beyond: np.ndarray  # [v, k]: the vertices that must stay more than k edges from v, unless they are merged with it
    partners: np.ndarray  # [level, v], with v itself
    levels: np.ndarray  # [level]: the rest, the edges among the finished clusters, and a lower bound
    around: np.ndarray  # [i]: the neighbours of the finished cluster i
    cluster_of: np.ndarray  # of each vertex that is not in the rest
    branches: np.ndarray  # a stack of the clusters that have turned a neighbour down
    near: np.ndarray  # [k]: the vertices within k edges of the last cluster
    far: np.ndarray  # [k]: those that must stay further from it


def new_search(n: int) -> Search:
    """For graphs of up to n vertices."""
    rows = n + 2
    shapes = [rows, rows, (rows, rows), (rows, rows), (rows, 3), rows, rows, (rows, 5), rows, rows]
    return Search(*(np.zeros(shape, np.int64) for shape in shapes))


def reach_of(tolerance: Affine) -> np.ndarray:
    """For each k, the greatest distance that may shrink to k."""
    exact = (math.floor(tolerance.alpha * (k + tolerance.beta)) for k in range(MOST_VERTICES + 2))
    return np.array([min(distance, MOST_VERTICES) for distance in exact], np.int64)


def contract_each(
    sizes: np.ndarray,
    graphs: np.ndarray,
    reach: np.ndarray,
    weak: bool,
    counts_edges: bool,
    most_steps: int,
    search: Search,
    values: np.ndarray,
    clusters: np.ndarray,
    components: np.ndarray,
) -> None:
    """`graphs[g, v]` are the neighbours of v. Fill in each graph's optimum, and a name for each vertex's cluster.

    A graph stays UNSOLVED if its size is negative, or if a component takes more than `most_steps`.
    """
    for g in range(len(sizes)):
        values[g], components[g] = (UNSOLVED if sizes[g] < 0 else 0), 0
        left = (1 << max(sizes[g], 0)) - 1
        while left:
            component = _component(graphs[g], left)
            left &= ~component
            n, m = _renumber(graphs[g], component, search.vertex, search.neighbours, search.far)
            steps = most_steps if m >= n else most_steps // TREE_SHARE
            whole = m if counts_edges else n - 1
            kept = _least_kept(search, n, whole, reach, weak, counts_edges, steps, clusters[g])
            if kept == UNSOLVED:
                values[g] = UNSOLVED
                break
            values[g] += whole - kept
            components[g] += 1


@kernel
def _least_kept(
    search: Search,
    n: int,
    best: int,
    reach: np.ndarray,
    weak: bool,
    counts_edges: bool,
    steps: int,
    answer: np.ndarray,
) -> int:
    """`best` is what is kept if nothing is contracted."""
    vertex, neighbours, beyond, partners, levels, around, cluster_of, branches, _, _ = search
    everything = (1 << n) - 1
    depth = _fill_beyond(neighbours, n, reach, beyond)
    for v in range(n):
        partners[0, v] = everything if weak else everything & ~beyond[v, 0]
        answer[vertex[v]] = vertex[v]

    level = waiting = among = 0
    rest, floor = everything, max(_cover(everything, partners[0]) - 1, 1 if weak else 0)
    starts_a_cluster = floor < best
    while starts_a_cluster or waiting:
        steps -= 1
        if steps < 0:
            return UNSOLVED
        if starts_a_cluster:
            starts_a_cluster = False
            levels[level, 0], levels[level, 1], levels[level, 2] = rest, among, floor
            v = _lowest(rest)
            cluster, adjacent, distant = 1 << v, neighbours[v], beyond[v, 1]
            allowed = partners[level, v] & rest & ~cluster
        else:
            waiting -= 1
            level, cluster, allowed = branches[waiting, 0], branches[waiting, 1], branches[waiting, 2]
            adjacent, distant = branches[waiting, 3], branches[waiting, 4]
            rest, among, floor = levels[level, 0], levels[level, 1], levels[level, 2]
            outside = rest & ~cluster & ~allowed
            if floor >= best or level + _cover(outside, partners[level]) >= best:
                continue
            if counts_edges:
                edges = _edges_to(around, level, cluster) + _least_edges_to(around, level, outside, partners[level])
                if among + edges + _cover(adjacent & outside, partners[level]) >= best:
                    continue

        # A neighbour that is too distant from one member to be in the next cluster is forced to join this one.
        forced = adjacent & distant & ~cluster
        while adjacent & allowed and not forced & ~allowed:
            v = _lowest(forced if forced else adjacent & allowed)
            allowed &= ~(1 << v)
            if not forced:
                branches[waiting, 0], branches[waiting, 1], branches[waiting, 2] = level, cluster, allowed
                branches[waiting, 3], branches[waiting, 4] = adjacent, distant
                waiting += 1
            cluster, allowed = cluster | 1 << v, allowed & partners[level, v]
            adjacent, distant = adjacent | neighbours[v], distant | beyond[v, 1]
            forced = adjacent & distant & ~cluster
        if forced or (weak and cluster == everything):
            continue

        among += _edges_to(around, level, cluster)
        around[level], rest, level = adjacent, rest & ~cluster, level + 1
        bound = _bound(neighbours, around, level, among, rest, partners[level - 1], counts_edges)
        if bound >= best:
            continue
        for v in range(n):
            partners[level, v] = partners[level - 1, v]
            if cluster >> v & 1:
                cluster_of[v] = cluster
        if depth > 1:  # otherwise every two clusters may be adjacent
            if not _propagate(search, cluster, rest, partners[level], depth):
                continue
            bound = _bound(neighbours, around, level, among, rest, partners[level], counts_edges)
        if bound < best and rest:
            starts_a_cluster, floor = True, max(floor, bound)
        elif bound < best:
            best = bound
            for v in range(n):
                answer[vertex[v]] = vertex[_lowest(cluster_of[v])]
    return best


@kernel
def _propagate(search: Search, cluster: int, rest: int, partners: np.ndarray, depth: int) -> bool:
    """Whether every path through the new cluster keeps the tolerance. If so, part whoever would break it by merging.

    If s is j edges from the cluster, and t must stay more than k edges from s, then t must stay more than k − j from
    the cluster. So a path that is too short is found at the latest when the last of its clusters is finished.
    """
    neighbours, beyond, cluster_of = search.neighbours, search.beyond, search.cluster_of
    near, far = search.near, search.far
    for k in range(depth + 1):
        far[k] = 0
    reached = shell = cluster
    for j in range(depth):
        near[j], adjacent = reached, 0
        while shell:
            s = _lowest(shell)
            shell &= shell - 1
            adjacent |= neighbours[s]
            exempt = partners[s] & rest if rest >> s & 1 else cluster_of[s]
            for k in range(j, depth):
                far[k - j] |= beyond[s, k] & ~exempt
        shell = adjacent & ~reached
        finished = shell & ~rest
        while finished:
            members = cluster_of[_lowest(finished)]
            shell, finished = shell | members, finished & ~members
        reached |= shell
    for k in range(depth):
        if near[k] & far[k]:
            return False
    for k in range(1, depth):
        if far[k]:
            _part(partners, near[k] & ~near[k - 1] & rest, far[k])
            _part(partners, far[k] & ~far[k + 1] & rest, near[k])
    return True


@kernel
def _part(partners: np.ndarray, vertices: int, others: int) -> None:
    while vertices:
        partners[_lowest(vertices)] &= ~others
        vertices &= vertices - 1


@kernel
def _bound(
    neighbours: np.ndarray,
    around: np.ndarray,
    level: int,
    among: int,
    rest: int,
    partners: np.ndarray,
    counts_edges: bool,
) -> int:
    """The least that can be kept, and with no rest just what is. Each component of the rest keeps at least a tree."""
    bound = among + _least_edges_to(around, level, rest, partners) if counts_edges else level - 1
    while rest:
        component = _component(neighbours, rest)
        bound += _cover(component, partners) - (1 if counts_edges else 0)
        rest &= ~component
    return bound


@kernel
def _edges_to(around: np.ndarray, level: int, cluster: int) -> int:
    """The edges of G/C from the finished clusters to this one."""
    edges = 0
    for i in range(level):
        edges += 1 if around[i] & cluster else 0
    return edges


@kernel
def _least_edges_to(around: np.ndarray, level: int, vertices: int, partners: np.ndarray) -> int:
    """A lower bound on the edges of G/C from the finished clusters to those that these vertices will be in."""
    edges = 0
    for i in range(level):
        edges += _cover(around[i] & vertices, partners)
    return edges


@kernel
def _cover(vertices: int, partners: np.ndarray) -> int:
    """A lower bound on the number of clusters that these vertices will be in."""
    count = 0
    while vertices:
        vertices &= ~partners[_lowest(vertices)]
        count += 1
    return count


@kernel
def _fill_beyond(neighbours: np.ndarray, n: int, reach: np.ndarray, beyond: np.ndarray) -> int:
    """Returns the depth: the least k at which nothing is beyond any vertex."""
    depth = 0
    for v in range(n):
        shell, unreached, distance = 1 << v, (1 << n) - 1 - (1 << v), 0
        for k in range(n + 1):
            while unreached and distance < reach[k]:
                shell = _adjacent(neighbours, shell) & unreached
                unreached, distance = unreached & ~shell, distance + 1
            beyond[v, k] = unreached
            if unreached:
                depth = max(depth, k + 1)
    return depth


@kernel
def _renumber(
    graph: np.ndarray, component: int, vertex: np.ndarray, neighbours: np.ndarray, remoteness: np.ndarray
) -> tuple[int, int]:
    """Number the remote vertices first, as they have the fewest partners. Returns the counts of vertices and edges."""
    n, left = 0, component
    while left:
        v = _lowest(left)
        left &= left - 1
        shell, unreached, total = 1 << v, component & ~(1 << v), 0
        while unreached:
            total += _count(unreached)
            shell = _adjacent(graph, shell) & unreached
            unreached &= ~shell
        place = n
        while place and remoteness[place - 1] < total:
            vertex[place], remoteness[place] = vertex[place - 1], remoteness[place - 1]
            place -= 1
        vertex[place], remoteness[place] = v, total
        n += 1
    degrees = 0
    for i in range(n):
        row, renumbered = graph[vertex[i]], 0
        for j in range(n):
            renumbered |= (row >> vertex[j] & 1) << j
        neighbours[i] = renumbered
        degrees += _count(row)
    return n, degrees // 2


@kernel
def _component(neighbours: np.ndarray, vertices: int) -> int:
    """The first component of the subgraph on these vertices."""
    component = shell = vertices & -vertices
    while shell:
        shell = _adjacent(neighbours, shell) & vertices & ~component
        component |= shell
    return component


@kernel
def _adjacent(neighbours: np.ndarray, vertices: int) -> int:
    adjacent = 0
    while vertices:
        adjacent |= neighbours[_lowest(vertices)]
        vertices &= vertices - 1
    return adjacent


@kernel
def _count(vertices: int) -> int:
    count = 0
    while vertices:
        vertices &= vertices - 1
        count += 1
    return count


def _lowest(vertices: int) -> int:
    return int(vertices & -vertices).bit_length() - 1


@cache
def register_with_numba() -> None:
    """Compiled, `_lowest` is one instruction."""
    from numba.extending import overload

    def in_machine_code(vertices: Any) -> Any:
        from numba.cpython.unsafe.numbers import trailing_zeros

        return lambda vertices: trailing_zeros(vertices)  # type: ignore[call-arg]

    overload(_lowest, strict=False, inline="always")(in_machine_code)
