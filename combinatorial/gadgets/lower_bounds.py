"""The families that no contraction shrinks much (Theorems 15 and 18). All lengths are 1."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product

import networkx as nx

from combinatorial.common.counts import check_fits, whole
from combinatorial.common.errors import InputError, shown
from combinatorial.gadgets.gadget import Gadget, numbered_source


def high_girth(graph: nx.Graph, *, k: int = 2) -> Gadget:
    """A graph without short cycles, with unit lengths and (α, β) = (k − 1, 1), which no contraction shrinks much.

    With girth at least 2k + 1, clusters are trees of diameter below k, and no loop or parallel edge is ever saved
    (Theorem 15). That brackets the optimum below the number of vertices.

    Parameters
    ----------
    graph : networkx.Graph
        A graph of girth at least 2k + 1. Its lengths, loops and directions are ignored.
    k : int, optional
        At least 2, and by default 2.

    Returns
    -------
    Gadget
        On the same vertices and edges. It has nothing to decode.

    Raises
    ------
    InputError
        If the graph has no vertex or a cycle of at most 2k edges, or k is below 2.

    Examples
    --------
    >>> from combinatorial import gadgets
    >>> gadget = gadgets.high_girth(nx.petersen_graph())
    >>> gadget.value, gadget.bound
    (1, 5)
    """
    k = whole(k, "k", least=2)
    source, labels = numbered_source(graph)
    for v in source:
        if _near_short_cycle(source, v, k):
            raise InputError(
                f"k = {k} needs girth at least {2 * k + 1}, and a shorter cycle lies near vertex {shown(labels[v])}"
            )
    # One cluster may use the whole diameter; any number of them may if each leaves one edge of it unused.
    contracted = max(next(_trees(source, k - 1)), [edge for tree in _trees(source, k - 2) for edge in tree], key=len)
    apart, covered = 0, set()  # vertices too far from each other to share a cluster
    for v in sorted(source, key=source.degree):
        if v not in covered:
            apart += 1
            covered.update(nx.single_source_shortest_path_length(source, v, cutoff=k - 1))
    clusters = max(apart, (len(source) + 1) // 2 if k == 2 else 1)
    built = nx.empty_graph(labels)
    built.add_edges_from(((labels[u], labels[v]) for u, v in source.edges), weight=1)
    return Gadget(
        graph=built,
        alpha=Fraction(k - 1),
        beta=Fraction(1),
        weak=False,
        value=len(contracted),
        bound=len(source) - clusters,
        contracted=[(labels[u], labels[v]) for u, v in contracted],
        source=f"Theorem 15 with k = {k}: clusters are trees, and there are at least {clusters:,}",
    )


def layered(layers: int, width: int, *, k: int = 2) -> Gadget:
    """Layers of vertices, each joined to all of the next, with unit lengths and (α, β) = (k, 1).

    However high the minimum degree, the outer two layers must stay ⌈(layers − 1)/k⌉ − 1 edges apart (Theorem 18). For
    k ≥ 2 the optimum saves all other edges. For k = 1 the gadget has a bracket.

    Parameters
    ----------
    layers : int
        The number of layers, at least 2.
    width : int
        The number of vertices in each, at least 1.
    k : int, optional
        At least 1, and by default 2.

    Returns
    -------
    Gadget
        Its vertices are numbered layer by layer, and have coordinates ``x`` and ``y``. It has nothing to decode.

    Raises
    ------
    InputError
        If a number is out of range, or there would be over 10,000,000 edges.

    Examples
    --------
    >>> from combinatorial import gadgets
    >>> gadget = gadgets.layered(7, 2, k=2)
    >>> gadget.graph.number_of_edges(), gadget.value, gadget.bound
    (24, 22, 22)
    """
    layers, width = whole(layers, "the number of layers", least=2), whole(width, "the width", least=1)
    k = whole(k, "k", least=1)
    check_fits((layers - 1) * width**2, "edges")
    graph = nx.Graph()
    graph.add_nodes_from((v, {"x": float(v // width), "y": float(v % width)}) for v in range(layers * width))
    steps = product(range(layers - 1), range(width), range(width))
    graph.add_edges_from(((i * width + u, (i + 1) * width + v) for i, u, v in steps), weight=1)
    clusters = -(-(layers - 1) // k)
    if k == 1:  # only a matching can be contracted
        clusters, contracted = max(clusters, (len(graph) + 1) // 2), [(0, width)]
    else:
        block = [v // width * clusters // layers for v in graph]
        contracted = [(u, v) for u, v in graph.edges if block[u] == block[v]]
    bound = graph.number_of_edges() - (clusters - 1)
    return Gadget(
        graph=graph,
        alpha=Fraction(k),
        beta=Fraction(1),
        weak=False,
        value=1 if k == 1 else bound,
        bound=bound,
        contracted=list(contracted),
        source=f"Theorem 18 with k = {k}: at least {clusters:,} of the vertices remain, and stay connected",
    )


def _layers(graph: nx.Graph, roots: Iterable[int], depth: int, reached: set[int]) -> list[dict[int, int]]:
    """The roots and up to `depth` layers around them, each as {vertex: parent}. They avoid `reached`, and join it."""
    layers = [{root: root for root in roots}]
    reached.update(layers[0])
    while layers[-1] and len(layers) <= depth:
        layers.append({w: v for v in layers[-1] for w in graph[v] if w not in reached})
        reached.update(layers[-1])
    return layers


def _near_short_cycle(graph: nx.Graph, root: int, k: int) -> bool:
    """Whether, within k steps of the root, some edge leads to no new vertex."""
    layers = _layers(graph, [root], k, set())
    onward = sum(len(graph[v]) - (v != root) for layer in layers[:-1] for v in layer)
    return onward > sum(map(len, layers[1:]))


def _trees(graph: nx.Graph, diameter: int) -> Iterator[list[tuple[int, int]]]:
    """The edges of disjoint trees of at most this diameter, grown around a vertex or an edge."""
    reached: set[int] = set()
    for v in sorted(graph, key=lambda v: -len(graph[v])):
        if v not in reached:
            partner = [w for w in graph[v] if w not in reached][: diameter % 2]
            layers = _layers(graph, [v, *partner], diameter // 2, reached)
            yield [(v, w) for w in partner] + [(parent, w) for layer in layers[1:] for w, parent in layer.items()]
