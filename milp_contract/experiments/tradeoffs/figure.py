"""What is saved, against the parameter that varies."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING

from combinatorial.common.errors import InputError
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.tradeoffs.point import Point
from milp_contract.files.plots.drawing import PALETTE, VERTEX_GREY
from milp_contract.files.plots.saving import pyplot_figure
from milp_contract.result import contraction_of

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES = (6.4, 4.6)
MARKERS, BAND_ALPHA = "osD^vP", 0.12
MEANINGS = {"optimal": "optimal", "feasible": "best found"}


def plot_tradeoff(points: Sequence[Point], varies: str, axes: Axes | None) -> Figure:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch
    from matplotlib.ticker import MaxNLocator

    if axes is None:
        axes = pyplot_figure(INCHES).subplots()
    held, held_sign, varied_sign = ("alpha", "α", "β") if varies == "beta" else ("beta", "β", "α")
    curves = {value: list(own) for value, own in groupby(points, attrgetter(held))}
    names = [f"{held_sign} = {spelled(value)[:40]}" for value in curves]
    styles = [(PALETTE[i % len(PALETTE)], MARKERS[i % len(MARKERS)]) for i in range(len(curves))]
    for own, (colour, marker) in zip(curves.values(), styles, strict=True):
        _curve(axes, own, varies, colour, marker)

    instance = contraction_of(points[0].result).instance
    whole = instance.m if instance.problem.objective == "edges" else instance.n
    title = "Weak contraction" if instance.problem.weak else "Contraction"
    axes.set(xlabel=varied_sign, ylabel=f"{instance.problem.objective} saved, of {whole:,}")
    axes.set_title(title if len(curves) > 1 else f"{title} with {names[0]}", fontsize=11)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    keys: list[Artist] = []
    if len(curves) > 1:
        keys += [Line2D([], [], c=c, marker=m, label=name) for name, (c, m) in zip(names, styles, strict=True)]
    colour = VERTEX_GREY if keys else PALETTE[0]
    for status in dict.fromkeys(point.result.status for point in points):
        face = colour if status == "optimal" else "white"
        keys.append(Line2D([], [], linestyle="", marker="o", c=colour, mfc=face, label=MEANINGS[status]))
    keys.append(Patch(color=colour, alpha=BAND_ALPHA, lw=0, label="where the optimum can lie"))
    axes.legend(handles=keys, frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=3)
    return axes.figure.figure


def _curve(axes: Axes, points: list[Point], varies: str, colour: str, marker: str) -> None:
    """The optimum is known only at the points. Between them it lies in the band from the answers to the next bound."""
    try:
        x = [float(getattr(point, varies)) for point in points]
    except OverflowError:
        raise InputError(f"the values of {varies} are too large to draw") from None
    values, bounds = [point.result.value for point in points], [point.result.bound for point in points]
    # Each answer holds from its own least tolerance, which may lie well before its point.
    corners = sorted({*x, *(max(x[0], float(point.needs)) for point in points)})
    reached = [max(point.result.value for point in points if float(point.needs) <= at) for at in corners]
    ceiling = [next(bound for there, bound in zip(x, bounds, strict=True) if there >= at) for at in corners[1:]]
    axes.fill_between(corners, reached, [*ceiling, bounds[-1]], step="post", color=colour, alpha=BAND_ALPHA, lw=0)
    axes.step(corners, reached, where="post", color=colour, linewidth=1.2)
    for status, face in (("optimal", colour), ("feasible", "white")):
        if chosen := [k for k, point in enumerate(points) if point.result.status == status]:
            places = [x[k] for k in chosen], [values[k] for k in chosen]
            axes.plot(*places, marker, c=colour, mfc=face, label=MEANINGS[status])
