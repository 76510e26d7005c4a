"""An instance as the sum of its connected components."""

from collections.abc import Sequence

from combinatorial.exact.polynomial import covers
from combinatorial.problem.instance import Instance
from combinatorial.problem.parts import split
from milp_contract.runtime.bracket import Answer, Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Scheduler
from milp_contract.runtime.strategy import Strategy
from milp_contract.solver.component import Component
from milp_contract.solver.direct import check_method

TOO_LARGE = "a model of the whole graph would not fit in memory, so no proof was tried"


class Components:
    """Their answers can be combined, and their bounds add up. Edges of length zero are contracted in any case."""

    def __init__(self, instance: Instance, strategy: Strategy, budget: Budget) -> None:
        self.instance, self.strategy = instance, strategy
        self.zero, self.parts = split(instance)
        self.free = instance.value(self.zero) if self.zero else 0
        self.components = [
            Component(part.instance, _first_bracket(part.instance, strategy), strategy, budget) for part in self.parts
        ]
        self.brackets = [component.bracket for component in self.components]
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
            scheduler.add(component, self.strategy.plan)
        scheduler.run(budget.workers)
        for component in self.components:
            component.check_model()

    @property
    def value(self) -> int:
        return self.free + sum(bracket.value for bracket in self.brackets)

    @property
    def bound(self) -> int:
        return self.free + sum(bracket.bound for bracket in self.brackets)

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
            methods = {self.strategy.method}
        engines = frozenset().union(*(bracket.route.engines for bracket in self.brackets))
        return Route("+".join(sorted(methods)) or "presolve", engines)

    def notices(self) -> list[str]:
        is_hindered = any(component.is_too_large and component.bracket.gap for component in self.components)
        return [TOO_LARGE] if is_hindered and self.strategy.has("model") else []


def _first_bracket(instance: Instance, strategy: Strategy) -> Bracket:
    bound = instance.m if instance.problem.objective == "edges" else instance.n - 1
    if instance.problem.weak:  # two clusters are left, and an edge between them
        bound -= 1
    method = "cuts" if strategy.has("model") else strategy.method
    return Bracket(bound, by=Route("combinatorial" if strategy.has("polynomial") and covers(instance) else method))
