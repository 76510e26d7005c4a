"""The usual families of graphs. Each is connected, on the vertices 0 to n − 1, with whole lengths under ``weight``.

They draw from ``random.Random`` alone, so a seed gives the same graph whatever the version of networkx or numpy. A size
that is no whole number, is out of range, or exceeds 10,000,000 raises ``InputError``.
"""

import math
import random
from collections.abc import Iterable
from itertools import combinations, pairwise

import networkx as nx
import numpy as np

from combinatorial.common.counts import check_fits, counted, whole
from combinatorial.common.errors import InputError

__all__ = ["cycle", "geometric", "grid", "path", "random_graph", "tree", "with_random_lengths"]

SPACING = 100  # a geometric graph has one vertex in each square of this side, on average


def path(n: int) -> nx.Graph:
    """The path through the vertices 0 to n − 1, in order.

    Parameters
    ----------
    n : int
        The number of vertices, at least 1.

    Returns
    -------
    networkx.Graph
        With ``weight`` 1 on every edge.

    Raises
    ------
    InputError
        If n is out of range.

    Examples
    --------
    >>> from combinatorial import families
    >>> list(families.path(3).edges(data="weight"))
    [(0, 1, 1), (1, 2, 1)]
    """
    n = _vertex_count(n)
    return _unit_graph(n, pairwise(range(n)))


def cycle(n: int) -> nx.Graph:
    """The cycle through the vertices 0 to n − 1, in order.

    Parameters
    ----------
    n : int
        The number of vertices, at least 3.

    Returns
    -------
    networkx.Graph
        With ``weight`` 1 on every edge.

    Raises
    ------
    InputError
        If n is out of range.

    Examples
    --------
    >>> from combinatorial import families
    >>> list(families.cycle(3).edges)
    [(0, 1), (0, 2), (1, 2)]
    """
    n = _vertex_count(n, least=3)
    return _unit_graph(n, pairwise([*range(n), 0]))


def tree(n: int, seed: int = 0) -> nx.Graph:
    """A tree, drawn uniformly from all trees on the vertices 0 to n − 1.

    Parameters
    ----------
    n : int
        The number of vertices, at least 1.
    seed : int, optional
        The same seed gives the same graph. By default 0.

    Returns
    -------
    networkx.Graph
        With ``weight`` 1 on every edge.

    Raises
    ------
    InputError
        If n is out of range.

    Examples
    --------
    >>> from combinatorial import families
    >>> nx.is_tree(families.tree(10, seed=1))
    True
    """
    n = _vertex_count(n)
    return _unit_graph(n, sorted(_tree_edges(n, seeded(seed))))


