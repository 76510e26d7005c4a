"""The moves of the local search: contract an edge, then mend each path that it breaks."""

import math
from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel
from milp_contract.search.cut_pool import (
    ROWS_PER_EDGE,
    CutPool,
    add_clause,
    add_row,
    edges_of,
    empty_pool,
    excess,
    remember,
)
from milp_contract.search.forest import EDGES, VALUE, WORK, Forest, empty_forest, is_merged, toggle
from milp_contract.search.oracle import Oracle
from milp_contract.search.rounding import RoundedGraph
from milp_contract.search.violations import Tree, empty_tree, pair_of_one_group, violated_pair

MAX_CHANGES = 64  # in one move
MAX_DIP = 3  # below the value that it needs, for a move that may still gain by merging
MERGING = 0.6  # how often such a move mends a path by merging its ends
NOISE = 0.9  # in the choice of an edge to restore, where mending one row counts 1
MODULUS, MULTIPLIER = 2**31 - 1, 48271  # Lehmer's generator, which gives the same numbers compiled or not


class Walk(NamedTuple):
    """All that one thread of the search works on."""

    graph: RoundedGraph
    oracle: Oracle
    forest: Forest
    tree: Tree
    pool: CutPool
    best: np.ndarray  # the best forest so far, as `Forest.contracted`
    best_value: np.ndarray
    changed: np.ndarray  # the edges that the present move has toggled
    blame: np.ndarray  # for each edge, how much restoring it would mend
    random: np.ndarray
    cost: np.ndarray  # for each edge, its length, or more where many paths would lose it


class Schedule(NamedTuple):
    """The temperature falls geometrically between two readings of the work done."""

    start: int
    end: int
    hot: float
    cold: float
    penalty: float  # of a unit of cost, in value: of two equal answers the cheaper leaves more room
    closing: float  # in the weak problem, the share of moves that may mend a path by merging its ends
    bias: float = 1.0  # above 1, the first edges are tried more often


def new_walk(graph: RoundedGraph, oracle: Oracle, candidates: np.ndarray, cost: np.ndarray, seed: int) -> Walk:
    m = len(graph.ends)
    parts = empty_forest(graph), empty_tree(graph), empty_pool(graph, candidates)
    random = np.random.default_rng(seed).integers(1, MODULUS, size=1, dtype=np.int64)
    best, changed = np.zeros(m, bool), np.zeros(MAX_CHANGES, np.int64)
    return Walk(graph, oracle, *parts, best, np.zeros(1, np.int64), changed, np.zeros(m), random, cost)


@kernel
def anneal(walk: Walk, edges: np.ndarray, schedule: Schedule, until: int) -> None:
    """Make moves on these edges until the work done reaches `until`."""
    counters = walk.forest.counters
    while counters[WORK] < until:
        progress = (counters[WORK] - schedule.start) / (schedule.end - schedule.start)
        temperature = schedule.hot * (schedule.cold / schedule.hot) ** progress
        e = edges[int(_draw(walk.random) ** schedule.bias * len(edges))]
        closing = walk.graph.weak and _draw(walk.random) < schedule.closing
        move(walk, e, temperature * math.log(_draw(walk.random)), schedule.penalty, closing)


@kernel
def sweep(walk: Walk, edges: np.ndarray, position: int, until: int) -> int:
    """Contract each edge from this position on where that gains, until the work reaches `until`. Returns how far."""
    while position < len(edges) and walk.forest.counters[WORK] < until:
        move(walk, edges[position], 0.5, 0.0, False)
        position += 1
    return position


@kernel
def restore(walk: Walk, edges: np.ndarray) -> None:
    """Unchecked, since it shortens no path. That is enough unless the problem is weak."""
    for e in edges:
        if walk.forest.contracted[e]:
            toggle(walk.graph, walk.forest, e)


@kernel
def move(walk: Walk, e: int, least_gain: float, penalty: float, closing: bool) -> None:
    """Contract e and mend what breaks. Undo it all unless the answer is feasible and has gained enough."""
    graph, forest = walk.graph, walk.forest
    forest.counters[WORK] += 4
    enough, cost = forest.counters[VALUE] + least_gain, penalty * walk.cost[e]
    if not is_merged(graph, forest, e):
        changes = _change(walk, 0, e)
    elif closing and forest.contracted[e] and not graph.locked[e]:
        changes = _dissolve(walk, 0, e)
    else:
        return
    dip = MAX_DIP if closing else 0
    while changes < MAX_CHANGES and forest.counters[VALUE] - cost + dip >= enough:
        row = _known_violation(walk, e)
        if row < 0:
            row = _new_violation(walk, e, changes)
        if row < 0:
            if forest.counters[VALUE] - cost < enough or (
                graph.weak and forest.counters[EDGES] == len(forest.cluster) - 1
            ):
                break
            _keep_if_best(walk)
            return
        if (
            forest.counters[VALUE] - 1 + penalty * graph.allowance - cost + dip < enough
        ):  # restoring an edge loses 1 or more
            break
        culprit = -1 if closing and _draw(walk.random) < MERGING else _culprit(walk, e, row)
        if culprit >= 0:
            cost -= penalty * walk.cost[culprit]
            changes = _dissolve(walk, changes, culprit) if closing else _change(walk, changes, culprit)
            continue
        before = changes
        for f in walk.pool.ring[edges_of(walk.pool, row)]:
            if closing and changes < MAX_CHANGES and not is_merged(graph, forest, f):
                changes = _change(walk, changes, f)
        if changes == before:
            break
    for i in range(changes - 1, -1, -1):
        toggle(graph, forest, walk.changed[i])


