"""The graph before and after, side by side, with a colour for each cluster."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError
from milp_contract.backbone import Optima
from milp_contract.files.arguments import check_result
from milp_contract.files.plots import backbone
from milp_contract.files.plots.drawing import (
    EDGE_GREY,
    LABELLED_UP_TO,
    VERTEX_GREY,
    dot_and_line,
    draw_dots,
    draw_label,
    draw_lines,
    frame,
    short,
)
from milp_contract.files.plots.layout import positions
from milp_contract.files.plots.saving import pyplot_figure, save
from milp_contract.files.wording import counted_vertices
from milp_contract.result import Result, contraction_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES = (11.0, 5.8)
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b52ab", "#b2182b")
LARGEST_CLUSTER = 24  # its diameter, in points
LONE_VERTEX_SCALE = 0.75  # beside a vertex that is merged
CONTRACTED_EDGE_SCALE = 2.8  # beside an edge that stays


def plot(result: Result | Optima, axes: Axes | Iterable[Axes] | None = None) -> Figure:
    """Draw a graph and its contraction side by side, or the edges that the optima merge.

    Each cluster of merged vertices has a colour, and the titles give the sizes
    and say whether the result is optimal. Graphs of up to 40 vertices are
    labelled. If most vertices have coordinates, under ``x`` and ``y`` or under
    ``pos``, they stand there, and what looks like longitude and latitude is
    projected. Otherwise the vertices are placed by their distances.

    Parameters
    ----------
    result : Result or Optima
        What ``solve`` or ``optima`` returned. The latter gives one picture, of
        the edges that all, some and none of the optima merge.
    axes : pair of matplotlib.axes.Axes, optional
        Where to draw the graph before and after, as from
        ``pyplot.subplots(1, 2)``; for optima, one axes. By default a new pyplot
        figure is made.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that holds the axes. It is neither shown nor saved: call
        ``pyplot.show()``, or its ``savefig``.

    Raises
    ------
    InputError
        If ``result`` is not a ``Result``, or ``axes`` is not two matplotlib axes.

    Examples
    --------
    >>> result = mc.solve(nx.path_graph(6), beta=2)
    >>> figure = mc.plot(result)
    >>> [axes.get_title() for axes in figure.axes]
    ['Before: 6 vertices, 5 edges', 'After: 4 vertices, 3 edges (optimal)']
    >>> figure.savefig("contraction.svg")
    """
    from matplotlib.axes import Axes

    if isinstance(result, Optima):
        return backbone.plot(result, axes)
    check_result(result)
    if axes is None:
        axes = pyplot_figure(INCHES).subplots(1, 2)
    pair = list(axes) if isinstance(axes, Iterable) else []
    if len(pair) != 2 or not all(isinstance(one, Axes) for one in pair):
        raise InputError("axes must be two matplotlib axes, for before and after, as from pyplot.subplots(1, 2)")
    _draw(result, *pair)
    return pair[0].figure.figure


def save_plot(result: Result | Optima, path: str | os.PathLike[str]) -> None:
    if isinstance(result, Optima):
        return save(path, backbone.INCHES, lambda figure: plot(result, figure.subplots()))
    save(path, INCHES, lambda figure: plot(result, figure.subplots(1, 2)))


def _draw(result: Result, before: Axes, after: Axes) -> None:
    contraction = contraction_of(result)
    instance, labels, first = contraction.instance, contraction.labelled.labels, contraction.cluster_by_vertex()
    cluster, points = np.array(first, dtype=int), positions(contraction.labelled)
    edges = np.array(instance.edges, dtype=int).reshape(-1, 2)
    remaining = np.array(list(instance.remaining_edges(first)), dtype=int).reshape(-1, 2)
    inside = edges[cluster[edges[:, 0]] == cluster[edges[:, 1]]]
    size = np.bincount(cluster, minlength=instance.n)
    centres = np.zeros_like(points)
    np.add.at(centres, cluster, points / size[cluster])
    colours = _colours(size, remaining)
    alone, merged, heads = size == 1, size[cluster] > 1, size > 1
    dot, line = dot_and_line(instance.n)
    lone_area = (LONE_VERTEX_SCALE * dot) ** 2

    draw_lines(before, points[edges], EDGE_GREY, line)
    draw_lines(before, points[inside], colours[cluster[inside[:, 0]]], CONTRACTED_EDGE_SCALE * line)
    draw_dots(before, points[alone], VERTEX_GREY, lone_area)
    draw_dots(before, points[merged], colours[cluster[merged]], dot**2)
    draw_lines(after, centres[remaining], EDGE_GREY, line)
    draw_dots(after, points[alone], VERTEX_GREY, lone_area)
    draw_dots(after, centres[heads], colours[heads], np.minimum(dot**2 * size[heads], LARGEST_CLUSTER**2))
    if instance.n <= LABELLED_UP_TO:
        for v, label in enumerate(labels):
            draw_label(before, points[v], short(label), dot)
            if size[v]:
                more = f" +{size[v] - 1}" if size[v] > 1 else ""
                draw_label(after, centres[v], short(label) + more, min(LARGEST_CLUSTER, dot * math.sqrt(size[v])))

    proof = "optimal" if result.status == "optimal" else "not proved optimal"
    frame(before, points, f"Before: {_sizes(instance.n, instance.m)}")
    frame(after, points, f"After: {_sizes(len(set(first)), len(remaining))} ({proof})")


def _colours(size: np.ndarray, adjacent: np.ndarray) -> np.ndarray:
    """The palette in turn, passing over the colours of adjacent clusters."""
    earlier: dict[int, list[int]] = {}
    for a, b in adjacent[(size[adjacent] > 1).all(axis=1)].tolist():
        earlier.setdefault(b, []).append(a)
    colour = np.zeros(len(size), dtype=int)
    for turn, v in enumerate(np.flatnonzero(size > 1).tolist()):
        taken = {colour[w] for w in earlier.get(v, ())}
        colour[v] = min(range(len(PALETTE)), key=lambda c: (c in taken, (c - turn) % len(PALETTE)))
    return np.array(PALETTE)[colour]


def _sizes(n: int, m: int) -> str:
    return f"{counted_vertices(n)}, {counted(m, 'edge')}"
