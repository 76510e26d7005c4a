"""networkx's node-link JSON, with `links` or `edges`, and networkx 1's and D3's, whose links count the nodes from 0."""

import json
from typing import Any

from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading import limits
from milp_contract.files.reading.draft import Draft, Label, Values
from milp_contract.files.reading.numerals import plain


def fill(document: Values, draft: Draft) -> None:
    draft.title, draft.labels_are_typed = "node-link JSON", True
    keys = [key for key in ("links", "edges") if key in document]
    if len(keys) != 1:
        raise InputError('node-link JSON needs either "links" or "edges" beside "nodes"')
    nodes, links = _objects(document, "nodes"), _objects(document, keys[0])
    limits.check_vertices(len(nodes))
    limits.check_edges(len(links))
    for place, link in enumerate(links):
        if "source" not in link or "target" not in link:
            raise InputError(f'{keys[0]}[{place}] needs a "source" and a "target"')
    ends = [end for link in links for end in (link["source"], link["target"])]
    could_be_places = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    key = "name" if not could_be_places and not any("id" in node for node in nodes) else "id"
    labels = [_label(node.pop(key, place)) for place, node in enumerate(nodes)]
    for label, node in zip(labels, nodes, strict=True):
        draft.add_vertex(label, 0, node)
    is_from_networkx_1 = isinstance(document.get("graph"), list)
    by_place = could_be_places and _goes_by_place(ends, labels, is_from_networkx_1, draft)
    for link in links:
        u, v = (labels[end] if by_place else _label(end) for end in (link.pop("source"), link.pop("target")))
        if document.get("multigraph"):
            link.pop("key", None)
        draft.add_edge(u, v, 0, values=link)
    draft.check_ends_declared()
    if isinstance(document.get("graph"), dict):
        draft.attributes = document["graph"]


def _goes_by_place(ends: list[int], labels: list[Label], is_from_networkx_1: bool, draft: Draft) -> bool:
    """For ends that could all be positions in the list of nodes. networkx 1 wrote those, and "graph" as a list."""
    if all(str(labels[end]) == str(end) for end in ends):
        return True
    if is_from_networkx_1 or not set(map(str, ends)) <= set(map(str, labels)):
        draft.notes.append("the links' ends were read as positions in the list of nodes, from 0")
        return True
    draft.warnings.append(
        "the links' ends were read as ids, but could be positions in the list of nodes: "
        'if they are, set "graph" to [], which marks that form'
    )
    return False


def _objects(document: Values, key: str) -> list[Values]:
    if not isinstance(document[key], list):
        raise InputError(f'"{key}" must be a list, not {shown(document[key])}')
    for place, value in enumerate(document[key]):
        if not isinstance(value, dict):
            raise InputError(f"{key}[{place}] must be an object, not {shown(value)}")
    return document[key]


def _label(value: Any) -> Label:
    if type(value) is int or type(value) is str:
        return value
    if value is None or value == "NaN":
        raise InputError(f"a vertex is {value or 'null'}, a missing value: delete it and its links, or give it a name")
    if isinstance(value, list):  # networkx writes a tuple so
        return str(tuple(plain(value)))
    return str(value) if isinstance(value, str) else json.dumps(value)
