"""Kernels that survey a small part of a large graph: who is near, at what distances, and what could be saved.

Lengths are rounded such that a load is never overstated, so whatever is forbidden here is forbidden in truth. The
tolerance is affine and the problem is not weak.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel
from combinatorial.problem.instance import Instance, load_weights
from milp_contract.graphs.arcs import Arcs, arcs_of
from milp_contract.graphs.heap import empty_heap, pop, push

LONGEST = 2**52  # no path is much longer, so that scipy's floats hold distances exactly too
UNKNOWN = 2**58  # a distance that was not searched for
MAX_NEAR = 700  # vertices
MAX_SEARCH = 5000  # vertices, of one search beyond the allowance


class Network(NamedTuple):
    """A pair's load is at least its distance under `before`, less the length of any path under `after`."""

    arcs: Arcs
    before: np.ndarray
    after: np.ndarray
    allowance: int
    component: np.ndarray  # of each vertex; a cluster lies within one


class Survey(NamedTuple):
    """Some vertices, known by their index in `near`, with the distances among them."""

    near: np.ndarray
    place: np.ndarray  # for each vertex of the graph, its index or −1
    before: np.ndarray  # 0 where unknown
    after: np.ndarray  # UNKNOWN where unknown
    state: np.ndarray  # for searches; for each vertex of the graph, a stamp and its two distances
    stamp: np.ndarray
    heap: np.ndarray
    marks: np.ndarray  # for searches among the near vertices
    queues: np.ndarray


