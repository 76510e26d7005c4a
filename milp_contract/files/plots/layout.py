"""Where to draw each vertex, in about linear time."""

from __future__ import annotations

import cmath
import math
from statistics import median_low
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Labelled
from milp_contract.files.coordinates import position

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SPREAD = 4  # no edge is laid out more than this many times longer or shorter than the median
PIVOTS = 40
ROUNDS = 200
REFINED_VERTICES = 600  # in all components together; refining takes quadratic time
CAREFUL_COMPONENTS = 100  # smaller ones are drawn from a spanning tree, which costs less
GAPS_ACROSS = 40  # a vertex without coordinates stands so small a part of the map away from its neighbours
HIGHEST_LATITUDE = 85  # as on web maps
JITTER = 0.01  # of the median length; it parts vertices that coincide
NEARLY_ZERO = 1e-9
SHELF_WIDTH = 1.2  # times the side of a square that is as large as all components together


def positions(labelled: Labelled) -> np.ndarray:
    """A complex number for each vertex: from its own coordinates if most vertices have them, else from the lengths."""
    found = map(position, labelled.vertex_data)
    given = np.array([complex(*point) if point else math.nan for point in found], dtype=complex)
    known = np.isfinite(given)
    if 2 * known.sum() <= len(given) or len(set(given[known])) < 2:
        return _from_lengths(labelled.instance)
    return _filled_in(labelled.instance, _projected(given, known), known)


