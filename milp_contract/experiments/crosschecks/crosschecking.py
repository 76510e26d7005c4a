"""Is an algorithm right? Compare it with the ground truth on many cases, and shrink the first that it fails."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from typing import Any

from combinatorial.common.counts import counted, whole
from combinatorial.common.errors import InputError
from combinatorial.problem.labelled import Weight
from combinatorial.problem.rationals import exact, spelled
from milp_contract.experiments.crosschecks.campaign import Campaign
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import Finding, Judge
from milp_contract.experiments.crosschecks.reporting import TIMEOUT, check_out, reported
from milp_contract.experiments.crosschecks.shrinking import SHRINKING_SECONDS, shrunk
from milp_contract.experiments.crosschecks.sizes import Sizes
from milp_contract.experiments.crosschecks.verdicts import Verdict
from milp_contract.experiments.harness.algorithms import Function, resolve
from milp_contract.experiments.harness.cases import Instances, read_instances
from milp_contract.experiments.harness.running import Runner
from milp_contract.experiments.harness.settings import one_of, seconds
from milp_contract.runtime.choices import ENGINES

FAMILIES = ("path", "cycle", "tree", "general", "gadget")
GROUND_TRUTHS = ("auto", "cuts", "distance", "exhaustive")
MAX_EDGES = 200


def crosscheck(
    algorithm: str | Function,
    family: str | None = None,
    *,
    instances: Instances | None = None,
    unit: bool = False,
    weight: Weight = ...,
    alpha: object = None,
    beta: object = None,
    weak: bool | None = None,
    objective: str = "edges",
    ratio: object = 1,
    budget: float = 30,
    max_cases: int | None = None,
    max_edges: int = MAX_EDGES,
    timeout: float = TIMEOUT,
    method: str = "auto",
    engine: str = "cpsat",
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], object] | None = None,
) -> Verdict:
    """Look for a case on which an algorithm is infeasible, falls short of the optimum, or fails to answer.

    A family's cases are its tiny graphs at every tie, random graphs, the same with the tolerance tightened until the
    optimum falls, and mutations of those that came closest to a failure. The first case that fails is shrunk, for the
    rest of the budget or for 10 s if that is more. A pass is evidence, not a proof.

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
        ``"path"``, ``"cycle"``, ``"tree"``, ``"general"`` for connected graphs, which is the default, or ``"gadget"``
        for the paper's gadgets.
    instances : str or os.PathLike or networkx.Graph or GraphFile or list or dict, optional
        Files or graphs to try in place of a family: one, a list, or a dict that names them. Each is tried at least
        once, whatever the budget: at its file's tolerance if it has one, and then at up to 40 others.
    unit : bool, optional
        Use unit lengths only. By default ``False``, but a family has them for the built-ins that need them.
    weight : str or None, optional
        Which edge attribute of the ``instances`` is the length, or ``None`` for unit lengths. By default the one of
        ``length``, ``weight`` and ``distance`` that is present, or else unit lengths.
    alpha, beta : number, optional
        Try this value only. By default many are tried, but for ``"unit-tree"`` a family has α = 1.
    weak : bool, optional
        Whether the problem is the weak one. The algorithm is not told. By default a file's own setting, and for a
        family ``False``, except with ``"weak-tree"``.
    objective : str, optional
        What a value counts: the ``"edges"`` saved, which is the default, or the ``"vertices"``.
    ratio : number, optional
        The share of the optimum to accept, by default 1. ``2`` means ``"1/2"``, and ``0`` checks feasibility alone.
    budget : float, optional
        Seconds to look for a failure, by default 30. A larger budget and timeout allow larger graphs.
    max_cases : int, optional
        Stop after this many cases, even if budget is left. By default there is no such limit.
    max_edges : int, optional
        Generate no larger graph. At least 3, and by default 200.
    timeout : float, optional
        Seconds for one call of the algorithm, by default 10.
    method : str, optional
        How the optimum is found: ``"auto"``, ``"cuts"``, ``"distance"`` or ``"exhaustive"``. The default ``"auto"``
        searches exhaustively up to 8 edges, and beyond that solves trees by the paper's algorithms. If yours calls
        those, give ``"cuts"``, which the built-in exact algorithms get in place of ``"auto"``.
    engine : str, optional
        The engine that proves optima: ``"cpsat"``, which is the default, ``"highs"`` or ``"cbc"``.
    seed : int, optional
        For the cases, and for ``random`` and ``numpy.random`` before each call of a function. By default 0.
    out : str or os.PathLike, optional
        Write a counterexample here, as an instance file. If that is one of the ``instances``, a smaller case goes
        beside it, as ``NAME-shrunk.json``. By default no file is written.
    progress : callable, optional
        Receives a line of text after each case that passes, and at each step of shrinking.

    Returns
    -------
    Verdict
        True for a pass. It prints what was tried, or the ``counterexample``.

    Raises
    ------
    InputError
        If the algorithm cannot be loaded, an instance cannot be read, both a family and instances are given, or an
        argument is out of range. A failure of the algorithm on a case raises nothing.

    Examples
    --------
    >>> verdict = mc.crosscheck(lambda graph, alpha, beta: [], "tree")
    >>> verdict.passed, verdict.counterexample.kind
    (False, 'short')
    >>> print(verdict.counterexample)
    fault      its value is 0, and 1 is possible
    graph      [(0, 1, 1)] as (u, v, length)
    tolerance  alpha 1, beta 1
    algorithm  value 0 with []
    optimum    value 1 with [(0, 1)]
    it left    (0, 1), which every optimum merges
    """
    if family is not None and instances is not None:
        raise InputError("give either a family or files, not both")
    one_of(FAMILIES, "general" if family is None else family, "the family")
    one_of(GROUND_TRUTHS, method, "the ground truth's method")
    one_of(ENGINES, engine, "engine")
    seed, budget = whole(seed, "the seed", least=None), seconds(budget, "the budget")
    max_cases = None if max_cases is None else whole(max_cases, "the number of cases", least=1)
    max_edges = whole(max_edges, "the number of edges", least=3)
    resolved = resolve(algorithm)
    needs = resolved.needs if instances is None else {}
    chosen = Family.asked_for(family or "general", needs, unit or weight is None, alpha, beta, weak, objective)
    files = [] if instances is None else read_instances(instances, None if unit else weight)
    if out is not None:
        check_out(out, resolved)

    with closing(Runner(timeout=seconds(timeout, "the timeout"), seed=seed)) as runner:
        judge = Judge(resolved, runner, _promised(ratio), method, engine)
        runner.load(resolved)
        sizes, progress = Sizes(max_edges, budget, runner.timeout), progress or (lambda now: None)
        campaign = Campaign(judge, chosen, files, weak, sizes, max_cases, seed, progress)
        coverage, counterexample = campaign.coverage, None
        if found := campaign.first_fault():
            if files:
                chosen = replace(Family.around(found.case), alpha=chosen.alpha, beta=chosen.beta)
            left = max(campaign.seconds_left(), SHRINKING_SECONDS)
            small, is_cut_short = shrunk(found, chosen, judge, Finding.is_like, left, progress)
            counterexample = reported(small, judge, out, [file.name for file in files])
            tried = list(_history(campaign, found, small, is_cut_short))
        else:
            tried = list(coverage.lines(chosen, len(files), judge.ratio, seed))
    return Verdict(
        algorithm=resolved.name,
        cases=coverage.cases,
        unproved=coverage.unproved,
        tried=tuple(tried),
        seconds=time.monotonic() - campaign.start,
        counterexample=counterexample,
    )


def assert_correct(algorithm: str | Function, family: str | None = None, **options: Any) -> Verdict:
    """Run ``crosscheck`` in a test suite, where a failure should raise.

    Parameters
    ----------
    algorithm : callable or str
        A function ``f(graph, alpha, beta)`` that returns the edges to contract, or a name that ``crosscheck`` takes.
    family : str, optional
        ``"path"``, ``"cycle"``, ``"tree"``, ``"gadget"``, or the default ``"general"``.
    **options
        The keywords of ``crosscheck``.

    Returns
    -------
    Verdict
        The pass.

    Raises
    ------
    AssertionError
        If the algorithm fails. The message shows the counterexample.
    InputError
        If the algorithm cannot be loaded, or an argument is bad.

    Examples
    --------
    >>> mc.assert_correct("top-degree", "path", ratio=0, max_cases=10).cases
    10
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    verdict = crosscheck(algorithm, family, **options)
    if not verdict.passed:
        raise AssertionError(str(verdict))
    return verdict


def _history(campaign: Campaign, found: Finding, small: Finding, is_cut_short: bool) -> Iterator[str]:
    """Where a failure was found, and how far it was shrunk."""
    source = next((file.name for file in campaign.files if file.graph is found.case.graph), None)
    yield f"on {source}" if source else f"on case {campaign.coverage.cases:,} of the family {campaign.family.shape}"
    before, after = len(found.case.graph.edges), len(small.case.graph.edges)
    if before > after:
        yield f"shrunk from {counted(before, 'edge')} to {after}"
    if is_cut_short:
        yield "time ran out while shrinking"


def _promised(ratio: object) -> Fraction:
    """A 2-approximation and a 1/2-approximation are the same thing."""
    number = Fraction(exact(ratio, "the ratio"))
    if number < 0:
        raise InputError(f"the ratio must not be negative, and is {spelled(number)}")
    return 1 / number if number > 1 else number
