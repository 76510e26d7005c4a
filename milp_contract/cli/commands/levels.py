"""`milp-contract levels`."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from combinatorial.common.errors import InputError
from milp_contract.cli import claims, conditions, inputs, options
from milp_contract.cli.outputs import check_outputs, files_first, name_system
from milp_contract.cli.watching import METHODS_THAT_END_SOON, interruptible, progress_line, warning_of_a_long_wait
from milp_contract.text.atomic import naming_failures, write_text
from milp_contract.text.columns import aligned

if TYPE_CHECKING:
    from milp_contract.result import Result

TABLE, PICTURE, RESULT = "clusters.csv", "levels.png", "result.json"
LEVEL_FILE = re.compile(r"level-\d+\..+")


@click.command("levels", short_help="Contract at several scales, each nested in the next.", epilog=options.FILE_HELP)
@click.argument("path", metavar="FILE")
@click.option("--alpha", multiple=True, metavar="A", help="Give it once for all levels, or once for each.")
@click.option("--beta", multiple=True, metavar="B", help="Likewise. A distance d may shrink to d/A - B.")
@options.weak
@options.objective
@conditions.flags
@options.reading
@options.solving
@options.as_json
@click.option("--out", metavar="FOLDER", help=f"Write each level's graph and result there, {TABLE} and {PICTURE}.")
@click.option(
    "--as", "suffix", metavar="SUFFIX", help="The graphs' format: any that `solve --out` writes.  [default: graphml]"
)
@options.writing
@click.option("--plot", metavar="PICTURE", help=f"Draw the levels here, and not in {PICTURE}: .png, .svg or .pdf.")
def command(
    path: str,
    alpha: tuple[str, ...],
    beta: tuple[str, ...],
    weak: bool | None,
    as_json: bool,
    out: str | None,
    suffix: str | None,
    tool: str | None,
    crs: str | None,
    plot: str | None,
    **settings: Any,
) -> None:
    """Contract the graph in FILE at several tolerances, from tight to loose.

    Each level keeps the merges of the one before, and is the best answer that does so. All are verified against the
    distances in FILE, so errors do not add up. --time-limit is for all levels together.

    \b
    milp-contract levels roads.csv --alpha 5/4 --beta 25 --beta 50 --beta 100 --time-limit 30 --out levels
    """
    from milp_contract.files import plots, writing
    from milp_contract.solver.levels import NESTED, levels

    if out is None and (suffix or tool):
        raise InputError(f"{'--as' if suffix else '--for'} says how to write the graphs, so it needs --out FOLDER")
    flagged, given, reading = _paired(alpha, beta), conditions.pop_flags(settings), inputs.pop_reading(settings)
    with _folder(out) as folder:
        graphs = _numbered(folder, len(flagged), (suffix or "graphml").rpartition(".")[2])
        answers, tables = _numbered(folder, len(flagged), RESULT), [folder / TABLE] if folder else []
        plot = str(folder / PICTURE) if folder and plot is None else plot
        if plot is not None:
            plots.check_picture_path(plot)
        if graphs:
            writing.check_graph_path(graphs[0], tool)
        for output in (*graphs, *answers, *tables):
            check_outputs({"--out": str(output)}, graph_path=path, lists=conditions.files_in(given))
        check_outputs({"--plot": plot}, graph_path=path, lists=conditions.files_in(given))

        file = inputs.read_file(path, takes_conditions=True, **reading)
        name_system(file.graph.graph, crs)
        notices = writing.check_graph(file.graph, graphs[0], tool) if graphs else ()
        asked = [inputs.parameters(file, a, b, weak) for a, b in flagged]
        pairs = [(tolerance.alpha, tolerance.beta) for tolerance, _ in asked]
        settings |= conditions.chosen(given, file) | {"weak": asked[0][1]}

        with interruptible() as stop:
            may_not_end = settings["method"] not in METHODS_THAT_END_SOON and settings["time_limit"] is None
            with progress_line(stop) as progress, warning_of_a_long_wait(may_not_end):
                results = levels(file.graph, pairs, progress=progress, stop=stop, **settings)
            results = [replace(result, notices=(*result.notices, *notices)) for result in results]
            texts = [claims.result_json(result, claims.reading_keys(reading), stop.is_set()) for result in results]
            writers: list[Callable[[], object]] = [
                *(partial(write_text, answer, f"{text}\n") for answer, text in zip(answers, texts, strict=False)),
                *(partial(writing.write, *pair, tool=tool) for pair in zip(results, graphs, strict=False)),
                *(partial(_write_clusters, results, table) for table in tables),
                *([] if plot is None else [partial(plots.save_plot, results, plot)]),
            ]
            with files_first(writers) as warnings:
                said = dict.fromkeys(notice for result in results for notice in result.notices if notice != NESTED)
                inputs.show_notices([*(said | dict.fromkeys(warnings)), *_left_over(folder, [*graphs, *answers])], file)
                if as_json:
                    click.echo(json.dumps({"version": claims.JSON_VERSION, "levels": list(map(json.loads, texts))}))
                else:
                    click.echo(f"{_table(results)}\n{NESTED}" if len(results) > 1 else _table(results))


def _paired(alpha: tuple[str, ...], beta: tuple[str, ...]) -> list[tuple[str | None, str | None]]:
    """Each level's two flags. One that is missing is None."""
    levels = max(1, len(alpha), len(beta))
    if 1 < min(len(alpha), len(beta)) < levels:
        raise InputError(
            f"--alpha is given {len(alpha)} times and --beta {len(beta)} times: give each once, or once for every level"
        )
    alphas, betas = (list(flags or [None]) * (1 if len(flags) == levels else levels) for flags in (alpha, beta))
    return list(zip(alphas, betas, strict=True))


