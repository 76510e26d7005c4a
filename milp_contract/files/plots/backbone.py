"""The edges that all, some and none of the optima merge."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from milp_contract.backbone import Optima, count_text, kinds_of, labelled_of
from milp_contract.files.plots.drawing import EDGE_GREY, Lines, draw, sketch_of, tolerance_of
from milp_contract.files.plots.layout import positions
from milp_contract.result import conditions_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INCHES = (6.0, 6.4)
# Its name in the legend, its colour, and its width beside a plain edge. The widths tell them apart in grey print too.
STYLES = {
    "always": ("merged in every optimum", "#0072b2", 3.6),
    "sometimes": ("in some", "#e69f00", 2.2),
    "never": ("in none", EDGE_GREY, 0.9),
    "undecided": ("undecided", "#cc79a7", 1.4),
}


def draw_backbone(found: Optima, axes: Axes) -> None:
    labelled = labelled_of(found)
    points, conditions = positions(labelled), labelled.instance.conditions
    ends, lines = points[np.array(labelled.instance.edges, dtype=int).reshape(-1, 2)], []
    for kind, edges in reversed(kinds_of(found).items()):
        name, colour, width = STYLES[kind]
        lines.append(Lines(f"{name} ({len(edges):,})", ends[labelled.indices(edges)], colour, width))
    sketch = sketch_of(labelled, points, lines, note=f"under {conditions_text(conditions)}" if conditions else "")
    draw(axes, sketch, points, f"With {tolerance_of(labelled)}\nvalue {found.value:,}; optima: {count_text(found)}")
