"""`milp-contract check`."""

from __future__ import annotations

import json
import sys
from dataclasses import asdict
from typing import Any

import click

from combinatorial.checker import MEMORY_LIMIT
from combinatorial.problem.rationals import spelled
from milp_contract.cli import inputs, options
from milp_contract.cli.claims import JSON_VERSION


@click.command("check", short_help="Check a certificate, without trusting the solver.", epilog=options.FILE_HELP)
@click.argument("certificate", metavar="CERTIFICATE")
@click.argument("path", metavar="[FILE]", required=False)
@options.reading
@click.option(
    "--time-limit",
    type=float,
    metavar="SECONDS",
    help="Reject a certificate that takes longer to check.  [default: 30, and more for a large one]",
)
@click.option(
    "--memory-limit",
    type=int,
    default=MEMORY_LIMIT,
    show_default=True,
    metavar="MIB",
    help="Reject one that needs more mebibytes of memory.",
)
@options.as_json
def command(
    certificate: str, path: str | None, time_limit: float | None, memory_limit: int, as_json: bool, **reading: Any
) -> None:
    """Check a certificate that `solve --certificate` wrote, without trusting the solver.

    With FILE, also check that it is about that graph. The tolerance and the conditions are the certificate's own,
    and are printed. If FILE poses another problem, the first line says so. Exits 0 if the certificate holds, and 1
    if not.
    """
    from milp_contract.files.checking import check

    graph = None if path is None else inputs.read_file(path, takes_conditions=True, **reading).graph
    report = check(certificate, graph, time_limit=time_limit, memory_limit=memory_limit)
    click.echo(json.dumps({"version": JSON_VERSION, **asdict(report)}, default=spelled) if as_json else report)
    if not report:
        sys.exit(1)
