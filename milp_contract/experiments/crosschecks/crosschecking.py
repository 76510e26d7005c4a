"""Is an algorithm right? Compare it with the ground truth on many cases, and shrink the first that it fails."""

from __future__ import annotations

import os
import shlex
import time
from collections.abc import Callable
from contextlib import closing
from fractions import Fraction
from pathlib import Path
from typing import Any

from combinatorial.counts import whole
from combinatorial.errors import InputError
from combinatorial.instance import OBJECTIVES
from combinatorial.labelled import Weight
from combinatorial.rationals import exact, spelled
from combinatorial.tolerance import Affine
from milp_contract.core.atomic import check_writable, write_text
from milp_contract.core.choices import ENGINES
from milp_contract.experiments.algorithms import POLYNOMIAL, Function, resolve
from milp_contract.experiments.crosschecks.campaign import Campaign
from milp_contract.experiments.crosschecks.cases import Instances, given
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import Finding, Judge
from milp_contract.experiments.crosschecks.running import Runner
from milp_contract.experiments.crosschecks.settings import one_of, seconds
from milp_contract.experiments.crosschecks.verdicts import Counterexample, Verdict, counted

FAMILIES = ("path", "cycle", "tree", "general", "gadget")
GROUND_TRUTHS = ("auto", "cuts", "distance", "exhaustive")
TIMEOUT = 10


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
    one_of(OBJECTIVES, objective, "objective")
    one_of(GROUND_TRUTHS, method, "the ground truth's method")
    one_of(ENGINES, engine, "engine")
    one_of((True, False, None), weak, "weak")
    seed, budget = whole(seed, "the seed", least=None), seconds(budget, "the budget")
    max_cases = None if max_cases is None else whole(max_cases, "the number of cases", least=1)
    resolved = resolve(algorithm)
    needs = POLYNOMIAL.get(resolved.name, {}) if resolved.is_built_in and instances is None else {}
    alpha = needs.get("alpha") if alpha is None else alpha
    chosen = Family(
        family or "general",
        unit or weight is None or needs.get("unit", False),
        None if alpha is None else Affine(alpha=alpha).alpha,
        None if beta is None else Affine(beta=beta).beta,
        needs.get("weak", False) if weak is None else weak,
        objective,
    )
    files = [] if instances is None else given(instances, None if unit else weight)
    if out is not None:
        check_writable(out)
        if any(Path(out).resolve() == Path(path).resolve() for path in resolved.paths):
            raise InputError(f"a counterexample in {out} would overwrite the algorithm")

    with closing(Runner(timeout=seconds(timeout, "the timeout"), seed=seed)) as runner:
        judge = Judge(resolved, runner, _promised(ratio), method, engine)
        runner.load(resolved)
        campaign = Campaign(judge, chosen, files, weak, budget, max_cases, seed, progress or (lambda phase: None))
        found = campaign.first_fault()
        small = found and campaign.shrunk(found)

    cases, counterexample, tried = campaign.phases.total(), None, tuple(campaign.tried())
    if found and small:
        source = next((file.name for file in files if file.graph is found.case.graph), None)
        tried = (f"on {source}" if source else f"on case {cases:,} of the family {chosen.shape}",)
        if small is not found:
            tried += (f"shrunk from {counted(len(found.case.graph.edges), 'edge')} to {len(small.case.graph.edges)}",)
        tried += ("time ran out while shrinking",) * campaign.is_shrinking_cut_short
        path = None if out is None else _written(small, resolved.name, Path(out), [file.name for file in files])
        counterexample = _counterexample(small, path, _command(judge, small, path))
    return Verdict(
        algorithm=resolved.name,
        cases=cases,
        unproved=campaign.unproved,
        tried=tried,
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


def _promised(ratio: object) -> Fraction:
    """A 2-approximation and a 1/2-approximation are the same thing."""
    number = Fraction(exact(ratio, "the ratio"))
    if number < 0:
        raise InputError(f"the ratio must not be negative, and is {spelled(number)}")
    return 1 / number if number > 1 else number


def _written(finding: Finding, algorithm: str, path: Path, inputs: list[str]) -> Path:
    """Never over a file that is being checked."""
    truth = finding.truth
    known = {"value": truth.value, "bound": truth.bound, "contracted": truth.edges}
    # `known` speaks of edges saved, as the file does not name an objective.
    text = finding.case.text(
        f"counterexample to {algorithm}", known=known if finding.case.objective == "edges" else None
    )
    while path.exists() and any(os.path.exists(name) and path.samefile(name) for name in inputs):
        if path.read_bytes() == text.encode(errors="backslashreplace"):
            return path
        path = path.with_stem(f"{path.stem}-shrunk")
    write_text(path, text)
    return path


def _command(judge: Judge, finding: Finding, path: Path | None) -> str | None:
    if path is None or judge.algorithm.reference is None:
        return None
    case, file = finding.case, f"./{path}" if str(path).startswith("-") else str(path)
    words = ["milp-contract", "crosscheck", file, "--algorithm", judge.algorithm.reference]
    words += ["--alpha", spelled(case.alpha), "--beta", spelled(case.beta), *["--weak"] * case.weak]
    for flag, value, default in (
        ("--objective", case.objective, "edges"),
        ("--ratio", spelled(judge.ratio), "1"),
        ("--timeout", f"{judge.runner.timeout:g}", str(TIMEOUT)),
        ("--seed", str(judge.runner.seed), "0"),
        ("--out", file, "counterexample.json"),
    ):
        words += [flag, value] * (value != default)
    return shlex.join(words)


def _counterexample(finding: Finding, path: Path | None, command: str | None) -> Counterexample:
    case, attempt, truth = finding.case, finding.attempt, finding.truth
    assert finding.fault
    return Counterexample(
        kind=finding.fault,
        reason=finding.reason,
        graph=case.graph,
        alpha=case.alpha,
        beta=case.beta,
        weak=case.weak,
        edges=attempt.edges,
        value=attempt.value,
        violation=attempt.violation,
        best_edges=truth.edges,
        best=truth.value,
        bound=truth.bound,
        traceback=attempt.traceback,
        path=path,
        command=command,
    )
