"""From a caller's networkx graph to an instance, and from an answer back to the caller's labels."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain, starmap
from numbers import Number
from operator import eq
from types import EllipsisType
from typing import Any

import networkx as nx

from combinatorial.common.collector import collector_paused
from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.conditions import KINDS, Conditions
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.rationals import Rational, exact_length
from combinatorial.problem.tolerance import in_units

Edge = tuple[Hashable, Hashable]
Weight = str | EllipsisType | None  # an attribute's name; `...` to look for the usual names; None for unit lengths

LENGTH_NAMES = ("length", "weight", "distance")
MAX_BITS = 2**33  # of all lengths together, once they share a denominator


def length_name(names: Iterable[Any], weight: Weight) -> str | None:
    """Which of the edges' named values is the length, or None for unit lengths."""
    if weight is None:
        return None
    names = list(dict.fromkeys(names))
    if weight is not ... and weight in names:
        return weight
    wanted = LENGTH_NAMES if weight is ... else (str(weight).lower(),)
    found = [name for name in names if isinstance(name, str) and name.lower() in wanted]
    if len(found) > 1:
        listed = " or ".join(map(shown, found))
        raise InputError(f"the length could be {listed}: choose one with --weight (in Python, weight=)")
    if not found and weight is not ...:
        offered = ", ".join(map(shown, names[:20])) or "no named values"
        raise InputError(f"no edge has a value named {shown(weight)}; the edges have {offered}")
    return found[0] if found else None


@dataclass(frozen=True)
class Origin:
    """What reading a file found out, beyond the graph."""

    notices: tuple[str, ...] = ()
    length_name: str | None = None  # what the file calls the length
    newick_labels: dict[str, str] = field(default_factory=dict)  # each vertex's label as written, or "" if it had none
    conditions: Mapping[str, Any] = field(default_factory=dict)  # an instance file's
    parameters: Mapping[str, Any] = field(default_factory=dict)  # its alpha, beta and weak, or None for each


def set_origin(graph: nx.Graph, origin: Origin) -> None:
    """It goes on the object, since networkx's writers would trip over it in `graph.graph`."""
    graph.__dict__["_origin"] = origin


def origin_of(graph: nx.Graph) -> Origin:
    return graph.__dict__.get("_origin") or Origin()


@dataclass(frozen=True)
class Labelled:
    """An instance, with all that is needed to speak of it in the caller's terms."""

    instance: Instance
    labels: list[Hashable]
    unit: Fraction  # what a length of 1 in the instance is to the caller
    length_name: str
    vertex_data: list[dict[Any, Any]]
    edge_data: list[dict[Any, Any]]
    notices: tuple[str, ...]
    graph_data: dict[Any, Any]
    origin: Origin

    def length(self, integer: Rational) -> Rational:
        length = integer * self.unit
        return length.numerator if length.denominator == 1 else length

    def pairs(self, contracted: Iterable[int]) -> list[Edge]:
        labels, edges = self.labels, self.instance.edges
        return [(labels[edges[e][0]], labels[edges[e][1]]) for e in contracted]

    def indices(self, pairs: Iterable[Any]) -> list[int]:
        """The edges that the caller's pairs name. A loop contracts nothing."""
        vertex = {label: v for v, label in enumerate(self.labels)}
        edge = {ends: e for e, ends in enumerate(self.instance.edges)}
        if not isinstance(pairs, Iterable) or isinstance(pairs, str):
            raise InputError(f"the contracted edges must be pairs of vertices, not {shown(pairs)}")
        found = set()
        for pair in pairs:
            try:
                first, second, *_ = [] if isinstance(pair, str) else pair
                u, v = sorted((vertex[first], vertex[second]))
                if u != v:
                    found.add(edge[u, v])
            except (KeyError, TypeError, ValueError):
                raise InputError(f"{shown(pair)} is not an edge of the graph") from None
        return sorted(found)

    def conditions(self) -> dict[str, list[Any]]:
        """Those that there are, as `solve` takes them."""
        labels, numbered = self.labels, self.instance.conditions
        keep = [labels[v] for v in sorted(numbered.keep)]
        apart = [[labels[v] for v in sorted(group)] for group in numbered.apart]
        named = zip(KINDS, (keep, apart, self.pairs(sorted(numbered.merge))), strict=True)
        return {kind: some for kind, some in named if some}  # type: ignore[misc]

    def members(self, contracted: Iterable[int]) -> dict[int, list[Hashable]]:
        """Each cluster's vertices, under the index of its first."""
        members: dict[int, list[Hashable]] = {}
        for label, first in zip(self.labels, self.instance.clusters(contracted), strict=True):
            members.setdefault(first, []).append(label)
        return members

    def quotient(self, contracted: list[int]) -> nx.Graph:
        """G/C. A cluster takes the label and attributes of its first vertex, and lists its `members`."""
        graph, labels = nx.Graph(), self.labels
        graph.add_nodes_from(
            (labels[first], {**self.vertex_data[first], "members": members})
            for first, members in self.members(contracted).items()
        )
        graph.add_edges_from(
            (labels[a], labels[b], {**self.edge_data[e], self.length_name: self.length(self.instance.lengths[e])})
            for (a, b), e in self.instance.remaining_edges(self.instance.clusters(contracted)).items()
        )
        return graph


