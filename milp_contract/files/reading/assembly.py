"""From a draft to a simple graph with exact lengths. Every format follows the same rules, which are here."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import networkx as nx

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import LENGTH_NAMES
from combinatorial.problem.rationals import Rational, exact
from milp_contract.files.coordinates import DEGREE_NAMES, coordinates
from milp_contract.files.reading import limits
from milp_contract.files.reading.column_names import is_length
from milp_contract.files.reading.columns import SAMPLE
from milp_contract.files.reading.draft import Draft, Label, Values, ends_of, fault
from milp_contract.files.reading.lengths import choose_length, warn_of_rivals
from milp_contract.files.reading.numerals import INTEGER, as_decimal, plain

_AXES = (("x", "y"), *DEGREE_NAMES)


def assemble(draft: Draft) -> nx.Graph:
    """Uses up the draft's edges, and adds to what it tells the user."""
    name = _named_length(draft) if draft.has_lengths is None and draft.edges else None
    labels = _labels(draft)
    graph = nx.Graph()
    graph.graph.update(plain(draft.attributes))
    graph.add_nodes_from((label, _vertex_values(draft.vertices.get(key))) for key, label in labels.items())

    loops = repeats = negatives = 0
    draft.edges.reverse()
    while draft.edges:  # the graph takes the memory that the draft gives up
        first, second, line, value, values = draft.edges.pop()
        u, v = labels[first], labels[second]
        if name is not None:
            value = values.pop(name, None) if values else None
        length = _length(value, u, v, line, name, draft.negative_as_zero) if draft.has_lengths else 1
        if length.numerator < 0:
            length, negatives = 0, negatives + 1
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

    if negatives:
        draft.warnings.append(f"read {counted(negatives, 'negative length')} as 0")
    folded = [counted(loops, "loop")] if loops else []
    if repeats:
        folded.append(counted(repeats, "parallel edge or opposite arc", "parallel edges or opposite arcs"))
    if folded:
        draft.notes.append("folded " + " and ".join(folded))
    return graph


def _named_length(draft: Draft) -> str | None:
    """Settle whether the edges have lengths. Gives their name, unless they are the unnamed value."""
    names = dict.fromkeys(chain.from_iterable(values for _, _, _, _, values in draft.edges if values))
    weight = draft.weight
    is_usual = weight is ... or (weight is not None and weight.lower() in LENGTH_NAMES and weight not in names)
    if is_usual and any(value is not None for _, _, _, value, _ in draft.edges):
        draft.has_lengths = True
        draft.facts.append(f"lengths from {draft.unnamed_title}")
        warn_of_rivals(draft.unnamed_title, list(filter(is_length, names)), draft)
        return None
    samples: dict[str, list[str]] = {name: [] for name in names}
    for *_, values in draft.edges[:: len(draft.edges) // SAMPLE + 1]:
        for name, value in (values or {}).items():
            samples[name].append(as_decimal(value) if isinstance(value, str) else shown(value))
    draft.length_name = choose_length(samples, draft)
    draft.has_lengths = draft.length_name is not None
    return draft.length_name


def _length(value: Any, u: Label, v: Label, line: int, name: str | None, may_be_negative: bool) -> Rational:
    what = f"its {name or 'length'}"
    try:
        if value is None or value == "":
            raise InputError(f"{what} is missing or empty: give every edge one, or use --unit")
        length = exact(as_decimal(value) if isinstance(value, str) else value, what)
        if length.numerator < 0 and not may_be_negative:
            raise InputError(
                f"{what} is negative: {shown(value)}. If rounding did that, --negative-as-zero "
                "(in Python, negative_as_zero=True) reads it as 0; --unit ignores all lengths"
            )
        return length
    except InputError as error:
        raise fault(line, f"edge ({shown(u)}, {shown(v)}): {error}") from None


def _labels(draft: Draft) -> dict[Label, Label]:
    """The final label of each vertex, in the order of the file."""
    keys = dict.fromkeys(chain(range(1, draft.numbered + 1), draft.vertices, ends_of(draft.edges)))
    limits.check_vertices(len(keys))
    labels: Iterable[Label] = keys
    if draft.prefers_labels and len(draft.vertices) == len(keys):
        given = [draft.vertices[key].get("label") for key in keys]
        if all(isinstance(label, str) for label in given) and len(set(given)) == len(given):
            labels = [str(draft.vertices[key].pop("label")) for key in keys]
    if not draft.labels_are_typed and all(isinstance(label, int) or INTEGER.fullmatch(label) for label in labels):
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
    for x, y in pairs:
        if found := coordinates(x, y):
            return values | found
    return values


def _edge_values(values: Values) -> Values:
    """Whatever else is named like a length is renamed, so that nothing can take it for the length later."""
    return {f"original_{key}" if key.lower() in LENGTH_NAMES else key: plain(value) for key, value in values.items()}