@kernel
def _dissolve(walk: Walk, changes: int, e: int) -> int:
    """Restore e, and every other time the rest of its cluster too: the pieces are seldom feasible."""
    graph, forest = walk.graph, walk.forest
    done, changes = changes, _change(walk, changes, e)
    if _draw(walk.random) < 0.5:
        return changes
    while done < changes:
        for v in graph.ends[walk.changed[done]]:
            for f in graph.arcs.edge[graph.arcs.first[v] : graph.arcs.first[v + 1]]:
                if forest.contracted[f] and not graph.locked[f] and changes < MAX_CHANGES:
                    changes = _change(walk, changes, f)
        done += 1
    return changes


@kernel
def _change(walk: Walk, changes: int, e: int) -> int:
    toggle(walk.graph, walk.forest, e)
    walk.changed[changes] = e
    return changes + 1


@kernel
def _known_violation(walk: Walk, e: int) -> int:
    for place in range(ROWS_PER_EDGE):
        row = walk.pool.recent[e, place]
        if row < 0:
            break
        if excess(walk.graph, walk.forest, walk.pool, row) > 0:
            remember(walk.pool, e, row, place)
            return row
    return -1


@kernel
def _new_violation(walk: Walk, e: int, changes: int) -> int:
    """Restoring an edge shortens no path. But in the weak problem it binds pairs in its pieces that were exempt."""
    graph, cluster = walk.graph, walk.forest.cluster
    for i in range(2 * changes if graph.weak else 1):
        u = graph.ends[walk.changed[i // 2], i % 2]
        is_new = True
        for j in range(i):
            is_new &= cluster[graph.ends[walk.changed[j // 2], j % 2]] != cluster[u]
        if is_new and len(graph.groups):
            s, t = pair_of_one_group(graph, walk.forest, walk.tree, u)
            if s >= 0:
                row = add_clause(graph, walk.pool, walk.tree, s, t)
                remember(walk.pool, e, row, ROWS_PER_EDGE - 1)
                return row
        if is_new:
            v = u if graph.weak else graph.ends[e, 1]
            s, t, before = violated_pair(graph, walk.oracle, walk.forest, walk.tree, u, v, e)
            if s >= 0:
                row = add_row(graph, walk.pool, walk.tree, s, t, before)
                _share(walk, e, row)
                return row
    return -1


@kernel
def _share(walk: Walk, e: int, row: int) -> None:
    """A path that has stopped e would also stop each of its other edges that is too long for what it has left."""
    graph, pool = walk.graph, walk.pool
    remember(pool, e, row, ROWS_PER_EDGE - 1)
    if not graph.weak:
        slack = graph.after[e] - excess(graph, walk.forest, pool, row)
        for f in pool.ring[edges_of(pool, row)]:
            if graph.after[f] > slack and not walk.forest.contracted[f]:
                remember(pool, f, row, ROWS_PER_EDGE - 1)


@kernel
def _culprit(walk: Walk, e: int, row: int) -> int:
    """A contracted edge of the row other than e, or −1. The likeliest mends the most of e's violated rows."""
    graph, forest, pool, blame = walk.graph, walk.forest, walk.pool, walk.blame
    for f in pool.ring[edges_of(pool, row)]:
        blame[f] = 0.0
    for other in pool.recent[e]:
        over = excess(graph, forest, pool, other)
        if over > 0:
            for f in pool.ring[edges_of(pool, other)]:
                blame[f] += min(1.0, graph.after[f] / over)
    culprit, most = -1, 0.0
    for f in pool.ring[edges_of(pool, row)]:
        if forest.contracted[f] and f != e and not graph.locked[f]:
            score = blame[f] + NOISE * _draw(walk.random)
            if score > most:
                culprit, most = f, score
    return culprit


@kernel
def _keep_if_best(walk: Walk) -> None:
    if walk.forest.counters[VALUE] > walk.best_value[0]:
        walk.best_value[0] = walk.forest.counters[VALUE]
        best, contracted = walk.best, walk.forest.contracted
        for e in range(len(best)):
            best[e] = contracted[e]
        walk.forest.counters[WORK] += len(best) // 256


@kernel
def _draw(random: np.ndarray) -> float:
    """Uniform, between 0 and 1 and neither."""
    random[0] = random[0] * MULTIPLIER % MODULUS
    return random[0] / MODULUS
