"""A bound from paths that are too long for any window, as with α = 1, where a shortest path may lose only β in all.

It is the linear relaxation of the path rows, joined with the windows' bounds. Rows are added as they are violated.
"""

import numpy as np

from combinatorial.problem.instance import Instance
from combinatorial.problem.tolerance import Affine
from milp_contract.bounds.windows import Windows
from milp_contract.engines.first_order import FirstOrder
from milp_contract.engines.program import Row
from milp_contract.models.fractional import FractionalSavings
from milp_contract.models.path_rows import violated_rows
from milp_contract.presolve.contractible import candidates_of
from milp_contract.presolve.savings import ordered
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.strategy import Strategy

ROUTE = Route("paths", frozenset(["glucose"]))  # which proved the windows' bounds
STEPS, SOURCES = 150, 100  # of the linear program, and of searches for rows, in a round
DAMPING = 1, 3, 10
PATIENCE = 12  # rounds without a gain


class LongPaths:
    """For a connected instance with an affine tolerance, where the problem is not weak."""

    def __init__(
        self, instance: Instance, tolerance: Affine, windows: Windows, strategy: Strategy, budget: Budget
    ) -> None:
        self.instance, self.network, self.draw = instance, windows.network, np.random.default_rng(strategy.seed)
        self.edge_between = {ordered(u, v): e for e, (u, v) in enumerate(instance.edges)}
        if instance.problem.objective == "vertices":  # each edge of a forest that spans the clusters saves one
            candidates = candidates_of(instance, tolerance, strategy, budget)
            self.program = FirstOrder(np.bincount(np.array(candidates, np.int64), minlength=instance.m))
        else:
            savings = FractionalSavings(instance, self.edge_between, windows.network, windows.survey, windows.rank)
            for window in windows.smallest:
                budget.tick()
                savings.count(window.items)
            self.program = FirstOrder(savings.objective())
            rows = savings.rows()
            budget.tick()
            self.program.add(rows)
            self.program.add([savings.at_most(window.items, window.bound) for window in windows.whole.binding()])
        self.lasting_rows = len(self.program.limits)
        self.bound, self.idle_rounds = instance.m, 0

    def run(self, bracket: Bracket, budget: Budget) -> None:
        """Lower the bound until it has settled."""
        while bracket.gap and self.idle_rounds < PATIENCE:
            self.program.iterate(STEPS, budget)
            bound = self.program.bound()
            self.idle_rounds = 0 if bound < self.bound else self.idle_rounds + 1
            self.bound = min(bound, self.bound)
            bracket.tighten(self.bound, by=ROUTE)
            budget.announce("bounding long paths")
            self.program.drop_idle(self.lasting_rows)
            self._add_violated_rows(budget)

    def _add_violated_rows(self, budget: Budget) -> None:
        shares = self.program.point[: self.instance.m] * (self.network.before <= self.network.allowance)
        rows: list[Row] = []
        for source in self.draw.permutation(self.instance.n)[:SOURCES].tolist():
            budget.tick()
            rows += violated_rows(self.network, self.edge_between, shares, source, self.draw.choice(DAMPING))
        self.program.add(rows)
