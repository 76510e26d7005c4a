"""How far is an algorithm from the optimum? Run instances × tolerances × algorithms, and lose nothing."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path
from typing import Any

from combinatorial.counts import whole
from combinatorial.errors import InputError
from combinatorial.instance import OBJECTIVES
from combinatorial.labelled import Weight
from milp_contract.core.atomic import write_text
from milp_contract.core.choices import ENGINES
from milp_contract.experiments.harness.algorithms import Algorithm, Function, resolve
from milp_contract.experiments.harness.cases import Case, Given, Instances, distinct, read_instances
from milp_contract.experiments.harness.running import Runner
from milp_contract.experiments.harness.settings import one_of, seconds
from milp_contract.experiments.studies import folder, pools
from milp_contract.experiments.studies.jobs import CONTENT, FILE, RETRY, Job, Record, Settings
from milp_contract.experiments.studies.journal import Journal
from milp_contract.experiments.studies.plan import Plan, Question
from milp_contract.experiments.studies.summary import Study, worst_rows
from milp_contract.solver.solving import available_cores

Algorithms = str | Function | Iterable[str | Function] | Mapping[str, str | Function]


def study(
    instances: Instances,
    algorithms: Algorithms,
    *,
    out: str | os.PathLike[str],
    alpha: object = None,
    beta: object = None,
    weak: bool | None = None,
    weight: Weight = ...,
    objective: str = "edges",
    time_limit: float = 60,
    timeout: float = 60,
    lp_bound: bool = False,
    certificates: bool = False,
    search: int = 0,
    engine: str = "cpsat",
    workers: int | None = None,
    scheduler: str | None = None,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> Study:
    """Compare each algorithm with the optimum, on each instance and for each `alpha` with each `beta`.

    Rows, a summary and plots go to the folder `out`. The same call resumes a study that was killed, and repeats
    only work whose instance or algorithm has changed. docs/studies.md describes every keyword.
    """
    one_of(OBJECTIVES, objective, "objective")
    one_of(ENGINES, engine, "engine")
    one_of((True, False, None), weak, "weak")
    if scheduler is not None and (workers is not None or not isinstance(scheduler, str) or not scheduler):
        raise InputError("give a scheduler's address or a number of local workers; a Dask cluster has its own workers")
    threads = min(available_cores(), whole(available_cores() if workers is None else workers, "workers", least=1))
    search, seed = whole(search, "the number of search steps"), whole(seed, "the seed", least=None)
    settings = Settings(seconds(time_limit, "the time limit"), seconds(timeout, "the timeout"), engine, seed)
    cases = list(_cases(read_instances(instances, weight), alpha, beta, weak, objective))
    plan, path = Plan(cases, _loadable(algorithms, settings), lp_bound, certificates, seed), Path(out)
    place = pools.local(threads, settings) if scheduler is None else pools.cluster(scheduler, settings)

    with place as pool, folder.opened(path) as journal:
        ledger = _Ledger(pool, journal, progress or (lambda done, total: None))
        jobs = ledger.unfinished(plan.jobs())
        reused = plan.rows(ledger.records)
        description = {"objective": objective, **asdict(settings), "lp_bound": bool(lp_bound), "search": search}
        description["certificates"] = bool(certificates)
        folder.begin(path, {**description, "algorithms": plan.fingerprints, "cases": plan.described()}, reused)
        _fill_in(plan, jobs, ledger, path)

        rows = plan.rows(ledger.records)
        folder.write_rows(path, rows)  # in order, and each with the best value that any algorithm has found
        worst = worst_rows(rows)
        searches = {name: plan.search(row, search) for name, row in worst.items() if search}
        list(ledger.finished(ledger.unfinished(searches.values())))
        found = {name: ledger.records[job.key] for name, job in searches.items()}
        worse = {
            name: folder.write_worse(path, name, searches[name].key, record["instance"])
            for name, record in found.items()
            if "instance" in record
        }
        notes = {name: record["note"] for name, record in found.items()}
        result = Study(rows=rows, folder=path, reused=len(reused), worst=worst, worse=worse, _searches=notes)
        _report(result)
    return result


class _Ledger:
    """The records so far, from the journal where it has them and else from the pool."""

    def __init__(self, pool: pools.Pool, journal: Journal, progress: Callable[[int, int], object]) -> None:
        self.pool, self.journal, self.progress = pool, journal, progress
        self.folder = journal.path.parent
        self.records: dict[str, Record] = {}

    def unfinished(self, jobs: Iterable[Job]) -> list[Job]:
        left = {}
        for job in jobs:
            record = self.journal.records.get(job.key)
            if record and job.accepts(record, self.pool.settings) and (self.folder / record.get(FILE, "")).exists():
                self.records[job.key] = record
            else:
                left[job.key] = job
        return list(left.values())

    def finished(self, jobs: list[Job]) -> Iterator[Job]:
        total = len(self.records) + len(jobs)
        self.progress(len(self.records), total)
        for job, record in self.pool.finished(jobs):
            if FILE in record:
                folder.write_file(self.folder / record[FILE], record.pop(CONTENT))
            if RETRY not in record:
                self.journal.add(job.key, record)
            self.records[job.key] = record
            yield job
            self.progress(len(self.records), total)


def _fill_in(plan: Plan, jobs: list[Job], ledger: _Ledger, path: Path) -> None:
    """Do the jobs, and add each row to results.csv as soon as it is complete."""
    waiting: dict[str, list[Question]] = defaultdict(list)
    for question in plan.questions:
        for key in {job.key for job in (*question.groundwork(), *question.runs)}:
            waiting[key].append(question)
    for job in ledger.finished(jobs):
        for question in waiting[job.key]:
            names = {run.algorithm.name for run in question.runs if run.key == job.key}
            rows = question.rows(ledger.records)
            if names:  # a run completes its own rows, and other jobs those of all the runs before them
                rows = (row for row in rows if row.algorithm in names)
            folder.append_rows(path, rows)


def _report(result: Study) -> None:
    from milp_contract.experiments.studies.figures import draw

    write_text(result.folder / folder.SUMMARY, result._repr_markdown_() + "\n")
    draw(result.rows, result.folder)


def _cases(
    files: list[Given], alpha: object, beta: object, weak: bool | None, objective: str
) -> Iterator[tuple[str, Case]]:
    tolerances = list(product(_several(alpha, "alpha"), _several(beta, "beta")))
    for file in files:
        cases = [file.case(a, b, weak, objective) for a, b in tolerances]
        if None in cases:
            raise InputError(f"no tolerance is given for {file.name}: set --alpha, --beta or both")
        yield from {(case.alpha, case.beta): (file.name, case) for case in cases if case}.values()


def _several(value: object, what: str) -> list[Any]:
    values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not values:
        raise InputError(f"no {what} is given")
    return values


def _loadable(algorithms: Algorithms, settings: Settings) -> list[Algorithm]:
    """A misspelt name or a syntax error is bad input, and should not cost a study's worth of rows."""
    if isinstance(algorithms, Mapping):
        resolved = [replace(resolve(algorithm), name=str(name)) for name, algorithm in algorithms.items()]
    else:
        resolved = [resolve(algorithm) for algorithm in _several(algorithms, "algorithm")]
        resolved = [each for i, each in enumerate(resolved) if each not in resolved[:i]]
    _several(resolved, "algorithm")
    with closing(Runner(timeout=settings.timeout, seed=settings.seed)) as runner:
        for algorithm in resolved:
            if not algorithm.is_built_in:
                runner.load(algorithm)
    names = distinct(algorithm.name for algorithm in resolved)
    return [replace(algorithm, name=name) for algorithm, name in zip(resolved, names, strict=True)]
