"""milp-contract crosscheck"""

import sys
from typing import Any

import click

from milp_contract.cli import options


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option(
    "--algorithm", required=True, metavar="NAME", help="file.py:function, module:function, exec:COMMAND or a built-in."
)
@click.option(
    "--family",
    type=click.Choice(["path", "cycle", "tree", "general", "gadget"]),
    help="Where the cases come from, if not from files.  [default: general]",
)
@click.option("--alpha", metavar="A", help="Try this alpha only.")
@click.option("--beta", metavar="B", help="Try this beta only.")
@options.weak
@options.objective
@click.option("--ratio", default="1", metavar="R", help="Accept this share of the optimum, such as 1/2 (or 2).")
@click.option("--budget", default=30.0, show_default=True, metavar="SECONDS", help="How long to look for a failure.")
@click.option("--max-cases", type=int, metavar="N", help="Stop after this many cases.")
@click.option("--timeout", default=10.0, show_default=True, metavar="SECONDS", help="A longer call is a failure.")
@click.option(
    "--method",
    type=click.Choice(["auto", "cuts", "distance", "exhaustive"]),
    default="auto",
    show_default=True,
    help="The ground truth.",
)
@options.engine
@click.option("--seed", default=0, show_default=True, help="For the random cases, and for the algorithm.")
@click.option("--out", default="counterexample.json", show_default=True, metavar="FILE", help="Where a failure goes.")
@options.reading
def command(files: tuple[str, ...], format: str | None, weight: str | None, index: int | None, **settings: Any) -> None:
    """Check an algorithm f(graph, alpha, beta) against the optimum, and shrink any case that it fails.

    Exits with 1 if an answer is infeasible or short of the optimum, or if the algorithm raises or hangs.

    \b
    milp-contract crosscheck --algorithm mine.py:contract --family tree
    """
    from rich.console import Console
    from rich.text import Text

    from milp_contract.experiments.crosschecks import crosscheck

    reading = {"format": format, "weight": weight, "unit": settings["unit"], "index": index}
    instances = {path: options.read_file(path, **reading) for path in files}
    with Console(stderr=True).status("loading the algorithm") as status:
        verdict = crosscheck(instances=instances or None, progress=lambda now: status.update(Text(now)), **settings)
    click.echo(verdict)
    sys.exit(0 if verdict.passed else 1)
