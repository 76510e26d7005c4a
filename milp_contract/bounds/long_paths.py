"""A bound from paths that are too long for any window, as with α = 1, where a shortest path may lose only β in all.

It is the linear relaxation of the path rows, joined with the windows' bounds. Rows are added as they are violated.
"""

from collections.abc import Collection, Iterator

import numpy as np

from combinatorial.problem.instance import Instance
from milp_contract.bounds.windows import Window, Windows
from milp_contract.engines.first_order import FirstOrder
from milp_contract.engines.program import Row
from milp_contract.models.fractional import FractionalSavings
from milp_contract.models.path_rows import violated_rows
from milp_contract.presolve.savings import ordered
from milp_contract.presolve.surroundings import empty_survey
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Steps, in_steps

ROUTE = Route("paths", frozenset(["glucose"]))  # which proved the windows' bounds
STEPS, SOURCES = 150, 100  # of the linear program, and of searches for rows, in a round
DAMPING = 1, 3, 10
PATIENCE = 12  # rounds without a gain
ITEMS_PER_SECOND, ENTRIES_PER_SECOND, EDGES_PER_SECOND = 10_000, 200_000_000, 3_000_000


class LongPaths:
    """For a connected instance with an affine tolerance, where the problem is not weak. The windows may be running."""

    program: FirstOrder

    def __init__(self, instance: Instance, candidates: Collection[int], windows: Windows, seed: int) -> None:
        self.instance, self.candidates, self.windows, self.network = instance, candidates, windows, windows.network
        self.edge_between = {ordered(u, v): e for e, (u, v) in enumerate(instance.edges)}
        self.draw = np.random.default_rng(seed)
        self.savings: FractionalSavings | None = None
        self.window_bounds: dict[Window, int] = {}  # that are rows
        self.bound, self.idle_rounds = instance.m, 0

    def run(self, bracket: Bracket, budget: Budget, patience: int = PATIENCE) -> Steps:
        """Lower the bound until it has settled."""
        yield from in_steps(self._build(budget), ITEMS_PER_SECOND)
        while self.idle_rounds < patience:
            self._add_windows()
            self.program.iterate(STEPS, budget)
            bound = self.program.bound()
            self.idle_rounds = 0 if bound < self.bound else self.idle_rounds + 1
            self.bound = min(bound, self.bound)
            bracket.tighten(self.bound, by=ROUTE)
            budget.announce("bounding long paths")
            yield self.program.matrix.nnz * STEPS / ENTRIES_PER_SECOND
            self.program.drop_idle()
            yield from in_steps(self._add_violated_rows(budget), EDGES_PER_SECOND)

    def _build(self, budget: Budget) -> Iterator[int]:
        instance, network = self.instance, self.network
        if instance.problem.objective == "vertices":  # each edge of a forest that spans the clusters saves one
            self.program = FirstOrder(np.bincount(np.array(self.candidates, np.int64), minlength=instance.m))
            return
        savings = FractionalSavings(instance, self.edge_between, network, empty_survey(network), self.windows.rank)
        for window in self.windows.smallest:
            budget.tick()
            savings.count(window.items)
            yield len(window.items)
        self.savings, self.program = savings, FirstOrder(savings.objective())
        self.program.add(savings.rows(), lasting=True)

    def _add_windows(self) -> None:
        if self.savings:
            bounds = {window: window.bound for window in self.windows.whole.binding()}
            new = [window for window, bound in bounds.items() if self.window_bounds.get(window) != bound]
            self.program.add([self.savings.at_most(window.items, bounds[window]) for window in new], lasting=True)
            self.window_bounds = bounds

    def _add_violated_rows(self, budget: Budget) -> Iterator[int]:
        shares = self.program.point[: self.instance.m] * (self.network.before <= self.network.allowance)
        rows: list[Row] = []
        for source in self.draw.permutation(self.instance.n)[:SOURCES].tolist():
            budget.tick()
            rows += violated_rows(self.network, self.edge_between, shares, source, self.draw.choice(DAMPING))
            yield self.instance.m
        self.program.add(rows)
