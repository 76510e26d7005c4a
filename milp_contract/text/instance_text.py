"""The text of an instance file. It is here, below the readers, since the solver saves an instance that it fails on."""

import json
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx

from combinatorial.common.counts import is_duration, is_whole
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.rationals import exact, exact_length, spelled

VERSION, WITH_CONDITIONS = 1, 2  # an earlier release must refuse a file whose conditions it would ignore
_KEYS = ("version", "name", "alpha", "beta", "weak", "known")
_LISTS = ("vertices", "edges", "vertex_attributes", "edge_attributes")


def instance_text(
    graph: nx.Graph,
    *,
    name: str | None = None,
    alpha: Any = None,
    beta: Any = None,
    weak: bool | None = None,
    known: Mapping[str, Any] | None = None,
    conditions: Mapping[str, Any] | None = None,
    extra: Mapping[str, Any] | None = None,
) -> str:
    """An instance file for a graph with exact lengths under "weight". `extra` adds keys that readers ignore."""
    if taken := [key for key in extra or () if key in (*_KEYS, *_LISTS, *(conditions or ()), "nodes")]:
        raise InputError(f"the key {shown(taken[0])} has a meaning of its own in an instance file")
    labels = _stored_labels(graph)
    if known is not None and "contracted" in known:
        known = {**known, "contracted": [[labels.get(end, end) for end in pair] for pair in known["contracted"]]}
    alpha, beta = (None if value is None else _ratio(value, key) for key, value in (("alpha", alpha), ("beta", beta)))
    head = dict(zip(_KEYS, (WITH_CONDITIONS if conditions else VERSION, name, alpha, beta, weak, known), strict=True))
    for kind, some in (conditions or {}).items():
        head[kind] = [labels[item] if kind == "keep" else [labels[v] for v in item] for item in some]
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


def _stored_labels(graph: nx.Graph) -> dict[Hashable, int | str]:
    taken = {vertex for vertex in graph if isinstance(vertex, str)}
    labels: dict[Hashable, int | str] = {}
    for vertex in graph:
        if isinstance(vertex, str):
            labels[vertex] = vertex
        elif is_whole(vertex):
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


def _length(u: Hashable, v: Hashable, values: Mapping[str, Any]) -> int | str:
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
    if is_duration(value):
        return str(value)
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
