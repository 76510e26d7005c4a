"""Compare an algorithm with the ground truth on one case."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass
from fractions import Fraction

from combinatorial.problem.rationals import spelled
from milp_contract.experiments.harness.algorithms import Algorithm
from milp_contract.experiments.harness.attempts import Attempt
from milp_contract.experiments.harness.cases import Case
from milp_contract.experiments.harness.running import Runner
from milp_contract.result import Result
from milp_contract.runtime.errors import SolverError

EXHAUSTIVE_UP_TO = 8  # edges; beyond, the other methods are faster


@dataclass(frozen=True)
class Finding:
    case: Case
    attempt: Attempt
    truth: Result
    fault: str | None  # the attempt's outcome, "short", or None
    reason: str = ""
    is_settled: bool = True  # False if only a proof of the optimum could tell whether the value is enough

    @property
    def ratio(self) -> Fraction | None:
        """Of a feasible answer's value to the optimum, if that is proved."""
        if self.attempt.outcome != "feasible" or self.truth.status != "optimal":
            return None
        return share(self.attempt.value or 0, self.truth.value)

    def is_like(self, other: Finding) -> bool:
        """Shrinking follows one fault. Another may only be the algorithm's way to refuse the smaller case."""
        return (self.fault, self.attempt.error) == (other.fault, other.attempt.error)


@dataclass(frozen=True)
class Judge:
    algorithm: Algorithm
    runner: Runner
    ratio: Fraction
    method: str
    engine: str
    stop: threading.Event | None = None

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def finding(self, case: Case, time_limit: float) -> Finding:
        attempt = self.runner.run(self.algorithm, case)
        limit = None if math.isinf(time_limit) else time_limit
        truth = case.solve(method=self._method(case), engine=self.engine, workers=1, time_limit=limit, stop=self.stop)
        if attempt.outcome != "feasible":
            return Finding(case, attempt, truth, attempt.outcome, attempt.reason)
        assert attempt.value is not None
        check_bound(attempt.value, truth.bound, self.algorithm.name, case)
        if attempt.value >= self.ratio * truth.value:
            return Finding(case, attempt, truth, None, is_settled=attempt.value >= self.ratio * truth.bound)
        reason = f"its value is {attempt.value}, and {truth.value} is possible"
        if self.ratio < 1:
            reason += f"; the ratio {spelled(self.ratio)} promises {math.ceil(self.ratio * truth.value)}"
        if attempt.unfit:
            reason += f"; it does not apply to this tolerance: {attempt.unfit}"
        return Finding(case, attempt, truth, "short", reason)

    def _method(self, case: Case) -> str:
        """A polynomial algorithm is not its own ground truth."""
        if self.method != "auto":
            return self.method
        if self.algorithm.is_polynomial:
            return "cuts"
        return "exhaustive" if len(case.graph.edges) <= EXHAUSTIVE_UP_TO else "auto"


def share(value: int, of: int) -> Fraction:
    """Where nothing can be saved, saving nothing is optimal."""
    return Fraction(value, of) if of else Fraction(1)


def check_bound(value: int, bound: int, algorithm: str, case: Case) -> None:
    if value > bound:
        raise SolverError(
            f"{algorithm} found a feasible answer of value {value}, above the bound of {bound} that milp-contract "
            f"proved. That is a fault of milp-contract; please report this instance:\n{case.text('wrong bound')}"
        )
