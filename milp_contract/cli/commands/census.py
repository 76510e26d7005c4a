"""`milp-contract census`."""

from __future__ import annotations

import json
import sys
import threading
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from combinatorial.common.errors import InputError, printable
from milp_contract.cli import inputs, options, trials
from milp_contract.cli.console import output_is_lost
from milp_contract.cli.outputs import check_outputs
from milp_contract.cli.watching import interruptible

if TYPE_CHECKING:
    from milp_contract.experiments.censuses import Census


@click.command(short_help="Count the optima of all small graphs.", epilog=trials.ALGORITHM_HELP)
@click.argument("files", nargs=-1, required=True, metavar="FILE")
@options.tolerance
@options.objective
@click.option("--algorithm", metavar="NAME", help="Also run this algorithm on each graph, named as below.")
@click.option(
    "--timeout", default=10.0, show_default=True, metavar="SECONDS", help="A call of it that takes longer is a failure."
)
@click.option("--seed", default=0, show_default=True, metavar="N", help="Seed of the algorithm.")
@click.option("--out", metavar="FILE", help="Write the first graph on which it is not optimal, as an instance file.")
@options.workers
@click.option("--each", is_flag=True, help="Print each line and its optimum, in place of the counts.")
@options.as_json
@click.option(
    "--table", "tables", multiple=True, metavar="FILE", help="Write the counts: .csv, .tex or .json. Repeatable."
)
@click.option("--plot", metavar="PICTURE", help="Draw the counts: .png, .svg or .pdf.")
@click.option("--add", is_flag=True, help="Add up censuses: give several FILEs, each the JSON of one part.")
def command(
    files: tuple[str, ...], add: bool, as_json: bool, tables: tuple[str, ...], plot: str | None, **settings: Any
) -> None:
    """Count how many graphs have each optimum, with an example of each, and test an algorithm on them all.

    FILE has a graph a line, in graph6 or sparse6 as nauty writes them, and every edge has length 1. It may be gzipped,
    and "-" is standard input. Ctrl-C prints the counts so far. Exits with 1 if the algorithm once gives no feasible
    answer.

    \b
    geng -c 9 | milp-contract census - --alpha 1 --beta 1
    milp-contract census --add part-*.json --table counts.tex
    """
    from milp_contract.experiments.censuses import outcome, parts

    _check_flags(files, add, as_json, settings)
    _check_paths(files, tables, plot, settings["out"])
    with interruptible() as stop:
        found = parts.sum_of(files) if add else _counted(files[0], stop, **settings)
        inputs.show_notices(map(printable, found.notices))
        if not settings["each"]:
            click.echo(json.dumps(outcome.as_json(found)) if as_json else found)
        elif not output_is_lost() and (found.algorithm or found.partial):
            click.echo(outcome.summary(found), err=True)
        for table in tables:
            found.write(table)
        if plot and found.rows:
            found.plot(plot)
        if settings["each"] and output_is_lost():
            stop.clear()  # the reader has gone, as `head` does, and nobody has interrupted
    sys.exit(1 if found.algorithm and any(row.found is None for row in found.rows) else 0)


def _check_flags(files: tuple[str, ...], add: bool, as_json: bool, settings: dict[str, Any]) -> None:
    source = click.get_current_context().get_parameter_source
    given = [name for name in settings if source(name) is not ParameterSource.DEFAULT]
    if add and given:
        raise InputError(f"--add takes no --{given[0]}: it only adds up what the parts have counted")
    if not add and len(files) > 1:
        raise InputError("give one FILE: `cat` joins streams of graphs, and --add adds up censuses")
    if settings["each"] and as_json:
        raise InputError("give --each or --json, not both; --table FILE.json writes the counts beside --each")


def _check_paths(files: tuple[str, ...], tables: tuple[str, ...], plot: str | None, out: str | None) -> None:
    for path in tables or [None]:
        check_outputs({"--out": out, "--plot": plot, "--table": path}, lists=dict.fromkeys(files, "an input file"))
    if tables or plot:
        from milp_contract.experiments.censuses.outcome import TABLE_SUFFIXES
        from milp_contract.files.arguments import checked_suffix
        from milp_contract.files.plots.saving import check_picture_path

        for table in tables:
            checked_suffix(table, TABLE_SUFFIXES)
        if plot:
            check_picture_path(plot)


def _counted(file: str, stop: threading.Event, each: bool, **settings: Any) -> Census:
    from milp_contract.experiments.censuses import census

    output, lines = sys.stdout, []  # the line of progress puts a stream of its own in that place
    is_watched = sys.stderr.isatty() and not (each and output.isatty())

    def note(*words: object) -> None:
        lines.append(" ".join(map(str, words)) + "\n")

    def after_a_batch(now: str) -> None:
        output.write("".join(lines))
        output.flush()
        lines.clear()
        if output_is_lost():
            stop.set()
        show(now)

    with trials.status_line() if is_watched else nullcontext(lambda now: None) as show:
        show("starting")
        return census(file, each=note if each else None, progress=after_a_batch, stop=stop, **settings)
