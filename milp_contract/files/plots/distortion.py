"""Each pair's distance after contracting against its distance before, with the tolerance drawn in."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from combinatorial.common.errors import InputError
from milp_contract.files.plots.drawing import PALETTE, VERTEX_GREY, short, tolerance_of
from milp_contract.losses import Distances, Distortion, distances_of, pairs_text
from milp_contract.text.rounded import rounded

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INCHES = (6.6, 5.8)
CELLS = 200  # along each axis; the pairs in one cell are drawn as one of them, darker the more they are
DRAWN_RANGE = (1e-250, 1e250)


def draw_distortion(report: Distortion, axes: Axes) -> None:
    from matplotlib.colors import LinearSegmentedColormap, LogNorm
    from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

    distances = distances_of(report)
    labelled = distances.labelled
    if not DRAWN_RANGE[0] < (exact := labelled.length(distances.longest)) < DRAWN_RANGE[1]:
        raise InputError(f"distances such as {rounded(exact)} are too {'large' if exact > 1 else 'small'} to draw")
    longest = float(exact)
    cell = (distances.before * CELLS).astype(int) * (CELLS + 1) + (distances.after * CELLS).astype(int)
    _, first, counts = np.unique(cell, return_index=True, return_counts=True)
    colours = LinearSegmentedColormap.from_list("pairs", ["#8ec4e6", PALETTE[0], "#04182b"])
    x, y, area = longest * distances.before[first], longest * distances.after[first], 6000 / (len(first) + 200)
    norm = LogNorm(1, counts.max(initial=10))
    dots = axes.scatter(x, y, max(3.5, area), counts, cmap=colours, norm=norm, linewidths=0, zorder=2)
    bar = axes.figure.colorbar(dots, ax=axes, label="pairs at a point", shrink=0.7, ticks=LogLocator())
    bar.ax.yaxis.set(major_formatter=StrMethodFormatter("{x:,.0f}"), minor_locator=NullLocator())

    axes.plot([0, longest], [0, longest], color=VERTEX_GREY, linewidth=0.8, label="no loss", zorder=1)
    if distances.has_tolerance:
        exempt = " (merged pairs are exempt)" if labelled.instance.problem.weak else ""
        name = f"the least allowed by {tolerance_of(labelled)}{exempt}"
        axes.plot(*(longest * _required(distances)), color=PALETTE[1], linewidth=1.4, label=name, zorder=3)
    if report.worst:
        seen = " seen" if report.sampled else ""
        name = f"largest loss{seen}, {rounded(report.loss)}: {' and '.join(map(short, report.worst))}"
        axes.plot(float(report.before), float(report.after), "o", color="black", mfc="none", ms=10, label=name)
    for text in axes.legend(frameon=False, loc="upper left", fontsize=9).get_texts():
        text.set(parse_math=False, usetex=False)
    limits = (-0.02 * longest, 1.04 * longest)
    axes.set(xlabel="distance before", ylabel="distance after", xlim=limits, ylim=limits, aspect="equal")
    axes.set_title(f"Mean loss {rounded(report.mean_loss)}, over {pairs_text(report)}", fontsize=11)
    axes.spines[["top", "right"]].set_visible(False)


def _required(distances: Distances) -> np.ndarray:
    """Distances and the least that each may become, as shares of the longest."""
    problem, longest = distances.labelled.instance.problem, distances.longest
    if affine := problem.affine:
        at: list[Any] = [0, min(longest, affine.alpha * affine.beta), longest]
    else:
        at = sorted({longest * step // CELLS for step in range(CELLS + 1)})
    return np.array([(float(d / longest), float(max(0, problem.tolerance(d)) / longest)) for d in at]).T