@contextmanager
def _folder(name: str | None) -> Iterator[Path | None]:
    """It is made if it is missing, and taken away again if the command then writes nothing."""
    if name is None:
        yield None
        return
    if name in ("", "-"):
        raise InputError(f"--out needs the name of a folder, not {name!r}")
    folder = Path(name)
    with naming_failures(name):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"--out needs a folder, and {name} is a file")
        made = [place for place in (folder, *folder.parents) if not place.exists()]
        folder.mkdir(parents=True, exist_ok=True)
    try:
        yield folder
    finally:
        for place in made:
            with suppress(OSError):  # unless it is empty
                place.rmdir()


def _numbered(folder: Path | None, levels: int, suffix: str) -> list[Path]:
    return [folder / f"level-{level}.{suffix}" for level in range(1, levels + 1)] if folder else []


def _write_clusters(results: list[Result], path: Path) -> None:
    from milp_contract.files.writing.tables import write_cluster_columns

    write_cluster_columns({f"level_{level}": result for level, result in enumerate(results, 1)}, path)


def _left_over(folder: Path | None, written: list[Path]) -> list[str]:
    """A notice of files that would pass for levels of this run."""
    from milp_contract.files.wording import listed

    files = sorted(folder.glob("level-*")) if folder else []
    others = [file.name for file in files if LEVEL_FILE.fullmatch(file.name) and file not in written]
    return [f"{folder} also holds {listed(others)}, which this run did not write"] if others else []


def _table(results: list[Result]) -> str:
    from milp_contract.result import contraction_of

    whole = contraction_of(results[0]).instance
    rows = [["level", "alpha", "beta", "vertices", "edges", f"{whole.problem.objective} saved", "bound", "status"]]
    rows.append(["input", "", "", f"{whole.n:,}", f"{whole.m:,}", "", "", ""])
    for level, result in enumerate(results, 1):
        contraction = contraction_of(result)
        keys, counts = (
            claims.problem_keys(contraction.labelled),
            (*contraction.sizes_after(), result.value, result.bound),
        )
        rows.append([str(level), keys["alpha"], keys["beta"], *(f"{number:,}" for number in counts), result.status])
    return aligned(rows)
