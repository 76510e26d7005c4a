"""The edges that all, some and none of the optima merge."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from combinatorial.common.errors import InputError
from milp_contract.backbone import Optima, count_text, kinds_of, labelled_of
from milp_contract.files.plots import drawing
from milp_contract.files.plots.layout import positions
from milp_contract.files.plots.saving import pyplot_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INCHES = (7.0, 6.5)
# Its name in the legend, its colour, and its width beside a plain edge. The widths tell them apart in grey print too.
STYLES = {
    "always": ("merged in every optimum", "#0072b2", 3.6),
    "sometimes": ("in some", "#e69f00", 2.2),
    "never": ("in none", drawing.EDGE_GREY, 0.9),
    "undecided": ("undecided", "#cc79a7", 1.4),
}


def plot(found: Optima, axes: object) -> Figure:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

    if axes is None:
        axes = pyplot_figure(INCHES).subplots()
    if not isinstance(axes, Axes):
        raise InputError("for optima, axes must be one matplotlib axes, as from pyplot.subplots()")
    labelled = labelled_of(found)
    instance, points, legend = labelled.instance, positions(labelled), []
    (dot, line), ends = drawing.dot_and_line(instance.n), np.array(instance.edges, dtype=int).reshape(-1, 2)
    for kind, edges in reversed(kinds_of(found).items()):
        name, colour, width = STYLES[kind]
        drawing.draw_lines(axes, points[ends[labelled.indices(edges)]], colour, width * line)
        legend.append(Line2D([], [], color=colour, linewidth=width, label=f"{name} ({len(edges):,})"))
    drawing.draw_dots(axes, points, drawing.VERTEX_GREY, (0.75 * dot) ** 2)
    if instance.n <= drawing.LABELLED_UP_TO:
        for point, label in zip(points, labelled.labels, strict=True):
            drawing.draw_label(axes, point, drawing.short(label), dot)
    drawing.frame(axes, points, f"Value {found.value:,}; optima: {count_text(found)}")
    axes.legend(handles=legend[::-1], loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False, fontsize=9)
    return axes.figure.figure
