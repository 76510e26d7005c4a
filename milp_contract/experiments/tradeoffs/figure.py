"""What is saved, against the parameter that varies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from combinatorial.common.errors import InputError
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.tradeoffs.point import Point
from milp_contract.files.plots.contraction import PALETTE
from milp_contract.files.plots.saving import pyplot_figure
from milp_contract.result import contraction_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES = (6.4, 4.2)


def plot_tradeoff(points: Sequence[Point], varies: str, axes: Axes | None) -> Figure:
    """The optimum is known only at the points. Between them it lies in the band from the answers to the next bound."""
    from matplotlib.ticker import MaxNLocator

    if axes is None:
        axes = pyplot_figure(INCHES).subplots()
    colour = PALETTE[0]
    try:
        x = [float(getattr(point, varies)) for point in points]
    except OverflowError:
        raise InputError(f"the values of {varies} are too large to draw") from None
    values, bounds = [point.result.value for point in points], [point.result.bound for point in points]
    # Each answer holds from its own least tolerance, which may lie well before its point.
    corners = sorted({*x, *(max(x[0], float(point.needs)) for point in points)})
    reached = [max(point.result.value for point in points if float(point.needs) <= at) for at in corners]
    ceiling = [next(bound for there, bound in zip(x, bounds, strict=True) if there >= at) for at in corners[1:]]
    band = axes.fill_between(corners, reached, [*ceiling, bounds[-1]], step="post", color=colour, alpha=0.15, lw=0)
    band.set_label("where the optimum can lie")
    axes.step(corners, reached, where="post", color=colour, linewidth=1.2)
    for status, face, label in (("optimal", colour, "optimal"), ("feasible", "white", "best found")):
        if chosen := [k for k, point in enumerate(points) if point.result.status == status]:
            axes.plot([x[k] for k in chosen], [values[k] for k in chosen], "o", c=colour, mfc=face, label=label)

    instance = contraction_of(points[0].result).instance
    varied, fixed = ("β", f"α = {spelled(points[0].alpha)}")
    if varies == "alpha":
        varied, fixed = ("α", f"β = {spelled(points[0].beta)}")
    whole = instance.m if instance.problem.objective == "edges" else instance.n
    axes.set(xlabel=varied, ylabel=f"{instance.problem.objective} saved, of {whole:,}")
    axes.set_title(f"{'Weak contraction' if instance.problem.weak else 'Contraction'} with {fixed[:40]}", fontsize=11)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, loc="upper left")
    return axes.figure.figure
