"""From a gadget's instance file back to the gadget, by way of the source problem that the file records."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError, shown
from combinatorial.gadgets.cliques import bipartite_clique, clique, independent_set
from combinatorial.gadgets.gadget import Gadget
from combinatorial.gadgets.partitions import partition
from combinatorial.gadgets.satisfiability import sat

FROM_GRAPHS: dict[str, Callable[[nx.Graph], Gadget]] = {
    "clique": clique,
    "bipartite-clique": bipartite_clique,
    "independent-set": independent_set,
}


def rebuilt(graph: nx.Graph, problem: object) -> Gadget:
    """The gadget that is this graph. Without a `problem`, a source graph is read off the gadget's own labels."""
    if problem is not None:
        try:
            gadget = _built(problem)
        except (KeyError, TypeError, ValueError, nx.NetworkXError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            raise InputError(f'the source problem under "known" is damaged: {cause}') from None
        if not _is_same(gadget.graph, graph):
            raise InputError("its graph is not the gadget of the source problem that it records: has it been edited?")
        return gadget
    for gadget in _guessed(graph):
        if _is_same(gadget.graph, graph):
            return gadget
    raise InputError(
        "it records no source problem. `generate` writes one into each partition, clique, bipartite-clique, sat and "
        "independent-set gadget; an older file can be generated again, and its results stay valid"
    )


def _built(problem: Any) -> Gadget:
    if not isinstance(problem, Mapping):
        raise InputError(f"it must be an object, not {shown(problem)}")
    kind = problem["kind"]
    if kind == "partition":
        return partition(problem["numbers"], equal_counts=problem["equal_counts"], weak=problem["weak"])
    if kind == "sat":
        return sat(problem["clauses"], girth=problem["girth"])
    if kind not in FROM_GRAPHS:
        raise InputError(f"there is no reduction of the kind {shown(kind)}")
    source = nx.empty_graph(problem["vertices"])
    source.add_edges_from(problem["edges"])
    return FROM_GRAPHS[kind](source)


def _guessed(graph: nx.Graph) -> Iterator[Gadget]:
    """Two source vertices are adjacent if their copies "a:…" are, or if a vertex "x:…" joins those."""
    label = {v: _label(v[2:]) for v in graph if isinstance(v, str) and v.startswith("a:")}
    joints = [[w for w in graph[v] if w in label] for v in graph if isinstance(v, str) and v.startswith("x:")]
    source = nx.empty_graph(label.values())
    with suppress(InputError, ValueError):
        source.add_edges_from((label[u], label[v]) for u, v in [*graph.subgraph(label).edges, *joints])
        yield from (build(source) for build in FROM_GRAPHS.values())


def _label(text: str) -> int | str:
    return int(text) if text.isdecimal() and len(text) < 20 and str(int(text)) == text else text


def _is_same(one: nx.Graph, other: nx.Graph) -> bool:
    def lengths(graph: nx.Graph) -> dict[frozenset[Any], Any]:
        return {frozenset((u, v)): length for u, v, length in graph.edges(data="weight")}

    return lengths(one) == lengths(other)
