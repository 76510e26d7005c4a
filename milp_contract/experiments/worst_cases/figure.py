"""A worst case with the algorithm's answer and with the optimum, and the least ratio by size."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from milp_contract.experiments.harness.comparison import Comparison
from milp_contract.experiments.worst_cases.bad_case import BadCase
from milp_contract.files.plots.drawing import EDGE_GREY, PALETTE
from milp_contract.files.plots.saving import save

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES = (12.0, 5.0)


def save_figure(
    comparison: Comparison, by_size: Mapping[int, BadCase], searched: Mapping[int, int], path: str | os.PathLike[str]
) -> None:
    def draw(figure: Figure) -> None:
        axes = figure.subplot_mosaic("AOT;AOE", width_ratios=(5, 5, 4), height_ratios=(5, 2))
        _trend(axes["T"], axes["E"], by_size, searched)
        comparison.draw(figure, axes["A"], axes["O"])

    save(path, INCHES, draw)


def _trend(trend: Axes, effort: Axes, by_size: Mapping[int, BadCase], searched: Mapping[int, int]) -> None:
    """A ratio that rises with the size usually means only that the size was searched less."""
    from matplotlib.ticker import MaxNLocator

    trend.plot(list(by_size), [float(case.ratio) for case in by_size.values()], "o-", color=PALETTE[1], markersize=4)
    trend.set(ylabel="value / optimum", ylim=(-0.04, 1.04))
    trend.set_title("the least ratio found", fontsize=11)
    trend.sharex(effort)
    trend.tick_params(labelbottom=False)
    effort.bar(list(searched), list(searched.values()), color=EDGE_GREY)
    effort.set(xlabel="edges", ylabel="cases tried")
    effort.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    effort.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    for axes in (trend, effort):
        axes.spines[["top", "right"]].set_visible(False)
        axes.set_axisbelow(True)
        axes.grid(alpha=0.25)