def network_of(instance: Instance, component: list[int]) -> Network:
    p, q, allowance = load_weights(instance.problem.tolerance)
    divisor = p * sum(instance.lengths) // LONGEST + 1
    before = np.array([q * length // divisor for length in instance.lengths], dtype=np.int64)
    after = np.array([-(-p * length // divisor) for length in instance.lengths], dtype=np.int64)
    return Network(arcs_of(instance), before, after, min(allowance // divisor, LONGEST), np.array(component, np.int64))


def empty_survey(network: Network) -> Survey:
    n = len(network.component)
    most = min(n, MAX_NEAR)
    before, after = np.zeros((2, most, most), np.int64)
    marks, queues = np.zeros((2, 3, most), np.int64)
    place, state, heap = np.full(n, -1, np.int64), np.zeros((n, 3), np.int64), empty_heap(len(network.arcs.head) + n)
    return Survey(np.zeros(most, np.int64), place, before, after, state, np.zeros(1, np.int64), heap, marks, queues)


@kernel
def survey_around(network: Network, survey: Survey, sources: np.ndarray) -> int:
    """Take in the sources and all that might be merged with them. Returns their number, or −1 if they are too many."""
    for v in survey.near:
        survey.place[v] = -1
    count = _search(network, survey, sources, -1)
    for i in range(count):
        for j in range(count):
            survey.before[i, j], survey.after[i, j] = 0, UNKNOWN
        _search(network, survey, survey.near[i : i + 1], count)
    return count


@kernel
def _search(network: Network, survey: Survey, sources: np.ndarray, wanted: int) -> int:
    """Dijkstra's search. It fills the source's distances to the `wanted` near vertices, or with −1 lists them."""
    (first, head, edge), state, heap, size = network.arcs, survey.state, survey.heap, 0
    survey.stamp[0] += 2
    settled, row, found, searched = survey.stamp[0], survey.place[sources[0]], 0, 0
    for v in sources:
        state[v, 0], state[v, 1], state[v, 2], size = settled - 1, 0, 0, push(heap, size, 0, v)
    while size and found != wanted:
        v, size = pop(heap, size)
        if state[v, 0] == settled:
            continue
        if state[v, 1] > network.allowance and (wanted < 0 or searched > MAX_SEARCH):
            break
        state[v, 0], searched = settled, searched + 1
        if wanted < 0:
            if found == len(survey.near):
                return -1
            survey.near[found], survey.place[v], found = v, found, found + 1
        elif survey.place[v] >= 0:
            survey.before[row, survey.place[v]], survey.after[row, survey.place[v]] = state[v, 1], state[v, 2]
            found += 1
        for arc in range(first[v], first[v + 1]):
            w, further = head[arc], state[v, 1] + network.before[edge[arc]]
            if state[w, 0] < settled - 1 or further < state[w, 1]:
                state[w, 0], state[w, 1], state[w, 2] = settled - 1, further, state[v, 2] + network.after[edge[arc]]
                size = push(heap, size, further, w)
    return found


@kernel
def _are_partners(network: Network, survey: Survey, i: int, j: int) -> bool:
    is_close = survey.after[i, j] != UNKNOWN and survey.before[i, j] <= network.allowance
    return is_close and network.component[survey.near[i]] == network.component[survey.near[j]]


@kernel
def in_conflict(network: Network, survey: Survey, u: int, a: int, v: int, b: int) -> bool:
    """Once u, a and v, b are merged, all four distances between the two pairs are at most the least of them."""
    before, after = survey.before, survey.after
    farthest = max(max(before[u, v], before[u, b]), max(before[a, v], before[a, b]))
    return farthest - min(min(after[u, v], after[u, b]), min(after[a, v], after[a, b])) > network.allowance


@kernel
def _reach(network: Network, survey: Survey, slot: int, start: int, mate: int, avoiding: int, also: int) -> int:
    """A cluster is connected. List what one could hold along with `start` and `mate`, without two other vertices."""
    (first, head, _), marks, queue = network.arcs, survey.marks[slot], survey.queues[slot]
    survey.stamp[0] += 2
    queue[0], marks[start], size, done = start, survey.stamp[0], 1, 0
    while done < size:
        v, done = survey.near[queue[done]], done + 1
        for arc in range(first[v], first[v + 1]):
            j = survey.place[head[arc]]
            if j < 0 or j == avoiding or j == also or marks[j] == marks[start]:  # noqa: SIM109
                continue
            if _are_partners(network, survey, start, j) and _are_partners(network, survey, mate, j):
                queue[size], marks[j], size = j, marks[start], size + 1
    return size


@kernel
def _can_join(network: Network, survey: Survey, u: int, a: int, v: int, b: int) -> bool:
    """Whether a cluster could hold u and a, without v and b."""
    if u == a:
        return True
    _reach(network, survey, 2, u, a, v, b)
    return survey.marks[2, a] == survey.marks[2, u]


@kernel
def edge_supports(network: Network, survey: Survey, rank: np.ndarray, e: int, u: int, v: int, out: np.ndarray) -> int:
    """The edge e = uv is saved if u and v are merged, or else are merged with the ends a and b of an earlier edge.

    Each support is written as (u, a, v, b). Returns their number, or −1 if there is no room.
    """
    (first, head, edge), count = network.arcs, 0
    if _are_partners(network, survey, u, v):
        out[0, 0], out[0, 1], out[0, 2], out[0, 3], count = u, v, v, v, 1
    _reach(network, survey, 1, v, v, u, u)
    for i in range(_reach(network, survey, 0, u, u, v, v)):
        a = survey.queues[0, i]
        for arc in range(first[survey.near[a]], first[survey.near[a] + 1]):
            b = survey.place[head[arc]]
            if b < 0 or survey.marks[1, b] != survey.marks[1, v] or rank[edge[arc]] >= rank[e]:
                continue
            if in_conflict(network, survey, u, a, v, b):
                continue
            if _can_join(network, survey, u, a, v, b) and _can_join(network, survey, v, b, u, a):
                if count == len(out):
                    return -1
                out[count, 0], out[count, 1], out[count, 2], out[count, 3], count = u, a, v, b, count + 1
    return count


@kernel
def vertex_supports(network: Network, survey: Survey, rank: np.ndarray, v: int, out: np.ndarray) -> int:
    """A vertex is saved if it is merged with an earlier one. Supports are written as for an edge."""
    count = 0
    for i in range(_reach(network, survey, 0, v, v, -1, -1)):
        a = survey.queues[0, i]
        if rank[survey.near[a]] < rank[survey.near[v]]:
            if count == len(out):
                return -1
            out[count, 0], out[count, 1], out[count, 2], out[count, 3], count = v, a, v, v, count + 1
    return count
