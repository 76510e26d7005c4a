"""Feasible answers, built one edge at a time on the matrix of the terminals' distances."""

from collections.abc import Iterable

import numpy as np

from milp_contract.graphs.region import Region
from milp_contract.runtime.budget import Budget

BLOCKS_FROM = 150  # terminals; from here only the rows and columns that can change are touched
TINY_BELOW = 100  # terminals; in such a region nearly every solution can be repaired
UNREPAIRED_ROUNDS = 3  # there, since the first rounds usually end in the optimum
REPAIR_EVERY = 8  # in a larger one, where a repair is slow


class Greedy:
    def __init__(self, region: Region, budget: Budget) -> None:
        self.region, self.repairs_asked, self.in_blocks = region, 0, region.k >= BLOCKS_FROM
        self.start = region.before.copy() if region.instance.conditions.merge else region.before
        for e in region.instance.conditions.merge:
            budget.tick()
            _merge_in_blocks(self.start, *region.instance.edges[e], least=None)
        self.order = sorted(region.candidates, key=lambda e: region.before[region.instance.edges[e]])

    def from_edges(self, first: list[int], budget: Budget) -> list[int]:
        """Try these edges, and then all, shortest first."""
        return greedy(self.region, self.start, [*first, *self.order], budget, self.in_blocks)

    def repair(self, edges: list[int], budget: Budget) -> list[int]:
        """A feasible answer from edges that are not one, if it is time for that, and else no edges."""
        self.repairs_asked += 1
        is_tiny = self.region.k < TINY_BELOW
        is_due = self.repairs_asked > UNREPAIRED_ROUNDS if is_tiny else self.repairs_asked % REPAIR_EVERY == 1
        return self.from_edges(edges, budget.share(0.2)) if is_due else []


def greedy(region: Region, start: np.ndarray, order: Iterable[int], budget: Budget, in_blocks: bool) -> list[int]:
    """Take each edge that keeps the answer feasible, until time runs out. `start` has the distances at first."""
    after, ends, has_groups = start.copy(), region.instance.edges, bool(region.instance.conditions.apart)
    tails, heads = np.array([ends[e] for e in region.candidates]).T
    for e in dict.fromkeys(order) if not region.instance.problem.weak else order:  # what has failed once would again
        if not budget.seconds_left():
            break
        u, v = ends[e]
        if not after.item(u, v) or (has_groups and region.apart[after[u] == 0][:, after[v] == 0].any()):
            continue
        if region.instance.problem.weak:
            after = _closed(region, after, u, v, tails, heads, budget)
        elif not in_blocks:
            through = after[u, :, None] + after[v]
            if not np.count_nonzero(through < region.sufficient):
                np.minimum(after, through, out=after)
                np.minimum(after, through.T, out=after)
        else:
            _merge_in_blocks(after, u, v, region.sufficient)
    return [e for e in region.candidates if not after.item(ends[e])]


def _merge_in_blocks(after: np.ndarray, u: int, v: int, least: np.ndarray | None) -> None:
    """Unless a distance would fall below the least."""
    left, right = np.flatnonzero(after[u] < after[v]), np.flatnonzero(after[v] < after[u])
    through = after[u, left, None] + after[v, right]
    if least is None or (through >= least[left].take(right, axis=1)).all():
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
        if region.instance.conditions.apart and region.apart[inside][:, inside].any():
            break
        too_close = (region.sufficient[inside].max(axis=0) > near) & ~inside
        if not too_close.any():
            after = np.minimum(start, near[:, None] + near)
            return after if after.any() and not ((after < region.sufficient) & (after > 0)).any() else start
        beside = np.concatenate([heads[inside[tails]], tails[inside[heads]]])
        beside = beside[(start[np.ix_(beside, np.flatnonzero(too_close))] == 0).any(axis=1)]
        if not len(beside):
            break
        near = np.minimum(near, start[beside].min(axis=0))
    return start
