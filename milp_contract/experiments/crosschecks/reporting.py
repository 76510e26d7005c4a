"""From a finding to its instance file, its counterexample, and the command that repeats it."""

from __future__ import annotations

import os
import shlex
import time
from collections.abc import Sequence
from pathlib import Path

from combinatorial.common.errors import InputError
from combinatorial.problem.labelled import Edge
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.crosschecks.judging import Finding, Judge
from milp_contract.experiments.crosschecks.verdicts import Counterexample
from milp_contract.experiments.harness.algorithms import Algorithm
from milp_contract.result import contraction_of
from milp_contract.runtime.budget import Budget
from milp_contract.solver.optima import optima_of
from milp_contract.text.atomic import check_writable, write_text

TIMEOUT = 10  # seconds for a call, by default
OPTIMA_SECONDS = 5  # to sort the edges of a counterexample

Out = str | os.PathLike[str]


def check_out(out: Out, algorithm: Algorithm) -> None:
    check_writable(out)
    if any(Path(out).resolve() == Path(path).resolve() for path in algorithm.paths):
        raise InputError(f"an instance in {out} would overwrite the algorithm")


def reported(finding: Finding, judge: Judge, out: Out | None, inputs: Sequence[str] = ()) -> Counterexample:
    path = None if out is None else written(finding, f"counterexample to {judge.algorithm.name}", Path(out), inputs)
    return _counterexample(finding, path, _command(judge, finding, path))


def written(finding: Finding, name: str, path: Path, inputs: Sequence[str] = ()) -> Path:
    """Never over a file that is being checked."""
    truth = finding.truth
    known = {"value": truth.value, "bound": truth.bound, "contracted": truth.edges}
    # `known` speaks of edges saved, as the file does not name an objective.
    text = finding.case.text(name, known=known if finding.case.objective == "edges" else None)
    while path.exists() and any(os.path.exists(other) and path.samefile(other) for other in inputs):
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
    words += ["--alpha", spelled(case.alpha), "--beta", spelled(case.beta)]
    if case.weak:
        words.append("--weak")
    for flag, value, default in (
        ("--objective", case.objective, "edges"),
        ("--ratio", spelled(judge.ratio), "1"),
        ("--timeout", f"{judge.runner.timeout:g}", str(TIMEOUT)),
        ("--seed", str(judge.runner.seed), "0"),
        ("--out", file, "counterexample.json"),
    ):
        if value != default:
            words += [flag, value]
    return shlex.join(words)


def _counterexample(finding: Finding, path: Path | None, command: str | None) -> Counterexample:
    case, attempt, truth = finding.case, finding.attempt, finding.truth
    assert finding.fault
    wrongly_merged, wrongly_left = _wrong_turns(finding)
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
        merged_in_no_optimum=wrongly_merged,
        merged_in_every_optimum=wrongly_left,
    )


def _wrong_turns(finding: Finding) -> tuple[Edge | None, Edge | None]:
    """An edge that the algorithm merged and no optimum does, and one that it left and every optimum merges."""
    if finding.attempt.edges is None or finding.truth.status != "optimal":
        return None, None
    labelled = contraction_of(finding.truth).labelled
    found = optima_of(labelled, 1, Budget().within(OPTIMA_SECONDS), None, time.monotonic())
    cluster = dict(
        zip(labelled.labels, labelled.instance.clusters(labelled.indices(finding.attempt.edges)), strict=True)
    )
    merged = [(u, v) for u, v in (*finding.attempt.edges, *found.never) if cluster[u] == cluster[v]]
    never = set(map(frozenset, found.never))
    left = ((u, v) for u, v in found.always if cluster[u] != cluster[v])
    return next((edge for edge in merged if frozenset(edge) in never), None), next(left, None)
