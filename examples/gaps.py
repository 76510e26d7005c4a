"""The worked study of docs/gaps.md: how far greedy, the search and the paper's approximations are from the optimum.

python examples/gaps.py [FOLDER]
"""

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
    "random": [families.random_graph(24, 36, seed) for seed in SEEDS],
}
# Each is searched at a tolerance that it can keep. The search is left out, as a call takes too long for that.
WORST_AT = {"greedy": (2, 1), "min-degree": (5, 1), "ball-growing": (3, 1), "top-degree": (1, 2), "high-degree": (1, 6)}
WORST_CASES, WORST_EDGES = 1000, 16

Means = dict[tuple[str, str, tuple[int, int]], float]  # by family, algorithm and tolerance


def mean_ratios(folder: Path) -> Means:
    graphs: dict[str, nx.Graph] = {
        f"{family} {number}": graph for family, members in FAMILIES.items() for number, graph in enumerate(members)
    }
    rows = []
    for alpha, beta in TOLERANCES:
        out = folder / f"alpha-{alpha}-beta-{beta}"
        rows += mc.study(graphs, ALGORITHMS, weight=None, alpha=alpha, beta=beta, out=out).rows
    if doubtful := [row for row in rows if not (row.proved and row.feasible)]:
        sys.exit(f"{doubtful[0].algorithm} has no exact ratio on {doubtful[0].instance}: {doubtful[0].note}")
    ratios: dict[tuple[str, str, tuple[int, int]], list[float]] = {}
    for row in rows:
        ratios.setdefault((row.instance.split()[0], row.algorithm, (row.alpha, row.beta)), []).append(float(row.ratio))
    return {key: mean(values) for key, values in ratios.items()}


def print_means(means: Means) -> None:
    print("| algorithm |", " | ".join(map(str, TOLERANCES)), "|")
    print("|---" * (1 + len(TOLERANCES)) + "|")
    for algorithm in ALGORITHMS:
        cells = (mean(means[family, algorithm, tolerance] for family in FAMILIES) for tolerance in TOLERANCES)
        print(f"| `{algorithm}` |", " | ".join(f"{cell:.3f}" for cell in cells), "|")


def draw(means: Means, path: Path) -> None:
    figure = Figure(figsize=(12, 3.6), layout="constrained")
    panels, width = figure.subplots(1, len(FAMILIES), sharey=True), 0.85 / len(ALGORITHMS)
    for axes, family in zip(panels, FAMILIES, strict=True):
        for place, algorithm in enumerate(ALGORITHMS):
            offset = (place - (len(ALGORITHMS) - 1) / 2) * width
            heights = [means[family, algorithm, tolerance] for tolerance in TOLERANCES]
            axes.bar([x + offset for x in range(len(TOLERANCES))], heights, width, label=algorithm)
        axes.set_xticks(range(len(TOLERANCES)), map(str, TOLERANCES))
        axes.set(title=family, xlabel="(α, β)")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("mean of value / optimum")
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
    means = mean_ratios(folder)
    print_means(means)
    draw(means, folder / "gaps.png")
    print()
    print_worst_cases(folder)
