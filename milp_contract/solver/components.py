"""An instance as the sum of its connected components, and how they share the time."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from combinatorial.problem.instance import Instance
from combinatorial.problem.parts import split
from milp_contract.runtime.bracket import Answer, Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduling import Job, share_out
from milp_contract.runtime.strategy import Strategy
from milp_contract.solver import plan
from milp_contract.solver.component import Component
from milp_contract.solver.direct import method_for

TOO_LARGE = "a model of the whole graph would not fit in memory, so no proof was tried"


class Components:
    """Their answers can be combined, and their bounds add up. Edges of length zero are contracted in any case."""

    def __init__(self, instance: Instance, strategy: Strategy) -> None:
        self.instance, self.strategy = instance, strategy
        self.zero, self.parts = split(instance)
        self.free = instance.value(self.zero) if self.zero else 0
        self.brackets: list[Bracket] = []
        self.alone: list[tuple[Bracket, Job]] = []
        self.planned: list[Component] = []
        for part in self.parts:
            self._add(part.instance)

    def _add(self, instance: Instance) -> None:
        strategy, method = self.strategy, method_for(instance, self.strategy)
        name = "cuts" if strategy.cuts else strategy.name
        if method and strategy.polynomial:
            name = "combinatorial"
        bound = instance.m if instance.problem.objective == "edges" else instance.n - 1
        if instance.problem.weak:  # two clusters are left, and an edge between them
            bound -= 1
        self.brackets.append(bracket := Bracket(bound, by=Route(name)))
        if method:
            self.alone.append((bracket, Job(instance.m, partial(method, instance, bracket, strategy))))
        else:
            self.planned.append(Component(instance, bracket, strategy))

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
        share_out([*self._alone(), *self._jobs(plan.answer)], budget)
        share_out(self._jobs(plan.try_briefly), budget)
        turn, has_limit = self.strategy.first_turn, budget.deadline < math.inf
        while budget.seconds_left() and (jobs := [*self._alone(), *self._jobs(partial(self._finish, has_limit))]):
            takes_turns = self.strategy.cuts and len(jobs) > 1 and budget.workers > 1 and not has_limit
            share_out(jobs, budget.within(turn) if takes_turns else budget)
            turn *= 4

    def _alone(self) -> list[Job]:
        return [job for bracket, job in self.alone if bracket.gap]

    def _jobs(self, stage: Callable[[Component, Budget], None]) -> list[Job]:
        def work(component: Component, budget: Budget) -> None:
            stage(component, budget.until(component.bracket.closed))

        self.planned = [component for component in self.planned if component.bracket.gap]  # which frees their models
        return [Job(each.instance.m, partial(work, each)) for each in self.planned if not each.is_finished]

    def _finish(self, has_limit: bool, component: Component, budget: Budget) -> None:
        if self.strategy.local_search:
            plan.finish(component, budget, has_limit)
        component.is_finished = component.is_too_large or not self.strategy.cuts  # else a prover can go on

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
        if not self.strategy.cuts and methods:
            methods = {self.strategy.name}
        engines = frozenset().union(*(bracket.route.engines for bracket in self.brackets))
        return Route("+".join(sorted(methods)) or "presolve", engines)

    def notices(self) -> list[str]:
        is_hindered = any(component.is_too_large and component.bracket.gap for component in self.planned)
        return [TOO_LARGE] if is_hindered and self.strategy.cuts else []
