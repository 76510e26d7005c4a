"""Which jobs a study needs, and how their records make rows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from combinatorial.problem.labelled import Edge
from milp_contract.experiments.crosschecks.judging import check_bound, share
from milp_contract.experiments.harness.algorithms import Algorithm, digest
from milp_contract.experiments.harness.cases import Case
from milp_contract.experiments.studies.folder import certificate_name
from milp_contract.experiments.studies.jobs import (
    EDGES,
    FILE,
    RECORDS_SINCE,
    Certifying,
    Job,
    Optimum,
    Record,
    Relaxation,
    Run,
)
from milp_contract.experiments.studies.rows import Row
from milp_contract.experiments.studies.worsening import Worsening

UNPROVED = "the optimum is not proved: the ratio is from ratio_low to ratio"
NOTHING_TO_SAVE = "the optimum is 0, so the ratio says nothing"


@dataclass(frozen=True)
class Question:
    """An instance at one tolerance, with its jobs."""

    instance: str
    family: str
    optimum: Optimum
    relaxation: Relaxation | None
    certifying: Certifying | None
    runs: list[Run]

    def groundwork(self) -> list[Job]:
        return [job for job in (self.optimum, self.relaxation, self.certifying) if job]

    def rows(self, records: Mapping[str, Record]) -> Iterator[Row]:
        """The rows that these records complete."""
        if any(job.key not in records for job in self.groundwork()):
            return
        case, optimum = self.optimum.case, records[self.optimum.key]
        relaxed = records[self.relaxation.key] if self.relaxation else {}
        certified = records[self.certifying.key] if self.certifying else {}
        done = [(run.algorithm.name, records[run.key]) for run in self.runs if run.key in records]
        values = {name: record["value"] for name, record in done if record["outcome"] == "feasible"}
        solved = max(optimum["value"], certified.get("value", 0))
        best = max([solved, *values.values()])
        bound = int(min(optimum["bound"], certified.get("bound", math.inf)))
        check_bound(solved, bound, "another solve", case)
        answers = [optimum, certified, *(record for name, record in done if name in values)]
        best_edges = next((self._edges(each) for each in answers if each.get("value") == best and EDGES in each), None)
        lp_bound = relaxed.get("lp_bound")
        notes = [each.get("note") for each in (optimum, relaxed, certified)]
        for name, record in done:
            feasible, value = name in values, record["value"]
            check_bound(values.get(name, 0), bound, name, case)
            applies = record.get("applies", True)
            caveat = UNPROVED if best < bound else "" if bound else NOTHING_TO_SAVE
            yield Row(
                instance=self.instance,
                algorithm=name,
                alpha=case.alpha,
                beta=case.beta,
                weak=case.weak,
                objective=case.objective,
                vertices=len(case.graph),
                edges=len(case.graph.edges),
                outcome=record["outcome"],
                feasible=feasible,
                value=value,
                best=best,
                bound=bound,
                proved=best == bound,
                ratio=share(value, best) if feasible else None,
                ratio_low=share(value, bound) if feasible else None,
                lp_bound=lp_bound,
                integrality_gap=lp_bound / best if lp_bound is not None and best else None,
                seconds=record["seconds"],
                optimum_seconds=optimum["seconds"],
                note="; ".join(filter(None, [record["note"], caveat if feasible else "", *notes])),
                certificate=certified.get(FILE, ""),
                family=self.family,
                applies=applies,
                counted=feasible and applies and bound > 0,
                contracted=self._edges(record),
                best_contracted=best_edges,
                _graph=case.graph,
            )

    def _edges(self, record: Record) -> list[Edge] | None:
        return None if record.get(EDGES) is None else [self._all_edges[e] for e in record[EDGES]]

    @cached_property
    def _all_edges(self) -> list[Edge]:
        return list(self.optimum.case.graph.edges)


class Plan:
    def __init__(
        self,
        cases: list[tuple[str, Case]],
        families: Mapping[str, str],
        algorithms: list[Algorithm],
        lp_bound: bool,
        certificates: bool,
        seed: int,
    ) -> None:
        self.algorithms = algorithms
        self.fingerprints = {algorithm.name: algorithm.fingerprint() for algorithm in algorithms}
        # The method auto would answer with the very algorithm that is under study.
        method = "cuts" if any(algorithm.is_polynomial for algorithm in algorithms) else "auto"
        self.questions = []
        for name, case in cases:
            key = digest(RECORDS_SINCE, case.text(""), case.objective)
            runs = [Run(digest(key, self.fingerprints[each.name], seed), case, each) for each in algorithms]
            relaxation = Relaxation(digest(key, "relaxation"), case) if lp_bound else None
            certifying = (
                Certifying(digest(key, "certificate"), case, certificate_name(name, key)) if certificates else None
            )
            optimum = Optimum(key, case, method)
            self.questions.append(Question(name, families[name], optimum, relaxation, certifying, runs))

    def jobs(self) -> list[Job]:
        """One algorithm after the other, as changing the algorithm costs a new process."""
        jobs = [job for question in self.questions for job in question.groundwork()]
        jobs += [question.runs[i] for i in range(len(self.algorithms)) for question in self.questions]
        return list({job.key: job for job in jobs}.values())

    def rows(self, records: Mapping[str, Record]) -> list[Row]:
        return [row for question in self.questions for row in question.rows(records)]

    def described(self) -> list[Record]:
        """Each case, with its key in the journal."""
        return [
            {"instance": question.instance, "tolerance": question.optimum.case.tolerance(), "key": question.optimum.key}
            for question in self.questions
        ]

    def search(self, row: Row, steps: int) -> Worsening:
        """The search that starts from this row's case."""
        run, method = next(
            (run, question.optimum.method)
            for question in self.questions
            for run in question.runs
            if (question.instance, run.algorithm.name) == (row.instance, row.algorithm)
            and (run.case.alpha, run.case.beta) == (row.alpha, row.beta)
        )
        assert row.ratio is not None
        return Worsening(digest(run.key, "search", steps, row.ratio), run.case, run.algorithm, method, steps, row.ratio)
