"""The engines, each behind one small interface."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from milp_contract.engines.program import Program
from milp_contract.runtime.budget import Budget


@dataclass(frozen=True)
class Abilities:
    largest: int  # coefficient that it can be trusted with
    reads_rows: bool  # besides clauses and at_most_ones
    learns_clauses: bool  # so that it gains from rows unfolded into clauses, which do nothing for a linear relaxation
    has_companion: bool = False  # whether Glucose may go first and then run beside it


# CP-SAT has claimed wrong optima with coefficients from 1e10, and CBC wrong infeasibility from 1e7. The floating-point
# engines stay a factor of ten below the reciprocal of their tolerance for integrality, 1e-6.
ABILITIES = {
    "cpsat": Abilities(2**31 - 1, reads_rows=True, learns_clauses=True, has_companion=True),
    "highs": Abilities(10**5, reads_rows=True, learns_clauses=False),
    "cbc": Abilities(10**5, reads_rows=True, learns_clauses=False),
    "glucose": Abilities(2**31 - 1, reads_rows=False, learns_clauses=True),
}

POLL_SECONDS = 0.05
GRACE_SECONDS = 0.7  # for an engine to hand over what it has, once told to stop


@dataclass(frozen=True)
class Query:
    floor: int
    ceiling: int  # a bound that is known already
    consider: Callable[[Sequence[int]], bool]  # takes the variables' values; False asks to end the search
    on_bound: Callable[[int], None]
    refute: Callable[[Sequence[int]], bool] = lambda values: False  # whether any solution made the program gain a cut


class Engine(Protocol):
    """Made for one program, which may gain variables and constraints at any time."""

    name: str
    is_brief: bool  # whether its next call will return after a small, fixed amount of work at most

    def maximise(self, query: Query, budget: Budget) -> int:
        """Look for solutions whose value reaches the floor, and show them to `query.consider`.

        Returns a proved bound: no solution has a value that is above it and reaches the floor. A failure raises
        SolverError.
        """


def engine_for(program: Program, name: str, seed: int) -> Engine:
    if not (ABILITIES[name].reads_rows or program.rows_are_cuts):
        raise AssertionError(f"{name} reads no rows, and this program needs them")
    if name == "cpsat":
        from milp_contract.engines.cpsat import CpSat

        return CpSat(program, seed)
    if name == "glucose":
        from milp_contract.engines.cores import Cores

        return Cores(program)
    from milp_contract.engines.child import ChildEngine

    return ChildEngine(program, name, seed)
