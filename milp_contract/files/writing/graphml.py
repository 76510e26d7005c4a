"""GraphML. networkx's writer would round a length to a float, or refuse it."""

import re
from collections.abc import Hashable, Iterable
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import networkx as nx

from milp_contract.text.values import as_text, common_kind, distinct, kind

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def graphml_text(graph: nx.Graph) -> str:
    vertex = {label: quoteattr(text) for label, text in distinct(graph, _in_xml).items()}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    vertex_keys = _declare(lines, "node", (data for _, data in graph.nodes(data=True)))
    edge_keys = _declare(lines, "edge", (data for *_, data in graph.edges(data=True)))
    graph_keys = _declare(lines, "graph", [graph.graph])
    lines.append(f'  <graph edgedefault="{"directed" if graph.is_directed() else "undirected"}">')
    lines[-1] += _data(graph.graph, graph_keys)
    lines += (f"    <node id={vertex[v]}>{_data(data, vertex_keys)}</node>" for v, data in graph.nodes(data=True))
    lines += (
        f"    <edge source={vertex[u]} target={vertex[v]}>{_data(data, edge_keys)}</edge>"
        for u, v, data in graph.edges(data=True)
    )
    return "\n".join([*lines, "  </graph>", "</graphml>", ""])


def _declare(lines: list[str], element: str, rows: Iterable[dict[Any, Any]]) -> dict[Hashable, str]:
    """Add a key for each attribute, of a type that holds all its values, and return their ids."""
    kinds: dict[Hashable, set[str]] = {}
    for data in rows:
        for key, value in data.items():
            if value is not None:
                kinds.setdefault(key, set()).add(kind(value))
    ids = {key: f"{element[0]}{k}" for k, key in enumerate(kinds)}
    for key, name in distinct(kinds, _in_xml).items():
        common = common_kind(kinds[key])
        lines.append(f'  <key id="{ids[key]}" for="{element}" attr.name={quoteattr(name)} attr.type="{common}"/>')
    return ids


def _data(data: dict[Any, Any], ids: dict[Hashable, str]) -> str:
    texts = ((key, escape(_in_xml(value), {"\r": "&#13;"})) for key, value in data.items() if value is not None)
    return "".join(f'<data key="{ids[key]}">{text}</data>' for key, text in texts)


def _in_xml(value: object) -> str:
    """XML cannot hold most control characters in any form, so they are spelled out, as in JSON."""
    return _NOT_XML.sub(lambda match: f"\\u{ord(match[0]):04x}", as_text(value))
