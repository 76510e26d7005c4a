"""Which pairs of terminals some feasible answer might merge, and which two merges exclude each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from milp_contract.graphs import bitsets
from milp_contract.graphs.region import Region
from milp_contract.runtime.budget import Budget

Pair = tuple[int, int]

MAX_SORTED = 2_000_000  # pairs; sorting more would keep the clock waiting


@dataclass
class Mergeable:
    """What probing has left. No feasible answer merges any other pair."""

    matrix: np.ndarray
    partners: list[int]  # the matrix's rows as bitsets; a vertex is its own partner
    edges: list[int]  # the candidates whose ends are partners
    neighbours: list[int]  # along those edges, as bitsets


def probe(region: Region, budget: Budget) -> Mergeable:
    """Rule out pairs of vertices. If `budget` runs out, what has been ruled out so far still holds."""
    if not region.instance.problem.weak:
        matrix = region.required == 0  # merged vertices are at distance zero
        return _connected(region, matrix & ~region.apart if region.instance.conditions else matrix, budget)
    closing = budget.share(0.3)
    matrix = _connected(region, after_closing_edges(region, closing), budget).matrix
    _rule_out_by_closure(region, matrix, np.argwhere(np.triu(matrix, 1)), closing)
    return _connected(region, matrix, budget)


def after_closing_edges(region: Region, budget: Budget) -> np.ndarray:
    """For the weak problem, a matrix of the pairs of terminals, without the edges that are ruled out."""
    matrix = ~region.apart if region.instance.conditions else np.ones((region.k,) * 2, dtype=bool)
    candidates = set(region.candidates)
    for e, (u, v) in enumerate(region.instance.edges):
        if e not in candidates and max(u, v) < region.k:
            matrix[u, v] = matrix[v, u] = False
    _rule_out_by_closure(region, matrix, np.array([region.instance.edges[e] for e in region.candidates]), budget)
    return matrix


def _rule_out_by_closure(region: Region, matrix: np.ndarray, pairs: np.ndarray, budget: Budget) -> None:
    """The weak closure. A violated pair can only be mended by merging it, so a cluster must take in each vertex that
    is nearer to it than the tolerance allows. It may not take in everything, or a pair that is ruled out."""
    before, required = region.before, region.required
    if not len(pairs) or not budget.seconds_left():
        return
    if len(pairs) <= MAX_SORTED:  # the farthest are likeliest to fail, and then speed up the rest
        pairs = pairs[np.argsort(-before[pairs[:, 0], pairs[:, 1]], kind="stable")]
    for u, v in _left_by_first_step(region, matrix, pairs, budget):
        near, far, fits = np.minimum(before[u], before[v]), np.maximum(required[u], required[v]), matrix[u] & matrix[v]
        while len(forced := np.flatnonzero((far > near) & (near > 0))) and fits[forced].all():
            near = np.minimum(near, before[forced].min(axis=0))
            far = np.maximum(far, required[forced].max(axis=0))
            fits &= matrix[forced].all(axis=0)
            if not fits[forced].all():
                break
        if len(forced) or not near.any():
            matrix[u, v] = matrix[v, u] = False


def _left_by_first_step(region: Region, matrix: np.ndarray, pairs: np.ndarray, budget: Budget) -> Iterator[list[int]]:
    """The pairs that need the whole closure. Its first step decides most, and is taken for many at once."""
    start, size = 0, 4
    while start < len(pairs) and budget.seconds_left():
        u, v = (some := pairs[start : start + size]).T
        near = np.minimum(region.before[u], region.before[v])
        forced = (np.maximum(region.required[u], region.required[v]) > near) & (near > 0)
        fails = (forced & ~(matrix[u] & matrix[v])).any(axis=1) | ~near.any(axis=1)
        matrix[u[fails], v[fails]] = matrix[v[fails], u[fails]] = False
        yield from takewhile(lambda _: budget.seconds_left(), some[forced.any(axis=1) & ~fails].tolist())
        start, size = start + size, min(2 * size, 64)


def edges_among(region: Region, matrix: np.ndarray) -> tuple[list[int], list[int]]:
    """The candidates whose ends are partners, and each terminal's neighbours along those."""
    ends = region.instance.edges
    edges = [e for e in region.candidates if matrix.item(ends[e])]
    neighbours = [0] * region.k
    for u, v in (ends[e] for e in edges):
        neighbours[u] |= 1 << v
        neighbours[v] |= 1 << u
    return edges, neighbours


def _connected(region: Region, matrix: np.ndarray, budget: Budget) -> Mergeable:
    """A cluster is connected, so a vertex is merged only with what it reaches through its own partners."""
    edges, neighbours = edges_among(region, matrix)
    rows = budget.ticking(bitsets.from_rows(matrix), every=16)
    reached = bitsets.to_rows([bitsets.reach(neighbours, 1 << v, partners) for v, partners in enumerate(rows)])
    reached &= reached.T
    return Mergeable(reached, bitsets.from_rows(reached), edges, neighbours)


def conflicts(region: Region, mergeable: Mergeable, pairs: list[Pair], budget: Budget) -> list[int]:
    """For each pair, as a bitset, the pairs that cannot be merged along with it."""
    blocks = conflict_rows(region.before, region.required, mergeable.matrix, np.array(pairs), budget)
    return [row for block in blocks for row in bitsets.from_rows(block)]


def conflict_rows(
    before: np.ndarray, required: np.ndarray, are_partners: np.ndarray, pairs: np.ndarray, budget: Budget
) -> Iterator[np.ndarray]:
    """The matrix that says which two pairs cannot both be merged, some rows at a time.

    Once u, v and a, b are merged, all four distances between the two pairs are at most the least of them. If one
    must be greater, or if the pairs overlap, all four vertices end in one cluster, which needs all to be partners.
    """
    a, b = pairs.T
    for start in range(0, len(pairs), step := max(1, 200_000 // len(pairs))):
        budget.tick()
        u, v = a[start : start + step], b[start : start + step]
        near, far = np.minimum(before[u], before[v]), np.maximum(required[u], required[v])
        fits = are_partners[u] & are_partners[v]
        nearest = np.minimum(near[:, a], near[:, b])
        violated = np.maximum(far[:, a], far[:, b]) > nearest
        yield (violated | (nearest == 0)) & ~(fits[:, a] & fits[:, b])
