"""Between one line and a networkx graph, for the few graphs that the compiled loops do not settle alone."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError
from combinatorial.problem.labelled import LENGTH_NAMES
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft
from milp_contract.files.reading.formats import graph6

GRAPH6_UP_TO = 1000  # vertices; beyond, a bit for each pair takes too long

_BINARY = re.compile("[\0-\x08]")
_HINTS = {
    "&": "that is digraph6, and a census is of undirected graphs",
    ";": "that is incremental sparse6, which nauty's `copyg -s` turns into sparse6",
    ">": "that looks like a message of nauty's, which belongs on standard error",
}


@dataclass
class Liberties:
    """How the graphs that are counted differ from those that were given."""

    folded: int = 0  # edges
    with_lengths: int = 0  # graphs

    def notices(self) -> Iterator[str]:
        if self.folded:
            edges = counted(self.folded, "loop, arc or parallel edge", "loops, arcs or parallel edges")
            yield f"folded {edges}: the counts are of simple undirected graphs"
        if self.with_lengths:
            yield f"ignored the lengths of {counted(self.with_lengths, 'graph')}: a census gives every edge length 1"


@dataclass(frozen=True)
class _Line(Source):
    """One line that keeps its number in the stream."""

    number: int = 1

    def lines(self, comments: tuple[str, ...] = (), *, blank: bool = False) -> Iterator[tuple[int, str]]:
        yield self.number, self.verbatim


def graph_of(line: str, number: int = 0, liberties: Liberties | None = None) -> nx.Graph:
    """Simple, with unit lengths under "weight", and its vertices and edges in order."""
    draft = Draft()
    try:
        graph6.parse(_Line(line, None, number=number), draft)
    except InputError as error:
        place = "" if str(error).startswith("line ") else f"line {number}: "
        hint = (
            "that is not text: if it is packed, and not with gzip, unpack it first"
            if _BINARY.search(line)
            else _HINTS.get(line[0])
        )
        raise InputError(f"{place}{error}; {hint}" if hint else f"{place}{error}") from None
    return _simple(len(draft.vertices), [(int(u), int(v)) for u, v, *_ in draft.edges], liberties or Liberties())


def line_of(graph: nx.Graph, liberties: Liberties) -> str:
    """The vertices are numbered in the graph's own order."""
    number = {v: i for i, v in enumerate(graph)}
    edges = list(graph.edges(data=True))
    lengths = (value for *_, data in edges for key, value in data.items() if str(key).lower() in LENGTH_NAMES)
    liberties.with_lengths += any(str(length) not in ("1", "1.0") for length in lengths)
    return _written(_simple(len(graph), [(number[u], number[v]) for u, v, _ in edges], liberties))


def as_example(line: str) -> str:
    """In graph6, if the graph is not too large for that."""
    return _written(graph_of(line)) if line.startswith(":") else line


def _simple(n: int, pairs: list[tuple[int, int]], liberties: Liberties) -> nx.Graph:
    graph = nx.empty_graph(n)
    graph.add_edges_from(sorted((min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]), weight=1)
    liberties.folded += len(pairs) - graph.number_of_edges()
    return graph


def _written(graph: nx.Graph) -> str:
    write = nx.to_graph6_bytes if len(graph) <= GRAPH6_UP_TO else nx.to_sparse6_bytes
    return write(graph, header=False).decode().strip()
