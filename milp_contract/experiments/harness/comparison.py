"""A picture of a case, once with an algorithm's answer and once with the best one."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.common.counts import SINGULAR, counted
from combinatorial.common.errors import printable
from combinatorial.problem.labelled import Edge
from milp_contract.experiments.harness.cases import Case
from milp_contract.files.plots.contraction import CONTRACTED_EDGE_SCALE
from milp_contract.files.plots.drawing import EDGE_GREY, PALETTE, Lines, draw, sketch_of, tolerance_of
from milp_contract.files.plots.layout import positions
from milp_contract.files.plots.saving import save

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES = (9.0, 5.2)
LONGEST_NAME = 32


@dataclass(frozen=True)
class Comparison:
    case: Case
    algorithm: str
    edges: list[Edge]
    best_edges: list[Edge]
    is_proved: bool = True
    is_feasible: bool = True
    instance: str = ""

    def save(self, path: str | os.PathLike[str]) -> None:
        save(path, INCHES, lambda figure: self.draw(figure, *figure.subplots(1, 2)))

    def draw(self, figure: Figure, answer: Axes, best: Axes) -> None:
        labelled = self.case.labelled()
        instance, points = labelled.instance, positions(labelled)
        ends = points[np.array(instance.edges, dtype=int).reshape(-1, 2)]
        own_name = short_name(self.algorithm) + ("" if self.is_feasible else " (infeasible)")
        best_name = "the optimum" if self.is_proved else "the best known"
        for axes, name, edges, colour in (
            (answer, own_name, self.edges, PALETTE[1]),
            (best, best_name, self.best_edges, PALETTE[0]),
        ):
            contracted = labelled.indices(edges)
            lines = [
                Lines("", ends, EDGE_GREY),
                Lines("contracted edge", ends[contracted], colour, CONTRACTED_EDGE_SCALE),
            ]
            saved = counted(instance.value(contracted), SINGULAR[self.case.objective], self.case.objective)
            draw(axes, sketch_of(labelled, points, lines), points, f"{name} saves {saved}")
            axes.set_anchor("N")  # or else the layout takes the slack above a drawing for room for its title
        figure.suptitle(", ".join(filter(None, [short_name(self.instance), tolerance_of(labelled)])), parse_math=False)


def short_name(name: str) -> str:
    """A path's end tells most."""
    return printable(name) if len(name) <= LONGEST_NAME else "…" + printable(name[1 - LONGEST_NAME :])
