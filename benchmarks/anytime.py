"""Value and bound against time, on large graphs with a tolerance that is too loose for a proof.

    python benchmarks/anytime.py [--limit 20] [--plot build/anytime.png]
    python benchmarks/anytime.py --file NETWORK --alpha 2 --beta 0.5

docs/performance.md has the figures.
"""

from collections.abc import Iterator
from pathlib import Path

import click
import networkx as nx
from matplotlib.figure import Figure
from suite import Case

import milp_contract as mc
from combinatorial.families import geometric, grid
from milp_contract.runtime.budget import Progress
from milp_contract.solver.precompiling import load_all

MOMENTS = 1, 3, 10  # seconds


def cases() -> Iterator[Case]:
    yield Case("road map 3,000", geometric(3000, 1), 2, 100)
    yield Case("road map 30,000", geometric(30_000, 1), "5/4", 100)
    yield Case("road map 3,000, additive", geometric(3000, 1), 1, 100)
    yield Case("road map 3,000, weak", geometric(3000, 1), 2, 50, weak=True)
    yield Case("grid 50×50", grid(50, 50), 2, 1)
    yield Case("scale-free 3,000", nx.barabasi_albert_graph(3000, 2, seed=1), 2, 1)


def history(case: Case, limit: float) -> list[Progress]:
    """Each report of progress, and last the verified result."""
    reports: list[Progress] = []
    result = mc.solve(case.graph, case.alpha, case.beta, weak=case.weak, time_limit=limit, progress=reports.append)
    return [*reports, Progress(result.status, result.value, result.bound, result.seconds)]


def print_row(case: Case, reports: list[Progress]) -> None:
    last = reports[-1]
    early = (max((report.value for report in reports if report.seconds <= moment), default=0) for moment in MOMENTS)
    shares = (f"{value / max(1, last.value):.0%}" for value in early)
    problem = case.name, f"{case.graph.number_of_edges():,}", f"{case.alpha}, {case.beta}"
    outcome = f"{last.value:,}", f"{last.bound / max(1, last.value):.2f}", f"{last.seconds:.1f}"
    print("|", " | ".join((*problem, *shares, *outcome)), "|", flush=True)


def draw(histories: dict[str, list[Progress]], path: Path) -> None:
    columns = min(3, len(histories))
    rows = -(-len(histories) // columns)
    figure = Figure(figsize=(3.3 * columns, 2.6 * rows), layout="constrained")
    for i, (title, reports) in enumerate(histories.items()):
        axes, seconds = figure.add_subplot(rows, columns, i + 1), [report.seconds for report in reports]
        axes.step(seconds, [report.bound for report in reports], where="post", label="bound", color="tab:red")
        axes.step(seconds, [report.value for report in reports], where="post", label="value", color="tab:blue")
        axes.set(xlabel="seconds", ylabel="edges saved", xlim=(0, None), ylim=(0, None))
        axes.set_title(title, fontsize=10)
        axes.grid(alpha=0.3)
    figure.axes[0].legend(loc="lower right")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)


@click.command()
@click.option("--limit", type=click.FloatRange(min=0.01), default=20.0, help="Seconds for each instance.")
@click.option("--file", type=click.Path(exists=True, dir_okay=False, path_type=Path), help="A graph of your own.")
@click.option("--alpha", default="2", help="For --file.")
@click.option("--beta", default="1", help="For --file.")
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), default="build/anytime.png")
def main(limit: float, file: Path | None, alpha: str, beta: str, plot: Path) -> None:
    """Print how much of its last value each run had early on and how far its bound came, and plot both."""
    load_all()
    moments = " | ".join(f"at {moment} s" for moment in MOMENTS)
    print(f"| instance | edges | α, β | {moments} | value | bound / value | seconds |")
    print(f"|---|--:|---|{'--:|' * (3 + len(MOMENTS))}")
    histories = {}
    for case in [Case(file.name, mc.read(file).graph, alpha, beta)] if file else cases():
        histories[f"{case.name} ({case.alpha}, {case.beta})"] = reports = history(case, limit)
        print_row(case, reports)
    draw(histories, plot)
    print(f"\nThe plot is in {plot}.")


if __name__ == "__main__":
    main()
