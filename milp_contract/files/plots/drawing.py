"""What all pictures of a graph are made of: layers of lines and dots, with a legend. A point is a complex number."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from combinatorial.common.errors import printable
from combinatorial.problem.labelled import Labelled
from combinatorial.problem.rationals import Rational
from milp_contract.text.rounded import brief

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EDGE_GREY, VERTEX_GREY = "#9aa0a7", "#5b6168"
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b52ab", "#b2182b")
LABELLED_UP_TO, LENGTHS_UP_TO = 40, 60  # vertices, and edges
LABEL_WIDTH, LENGTH_WIDTH, PARAMETER_WIDTH = 18, 6, 12  # characters
MAGNIFIED_FROM, IN_DETAIL = 2000, 200  # vertices
VECTOR_UP_TO = 20_000  # edges or vertices; more would make an SVG or a PDF too slow to open
MARGIN, LABELLED_MARGIN, FLATTEST = 0.04, 0.1, 0.4  # of the drawing's longer side
DETAIL_HEIGHT = 0.7  # of its width
LONE_VERTEX_SCALE, LARGEST_DOT = 0.75, 3  # times a vertex's diameter
SAMPLE_DOT, SAMPLE_LINE, SAMPLE_COLOURS = 6.5, 1.0, 3  # in a legend


@dataclass(frozen=True)
class Lines:
    name: str
    ends: np.ndarray  # a row of two points for each
    colours: str | np.ndarray
    scale: float = 1  # beside a plain edge


@dataclass(frozen=True)
class Dots:
    name: str
    points: np.ndarray
    colours: str | np.ndarray
    scale: float | np.ndarray = 1  # of the diameter

    def diameters(self, vertex: float) -> np.ndarray:
        return np.broadcast_to(vertex * np.minimum(self.scale, LARGEST_DOT), self.points.shape)


@dataclass(frozen=True)
class Sketch:
    """One drawing of a graph. Later layers lie on top, and those with a name are in the legend."""

    lines: list[Lines]
    dots: list[Dots]
    names: list[tuple[complex, str]] = field(default_factory=list)
    lengths: Sequence[Rational] = ()  # of the edges in `ends`
    ends: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    note: str = ""  # above the legend


def sketch_of(
    labelled: Labelled, points: np.ndarray, lines: list[Lines], dots: list[Dots] | None = None, note: str = ""
) -> Sketch:
    """These layers, with the graph's own names and lengths if it is small."""
    instance, dots = labelled.instance, dots or [Dots("", points, VERTEX_GREY, LONE_VERTEX_SCALE)]
    if instance.n > LABELLED_UP_TO:
        return Sketch(lines, dots, note=note)
    names = list(zip(points, map(short, labelled.labels), strict=True))
    ends = points[np.array(instance.edges, dtype=int).reshape(-1, 2)]
    return Sketch(lines, dots, names, list(map(labelled.length, instance.lengths)), ends, note)


def draw(axes: Axes, sketch: Sketch, extent: np.ndarray, title: str) -> None:
    """`extent` has the points of all vertices. Drawings that share it have one frame, and dots of one size."""
    low, high = frame(extent)
    dot, line = _dot_and_line(len(extent))
    _draw_layers(axes, sketch, dot, line)
    notes = [sketch.note] if sketch.note else []
    if len(extent) >= MAGNIFIED_FROM:
        _magnify(axes, sketch, extent, low, (high - low).real)
        notes.append("the large frame magnifies the small one")
    elif len(extent) <= LABELLED_UP_TO:
        notes += _label(axes, sketch, dot, line)
    axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    axes.set_title(title, fontsize=11, parse_math=False)
    axes.set_axis_off()
    _legend(axes, sketch, "\n".join(notes))


def frame(extent: np.ndarray) -> tuple[complex, complex]:
    """The lower left and the upper right corner. For a large graph, they leave room below it for a detail."""
    x, y = (extent.real, extent.imag) if len(extent) else np.zeros((2, 1))
    side = max(np.ptp(x), np.ptp(y)) or 1
    margin = 2 * side * (LABELLED_MARGIN if len(extent) <= LABELLED_UP_TO else MARGIN)
    size = complex(max(np.ptp(x) + margin, FLATTEST * side), max(np.ptp(y) + margin, FLATTEST * side))
    middle, below = complex(x.min() + x.max(), y.min() + y.max()) / 2, 0j
    if len(extent) >= MAGNIFIED_FROM:
        below = 1j * DETAIL_HEIGHT * size.real
    return middle - size / 2 - below, middle + size / 2


def short(label: Hashable) -> str:
    text = printable(str(label))
    return text if len(text) <= LABEL_WIDTH else text[: LABEL_WIDTH - 1] + "…"


def tolerance_of(labelled: Labelled) -> str:
    problem, text = labelled.instance.problem, "a tolerance function"
    if affine := problem.affine:
        alpha, beta = brief(affine.alpha, PARAMETER_WIDTH), brief(labelled.length(affine.beta), PARAMETER_WIDTH)
        text = f"α = {alpha}, β = {beta}".replace("= ≈", "≈ ")
    return f"{text}, weak" if problem.weak else text


