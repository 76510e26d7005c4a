"""The gadgets that encode Clique (Theorems 9 and 10) and Independent Set (Theorem 12).

The source graph's lengths, loops and directions are ignored. Its vertex v becomes "a:v", with a partner "b:v".
"""

from collections.abc import Callable, Hashable
from fractions import Fraction
from itertools import combinations

import networkx as nx

from combinatorial.gadgets.clique_search import largest_clique, largest_independent_set
from combinatorial.gadgets.gadget import Chosen, Gadget, ensure, numbered_source


def clique(graph: nx.Graph) -> Gadget:
    """An instance with (α, β) = (1, 1) whose optimum is a graph's clique number.

    So additive tolerances are as hard to approximate as Clique (Theorem 9). The source's vertex v becomes the edge from
    ``a:v`` to ``b:v``, and the gadget's size is linear in the source's.

    Parameters
    ----------
    graph : networkx.Graph
        The source, which may be edgeless or disconnected. Its lengths, loops and directions are ignored.

    Returns
    -------
    Gadget
        Its ``decode`` returns a clique, as a set of vertices.

    Raises
    ------
    InputError
        If the source is no networkx graph, or has no vertex.

    Examples
    --------
    >>> from combinatorial import gadgets
    >>> gadget = gadgets.clique(nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)]))
    >>> gadget.value, gadget.bound, gadget.decode(gadget.contracted)
    (3, 3, {0, 1, 2})
    """
    source, labels = numbered_source(graph)
    a, b = _copies(labels, "ab")
    built = _matched(a, b)
    built.add_edges_from(((a[u], a[v]) for u, v in source.edges), weight=4)
    built.add_edges_from((("s", partner) for partner in b), weight=2)
    return _for_cliques(built, source, labels, "clique", theorem=9, slack=0)


def bipartite_clique(graph: nx.Graph) -> Gadget:
    """A bipartite instance with unit lengths whose optimum is a graph's clique number plus 0 to 3.

    The tolerance is (1, 1), so the problem is hard to approximate on such graphs too (Theorem 10). The source's vertex
    v becomes the edge from ``a:v`` to ``b:v``, and the gadget's size is linear in the source's.

    Parameters
    ----------
    graph : networkx.Graph
        The source, which may be edgeless or disconnected. Its lengths, loops and directions are ignored.

    Returns
    -------
    Gadget
        Its ``decode`` returns a clique, as a set of vertices, that is at most 3 short of the contraction's value.

    Raises
    ------
    InputError
        If the source is no networkx graph, or has no vertex.

    Examples
    --------
    >>> from combinatorial import gadgets
    >>> gadget = gadgets.bipartite_clique(nx.complete_graph(3))
    >>> gadget.value, gadget.bound
    (3, 6)
    """
    source, labels = numbered_source(graph)
    a, b = _copies(labels, "ab")
    built = _matched(a, b)
    built.add_edges_from((("s", partner) for partner in b), weight=1)
    for e, (u, v) in enumerate(source.edges):
        built.add_edges_from(((f"x:{e}", end) for end in (a[u], a[v], "s")), weight=1)
    return _for_cliques(built, source, labels, "bipartite-clique", theorem=10, slack=3)


def independent_set(graph: nx.Graph) -> Gadget:
    """A weak instance with (α, β) = (3/2, 0) whose optimum is a graph's independence number.

    So the weak problem is as hard to approximate as Independent Set (Theorem 12). The source's vertex v becomes the
    edge from ``a:v`` to ``b:v``, and the gadget's size is linear in the source's.

    Parameters
    ----------
    graph : networkx.Graph
        The source, which may be edgeless or disconnected. Its lengths, loops and directions are ignored.

    Returns
    -------
    Gadget
        Its ``decode`` returns an independent set of vertices.

    Raises
    ------
    InputError
        If the source is no networkx graph, or has no vertex.

    Examples
    --------
    >>> from combinatorial import gadgets
    >>> gadget = gadgets.independent_set(nx.path_graph(5))
    >>> gadget.value, gadget.bound, gadget.decode(gadget.contracted)
    (3, 3, {0, 2, 4})
    """
    source, labels = numbered_source(graph)
    a, b, c = _copies(labels, "abc")
    built = _matched(a, b)
    built.add_edges_from([*zip(a, c, strict=True), *((a[u], a[v]) for u, v in source.edges)], weight=2)
    found, most = largest_independent_set(source)
    return Gadget(
        graph=built,
        alpha=Fraction(3, 2),
        beta=Fraction(0),
        weak=True,
        value=len(found),
        bound=most,
        contracted=[(a[v], b[v]) for v in found],
        source=f"Theorem 12: the source graph's independence number is {_between(len(found), most)}",
        _decode=_decoder(source, labels, a, independent=True),
        _problem=_problem("independent-set", source, labels),
    )


def _for_cliques(
    built: nx.Graph, source: nx.Graph, labels: list[Hashable], kind: str, *, theorem: int, slack: int
) -> Gadget:
    """The optimum of `built` exceeds the clique number of the source by at most `slack`."""
    a, b = _copies(labels, "ab")
    found, most = largest_clique(source)
    return Gadget(
        graph=built,
        alpha=Fraction(1),
        beta=Fraction(1),
        weak=False,
        value=len(found),
        bound=min(most + slack, built.number_of_edges()),
        contracted=[(a[v], b[v]) for v in found],
        source=f"Theorem {theorem}: the source graph's clique number is {_between(len(found), most)}",
        _decode=_decoder(source, labels, a, independent=False),
        _problem=_problem(kind, source, labels),
    )


def _problem(kind: str, source: nx.Graph, labels: list[Hashable]) -> dict[str, object]:
    return {"kind": kind, "vertices": labels, "edges": [[labels[u], labels[v]] for u, v in source.edges]}


def _copies(labels: list[Hashable], letters: str) -> list[list[str]]:
    names = [str(label) for label in labels]
    if len(set(names)) < len(names):  # such as 1 and "1"
        names = [str(v) for v in range(len(names))]
    return [[f"{letter}:{name}" for name in names] for letter in letters]


def _matched(a: list[str], b: list[str]) -> nx.Graph:
    graph = nx.empty_graph(a)
    graph.add_edges_from(zip(a, b, strict=True), weight=1)
    return graph


def _between(least: int, most: int) -> str:
    return f"{least:,}" if least == most else f"between {least:,} and {most:,}"


def _decoder(
    source: nx.Graph, labels: list[Hashable], a: list[str], *, independent: bool
) -> Callable[[Chosen], set[Hashable]]:
    def decode(chosen: Chosen) -> set[Hashable]:
        touched = {end for edge in chosen if len(edge) == 2 for end in edge}
        found = [v for v in source if a[v] in touched]
        if independent:
            ensure(not source.subgraph(found).number_of_edges(), "independent set")
        else:
            ensure(all(source.has_edge(u, v) for u, v in combinations(found, 2)), "clique")
        return {labels[v] for v in found}

    return decode
