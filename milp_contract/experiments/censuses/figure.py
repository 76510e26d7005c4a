"""How many graphs have each optimum, by their edges or by what an algorithm found, and its worst ratio by size."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from milp_contract.experiments.censuses.rows import CensusRow, grouped, total, worst_of
from milp_contract.files.plots.drawing import EDGE_GREY, PALETTE
from milp_contract.files.plots.saving import save

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES, WITH_ALGORITHM_INCHES = (7.0, 5.0), (11.0, 4.6)


def save_figure(rows: Sequence[CensusRow], has_algorithm: bool, title: str, path: str | os.PathLike[str]) -> None:
    def draw(figure: Figure) -> None:
        figure.suptitle(title, parse_math=False, wrap=True)
        if not has_algorithm:
            return _heat_map(figure.subplots(), [(row.edges, row.value, row.count) for row in rows], "edges", "optimum")
        results, ratios = figure.subplots(1, 2, width_ratios=(3, 2))
        if feasible := [(row.value, row.found, row.count) for row in rows if row.found is not None]:
            _heat_map(results, feasible, "optimum", "found")
            results.axline((feasible[0][0],) * 2, slope=1, color=EDGE_GREY, linewidth=0.8, zorder=0)
        if failed := total(row for row in rows if row.found is None):
            results.set_title(f"not shown: {failed:,} with no feasible answer", fontsize=10)
        _worst_ratios(ratios, rows)

    save(path, WITH_ALGORITHM_INCHES if has_algorithm else INCHES, draw)


def _heat_map(axes: Axes, cells: Sequence[tuple[int, int, int]], across: str, up: str) -> None:
    """Each cell is x, y and a count."""
    from matplotlib.collections import PatchCollection
    from matplotlib.colors import LogNorm
    from matplotlib.patches import Rectangle

    counts = Counter[tuple[int, int]]()
    for x, y, count in cells:
        counts[x, y] += count
    squares = PatchCollection(
        [Rectangle((x - 0.5, y - 0.5), 1, 1) for x, y in counts],
        array=list(counts.values()),
        norm=LogNorm(1, max(10, *counts.values())),
        cmap="viridis_r",
        edgecolor="face",  # so that a square shows even where the axes span thousands
    )
    axes.add_collection(squares)
    axes.autoscale_view()
    axes.figure.colorbar(squares, ax=axes, label="graphs")
    _label(axes, across, up, whole=("x", "y"))


def _worst_ratios(axes: Axes, rows: Sequence[CensusRow]) -> None:
    worst = list(filter(None, map(worst_of, grouped(rows, lambda row: row.vertices).values())))
    axes.plot([row.vertices for row in worst], [float(row.ratio or 0) for row in worst], "o-", color=PALETTE[1])
    axes.set_ylim(-0.04, 1.04)
    axes.grid(alpha=0.25)
    _label(axes, "vertices", "worst ratio of found to optimum", whole=("x",))


def _label(axes: Axes, across: str, up: str, whole: Sequence[str]) -> None:
    from matplotlib.ticker import MaxNLocator

    axes.set(xlabel=across, ylabel=up)
    for name in whole:
        getattr(axes, f"{name}axis").set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
