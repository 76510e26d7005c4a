"""GML. networkx's writer would round a length to a float, or refuse it."""

import json
import re
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from milp_contract.text.values import as_text, distinct, kind

_ENTITIES = {'"': "&quot;", "&": "&amp;"}


def gml_text(graph: nx.Graph) -> str:
    label, index = distinct(graph, as_text), {v: k for k, v in enumerate(graph)}
    vertex_keys = _keys((data for _, data in graph.nodes(data=True)), ("id", "label"))
    edge_keys = _keys((data for *_, data in graph.edges(data=True)), ("source", "target"))
    vertices = (
        f"  node [ id {index[v]} label {_value(label[v])}{_data(data, vertex_keys)} ]"
        for v, data in graph.nodes(data=True)
    )
    edges = (
        f"  edge [ source {index[u]} target {index[v]}{_data(data, edge_keys)} ]"
        for u, v, data in graph.edges(data=True)
    )
    return "\n".join(["graph [", "  directed 0", *vertices, *edges, "]", ""])


def _keys(rows: Iterable[dict[Any, Any]], reserved: tuple[str, ...]) -> dict[Hashable, str]:
    def spell(key: Hashable) -> str:
        name = re.sub("[^0-9A-Za-z_]", "_", str(key))
        return name if name[:1].isalpha() and name.lower() not in reserved else f"original_{name}"

    return distinct(dict.fromkeys(key for data in rows for key in data), spell)


def _data(data: dict[Any, Any], keys: dict[Hashable, str]) -> str:
    return "".join(f" {keys[key]} {_value(value)}" for key, value in data.items() if value is not None)


def _value(value: object) -> str:
    text, type_ = as_text(value), kind(value)
    if type_ == "boolean":
        return "1" if value else "0"
    if type_ == "string":
        if isinstance(value, list | dict):  # igraph decodes no numbered entity, but JSON has escapes of its own
            text = re.sub("[^ -~]", lambda match: json.dumps(match[0])[1:-1], text)
        return '"' + re.sub('[^ -~]|[&"]', lambda match: _ENTITIES.get(match[0], f"&#{ord(match[0])};"), text) + '"'
    if "." in text or (type_ == "long" and abs(int(text)) < 2**31):
        return text
    return re.sub("(?=[eE])|$", ".0", text, count=1)  # integers have 32 bits, and a real needs its point
