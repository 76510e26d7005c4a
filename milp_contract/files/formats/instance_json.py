"""The instance file: a graph with exact lengths, and optionally a tolerance and a known answer."""

import json
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import networkx as nx

from combinatorial.errors import InputError, shown
from combinatorial.rationals import exact, exact_length, spelled
from milp_contract.files.formats import limits
from milp_contract.files.formats.assembly import plain
from milp_contract.files.formats.draft import Draft, Label, Values

VERSION = 1
_KEYS = ("version", "name", "alpha", "beta", "weak", "known")
_LISTS = ("vertices", "edges", "vertex_attributes", "edge_attributes")


def fill(document: Values, draft: Draft) -> None:
    draft.title, draft.labels_are_typed = "instance JSON", True
    version = document.get("version", VERSION)
    if isinstance(version, bool) or plain(version) not in (VERSION, str(VERSION)):
        raise InputError(f"its version is {shown(plain(version))}, and this program reads only version {VERSION}")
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
        length = None if len(edge) == 2 else "" if edge[2] is None else edge[2]
        draft.add_edge(_label(edge[0], "edges", place), _label(edge[1], "edges", place), 0, length, values=values)
    if vertices is not None:
        draft.check_ends_declared()
    draft.name = None if document.get("name") is None else str(document["name"])
    draft.alpha, draft.beta = (
        None if document.get(key) is None else Fraction(exact(document[key], key)) for key in ("alpha", "beta")
    )
    draft.weak = _optional(document, "weak", bool, "true or false")
    draft.known = plain(_optional(document, "known", dict, "an object"))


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
        raise InputError(f'"{key}" must be a list of {count:,} objects, one for each {key.partition("_")[0]}')
    return objects


def _label(value: Any, key: str, place: int) -> Label:
    if type(value) is not int and type(value) is not str:
        raise InputError(f"{key}[{place}]: a vertex must be an integer or a string, not {shown(plain(value))}")
    return value


def instance_text(
    graph: nx.Graph,
    *,
    name: str | None = None,
    alpha: Any = None,
    beta: Any = None,
    weak: bool | None = None,
    known: Mapping[str, Any] | None = None,
    extra: Mapping[str, Any] | None = None,
) -> str:
    """An instance file for a graph with exact lengths under "weight". `extra` adds keys that readers ignore."""
    if taken := [key for key in extra or () if key in (*_KEYS, *_LISTS, "nodes")]:
        raise InputError(f"the key {shown(taken[0])} has a meaning of its own in an instance file")
    labels = _stored_labels(graph)
    if known is not None and "contracted" in known:
        known = {**known, "contracted": [[labels.get(end, end) for end in pair] for pair in known["contracted"]]}
    alpha, beta = (None if value is None else _ratio(value, key) for key, value in (("alpha", alpha), ("beta", beta)))
    head = dict(zip(_KEYS, (VERSION, name, alpha, beta, weak, known), strict=True))
    rows = list(graph.edges(data=True))
    vertex_values = [values for _, values in graph.nodes(data=True)]
    edge_values = [{key: value for key, value in values.items() if key != "weight"} for *_, values in rows]

    fields = {key: _json(value) for key, value in head.items() if value is not None}
    fields |= {key: _json(value) for key, value in (extra or {}).items()}
    fields["vertices"] = _json(list(labels.values()))
    fields["edges"] = _one_a_line([labels[u], labels[v], _length(u, v, values)] for u, v, values in rows)
    if any(vertex_values):
        fields["vertex_attributes"] = _one_a_line(vertex_values)
    if any(edge_values):
        fields["edge_attributes"] = _one_a_line(edge_values)
    return "{\n" + ",\n".join(f" {json.dumps(str(key))}: {text}" for key, text in fields.items()) + "\n}\n"


def _stored_labels(graph: nx.Graph) -> dict[Hashable, Label]:
    taken = {vertex for vertex in graph if isinstance(vertex, str)}
    labels: dict[Hashable, Label] = {}
    for vertex in graph:
        if isinstance(vertex, str):
            labels[vertex] = vertex
        elif issubclass(type(vertex), numbers.Integral) and not isinstance(vertex, bool):
            labels[vertex] = int(vertex)
        else:
            text, copy = str(vertex), 1
            while text in taken:
                copy += 1
                text = f"{vertex} ({copy})"
            taken.add(text)
            labels[vertex] = text
    return labels


def _ratio(value: Any, what: str) -> str:
    number = exact(value, what)
    return str(number) if max(abs(number.numerator), number.denominator) < 1000 else spelled(number)


def _length(u: Hashable, v: Hashable, values: Values) -> int | str:
    """A string, unless it is an integer that every JSON reader keeps exact."""
    length = exact_length(values.get("weight"), f"the weight of edge ({shown(u)}, {shown(v)})")
    return length if isinstance(length, int) and length < 2**53 else spelled(length)


def _one_a_line(values: Iterable[Any]) -> str:
    lines = ",\n".join(f"  {_json(value)}" for value in values)
    return f"[\n{lines}\n ]" if lines else "[]"


def _json(value: Any) -> str:
    return json.dumps(_storable(value))


def _storable(value: Any) -> Any:
    """What JSON has no type for becomes text."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Rational):
        number = exact(value, "a value")
        return number if isinstance(number, int) else spelled(number)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, Mapping):
        return {str(key): _storable(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_storable(inner) for inner in (value if isinstance(value, list | tuple) else sorted(value, key=str))]
    return _storable(value.tolist()) if hasattr(value, "tolist") else str(value)
