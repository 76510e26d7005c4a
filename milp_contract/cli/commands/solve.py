"""`milp-contract solve`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from combinatorial.common.errors import InputError
from milp_contract.cli import claims, conditions, inputs, options
from milp_contract.cli.outputs import check_outputs, files_first, name_system
from milp_contract.cli.watching import (
    METHODS_THAT_END_SOON,
    early_notices,
    interruptible,
    progress_line,
    quieten_dask,
    warning_of_a_long_wait,
)
from milp_contract.runtime.errors import UnwrittenCertificate

if TYPE_CHECKING:
    from milp_contract.files.reading import GraphFile
    from milp_contract.result import Result

Writer = Callable[["Result"], object]


@click.command("solve", short_help="Find an optimal contraction, and write or draw it.", epilog=options.FILE_HELP)
@click.argument("path", metavar="FILE")
@options.tolerance
@options.objective
@conditions.flags
@options.reading
@options.solving
@click.option("--start", metavar="RESULT_JSON", help="Begin from what `solve --json` printed, and never return less.")
@click.option("--confirm", is_flag=True, help="Prove the optimum again, by another method or engine.")
@click.option(
    "--certificate", metavar="CERTIFICATE", help="Write a proof that `check` accepts without trusting the solver."
)
@click.option("--checkpoint", metavar="FOLDER", help="Save the proof there as it goes, and go on from what is there.")
@click.option("--scheduler", metavar="ADDRESS", help="Share the proof among the workers of this Dask cluster.")
@options.as_json
@click.option(
    "--out",
    metavar="GRAPH_FILE",
    help="Write the contracted graph: .graphml, .gml, .csv, .json, .geojson, .nwk or .gr.",
)
@click.option(
    "--marked", metavar="GRAPH_FILE", help="Write the input graph, with each edge marked as contracted or not."
)
@options.writing
@click.option("--clusters", metavar="CSV", help="Write a table of the cluster that each vertex is merged into.")
@click.option("--plot", metavar="PICTURE", help="Draw the graph before and after: .png, .svg or .pdf.")
def command(
    path: str,
    alpha: str | None,
    beta: str | None,
    weak: bool | None,
    start: str | None,
    as_json: bool,
    out: str | None,
    marked: str | None,
    tool: str | None,
    crs: str | None,
    clusters: str | None,
    plot: str | None,
    **settings: Any,
) -> None:
    """Find an optimal contraction of the graph in FILE.

    Give --alpha, --beta or both, unless FILE holds them. A missing A is 1, and a missing B is 0. With --start,
    parameters come from the flags, then FILE, then RESULT_JSON.

    The value is the number of edges saved: those contracted, and the loops and parallel edges that vanish with them.
    No answer saves more than the bound. A proof can take very long, so set --time-limit, or press Ctrl-C: either
    stops the search, and prints and writes the best verified answer.

    \b
    milp-contract solve roads.csv --alpha 5/4 --beta 40 --out small.graphml
    """
    from milp_contract.files.writing import check_graph
    from milp_contract.solver.solving import solve

    if tool and out is None:
        raise InputError(f"--for {tool} says how to write the graph, so it needs --out FILE.graphml")
    paths = {"--out": out, "--marked": marked, "--clusters": clusters, "--plot": plot}
    paths["--certificate"] = settings["certificate"]
    given = conditions.pop_flags(settings)
    check_outputs(paths, graph_path=path, start=start, lists=conditions.files_in(given))
    writers = _writers(out, marked, tool, clusters, plot)

    claim = {} if start is None else claims.read_claim(start, path)
    reading = claims.reading_flags(claim, inputs.pop_reading(settings))
    file = inputs.read_file(path, takes_conditions=True, **reading)
    notices = _taken_from(claim, file)
    name_system(file.graph.graph, crs)
    if out is not None:
        check_graph(file.graph, out, tool)
    if marked is not None:
        check_graph(file.graph, marked)
    tolerance, weak = inputs.parameters(claims.completed(file, claim), alpha, beta, weak)
    settings |= conditions.chosen(given, file, claim)
    if claim:
        settings["start"] = claims.claimed_pairs(claim, file.graph)
        if not _is_given("objective"):
            settings["objective"] = claim.get("objective", settings["objective"])

    with interruptible() as stop:
        is_proving = bool(settings["certificate"]) or settings["method"] not in METHODS_THAT_END_SOON
        may_not_end = is_proving and settings["time_limit"] is None
        failures = []
        if settings["scheduler"]:
            quieten_dask()
        with progress_line(stop) as progress, warning_of_a_long_wait(may_not_end), early_notices() as told:
            try:
                result = solve(file.graph, tolerance=tolerance, weak=weak, progress=progress, stop=stop, **settings)
            except UnwrittenCertificate as error:
                result, failures = error.result, [error]
        interrupted = stop.is_set()
        with files_first([partial(write, result) for write in writers], failures) as warnings:
            result = replace(result, notices=(*result.notices, *notices, *warnings))
            inputs.show_notices([notice for notice in result.notices if notice not in told], file)
            click.echo(claims.result_json(result, claims.reading_keys(reading), interrupted) if as_json else result)


def _writers(
    out: str | None, marked: str | None, tool: str | None, clusters: str | None, plot: str | None
) -> list[Writer]:
    """A function for each file that was asked for. A wrong suffix is refused now, before the solve."""
    from milp_contract.files import plots, writing

    writers: list[Writer] = []
    if out is not None:
        writing.check_graph_path(out, tool)
        writers.append(partial(writing.write, path=out, tool=tool))
    if marked is not None:
        writing.check_graph_path(marked, marked=True)
        writers.append(partial(writing.write, path=marked, marked=True))
    if clusters is not None:
        writing.check_table_path(clusters)
        writers.append(partial(writing.write_clusters, path=clusters))
    if plot is not None:
        plots.check_picture_path(plot)
        writers.append(partial(plots.save_plot, path=plot))
    return writers


def _is_given(flag: str) -> bool:
    return click.get_current_context().get_parameter_source(flag) is not ParameterSource.DEFAULT


def _taken_from(claim: claims.Claim, file: GraphFile) -> list[str]:
    """A notice of what the start alone decides, where that is not the default: nothing else would show it."""
    defaults: dict[str, Any] = {"alpha": 1, "beta": 0, "weak": False}
    defaults = {key: value for key, value in defaults.items() if getattr(file, key) is None}
    defaults["objective"] = "edges"
    taken = [key for key, default in defaults.items() if claim.get(key, default) != default and not _is_given(key)]
    for group in claims.READING_GROUPS:
        if not any(map(_is_given, group)):
            taken += [key for key in map(claims.json_key, group) if claim.get(key, False) is not False]
    listed = ", ".join(f"{key} {claims.parameter_text(claim[key])}" for key in taken)
    return [f"taken from the start: {listed}"] if taken else []
