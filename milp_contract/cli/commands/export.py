"""`milp-contract export`."""

from typing import Any

import click

from milp_contract.cli import conditions, inputs, options
from milp_contract.cli.outputs import check_outputs


@click.command("export", short_help="Write the integer program for another solver.", epilog=options.FILE_HELP)
@click.argument("path", metavar="FILE")
@options.tolerance
@options.objective
@conditions.flags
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
    """Write the problem on the graph in FILE as an integer program, for any other solver.

    It is the model of `solve --method distance`. The variable contract_3_7 is 1 if the edge between the vertices 3 and
    7 is contracted, and a comment at the top lists the vertices' labels.

    \b
    milp-contract export roads.csv --alpha 5/4 --beta 40 --out model.lp
    """
    from milp_contract.files.exporting import check_model_path, export

    given = conditions.pop_flags(reading)
    check_outputs({"--out": out}, graph_path=path, lists=conditions.files_in(given))
    check_model_path(out)
    file = inputs.read_file(path, takes_conditions=True, **reading)
    tolerance, weak = inputs.parameters(file, alpha, beta, weak)
    asked: dict[str, Any] = {"weak": weak, "objective": objective, **conditions.chosen(given, file)}
    for warning in export(file.graph, out, tolerance=tolerance, minimise=minimise, **asked):
        click.echo(f"warning: {warning}", err=True)
