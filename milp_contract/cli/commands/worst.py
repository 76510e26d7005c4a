"""`milp-contract worst`."""

import sys
from typing import Any

import click

from milp_contract.cli import options, trials
from milp_contract.cli.outputs import check_outputs, files_first
from milp_contract.cli.watching import interruptible


@click.command(short_help="Search for an algorithm's worst case.", epilog=trials.ALGORITHM_HELP)
@trials.algorithm
@click.option(
    "--family",
    type=click.Choice(["path", "cycle", "tree", "general"]),
    default="general",
    show_default=True,
    help="Which graphs to search.",
)
@options.unit
@trials.problem
@trials.effort(max_edges=30)
@click.option(
    "--out",
    default="worst.json",
    show_default=True,
    metavar="FILE",
    help="Where to write the worst case, as an instance file.",
)
@click.option("--plot", metavar="PICTURE", help="Draw the worst case, and the least ratio by size: .png, .svg or .pdf.")
def command(plot: str | None, **settings: Any) -> None:
    """Search for the case on which an algorithm is furthest from the optimum.

    Prints, for each size, the least ratio of the algorithm's value to the optimum. Ctrl-C keeps the worst case so far.
    Exits with 1 if an answer is infeasible, or if the algorithm raises or hangs.

    \b
    milp-contract worst --algorithm mine.py:contract --family general --plot worst.png
    """
    from milp_contract.experiments.worst_cases import worst
    from milp_contract.files.plots.saving import check_picture_path

    check_outputs({"--out": settings["out"], "--plot": plot})
    if plot:
        check_picture_path(plot)
    with interruptible() as stop:
        with trials.status_line() as progress:
            found = worst(progress=progress, stop=stop, **settings)
        with files_first([lambda: found.plot(plot)] if plot and found.path else []):
            click.echo(found)
    sys.exit(1 if found.counterexample else 0)
