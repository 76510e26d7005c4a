"""What is saved at each of several values of α or β."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import networkx as nx

from combinatorial.errors import InputError, shown
from combinatorial.labelled import Weight
from combinatorial.rationals import spelled
from milp_contract.core.budget import Progress
from milp_contract.core.result import Result, contraction_of
from milp_contract.experiments.scales import STEPS
from milp_contract.experiments.tradeoffs.sweep import Sweep
from milp_contract.files.writing.tables import write_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Point:
    alpha: Fraction
    beta: Fraction
    needs: Fraction  # the least value of the varying parameter at which this same contraction is feasible
    result: Result


@dataclass(frozen=True, kw_only=True)
class Tradeoff:
    """What `tradeoff` found: a point for each value, in ascending order. It prints as a table."""

    varies: str  # "alpha" or "beta"
    points: tuple[Point, ...]
    solves: int
    notices: tuple[str, ...]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the table as CSV."""
        rows = self._rows()
        write_table(path, list(rows[0]), [row.values() for row in rows])

    def plot(self, axes: Axes | None = None) -> Figure:
        """Draw what is saved against the parameter, on these axes or on a new pyplot figure, and return the figure."""
        from milp_contract.experiments.tradeoffs.figure import plot_tradeoff

        return plot_tradeoff(self, axes)

    def __str__(self) -> str:
        rows = self._rows()
        titles = {self.varies: self.varies, "value": f"{rows[0]['objective']} saved", "bound": "bound"}
        titles |= {"status": "status", "vertices_after": "vertices left", "edges_after": "edges left", "needs": "needs"}
        columns = [[title, *(str(row[key]) for row in rows)] for key, title in titles.items()]
        aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
        return "\n".join("  ".join(line) for line in zip(*aligned, strict=True))

    def _rows(self) -> list[dict[str, object]]:
        return [_row(point) for point in self.points]


def _row(point: Point) -> dict[str, object]:
    result, contraction = point.result, contraction_of(point.result)
    instance, (vertices_after, edges_after) = contraction.instance, contraction.sizes_after()
    return {
        "alpha": spelled(point.alpha),
        "beta": spelled(point.beta),
        "weak": instance.weak,
        "objective": instance.objective,
        "value": result.value,
        "bound": result.bound,
        "status": result.status,
        "vertices_after": vertices_after,
        "edges_after": edges_after,
        "needs": spelled(point.needs),
    }


def tradeoff(
    graph: nx.Graph,
    alpha: object = None,
    beta: object = None,
    *,
    values: Iterable[object] | None = None,
    weak: bool = False,
    weight: Weight = ...,
    objective: str = "edges",
    method: str = "auto",
    engine: str = "cpsat",
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Tradeoff:
    """The optimum at each of the `values` of β for the given α (by default 1), or of α for the given β.

    Without `values`, nine are chosen. The time limit is for the whole table.

    >>> [point.result.value for point in tradeoff(nx.cycle_graph(12), alpha=1, values=range(4)).points]
    [0, 2, 4, 6]
    """
    problem = {"weak": weak, "weight": weight, "objective": objective}
    route = {"method": method, "engine": engine, "workers": workers, "seed": seed}
    sweep = Sweep(graph, alpha, beta, time_limit=time_limit, progress=progress, stop=stop, **problem, **route)
    scale = sweep.scale
    if values is None:
        values = [scale.start + k * scale.step for k in range(STEPS + 1)]
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"values must be a list of numbers, not {shown(values)}")
    ascending = sorted({getattr(scale.at(value), scale.name) for value in values})
    if not ascending:
        raise InputError(f"no value of {scale.name} is given")
    _settle(sweep, ascending)
    points = []
    for at in ascending:
        tolerance, (needs, result) = scale.at(at), sweep.best(at)
        points.append(Point(alpha=tolerance.alpha, beta=tolerance.beta, needs=needs, result=result))
    return Tradeoff(varies=scale.name, points=tuple(points), solves=len(sweep.bounds), notices=sweep.notices)


def _settle(sweep: Sweep, waiting: list[Fraction]) -> None:
    """From below, as small tolerances are the quick ones, and in growing strides while the optimum stays the same."""
    stride = 1
    while waiting and (sweep.seconds_left() or not sweep.answers):
        at = waiting[min(stride, len(waiting)) - 1]
        before = sweep.value(waiting[0])
        sweep.solve(at, sweep.seconds_left() / len(waiting), lambda value, bound: value == bound)
        stride = 2 * stride if sweep.bound(at) == before else 1
        waiting = [other for other in waiting if other != at and sweep.value(other) < sweep.bound(other)]
