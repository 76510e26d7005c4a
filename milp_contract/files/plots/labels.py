"""Labels that keep clear of vertices, marked edges and each other. Importing this loads matplotlib.

How much room there is depends on the size of the axes, so the labels find their places each time that they are drawn.
All sizes here are in typographic points.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation, Text

LENGTH_COLOUR = "#6b4f1d"
DIRECTIONS = 1j * np.exp(2j * np.pi * np.arange(16) / 16)  # the first is up
GAPS = np.array([0, 3, 9, 16, 26, 40, 60, 90])  # from what is named
LEADER_FROM = 8  # a label that stands further off has a line to what it names
ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74])  # an edge
CLEARANCE, NEAR = 1.0, 7.0  # a label so near to another vertex might be taken for its label
# What a place costs, in points of distance from what is named.
HIDING, OUTSIDE, CROSSING, AMBIGUOUS = 1000, 100, 5, 10


class Labels(Artist):
    def __init__(self, axes: Axes) -> None:
        super().__init__()
        self.dots: list[tuple[complex, float]] = []  # with the radius
        self.lines: list[tuple[complex, complex, float, float]] = []  # with half the width, and the cost of covering it
        self.texts: list[tuple[Annotation, complex, complex]] = []  # with the two ends of what it names
        self.host, self.placed_for = axes, b""
        self.set(zorder=0, in_layout=False)  # so that it is drawn before its texts
        axes.add_artist(self)

    def avoid_dots(self, points: np.ndarray, diameters: np.ndarray) -> None:
        self.dots += zip(points, diameters / 2, strict=True)

    def avoid_lines(self, ends: np.ndarray, width: float, is_marked: bool) -> None:
        self.lines += [(start, end, width / 2, HIDING if is_marked else CROSSING) for start, end in ends]

    def name_vertex(self, point: complex, text: str) -> None:
        self.texts.append((self._annotation(text, point, size=8.5), point, point))

    def name_edge(self, ends: np.ndarray, text: str) -> None:
        label = self._annotation(text, ends.mean(), size=7.5, style="italic", color=LENGTH_COLOUR)
        self.texts.append((label, ends[0], ends[1]))

    def _annotation(self, text: str, point: complex, **style: Any) -> Annotation:
        leader = {"arrowstyle": "-", "linewidth": 0.4, "linestyle": ":", "shrinkA": 0, "shrinkB": 0}
        label = self.host.annotate(
            text, (point.real, point.imag), (0, 0), textcoords="offset points", arrowprops=leader, **style
        )
        label.set(ha="center", va="center", parse_math=False, usetex=False, in_layout=False)
        label.set_path_effects([withStroke(linewidth=1.5, foreground="white")])
        return label

    def draw(self, renderer: Any) -> None:
        per_point = renderer.points_to_pixels(1)
        (x0, y0), (x1, y1) = self.host.transData.transform([(0, 0), (1, 1)]) / per_point
        key = np.array([x0, y0, x1, y1]).round(3).tobytes()
        if self.texts and key != self.placed_for:
            self._place(renderer, per_point)
            self.placed_for = key

    def _place(self, renderer: Any, per_point: float) -> None:
        """One after the other, each where it costs least."""

        def on_page(points: Any) -> np.ndarray:
            points = np.asarray(points, dtype=complex)
            return self.host.transData.transform(np.column_stack([points.real, points.imag])) @ [1, 1j] / per_point

        dots, radii = on_page([dot for dot, _ in self.dots]), np.array([radius for _, radius in self.dots])
        starts, ends, widths, costs = np.array(self.lines, dtype=complex).reshape(-1, 4).T
        starts, ends, widths, costs = on_page(starts), on_page(ends), widths.real, costs.real
        low, high = self.host.bbox.get_points() @ [1, 1j] / per_point
        boxes, halves = dots, radii * (1 + 1j)  # what must not be covered: the dots, and then the labels too
        for label, first, second in self.texts:
            size = complex(*Text.get_window_extent(label, renderer).size) / per_point
            half, (start, end) = size / 2 + CLEARANCE * (1 + 1j), on_page([first, second])
            if first == second:
                along, places, gaps, cost = _around(start, radii[abs(dots - start).argmin()], half)
                is_near = _overlap(places[:, None] - dots, half + (radii + NEAR) * (1 + 1j)) & (dots != start)
                cost += AMBIGUOUS * is_near.any(axis=1)
            else:
                along, places, gaps, cost = _beside(start, end, half)
            cost += HIDING * _overlap(places[:, None] - boxes, half + halves).sum(axis=1)
            cost += _crossed(places[:, None], half + widths * (1 + 1j), starts, ends) @ costs
            cost += OUTSIDE * ~_overlap(places - (low + high) / 2, (high - low) / 2 - half)
            best = cost.argmin()
            anchor, offset = first + along[best] * (second - first), places[best] - start - along[best] * (end - start)
            label.xy, label.xyann = (anchor.real, anchor.imag), (offset.real, offset.imag)
            assert label.arrow_patch
            label.arrow_patch.set_visible(bool(gaps[best] >= LEADER_FROM))
            boxes, halves = np.append(boxes, places[best]), np.append(halves, size / 2)


def _around(point: complex, radius: float, half: complex) -> tuple[np.ndarray, ...]:
    """Places for a vertex's label: how far along what it names, the centre, the gap, and a first cost."""
    direction, gap = (grid.ravel() for grid in np.meshgrid(DIRECTIONS, GAPS))
    to_edge = direction / np.maximum(
        abs(direction.real) / (half.real + radius), abs(direction.imag) / (half.imag + radius)
    )
    return np.zeros(len(gap)), point + to_edge + direction * (gap + 0.1), gap, gap + abs(direction - 1j) / 4


def _beside(start: complex, end: complex, half: complex) -> tuple[np.ndarray, ...]:
    """Likewise for an edge's label, on both sides of it."""
    along, side, gap = (grid.ravel() for grid in np.meshgrid(ALONG, [1, -1], GAPS))
    normal = side * 1j * np.exp(1j * np.angle(end - start))
    to_edge = abs(normal.real) * half.real + abs(normal.imag) * half.imag
    places = start + along * (end - start) + normal * (to_edge + gap + 0.8)
    return along, places, gap, gap + 12 * abs(along - 0.5)


def _overlap(apart: np.ndarray, reach: Any) -> np.ndarray:
    return (abs(apart.real) < reach.real) & (abs(apart.imag) < reach.imag)


def _crossed(centres: np.ndarray, half: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Whether each box meets each segment: no axis of the box, nor the segment's normal, separates them."""
    apart, step = centres - (starts + ends) / 2, (ends - starts) / 2
    across = abs((apart * step.conj()).imag) <= half.real * abs(step.imag) + half.imag * abs(step.real)
    return across & _overlap(apart, half + abs(step.real) + 1j * abs(step.imag))
