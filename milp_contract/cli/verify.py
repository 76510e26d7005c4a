"""`milp-contract verify`."""

from __future__ import annotations

import json
import sys
from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from combinatorial.errors import InputError, shown
from combinatorial.rationals import exact, spelled
from milp_contract.cli import options
from milp_contract.cli.solve import JSON_VERSION, as_json

if TYPE_CHECKING:
    from combinatorial.verification import Violation
    from milp_contract.files.formats import GraphFile

_KINDS = {"weak": bool, "unit": bool, "weight": str, "objective": str, "index": int, "contracted": list}
_KIND_NAMES = {bool: "true or false", str: "text", int: "a whole number", list: "a list of pairs of vertices"}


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
    format: str | None,
    weight: str | None,
    unit: bool,
    index: int | None,
    as_json: bool,
) -> None:
    """Check an answer's feasibility and value, in exact arithmetic.

    RESULT_JSON is what `solve --json` printed, or any object with the pairs under "contracted". Parameters come from
    the flags, then FILE, then RESULT_JSON. Exits 1 on a violation or a wrong value. The bound is not checked.
    """
    from combinatorial.labelled import from_graph
    from combinatorial.verification import report

    if path == result_path == "-":
        raise InputError("only one of FILE and RESULT_JSON can be standard input")
    claim = _read_claim(result_path)
    if weight is None and not unit:
        weight, unit = claim.get("weight"), claim.get("unit", False)
    index = claim.get("index") if index is None else index
    file = options.read_file(path, format=format, weight=weight, unit=unit, index=index)
    tolerance, weak = options.parameters(_completed(file, claim), alpha, beta, weak)
    objective = objective or claim.get("objective", "edges")

    labelled = from_graph(file.graph, tolerance, weak=weak, objective=objective)
    contracted = labelled.indices(_pairs(claim["contracted"], labelled.labels))
    found = report(labelled, contracted)
    faults = [] if found.feasible else [found.reason]
    if "value" in claim:
        counted = replace(labelled.instance, objective=claim.get("objective", objective))
        if claim["value"] != (value := counted.value(contracted)):
            faults.append(f"the result claims {spelled(claim['value'])} {counted.objective} saved, but saves {value}")

    used = {"alpha": tolerance.alpha, "beta": tolerance.beta, "weak": weak}
    used |= {"vertices": labelled.instance.n, "edges": labelled.instance.m}
    for key, here in used.items():
        if claim.get(key, here) != here:
            click.echo(f"notice: the result has {key} {_text(claim[key])}, and is checked with {_text(here)}", err=True)
    a, b = spelled(tolerance.alpha), spelled(tolerance.beta)
    if as_json:
        verdict = {"version": JSON_VERSION, "valid": not faults, "feasible": found.feasible, "value": found.value}
        asked = {"alpha": a, "beta": b, "weak": weak, "objective": objective}
        worst = found.worst and _violation(found.worst)
        click.echo(json.dumps({**verdict, **asked, "faults": faults, "worst": worst}, default=str))
    else:
        problem = f"alpha {a}, beta {b}{', weak' * weak}"
        click.echo(f"{'feasible' if found.feasible else 'infeasible'} for {problem}: {found.value} {objective} saved")
        for fault in faults:
            click.echo(fault)
    if faults:
        sys.exit(1)


def _read_claim(path: str) -> dict[str, Any]:
    """The result's keys that are not null, checked, with exact numbers."""
    from combinatorial.instance import OBJECTIVES

    name = "the result" if path == "-" else path
    try:
        claim = json.loads(sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes(), parse_float=Decimal)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"{name} is not JSON, as `solve --json` prints it: {error}") from None
    if not isinstance(claim, dict) or claim.get("contracted") is None:
        raise InputError(f'{name} must be a JSON object with the edges under "contracted", as from solve --json')
    claim = {key: value for key, value in claim.items() if value is not None}
    if (version := claim.get("version", JSON_VERSION)) != JSON_VERSION or version is True:
        raise InputError(f"{name} has version {shown(version)}, and only version {JSON_VERSION} is known")
    for key, kind in _KINDS.items():
        if key in claim and type(claim[key]) is not kind:
            raise InputError(f'{name}: "{key}" must be {_KIND_NAMES[kind]}, not {shown(claim[key])}')
    if claim.get("objective", "edges") not in OBJECTIVES:
        raise InputError(f'{name}: "objective" must be {" or ".join(OBJECTIVES)}, not {shown(claim["objective"])}')
    for key in ("vertices", "edges"):  # another program may list them
        if type(claim.get(key)) is not int:
            claim.pop(key, None)
    return claim | {key: exact(claim[key], f'{name}: "{key}"') for key in ("alpha", "beta", "value") if key in claim}


def _completed(file: GraphFile, claim: dict[str, Any]) -> GraphFile:
    """The file, with the result's parameters where it has none."""
    missing = [key for key in ("alpha", "beta", "weak") if key in claim and getattr(file, key) is None]
    return replace(file, **{key: claim[key] for key in missing})


def _pairs(listed: list[Any], labels: list[Hashable]) -> list[tuple[Hashable, ...]]:
    """The pairs in the graph's own labels. 7 and "7" name one vertex, unless the graph has both."""
    vertex: dict[Any, Hashable] = {str(label): label for label in labels} | {label: label for label in labels}
    pairs = []
    for pair in listed:
        if not isinstance(pair, list) or len(pair) < 2:
            raise InputError(f'"contracted" must hold pairs of vertices, and holds {shown(pair)}')
        ends = [end if type(end) in (int, str) and end in vertex else _as_text(end) for end in pair[:2]]
        for end in ends:
            if end not in vertex:
                raise InputError(f"the result contracts {shown(pair)}, but the graph has no vertex {shown(end)}")
        pairs.append(tuple(vertex[end] for end in ends))
    return pairs


def _as_text(end: Any) -> str:
    return str(tuple(end) if isinstance(end, list) else end)


def _text(value: Any) -> str:
    return json.dumps(value) if isinstance(value, bool) else spelled(value)


def _violation(worst: Violation) -> dict[str, Any]:
    distances = {"before": worst.before, "after": worst.after, "required": worst.required}
    return {"pair": worst.pair, **{key: spelled(number) for key, number in distances.items()}, "path": worst.path}
