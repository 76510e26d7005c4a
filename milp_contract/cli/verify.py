"""`milp-contract verify`."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from combinatorial.rationals import Rational, spelled
from milp_contract.cli import claims, options
from milp_contract.cli.claims import JSON_VERSION, parameter_text
from milp_contract.cli.solve import as_json

if TYPE_CHECKING:
    from combinatorial.verification import Violation


@click.command("verify")
@click.argument("path", metavar="FILE")
@click.argument("result_path", metavar="RESULT_JSON")
@options.tolerance
@click.option("--objective", type=click.Choice(["edges", "vertices"]), help="What the value counts.")
@options.reading
@as_json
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

    RESULT_JSON is what `solve --json` printed, or any object with the pairs under "contracted". Parameters come from
    the flags, then FILE, then RESULT_JSON. Exits 1 on a violation or a wrong value. The bound is not checked.
    """
    from combinatorial.labelled import from_graph
    from combinatorial.verification import report

    claim = claims.read_claim(result_path, path)
    file = options.read_file(path, **claims.reading_flags(claim, reading))
    tolerance, weak = options.parameters(claims.completed(file, claim), alpha, beta, weak)
    objective = objective or str(claim.get("objective", "edges"))

    labelled = from_graph(file.graph, tolerance, weak=weak, objective=objective)
    contracted = labelled.indices(claims.claimed_pairs(claim, labelled.labels))
    found = report(labelled, contracted)
    faults = [] if found.feasible else [found.reason]
    if "value" in claim:
        counted = replace(labelled.instance, objective=claim.get("objective", objective))
        if claim["value"] != (value := counted.value(contracted)):
            faults.append(f"the result claims {_saved(claim['value'], counted.objective)}, but saves {value}")

    used = {"alpha": tolerance.alpha, "beta": tolerance.beta, "weak": weak}
    used |= {"vertices": labelled.instance.n, "edges": labelled.instance.m}
    notices = list(file.notices)
    for key, here in used.items():
        if claim.get(key, here) != here:
            notices.append(
                f"the result has {key} {parameter_text(claim[key])}, and is checked with {parameter_text(here)}"
            )
    options.show_notices(notices, file)
    a, b = spelled(tolerance.alpha), spelled(tolerance.beta)
    if as_json:
        verdict = {"version": JSON_VERSION, "valid": not faults, "feasible": found.feasible, "value": found.value}
        asked = {"alpha": a, "beta": b, "weak": weak, "objective": objective}
        worst = found.worst and _violation(found.worst)
        click.echo(json.dumps({**verdict, **asked, "faults": faults, "worst": worst, "notices": notices}, default=str))
    else:
        problem = f"alpha {a}, beta {b}{', weak' * weak}"
        click.echo(f"{'feasible' if found.feasible else 'infeasible'} for {problem}: {_saved(found.value, objective)}")
        for fault in faults:
            click.echo(fault)
    if faults:
        sys.exit(1)


def _saved(value: Rational, objective: str) -> str:
    singular = {"edges": "edge", "vertices": "vertex"}
    return f"{spelled(value)} {singular[objective] if value == 1 else objective} saved"


def _violation(worst: Violation) -> dict[str, Any]:
    distances = {"before": worst.before, "after": worst.after, "required": worst.required}
    return {"pair": worst.pair, **{key: spelled(number) for key, number in distances.items()}, "path": worst.path}
