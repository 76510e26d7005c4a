"""`milp-contract tradeoff`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import click

from combinatorial.common.errors import InputError
from combinatorial.problem.rationals import spelled
from milp_contract.cli import inputs, options
from milp_contract.cli.claims import JSON_VERSION, reading_keys
from milp_contract.cli.outputs import check_outputs, files_first
from milp_contract.cli.repeats import notice_repeat
from milp_contract.cli.watching import interruptible, progress_line

if TYPE_CHECKING:
    from milp_contract.experiments.tradeoffs import LeastTolerance


@click.command("tradeoff", short_help="Choose alpha and beta: see what each value saves.", epilog=options.FILE_HELP)
@click.argument("path", metavar="FILE")
@click.option(
    "--alpha",
    multiple=True,
    metavar="A",
    help="Hold alpha at A, and vary beta. Repeat it for a curve each.  [default: the file's, or 1]",
)
@click.option("--beta", multiple=True, metavar="B", help="Hold beta at B, and vary alpha. Repeat it for a curve each.")
@options.weak
@options.objective
@click.option("--values", metavar="X,Y,...", help="The values to try, such as 0,0.5,4/3.  [default: nine round ones]")
@click.option(
    "--size", metavar="N", help="Find the least value that leaves at most N edges. N may be a share, such as 50%."
)
@options.reading
@options.solving
@options.as_json
@click.option("--out", metavar="CSV", help="Write the table.")
@click.option("--plot", metavar="PICTURE", help="Draw the table: .png, .svg or .pdf.")
def command(
    path: str,
    alpha: tuple[str, ...],
    beta: tuple[str, ...],
    weak: bool | None,
    values: str | None,
    size: str | None,
    as_json: bool,
    out: str | None,
    plot: str | None,
    **settings: Any,
) -> None:
    """Tabulate what each value of beta (or alpha) saves, or find the least that reaches a size.

    A distance d may shrink to d/alpha - beta. The size counts edges, or vertices with --objective vertices. The time
    limit is for the whole command.

    \b
    milp-contract tradeoff roads.csv --alpha 5/4 --alpha 2 --values 0,20,40
    milp-contract tradeoff roads.csv --alpha 5/4 --size 50% --time-limit 60
    """
    from milp_contract.experiments.tradeoffs import least_tolerance, tradeoff
    from milp_contract.experiments.tradeoffs.figure import INCHES
    from milp_contract.files.plots.saving import check_picture_path, save
    from milp_contract.files.writing import check_table_path

    if size is not None and (values, out, plot) != (None, None, None):
        raise InputError("--size gives one number, not a table, so it does not go with --values, --out or --plot")
    check_outputs({"--out": out, "--plot": plot}, graph_path=path)
    if out:
        check_table_path(out)
    if plot:
        check_picture_path(plot)
    reading = inputs.pop_reading(settings)
    file = inputs.read_file(path, **reading)
    held: dict[str, Any] = {"alpha": alpha or None, "beta": beta or None} if alpha or beta else {"alpha": file.alpha}
    for name, given in (("alpha", alpha), ("beta", beta)):
        if size is not None and given:
            held[name] = given[-1]
            if len(given) > 1:
                notice_repeat(f"--{name}", len(given), given[-1], "--size")
    weak = bool(file.weak if weak is None else weak)
    listed = None if values is None else [value for value in values.split(",") if value.strip()]

    with interruptible() as stop:
        with progress_line(stop) as progress:
            settings |= {"weak": weak, "progress": progress, "stop": stop}
            if size is None:
                table = tradeoff(file.graph, values=listed, **held, **settings)
            else:
                least = least_tolerance(file.graph, size=size, **held, **settings)
        notices = table.notices if size is None else least.notices
        inputs.show_notices(notices, file)
        common = {"version": JSON_VERSION, "weak": weak, "objective": settings["objective"]}
        common |= {**reading_keys(reading), "interrupted": stop.is_set(), "notices": notices}
        if size is not None:
            click.echo(json.dumps(common | _least_json(least), default=str) if as_json else least)
            return
        writers = [lambda: table.write(out)] if out else []
        if plot:
            writers.append(lambda: save(plot, INCHES, lambda figure: table.plot(figure.subplots())))
        with files_first(writers):
            click.echo(json.dumps(common | {"varies": table.varies, "points": table._rows()}) if as_json else table)


def _least_json(found: LeastTolerance) -> dict[str, Any]:
    """The answer, with its witness in the keys that `verify` reads."""
    from milp_contract.result import contraction_of

    least, too_small = (None if number is None else spelled(number) for number in (found.least, found.too_small))
    answer = {"status": found.status, "varies": found.varies, "least": least, "too_small": too_small}
    witness = dict.fromkeys(("alpha", "beta", "value", "contracted"))
    if found.result:
        labelled = contraction_of(found.result).labelled
        tolerance: Any = labelled.instance.problem.tolerance
        witness = {"alpha": spelled(tolerance.alpha), "beta": spelled(labelled.length(tolerance.beta))}
        witness |= {"value": found.result.value, "contracted": found.result.edges}
    return {**answer, "size": found.size, "smallest": found.smallest, **witness}