@collector_paused()
def from_graph(graph: nx.Graph, problem: Problem, weight: Weight = ..., **conditions: Any) -> Labelled:
    """Validate the graph and read it as simple and undirected, with the shortest length for each pair.

    Whether the conditions can be met is left to `verification.posed`.
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"the graph must be a networkx graph, not {type(graph).__name__}")
    if unheeded := [kind for kind in origin_of(graph).conditions if conditions.get(kind) is None]:
        raise InputError(
            f"the graph's file has conditions ({', '.join(unheeded)}), which would be ignored here. Only solve, "
            "verify, optima, levels and export take them; in Python, pass **file.conditions"
        )
    check_no_vertex_is_missing(graph)
    labels = list(graph)
    edges, edge_data = _as_listed(graph, {label: v for v, label in enumerate(labels)})
    name = length_name(chain.from_iterable(edge_data), weight) if edges else None
    given: list[Rational] = [1] * len(edges) if name is None else _lengths(labels, edges, edge_data, name)

    notices = list(origin_of(graph).notices)
    if edges and name is None and weight is ...:
        notices.append(f"the edges have no length, weight or distance, so each has length 1{_offer(edge_data)}")
    if graph.is_directed() or graph.is_multigraph() or any(starmap(eq, edges)):
        shortest = _shortest_for_each_pair(edges, given)
        if len(shortest) < len(edges):
            nouns = "loop, parallel edge or opposite arc", "loops, parallel edges or opposite arcs"
            notices.append(f"folded {counted(len(edges) - len(shortest), *nouns)}")
        edges = list(shortest)
        given, edge_data = [given[e] for e in shortest.values()], [edge_data[e] for e in shortest.values()]
    lengths, unit = _integers(given)
    if unit != 1 or not problem.affine:
        problem = replace(problem, tolerance=in_units(problem.tolerance, unit))
    if not problem.affine and not problem.weak and 0 in lengths:
        problem.tolerance(0)  # refuses a function that would keep vertices apart which are not
    labelled = Labelled(
        Instance(len(labels), edges, lengths, problem),
        labels,
        unit,
        name or "weight",
        [data.copy() for _, data in graph.nodes(data=True)],
        [data.copy() for data in edge_data],
        tuple(notices),
        dict(graph.graph),
        origin_of(graph),
    )
    if given_conditions := {kind: some for kind, some in conditions.items() if some is not None}:
        return replace(
            labelled, instance=replace(labelled.instance, conditions=_numbered(labelled, **given_conditions))
        )
    return labelled


def check_no_vertex_is_missing(graph: nx.Graph) -> None:
    """A table's missing ends would all be one vertex, which joins what has no connection."""
    if set(map(type, graph)) <= {int, str}:
        return
    for label in filter(_is_missing, graph):
        other = next((v for v in nx.all_neighbors(graph, label) if not _is_missing(v)), None)
        place = "" if other is None else f" next to {shown(other)}"
        raise InputError(
            f"the vertex {shown(label)}{place} is a missing value: drop the rows that lack an end, as pandas' "
            "dropna does, or give it a name"
        )


