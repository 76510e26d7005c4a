"""The graph before and after, side by side, with a colour for each cluster."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, printable
from milp_contract.files.arguments import check_result
from milp_contract.files.plots.layout import positions
from milp_contract.files.plots.saving import save
from milp_contract.files.wording import counted_vertices
from milp_contract.result import Result, contraction_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES = (11.0, 5.8)
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b52ab", "#b2182b")
EDGE_GREY, VERTEX_GREY = "#9aa0a7", "#5b6168"
LABELLED_UP_TO = 40  # vertices
LABEL_WIDTH = 18
VECTOR_UP_TO = 20_000  # edges or vertices; more would make an SVG or a PDF too slow to open
LARGEST_CLUSTER = 24  # its diameter, in points
LONE_VERTEX_SCALE = 0.75  # beside a vertex that is merged
CONTRACTED_EDGE_SCALE = 2.8  # beside an edge that stays
MARGIN = 0.06  # of the drawing's longer side


def plot(result: Result, axes: Iterable[Axes] | None = None) -> Figure:
    """Draw a graph and its contraction side by side.

    Each cluster of merged vertices has a colour, and the titles give the sizes
    and say whether the result is optimal. Graphs of up to 40 vertices are
    labelled. If most vertices have coordinates, under ``x`` and ``y`` or under
    ``pos``, they stand there, and what looks like longitude and latitude is
    projected. Otherwise the vertices are placed by their distances.

    Parameters
    ----------
    result : Result
        What ``solve`` returned.
    axes : pair of matplotlib.axes.Axes, optional
        Where to draw the graph before and after, as from
        ``pyplot.subplots(1, 2)``. By default a new pyplot figure is made.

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

    check_result(result)
    if axes is None:
        from matplotlib import pyplot

        _, axes = pyplot.subplots(1, 2, figsize=INCHES, layout="constrained")
    pair = list(axes) if isinstance(axes, Iterable) else []
    if len(pair) != 2 or not all(isinstance(one, Axes) for one in pair):
        raise InputError("axes must be two matplotlib axes, for before and after, as from pyplot.subplots(1, 2)")
    _draw(result, *pair)
    return pair[0].figure.figure


def save_plot(result: Result, path: str | os.PathLike[str]) -> None:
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
    dot, line = _dot_and_line(instance.n)
    lone_area = (LONE_VERTEX_SCALE * dot) ** 2

    _lines(before, points[edges], EDGE_GREY, line)
    _lines(before, points[inside], colours[cluster[inside[:, 0]]], CONTRACTED_EDGE_SCALE * line)
    _dots(before, points[alone], VERTEX_GREY, lone_area)
    _dots(before, points[merged], colours[cluster[merged]], dot**2)
    _lines(after, centres[remaining], EDGE_GREY, line)
    _dots(after, points[alone], VERTEX_GREY, lone_area)
    _dots(after, centres[heads], colours[heads], np.minimum(dot**2 * size[heads], LARGEST_CLUSTER**2))
    if instance.n <= LABELLED_UP_TO:
        for v, label in enumerate(labels):
            _label(before, points[v], _short(label), dot)
            if size[v]:
                more = f" +{size[v] - 1}" if size[v] > 1 else ""
                _label(after, centres[v], _short(label) + more, min(LARGEST_CLUSTER, dot * math.sqrt(size[v])))

    proof = "optimal" if result.status == "optimal" else "not proved optimal"
    _frame(before, points, f"Before: {_sizes(instance.n, instance.m)}")
    _frame(after, points, f"After: {_sizes(len(set(first)), len(remaining))} ({proof})")


def _dot_and_line(vertices: int) -> tuple[float, float]:
    """A vertex's diameter and an edge's width, in points. They shrink with the room that each vertex has."""
    dot = min(8.0, max(0.8, 55 / math.sqrt(vertices + 1)))
    return dot, max(0.25, math.sqrt(dot) / 2.4 - 0.1)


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


def _lines(axes: Axes, ends: np.ndarray, colours: str | np.ndarray, width: float) -> None:
    from matplotlib.collections import LineCollection

    segments = list(np.stack([ends.real, ends.imag], axis=-1))
    lines = LineCollection(segments, colors=colours, linewidths=width, capstyle="round", zorder=1)
    lines.set_rasterized(len(ends) > VECTOR_UP_TO)
    axes.add_collection(lines, autolim=False)


def _dots(axes: Axes, points: np.ndarray, colours: str | np.ndarray, area: float | np.ndarray) -> None:
    if len(points):
        axes.scatter(points.real, points.imag, area, colours, linewidths=0, rasterized=len(points) > VECTOR_UP_TO)


def _label(axes: Axes, point: complex, text: str, diameter: float) -> None:
    from matplotlib.patheffects import withStroke

    label = axes.annotate(text, (point.real, point.imag), (0, diameter / 2 + 3), textcoords="offset points")
    label.set(ha="center", fontsize=8, parse_math=False, usetex=False)
    label.set_path_effects([withStroke(linewidth=2, foreground="white")])


def _short(label: Hashable) -> str:
    text = printable(str(label))
    return text if len(text) <= LABEL_WIDTH else text[: LABEL_WIDTH - 1] + "…"


def _sizes(n: int, m: int) -> str:
    return f"{counted_vertices(n)}, {counted(m, 'edge')}"


def _frame(axes: Axes, points: np.ndarray, title: str) -> None:
    x, y = (points.real, points.imag) if len(points) else np.zeros((2, 1))
    margin = max(np.ptp(x), np.ptp(y)) * MARGIN or 1
    axes.set(xlim=(x.min() - margin, x.max() + margin), ylim=(y.min() - margin, y.max() + margin), aspect="equal")
    axes.set_title(title, fontsize=11)
    axes.set_axis_off()
