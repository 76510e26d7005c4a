"""An instance as the sum of its connected components."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from combinatorial.exact.polynomial import covers
from combinatorial.problem.instance import Instance
from combinatorial.problem.parts import lifted, split
from combinatorial.problem.tolerance import Affine
from combinatorial.verification import is_feasible
from milp_contract.graphs.rounding import Rounding
from milp_contract.runtime.bracket import Answer, Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Scheduler
from milp_contract.runtime.strategy import Strategy
from milp_contract.solver.component import Component
from milp_contract.solver.direct import check_method
from milp_contract.solver.plan import DISTANCE_EDGES, for_exposed_zeros

ROUNDING_ERRORS = 16  # margins on the sum of all lengths, which is more than the search loses of β
TOO_LARGE = "a model of the whole graph would not fit in memory, so no proof was tried"
UNSHARED = "no proof was shared: the Dask workers share only long ones by Russian dolls, and this run came to none"
REROUTED = (
    "in the weak problem, the model cuts cannot take conditions that stand in the way of an edge of length zero: "
    f"other methods stood in, which try a proof for components of up to {DISTANCE_EDGES} edges"
)


class Components:
    """Their answers can be combined, and their bounds add up. The edges in `zero` are contracted in any case."""

    def __init__(self, instance: Instance, strategy: Strategy, budget: Budget) -> None:
        self.instance, self.strategy = instance, strategy
        self.zero, self.parts = split(instance)
        self.free = instance.value(self.zero) if self.zero else 0
        self.components = [_component(part.instance, strategy, budget) for part in self.parts]
        self.brackets = [component.bracket for component in self.components]
        self.inherited: set[Route] = set()  # of the bounds from an earlier run
        for component in self.components:
            check_method(component)

    def start_from(self, feasible: Sequence[int]) -> None:
        cluster = self.instance.clusters([*self.zero, *feasible])
        for part, bracket in zip(self.parts, self.brackets, strict=True):
            inside = [
                e
                for e, (u, v) in enumerate(part.instance.edges)
                if cluster[part.vertices[u]] == cluster[part.vertices[v]]
            ]
            bracket.offer(Answer(inside, part.instance.value(inside)))

    def solve(self, budget: Budget) -> None:
        scheduler = Scheduler(budget)
        for component in self.components:
            scheduler.add(component, component.strategy.plan)
        scheduler.run(budget.workers)
        for component in self.components:
            if component.active:  # the budget ended first
                component.retire()

    @property
    def value(self) -> int:
        return self.free + sum(bracket.value for bracket in self.brackets)

    @property
    def bound(self) -> int:
        return self.free + sum(bracket.bound for bracket in self.brackets)

    @property
    def done(self) -> float | None:
        """Of the proof of the next lower bound."""
        agendas = (portfolio.agenda for each in self.components if (portfolio := each.portfolio))
        return max((done for agenda in agendas if agenda and (done := agenda.progress) is not None), default=None)

    def answer(self) -> Answer:
        """The best so far, in the edges of the whole instance."""
        answers = [bracket.answer for bracket in self.brackets]
        edges = {part.origin[e] for part, answer in zip(self.parts, answers, strict=True) for e in answer.edges}
        return Answer(sorted({*self.zero, *edges}), self.free + sum(answer.value for answer in answers))

    def route(self) -> Route:
        """What proved the bounds, and where a gap is left also what found the answer."""
        methods = {bracket.route.method for bracket in self.brackets}
        methods |= {bracket.answer.found_by for bracket in self.brackets if bracket.gap} - {""}
        if not self.strategy.has("model") and methods:
            methods = {self.strategy.method, *(b.route.method for b in self.brackets if b.route in self.inherited)}
        engines = frozenset().union(*(bracket.route.engines for bracket in self.brackets))
        return Route("+".join(sorted(methods)) or "presolve", engines)

    def notices(self) -> list[str]:
        is_hindered = any(component.is_too_large and component.bracket.gap for component in self.components)
        rerouted = [component for component in self.components if component.strategy is not self.strategy]
        is_rerouted = any(component.bracket.gap or self.strategy.method == "cuts" for component in rerouted)
        notices = [TOO_LARGE] * is_hindered + [REROUTED] * is_rerouted if self.strategy.has("model") else []
        if (cluster := self.strategy.cluster) and cluster.is_lost:
            notices.append(f"lost the Dask scheduler at {cluster.address}, and went on without its workers")
        elif cluster and cluster.was_slow:
            notices.append("some Dask workers were busy or slow, so their tasks were done elsewhere")
        elif cluster and not cluster.has_shared_a_proof:
            notices.append(UNSHARED if cluster.threads else "the Dask cluster had no workers, so all ran here")
        return notices


def _component(instance: Instance, strategy: Strategy, budget: Budget) -> Component:
    """With the first bracket. Its lengths are positive, except for the methods that take any."""
    problem, conditions = instance.problem, instance.conditions
    bound = instance.m if problem.objective == "edges" else instance.n - 1
    if problem.weak:  # two clusters are left, and an edge between them
        bound -= 1
    if instance.barred:
        bound = min(bound, instance.value(instance.unbarred))
    method = "cuts" if strategy.has("model") else strategy.method
    route = Route("combinatorial" if strategy.has("polynomial") and covers(instance) else method)
    is_gated = False
    if conditions and 0 in instance.lengths and method not in ("distance", "exhaustive"):
        if problem.weak:  # the search exempts fewer pairs than it should, and cannot tell when no distance is left
            strategy, is_gated = for_exposed_zeros(strategy), True
        else:
            instance = lifted(instance)
    is_gated = is_gated or _has_tight_merges(instance)
    bracket = Bracket(bound, route, partial(is_feasible, instance)) if is_gated else Bracket(bound, route)
    if conditions.merge:
        bracket.offer(Answer(sorted(conditions.merge), instance.value(conditions.merge)))
    return Component(instance, bracket, strategy, budget)


def _has_tight_merges(instance: Instance) -> bool:
    """The search takes the edges to merge for feasible in its rounded lengths. If they are not, it may err."""
    if not (instance.conditions.merge and (tolerance := instance.problem.affine)):
        return False
    if not (rounding := Rounding(instance)).margin:
        return False
    beta = tolerance.beta - ROUNDING_ERRORS * Fraction(rounding.margin) * sum(instance.lengths)
    if beta < 0:
        return True
    stricter = replace(instance, problem=replace(instance.problem, tolerance=Affine(tolerance.alpha, beta)))
    return not is_feasible(stricter, sorted(instance.conditions.merge))
