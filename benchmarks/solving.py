"""The default method beside the `distance` model on each engine. docs/performance.md has the figures.

    python benchmarks/solving.py [--limit 5] [--only grid] [--plot build/proved.png]

Every answer is verified, and every bound must hold for all other answers and theorems. An optimum that nothing else
in its row has proved is put to `confirm=True`, outside the timing.
"""

import sys
import time
from pathlib import Path
from statistics import geometric_mean

import click
import networkx as nx
from matplotlib.figure import Figure
from suite import Case, cases

import milp_contract as mc
from milp_contract.runtime.choices import ENGINES
from milp_contract.solver.precompiling import load_all

DEFAULT = "default"
ROUTES = {DEFAULT: {}} | {f"distance on {engine}": {"method": "distance", "engine": engine} for engine in ENGINES}
Run = tuple[mc.Result, float]  # with the seconds that the call took
Row = dict[str, Run | None]  # None where the model is too large to build


def solve(case: Case, **options: object) -> mc.Result:
    return mc.solve(case.graph, case.alpha, case.beta, weak=case.weak, **options)


def timed(case: Case, route: str, limit: float) -> Run | None:
    start = time.perf_counter()
    try:
        result = solve(case, time_limit=limit, **ROUTES[route])
    except mc.InputError:
        if route == DEFAULT:
            raise
        return None
    return result, time.perf_counter() - start


def proof_seconds(run: Run | None) -> float | None:
    return run[1] if run and run[0].status == "optimal" else None


def checked_by(case: Case, row: Row, limit: float) -> str:
    """What else has proved the default method's optimum. A contradiction ends the benchmark."""
    brackets = {route: (run[0].value, run[0].bound) for route, run in row.items() if run}
    if case.theorem:
        brackets["theorem"] = case.theorem
    if max(value for value, _ in brackets.values()) > min(bound for _, bound in brackets.values()):
        sys.exit(f"{case.name}: these contradict each other: {brackets}")
    proofs = {route.split()[0] for route, (value, bound) in brackets.items() if value == bound}
    if DEFAULT not in proofs:
        return ""
    if others := sorted(proofs - {DEFAULT}):
        return ", ".join(others)
    return ", ".join(solve(case, confirm=True, time_limit=6 * limit).confirmed_by) or "unconfirmed"


def cell(run: Run | None) -> str:
    if not run:
        return "too large"
    result, seconds = run
    return f"{seconds:.3f}" if result.status == "optimal" else f"[{result.value}, {result.bound}]"


def print_summary(rows: list[Row], limit: float) -> None:
    print(f"\n| route | proved of {len(rows)} | time, over the default's |\n|---|--:|--:|")
    for route in ROUTES:
        proved = sum(proof_seconds(row[route]) is not None for row in rows)
        pairs = [(proof_seconds(row[route]) or limit, proof_seconds(row[DEFAULT])) for row in rows if row[route]]
        ratios = [theirs / ours for theirs, ours in pairs if ours]
        print(f"| {route} | {proved} | {f'{geometric_mean(ratios):.0f}×' if ratios else ''} |")


def draw(rows: list[Row], limit: float, path: Path) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for route in ROUTES:
        seconds = sorted(filter(None, (proof_seconds(row[route]) for row in rows)))
        axes.step([1e-4, *seconds, max([limit, *seconds])], [*range(len(seconds) + 1), len(seconds)], where="post")
    axes.set(xscale="log", xlim=(1e-3, limit), ylim=(0, len(rows)))
    axes.set(xlabel="seconds for each instance", ylabel=f"instances proved, of {len(rows)}")
    axes.legend(list(ROUTES), loc="upper left")
    axes.grid(alpha=0.3)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)


@click.command()
@click.option("--limit", type=click.FloatRange(min=0.01), default=5.0, help="Seconds for each instance and route.")
@click.option("--only", default="", help="Only the instances with this in their name.")
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), default="build/proved.png")
def main(limit: float, only: str, plot: Path) -> None:
    """Print the seconds to each proof, or else [value, bound], and plot the instances proved against time."""
    load_all()
    for route in ROUTES:  # imports and child processes start here, outside the timing
        timed(Case("warm-up", nx.grid_2d_graph(3, 4), 2, 1), route, 10)
    print(f"| instance | edges | α, β | optimum | {' | '.join(ROUTES)} | also proved by |")
    print(f"|---|--:|---|{'--:|' * (1 + len(ROUTES))}---|")
    rows = []
    for case in cases():
        if only in case.name:
            rows.append(row := {route: timed(case, route, limit) for route in ROUTES})
            optimum = next((run[0].value for run in row.values() if run and proof_seconds(run)), "")
            tolerance = "its own" if case.theorem else f"{case.alpha}, {case.beta}"
            cells = case.name, f"{case.graph.number_of_edges():,}", tolerance, optimum, *map(cell, row.values())
            print("|", *(f"{text} |" for text in (*cells, checked_by(case, row, limit))), flush=True)
    if not rows:
        raise click.BadParameter(f"no instance has {only!r} in its name", param_hint="--only")
    print_summary(rows, limit)
    draw(rows, limit, plot)
    print(f"\nThe plot is in {plot}.")


if __name__ == "__main__":
    main()
