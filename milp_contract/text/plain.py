"""A graph with only the keys and values that all of networkx's writers take."""

import re
from collections.abc import Hashable, Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

import networkx as nx

from combinatorial.common.counts import is_duration, is_integer
from combinatorial.common.errors import InputError
from milp_contract.text.values import as_text, distinct

Data = dict[Any, Any]

_READERS_OWN = ("node_default", "edge_default")  # read_graphml leaves these, and write_graphml trips over their text


def plain_copy(graph: nx.Graph, attributes: Data, length: str) -> nx.Graph:
    """`attributes` are for the graph as a whole. The edges' `length` becomes a float."""
    texts = distinct((v for v in graph if not _is_plain_label(v)), as_text, (v for v in graph if isinstance(v, str)))
    label = {v: texts.get(v, int(v) if is_integer(v) else v) for v in graph}
    edges = list(graph.edges(data=True))
    edge_data = _plain([{length: as_float(data[length])} | _without(data, [length]) for *_, data in edges])
    plain = nx.Graph()
    plain.graph.update(*_plain([own_attributes(attributes)]))
    plain.add_nodes_from(zip(label.values(), _plain([data for _, data in graph.nodes(data=True)]), strict=True))
    plain.add_edges_from((label[u], label[v], data) for (u, v, _), data in zip(edges, edge_data, strict=True))
    return plain


def own_attributes(attributes: Data) -> Data:
    return _without(attributes, _READERS_OWN)


def as_float(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        raise InputError("a length or another value is too large for a float") from None


def _without(data: Data, keys: Iterable[str]) -> Data:
    return {key: value for key, value in data.items() if key not in keys}


def _is_plain_label(label: Hashable) -> bool:
    return isinstance(label, str | tuple | float) or is_integer(label)


def _plain(rows: list[Data]) -> list[Data]:
    """Each key gets a name that GML allows, and one type for all its values, since GEXF and GraphML declare one."""
    rows = [{key: _scalar(value) for key, value in data.items() if value is not None} for data in rows]
    types: dict[Hashable, set[type]] = {}
    for data in rows:
        for key, value in data.items():
            types.setdefault(key, set()).add(type(value))
    name = distinct(types, _identifier)

    def uniform(key: Hashable, value: Any) -> Any:
        return value if len(types[key]) == 1 else as_float(value) if types[key] == {int, float} else as_text(value)

    return [{name[key]: uniform(key, value) for key, value in data.items()} for data in rows]


def _scalar(value: Any) -> bool | int | float | str:
    if is_duration(value):
        return str(value)
    if hasattr(value, "tolist"):  # numpy's numbers and arrays
        value = value.tolist()
    if isinstance(value, bool | int):
        return value
    if isinstance(value, Real | Decimal):
        return as_float(value)
    return str(as_text(list(value) if isinstance(value, tuple) else value))


def _identifier(key: Hashable) -> str:
    name = re.sub("[^0-9A-Za-z_]", "_", str(key))
    return name if name[:1].isalpha() else f"original_{name}"
