"""`milp-contract decode`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import click

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, printable
from combinatorial.problem.conditions import KINDS
from combinatorial.problem.rationals import spelled
from milp_contract.cli import claims, inputs, options

if TYPE_CHECKING:
    from combinatorial.gadgets import Gadget


@click.command("decode", short_help="Turn a gadget's result into a solution of its source.")
@click.argument("path", metavar="GADGET")
@click.argument("result_path", metavar="RESULT_JSON")
@options.as_json
def command(path: str, result_path: str, as_json: bool) -> None:
    """Turn a gadget's contraction into the clique, independent set, split or assignment that it stands for.

    GADGET is a file that `generate` wrote, and RESULT_JSON is what `solve --json` printed for it. The contraction is
    verified, and the solution is checked against the source problem.
    """
    from combinatorial.gadgets.sources import rebuilt
    from combinatorial.verification import verify

    claim = claims.read_claim(result_path, path)
    if kinds := [kind for kind in KINDS if claim.get(kind)]:
        raise InputError(f"the result has conditions ({', '.join(kinds)}), under which it does not solve the source")
    file = inputs.read_file(path)
    try:
        gadget = rebuilt(file.graph, (file.known or {}).get("problem"))
    except InputError as error:
        raise InputError(f"cannot decode {path}: {error}") from None
    edges: Any = claims.claimed_pairs(claim, gadget.graph)
    kind = gadget._problem["kind"]
    solution = _in_source_order(gadget.decode(edges), gadget)
    value = verify(gadget.graph, edges, gadget.alpha, gadget.beta, weak=gadget.weak).value
    if as_json:
        found = {"kind": kind, "value": value, "threshold": gadget.threshold, "solution": solution}
        click.echo(json.dumps({"version": claims.JSON_VERSION, **found}, default=spelled))
    elif solution is None:
        click.echo(
            f"no solution: this contraction saves {counted(value, 'edge')}, "
            f"and a solution would save {gadget.threshold:,}. If it is optimal, there is none"
        )
    else:
        click.echo(_text(kind, solution))


def _in_source_order(solution: Any, gadget: Gadget) -> Any:
    return [v for v in gadget._problem["vertices"] if v in solution] if isinstance(solution, set) else solution


def _text(kind: str, solution: Any) -> str:
    if kind == "sat":
        return "a satisfying assignment: " + " ".join(str(x if true else -x) for x, true in solution.items())
    if kind == "partition":
        first, second = (" + ".join(map(spelled, part)) or "0" for part in solution)
        return f"an even split: {first} = {second}"
    name = "an independent set" if kind == "independent-set" else "a clique"
    return f"{name} of size {len(solution):,}: {printable(', '.join(map(str, solution)))}"
