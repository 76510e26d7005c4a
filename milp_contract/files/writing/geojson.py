"""GeoJSON by RFC 7946: a line for each edge and a point for each lone vertex, in longitude and latitude."""

import json
import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from statistics import fmean
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError, shown
from milp_contract.files import coordinates
from milp_contract.files.coordinates import Point
from milp_contract.files.writing.tables import ENDS, MEMBERS, edge_columns, members_by_vertex
from milp_contract.result import Contraction
from milp_contract.text.plain import Data, as_float
from milp_contract.text.values import as_text, common_kind, distinct, kind

GUESSED = "the graph has no 'crs', so x and y were taken as longitude and latitude"
ROUNDED = "GeoJSON has no numbers such as 7/3, so some lengths were rounded to floats"
PLACES = 8  # of a converted degree, which is about a millimetre
NEAR_ORIGIN = 2  # degrees. Layouts lie there, and on the globe only open sea

_NAME_THE_SYSTEM = "give their system, as in --crs EPSG:4326 (in Python, graph.graph['crs'])"


class Places:
    """Where a graph's vertices stand, and the way from there to longitude and latitude. Refuses one that has none."""

    def __init__(self, attributes: Data, vertices: Iterable[tuple[Hashable, Data]]) -> None:
        vertices = list(vertices)
        self.points, self.system, self.warnings = [], None, []
        for vertex, data in vertices:
            if (point := coordinates.position(data) or coordinates.degrees(data)) is None:
                raise InputError(f"GeoJSON needs the coordinates of every vertex, and {shown(vertex)} has none")
            self.points.append(point)
        self.suits_geometry = True  # whether an edge's `geometry` is in the same system as the points
        if (crs := attributes.get("crs")) not in (None, ""):
            if (system := coordinates.known_system(crs)) is None:
                raise _not_degrees(f"the graph's crs, {shown(str(crs))}, cannot be converted to that")
            self.system = system
        elif all(named := [coordinates.degrees(data) for _, data in vertices]):
            self.suits_geometry, self.points = named == self.points, list(filter(None, named))
        elif _look_like_degrees(self.points):
            self.warnings.append(GUESSED)
        else:
            raise _not_degrees("the graph has no 'crs', and its x and y do not look like that")
        self.in_degrees(self.points)

    def in_degrees(self, points: list[Point]) -> list[Point]:
        if self.system is None:
            converted = points if coordinates.could_be_degrees(points) else None
        else:
            converted = coordinates.in_degrees(points, self.system)
        if converted is None:
            raise _not_degrees("some of the graph's coordinates lie outside the globe")
        return converted if converted == points else [(round(x, PLACES), round(y, PLACES)) for x, y in converted]


def _not_degrees(cause: str) -> InputError:
    return InputError(f"GeoJSON holds longitude and latitude, but {cause}: {_NAME_THE_SYSTEM}, or write .graphml")


def _look_like_degrees(points: list[Point]) -> bool:
    """A drawing or a grid lies around the origin, or at whole numbers. A region of the Earth does neither."""
    if not coordinates.could_be_degrees(points) or not any(x % 1 or y % 1 for x, y in points):
        return False
    return any(max(max(axis) - min(axis), NEAR_ORIGIN) < abs(fmean(axis)) for axis in zip(*points, strict=True))


def geojson_text(graph: nx.Graph, contraction: Contraction) -> tuple[str, tuple[str, ...]]:
    """The text and any warnings. `graph` has the properties, and `contraction` the shape of each of its edges."""
    labelled = contraction.labelled
    places = Places(labelled.graph_data, zip(labelled.labels, labelled.vertex_data, strict=True))
    lines = _lines(contraction, places)
    lone = list(nx.isolates(graph))
    point = dict(zip(labelled.labels, places.in_degrees(places.points), strict=True))
    geometries = [_geometry(lines[u, v] if (u, v) in lines else lines[v, u][::-1]) for u, v in graph.edges]
    geometries += [{"type": "Point", "coordinates": point[v]} for v in lone]

    name: Data = {v: v for v in graph} if all(kind(v) == "long" for v in graph) else distinct(graph, as_text)
    columns, members = edge_columns(graph), members_by_vertex(graph)
    columns.pop("geometry", None)
    rows: list[Data] = []
    for u, v, data in [*graph.edges(data=True), *((v, None, Data()) for v in lone)]:
        row = dict(zip(ENDS, (name[u], name.get(v)), strict=True))
        row |= {column: data.get(key) for key, column in columns.items()}
        rows.append(row | dict(zip(MEMBERS, (members.pop(u, None), members.pop(v, None)), strict=True)))
    ratios = [row for row in rows if row["weight"] is not None and kind(row["weight"]) == "string"]
    for row in ratios:
        row["weight"] = as_float(row["weight"])

    features = ",\n".join(
        f'{{"type": "Feature", "properties": {properties}, "geometry": {json.dumps(geometry)}}}'
        for properties, geometry in zip(_properties(rows), geometries, strict=True)
    )
    warnings = (*places.warnings, *([ROUNDED] if ratios else []))
    return f'{{"type": "FeatureCollection", "features": [\n{features}\n]}}\n', warnings


def _lines(contraction: Contraction, places: Places) -> dict[tuple[Hashable, Hashable], list[Point]]:
    """Each edge that remains, extended to where its clusters stand."""
    labelled, instance, points = contraction.labelled, contraction.instance, places.points
    cluster, lines = contraction.cluster_by_vertex(), {}
    for e in instance.remaining_edges(cluster).values():
        u, v = instance.edges[e]
        geometry = labelled.edge_data[e].get("geometry") if places.suits_geometry else None
        line = [points[cluster[u]], *coordinates.line_between(geometry, points[u], points[v]), points[cluster[v]]]
        lines[labelled.labels[cluster[u]], labelled.labels[cluster[v]]] = coordinates.without_repeats(line)
    converted = iter(places.in_degrees(list(chain.from_iterable(lines.values()))))
    return {ends: list(islice(converted, len(line))) for ends, line in lines.items()}


def _geometry(line: Sequence[Point]) -> dict[str, Any]:
    """A line that crosses the antimeridian is cut there."""
    parts = [[line[0]]]
    for (x, y), (next_x, next_y) in pairwise(line):
        if abs(next_x - x) > 180:
            edge, width = math.copysign(180, x), 360 - abs(next_x - x)
            crossing = y + (next_y - y) * abs(edge - x) / width if width else next_y
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        parts[-1].append((next_x, next_y))
    parts = [coordinates.without_repeats(part) for part in parts if len(set(part)) > 1] or [[line[0], line[0]]]
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _properties(rows: list[Data]) -> Iterator[str]:
    """A GIS gives a column one type. Numbers keep every digit, which `json.dumps` would not do."""
    columns = rows[0] if rows else ()
    kinds = {key: {kind(row[key]) for row in rows if not _is_missing(row[key])} for key in columns}
    kinds = {key: found for key, found in kinds.items() if found or key in ENDS}
    is_text = {key: common_kind(found) == "string" for key, found in kinds.items()}

    def spell(key: str, value: object) -> str:
        if _is_missing(value):
            return "null"
        return json.dumps(as_text(value), ensure_ascii=False) if is_text[key] else as_text(value)

    for row in rows:
        yield "{" + ", ".join(f"{json.dumps(key, ensure_ascii=False)}: {spell(key, row[key])}" for key in kinds) + "}"


def _is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))
