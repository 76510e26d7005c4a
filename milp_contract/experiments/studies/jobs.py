"""The pieces of a study. Each carries all that it needs, and gives a record that JSON can hold.

A job's key covers whatever its record depends on, so a record with that key can stand in for the job.
"""

from __future__ import annotations

import math
import tempfile
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError
from milp_contract.experiments.harness.algorithms import Algorithm, cut_off
from milp_contract.experiments.harness.attempts import Attempt
from milp_contract.experiments.harness.cases import Case
from milp_contract.experiments.harness.isolation import Crashed, Isolator
from milp_contract.experiments.harness.running import Runner
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError
from milp_contract.solver.solving import solve

Record = dict[str, Any]

RECORDS_SINCE = "1.0.0"  # in every key. Raise it only in a release that corrects what earlier records may hold
SPARE_SECONDS = 120  # for what a time limit does not cover, such as starting a process and copying the graph
RETRY = "retry"  # in a record that says more about the machine than about the job, and so is not kept
DOES_NOT_APPLY = "it does not apply: "
EDGES = "contracted"  # in a record of an answer, by their places among the graph's. Release 1.0 kept none
FILE, CONTENT = "file", "content"  # in a record that comes with a file; the content goes there, not to the journal


@dataclass(frozen=True)
class Settings:
    time_limit: float
    timeout: float
    engine: str
    seed: int


class Bench:
    """Two processes, of which one works at a time. The optimum never shares one with an algorithm under study."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.solver = settings, Isolator()
        self.runner = Runner(timeout=settings.timeout, seed=settings.seed)

    def optimum(self, case: Case, method: str) -> Record:
        return self.solver.call(_optimum, case, method, self.settings, timeout=self.patience)

    def attempt(self, algorithm: Algorithm, case: Case) -> Attempt:
        return self.runner.run(algorithm, case)

    @property
    def patience(self) -> float:
        """The seconds after which the solver's process is taken to hang."""
        return 2 * self.settings.time_limit + SPARE_SECONDS

    def close(self) -> None:
        self.solver.close()
        self.runner.close()


@dataclass(frozen=True)
class Job(ABC):
    key: str
    case: Case

    def perform(self, bench: Bench) -> Record:
        try:
            return self.work(bench)
        except Exception as error:  # even a fault of ours should not cost the other jobs
            reason = str(error) if isinstance(error, Crashed | InputError | SolverError) else repr(error)
            return {**self.failed(reason), RETRY: True}

    @abstractmethod
    def work(self, bench: Bench) -> Record: ...

    @abstractmethod
    def failed(self, reason: str) -> Record: ...

    def accepts(self, record: Record, settings: Settings) -> bool:
        """Whether an earlier record will do. One that ran out of time will not, now that there is more."""
        return record.get("ran_out_at", math.inf) >= settings.time_limit


@dataclass(frozen=True)
class Optimum(Job):
    method: str

    def work(self, bench: Bench) -> Record:
        return bench.optimum(self.case, self.method)

    def failed(self, reason: str) -> Record:
        graph = self.case.graph
        everything = len(graph.edges) if self.case.objective == "edges" else max(0, len(graph) - 1)
        return {"value": 0, "bound": everything, "method": "", "seconds": None, "note": f"the solver failed: {reason}"}

    def accepts(self, record: Record, settings: Settings) -> bool:
        is_independent = self.method == "auto" or "combinatorial" not in record["method"]
        return is_independent and super().accepts(record, settings)


@dataclass(frozen=True)
class Relaxation(Job):
    def work(self, bench: Bench) -> Record:
        limit = bench.settings.time_limit
        bound = bench.solver.call(_lp_bound, self.case, limit, timeout=bench.patience)
        if bound is None:
            return {**self.failed("the model is too large, or time ran out"), "ran_out_at": limit}
        return {"lp_bound": round(bound, 6)}

    def failed(self, reason: str) -> Record:
        return {"lp_bound": None, "note": f"no LP bound: {reason}"}


@dataclass(frozen=True)
class Certifying(Job):
    """A solve of its own, so that the optimum's time stays that of a plain one."""

    name: str  # of the file, in the study's folder

    def work(self, bench: Bench) -> Record:
        value, bound, edges, content = bench.solver.call(_certified, self.case, bench.settings, timeout=bench.patience)
        if value < bound:
            return {**self.failed(f"its proof got only as far as {bound}"), "ran_out_at": bench.settings.time_limit}
        return {"value": value, "bound": bound, EDGES: edges, FILE: self.name, CONTENT: content}

    def failed(self, reason: str) -> Record:
        return {"note": f"no certificate: {reason}"}


@dataclass(frozen=True)
class Run(Job):
    algorithm: Algorithm

    def work(self, bench: Bench) -> Record:
        attempt = bench.attempt(self.algorithm, self.case)
        record = {
            "outcome": attempt.outcome,
            "value": attempt.value,
            "seconds": attempt.seconds,
            "note": DOES_NOT_APPLY + attempt.unfit if attempt.unfit else attempt.reason,
            "applies": not attempt.unfit,
            EDGES: None if attempt.edges is None else self.case.indices(attempt.edges),
        }
        algorithm, timeout = self.algorithm, bench.settings.timeout
        was_cut_off = algorithm.is_built_in and (attempt.seconds or 0) >= cut_off(algorithm.attribute, timeout)
        return {**record, "ran_out_at": timeout} if attempt.outcome == "timeout" or was_cut_off else record

    def failed(self, reason: str) -> Record:
        return {"outcome": "crashed", "value": None, "seconds": None, "note": reason}

    def accepts(self, record: Record, settings: Settings) -> bool:
        return record.get("ran_out_at", math.inf) >= settings.timeout


def _optimum(case: Case, method: str, settings: Settings) -> Record:
    limit = settings.time_limit
    if method != "auto" or len(case.graph.edges) >= len(case.graph):
        _warm_up(settings.engine)
    result = case.solve(method=method, engine=settings.engine, time_limit=limit, workers=1, seed=settings.seed)
    record = {"value": result.value, "bound": result.bound, "method": result.method, "seconds": result.seconds}
    record[EDGES] = case.indices(result.edges)
    return record if result.status == "optimal" else {**record, "ran_out_at": limit}


def _certified(case: Case, settings: Settings) -> tuple[int, int, list[int], bytes]:
    with tempfile.TemporaryDirectory() as folder:
        path, limit = Path(folder) / "proof.gz", settings.time_limit
        result = case.solve(engine=settings.engine, time_limit=limit, workers=1, seed=settings.seed, certificate=path)
        content = path.read_bytes() if result.status == "optimal" else b""
        return result.value, result.bound, case.indices(result.edges), content


@cache
def _warm_up(engine: str) -> None:
    """Keep the engine's import out of the first optimum's time. Trees need no engine."""
    solve(nx.petersen_graph(), 1, 1, method="cuts", engine=engine, workers=1, time_limit=5)


def _lp_bound(case: Case, time_limit: float) -> float | None:
    from milp_contract.models.relaxation import lp_bound

    return lp_bound(case.labelled().instance, Budget().within(time_limit))
