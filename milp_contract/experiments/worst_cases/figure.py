"""A worst case with the algorithm's answer and with the optimum, and the least ratio by size."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import networkx as nx

from combinatorial.common.errors import printable
from combinatorial.problem.labelled import Edge
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.harness.cases import tolerance_text
from milp_contract.experiments.worst_cases.bad_case import BadCase
from milp_contract.files.plots.contraction import EDGE_GREY, LABELLED_UP_TO, PALETTE, VERTEX_GREY
from milp_contract.files.plots.saving import save

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES = (11.0, 4.2)


def save_figure(algorithm: str, case: BadCase, by_size: Mapping[int, BadCase], path: str | os.PathLike[str]) -> None:
    def draw(figure: Figure) -> None:
        answer, optimum, growth = figure.subplots(1, 3, width_ratios=(5, 5, 4))
        places = nx.kamada_kawai_layout(case.graph, weight=None)
        _contraction(answer, case.graph, places, case.edges, PALETTE[1], f"the algorithm saves {case.value}")
        _contraction(optimum, case.graph, places, case.best_edges, PALETTE[0], f"the optimum saves {case.best}")
        _growth(growth, by_size)
        tolerance = tolerance_text(case.alpha, case.beta, case.weak)
        figure.suptitle(f"{printable(algorithm)[-60:]} with {tolerance}; contracted edges are thick", parse_math=False)

    save(path, INCHES, draw)


def _contraction(
    axes: Axes, graph: nx.Graph, places: Mapping[Hashable, Any], edges: list[Edge], colour: str, title: str
) -> None:
    nx.draw_networkx_edges(graph, places, edge_color=EDGE_GREY, ax=axes)
    nx.draw_networkx_edges(graph, places, edges, edge_color=colour, width=4, ax=axes)
    nx.draw_networkx_nodes(graph, places, node_size=190, node_color="white", edgecolors=VERTEX_GREY, ax=axes)
    nx.draw_networkx_labels(graph, places, font_size=7, ax=axes)
    if len(graph.edges) <= LABELLED_UP_TO:
        for u, v, length in graph.edges(data="weight"):
            box = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
            x, y = 0.58 * places[u] + 0.42 * places[v]  # edges often cross in their middles
            axes.text(x, y, spelled(length), size=8, ha="center", va="center", bbox=box)
    axes.set_title(title, fontsize=11)
    axes.set_axis_off()


def _growth(axes: Axes, by_size: Mapping[int, BadCase]) -> None:
    from matplotlib.ticker import MaxNLocator

    axes.plot(list(by_size), [float(case.ratio) for case in by_size.values()], "o-", color=PALETTE[1], markersize=4)
    axes.set(xlabel="edges", ylabel="value / optimum", ylim=(-0.04, 1.04))
    axes.set_title("the least ratio found", fontsize=11)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
