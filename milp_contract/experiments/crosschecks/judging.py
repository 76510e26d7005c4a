"""Compare an algorithm with the ground truth on one case."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from combinatorial.rationals import spelled
from milp_contract.core.errors import SolverError
from milp_contract.core.result import Result
from milp_contract.experiments.algorithms import Algorithm
from milp_contract.experiments.crosschecks.attempts import Attempt
from milp_contract.experiments.crosschecks.cases import Case
from milp_contract.experiments.crosschecks.running import Runner

EXHAUSTIVE_UP_TO = 8  # edges; beyond, the integer model is faster


@dataclass(frozen=True)
class Finding:
    case: Case
    attempt: Attempt
    truth: Result
    fault: str | None  # the attempt's outcome, "short", or None
    reason: str = ""
    is_settled: bool = True  # False if only a proof of the optimum could tell whether the value is enough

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

    def finding(self, case: Case, time_limit: float) -> Finding:
        attempt = self.runner.run(self.algorithm, case)
        truth = case.solve(method=self._method(case), engine=self.engine, workers=1, time_limit=time_limit)
        if attempt.outcome != "feasible":
            return Finding(case, attempt, truth, attempt.outcome, attempt.reason)
        assert attempt.value is not None
        check_bound(attempt.value, truth.bound, self.algorithm.name, case)
        if attempt.value >= self.ratio * truth.value:
            return Finding(case, attempt, truth, None, is_settled=attempt.value >= self.ratio * truth.bound)
        reason = f"its value is {attempt.value}, and {truth.value} is possible"
        if self.ratio < 1:
            reason += f"; the ratio {spelled(self.ratio)} promises {math.ceil(self.ratio * truth.value)}"
        return Finding(case, attempt, truth, "short", reason)

    def _method(self, case: Case) -> str:
        """Never a polynomial algorithm: the one under test may be it, or call it."""
        if self.method != "auto":
            return self.method
        is_tiny = len(case.graph.edges) <= EXHAUSTIVE_UP_TO
        return "exhaustive" if is_tiny and not self.algorithm.is_polynomial else "cuts"


def check_bound(value: int, bound: int, algorithm: str, case: Case) -> None:
    if value > bound:
        raise SolverError(
            f"{algorithm} found a feasible answer of value {value}, above the bound of {bound} that milp-contract "
            f"proved. That is a fault of milp-contract; please report this instance:\n{case.text('wrong bound')}"
        )
