"""The paper's linear-time contractions, which are feasible and have a size bound but need not be optimal.

The paper has unit lengths. Here they may differ: the same edges are chosen, and the promise widens with the longest
and the shortest length. Edges of length zero are contracted first, and the size bounds speak of the graph that is left.

To start from a tolerance, use the dict ``within_tolerance``. It maps ``"ball-growing"``, ``"top-degree"``,
``"high-degree"`` and ``"min-degree"`` to functions ``f(graph, alpha, beta)`` that return the edges to contract. Each
picks the strongest parameter whose promise is within (α, β), and contracts nothing where there is none.

Examples
--------
>>> from combinatorial.approximations import within_tolerance
>>> within_tolerance["top-degree"](nx.path_graph(5), 1, 2)
[(0, 1), (1, 2)]
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice

import networkx as nx

from combinatorial.common.counts import whole
from combinatorial.common.errors import InputError
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Edge, Weight, from_graph
from combinatorial.problem.rationals import Rational, exact, spelled
from combinatorial.problem.tolerance import Affine

__all__ = ["Approximation", "ball_growing", "high_degree", "min_degree", "top_degree", "within_tolerance"]


@dataclass(frozen=True)
class Approximation:
    """What an approximation returns.

    Attributes
    ----------
    edges : list of tuple
        The edges to contract.
    tolerance : Affine
        A tolerance that contracting them is promised to keep. They may keep a tighter one.
    """

    edges: list[Edge]
    tolerance: Affine


def ball_growing(graph: nx.Graph, k: object = None, *, weight: Weight = ...) -> Approximation:
    """A (2⌈k⌉ − 1, 1)-contraction that leaves at most n^(1 + 1/k) edges.

    It grows a ball around a vertex for as long as the next layer is at least n^(1/k) times as large as the ball,
    contracts it, and goes on with the rest (Theorem 13). That takes linear time. The paper's promise of (2k − 1, 1) is
    false for fractional k. With lengths from s to L, the promise is (1 + 2(⌈k⌉ − 1)L/s, s).

    Parameters
    ----------
    graph : networkx.Graph
        Any graph.
    k : number, optional
        At least 1. By default ⌈log₂ n⌉, which leaves at most 2n edges (Corollary 14).
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    Approximation
        The ``edges`` to contract, and the ``tolerance`` that they keep.

    Raises
    ------
    InputError
        If k is below 1, or a length is negative or missing.

    Examples
    --------
    >>> from combinatorial.approximations import ball_growing
    >>> found = ball_growing(nx.star_graph(4), 2)
    >>> len(found.edges), found.tolerance
    (4, Affine(alpha=Fraction(3, 1), beta=Fraction(1, 1)))
    """
    positive = _PositiveGraph(graph, weight)
    number = max(1, (positive.instance.n - 1).bit_length()) if k is None else exact(k, "k")
    if number < 1:
        raise InputError(f"k must be at least 1, not {spelled(number)}")
    return _ball_growing(positive, number)


def top_degree(graph: nx.Graph, k: int, *, weight: Weight = ...) -> Approximation:
    """A (1, k)-contraction that saves at least km/(2n) edges, for k ≤ n.

    It contracts the edges at the k/2 vertices of highest degree (Theorem 16 i), in linear time. With lengths up to L,
    the promise is (1, kL).

    Parameters
    ----------
    graph : networkx.Graph
        Any graph.
    k : int
        Even, and not negative.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    Approximation
        The ``edges`` to contract, and the ``tolerance`` that they keep.

    Raises
    ------
    InputError
        If k is odd or negative, or a length is negative or missing.

    Examples
    --------
    >>> from combinatorial.approximations import top_degree
    >>> top_degree(nx.path_graph(5), 2).edges
    [(0, 1), (1, 2)]
    """
    if whole(k, "k") % 2:
        raise InputError(f"k must be even, not {k}")
    return _top_degree(_PositiveGraph(graph, weight), int(k) // 2)


def high_degree(graph: nx.Graph, k: object, *, weight: Weight = ...) -> Approximation:
    """A (1, 3k)-contraction that leaves at most n²/k edges.

    It contracts the edges between vertices of degree at least n/k (Theorem 16 ii), in linear time. The paper's promise
    of (1, k) is false. With lengths up to L, the promise is (1, 3kL).

    Parameters
    ----------
    graph : networkx.Graph
        Any graph.
    k : number
        Positive.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    Approximation
        The ``edges`` to contract, and the ``tolerance`` that they keep.

    Raises
    ------
    InputError
        If k is not positive, or a length is negative or missing.

    Examples
    --------
    >>> from combinatorial.approximations import high_degree
    >>> found = high_degree(nx.path_graph(8), 4)
    >>> len(found.edges), found.tolerance
    (5, Affine(alpha=Fraction(1, 1), beta=Fraction(12, 1)))
    """
    if (number := exact(k, "k")) <= 0:
        raise InputError(f"k must be positive, not {spelled(number)}")
    return _high_degree(_PositiveGraph(graph, weight), number)


def min_degree(graph: nx.Graph, *, weight: Weight = ...) -> Approximation:
    """A (5, 1)-contraction that leaves at most n/D vertices of a graph with minimum degree D ≥ 1.

    It picks disjoint stars with at least D leaves for as long as there are any, and joins each other vertex to a star
    beside it (Theorem 17). That takes linear time. With lengths from s to L, the promise is (1 + 4L/s, s).

    Parameters
    ----------
    graph : networkx.Graph
        Any graph.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    Approximation
        The ``edges`` to contract, and the ``tolerance`` that they keep.

    Raises
    ------
    InputError
        If a length is negative or missing.

    Examples
    --------
    >>> from combinatorial.approximations import min_degree
    >>> len(min_degree(nx.complete_graph(4)).edges)
    6
    """
    return _min_degree(_PositiveGraph(graph, weight))


class _PositiveGraph:
    """The caller's graph once its edges of length zero are contracted."""

    def __init__(self, graph: nx.Graph, weight: Weight) -> None:
        self._labelled = from_graph(graph, Problem(Affine()), weight=weight)
        self.instance = given = self._labelled.instance
        self._zero = [e for e, length in enumerate(given.lengths) if not length]
        self._origin = list(range(given.m))
        if self._zero:
            cluster = given.clusters(self._zero)
            index = {first: i for i, first in enumerate(dict.fromkeys(cluster))}
            remaining = given.remaining_edges(cluster)
            self._origin = list(remaining.values())
            edges = [(index[u], index[v]) for u, v in remaining]
            self.instance = Instance(len(index), edges, [given.lengths[e] for e in self._origin], given.problem)
        self.shortest = min(self.instance.lengths, default=1) * self._labelled.unit
        self.longest = max(self.instance.lengths, default=1) * self._labelled.unit

    def answer(self, chosen: Callable[[int, int], bool], tolerance: Affine) -> Approximation:
        edges = [e for e, (u, v) in zip(self._origin, self.instance.edges, strict=True) if chosen(u, v)]
        return Approximation(self._labelled.pairs(self._zero + edges), tolerance)

    def tolerance_of_clusters(self, radius: int) -> Affine:
        """A path with j uncontracted edges meets j + 1 clusters, each of which spares it at most 2·radius edges."""
        return Affine(1 + 2 * radius * self.longest / self.shortest, self.shortest)


