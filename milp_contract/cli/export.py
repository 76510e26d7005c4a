"""milp-contract export"""

from typing import Any

import click

from milp_contract.cli import options
from milp_contract.cli.outputs import check_outputs


@click.command("export")
@click.argument("path", metavar="FILE")
@options.tolerance
@options.objective
@options.reading
@click.option("--out", required=True, metavar="MODEL", help="Where to write the model: a .lp or .mps file.")
@click.option("--minimise", "--minimize", is_flag=True, help="Minimise the negated value, as PuLP and CBC need in MPS.")
def command(
    path: str,
    alpha: str | None,
    beta: str | None,
    weak: bool | None,
    objective: str,
    out: str,
    minimise: bool,
    **reading: Any,
) -> None:
    """Write the distance model for any other solver."""
    from milp_contract.files.exporting import check_model_path, export

    check_outputs(path, {"--out": out})
    check_model_path(out)
    file = options.read_file(path, **reading)
    tolerance, weak = options.parameters(file, alpha, beta, weak)
    for warning in export(file.graph, out, tolerance=tolerance, weak=weak, objective=objective, minimise=minimise):
        click.echo(f"warning: {warning}", err=True)
