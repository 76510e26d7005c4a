"""A relaxation that keeps only the paths down one shortest-path tree, and is solved by a recurrence on the load.

These paths are shortest, so their loads add up edge by edge. The state at a vertex is the greatest load of a path that
ends there, and no state may exceed the allowance.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import Kernels, kernel
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance, load_weights
from combinatorial.problem.tolerance import Affine
from milp_contract.graphs.paths import Ball

TINY, NEGLIGIBLE = 1e-150, 1e-12  # in place of odds of zero; and a likelihood that is not followed up


class PathTree(NamedTuple):
    """Entry i is about the edge down to vertex i + 1. The root is vertex 0, and parents come before their children."""

    edge: np.ndarray
    parent: np.ndarray
    if_kept: np.ndarray  # the change of the load
    if_contracted: np.ndarray
    allowance: int


def path_tree(instance: Instance, root: int, candidates: Collection[int], levels: int) -> PathTree:
    """A path's load is p times its contracted length, less p − q times its length. Loads are counted in units of which
    the allowance has at most `levels`. The first part is rounded down for each edge. The second is rounded as a depth,
    so its errors stay below one unit along any path, and the allowance is rounded up."""
    p, q, allowance = load_weights(instance.problem.tolerance)
    unit, ball = allowance // levels + 1, Ball(instance, root)
    ball.within(sum(instance.lengths))
    place, limit, rows = {v: i for i, v in enumerate(ball.reached)}, -(-allowance // unit), []
    for v in list(place)[1:]:
        e = next(e for u, e in instance.adjacency[v] if u == ball.previous[v])
        drift = (p - q) * ball.reached[ball.previous[v]] // unit - (p - q) * ball.reached[v] // unit
        gain = p * instance.lengths[e] // unit + drift if e in candidates else limit + 1
        rows.append((e, place[ball.previous[v]], max(drift, -limit), min(gain, limit + 1)))
    edge, parent, if_kept, if_contracted = np.array(rows, dtype=np.int64).T.copy()
    return PathTree(edge, parent, if_kept, if_contracted, limit)


def most_profit(tree: PathTree, profits: np.ndarray) -> int:
    """Of contracted edges. The profits are integers, one for each entry of the tree."""
    best = np.zeros((len(profits) + 1, tree.allowance + 1), np.int64)
    return int(KERNELS(_maximise)(tree, profits, best))


def smoothed_profit(tree: PathTree, profits: np.ndarray, temperature: float) -> tuple[float, np.ndarray]:
    """T·log Σ exp(profit / T) over the solutions, and its gradient: how likely each edge is to be contracted."""
    odds, shares = np.exp(np.clip(profits / temperature, -200, 200)), np.zeros(len(profits))
    below = np.empty((len(profits) + 1, tree.allowance + 1))
    logarithm = KERNELS(_sum_upwards)(tree, odds, below, np.empty(tree.allowance + 1))
    KERNELS(_spread_downwards)(tree, odds, below, np.zeros_like(below), shares)
    return temperature * logarithm, shares


@kernel
def _maximise(tree: PathTree, profits: np.ndarray, best: np.ndarray) -> int:
    """best[v, a] is the most profit below v, if its load is a."""
    for i in range(len(profits) - 1, -1, -1):
        for load in range(tree.allowance + 1):
            profit = best[i + 1, max(0, load + tree.if_kept[i])]
            if load + tree.if_contracted[i] <= tree.allowance:
                profit = max(profit, profits[i] + best[i + 1, max(0, load + tree.if_contracted[i])])
            best[tree.parent[i], load] += profit
    return best[0, 0]


@kernel
def _sum_upwards(tree: PathTree, odds: np.ndarray, below: np.ndarray, sums: np.ndarray) -> float:
    """below[v, a] is the sum of the odds of the solutions below v, if its load is a, over that if it is 0."""
    below[:] = 1.0
    logarithm = 0.0
    for i in range(len(odds) - 1, -1, -1):
        own, above, down, up = below[i + 1], below[tree.parent[i]], tree.if_kept[i], tree.if_contracted[i]
        for load in range(len(own)):
            sums[load] = own[max(0, load + down)]
        for load in range(min(len(own), len(own) - up)):
            sums[load] += odds[i] * own[max(0, load + up)]
        logarithm, scale = logarithm + np.log(sums[0]), 1 / sums[0]
        for load in range(len(own)):
            above[load] = max(TINY, above[load] * sums[load] * scale)
    return logarithm


@kernel
def _spread_downwards(
    tree: PathTree, odds: np.ndarray, below: np.ndarray, likelihood: np.ndarray, shares: np.ndarray
) -> None:
    """likelihood[v, a] is that of the load a at v."""
    likelihood[0, 0] = 1.0
    for i in range(len(odds)):
        own, above, down, up = below[i + 1], likelihood[tree.parent[i]], tree.if_kept[i], tree.if_contracted[i]
        for load in range(len(own)):
            if above[load] > NEGLIGIBLE:
                kept, contracted, part = max(0, load + down), max(0, load + up), 0.0
                if contracted < len(own):
                    part = above[load] * odds[i] * own[contracted] / (odds[i] * own[contracted] + own[kept])
                    likelihood[i + 1, contracted] += part
                    shares[i] += part
                likelihood[i + 1, kept] += above[load] - part


def _warm_up() -> None:
    tree = path_tree(Instance(3, [(0, 1), (1, 2)], [1, 1], Problem(Affine(1, 1))), 0, [0, 1], 1)
    most_profit(tree, np.ones(2, np.int64))
    smoothed_profit(tree, np.ones(2), 1.0)


KERNELS = Kernels(_warm_up)
