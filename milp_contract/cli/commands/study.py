"""`milp-contract study`."""

from typing import Any

import click

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from milp_contract.cli import inputs, options, trials
from milp_contract.cli.watching import early_notices, quieten_dask


@click.command(short_help="Measure how far algorithms are from the optimum.", epilog=trials.ALGORITHM_HELP)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--algorithm",
    "algorithms",
    multiple=True,
    required=True,
    metavar="NAME",
    help="An algorithm to measure, named as below. Repeat it for several.",
)
@click.option(
    "--alpha",
    multiple=True,
    metavar="A",
    help="A distance d may shrink to d/A - B. Repeat it for several.  [default: each file's own]",
)
@click.option(
    "--beta",
    multiple=True,
    metavar="B",
    help="Repeat it for several: each B is tried with each A.  [default: each file's own]",
)
@options.weak
@options.objective
@click.option("--out", required=True, metavar="DIR", help="The study's folder. An earlier study there is resumed.")
@click.option(
    "--family",
    multiple=True,
    metavar="NAME=PATTERN",
    help="The files that match form a family, as in 'roads=*.tntp'. Repeat it for several.  "
    "[default: by folder, or by the graph's name up to the first digit]",
)
@click.option(
    "--figures",
    type=click.Choice(["png", "pdf", "svg"]),
    multiple=True,
    default=["png"],
    show_default=True,
    help="The format of the figures. Repeat it for several.",
)
@click.option("--time-limit", default=60.0, show_default=True, metavar="SECONDS", help="Time for proving each optimum.")
@click.option(
    "--timeout", default=60.0, show_default=True, metavar="SECONDS", help="Time for each call of an algorithm."
)
@click.option("--lp-bound", is_flag=True, help="Add the LP relaxation's bound and the integrality gap.")
@click.option("--certificates", is_flag=True, help="Keep a certificate for each optimum, which `check` accepts.")
@click.option(
    "--search",
    default=0,
    metavar="STEPS",
    help="Change each algorithm's worst instance this many times, to find a worse one.",
)
@options.engine
@click.option("--workers", type=int, metavar="N", help="Local processes, at most one a core.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--seed", default=0, show_default=True, metavar="N", help="Seed of the algorithms, the solver and --search."
)
@options.reading
def command(
    files: tuple[str, ...], alpha: tuple[str, ...], beta: tuple[str, ...], family: tuple[str, ...], **settings: Any
) -> None:
    """Measure how far algorithms are from the optimum, on every file and tolerance.

    Writes results.csv, and tables and figures by algorithm, by tolerance and by family. After a kill, the same command
    goes on where it stopped.

    \b
    milp-contract study *.json --algorithm greedy --algorithm ours=mine.py:contract --alpha 2 --beta 1 --out gaps
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from milp_contract.experiments.studies import study

    settings["families"] = _families(family)
    reading = inputs.pop_reading(settings)
    instances = {path: inputs.read_file(path, **reading) for path in files}
    if settings["scheduler"]:
        quieten_dask()
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar, early_notices():
        task = bar.add_task("optima and rows", total=None)
        result = study(
            instances,
            alpha=alpha or None,
            beta=beta or None,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
            **settings,
        )
    click.echo(result)
    rows = counted(len(result.rows), "row")
    click.echo(f"wrote {rows} to {result.folder}, {result.reused:,} from earlier runs", err=True)


def _families(flags: tuple[str, ...]) -> dict[str, list[str]]:
    families: dict[str, list[str]] = {}
    for flag in flags:
        name, _, pattern = flag.partition("=")
        if not name or not pattern:
            raise InputError(f"--family takes a name and a pattern of files, as in 'roads=*.tntp', not {shown(flag)}")
        families.setdefault(name, []).append(pattern)
    return families
