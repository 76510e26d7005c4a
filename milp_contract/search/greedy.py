"""Feasible answers, built one edge at a time on the matrix of the terminals' distances."""

from collections.abc import Iterable

import numpy as np

from milp_contract.graphs.region import Region
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.strategy import Strategy


def greedy(region: Region, order: Iterable[int], strategy: Strategy, budget: Budget) -> list[int]:
    """Take each edge that keeps the answer feasible, until time runs out."""
    after = region.before.copy()
    ends = region.instance.edges
    tails, heads = np.array([ends[e] for e in region.candidates]).T
    for e in dict.fromkeys(order) if not region.instance.problem.weak else order:  # what has failed once would again
        if not budget.seconds_left():
            break
        u, v = ends[e]
        if not after.item(u, v):
            continue
        if region.instance.problem.weak:
            after = _closed(region, after, u, v, tails, heads, budget)
        elif region.k < strategy.blocks_from:
            through = after[u, :, None] + after[v]
            if not np.count_nonzero(through < region.required):
                np.minimum(after, through, out=after)
                np.minimum(after, through.T, out=after)
        else:
            _merge_in_blocks(region, after, u, v)
    return [e for e in region.candidates if not after.item(ends[e])]


def _merge_in_blocks(region: Region, after: np.ndarray, u: int, v: int) -> None:
    left, right = np.flatnonzero(after[u] < after[v]), np.flatnonzero(after[v] < after[u])
    through = after[u, left, None] + after[v, right]
    if (through >= region.required[left].take(right, axis=1)).all():
        shorter = np.nonzero(through < after[left].take(right, axis=1))
        s, t = left[shorter[0]], right[shorter[1]]
        after[s, t] = after[t, s] = through[shorter]


def _closed(
    region: Region, start: np.ndarray, u: int, v: int, tails: np.ndarray, heads: np.ndarray, budget: Budget
) -> np.ndarray:
    """Merge u and v, then each adjacent cluster that has come too close. If that mends nothing, go back to `start`."""
    inside, near = np.zeros(region.k, dtype=bool), np.minimum(start[u], start[v])
    while budget.seconds_left():
        inside = near == 0
        too_close = (region.required[inside].max(axis=0) > near) & ~inside
        if not too_close.any():
            after = np.minimum(start, near[:, None] + near)
            return after if after.any() and not ((after < region.required) & (after > 0)).any() else start
        beside = np.concatenate([heads[inside[tails]], tails[inside[heads]]])
        beside = beside[(start[np.ix_(beside, np.flatnonzero(too_close))] == 0).any(axis=1)]
        if not len(beside):
            break
        near = np.minimum(near, start[beside].min(axis=0))
    return start
