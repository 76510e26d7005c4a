"""The worked study of docs/gaps.md: how far greedy, the search and the paper's approximations are from the optimum.

python examples/gaps.py [FOLDER]
"""

import math
import sys
from pathlib import Path
from statistics import mean

import networkx as nx
from matplotlib.figure import Figure

import milp_contract as mc
from combinatorial import families

ALGORITHMS = ("search", "greedy", "min-degree", "ball-growing", "top-degree", "high-degree")
TOLERANCES = ((1, 2), (1, 6), (2, 1), (3, 1), (5, 1))  # (α, β). Each approximation can keep at least one
SEEDS = range(3)
FAMILIES = {
    "tree": [families.tree(60, seed) for seed in SEEDS],
    "grid": [families.grid(rows, columns) for rows, columns in ((3, 10), (4, 7), (5, 6))],
    "geometric": [families.geometric(30, seed) for seed in SEEDS],
    "sparse": [families.random_graph(24, 36, seed) for seed in SEEDS],
    "dense": [families.random_graph(10, 22, seed) for seed in SEEDS],
}
# Each is searched at a tolerance that it can keep. The search is left out, as a call takes too long for that.
WORST_AT = {"greedy": (2, 1), "min-degree": (5, 1), "ball-growing": (3, 1), "top-degree": (1, 2), "high-degree": (1, 6)}
WORST_CASES, WORST_EDGES = 1000, 16


def measured(folder: Path) -> list:
    graphs: dict[str, nx.Graph] = {
        f"{family} {number}": graph for family, members in FAMILIES.items() for number, graph in enumerate(members)
    }
    rows = []
    for alpha, beta in TOLERANCES:
        out = folder / f"alpha-{alpha}-beta-{beta}"
        rows += mc.study(graphs, ALGORITHMS, weight=None, alpha=alpha, beta=beta, out=out, figures=[]).rows
    if doubtful := [row for row in rows if not (row.proved and row.feasible)]:
        sys.exit(f"{doubtful[0].algorithm} has no exact ratio on {doubtful[0].instance}: {doubtful[0].note}")
    return rows


def mean_ratio(rows: list, algorithm: str, tolerance: tuple[int, int], family: str = "") -> float:
    """NaN where the algorithm does not apply."""
    chosen = (row for row in rows if (row.algorithm, row.alpha, row.beta) == (algorithm, *tolerance))
    return mean([float(row.ratio) for row in chosen if row.counted and family in ("", row.family)] or [math.nan])


def print_means(rows: list) -> None:
    print("| algorithm |", " | ".join(map(str, TOLERANCES)), "| optimal | furthest off |")
    print("|---" * (3 + len(TOLERANCES)) + "|")
    for algorithm in ALGORITHMS:
        own = [row for row in rows if row.algorithm == algorithm and row.counted]
        worst = min(own, key=lambda row: (row.ratio, -row.best))
        cells = [f"{mean_ratio(rows, algorithm, tolerance):.3f}".replace("nan", "n/a") for tolerance in TOLERANCES]
        cells.append(f"{sum(row.ratio == 1 for row in own)} of {len(own)}")
        cells.append(f"{worst.value} of {worst.best}, on {worst.instance} at ({worst.alpha}, {worst.beta})")
        print(f"| `{algorithm}` |", " | ".join(cells), "|")


def draw(rows: list, path: Path) -> None:
    figure = Figure(figsize=(13, 3.4), layout="constrained")
    panels, width = figure.subplots(1, len(FAMILIES), sharey=True), 0.85 / len(ALGORITHMS)
    for axes, family in zip(panels, FAMILIES, strict=True):
        for place, algorithm in enumerate(ALGORITHMS):
            offset = (place - (len(ALGORITHMS) - 1) / 2) * width
            heights = [mean_ratio(rows, algorithm, tolerance, family) for tolerance in TOLERANCES]
            axes.bar([x + offset for x in range(len(TOLERANCES))], heights, width, label=algorithm)
            for x in (x for x, height in enumerate(heights) if math.isnan(height)):
                axes.plot(x + offset, 0.015, "x", color=f"C{place}", markersize=3)
        axes.set_xticks(range(len(TOLERANCES)), [f"{alpha}, {beta}" for alpha, beta in TOLERANCES], fontsize=9)
        axes.set(title=family, xlabel="α, β")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("mean of value / optimum (×: does not apply)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)


def print_worst_cases(folder: Path) -> None:
    print("| algorithm | (α, β) | value | optimum | vertices | edges |\n|---|---|---|---|---|---|")
    for algorithm, (alpha, beta) in WORST_AT.items():
        effort = {"max_cases": WORST_CASES, "max_edges": WORST_EDGES, "budget": 600}
        found = mc.worst(algorithm, unit=True, alpha=alpha, beta=beta, out=folder / f"worst-{algorithm}.json", **effort)
        found.plot(folder / f"worst-{algorithm}.png")
        case = found.case
        cells = (alpha, beta), case.value, case.best, len(case.graph), len(case.graph.edges)
        print(f"| `{algorithm}` |", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "gaps")
    rows = measured(folder)
    print_means(rows)
    draw(rows, folder / "gaps.png")
    print()
    print_worst_cases(folder)
