"""How bad can an algorithm be? Search graphs, lengths and tolerances for its least share of the proved optimum."""

from __future__ import annotations

import os
import random
import threading
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from combinatorial.common.counts import counted, whole
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import Finding, Judge
from milp_contract.experiments.crosschecks.reporting import TIMEOUT, check_out, reported, written
from milp_contract.experiments.crosschecks.shrinking import SHRINKING_SECONDS, shrunk
from milp_contract.experiments.crosschecks.sizes import Sizes
from milp_contract.experiments.harness.algorithms import Function, resolve
from milp_contract.experiments.harness.running import Runner
from milp_contract.experiments.harness.settings import one_of, seconds
from milp_contract.experiments.worst_cases.bad_case import BadCase
from milp_contract.experiments.worst_cases.climbing import Climber
from milp_contract.experiments.worst_cases.outcome import Worst
from milp_contract.runtime.choices import ENGINES

FAMILIES = ("path", "cycle", "tree", "general")
SEARCHING = 0.85  # of the budget; the rest is for shrinking
PROOF_SHARE, PROOF_SECONDS = 1 / 60, 1  # of the budget for one optimum, and the least that it gets


def worst(
    algorithm: str | Function,
    family: str = "general",
    *,
    unit: bool = False,
    alpha: object = None,
    beta: object = None,
    weak: bool | None = None,
    objective: str = "edges",
    budget: float = 30,
    max_cases: int | None = None,
    max_edges: int = 30,
    timeout: float = TIMEOUT,
    engine: str = "cpsat",
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], object] | None = None,
    stop: threading.Event | None = None,
) -> Worst:
    """Search graphs, lengths and tolerances for the least ratio of an algorithm's value to the proved optimum.

    It keeps the worst case of each size, and changes those cases, the worst most often. The last 15% of the budget
    shrinks the worst case for as long as its ratio does not rise. Each ratio is exact, but a worse case may exist. A
    ratio of 0 ends the search at once. So does an answer that is infeasible or missing, which is shrunk and returned as
    a counterexample.

    Parameters
    ----------
    algorithm : callable or str
        A function ``f(graph, alpha, beta)`` that returns the edges to contract. It gets a simple networkx graph with an
        ``int`` or ``Fraction`` under ``weight`` on every edge, and α and β as ``Fraction``. It runs in a process of its
        own, so cloudpickle must be able to copy it, and what it prints is discarded. Or a name:

        - ``"file.py:function"`` or ``"module:function"``;
        - ``"exec:COMMAND"``, a program that reads ``n m p q r s``, for α = p/q and β = r/s, and m lines ``u v length``,
          all integers with vertices from 0, and prints a line ``u v`` for each edge to contract;
        - ``"greedy"`` or ``"search"``, the methods of ``solve``;
        - one of the paper's exact algorithms: ``"unit-path"``, ``"unit-cycle"``, ``"unit-tree"``, ``"weighted-tree"``
          or ``"weak-tree"``;
        - one of its approximations: ``"ball-growing"``, ``"top-degree"``, ``"high-degree"`` or ``"min-degree"``.
    family : str, optional
        ``"path"``, ``"cycle"``, ``"tree"``, or ``"general"`` for connected graphs, which is the default.
    unit : bool, optional
        Use unit lengths only. By default ``False``, but a family has them for the built-ins that need them.
    alpha, beta : number, optional
        Try this value only. By default many are tried, but for ``"unit-tree"`` a family has α = 1.
    weak : bool, optional
        Whether the problem is the weak one. The algorithm is not told. By default only for ``"weak-tree"``.
    objective : str, optional
        What a value counts: the ``"edges"`` saved, which is the default, or the ``"vertices"``.
    budget : float, optional
        Seconds for the search, by default 30. A case is left out if its optimum is not proved in a 60th of that, or in
        a second if that is more.
    max_cases : int, optional
        Search no more than this many cases. If the budget then does not run out, a seed repeats its result. By default
        there is no such limit.
    max_edges : int, optional
        The largest size. At least 3, and by default 30.
    timeout : float, optional
        Seconds for one call of the algorithm, by default 10.
    engine : str, optional
        The engine that proves optima: ``"cpsat"``, which is the default, ``"highs"`` or ``"cbc"``.
    seed : int, optional
        For the cases, and for ``random`` and ``numpy.random`` before each call of a function. By default 0.
    out : str or os.PathLike, optional
        An instance file that always holds the worst case so far, or in the end the counterexample. By default no file
        is written.
    progress : callable, optional
        Receives a line of text after each case, and at each step of shrinking.
    stop : threading.Event, optional
        Setting it ends the search after the current call, and keeps what was found.

    Returns
    -------
    Worst
        The least ``ratio``, its ``case``, and the worst case of each size.

    Raises
    ------
    InputError
        If the algorithm cannot be loaded, or an argument is out of range.

    Examples
    --------
    >>> found = mc.worst("top-degree", "path", unit=True, alpha=1, beta=4, max_edges=5, max_cases=20)
    >>> found.ratio, found.case.value, found.case.best
    (Fraction(3, 4), 3, 4)
    """
    one_of(FAMILIES, family, "the family")
    one_of(ENGINES, engine, "engine")
    seed, budget = whole(seed, "the seed", least=None), seconds(budget, "the budget")
    max_cases = None if max_cases is None else whole(max_cases, "the number of cases", least=1)
    max_edges, resolved = whole(max_edges, "the number of edges", least=3), resolve(algorithm)
    chosen = Family.asked_for(family, resolved.needs, unit, alpha, beta, weak, objective)
    if out is not None:
        check_out(out, resolved)

    with closing(Runner(timeout=seconds(timeout, "the timeout"), seed=seed)) as runner:
        judge = Judge(resolved, runner, Fraction(0), "auto", engine, stop)
        runner.load(resolved)
        climber = Climber(chosen, Sizes(max_edges, budget, runner.timeout), random.Random(seed))
        search = _Search(judge, climber, None if out is None else Path(out), progress or (lambda now: None))
        search.climb(max_cases)
        search.shrink()
    found, failure = climber.worst(), search.failure
    return Worst(
        algorithm=resolved.name,
        case=BadCase.of(found) if found else None,
        by_size={edges: BadCase.of(finding) for edges, finding in climber.by_size().items()},
        searched=dict(sorted(climber.searched.items())),
        cases=search.cases,
        trivial=search.trivial,
        unproved=search.unproved,
        seconds=time.monotonic() - search.start,
        path=search.out if found and not failure else None,
        counterexample=reported(failure, judge, out) if failure else None,
        _family=chosen,
        _unfit=found.attempt.unfit if found else "",
    )