def grid(rows: int, columns: int) -> nx.Graph:
    """The grid, with its vertices numbered row by row from 0.

    Parameters
    ----------
    rows, columns : int
        Each at least 1.

    Returns
    -------
    networkx.Graph
        With ``weight`` 1 on every edge, and each vertex's column and row as ``x`` and ``y``.

    Raises
    ------
    InputError
        If a size is out of range.

    Examples
    --------
    >>> from combinatorial import families
    >>> families.grid(2, 3).nodes[5]
    {'x': 2.0, 'y': 1.0}
    """
    rows, columns = whole(rows, "the number of rows", least=1), whole(columns, "the number of columns", least=1)
    n = _vertex_count(rows * columns)
    across = [(v, v + 1) for v in range(n) if (v + 1) % columns]
    down = [(v, v + columns) for v in range(n - columns)]
    return _placed(_unit_graph(n, sorted(across + down)), ((v % columns, v // columns) for v in range(n)))


def random_graph(n: int, m: int, seed: int = 0) -> nx.Graph:
    """A connected random graph: a uniform tree, and further edges drawn uniformly.

    Parameters
    ----------
    n : int
        The number of vertices, at least 1.
    m : int
        The number of edges, from n − 1 to n(n − 1)/2.
    seed : int, optional
        The same seed gives the same graph. By default 0.

    Returns
    -------
    networkx.Graph
        With ``weight`` 1 on every edge.

    Raises
    ------
    InputError
        If n or m is out of range.

    Examples
    --------
    >>> from combinatorial import families
    >>> print(families.random_graph(10, 14))
    Graph with 10 nodes and 14 edges
    """
    n, m, draw = _vertex_count(n), whole(m, "the number of edges"), seeded(seed)
    check_fits(m, "edges")
    most = math.comb(n, 2)
    if not n - 1 <= m <= most:
        possible = counted(most, "edge") if most == n - 1 else f"from {n - 1:,} to {most:,} edges"
        raise InputError(f"a connected graph on {counted(n, 'vertex', 'vertices')} has {possible}, not {m:,}")
    edges = _tree_edges(n, draw)
    if 2 * m > most:  # sampling pairs would mostly hit edges that are there
        edges.update(draw.sample([pair for pair in combinations(range(n), 2) if pair not in edges], m - len(edges)))
    while len(edges) < m:
        u, v = sorted(draw.sample(range(n), 2))
        edges.add((u, v))
    return _unit_graph(n, sorted(edges))


def geometric(n: int, seed: int = 0) -> nx.Graph:
    """A connected planar graph like a road map, with about 2n edges.

    It is the Gabriel graph of random points: two are joined if no other lies in the disc that they span.

    Parameters
    ----------
    n : int
        The number of vertices, at least 1.
    seed : int, optional
        The same seed gives the same graph. By default 0.

    Returns
    -------
    networkx.Graph
        With coordinates ``x`` and ``y``, and rounded Euclidean lengths under ``weight`` that average about 100.

    Raises
    ------
    InputError
        If n is out of range.

    Examples
    --------
    >>> from combinatorial import families
    >>> nx.is_planar(families.geometric(30))
    True
    """
    from scipy.spatial import Delaunay

    n = _vertex_count(n)
    side = math.isqrt(SPACING**2 * n)
    spots = [divmod(spot, side) for spot in sorted(seeded(seed).sample(range(side**2), n))]
    # Three far corners lie in no disc, and let any points be triangulated, however few or collinear.
    points = np.array([*spots, (-3 * side, -2 * side), (4 * side, -2 * side), (0, 5 * side)], dtype=np.int64)
    triangles = Delaunay(points).simplices
    u, v, apex = np.vstack([np.roll(triangles, turn, axis=1) for turn in range(3)]).astype(np.int64).T
    sides = np.minimum(u, v) * len(points) + np.maximum(u, v)
    apex_in_disc = ((points[u] - points[apex]) * (points[v] - points[apex])).sum(axis=1) <= 0
    u, v = np.divmod(np.setdiff1d(sides[np.maximum(u, v) < n], sides[apex_in_disc]), len(points))
    lengths = np.rint(np.sqrt(((points[u] - points[v]) ** 2).sum(axis=1))).astype(np.int64)
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from(zip(u.tolist(), v.tolist(), lengths.tolist(), strict=True))
    return _placed(graph, spots)


def with_random_lengths(graph: nx.Graph, longest: int, seed: int = 0) -> nx.Graph:
    """A copy of a graph, with whole lengths drawn uniformly from 1 to ``longest``.

    Parameters
    ----------
    graph : networkx.Graph
        Any graph, which is not changed.
    longest : int
        The greatest possible length, at least 1.
    seed : int, optional
        The same seed gives the same lengths. By default 0.

    Returns
    -------
    networkx.Graph
        The copy, with the lengths under ``weight``.

    Raises
    ------
    InputError
        If ``longest`` is no whole number, or is below 1.

    Examples
    --------
    >>> from combinatorial import families
    >>> graph = families.with_random_lengths(families.path(20), 3)
    >>> sorted({length for u, v, length in graph.edges(data="weight")})
    [1, 2, 3]
    """
    longest, copy = whole(longest, "the longest length", least=1), graph.copy()
    draw = seeded(seed, "lengths")
    for *_, data in copy.edges(data=True):
        data["weight"] = draw.randint(1, longest)
    return copy


def seeded(seed: int, purpose: str = "") -> random.Random:
    """Draws for one purpose, which are independent of the same seed's draws for another."""
    return random.Random(f"{purpose}{whole(seed, 'the seed', least=None)}")


def _vertex_count(n: int, least: int = 1) -> int:
    n = whole(n, "the number of vertices", least=least)
    check_fits(n, "vertices")
    return n


def _tree_edges(n: int, draw: random.Random) -> set[tuple[int, int]]:
    if n == 1:
        return set()
    edges = nx.from_prufer_sequence([draw.randrange(n) for _ in range(n - 2)]).edges
    return {(min(edge), max(edge)) for edge in edges}


def _unit_graph(n: int, edges: Iterable[tuple[int, int]]) -> nx.Graph:
    graph = nx.empty_graph(n)
    graph.add_edges_from(edges, weight=1)
    return graph


def _placed(graph: nx.Graph, spots: Iterable[tuple[int, int]]) -> nx.Graph:
    graph.add_nodes_from((v, {"x": float(x), "y": float(y)}) for v, (x, y) in enumerate(spots))
    return graph
