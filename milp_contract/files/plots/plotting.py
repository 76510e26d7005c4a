"""`plot`, which picks the picture for what it is given."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from combinatorial.common.errors import InputError
from milp_contract.backbone import Optima
from milp_contract.files.arguments import check_result
from milp_contract.files.plots import backbone, distortion
from milp_contract.files.plots.contraction import draw_contractions
from milp_contract.files.plots.saving import pyplot_figure, save
from milp_contract.losses import Distortion
from milp_contract.result import Result, contraction_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Drawable = Result | Sequence[Result] | Optima | Distortion


def plot(result: Drawable, axes: Axes | Iterable[Axes] | None = None) -> Figure:
    """Draw a graph beside its contraction or its levels, the edges that the optima merge, or a distortion.

    Each cluster of merged vertices has a colour. The titles give the tolerance and the sizes, and say whether the
    result is optimal. Graphs of up to 40 vertices are labelled, with lengths unless all are equal or there are over 60
    edges. From 2,000 vertices, all clusters have one colour, and the middle of the graph is also shown magnified.

    If most vertices have coordinates, under ``x`` and ``y`` or under ``pos``, they stand there, and what looks like
    longitude and latitude is projected. Otherwise the vertices are placed by their distances.

    Parameters
    ----------
    result : Result, list of Result, Optima or Distortion
        What ``solve``, ``levels``, ``optima`` or ``distortion`` returned.
    axes : matplotlib.axes.Axes or several, optional
        Where to draw: two axes for a result, as from ``pyplot.subplots(1, 2)``; for levels, one more than there are
        levels; otherwise one. By default a new pyplot figure is made, whose PDF files have no Type 3 fonts.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that holds the axes. It is neither shown nor saved: call ``pyplot.show()``, or its ``savefig``.

    Raises
    ------
    InputError
        If ``result`` is none of these, or ``axes`` is not that many matplotlib axes.

    Examples
    --------
    >>> result = mc.solve(nx.path_graph(6), beta=2)
    >>> figure = mc.plot(result)
    >>> print(figure.axes[1].get_title())
    After, with α = 1, β = 2
    4 vertices, 3 edges (optimal)
    >>> figure.savefig("contraction.svg")
    """
    if not isinstance(result, Optima | Distortion):
        result = _nested(result)
    if axes is None:
        _fill(figure := pyplot_figure(_inches(result)), result)
        return figure
    panels = _checked(axes, result)
    _draw(result, panels)
    return panels[0].figure.figure


def save_plot(result: Drawable, path: str | os.PathLike[str]) -> None:
    drawn = result if isinstance(result, Optima | Distortion) else _nested(result)
    save(path, _inches(drawn), lambda figure: _fill(figure, drawn))


def _inches(result: Sequence[Result] | Optima | Distortion) -> tuple[float, float]:
    return distortion.INCHES if isinstance(result, Distortion) else backbone.INCHES


def _fill(figure: Figure, result: Sequence[Result] | Optima | Distortion) -> None:
    if isinstance(result, Sequence):
        draw_contractions(result, figure)
    else:
        _draw(result, [figure.subplots()])


def _draw(result: Sequence[Result] | Optima | Distortion, panels: list[Axes]) -> None:
    if isinstance(result, Optima):
        backbone.draw_backbone(result, *panels)
    elif isinstance(result, Distortion):
        distortion.draw_distortion(result, *panels)
    else:
        draw_contractions(result, panels)


def _nested(given: Any) -> list[Result]:
    levels = list(given) if isinstance(given, list | tuple) and given else [given]
    for level in levels:
        check_result(level)
    for fine, coarse in pairwise(levels):
        below, above = contraction_of(fine), contraction_of(coarse)
        is_one_graph = (below.labelled.labels, below.instance.edges) == (above.labelled.labels, above.instance.edges)
        if not is_one_graph or not above.instance.conditions.merge.issuperset(below.contracted):
            raise InputError("several results can be drawn together only if they are levels, in the order of `levels`")
    return levels


def _checked(axes: Any, result: Sequence[Result] | Optima | Distortion) -> list[Axes]:
    from matplotlib.axes import Axes

    panels: list[Any] = list(getattr(axes, "flat", axes)) if isinstance(axes, Iterable) else [axes]
    count = 1 + len(result) if isinstance(result, Sequence) else 1
    if len(panels) != count or not all(isinstance(one, Axes) for one in panels):
        words = {1: "one", 2: "two"}.get(count, count)
        raise InputError(f"axes must be {words} matplotlib axes here, as from pyplot.subplots(1, {count})")
    return panels
