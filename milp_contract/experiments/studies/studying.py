"""How far is an algorithm from the optimum? Run instances × tolerances × algorithms, and lose nothing."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path

from combinatorial.common.counts import whole
from combinatorial.common.errors import InputError
from combinatorial.problem.definition import OBJECTIVES
from combinatorial.problem.labelled import Weight
from milp_contract.experiments.harness.algorithms import Algorithm, Function, resolve
from milp_contract.experiments.harness.cases import Case, Given, Instances, distinct, read_instances
from milp_contract.experiments.harness.running import Runner
from milp_contract.experiments.harness.settings import listed, one_of, seconds, several
from milp_contract.experiments.studies import folder, pools
from milp_contract.experiments.studies.families import Families, families_of
from milp_contract.experiments.studies.jobs import CONTENT, FILE, RETRY, Job, Record, Settings
from milp_contract.experiments.studies.journal import Journal
from milp_contract.experiments.studies.plan import Plan, Question
from milp_contract.experiments.studies.reports import FORMATS, report_names, write_reports
from milp_contract.experiments.studies.summary import Study
from milp_contract.experiments.studies.tables import worst_rows
from milp_contract.runtime.choices import ENGINES
from milp_contract.runtime.threads import available_cores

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
    families: Families | None = None,
    figures: str | Iterable[str] = "png",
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
    """Compare algorithms with the optimum, on each instance and at each tolerance.

    Each optimum is proved once. Each row is on disk as soon as it is finished, and an algorithm that raises, hangs or
    kills its process costs that one row. The same call resumes a study that was killed. It repeats only work whose
    instance, algorithm or seed has changed, or that ran out of time and now has more.

    Parameters
    ----------
    instances : str or os.PathLike or networkx.Graph or GraphFile or list or dict
        Files or graphs: one, a list, or a dict that names them.
    algorithms : callable or str or list or dict
        One, a list, or a dict that names them. Each is a function ``f(graph, alpha, beta)`` that returns the edges to
        contract. It gets a simple networkx graph with exact lengths under ``weight``, and α and β as ``Fraction``, in
        a process of its own. Or it is a name:

        - ``"file.py:function"`` or ``"module:function"``;
        - ``"exec:COMMAND"``, a program that reads ``n m p q r s``, for α = p/q and β = r/s, and m lines ``u v length``,
          all integers with vertices from 0, and prints a line ``u v`` for each edge to contract;
        - ``"greedy"`` or ``"search"``, the methods of ``solve``;
        - one of the paper's exact algorithms: ``"unit-path"``, ``"unit-cycle"``, ``"unit-tree"``, ``"weighted-tree"``
          or ``"weak-tree"``;
        - one of its approximations: ``"ball-growing"``, ``"top-degree"``, ``"high-degree"`` or ``"min-degree"``.

        Each may have a name for the tables before it, as in ``"ours=heur.py:f"``.
    out : str or os.PathLike
        The folder for ``results.csv``, the edges in ``answers.jsonl``, ``summary.md``, its tables as LaTeX, the
        figures, the settings in ``study.json``, and all finished work in ``journal.jsonl``.
    alpha, beta : number or list of number, optional
        Each α is tried with each β. By default a file's own. Where only one of the two is known, α is 1 or β is 0.
    weak : bool, optional
        Whether the problem is the weak one. By default a file's own setting, or else ``False``.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.
    objective : str, optional
        What a value counts: the ``"edges"`` saved, which is the default, or the ``"vertices"``.
    families : dict, optional
        From a family's name to its instances' names: one or a list, and ``*`` and ``?`` are wildcards. By default a
        file's family is its folder, if the files lie in several. If not, it is the graph's name up to the first digit.
    figures : str or list of str, optional
        The formats of the figures: ``"png"``, which is the default, ``"pdf"`` or ``"svg"``. An empty list draws none.
    time_limit : float, optional
        Seconds for each optimum, LP bound and certificate, by default 60.
    timeout : float, optional
        Seconds for each call of an algorithm, by default 60.
    lp_bound : bool, optional
        Also find the bound of the ``distance`` model's LP relaxation. By default ``False``.
    certificates : bool, optional
        Also write a certificate for each optimum, into ``certificates/`` in the folder. Each comes from a further
        solve, so the optimum's time is not affected. By default ``False``.
    search : int, optional
        Steps of a search for worse instances, from each algorithm's worst one. What it finds is written as an instance
        file, and is not among the rows. By default 0. It has nothing to do with the algorithm ``"search"``.
    engine : str, optional
        The engine that proves optima: ``"cpsat"``, which is the default, ``"highs"`` or ``"cbc"``.
    workers : int, optional
        Jobs at a time, each on one thread. By default, and at most, one for each core. Use 1 for times to publish.
    scheduler : str, optional
        The address of a Dask cluster, in place of local ``workers``. A cluster runs whatever code it is sent, so it
        belongs on a trusted network.
    seed : int, optional
        For the solver, the search, and ``random`` and ``numpy.random`` before each call of a function. By default 0.
    progress : callable, optional
        Receives the number of jobs done, and the number of all jobs.

    Returns
    -------
    Study
        The ``rows``, and each algorithm's ``worst``. It prints as the summary.

    Raises
    ------
    InputError
        If an instance cannot be read or has no tolerance, an algorithm cannot be loaded, an argument is out of range,
        the scheduler cannot be reached, or the folder is in use or holds results that would be lost.

    Examples
    --------
    >>> study = mc.study({"path": nx.path_graph(6)}, "top-degree", beta=[2, 3], out="gaps", workers=1)
    >>> [(row.value, row.best) for row in study.rows]
    [(2, 2), (2, 3)]
    >>> study.worst["top-degree"].ratio
    Fraction(2, 3)
    """
    one_of(OBJECTIVES, objective, "objective")
    one_of(ENGINES, engine, "engine")
    one_of((True, False, None), weak, "weak")
    if scheduler is not None and (workers is not None or not isinstance(scheduler, str) or not scheduler):
        raise InputError("give a scheduler's address or a number of local workers; a Dask cluster has its own workers")
    threads = min(available_cores(), whole(available_cores() if workers is None else workers, "workers", least=1))
    search, seed = whole(search, "the number of search steps"), whole(seed, "the seed", least=None)
    settings = Settings(seconds(time_limit, "the time limit"), seconds(timeout, "the timeout"), engine, seed)
    formats = listed(figures)
    for format in formats:
        one_of(FORMATS, format, "the format of figures")
    given, path = read_instances(instances, weight), Path(out)
    cases = list(_cases(given, alpha, beta, weak, objective))
    plan = Plan(cases, families_of(given, families), _loadable(algorithms, settings), lp_bound, certificates, seed)
    reports = report_names(list(plan.fingerprints), formats)
    place = pools.local(threads, settings) if scheduler is None else pools.cluster(scheduler, settings)

    with place as pool, folder.opened(path, reports) as journal:
        ledger = _Ledger(pool, journal, progress or (lambda done, total: None))
        jobs = ledger.unfinished(plan.jobs())
        reused = plan.rows(ledger.records)
        description = {"objective": objective, **asdict(settings), "lp_bound": bool(lp_bound), "search": search}
        description["certificates"] = bool(certificates)
        description |= {"algorithms": plan.fingerprints, "cases": plan.described()}
        folder.begin(path, description, reused, reports)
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
        write_reports(result, formats)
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


def _cases(
    files: list[Given], alpha: object, beta: object, weak: bool | None, objective: str
) -> Iterator[tuple[str, Case]]:
    tolerances = list(product(several(alpha, "alpha"), several(beta, "beta")))
    for file in files:
        cases = [file.case(a, b, weak, objective) for a, b in tolerances]
        if None in cases:
            raise InputError(f"no tolerance is given for {file.name}: set --alpha, --beta or both")
        yield from {(case.alpha, case.beta): (file.name, case) for case in cases if case}.values()


def _loadable(algorithms: Algorithms, settings: Settings) -> list[Algorithm]:
    """A misspelt name or a syntax error is bad input, and should not cost a study's worth of rows."""
    if isinstance(algorithms, Mapping):
        resolved = [replace(resolve(algorithm), name=str(name)) for name, algorithm in algorithms.items()]
    else:
        resolved = [resolve(algorithm) for algorithm in several(algorithms, "algorithm")]
        resolved = [each for i, each in enumerate(resolved) if each not in resolved[:i]]
    several(resolved, "algorithm")
    with closing(Runner(timeout=settings.timeout, seed=settings.seed)) as runner:
        for algorithm in resolved:
            if not algorithm.is_built_in:
                runner.load(algorithm)
    names = distinct(algorithm.name for algorithm in resolved)
    return [replace(algorithm, name=name) for algorithm, name in zip(resolved, names, strict=True)]
