"""`milp-contract distortion`."""

from __future__ import annotations

import json
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from combinatorial.problem.rationals import spelled
from milp_contract.cli import claims, inputs, options
from milp_contract.cli.outputs import check_outputs, files_first

if TYPE_CHECKING:
    from milp_contract.losses import Distortion


@click.command("distortion", short_help="Measure what an answer did to the distances.", epilog=options.FILE_HELP)
@click.argument("path", metavar="FILE")
@click.argument("result_path", metavar="RESULT_JSON")
@options.tolerance
@options.reading
@click.option(
    "--most", type=click.IntRange(min=1), metavar="N", help="Compare about so many pairs at most.  [default: 2000000]"
)
@click.option("--seed", type=int, default=0, show_default=True, metavar="N", help="Seed of the sample.")
@options.as_json
@click.option("--plot", metavar="PICTURE", help="Draw new against old distances: .png, .svg or .pdf.")
def command(
    path: str,
    result_path: str,
    alpha: str | None,
    beta: str | None,
    weak: bool | None,
    most: int | None,
    seed: int,
    as_json: bool,
    plot: str | None,
    **reading: Any,
) -> None:
    """Measure how much shorter the distances in FILE become under an answer.

    RESULT_JSON is what `solve --json` printed, or a result that `levels` wrote. A pair's loss is its distance before,
    less its distance after. A small graph has all its pairs compared, and a large one a sample.

    The tolerance is only drawn, and `verify` checks it. It comes from the flags, then RESULT_JSON, then FILE.

    \b
    milp-contract distortion roads.csv result.json --plot losses.png
    """
    from milp_contract.files import plots
    from milp_contract.losses import MOST_PAIRS, distances_of, distortion

    check_outputs({"--plot": plot}, graph_path=path, lists={result_path: "the result"})
    if plot is not None:
        plots.check_picture_path(plot)
    claim = claims.read_claim(result_path, path)
    file = inputs.read_file(path, takes_conditions=True, **claims.reading_flags(claim, reading))
    asked = replace(file, **{key: claim[key] for key in ("alpha", "beta", "weak") if key in claim})
    drawn: dict[str, Any] = {}
    if any(given is not None for given in (alpha, beta, asked.alpha, asked.beta)):
        drawn["tolerance"], drawn["weak"] = inputs.parameters(asked, alpha, beta, weak)
    report = distortion(
        file.graph, claims.claimed_pairs(claim, file.graph), most=most or MOST_PAIRS, seed=seed, **drawn
    )

    instance = distances_of(report).labelled.instance
    notices = list(report.notices)
    for key, size in ("vertices", instance.n), ("edges", instance.m):
        if claim.get(key, size) != size:
            notices.append(f"the result is about a graph with {claim[key]:,} {key}, and this one has {size:,}")
    with files_first([] if plot is None else [partial(plots.save_plot, report, plot)]):
        inputs.show_notices(notices, file)
        click.echo(_json(report, seed, notices) if as_json else report)


def _json(report: Distortion, seed: int, notices: list[str]) -> str:
    worst = report.worst and {"pair": report.worst, "before": spelled(report.before), "after": spelled(report.after)}
    answer = {
        "version": claims.JSON_VERSION,
        "pairs": report.pairs,
        "all_pairs": report.all_pairs,
        "sampled": report.sampled,
        "seed": seed,
        "loss": spelled(report.loss),
        "mean_loss": spelled(report.mean_loss),
        "mean_distance": spelled(report.mean_distance),
        "quantiles": {part: spelled(loss) for part, loss in report.quantiles.items()},
        "worst": worst,
        "notices": notices,
    }
    return json.dumps(answer, default=str)
