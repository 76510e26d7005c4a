"""The round that both models repeat: ask an engine for more than the best answer, and check what comes back."""

from collections.abc import Callable, Sequence
from typing import Protocol

from milp_contract.engines import Engine, Query
from milp_contract.engines.program import Program
from milp_contract.graphs.region import Region
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError

Repair = Callable[[list[int], Budget], list[int]]  # makes a feasible answer from edges that are not one


class Model(Protocol):
    """A relaxation: every feasible answer is a solution of the program, with its true value."""

    name: str
    region: Region
    program: Program

    def contracted(self, values: Sequence[int]) -> list[int]: ...

    def separate(self, values: Sequence[int], budget: Budget) -> bool:
        """Whether the solution's edges keep the tolerance. If it is wrong in any way, the program gains a cut."""


def cut_round(
    model: Model, engine: Engine, bracket: Bracket, budget: Budget, repair: Repair = lambda edges, budget: []
) -> None:
    """A round ends with a proof, a pause, or a solution that shows the program to lack a constraint.

    Several engines may run rounds on one model at once.
    """
    program, route = model.program, Route(model.name, frozenset([engine.name]))

    def on_bound(bound: int) -> None:
        bracket.tighten(bound, by=route)
        budget.announce("searching")

    def consider(values: Sequence[int]) -> bool:
        with program.lock:
            size = program.size()
            if (claimed := sum(values[saved] for saved in program.objective)) > bracket.value:
                edges = model.contracted(values)
                if not model.separate(values, budget):
                    edges = repair(edges, budget)
                bracket.offer(model.region.answer(edges, model.name))
                if claimed > bracket.value and program.size() == size:
                    raise SolverError("an engine returned a point that is no solution of its model")
            complete = program.size() == size
        budget.announce("searching")
        return complete and bracket.gap > 0

    def refute(values: Sequence[int]) -> bool:
        with program.lock:
            size = program.size()
            model.separate(values, budget)
            return program.size() > size

    bracket.tighten(len(program.objective), by=Route(model.name))
    floor, ceiling = bracket.value + 1, bracket.bound
    if floor <= ceiling:  # another thread may have closed the gap just now
        budget.tick()
        on_bound(engine.maximise(Query(floor, ceiling, consider, on_bound, refute), budget))
