"""`milp-contract verify`."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from combinatorial.common.counts import SINGULAR
from combinatorial.problem.rationals import Rational, spelled
from milp_contract.cli import claims, conditions, inputs, options
from milp_contract.cli.claims import JSON_VERSION, parameter_text

if TYPE_CHECKING:
    from combinatorial.problem.instance import Instance
    from combinatorial.verification import Violation


@click.command("verify", short_help="Check that an answer keeps the tolerance.", epilog=options.FILE_HELP)
@click.argument("path", metavar="FILE")
@click.argument("result_path", metavar="RESULT_JSON")
@options.tolerance
@click.option("--objective", type=options.OBJECTIVES, help="What the value counts.  [default: the result's, or edges]")
@conditions.flags
@options.reading
@options.as_json
def command(
    path: str,
    result_path: str,
    alpha: str | None,
    beta: str | None,
    weak: bool | None,
    objective: str | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Check an answer's feasibility and value, in exact arithmetic.

    RESULT_JSON is what `solve --json` printed, or any object with the pairs under "contracted". Parameters and
    conditions come from the flags, then FILE, then RESULT_JSON. Exits 1 on a violation or a wrong value. The bound is
    not checked.
    """
    from combinatorial.problem.definition import Problem
    from combinatorial.verification import posed, report
    from milp_contract.result import conditions_text

    claim, given = claims.read_claim(result_path, path), conditions.pop_flags(reading)
    file = inputs.read_file(path, takes_conditions=True, **claims.reading_flags(claim, reading))
    tolerance, weak = inputs.parameters(claims.completed(file, claim), alpha, beta, weak)
    objective = objective or str(claim.get("objective", "edges"))

    labelled = posed(file.graph, Problem(tolerance, weak, objective), ..., **conditions.chosen(given, file, claim))
    contracted = labelled.indices(claims.claimed_pairs(claim, labelled.labels))
    found = report(labelled, contracted)
    faults = [] if found.feasible else [found.reason]
    faults += _wrong_value(claim, labelled.instance, contracted)
    used = {"alpha": tolerance.alpha, "beta": tolerance.beta, "weak": weak}
    used |= {"vertices": labelled.instance.n, "edges": labelled.instance.m}
    notices = [*file.notices, *_differences(claim, used)]
    inputs.show_notices(notices, file)

    a, b = spelled(tolerance.alpha), spelled(tolerance.beta)
    if as_json:
        verdict = {"version": JSON_VERSION, "valid": not faults, "feasible": found.feasible, "value": found.value}
        asked = claims.problem_keys(labelled)
        worst = found.worst and _violation(found.worst)
        click.echo(json.dumps({**verdict, **asked, "faults": faults, "worst": worst, "notices": notices}, default=str))
    else:
        problem = f"alpha {a}, beta {b}, weak" if weak else f"alpha {a}, beta {b}"
        if labelled.instance.conditions:
            problem += f", {conditions_text(labelled.instance.conditions)}"
        click.echo(f"{'feasible' if found.feasible else 'infeasible'} for {problem}: {_saved(found.value, objective)}")
        for fault in faults:
            click.echo(fault)
    if faults:
        sys.exit(1)


def _wrong_value(claim: claims.Claim, instance: Instance, contracted: list[int]) -> list[str]:
    """A result's value counts what its own objective says, whatever --objective asks for."""
    if "value" not in claim:
        return []
    objective = claim.get("objective", instance.problem.objective)
    value = replace(instance, problem=replace(instance.problem, objective=objective)).value(contracted)
    if claim["value"] == value:
        return []
    return [f"the result claims {_saved(claim['value'], objective)}, but saves {value}"]


def _differences(claim: claims.Claim, used: dict[str, Any]) -> list[str]:
    return [
        f"the result has {key} {parameter_text(claim[key])}, and is checked with {parameter_text(value)}"
        for key, value in used.items()
        if claim.get(key, value) != value
    ]


def _saved(value: Rational, objective: str) -> str:
    return f"{spelled(value)} {SINGULAR[objective] if value == 1 else objective} saved"


def _violation(worst: Violation) -> dict[str, Any]:
    distances = {"before": worst.before, "after": worst.after, "required": worst.required}
    return {"pair": worst.pair, **{key: spelled(number) for key, number in distances.items()}, "path": worst.path}
