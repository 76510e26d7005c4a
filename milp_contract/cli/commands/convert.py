"""`milp-contract convert`."""

from typing import Any

import click

from milp_contract.cli import inputs, options
from milp_contract.cli.outputs import check_outputs, name_system


@click.command("convert", short_help="Write a graph in another format, as it is.", epilog=options.FILE_HELP)
@click.argument("path", metavar="FILE")
@click.argument("out", metavar="OUT")
@options.reading
@options.writing
def command(path: str, out: str, tool: str | None, crs: str | None, **reading: Any) -> None:
    """Write the graph in FILE to OUT, as the other commands read it, and contract nothing.

    The suffix of OUT chooses the format: .json (an instance file), .graphml, .gml, .csv, .geojson, .nwk, or for DIMACS
    .gr and .col. The standalone checker reads an instance file, so this ties a certificate to a published graph.

    \b
    milp-contract convert rome99.gr rome.json
    """
    from milp_contract.files.writing import check_graph_path, convert

    check_outputs({"OUT": out}, graph_path=path)
    check_graph_path(out, tool)
    file = inputs.read_file(path, takes_conditions=True, **reading)
    name_system(file.graph.graph, crs)
    inputs.show_notices(convert(file, out, tool))
