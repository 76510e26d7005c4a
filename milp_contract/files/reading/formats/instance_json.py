"""The instance file: a graph with exact lengths, and optionally a tolerance, conditions and a known answer."""

from fractions import Fraction
from typing import Any

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.conditions import KINDS
from combinatorial.problem.rationals import exact
from milp_contract.files.reading import limits
from milp_contract.files.reading.draft import Draft, Label, Values
from milp_contract.files.reading.numerals import plain
from milp_contract.text.instance_text import VERSION, WITH_CONDITIONS


def fill(document: Values, draft: Draft) -> None:
    draft.title, draft.labels_are_typed = "instance JSON", True
    version = document.get("version", VERSION)
    if isinstance(version, bool) or plain(version) not in (VERSION, WITH_CONDITIONS, "1", "2"):
        raise InputError(f"its version is {shown(plain(version))}, and this program reads only versions 1 and 2")
    edges, vertices = document.get("edges"), _optional(document, "vertices", list, "a list")
    if not isinstance(edges, list):
        raise InputError('it holds no graph: an instance file has a list of "edges"')
    limits.check_edges(len(edges))
    limits.check_vertices(len(vertices or ()))
    for place, values in enumerate(_attributes(document, "vertex_attributes", len(vertices or ()))):
        draft.add_vertex(_label(vertices[place], "vertices", place), 0, values or {})
    for place, values in enumerate(_attributes(document, "edge_attributes", len(edges))):
        edge = edges[place]
        if not isinstance(edge, list) or len(edge) not in (2, 3):
            raise InputError(f"edges[{place}] must be [vertex, vertex, length], not {shown(edge)}")
        length = None
        if len(edge) == 3:
            length = "" if edge[2] is None else edge[2]  # null is a missing length, not a unit one
        draft.add_edge(_label(edge[0], "edges", place), _label(edge[1], "edges", place), 0, length, values=values)
    if vertices is not None:
        draft.check_ends_declared()
    draft.name = None if document.get("name") is None else str(document["name"])
    draft.alpha, draft.beta = (
        None if document.get(key) is None else Fraction(exact(document[key], key)) for key in ("alpha", "beta")
    )
    draft.weak = _optional(document, "weak", bool, "true or false")
    draft.known = plain(_optional(document, "known", dict, "an object"))
    if int(plain(version)) >= WITH_CONDITIONS:
        draft.conditions = _conditions(document, draft)
    elif named := [kind for kind in KINDS if document.get(kind)]:
        draft.warnings.append(f'"{named[0]}" is ignored, as conditions need "version": {WITH_CONDITIONS}')


def _conditions(document: Values, draft: Draft) -> dict[str, list[Any]]:
    vertices, conditions = {*draft.vertices, *draft.edges.labels}, {}

    def vertex(value: Any, kind: str, place: int) -> Label:
        if _label(value, kind, place) not in vertices:
            raise InputError(f"{kind}[{place}]: {shown(value)} is not among the vertices")
        return value

    def item(value: Any, kind: str, place: int) -> Any:
        if kind == "keep":
            return vertex(value, kind, place)
        if not isinstance(value, list) or (kind == "merge" and len(value) != 2):
            what = "a pair" if kind == "merge" else "a list"
            raise InputError(f"{kind}[{place}] must be {what} of vertices, not {shown(plain(value))}")
        return tuple(vertex(end, kind, place) for end in value)

    for kind in KINDS:
        if values := _optional(document, kind, list, "a list"):
            conditions[kind] = [item(value, kind, place) for place, value in enumerate(values)]
    return conditions


def _optional(document: Values, key: str, kind: type, expected: str) -> Any:
    value = document.get(key)
    if value is not None and not isinstance(value, kind):
        raise InputError(f'"{key}" must be {expected}, not {shown(value)}')
    return value


def _attributes(document: Values, key: str, count: int) -> list[Values | None]:
    objects = _optional(document, key, list, "a list")
    if objects is None:
        return [None] * count
    if len(objects) != count or not all(isinstance(values, dict) for values in objects):
        owner = key.removesuffix("_attributes")
        raise InputError(f'"{key}" must be a list of {counted(count, "object")}, one for each {owner}')
    return objects


def _label(value: Any, key: str, place: int) -> Label:
    if type(value) is not int and type(value) is not str:
        raise InputError(f"{key}[{place}]: a vertex must be an integer or a string, not {shown(plain(value))}")
    return value
