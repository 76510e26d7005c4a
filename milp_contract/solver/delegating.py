"""The rows that pass their work to a Dask cluster, if the run has one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from combinatorial.problem.instance import Instance
from milp_contract.engines.dolls.climber import CutsFor, Separation
from milp_contract.engines.dolls.facts import Facts
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.deputy import Cuts, Deputy
from milp_contract.runtime.scheduler import Steps
from milp_contract.runtime.strategy import Strategy
from milp_contract.solver.component import Component
from milp_contract.solver.exact import ExactSolver
from milp_contract.solver.portfolio import HEAD_START

Start = Callable[[Component, Budget], Steps]  # of a row


def by_cores(c: ExactSolver, budget: Budget) -> Steps:
    assert c.portfolio
    return c.portfolio.by_cores(budget, _deputy(c, by_cores, HEAD_START, with_model=True))


def by_dolls(c: ExactSolver, budget: Budget) -> Steps:
    assert c.portfolio
    replica = _replica(c, with_model=True)
    separation = Separation(replica.cuts_for, partial(_adopt, c)) if replica else None
    return c.portfolio.by_dolls(budget, c.saved, separation)


def anneal(c: Component, budget: Budget) -> Steps:
    return _annealed(c, Component.anneal, 0, budget)


def anneal_briefly(c: Component, budget: Budget) -> Steps:
    return _annealed(c, Component.anneal_briefly, HEAD_START, budget)


def anneal_alone(c: Component, budget: Budget) -> Steps:
    return _annealed(c, Component.anneal_alone, 0, budget)


def _annealed(c: Component, row: Start, head_start: float, budget: Budget) -> Steps:
    """On a large graph a worker would take too long to get where the search is."""
    deputy = None if c.is_large else _deputy(c, row, head_start, with_model=False)
    return deputy.relieve(row(c, budget), budget) if deputy else row(c, budget)


def _deputy(c: ExactSolver, row: Start, head_start: float, with_model: bool) -> Deputy | None:
    cluster, replica = c.strategy.cluster, _replica(c, with_model)
    if not (cluster and replica):
        return None
    return Deputy(cluster, c.bracket, partial(replica.run, row), head_start, partial(_adopt, c))


def _adopt(c: ExactSolver, cuts: Cuts) -> None:
    assert c.portfolio
    c.portfolio.model.adopt(cuts)


def _replica(c: ExactSolver, with_model: bool) -> Replica | None:
    """None for a subproblem, which would need the whole graph, or a tolerance function, which may need anything."""
    if not (c.strategy.cluster and isinstance(c, Component) and c.problem.affine):
        return None
    instance = replace(c.instance)  # without its caches, which another thread may be filling
    return Replica(instance, replace(c.strategy, cluster=None, is_saved=False), c.presolved() if with_model else None)


@dataclass(frozen=True)
class Replica:
    """What a worker needs for its own copy of a component. It builds the model as a resumed run would."""

    instance: Instance
    strategy: Strategy
    presolved: Facts | None

    def run(self, row: Start, bracket: Bracket, cuts: Cuts, budget: Budget) -> Steps:
        component, listed = self._built(bracket, budget), 0
        for work in row(component, budget) if bracket.gap else ():
            if component.portfolio:
                cuts += (new := component.portfolio.model.cuts[listed:])
                listed += len(new)
            if not bracket.gap:
                break
            yield work
        component.check_model()

    def cuts_for(self, budget: Budget) -> CutsFor:
        portfolio = self._built(Bracket(self.instance.m, Route("")), budget).portfolio
        assert portfolio
        return portfolio.model.cuts_for

    def _built(self, bracket: Bracket, budget: Budget) -> Component:
        component = Component(self.instance, bracket, self.strategy, budget)
        if self.presolved:
            component.resume(self.presolved)
            sum(component.presolve(budget))
        if component.merges:  # presolve leaves none if the answer at hand is the best
            sum(component.build_model(budget))
        return component