@dataclass
class _Search:
    judge: Judge
    climber: Climber
    out: Path | None
    progress: Callable[[str], object]
    start: float = field(default_factory=time.monotonic)
    cases: int = 0
    unproved: int = 0
    trivial: int = 0
    failure: Finding | None = None

    def climb(self, most_cases: int | None) -> None:
        sizes, spent = self.climber.sizes, 0.0
        while not self.failure:
            finding = self.judge.finding(self.climber.next_case(spent), max(PROOF_SECONDS, PROOF_SHARE * sizes.budget))
            self.cases += 1
            if not finding.fault:
                sizes.note(finding)
                self.unproved += finding.ratio is None
                self.trivial += not finding.truth.bound
                self._keep(finding)
            elif not sizes.explains(finding):
                self.failure = finding
            least = self.climber.worst()
            so_far = f"; the least ratio is {least.ratio}" if least else ""
            self.progress(f"{counted(self.cases, 'case')} tried{so_far}")
            of_time = (time.monotonic() - self.start) / (SEARCHING * sizes.budget)
            spent = self.cases / most_cases if most_cases else of_time
            if max(spent, of_time) >= 1 or self.judge.is_stopped or (least and least.ratio == 0):
                return

    def shrink(self) -> None:
        family, judge, left = self.climber.family, self.judge, self._seconds_left()
        if self.failure:
            left = max(left, SHRINKING_SECONDS)
            self.failure, _ = shrunk(self.failure, family, judge, Finding.is_like, left, self.progress)
        elif (least := self.climber.worst()) and least.ratio != 1:
            shrunk(least, family, judge, self._is_as_bad, left, self.progress)

    def _is_as_bad(self, finding: Finding, last: Finding) -> bool:
        """A step of shrinking that is turned down may still be the worst of its size."""
        assert last.ratio is not None
        self._keep(finding)
        return finding.ratio is not None and finding.ratio <= last.ratio

    def _keep(self, finding: Finding) -> None:
        before = self.climber.worst()
        self.climber.offer(finding)
        if self.out and self.climber.worst() is not before:
            name = f"{self.judge.algorithm.name} saves {finding.attempt.value} of {finding.truth.value}"
            written(finding, name, self.out)

    def _seconds_left(self) -> float:
        return self.start + self.climber.sizes.budget - time.monotonic()
