"""Is an algorithm right? Compare it with the ground truth on many cases, and shrink the first that it fails."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from typing import Any

from combinatorial.counts import counted, whole
from combinatorial.errors import InputError
from combinatorial.labelled import Weight
from combinatorial.rationals import exact, spelled
from milp_contract.core.choices import ENGINES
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
    """Look for a case on which `algorithm(graph, alpha, beta)` is infeasible, short of the optimum, or fails to answer.

    The cases come from a `family` or from `instances`, for `budget` seconds. The first that fails is shrunk, and
    written to `out`. docs/crosscheck.md describes every keyword.

    >>> verdict = crosscheck(lambda graph, alpha, beta: [], "tree")
    >>> verdict.passed, verdict.counterexample.kind, len(verdict.counterexample.graph.edges)
    (False, 'short', 1)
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
    """`crosscheck` for a test suite: a failure is an AssertionError that shows the counterexample."""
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
