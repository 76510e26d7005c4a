"""Small random changes to a graph, which keep it in its family."""

from __future__ import annotations

import cmath
import random
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import networkx as nx

from combinatorial.problem.rationals import Rational, exact
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.harness.cases import Case, common_denominator, in_order, is_numbered, lengths_of
from milp_contract.files.coordinates import position

FURTHER = 1 / 3  # the chance of one more change
DRAWS = 200  # for a change that stays in the family
LINE_MOVES = ("subdivide", "contract")  # these keep a path or a cycle what it is
TREE_MOVES = (*LINE_MOVES, "move", "leaf", "twin", "drop")
MOVES = {"path": LINE_MOVES, "cycle": LINE_MOVES, "tree": TREE_MOVES}
ALL_MOVES = (*TREE_MOVES, "add", "remove")
LENGTH_MOVES = ("length", "length", "length")  # three times as likely as any other move
LONGEST = 1000  # times the lengths' unit, unless the graph has a longer edge


def mutated(case: Case, family: Family, most_edges: int, draw: random.Random) -> Case | None:
    """After one change, or a few. The tolerance stays. None if no change was found that stays in the family."""
    changed = _changed_once(case, family, most_edges, draw)
    if changed and draw.random() < FURTHER:
        return mutated(changed, family, most_edges, draw) or changed
    return changed


def _changed_once(case: Case, family: Family, most_edges: int, draw: random.Random) -> Case | None:
    moves = MOVES.get(family.shape, ALL_MOVES) + (() if family.unit else LENGTH_MOVES)
    for _ in range(DRAWS if case.graph.edges else 0):
        graph = case.graph.copy()
        _change(graph, draw.choice(moves), 1 if family.unit else _new_length(case, draw), draw)
        if 0 < len(graph.edges) <= most_edges and family.holds(replace(case, graph=graph)):
            if is_numbered(case.graph):
                graph = in_order(graph, along=family.shape in ("path", "cycle"))
            return replace(case, graph=graph)
    return None


def _change(graph: nx.Graph, move: str, length: Rational, draw: random.Random) -> None:
    u, v = draw.sample(draw.choice(list(graph.edges)), 2)
    old = graph[u][v]["weight"]
    a, b = draw.sample(list(graph), 2)
    new = next(label for label in range(len(graph) + 1) if label not in graph)
    if move in ("subdivide", "leaf", "twin"):
        graph.add_nodes_from(
            [(new, _attributes_beside(graph, a if move == "twin" else u, v if move == "subdivide" else None))]
        )
    if move in ("remove", "move", "subdivide"):
        graph.remove_edge(u, v)
    match move:
        case "length":
            graph[u][v]["weight"] = length
        case "add":
            graph.add_edge(a, b, weight=length)
        case "move":
            graph.add_edge(u if u != b else a, b, weight=old)
        case "subdivide":
            graph.add_weighted_edges_from([(u, new, old), (new, v, length)])
        case "leaf":
            graph.add_edge(u, new, weight=length)
        case "twin":  # a bad case often has a part that can be repeated
            graph.add_edges_from([(new, w, data) for w, data in graph[a].items()])
        case "drop":
            graph.remove_node(a)
        case "contract":
            graph.add_edges_from([(u, w, data) for w, data in graph[v].items() if w != u and w not in graph[u]])
            graph.remove_node(v)


def _attributes_beside(graph: nx.Graph, u: Hashable, towards: Hashable | None) -> dict[Any, Any]:
    """For a new vertex: those of `u`, as an algorithm may read them, but with a place of its own."""
    attributes = dict(graph.nodes[u])
    places = {v: complex(*point) for v, data in graph.nodes(data=True) if (point := position(data))}
    if u not in places:
        return attributes
    room = min((abs(place - places[u]) for place in places.values() if place != places[u]), default=1) / 2
    middle = [(places[u] + places[towards]) / 2] if towards in places else []
    around = [places[u] + cmath.rect(room, angle) for angle in range(1, 7)]
    place = next((spot for spot in (*middle, *around) if spot not in places.values()), places[u])
    moved = {"x": place.real, "y": place.imag, "pos": (place.real, place.imag)}
    return {key: moved.get(key, value) for key, value in attributes.items()}


def _new_length(case: Case, draw: random.Random) -> Rational:
    """One that the graph has, one a step beside it, or any up to just past the longest that can be contracted."""
    lengths = [length for length in lengths_of(case.graph) if length] or [1]
    step = Fraction(1, common_denominator(lengths))
    known, most = draw.choice(lengths), max(*lengths, LONGEST * step)
    fresh = step * draw.randint(1, max(2, case.alpha * case.beta // step + 1))
    return exact(min(most, draw.choice([known, known, fresh, known + step, max(step, known - step)])), "a length")
