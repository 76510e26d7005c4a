"""What is saved at each of several values of α or β."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import networkx as nx

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import Weight
from combinatorial.problem.rationals import spelled
from combinatorial.problem.tolerance import affine_from
from milp_contract.experiments.harness.settings import several
from milp_contract.experiments.scales import STEPS
from milp_contract.experiments.tradeoffs.filling import fill
from milp_contract.experiments.tradeoffs.point import Point
from milp_contract.experiments.tradeoffs.sweep import Sweep
from milp_contract.files.writing.tables import write_table
from milp_contract.result import contraction_of
from milp_contract.runtime.budget import Progress
from milp_contract.text.columns import aligned

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Tradeoff:
    """What ``tradeoff`` found. It prints as a table.

    Attributes
    ----------
    varies : str
        ``"alpha"`` or ``"beta"``.
    points : tuple of Point
        For each value that is held, one for each distinct value that is tried. Both ascend.
    solves : int
        How many solves it took, the greedy ones included.
    notices : tuple of str
        Sentences worth showing to a person, such as what was folded in the graph.
    """

    varies: str
    points: tuple[Point, ...]
    solves: int
    notices: tuple[str, ...]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the table as CSV.

        The columns are ``alpha``, ``beta``, ``weak``, ``objective``, ``value``, ``bound``, ``status``,
        ``vertices_after``, ``edges_after`` and ``needs``.

        Parameters
        ----------
        path : str or os.PathLike
            A name that ends in ``.csv``.

        Raises
        ------
        InputError
            If the file has another ending, or cannot be written.
        """
        rows = self._rows()
        write_table(path, list(rows[0]), [row.values() for row in rows])

    def plot(self, axes: Axes | None = None) -> Figure:
        """Draw what is saved, with a curve for each value that is held, and the band in which the optimum can lie.

        Parameters
        ----------
        axes : matplotlib.axes.Axes, optional
            Where to draw. By default on a new pyplot figure.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the axes.

        Raises
        ------
        InputError
            If a value is too large for a float.
        """
        from milp_contract.experiments.tradeoffs.figure import plot_tradeoff

        return plot_tradeoff(self.points, self.varies, axes)

    def __str__(self) -> str:
        rows = self._rows()
        titles = {"alpha": "alpha", "beta": "beta", "value": f"{rows[0]['objective']} saved", "bound": "bound"}
        titles |= {"status": "status", "vertices_after": "vertices left", "edges_after": "edges left", "needs": "needs"}
        return aligned([list(titles.values()), *([str(row[key]) for key in titles] for row in rows)])

    def _rows(self) -> list[dict[str, object]]:
        return [_row(point) for point in self.points]


def _row(point: Point) -> dict[str, object]:
    result, contraction = point.result, contraction_of(point.result)
    instance, (vertices_after, edges_after) = contraction.instance, contraction.sizes_after()
    return {
        "alpha": spelled(point.alpha),
        "beta": spelled(point.beta),
        "weak": instance.problem.weak,
        "objective": instance.problem.objective,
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
    """The optimum at each of several values of β, or of α, while the other is held.

    The optimum never falls as α or β grows, so two values with one optimum settle all between them. Each solve begins
    from the best answer so far that keeps its tolerance. No point is below the method ``"greedy"``.

    Parameters
    ----------
    graph : networkx.Graph
        Any networkx graph, which is never changed.
    alpha : number or list of number, optional
        Hold α ≥ 1 at each value, and vary β. With neither ``alpha`` nor ``beta``, α is held at 1.
    beta : number or list of number, optional
        Hold β ≥ 0 at each value, and vary α.
    values : iterable of number, optional
        The values of the parameter that varies. By default there are nine: α from 1 to 2, or β from 0 in round steps,
        large enough that the last αβ reaches the median length for each α.
    weak : bool, optional
        Exempt merged pairs. No component may then be merged whole. By default ``False``.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.
    objective : str, optional
        What a value counts: the ``"edges"`` saved, which is the default, or the ``"vertices"``.
    method : str, optional
        As for ``solve``: the default ``"auto"``, ``"cuts"``, ``"distance"``, ``"combinatorial"`` or ``"exhaustive"``,
        or ``"search"`` or ``"greedy"``, which attempt no proof.
    engine : str, optional
        The engine that proves optima: ``"cpsat"``, which is the default, ``"highs"`` or ``"cbc"``.
    time_limit : float, optional
        Seconds for the whole table, by default unlimited. A point that is left unproved has a feasible answer and a
        bound. Each point gets its greedy answer even if that takes longer.
    workers : int, optional
        The number of threads, by default one for each core.
    seed : int, optional
        For the engine and the search for answers, by default 0.
    progress : callable, optional
        Receives a ``Progress`` during each solve, perhaps from another thread. Its phase names the value being tried.
    stop : threading.Event, optional
        Setting it acts like reaching the time limit, and ends the greedy answers too.

    Returns
    -------
    Tradeoff
        The ``points``, which it can print, write as CSV and plot.

    Raises
    ------
    InputError
        If both ``alpha`` and ``beta`` are given, ``values`` is empty, or the graph or an argument is bad.

    Examples
    --------
    >>> table = mc.tradeoff(nx.cycle_graph(12), alpha=1, values=range(3))
    >>> [point.result.value for point in table.points]
    [0, 2, 4]
    >>> print(table)
    alpha  beta  edges saved  bound   status  vertices left  edges left  needs
        1     0            0      0  optimal             12          12      0
        1     1            2      2  optimal             10          10      1
        1     2            4      4  optimal              8           8      2
    """
    problem = {"weak": weak, "weight": weight, "objective": objective}
    route = {"method": method, "engine": engine, "workers": workers, "seed": seed}
    sweeps = _sweeps(
        partial(Sweep, graph, time_limit=time_limit, progress=progress, stop=stop, **problem, **route), alpha, beta
    )
    scale = sweeps[0].scale
    if values is None:
        values = [scale.start + k * scale.step for k in range(STEPS + 1)]
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"values must be a list of numbers, not {shown(values)}")
    ascending = sorted({getattr(scale.at(value), scale.name) for value in values})
    if not ascending:
        raise InputError(f"no value of {scale.name} is given")
    notices = fill(sweeps, ascending)
    points = []
    for sweep, at in product(sweeps, ascending):
        tolerance, (needs, result) = sweep.scale.at(at), sweep.best(at)
        points.append(Point(alpha=tolerance.alpha, beta=tolerance.beta, needs=needs, result=result))
    notices = [*(notice for sweep in sweeps for notice in sweep.notices), *notices]
    solves = sum(sweep.solves for sweep in sweeps)
    return Tradeoff(varies=scale.name, points=tuple(points), solves=solves, notices=tuple(dict.fromkeys(notices)))


def _sweeps(sweep_at: Callable[[object, object], Sweep], alpha: object, beta: object) -> list[Sweep]:
    """One for each value that is held, from tight to loose, and all on the first one's clock."""
    if beta is None:
        sweeps = [
            sweep_at(held, None) for held in sorted({affine_from(a, None).alpha for a in several(alpha, "alpha")})
        ]
    else:
        sweeps = [sweep_at(alpha, held) for held in sorted({affine_from(None, b).beta for b in several(beta, "beta")})]
    for sweep in sweeps:
        sweep.began, sweep.deadline = sweeps[0].began, sweeps[0].deadline
    return sweeps
