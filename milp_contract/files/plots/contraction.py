"""A graph and its contractions side by side, with a colour for each cluster."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.common.counts import counted
from milp_contract.files.plots.drawing import (
    EDGE_GREY,
    LABELLED_UP_TO,
    LONE_VERTEX_SCALE,
    MAGNIFIED_FROM,
    PALETTE,
    VERTEX_GREY,
    Dots,
    Lines,
    Sketch,
    draw,
    frame,
    short,
    sketch_of,
    tolerance_of,
)
from milp_contract.files.plots.layout import positions
from milp_contract.files.wording import counted_vertices
from milp_contract.result import Contraction, Result, conditions_text, contraction_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDE, NARROW, TEXT_INCHES = 5.4, 4.2, 1.3  # a drawing's width in inches, and the height of its title and legend
NARROW_UP_TO = 12  # vertices
TALLEST, TALLEST_WITH_DETAIL = 1.15, 1.8  # times the width
MOST_COLUMNS = 4
CONTRACTED_EDGE_SCALE = 2.8  # beside an edge that stays
LISTED_WIDTH = 24  # characters; a cluster's members are listed if they fit


def draw_contractions(levels: Sequence[Result], target: Figure | Sequence[Axes]) -> None:
    """The graph, and then each of some nested results. A figure gets its axes and its size here."""
    last = contraction_of(levels[-1])
    points, colours = positions(last.labelled), _colours(last)
    whole, *panels = target if isinstance(target, Sequence) else _panels(target, 1 + len(levels), points)
    is_single = len(levels) == 1
    sketch = marked(last, points, colours, "merged edge" if is_single else f"merged by level {len(levels)}")
    draw(whole, sketch, points, f"Before\n{_sizes(last.instance.n, last.instance.m)}")
    for level, (result, axes) in enumerate(zip(levels, panels, strict=True), 1):
        contraction, name = contraction_of(result), "After" if is_single else f"Level {level}"
        proof = "optimal" if result.status == "optimal" else "not proved optimal"
        note = f"under {conditions_text(conditions)}" if (conditions := contraction.instance.conditions) else ""
        if level > 1:
            note = f"{proof} among answers that keep level {level - 1}"
        sizes = _sizes(*contraction.sizes_after()) + (f" ({proof})" if level == 1 else "")
        title = f"{name}, with {tolerance_of(contraction.labelled)}\n{sizes}"
        draw(axes, _contracted(contraction, points, colours, note), points, title)


def marked(contraction: Contraction, points: np.ndarray, colours: np.ndarray, name: str) -> Sketch:
    """The whole graph, with each cluster's vertices and edges in their colours. `name` is for those edges."""
    instance, cluster = contraction.instance, np.array(contraction.cluster_by_vertex(), dtype=int)
    edges = np.array(instance.edges, dtype=int).reshape(-1, 2)
    inside = edges[cluster[edges[:, 0]] == cluster[edges[:, 1]]]
    merged = np.bincount(cluster)[cluster] > 1
    lines = [
        Lines("other edge", points[edges], EDGE_GREY),
        Lines(name, points[inside], colours[inside[:, 0]], CONTRACTED_EDGE_SCALE),
    ]
    dots = [
        Dots("vertex in a cluster", points[merged], colours[merged]),
        Dots("vertex left alone", points[~merged], VERTEX_GREY, LONE_VERTEX_SCALE),
    ]
    return sketch_of(contraction.labelled, points, lines, dots)


def _contracted(contraction: Contraction, points: np.ndarray, colours: np.ndarray, note: str) -> Sketch:
    """G/C, with each cluster at the centre of its vertices."""
    instance, first = contraction.instance, contraction.cluster_by_vertex()
    cluster, remaining = np.array(first, dtype=int), instance.remaining_edges(first)
    size, centres = np.bincount(cluster, minlength=instance.n), np.zeros_like(points)
    np.add.at(centres, cluster, points / size[cluster])
    ends, alone = centres[np.array(list(remaining), dtype=int).reshape(-1, 2)], size == 1
    heads = np.argsort(-size, kind="stable")[: np.count_nonzero(size > 1)]  # so that large ones hide no small ones
    dots = [
        Dots(f"{counted(len(heads), 'cluster')} (area by size)", centres[heads], colours[heads], np.sqrt(size[heads])),
        Dots(f"{counted_vertices(alone.sum())} left alone", points[alone], VERTEX_GREY, LONE_VERTEX_SCALE),
    ]
    lines = [Lines("", ends, EDGE_GREY)]
    if instance.n > LABELLED_UP_TO:
        return Sketch(lines, dots, note=note)
    names = [(centres[v], _cluster_name(members)) for v, members in contraction.members().items()]
    lengths = [contraction.labelled.length(instance.lengths[e]) for e in remaining.values()]
    return Sketch(lines, dots, names, lengths, ends, note)


def _cluster_name(members: list[Hashable]) -> str:
    if len(members) == 1:
        return short(members[0])
    listed = f"{{{', '.join(map(short, members))}}}"
    return listed if len(listed) <= LISTED_WIDTH else f"{{{short(members[0])}, …}} ({len(members)} vertices)"


def _colours(contraction: Contraction) -> np.ndarray:
    """For each vertex, its cluster's: the palette in turn, passing over the colours of adjacent clusters."""
    instance, cluster = contraction.instance, contraction.cluster_by_vertex()
    if instance.n >= MAGNIFIED_FROM:  # so many small spots of all colours would blend into grey
        return np.full(instance.n, PALETTE[1])
    size, earlier = np.bincount(np.array(cluster, dtype=int), minlength=instance.n), dict[int, list[int]]()
    for a, b in instance.remaining_edges(cluster):
        if size[a] > 1:
            earlier.setdefault(b, []).append(a)
    colour = np.zeros(instance.n, dtype=int)
    for turn, v in enumerate(np.flatnonzero(size > 1).tolist()):
        taken = {colour[w] for w in earlier.get(v, ())}
        colour[v] = min(range(len(PALETTE)), key=lambda c: (c in taken, (c - turn) % len(PALETTE)))
    return np.array(PALETTE)[colour[cluster]]


def _panels(figure: Figure, count: int, points: np.ndarray) -> list[Axes]:
    rows = math.ceil(count / MOST_COLUMNS)
    columns, (low, high) = math.ceil(count / rows), frame(points)
    width = WIDE if columns == 2 and len(points) > NARROW_UP_TO else NARROW
    tallest = TALLEST if len(points) < MAGNIFIED_FROM else TALLEST_WITH_DETAIL
    height = width * min(tallest, (high - low).imag / (high - low).real) + TEXT_INCHES
    figure.set_size_inches(columns * width, rows * height)
    return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _sizes(n: int, m: int) -> str:
    return f"{counted_vertices(n)}, {counted(m, 'edge')}"
