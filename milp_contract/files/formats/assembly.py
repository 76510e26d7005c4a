"""From a draft to a simple graph with exact lengths. Every format follows the same rules, which are here."""

import math
import re
from collections.abc import Iterable
from itertools import chain
from typing import Any

import networkx as nx

from combinatorial.errors import InputError, shown
from combinatorial.labelled import LENGTH_NAMES, length_name
from combinatorial.rationals import Rational, exact_length
from milp_contract.files.formats import limits
from milp_contract.files.formats.draft import Draft, Label, Numeral, Values, counted, fault

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_AXES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"), ("lng", "lat"), ("long", "lat"))


def assemble(draft: Draft) -> tuple[nx.Graph, list[str]]:
    """The graph, and what to tell the user about its lengths and about what was folded. Uses up the draft."""
    has_lengths, name, origin = _length_choice(draft)
    labels = _labels(draft)
    graph = nx.Graph()
    graph.graph.update(plain(draft.attributes))
    graph.add_nodes_from((label, _vertex_values(draft.vertices.get(key))) for key, label in labels.items())

    rows, loops, repeats = len(draft.edges), 0, 0
    draft.edges.reverse()
    while draft.edges:  # the graph takes the memory that the draft gives up
        first, second, line, value, values = draft.edges.pop()
        u, v = labels[first], labels[second]
        if name is not None:
            value = values.pop(name, None) if values else None
        length = _length(value, u, v, line, name) if has_lengths else 1
        if u == v:
            loops += 1
            continue
        if (kept := graph.get_edge_data(u, v)) is not None:
            repeats += 1
            if kept["weight"] <= length:
                continue
            kept.clear()
        graph.add_edge(u, v, weight=length)
        if values:
            graph.get_edge_data(u, v).update(_edge_values(values))

    folded = [counted(loops, "loop")] if loops else []
    if repeats:
        folded.append(counted(repeats, "parallel edge or opposite arc", "parallel edges or opposite arcs"))
    return graph, [origin] * bool(rows) + ["folded " + " and ".join(folded)] * bool(folded)


def plain(value: Any) -> Any:
    """With every numeral as an ordinary int or float."""
    if isinstance(value, Numeral):
        try:
            return int(value) if _INTEGER.fullmatch(value) else float(value)
        except ValueError:
            return str(value)
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items()}
    return [plain(inner) for inner in value] if isinstance(value, list) else value


def point(x: Any, y: Any) -> Values:
    """Coordinates as vertex attributes, or nothing if they are not finite numbers."""
    try:
        return {"x": float(x), "y": float(y)} if math.isfinite(float(x) + float(y)) else {}
    except (TypeError, ValueError, OverflowError):
        return {}


def _length_choice(draft: Draft) -> tuple[bool, str | None, str]:
    """Whether the edges have lengths, their name unless they are the unnamed value, and the same in words."""
    weight = draft.weight
    if weight is None or not draft.edges:
        return False, None, "every length is 1, as asked"
    names = list(dict.fromkeys(chain.from_iterable(row[4] for row in draft.edges if row[4])))
    usual = weight is ... or (weight.lower() in LENGTH_NAMES and weight not in names)
    if draft.length_is_chosen or (usual and any(row[3] is not None for row in draft.edges)):
        return True, None, f"lengths from {draft.unnamed}"
    if (name := length_name(names, weight)) is not None:
        return True, name, f"lengths from {shown(name)}"
    offer = f" (--weight can name one of {', '.join(map(shown, names[:8]))})" if names else ""
    if names:
        draft.notices.append(f"none of the edges' values is taken as the length, so every length is 1{offer}")
    return False, None, f"no length, weight or distance, so every length is 1{offer}"


def _length(value: Any, u: Label, v: Label, line: int, name: str | None) -> Rational:
    try:
        if value is None or value == "":
            raise InputError(f"its {name or 'length'} is missing: give every edge one, or use --unit")
        return exact_length(value, f"its {name or 'length'}")
    except InputError as error:
        raise fault(line, f"edge ({shown(u)}, {shown(v)}): {error}") from None


def _labels(draft: Draft) -> dict[Label, Label]:
    """The final label of each vertex, in the order of the file."""
    ends = chain.from_iterable(row[:2] for row in draft.edges)
    keys = dict.fromkeys(chain(range(1, draft.numbered + 1), draft.vertices, ends))
    limits.check_vertices(len(keys))
    labels: Iterable[Label] = keys
    if draft.prefers_labels and len(draft.vertices) == len(keys):
        given = [draft.vertices[key].get("label") for key in keys]
        if all(isinstance(label, str) for label in given) and len(set(given)) == len(given):
            labels = [str(draft.vertices[key].pop("label")) for key in keys]
    if not draft.labels_are_typed and all(isinstance(label, int) or _INTEGER.fullmatch(label) for label in labels):
        labels = map(int, labels)
    return dict(zip(keys, labels, strict=True))


def _vertex_values(values: Values | None) -> Values:
    if not values:
        return {}
    values = plain(values)
    lowered = {key.lower(): value for key, value in values.items()} | values
    pairs = [(lowered[x], lowered[y]) for x, y in _AXES if x in lowered and y in lowered]
    if isinstance(position := lowered.get("pos"), list) and len(position) >= 2:
        pairs.append((position[0], position[1]))
    if isinstance(graphics := lowered.get("graphics"), dict):
        pairs.append((graphics.get("x"), graphics.get("y")))
    return values | next(filter(None, (point(x, y) for x, y in pairs)), {})


def _edge_values(values: Values) -> Values:
    """Whatever else is named like a length is renamed, so that nothing can take it for the length later."""
    return {f"original_{key}" if key.lower() in LENGTH_NAMES else key: plain(value) for key, value in values.items()}