def _dot_and_line(vertices: int) -> tuple[float, float]:
    """A vertex's diameter and an edge's width, in points. They shrink with the room that each vertex has."""
    dot = min(8.0, max(0.5, 55 / math.sqrt(vertices + 1)))
    return dot, max(0.2, math.sqrt(dot) / 2.4 - 0.1)


def _draw_layers(axes: Axes, sketch: Sketch, dot: float, line: float) -> None:
    from matplotlib.collections import LineCollection

    for lines in sketch.lines:
        segments = list(np.stack([lines.ends.real, lines.ends.imag], axis=-1))
        drawn = LineCollection(segments, colors=lines.colours, linewidths=line * lines.scale, capstyle="round")
        drawn.set(rasterized=len(segments) > VECTOR_UP_TO, zorder=1)
        axes.add_collection(drawn, autolim=False)
    for dots in sketch.dots:
        if len(points := dots.points):
            areas, is_many = dots.diameters(dot) ** 2, len(points) > VECTOR_UP_TO
            axes.scatter(points.real, points.imag, areas, dots.colours, linewidths=0, rasterized=is_many)


def _magnify(axes: Axes, sketch: Sketch, extent: np.ndarray, corner: complex, width: float) -> None:
    """The middle of a large graph, at a scale where single vertices show."""
    median = complex(np.median(extent.real), np.median(extent.imag))
    centre = extent[abs(extent - median).argmin()]
    reach = np.sort(np.maximum(abs((extent - centre).real), abs((extent - centre).imag) / DETAIL_HEIGHT))
    half = complex(1, DETAIL_HEIGHT) * (reach[IN_DETAIL] or reach[reach > 0][0])
    low, high = centre - half, centre + half

    def in_view(points: np.ndarray) -> np.ndarray:
        x, y = points.real, points.imag
        return (x.max(1) >= low.real) & (x.min(1) <= high.real) & (y.max(1) >= low.imag) & (y.min(1) <= high.imag)

    def some(values: Any, chosen: np.ndarray) -> Any:
        return values[chosen] if isinstance(values, np.ndarray) else values

    seen = Sketch([], [])
    for lines in sketch.lines:
        chosen = in_view(lines.ends)
        seen.lines.append(Lines("", lines.ends[chosen], some(lines.colours, chosen), lines.scale))
    for dots in sketch.dots:
        chosen = in_view(dots.points[:, None])
        seen.dots.append(Dots("", dots.points[chosen], some(dots.colours, chosen), some(dots.scale, chosen)))
    detail = axes.inset_axes((corner.real, corner.imag, width, DETAIL_HEIGHT * width), transform=axes.transData)
    _draw_layers(detail, seen, *_dot_and_line(IN_DETAIL))
    detail.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), xticks=[], yticks=[])
    corners = np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag), low])
    axes.plot(corners.real, corners.imag, color="black", linewidth=1)


def _label(axes: Axes, sketch: Sketch, dot: float, line: float) -> list[str]:
    """Write the names, and the lengths unless all are equal. Returns what the legend should say of the lengths."""
    from milp_contract.files.plots.labels import Labels

    labels = Labels(axes)
    for dots in sketch.dots:
        labels.avoid_dots(dots.points, dots.diameters(dot))
    for lines in sketch.lines:
        labels.avoid_lines(lines.ends, line * lines.scale, is_marked=lines.scale > 1)
    for point, name in sketch.names:
        labels.name_vertex(point, name)
    if len(set(sketch.lengths)) == 1:
        return [f"every length is {brief(sketch.lengths[0], PARAMETER_WIDTH)}"]
    if not 0 < len(sketch.lengths) <= LENGTHS_UP_TO:
        return []
    for ends, length in zip(sketch.ends, sketch.lengths, strict=True):
        labels.name_edge(ends, brief(length, LENGTH_WIDTH))
    return ["lengths are in italics"]


def _legend(axes: Axes, sketch: Sketch, note: str) -> None:
    from matplotlib.legend_handler import HandlerTuple
    from matplotlib.lines import Line2D

    def samples(colours: str | np.ndarray, **style: Any) -> tuple[Line2D, ...]:
        some = [colours] if isinstance(colours, str) else list(dict.fromkeys(colours))[:SAMPLE_COLOURS]
        return tuple(Line2D([], [], color=colour, solid_capstyle="butt", **style) for colour in some or PALETTE[:1])

    entries = {lines.name: samples(lines.colours, lw=SAMPLE_LINE * lines.scale) for lines in reversed(sketch.lines)}
    for dots in sketch.dots:
        size = SAMPLE_DOT * float(np.min(dots.scale, initial=1))
        entries[dots.name] = samples(dots.colours, marker="o", markersize=size, markeredgewidth=0, linestyle="")
    entries.pop("", None)
    axes.legend(
        entries.values(),
        entries.keys(),
        handler_map={tuple: HandlerTuple(ndivide=None, pad=0)},
        title=note or None,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=2,
        frameon=False,
        fontsize=8.5,
        title_fontsize=8.5,
        handlelength=2.4,
        columnspacing=1.2,
    ).get_title().set_multialignment("center")
