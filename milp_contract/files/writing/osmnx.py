"""G/C as `osmnx.load_graphml` wants it: arcs both ways, whole numbers as ids, positions, and every value as text."""

import ast
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Rational
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import LENGTH_NAMES
from milp_contract.files.coordinates import WGS_84, could_be_degrees, line_between, line_text, position
from milp_contract.files.writing.graphml import graphml_text
from milp_contract.result import Contraction
from milp_contract.text.plain import Data, as_float, own_attributes
from milp_contract.text.values import as_text

Spelling = Callable[[str], str]  # gives text that OSMnx converts, or raises

_UNKNOWN_PLANE = 'LOCAL_CS["unknown",UNIT["metre",1]]'
_ONE_WAY_ONLY = ("oneway", "reversed", "bearing", "grade", "from", "to")  # these hold for one arc of the input
_INDEX = ("u", "v", "key")  # OSMnx's table of edges has columns of its own with these names


def coordinate_system(attributes: Data, vertices: Iterable[tuple[Hashable, Data]]) -> tuple[str, tuple[str, ...]]:
    """The graph's own, or else a guess with a warning. Refuses a graph with a vertex that has no position."""
    points = []
    for vertex, data in vertices:
        if (point := position(data)) is None:
            raise InputError(f"OSMnx needs the coordinates x and y of every vertex, and {shown(vertex)} has none")
        points.append(point)
    if attributes.get("crs"):
        return str(attributes["crs"]), ()
    if could_be_degrees(points):
        crs, taken = WGS_84, f"longitude and latitude ({WGS_84})"
    else:
        crs, taken = _UNKNOWN_PLANE, "points in a plane"
    return crs, (f"the graph has no 'crs', so OSMnx is told that x and y are {taken}",)


def osmnx_text(contraction: Contraction, *, lists_members: bool) -> tuple[str, tuple[str, ...]]:
    """The GraphML, and any warnings."""
    labelled, instance = contraction.labelled, contraction.instance
    crs, guesses = coordinate_system(labelled.graph_data, zip(labelled.labels, labelled.vertex_data, strict=True))
    points: list[Any] = list(map(position, labelled.vertex_data))
    has_ids = all(type(label) is int for label in labelled.labels)
    ids = labelled.labels if has_ids else range(instance.n)

    graph = nx.MultiDiGraph()
    graph.graph.update(_texts(own_attributes(labelled.graph_data) | {"crs": crs}, _GRAPH_TYPES))
    for v, members in contraction.members().items():
        data = (
            labelled.vertex_data[v]
            | {"x": points[v][0], "y": points[v][1]}
            | ({"members": members} if lists_members else {})
        )
        graph.add_nodes_from([(ids[v], _texts(data if has_ids else data | {"name": labelled.labels[v]}, _NODE_TYPES))])
    cluster = contraction.cluster_by_vertex()
    for e in instance.remaining_edges(cluster).values():
        u, v = instance.edges[e]
        data = {key: value for key, value in labelled.edge_data[e].items() if key not in _ONE_WAY_ONLY}
        line = line_between(data.pop("geometry", ""), points[u], points[v])
        data = _texts(_with_lengths(data, contraction, e) | {"oneway": False}, _EDGE_TYPES)
        for first, second, way in ((u, v, line), (v, u, line[::-1])):
            a, b = cluster[first], cluster[second]
            geometry = {"geometry": line_text([points[a], *way, points[b]])} if way else {}
            graph.add_edges_from([(ids[a], ids[b], data | geometry)])
    nx.set_node_attributes(graph, {v: str(streets) for v, streets in graph.out_degree()}, "street_count")
    return graphml_text(graph), guesses


def _with_lengths(data: Data, contraction: Contraction, edge: int) -> Data:
    """What was solved on goes by its name in the input, and is the `length` unless the input had another."""
    labelled = contraction.labelled
    solved = as_float(labelled.length(contraction.instance.lengths[edge]))
    data.pop(labelled.length_name, None)
    name = labelled.origin.length_name or labelled.length_name
    if "original_length" in data and name != "length":
        data["length"] = data.pop("original_length")
    if _typed(data.get("length"), _float) is None:
        data["length"] = solved
        if name.lower() in LENGTH_NAMES:
            return data
    return data | {name: solved}


def _texts(data: Data, types: Mapping[str, Spelling]) -> Data:
    """A value that OSMnx would fail to convert gets another name."""
    texts = {}
    for key, value in data.items():
        if key in types and (text := _typed(value, types[key])) is not None:
            texts[key] = text
        elif value is not None:
            texts[f"original_{key}" if key in types else key] = _untyped(value)
    return texts


def _typed(value: object, spell: Spelling) -> str | None:
    try:
        is_fraction = isinstance(value, Rational) and value.denominator != 1
        return spell(repr(as_float(value)) if is_fraction else as_text(value))
    except (ValueError, KeyError):
        return None


def _untyped(value: object) -> str:
    """OSMnx evaluates text in brackets, and fails on some, such as {[1]}. A space after it prevents that."""
    text = str(value) if isinstance(value, bool) else as_text(value)
    try:
        if text.startswith(("[", "{")):
            with warnings.catch_warnings(action="ignore"):
                ast.literal_eval(text)
    except (SyntaxError, ValueError):
        pass
    except (TypeError, MemoryError, RecursionError):
        return text + " "
    return text


def _float(text: str) -> str:
    return repr(float(text))


def _integer(text: str) -> str:
    return str(int(text.removesuffix(".0")))


def _boolean(text: str) -> str:
    return {"true": "True", "1": "True", "false": "False", "0": "False"}[text.strip().lower().removesuffix(".0")]


def _never(text: str) -> str:
    raise ValueError(text)


def _or_list(spell: Spelling) -> Spelling:
    """Python has no literal for NaN or infinity, but OSMnx converts an item that is text."""

    def spell_all(text: str) -> str:
        if not text.startswith("["):
            return spell(text)
        items = (spell(item.strip(" '\"")) for item in text[1:].removesuffix("]").split(","))
        return f"[{', '.join(repr(item) if item[-1].isalpha() else item for item in items)}]"

    return spell_all


_GRAPH_TYPES = dict.fromkeys(("simplified", "consolidated"), _boolean)
_NODE_TYPES = {"elevation": _float, "elevation_res": _float, "osmid": _integer}
_EDGE_TYPES = {
    **dict.fromkeys(("grade_abs", "speed_kph", "travel_time"), _or_list(_float)),
    **dict.fromkeys(_INDEX, _never),
    "length": _float,
    "osmid": _or_list(_integer),
}
