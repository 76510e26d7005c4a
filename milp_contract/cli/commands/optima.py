"""`milp-contract optima`."""

from __future__ import annotations

import json
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from milp_contract.cli import claims, conditions, inputs, options
from milp_contract.cli.outputs import check_outputs, files_first
from milp_contract.cli.watching import interruptible, progress_line, warning_of_a_long_wait

if TYPE_CHECKING:
    from milp_contract.backbone import Optima

MOST = 1000
LONGEST_COUNT = 10**4000  # Python reads no longer number, so from here it is text


@click.command(
    "optima", short_help="List the optima, and the edges that all, some or none merge.", epilog=options.FILE_HELP
)
@click.argument("path", metavar="FILE")
@options.tolerance
@options.objective
@conditions.flags
@options.reading
@click.option(
    "--most",
    type=click.IntRange(min=1),
    metavar="N",
    help=f"List and print so many optima at most.  [default: list {MOST}, and print the first few]",
)
@options.time_limit
@options.workers
@options.as_json
@click.option("--plot", metavar="PICTURE", help="Draw the three kinds of edges: .png, .svg or .pdf.")
def command(
    path: str,
    alpha: str | None,
    beta: str | None,
    weak: bool | None,
    most: int | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """List the optimal contractions of the graph in FILE, and the edges that all, some and none of them merge.

    Two optima differ if their clusters do. The three kinds of edges are exact, even if there are too many optima to
    list. At --time-limit or Ctrl-C it prints what is known, and calls the other edges undecided.

    \b
    milp-contract optima roads.csv --alpha 5/4 --beta 40 --plot backbone.png
    """
    from milp_contract.backbone import optima_text
    from milp_contract.files import plots
    from milp_contract.solver.optima import optima

    given, reading = conditions.pop_flags(settings), inputs.pop_reading(settings)
    check_outputs({"--plot": plot}, graph_path=path, lists=conditions.files_in(given))
    if plot is not None:
        plots.check_picture_path(plot)
    file = inputs.read_file(path, takes_conditions=True, **reading)
    tolerance, weak = inputs.parameters(file, alpha, beta, weak)
    settings |= conditions.chosen(given, file) | {"tolerance": tolerance, "weak": weak, "most": most or MOST}

    with interruptible() as stop:
        with progress_line(stop) as progress, warning_of_a_long_wait(settings["time_limit"] is None):
            found = optima(file.graph, progress=progress, stop=stop, **settings)
        interrupted = stop.is_set()
        with files_first([] if plot is None else [partial(plots.save_plot, found, plot)]):
            inputs.show_notices(found.notices, file)
            if as_json:
                click.echo(_json(found, claims.reading_keys(reading), interrupted))
            else:
                click.echo(optima_text(found, most) if most else found)


def _json(found: Optima, reading: dict[str, Any], interrupted: bool) -> str:
    from milp_contract.backbone import kinds_of, labelled_of

    labelled = labelled_of(found)
    answer = {
        **claims.problem_keys(labelled),
        **reading,
        "value": found.value,
        "bound": found.bound,
        "vertices": labelled.instance.n,
        "edges": labelled.instance.m,
        "count": found.count if (found.count or 0) < LONGEST_COUNT else str(Decimal(found.count or 0)),
        "complete": found.complete,
        "seconds": round(found.seconds, 6),
        "interrupted": interrupted,
        "notices": found.notices,
        **(kinds_of(found) | {"undecided": kinds_of(found).get("undecided", [])}),
        "answers": found.answers,
    }
    return json.dumps(answer, default=str)