def _projected(points: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Degrees of longitude are shorter away from the equator. Other coordinates are left alone."""
    x, y = points[known].real, points[known].imag
    are_in_range = abs(x).max() <= 180 and abs(y).max() < HIGHEST_LATITUDE
    is_far_from_equator = np.ptp(y) < abs(y.mean())
    has_fractions = (y % 1).any()  # a grid has none
    if are_in_range and is_far_from_equator and has_fractions:
        return points.real * math.cos(math.radians(y.mean())) + 1j * points.imag
    return points


def _filled_in(instance: Instance, points: np.ndarray, known: np.ndarray) -> np.ndarray:
    """A vertex with no coordinates goes among its neighbours, or below the map if its whole component has none."""
    x, y = points[known].real, points[known].imag
    gap = max(np.ptp(x), np.ptp(y)) / GAPS_ACROSS
    placed, queue = known.copy(), np.flatnonzero(known).tolist()
    for u in queue:
        for v, _ in instance.adjacency[u]:
            if not placed[v]:
                around = [points[w] for w, _ in instance.adjacency[v] if placed[w]]
                points[v], placed[v] = sum(around) / len(around) + cmath.rect(gap, v), True
                queue.append(v)
    points[~placed] = np.linspace(x.min(), x.max(), (~placed).sum()) + 1j * (y.min() - 2 * gap)
    return points


def _from_lengths(instance: Instance) -> np.ndarray:
    typical = median_low([length for length in instance.lengths if length] or [1])
    lengths = [max(min(length, SPREAD * typical) / typical, 1 / SPREAD) for length in instance.lengths]
    components: dict[int, list[int]] = {}
    for v, first in enumerate(instance.component):
        components.setdefault(first, []).append(v)
    largest_first = sorted(components.values(), key=len, reverse=True)
    points, refinable = np.zeros(instance.n, dtype=complex), REFINED_VERTICES
    for rank, vertices in enumerate(largest_first):
        is_tree = sum(len(instance.adjacency[v]) for v in vertices) < 2 * len(vertices)
        is_drawn_with_care = rank < CAREFUL_COMPONENTS and len(vertices) > 2
        if is_tree or not is_drawn_with_care:
            points[vertices] = _radial_tree(instance, lengths, vertices)
        else:
            points[vertices] = _pivot_mds(_matrix(instance, lengths, vertices))
        if is_drawn_with_care and len(vertices) <= refinable:
            refinable -= len(vertices)
            points[vertices] = _refined(_matrix(instance, lengths, vertices), points[vertices])
    return _packed(points, largest_first)


def _radial_tree(instance: Instance, lengths: list[float], vertices: list[int]) -> list[complex]:
    """A spanning tree from its middle, each branch in a wedge as wide as its share of the leaves. No edges cross."""
    steps = _breadth_first(instance, vertices[0])
    size = dict.fromkeys(vertices, 1)
    for parent, child, _ in reversed(steps):
        size[parent] += size[child]
    root = min((v for v in vertices if 2 * size[v] > len(vertices)), key=size.__getitem__)
    steps, leaves = _breadth_first(instance, root), dict.fromkeys(vertices, 0)
    for parent, child, _ in reversed(steps):
        leaves[child] = leaves[child] or 1
        leaves[parent] += leaves[child]
    point, used = {root: 0j}, {root: 0}
    for parent, child, e in steps:
        used[child] = used[parent]
        used[parent] += leaves[child]
        angle = math.tau * (used[child] + leaves[child] / 2) / leaves[root]
        point[child] = point[parent] + cmath.rect(lengths[e], angle)
    return [point[v] for v in vertices]


def _breadth_first(instance: Instance, root: int) -> list[tuple[int, int, int]]:
    """The parent, the child and the edge of each step."""
    steps, reached = [(root, root, -1)], {root}
    for _, parent, _ in steps:
        for child, e in instance.adjacency[parent]:
            if child not in reached:
                reached.add(child)
                steps.append((parent, child, e))
    return steps[1:]


def _matrix(instance: Instance, lengths: list[float], vertices: list[int]) -> csr_array:
    from scipy.sparse import csr_array

    index = {v: i for i, v in enumerate(vertices)}
    arcs = ((index[v], index[w], lengths[e]) for v in vertices for w, e in instance.adjacency[v])
    tails, heads, values = zip(*arcs, strict=True)
    return csr_array((values, (tails, heads)))


def _pivot_mds(matrix: csr_array) -> np.ndarray:
    """Pivot MDS: classical scaling of the distances from a few far-apart pivots."""
    from scipy.sparse.csgraph import dijkstra

    rows, nearest = [], np.full(matrix.shape[0], np.inf)
    for _ in range(min(PIVOTS, len(nearest))):
        rows.append(dijkstra(matrix, indices=int(nearest.argmax())))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    left, singular, _ = np.linalg.svd(centred, full_matrices=False)
    points = left[:, :2] @ (np.sqrt(singular[:2]) * [1, 1j])
    tails, heads = matrix.nonzero()
    return points * matrix.data.mean() / abs(points[tails] - points[heads]).mean()


def _refined(matrix: csr_array, points: np.ndarray) -> np.ndarray:
    """Stress majorisation, for a fixed number of rounds: networkx's Kamada–Kawai has no limit on its time."""
    from scipy.sparse.csgraph import dijkstra

    distance = dijkstra(matrix)
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    weight /= weight.sum(axis=1, keepdims=True)
    points = points + JITTER * np.exp(1j * np.arange(len(points)))
    for _ in range(ROUNDS):
        apart = points[:, None] - points
        stretch = distance / np.maximum(abs(apart), NEARLY_ZERO) - 1
        points = points + (apart * (weight * stretch)).sum(axis=1)
    return points


def _packed(points: np.ndarray, components: list[list[int]]) -> np.ndarray:
    """The components on shelves, from the top left."""
    boxes = []
    for vertices in components:
        x, y = points[vertices].real, points[vertices].imag
        points[vertices] -= complex(x.min(), y.max())
        boxes.append((x.max() - x.min() + 1, y.max() - y.min() + 1))
    width = max([SHELF_WIDTH * math.sqrt(sum(w * h for w, h in boxes)), *(w for w, _ in boxes)])
    left = top = shelf = 0.0
    for vertices, (w, h) in zip(components, boxes, strict=True):
        if left + w > width:
            left, top, shelf = 0.0, top - shelf, 0.0
        points[vertices] += complex(left, top)
        left, shelf = left + w, max(shelf, h)
    return points
