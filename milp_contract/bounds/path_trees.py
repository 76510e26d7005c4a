"""A bound for graphs of long chains, such as cycles, by Lagrangian decomposition into shortest-path trees.

Each edge's profit is divided among some trees. A feasible answer is a solution in each of them, so their optima add up
to a bound, however it is divided. The division is sought in floats, and the bound is computed from it in integers.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from combinatorial.problem.instance import Instance
from milp_contract.graphs.region import Region
from milp_contract.models.path_tree import most_profit, path_tree, smoothed_profit
from milp_contract.presolve.merges import Merges
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Steps
from milp_contract.runtime.threads import one_blas_thread

ROUTE = Route("decomposition")
TREES = 7  # odd, since opposite vertices of a cycle have the same paths
SEARCH_LEVELS, BOUND_LEVELS = 1024, 4096  # of load
TEMPERATURES = 0.05, 0.02, 0.008, 0.003  # the smoothing of the optima, as a share of an edge's profit
EVALUATIONS = 70  # at each
SCALE = 2**16  # the integer that stands for a profit of one
STATES_PER_SECOND = 100_000_000


def edge_profits(region: Region, merges: Merges) -> Counter[int] | None:
    """How many savings each edge makes when its ends are merged. None if a saving can be made in another way."""
    if region.instance.problem.objective == "vertices":  # each edge of a forest that spans the clusters saves one
        return Counter(region.candidates)
    pairs = [merges.pairs[some[0][0]] for some in merges.savings if len(some) == len(some[0]) == 1]
    edges = [region.edge_between[pair] for pair in pairs if pair in region.edge_between]
    return Counter(edges) if len(edges) == len(merges.savings) else None


class PathTrees:
    """For a connected instance with an affine tolerance, where the problem is not weak.

    Arrays have a row for each tree, and in it an entry for each of its edges.
    """

    def __init__(self, instance: Instance, profits: Mapping[int, int]) -> None:
        order = _depth_first(instance)
        roots = dict.fromkeys(order[i * len(order) // TREES] for i in range(TREES))
        self.trees = [path_tree(instance, root, profits, SEARCH_LEVELS) for root in roots]
        self.finer_trees = [path_tree(instance, root, profits, BOUND_LEVELS) for root in roots]
        self.edges = np.array([tree.edge for tree in self.trees])
        self.profits = np.array([profits.get(e, 0) for e in range(instance.m)])
        self.holders = np.bincount(self.edges.ravel(), minlength=instance.m).clip(1)  # the trees that have each edge
        self.shares = np.zeros(instance.m)  # how likely the trees find each edge to be contracted

    def run(self, bracket: Bracket, attempt: Callable[[list[int]], None], budget: Budget) -> Steps:
        """`attempt` makes an answer from the edges, of which the likeliest come first."""
        shifts, least = np.zeros(self.edges.size), math.inf
        for temperature in TEMPERATURES:
            shifts, evaluations = self._descend(shifts, temperature, budget)
            if (bound := self.scaled_bound(self._division(shifts), budget)) >= least:
                return  # the odds have left the range of floats
            bracket.tighten((least := bound) // SCALE, by=ROUTE)
            attempt([e for e in np.argsort(-self.shares, kind="stable").tolist() if self.profits[e]])
            budget.announce("bounding by trees")
            yield evaluations * self.edges.size * self.trees[0].allowance / STATES_PER_SECOND

    def scaled_bound(self, division: np.ndarray, budget: Budget) -> int:
        """What is left of an edge's profit is taken for granted, so this holds for any division."""
        parts = np.ceil(np.nan_to_num(division).clip(0, self.profits.max()) * SCALE).astype(np.int64)
        left = self.profits * SCALE
        np.subtract.at(left, self.edges, parts)
        return sum(map(most_profit, budget.ticking(self.finer_trees, every=1), parts)) + int(left.clip(0).sum())

    def _descend(self, shifts: np.ndarray, temperature: float, budget: Budget) -> tuple[np.ndarray, int]:
        """It cannot pause, so under a time limit it ends while there is time to make use of it."""
        from scipy.optimize import minimize

        def stop_if_late(_: np.ndarray) -> None:
            if not turn.seconds_left():
                raise StopIteration

        turn, smoothed = budget.share(1 / 3), partial(self._smoothed, temperature=temperature, budget=budget)
        with one_blas_thread():
            options = {"maxfun": EVALUATIONS}
            found = minimize(smoothed, shifts, method="L-BFGS-B", jac=True, callback=stop_if_late, options=options)
        return found.x, found.nfev

    def _division(self, shifts: np.ndarray) -> np.ndarray:
        """Even, but for the shifts less their mean."""
        entries = shifts.reshape(self.edges.shape)
        return entries + (self.profits / self.holders - self._mean(entries))[self.edges]

    def _smoothed(self, shifts: np.ndarray, temperature: float, budget: Budget) -> tuple[float, np.ndarray]:
        """The sum of the optima, and its gradient: how far the trees disagree."""
        pairs = zip(budget.ticking(self.trees, every=1), self._division(shifts), strict=True)
        optima, shares = zip(*(smoothed_profit(tree, profits, temperature) for tree, profits in pairs), strict=True)
        self.shares = self._mean(np.array(shares))
        return sum(optima), (shares - self.shares[self.edges]).ravel()

    def _mean(self, entries: np.ndarray) -> np.ndarray:
        return np.bincount(self.edges.ravel(), entries.ravel(), len(self.profits)) / self.holders


def _depth_first(instance: Instance) -> list[int]:
    order, stack = dict[int, None](), [0]
    while stack:
        if (v := stack.pop()) not in order:
            order[v] = None
            stack += [w for w, _ in instance.adjacency[v]]
    return list(order)
