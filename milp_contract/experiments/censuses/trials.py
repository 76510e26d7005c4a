"""An algorithm on each graph of a census, in a process for each worker."""

from __future__ import annotations

import os
import queue
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

from combinatorial.common.counts import counted
from combinatorial.problem.definition import Problem
from milp_contract.experiments.censuses.graphs import as_example, graph_of
from milp_contract.experiments.censuses.optimising import Run
from milp_contract.experiments.censuses.ordered import in_order
from milp_contract.experiments.censuses.rows import Fault
from milp_contract.experiments.crosschecks.judging import Finding, Judge, check_bound
from milp_contract.experiments.crosschecks.reporting import check_out, reported
from milp_contract.experiments.crosschecks.verdicts import Counterexample
from milp_contract.experiments.harness.algorithms import Algorithm
from milp_contract.experiments.harness.attempts import Attempt
from milp_contract.experiments.harness.cases import Case
from milp_contract.experiments.harness.running import Runner
from milp_contract.runtime.errors import SolverError


class Trials:
    def __init__(
        self,
        algorithm: Algorithm,
        problem: Problem,
        out: str | os.PathLike[str] | None,
        *,
        timeout: float,
        seed: int,
        workers: int,
    ) -> None:
        if out is not None:
            check_out(out, algorithm)
        self.algorithm, self.problem, self.out = algorithm, problem, out
        self.fault: Fault | None = None
        self.counterexample: Counterexample | None = None
        self._unfit, self._first_unfit = 0, ""
        self._pool = ThreadPoolExecutor(workers)
        self._runners = [Runner(timeout=timeout, seed=seed) for _ in range(workers)]
        self._idle = queue.LifoQueue[Runner]()  # a runner starts its process only when it is first taken
        for runner in reversed(self._runners):
            self._idle.put(runner)

    def load(self) -> None:
        self._runners[0].load(self.algorithm)

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        for runner in self._runners:
            runner.close()
        self._pool.shutdown()

    def attempts(self, runs: Iterable[Run | None]) -> Iterator[tuple[Run, tuple[Case, Attempt]] | None]:
        """Each with a run of one graph."""
        return in_order(self._attempt, _one_by_one(runs), self._pool, ahead=4 * len(self._runners))

    def judged(self, run: Run, case: Case, attempt: Attempt) -> tuple[int | None, str]:
        """The value of a feasible answer, and the outcome. The first fault is kept, and written at once."""
        optimum, found, outcome, reason = int(run.solved.values[0]), None, attempt.outcome, attempt.reason
        if outcome == "feasible":
            assert attempt.value is not None
            check_bound(found := attempt.value, optimum, self.algorithm.name, case)
            outcome, reason = (
                "optimal" if found == optimum else "short",
                f"its value is {found}, and {optimum} is possible",
            )
        if attempt.unfit:
            self._unfit += 1
            self._first_unfit = self._first_unfit or f"{as_example(run.block.lines[0])}: {attempt.unfit}"
        if outcome != "optimal" and not self.fault:
            if (truth := case.solve(workers=1)).value != optimum:
                raise SolverError(f"the optimum of {run.block.lines[0]} is {optimum} here, and {truth.value} by solve")
            judge = Judge(self.algorithm, self._runners[0], Fraction(1), "auto", "cpsat")
            self.counterexample = reported(Finding(case, attempt, truth, outcome, reason), judge, self.out)
            self.fault = Fault(run.block.numbers[0], as_example(run.block.lines[0]), outcome, reason)
        return found, outcome

    def notices(self) -> list[str]:
        graphs = f"{counted(self._unfit, 'graph')}, such as {self._first_unfit}"
        return [f"with this tolerance {self.algorithm.name} does not apply to {graphs}"] if self._unfit else []

    def _attempt(self, run: Run) -> tuple[Case, Attempt]:
        problem, tolerance = self.problem, self.problem.affine
        assert tolerance
        case = Case(graph_of(run.block.lines[0]), tolerance.alpha, tolerance.beta, problem.weak, problem.objective)
        runner = self._idle.get()
        try:
            return case, runner.run(self.algorithm, case)
        finally:
            self._idle.put(runner)


def _one_by_one(runs: Iterable[Run | None]) -> Iterator[Run | None]:
    for run in runs:
        yield from [None] if run is None else (run.part(i, i + 1) for i in range(len(run.block.lines)))
