"""Cliques and independent sets of a source graph on 0..n−1, each with a proved upper bound on the largest.

Work is counted in steps and not in seconds, so the same graph always gives the same answer.
"""

import networkx as nx

MOST_STEPS = 3_000_000  # vertices coloured
STEPS_PER_BRANCH = 5  # what a branch costs besides its colouring
MOST_VERTICES = 2000  # a larger graph gets a greedy answer and a simple bound


def largest_clique(graph: nx.Graph) -> tuple[list[int], int]:
    if len(graph) <= MOST_VERTICES:
        return _branch_and_bound([sum(1 << w for w in graph[v]) for v in graph])
    core = nx.core_number(graph)
    found: list[int] = []
    for v in sorted(graph, key=lambda v: -core[v]):
        if all(w in graph[v] for w in found):
            found.append(v)
    return sorted(found), max(core.values()) + 1


def largest_independent_set(graph: nx.Graph) -> tuple[list[int], int]:
    if len(graph) <= MOST_VERTICES:
        return _branch_and_bound([(1 << len(graph)) - 1 - sum(1 << w for w in (v, *graph[v])) for v in graph])
    found: set[int] = set()
    for v in sorted(graph, key=graph.degree):
        if found.isdisjoint(graph[v]):
            found.add(v)
    return sorted(found), len(graph) - len(nx.maximal_matching(graph))


def _branch_and_bound(neighbours: list[int]) -> tuple[list[int], int]:
    """Sets of vertices are the bits of an integer. A clique has at most one vertex of each colour."""
    order = _densest_first(neighbours)
    # Renumber the vertices in that order. As text, the bits are quick to pick one by one.
    rows = [f"{neighbours[v]:0{len(order)}b}"[::-1] for v in order]
    neighbours = [int("".join([row[w] for w in reversed(order)]), 2) for row in rows]
    everything = (1 << len(order)) - 1
    best: list[int] = []
    stack = [(best, everything, _coloured(neighbours, everything))]
    steps = 0
    while stack:
        found, joinable, coloured = stack.pop()
        if len(found) > len(best):
            best = found
        if coloured and len(found) + coloured[-1][1] > len(best):
            if steps > MOST_STEPS and best:
                stack.append((found, joinable, coloured))
                break
            v, _ = coloured.pop()
            inner = joinable & neighbours[v]
            stack += [(found, joinable ^ 1 << v, coloured), ([*found, v], inner, _coloured(neighbours, inner))]
            steps += STEPS_PER_BRANCH + inner.bit_count()
    unexplored = [len(found) + coloured[-1][1] for found, _, coloured in stack if coloured]
    return sorted(order[v] for v in best), max([len(best), *unexplored])


def _densest_first(neighbours: list[int]) -> list[int]:
    """The reverse of the order in which vertices of least degree are removed."""
    left, bits, order = list(range(len(neighbours))), (1 << len(neighbours)) - 1, []
    while left:
        _, v = min(((neighbours[v] & bits).bit_count(), v) for v in left)
        left.remove(v)
        bits ^= 1 << v
        order.append(v)
    return order[::-1]


def _coloured(neighbours: list[int], vertices: int) -> list[tuple[int, int]]:
    """A greedy colouring as (vertex, colour), by rising colour."""
    coloured, colour = [], 0
    while vertices:
        colour, free = colour + 1, vertices
        while free:
            bit = free & -free
            v = bit.bit_length() - 1
            coloured.append((v, colour))
            vertices ^= bit
            free &= ~(neighbours[v] | bit)
    return coloured
