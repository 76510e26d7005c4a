"""The loop that both models share: ask an engine for more than the best answer, and check what comes back."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from milp_contract.core.budget import Budget, OutOfTime
from milp_contract.core.errors import SolverError
from milp_contract.core.program import Program
from milp_contract.engines import Engine, Search
from milp_contract.solver.tasks import Task

Offer = Callable[[list[int], bool, Budget], None]  # takes a candidate's edges, and whether they are feasible


class Model(Protocol):
    """A relaxation: every feasible answer is a solution of the program, with its true value."""

    program: Program

    def contracted(self, values: Sequence[int]) -> list[int]: ...

    def separate(self, values: Sequence[int], budget: Budget) -> bool:
        """Whether the solution's edges keep the tolerance. If it is wrong in any way, the program gains a cut."""


class Rounds:
    """Closes a task's gap."""

    def __init__(self, task: Task, model: Model, offer: Offer) -> None:
        self.task, self.model, self.offer = task, model, offer
        self.lock = threading.Lock()  # two engines may run at once
        self.closed = threading.Event()
        self._lower(len(model.program.objective))

    def run(self, engine: Engine, budget: Budget, go_on: Callable[[], bool] = lambda: True) -> None:
        """Each round ends with a proof, or with a candidate that shows the program to lack a constraint."""

        def on_bound(bound: int) -> None:
            self._lower(bound, engine)
            budget.announce("searching")

        until_closed = replace(budget, stops=(*budget.stops, self.closed))
        with suppress(OutOfTime):
            while not self.closed.is_set() and go_on():
                budget.tick()
                floor, ceiling = self.task.value + 1, self.task.bound
                if floor <= ceiling:  # the other engine may have closed the gap just now
                    search = Search(floor, ceiling, lambda values: self._consider(values, budget), on_bound)
                    ceiling = engine.maximise(search, until_closed)
                on_bound(ceiling)
        if not self.closed.is_set():
            budget.tick()

    def take(self, feasible: list[int], budget: Budget) -> None:
        """Offer an answer that was found by other means."""
        with self.lock:
            self.offer(feasible, True, budget)
        self._lower()
        budget.announce("searching")

    def _consider(self, values: Sequence[int], budget: Budget) -> bool:
        task, model = self.task, self.model
        with self.lock:
            size = model.program.size()
            if (claimed := sum(values[saved] for saved in model.program.objective)) > task.value:
                self.offer(model.contracted(values), model.separate(values, budget), budget)
                if claimed > task.value and model.program.size() == size:
                    raise SolverError("an engine returned a point that is no solution of its model")
            complete = model.program.size() == size
        self._lower()
        budget.announce("searching")
        return complete and not self.closed.is_set()

    def _lower(self, bound: int | None = None, engine: Engine | None = None) -> None:
        """Take a new bound if there is one, and see whether the gap has closed."""
        task = self.task
        with self.lock:
            if bound is not None and bound < task.bound:
                task.bound, task.engines = bound, frozenset([engine.name] if engine else [])
            if task.bound < task.value:
                raise SolverError(f"the bound {task.bound} was claimed, below an answer of value {task.value}")
            if task.bound == task.value:
                self.closed.set()
