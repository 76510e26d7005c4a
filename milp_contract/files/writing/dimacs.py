"""DIMACS, in which vertices count from 1: `p sp` with lengths, and `p edge` without."""

import json
from collections.abc import Hashable

import networkx as nx

from combinatorial.common.errors import InputError
from combinatorial.problem.rationals import spelled
from milp_contract.text.values import as_text

RENUMBERED = "DIMACS counts vertices from 1, so they were renumbered; comments in the file give their labels"
NOT_WHOLE = (
    "some lengths are not whole numbers. They are written exactly, but most readers of DIMACS take only integers"
)


def shortest_paths_text(graph: nx.Graph) -> tuple[str, tuple[str, ...]]:
    """The text and any warnings. The format is directed, so each edge is two arcs."""
    number, lines = _numbers(graph)
    warnings = [RENUMBERED] if lines else []
    lines.append(f"p sp {len(graph)} {2 * graph.number_of_edges()}")
    for u, v, length in graph.edges(data="weight"):
        lines += (f"a {number[a]} {number[b]} {spelled(length)}" for a, b in ((u, v), (v, u)))
    if any(length.denominator != 1 for *_, length in graph.edges(data="weight")):
        warnings.append(NOT_WHOLE)
    return "\n".join([*lines, ""]), tuple(warnings)


def edges_text(graph: nx.Graph) -> tuple[str, tuple[str, ...]]:
    check_unit_lengths(graph)
    number, comments = _numbers(graph)
    edges = [f"e {number[u]} {number[v]}" for u, v in graph.edges]
    return "\n".join([*comments, f"p edge {len(graph)} {len(edges)}", *edges, ""]), (RENUMBERED,) if comments else ()


def check_unit_lengths(graph: nx.Graph) -> None:
    if any(length != 1 for *_, length in graph.edges(data="weight")):
        raise InputError("a .col or .clq file holds no lengths, and not all of these are 1: write .gr, or give --unit")


def _numbers(graph: nx.Graph) -> tuple[dict[Hashable, int], list[str]]:
    """Each vertex's number, and comments that give the labels unless they are those numbers."""
    if set(map(as_text, graph)) == set(map(str, range(1, len(graph) + 1))):
        return {v: int(as_text(v)) for v in graph}, []
    number = {v: k for k, v in enumerate(graph, 1)}
    return number, [f"c vertex {k} is {json.dumps(as_text(v))}" for v, k in number.items()]
