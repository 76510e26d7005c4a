"""`milp-contract solve`."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from milp_contract.cli import options
from milp_contract.cli.outputs import check_outputs
from milp_contract.cli.watching import interruptible, progress_line
from milp_contract.core.choices import METHODS

if TYPE_CHECKING:
    from milp_contract.core.result import Result

JSON_VERSION = 1

searching = options.together(
    click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True, help="How to solve."),
    options.engine,
    click.option("--time-limit", type=float, metavar="SECONDS", help="Then give the best answer and a proved bound."),
    click.option("--workers", type=int, metavar="N", help="Solver threads.  [default: one for each core]"),
    click.option("--seed", type=int, default=0, show_default=True, metavar="N", help="For the random choices."),
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


@click.command("solve")
@click.argument("path", metavar="FILE")
@options.tolerance
@options.objective
@options.reading
@searching
@click.option("--confirm", is_flag=True, help="Prove the optimum again by another route.")
@as_json
@click.option("--out", metavar="GRAPH_FILE", help="Write the contracted graph: .graphml, .gml, .csv or .json.")
@click.option("--clusters", metavar="CSV", help="Write each vertex's cluster.")
@click.option("--plot", metavar="PICTURE", help="Draw the graph before and after: .png, .svg or .pdf.")
def command(
    path: str,
    alpha: str | None,
    beta: str | None,
    weak: bool | None,
    format: str | None,
    weight: str | None,
    unit: bool,
    index: int | None,
    as_json: bool,
    out: str | None,
    clusters: str | None,
    plot: str | None,
    **search: Any,
) -> None:
    """Find an optimal contraction of the graph in FILE ("-" is standard input).

    Ctrl-C stops the search, and prints and writes the best verified answer.
    """
    from combinatorial.rationals import spelled
    from milp_contract.files import plots, writing
    from milp_contract.solver.solving import solve

    outputs = [
        (out, writing.check_graph_path, writing.write),
        (clusters, writing.check_table_path, writing.write_clusters),
        (plot, plots.check_picture_path, plots.save_plot),
    ]
    check_outputs(path, {"--out": out, "--clusters": clusters, "--plot": plot})
    for target, check, _ in outputs:
        if target is not None:
            check(target)
    file = options.read_file(path, format=format, weight=weight, unit=unit, index=index)
    tolerance, weak = options.parameters(file, alpha, beta, weak)

    with interruptible() as stop:
        with progress_line(stop) as progress:
            result = solve(file.graph, tolerance=tolerance, weak=weak, progress=progress, stop=stop, **search)
        result = replace(result, notices=(*file.notices, *result.notices))
        for notice in result.notices:
            click.echo(f"notice: {notice}", err=True)
        asked = {"alpha": spelled(tolerance.alpha), "beta": spelled(tolerance.beta), "weak": weak}
        asked |= {"objective": search["objective"], "weight": weight, "unit": unit, "index": index}
        try:
            click.echo(_json(result, asked, stop.is_set()) if as_json else result)
        finally:  # a closed pipe must not cost the files
            for target, _, write in outputs:
                if target is not None:
                    write(result, target)


def _json(result: Result, asked: dict[str, Any], interrupted: bool) -> str:
    from milp_contract.core.result import contraction_of

    contraction = contraction_of(result)
    instance, (vertices_after, edges_after) = contraction.instance, contraction.sizes_after()
    answer = {
        "version": JSON_VERSION,
        "status": result.status,
        "value": result.value,
        "bound": result.bound,
        **asked,
        "vertices": instance.n,
        "edges": instance.m,
        "vertices_after": vertices_after,
        "edges_after": edges_after,
        "method": result.method,
        "engine": result.engine,
        "seconds": round(result.seconds, 6),
        "interrupted": interrupted,
        "confirmed": result.confirmed,
        "confirmed_by": result.confirmed_by,
        "notices": result.notices,
        "contracted": result.edges,
    }
    return json.dumps(answer, default=str)