def _ball_growing(graph: _PositiveGraph, k: Rational) -> Approximation:
    adjacency, radius = graph.instance.adjacency, math.ceil(k) - 1
    # A float may pick the layers: the radius alone keeps the tolerance, and the size bound has room for rounding.
    growth = graph.instance.n ** float(Fraction(1, k)) * (1 - 1e-12)
    centre: dict[int, int] = {}
    for start in range(graph.instance.n):
        if start in centre:
            continue
        centre[start], layer, size = start, {start}, 1
        for _ in range(radius):
            layer = {w for v in layer for w, _ in adjacency[v] if w not in centre}
            if len(layer) < growth * size:
                break
            centre.update(dict.fromkeys(layer, start))
            size += len(layer)
    return graph.answer(lambda u, v: centre[u] == centre[v], graph.tolerance_of_clusters(radius))


def _top_degree(graph: _PositiveGraph, count: int) -> Approximation:
    n = graph.instance.n
    by_degree: list[list[int]] = [[] for _ in range(n)]
    for v, around in enumerate(graph.instance.adjacency):
        by_degree[len(around)].append(v)
    top = set(islice(chain.from_iterable(reversed(by_degree)), min(count, n)))
    return graph.answer(lambda u, v: u in top or v in top, Affine(1, 2 * count * graph.longest))


def _high_degree(graph: _PositiveGraph, k: Rational) -> Approximation:
    least = math.ceil(Fraction(graph.instance.n, k))
    high = [len(around) >= least for around in graph.instance.adjacency]
    return graph.answer(lambda u, v: high[u] and high[v], Affine(1, 3 * k * graph.longest))


def _min_degree(graph: _PositiveGraph) -> Approximation:
    adjacency = graph.instance.adjacency
    least = min((len(around) for around in adjacency if around), default=1)
    star: dict[int, int] = {}
    for v, around in enumerate(adjacency):
        if v not in star and len(free := [w for w, _ in around if w not in star]) >= least:
            star.update(dict.fromkeys([v, *free], v))
    centre = [
        star[v] if v in star else next((star[w] for w, _ in around if w in star), v)
        for v, around in enumerate(adjacency)
    ]
    return graph.answer(lambda u, v: centre[u] == centre[v], graph.tolerance_of_clusters(2))


def _within(
    strongest: Callable[[_PositiveGraph, Affine], Approximation],
) -> Callable[[nx.Graph, object, object], list[Edge]]:
    def algorithm(graph: nx.Graph, alpha: object, beta: object) -> list[Edge]:
        allowed = Affine(alpha, beta)
        found = strongest(_PositiveGraph(graph, ...), allowed)
        return found.edges if found.tolerance.alpha <= allowed.alpha and found.tolerance.beta <= allowed.beta else []

    return algorithm


def _widest_balls(graph: _PositiveGraph, allowed: Affine) -> Approximation:
    radius = (allowed.alpha - 1) * graph.shortest // (2 * graph.longest)
    return _ball_growing(graph, radius + 1)


def _most_top_vertices(graph: _PositiveGraph, allowed: Affine) -> Approximation:
    return _top_degree(graph, allowed.beta // (2 * graph.longest))


def _lowest_high_degree(graph: _PositiveGraph, allowed: Affine) -> Approximation:
    k = allowed.beta / (3 * graph.longest)
    return _high_degree(graph, k or 1)  # with β = 0 no k fits: 1 stands in, and its promise is turned down


#: Maps ``"ball-growing"``, ``"top-degree"``, ``"high-degree"`` and ``"min-degree"`` to functions
#: ``f(graph, alpha, beta)`` that return the edges to contract. Each runs its approximation with the strongest parameter
#: whose promise is within (α, β), and contracts nothing where there is none.
within_tolerance = {
    "ball-growing": _within(_widest_balls),
    "top-degree": _within(_most_top_vertices),
    "high-degree": _within(_lowest_high_degree),
    "min-degree": _within(lambda graph, allowed: _min_degree(graph)),
}
