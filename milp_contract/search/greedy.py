"""Feasible answers, built one edge at a time on the matrix of the terminals' distances."""

import random
from collections.abc import Iterable, Iterator

import numpy as np

from milp_contract.core.budget import Budget
from milp_contract.core.region import Region

BLOCKS_FROM = 150  # terminals; from here it pays to touch only the rows and columns that can change


def greedy(region: Region, order: Iterable[int], budget: Budget) -> list[int]:
    """Take each edge that keeps the answer feasible, until time runs out."""
    after = region.before.copy()
    ends = region.instance.edges
    tails, heads = np.array([ends[e] for e in region.candidates]).T
    for e in order:
        if not budget.seconds_left():
            break
        u, v = ends[e]
        if not after[u, v]:
            continue
        if region.instance.weak:
            after = _closed(region, after, u, v, tails, heads, budget)
        elif region.k < BLOCKS_FROM:
            through = after[u, :, None] + after[v]
            if (through >= region.required).all():
                after = np.minimum(after, np.minimum(through, through.T))
        else:
            _merge_in_blocks(region, after, u, v)
    return [e for e in region.candidates if not after[ends[e]]]


def _merge_in_blocks(region: Region, after: np.ndarray, u: int, v: int) -> None:
    left, right = np.flatnonzero(after[u] < after[v]), np.flatnonzero(after[v] < after[u])
    block = np.ix_(left, right)
    through = after[u, left, None] + after[v, right]
    if (through >= region.required[block]).all():
        after[block] = through = np.minimum(after[block], through)
        after[np.ix_(right, left)] = through.T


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


def variations(region: Region, order: list[int], start: list[int], budget: Budget) -> Iterator[list[int]]:
    """Feasible answers until time runs out, each made from an earlier one by redoing the edges around some vertex."""
    draw, ends = random.Random(budget.seed), region.instance.edges
    current, value = start, region.instance.value(start)
    while budget.seconds_left():
        centre = draw.choice(order)
        near = set(np.argsort(region.before[ends[centre][0]], kind="stable")[: draw.randint(2, 12)].tolist())
        kept = [e for e in current if near.isdisjoint(ends[e])]
        redone = [e for e in order if not near.isdisjoint(ends[e])]
        draw.shuffle(kept)
        draw.shuffle(redone)
        varied = greedy(region, [*[centre] * draw.randrange(2), *kept, *redone, *order], budget)
        loss = value - region.instance.value(varied)
        if loss <= 0 or draw.random() < 0.3**loss:
            current, value = varied, value - loss
            yield current
