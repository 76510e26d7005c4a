"""The bound of the `distance` model's linear relaxation, for integrality gaps. It is a float, and proves nothing."""

import numpy as np
from scipy.optimize import linprog

from combinatorial.common.errors import InputError
from combinatorial.problem.instance import Instance
from milp_contract.engines import ABILITIES
from milp_contract.engines.first_order import matrix_of
from milp_contract.models.distance import whole_program
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.errors import SolverError


def lp_bound(instance: Instance, budget: Budget) -> float | None:
    """None if the model is too large or time runs out."""
    try:
        program, free = whole_program(instance, ABILITIES["highs"].largest, budget)
        rows = program.snapshot().linear_rows(budget.tick)
    except (InputError, OutOfTime):
        return None
    if not program.objective:
        return float(free)
    solved = linprog(
        -np.bincount(program.objective, minlength=len(program.ranges)),
        A_ub=matrix_of(rows, len(program.ranges)),
        b_ub=[limit for _, limit in rows],
        bounds=program.ranges,
        options={"time_limit": budget.seconds_left()},
    )
    if solved.status > 1:
        raise SolverError(f"the linear relaxation failed: {solved.message}")
    return free - float(solved.fun) if solved.success else None
