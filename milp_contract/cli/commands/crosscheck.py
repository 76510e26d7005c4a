"""`milp-contract crosscheck`."""

import sys
from typing import Any

import click

from milp_contract.cli import inputs, options, trials


@click.command(short_help="Test an algorithm against the optimum.", epilog=trials.ALGORITHM_HELP)
@click.argument("files", nargs=-1, metavar="[FILE]...")
@trials.algorithm
@click.option(
    "--family",
    type=click.Choice(["path", "cycle", "tree", "general", "gadget"]),
    help="Where the cases come from, if not from files.  [default: general]",
)
@trials.problem
@click.option(
    "--ratio",
    default="1",
    metavar="R",
    help="Accept this share of the optimum, such as 1/2. A number above 1 stands for its inverse.  [default: 1]",
)
@trials.effort(max_edges=200)
@click.option(
    "--method",
    type=click.Choice(["auto", "cuts", "distance", "exhaustive"]),
    default="auto",
    show_default=True,
    help="How the optimum is found.",
)
@click.option(
    "--out",
    default="counterexample.json",
    show_default=True,
    metavar="FILE",
    help="Where to write a case that fails, as an instance file.",
)
@options.reading
def command(files: tuple[str, ...], **settings: Any) -> None:
    """Check an algorithm against the optimum, and shrink any case that it fails.

    The cases are generated, or come from the FILEs. Exits with 1 if an answer is infeasible or short of the optimum,
    or if the algorithm raises or hangs.

    \b
    milp-contract crosscheck --algorithm mine.py:contract --family tree
    """
    from milp_contract.experiments.crosschecks import crosscheck

    reading = inputs.pop_reading(settings)
    settings["unit"] = reading["unit"]
    instances = {path: inputs.read_file(path, **reading) for path in files}
    with trials.status_line() as progress:
        verdict = crosscheck(instances=instances or None, progress=progress, **settings)
    click.echo(verdict)
    sys.exit(0 if verdict.passed else 1)
