"""`milp-contract solve`."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from combinatorial.errors import InputError
from milp_contract.cli import claims, options
from milp_contract.cli.claims import JSON_VERSION
from milp_contract.cli.outputs import check_outputs
from milp_contract.cli.watching import interruptible, progress_line, warning_of_a_long_wait
from milp_contract.core.choices import METHODS

if TYPE_CHECKING:
    from milp_contract.core.result import Result
    from milp_contract.files.formats import GraphFile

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
@click.option("--start", metavar="RESULT_JSON", help="Begin from this answer, and never return less.")
@click.option("--confirm", is_flag=True, help="Prove the optimum again by another route.")
@click.option("--certificate", metavar="FILE", help="Write a proof that `check` accepts without trusting the solver.")
@as_json
@click.option("--out", metavar="GRAPH_FILE", help="Write the contracted graph: .graphml, .gml, .csv, .json or .nwk.")
@click.option(
    "--for", "tool", type=click.Choice(["osmnx"], case_sensitive=False), help="Write --out as this program reads it."
)
@click.option("--clusters", metavar="CSV", help="Write each vertex's cluster.")
@click.option("--plot", metavar="PICTURE", help="Draw the graph before and after: .png, .svg or .pdf.")
def command(
    path: str,
    alpha: str | None,
    beta: str | None,
    weak: bool | None,
    start: str | None,
    as_json: bool,
    out: str | None,
    tool: str | None,
    clusters: str | None,
    plot: str | None,
    **search: Any,
) -> None:
    """Find an optimal contraction of the graph in FILE ("-" is standard input).

    Ctrl-C stops the search, and prints and writes the best verified answer. With --start, parameters come from the
    flags, then FILE, then RESULT_JSON.
    """
    from combinatorial.rationals import spelled
    from milp_contract.files import plots, writing
    from milp_contract.solver.solving import solve

    if tool and out is None:
        raise InputError(f"--for {tool} says how to write the graph, so it needs --out FILE.graphml")
    outputs: list[tuple[str | None, Callable[[str], object], Callable[[Result, str], object]]] = [
        (out, partial(writing.check_graph_path, tool=tool), partial(writing.write, tool=tool)),
        (clusters, writing.check_table_path, writing.write_clusters),
        (plot, plots.check_picture_path, plots.save_plot),
    ]
    paths = {"--out": out, "--clusters": clusters, "--plot": plot, "--certificate": search["certificate"]}
    check_outputs(path, paths, start)
    for target, check, _ in outputs:
        if target is not None:
            check(target)
    claim = {} if start is None else claims.read_claim(start, path)
    reading = claims.reading_flags(claim, options.pop_reading(search))
    file = options.read_file(path, **reading)
    notices = (*_taken_from(claim, file), *(() if out is None else writing.check_graph(file.graph, out, tool)))
    tolerance, weak = options.parameters(claims.completed(file, claim), alpha, beta, weak)
    if claim:
        search["start"] = claims.claimed_pairs(claim, file.graph)
        if not _is_given("objective"):
            search["objective"] = claim.get("objective", search["objective"])

    with interruptible() as stop:
        is_proving = search["certificate"] or search["method"] not in ("greedy", "search", "combinatorial")
        may_not_end = search["time_limit"] is None and bool(is_proving)
        with progress_line(stop) as progress, warning_of_a_long_wait(may_not_end):
            result = solve(file.graph, tolerance=tolerance, weak=weak, progress=progress, stop=stop, **search)
        result = replace(result, notices=(*result.notices, *notices))
        options.show_notices(result.notices, file)
        asked = {"alpha": spelled(tolerance.alpha), "beta": spelled(tolerance.beta), "weak": weak}
        asked |= {"objective": search["objective"], **claims.reading_keys(reading)}
        try:
            click.echo(_json(result, asked, stop.is_set()) if as_json else result)
        finally:  # a closed pipe must not cost the files
            for target, _, write in outputs:
                if target is not None:
                    write(result, target)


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
