"""What all pictures of a graph are made of. A point is a complex number."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.common.errors import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EDGE_GREY, VERTEX_GREY = "#9aa0a7", "#5b6168"
LABELLED_UP_TO = 40  # vertices
LABEL_WIDTH = 18
VECTOR_UP_TO = 20_000  # edges or vertices; more would make an SVG or a PDF too slow to open
MARGIN = 0.06  # of the drawing's longer side


def dot_and_line(vertices: int) -> tuple[float, float]:
    """A vertex's diameter and an edge's width, in points. They shrink with the room that each vertex has."""
    dot = min(8.0, max(0.8, 55 / math.sqrt(vertices + 1)))
    return dot, max(0.25, math.sqrt(dot) / 2.4 - 0.1)


def draw_lines(axes: Axes, ends: np.ndarray, colours: str | np.ndarray, width: float) -> None:
    from matplotlib.collections import LineCollection

    segments = list(np.stack([ends.real, ends.imag], axis=-1))
    lines = LineCollection(segments, colors=colours, linewidths=width, capstyle="round", zorder=1)
    lines.set_rasterized(len(ends) > VECTOR_UP_TO)
    axes.add_collection(lines, autolim=False)


def draw_dots(axes: Axes, points: np.ndarray, colours: str | np.ndarray, area: float | np.ndarray) -> None:
    if len(points):
        axes.scatter(points.real, points.imag, area, colours, linewidths=0, rasterized=len(points) > VECTOR_UP_TO)


def draw_label(axes: Axes, point: complex, text: str, diameter: float) -> None:
    from matplotlib.patheffects import withStroke

    label = axes.annotate(text, (point.real, point.imag), (0, diameter / 2 + 3), textcoords="offset points")
    label.set(ha="center", fontsize=8, parse_math=False, usetex=False)
    label.set_path_effects([withStroke(linewidth=2, foreground="white")])


def short(label: Hashable) -> str:
    text = printable(str(label))
    return text if len(text) <= LABEL_WIDTH else text[: LABEL_WIDTH - 1] + "…"


def frame(axes: Axes, points: np.ndarray, title: str) -> None:
    x, y = (points.real, points.imag) if len(points) else np.zeros((2, 1))
    margin = max(np.ptp(x), np.ptp(y)) * MARGIN or 1
    axes.set(xlim=(x.min() - margin, x.max() + margin), ylim=(y.min() - margin, y.max() + margin), aspect="equal")
    axes.set_title(title, fontsize=11)
    axes.set_axis_off()
