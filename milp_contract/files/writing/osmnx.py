"""G/C as `osmnx.load_graphml` wants it: arcs both ways, whole numbers as ids, positions, and every value as text."""

import math
import re
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import LENGTH_NAMES
from milp_contract.files.coordinates import Point, position
from milp_contract.files.writing.graphml import graphml_text
from milp_contract.result import Contraction
from milp_contract.text.plain import Data, as_float, own_attributes
from milp_contract.text.values import as_text

_DEGREES = "epsg:4326"
_UNKNOWN_PLANE = 'LOCAL_CS["unknown",UNIT["metre",1]]'
_ONE_WAY_ONLY = ("oneway", "reversed", "bearing", "grade", "from", "to")  # these hold for one arc of the input
_TYPES = dict.fromkeys(("elevation", "elevation_res", "grade_abs", "speed_kph", "travel_time"), float) | {"osmid": int}


def coordinate_system(attributes: Data, vertices: Iterable[tuple[Hashable, Data]]) -> tuple[str, tuple[str, ...]]:
    """The graph's own, or else a guess with a warning. Refuses a graph with a vertex that has no position."""
    points = []
    for vertex, data in vertices:
        if (point := position(data)) is None:
            raise InputError(f"OSMnx needs the coordinates x and y of every vertex, and {shown(vertex)} has none")
        points.append(point)
    if attributes.get("crs"):
        return str(attributes["crs"]), ()
    if all(abs(x) <= 180 and abs(y) <= 90 for x, y in points):
        crs, taken = _DEGREES, f"longitude and latitude ({_DEGREES})"
    else:
        crs, taken = _UNKNOWN_PLANE, "points in a plane"
    return crs, (f"the graph has no 'crs', so OSMnx is told that x and y are {taken}",)


def osmnx_text(contraction: Contraction) -> tuple[str, tuple[str, ...]]:
    """The GraphML, and any warnings."""
    labelled, instance = contraction.labelled, contraction.instance
    crs, warnings = coordinate_system(labelled.graph_data, zip(labelled.labels, labelled.vertex_data, strict=True))
    points: list[Any] = list(map(position, labelled.vertex_data))
    has_ids = all(type(label) is int for label in labelled.labels)
    ids = labelled.labels if has_ids else range(instance.n)

    graph = nx.MultiDiGraph()
    graph.graph.update(_texts(own_attributes(labelled.graph_data) | {"crs": crs}))
    for v, members in contraction.members().items():
        data = labelled.vertex_data[v] | {"x": points[v][0], "y": points[v][1], "members": members}
        graph.add_nodes_from([(ids[v], _texts(data if has_ids else data | {"name": labelled.labels[v]}))])
    cluster = contraction.cluster_by_vertex()
    for e in instance.remaining_edges(cluster).values():
        u, v = instance.edges[e]
        data = {key: value for key, value in labelled.edge_data[e].items() if key not in _ONE_WAY_ONLY}
        line = _line(data.pop("geometry", ""), points[u], points[v])
        data = _texts(_with_lengths(data, contraction, e) | {"oneway": False})
        for first, second, way in ((u, v, line), (v, u, line[::-1])):
            a, b = cluster[first], cluster[second]
            geometry = {"geometry": _wkt([points[a], *way, points[b]])} if way else {}
            graph.add_edges_from([(ids[a], ids[b], data | geometry)])
    nx.set_node_attributes(graph, {v: str(streets) for v, streets in graph.out_degree()}, "street_count")
    return graphml_text(graph), warnings


def _with_lengths(data: Data, contraction: Contraction, edge: int) -> Data:
    """What was solved on goes by its name in the input, and is the `length` unless the input had another."""
    labelled = contraction.labelled
    solved = as_float(labelled.length(contraction.instance.lengths[edge]))
    data.pop(labelled.length_name, None)
    name = labelled.origin.length_name or labelled.length_name
    if "original_length" in data and name != "length":
        data["length"] = data.pop("original_length")
    if "length" not in data or not _converts(as_text(data["length"]), float):
        data["length"] = solved
        if name.lower() in LENGTH_NAMES:
            return data
    return data | {name: solved}


def _texts(data: Data) -> Data:
    """A value that OSMnx would fail to convert gets another name."""
    texts = {key: str(x) if isinstance(x, bool) else as_text(x) for key, x in data.items() if x is not None}
    return {
        key if key not in _TYPES or _converts(text, _TYPES[key]) else f"original_{key}": text
        for key, text in texts.items()
    }


def _converts(text: str, kind: type) -> bool:
    items = text[1:].removesuffix("]").split(",") if text.startswith("[") else [text]
    try:
        for item in items:
            kind(item)
    except ValueError:
        return False
    return True


def _line(geometry: object, start: Point, end: Point) -> list[Point]:
    """The points of a LINESTRING from `start` to `end`, whichever way it was drawn. Other geometry gives none."""
    found = re.fullmatch(r"LINESTRING[ Z]*\(([^()]+)\)", str(geometry).strip())
    try:
        line = [(float(x), float(y)) for x, y, *_ in map(str.split, found[1].split(","))] if found else []
    except ValueError:
        return []
    return line[::-1] if line and math.dist(line[0], start) > math.dist(line[0], end) else line


def _wkt(line: list[Point]) -> str:
    """Without repeated points, unless that would leave too few for a line."""
    points = [point for point, before in zip(line, [None, *line], strict=False) if point != before]
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in (points if len(points) > 1 else line))})"