def _is_missing(label: Hashable) -> bool:
    """NaN and NaT differ from themselves, and pandas' NA will not say."""
    if isinstance(label, tuple):  # such as coordinates; None is a usual part of a key
        return any(part is not None and _is_missing(part) for part in label)
    try:
        return label is None or bool(label != label)
    except TypeError:
        return True
    except ValueError:  # compared item by item, like an array
        return False


def _numbered(labelled: Labelled, keep: Any = (), apart: Any = (), merge: Any = ()) -> Conditions:
    vertex = {label: v for v, label in enumerate(labelled.labels)}

    def listed(some: Any, kind: str, items: str) -> list[Any]:
        if not isinstance(some, Iterable) or isinstance(some, str | bytes):
            raise InputError(f"{kind} must be a collection of {items}, not {shown(some)}")
        return list(some)

    def vertices(some: Any, kind: str) -> frozenset[int]:
        found = set()
        for label in listed(some, kind, "vertices"):
            try:
                found.add(vertex[label])
            except (KeyError, TypeError):
                raise InputError(f"{kind} names {shown(label)}, which is not a vertex of the graph") from None
        return frozenset(found)

    groups = dict.fromkeys(vertices(group, "a group in apart") for group in listed(apart, "apart", "groups"))
    pairs = listed(merge, "merge", "edges")
    try:
        edges = labelled.indices(pairs) if pairs else []
    except InputError as error:
        raise InputError(f"in merge, {error}") from None
    return Conditions(vertices(keep, "keep"), tuple(group for group in groups if len(group) > 1), frozenset(edges))


def _offer(edge_data: list[dict[Any, Any]]) -> str:
    """The attributes that could have been meant as the length."""
    values = (item for data in edge_data for item in data.items())
    names = list(dict.fromkeys(key for key, x in values if isinstance(x, Number) and not isinstance(x, bool)))
    return f" (weight= can name one of {', '.join(map(shown, names[:20]))})" if names else ""


def _as_listed(graph: nx.Graph, vertex: dict[Hashable, int]) -> tuple[list[tuple[int, int]], list[dict[Any, Any]]]:
    """The ends and the attributes of all that `graph.edges` lists.

    They go into two lists, since a tuple that holds a dict would keep the garbage collector busy.
    """
    edges, edge_data = [], []
    if graph.is_directed() or graph.is_multigraph():
        for first, second, data in graph.edges(data=True):
            edges.append((vertex[first], vertex[second]))
            edge_data.append(data)
        return edges, edge_data
    for first, around in graph.adjacency():
        u = vertex[first]
        for second, data in around.items():
            if u <= (v := vertex[second]):
                edges.append((u, v))
                edge_data.append(data)
    return edges, edge_data


def _shortest_for_each_pair(edges: list[tuple[int, int]], lengths: list[Rational]) -> dict[tuple[int, int], int]:
    shortest: dict[tuple[int, int], int] = {}
    for e, (u, v) in enumerate(edges):
        ends = (u, v) if u < v else (v, u)
        if u != v and lengths[e] < lengths[shortest.setdefault(ends, e)]:
            shortest[ends] = e
    return shortest


def _lengths(
    labels: list[Hashable], edges: list[tuple[int, int]], edge_data: list[dict[Any, Any]], name: str
) -> list[Rational]:
    values: list[Any] = [data.get(name) for data in edge_data]
    if set(map(type, values)) == {int} and min(values) >= 0:
        return values
    return [_length(labels[u], labels[v], value, name) for (u, v), value in zip(edges, values, strict=True)]


def _length(first: Hashable, second: Hashable, value: object, name: str) -> Rational:
    try:
        if value is None:
            raise InputError(f"its {name} is missing, while other edges have one")
        return exact_length(value, f"its {name}")
    except InputError as error:
        raise InputError(f"edge ({shown(first)}, {shown(second)}): {error}") from None


def _integers(lengths: list[Rational]) -> tuple[list[int], Fraction]:
    """The lengths as multiples of the largest unit that divides them all."""
    common = 1
    for denominator in {length.denominator for length in lengths}:
        common = math.lcm(common, denominator)
        if common.bit_length() * len(lengths) > MAX_BITS:
            raise InputError("the lengths have too many different denominators to fit in memory: round them")
    integers = [length.numerator * (common // length.denominator) for length in lengths]
    divisor = math.gcd(*integers) or 1
    return integers if divisor == 1 else [integer // divisor for integer in integers], Fraction(divisor, common)
