"""The engines, each behind one small interface."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from milp_contract.core.budget import Budget
from milp_contract.core.program import Program

# CP-SAT has claimed wrong optima with coefficients from 1e10, and CBC wrong infeasibility from 1e7. The floating-point
# engines stay a factor of ten below the reciprocal of their tolerance for integrality, 1e-6.
LARGEST = {"cpsat": 2**31 - 1, "highs": 10**5, "cbc": 10**5, "glucose": 2**31 - 1}

POLL_SECONDS = 0.05
GRACE_SECONDS = 0.7  # for an engine to hand over what it has, once told to stop


@dataclass(frozen=True)
class Search:
    floor: int
    ceiling: int  # a bound that is known already
    consider: Callable[[Sequence[int]], bool]  # takes the variables' values; False asks to end the search
    on_bound: Callable[[int], None]


class Engine(Protocol):
    """Made for one program, which may gain variables and constraints at any time."""

    name: str

    def maximise(self, search: Search, budget: Budget) -> int:
        """Look for solutions whose value reaches the floor, and show them to `search.consider`.

        Returns a proved bound: no solution has a value that is above it and reaches the floor. A failure raises
        SolverError.
        """


def engine_for(program: Program, name: str) -> Engine:
    if name == "cpsat":
        from milp_contract.engines.cpsat import CpSat

        return CpSat(program)
    if name == "glucose":
        from milp_contract.engines.glucose import Glucose

        return Glucose(program)
    from milp_contract.engines.child import ChildEngine

    return ChildEngine(program, name)
