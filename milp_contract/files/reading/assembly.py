"""From a draft to a simple graph with exact lengths. Every format follows the same rules, which are here."""

from collections.abc import Iterable
from functools import cache
from itertools import chain, compress, count, repeat
from operator import is_
from typing import Any

import networkx as nx

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import LENGTH_NAMES
from combinatorial.problem.rationals import Rational, exact, plain_decimal
from milp_contract.files.coordinates import DEGREE_NAMES, coordinates
from milp_contract.files.reading import limits
from milp_contract.files.reading.column_names import is_length
from milp_contract.files.reading.columns import SAMPLE
from milp_contract.files.reading.draft import Draft, Label, Values, fault
from milp_contract.files.reading.edge_rows import EdgeRows, attribute_name
from milp_contract.files.reading.labels import check_no_end_is_missing
from milp_contract.files.reading.lengths import choose_length, warn_of_rivals
from milp_contract.files.reading.numerals import INTEGER, Numeral, all_match, as_decimal, plain

_AXES = (("x", "y"), *DEGREE_NAMES)
_BATCH = 1000  # lengths
_MOST_DIFFERENT = 0.99  # of a sample of lengths, for repeats to be worth looking for


def assemble(draft: Draft) -> tuple[nx.Graph, int]:
    """The graph and its number of edges. Uses up the draft's edges, and adds to what it tells the user."""
    edges = draft.edges
    name = _named_length(draft) if draft.has_lengths is None and edges else None
    if name is not None:
        edges.values = [values.pop(name, None) if values else None for values in edges.named]
    labels, vertex_values = _vertices(draft)
    negatives = _make_lengths_exact(draft, labels, name)
    neighbours, loops, repeats = _fold(labels, draft)
    draft.edges = EdgeRows()

    graph = _graph_of(labels, vertex_values, neighbours)
    graph.graph.update(plain(draft.attributes))
    if negatives:
        draft.warnings.append(f"read {counted(negatives, 'negative length')} as 0")
    folded = [counted(loops, "loop")] if loops else []
    if repeats:
        folded.append(counted(repeats, "parallel edge or opposite arc", "parallel edges or opposite arcs"))
    if folded:
        draft.notes.append("folded " + " and ".join(folded))
    return graph, len(edges) - loops - repeats


def _graph_of(labels: list[Label], vertex_values: list[Values], neighbours: list[dict[Label, Values]]) -> nx.Graph:
    """networkx's dictionaries are filled at once, since `add_edge` alone takes as long as all the rest."""
    graph = nx.Graph()
    if _has_known_layout():
        graph._node.update(zip(labels, vertex_values, strict=True))
        graph._adj.update(zip(labels, neighbours, strict=True))
    else:
        graph.add_nodes_from(zip(labels, vertex_values, strict=True))
        graph.add_edges_from(
            (u, *edge) for u, around in zip(labels, neighbours, strict=True) for edge in around.items()
        )
    return graph


def _has_known_layout() -> bool:
    """Whether this version of networkx keeps a vertex and an edge in those two dictionaries, and nowhere else."""
    probe, empty = nx.Graph(), nx.Graph()
    probe.add_edge(0, 1)
    changed = {name: value for name, value in vars(probe).items() if value != vars(empty).get(name)}
    return changed == {"_node": {0: {}, 1: {}}, "_adj": {0: {1: {}}, 1: {0: {}}}}


def _fold(labels: list[Label], draft: Draft) -> tuple[list[dict[Label, Values]], int, int]:
    """Each vertex's neighbours, with the shortest edge to each; and how many loops and other edges are left out."""
    neighbours: list[dict[Label, Values]] = [{} for _ in labels]
    loops = repeats = 0
    ends = iter(draft.edges.ends)
    for u, v, length, edge in zip(ends, ends, draft.edges.values, _edge_attributes(draft), strict=True):
        edge["weight"] = length
        if u == v:
            loops += 1
        elif (kept := neighbours[u].setdefault(labels[v], edge)) is edge:
            neighbours[v][labels[u]] = edge
        else:
            repeats += 1
            if length is not kept["weight"] and length < kept["weight"]:
                neighbours[u][labels[v]] = neighbours[v][labels[u]] = edge
    return neighbours, loops, repeats


def _edge_attributes(draft: Draft) -> Iterable[Values]:
    """A dictionary for each edge, with its length yet to come."""
    named: list[Any] = draft.edges.named
    if draft.has_attributes:
        return named
    if not any(named):
        return map(dict.copy, repeat({"weight": None}, len(named)))
    named.reverse()  # the graph takes the memory that the draft gives up
    given = (named.pop() or {} for _ in range(len(named)))
    return ({"weight": None} | {attribute_name(key): plain(x) for key, x in values.items()} for values in given)


def _named_length(draft: Draft) -> str | None:
    """Settle whether the edges have lengths. Gives their name, unless they are the unnamed value."""
    names = dict.fromkeys(chain.from_iterable(filter(None, draft.edges.named)))
    weight = draft.weight
    is_usual = weight is ... or (weight is not None and weight.lower() in LENGTH_NAMES and weight not in names)
    if is_usual and any(value is not None for value in draft.edges.values):
        draft.has_lengths = True
        draft.facts.append(f"lengths from {draft.unnamed_title}")
        warn_of_rivals(draft.unnamed_title, list(filter(is_length, names)), draft)
        return None
    samples: dict[str, list[str]] = {name: [] for name in names}
    for values in draft.edges.named[:: len(draft.edges) // SAMPLE + 1]:
        for name, value in (values or {}).items():
            samples[name].append(as_decimal(value) if isinstance(value, str) else shown(value))
    draft.length_name = choose_length(samples, draft)
    draft.has_lengths = draft.length_name is not None
    return draft.length_name


def _make_lengths_exact(draft: Draft, labels: list[Label], name: str | None) -> int:
    """Replace the edges' unnamed values by their lengths. Gives how many negative ones were read as 0."""
    edges, negatives = draft.edges, 0
    if not draft.has_lengths:
        edges.values = [1] * len(edges)
        return 0
    parse = cache(plain_decimal) if _repeat_often(edges.values) else plain_decimal
    for start in range(0, len(edges), _BATCH):  # the numbers take the memory that the texts give up
        given = edges.values[start : start + _BATCH]
        edges.values[start : start + _BATCH] = lengths = list(map(parse, given))
        for place in compress(count(start), map(is_, lengths, repeat(None))):  # those that need a closer look
            u, v = labels[edges.ends[2 * place]], labels[edges.ends[2 * place + 1]]
            length = _length(given[place - start], u, v, edges.lines[place], name, draft.negative_as_zero)
            edges.values[place] = 0 if length.numerator < 0 else length
            negatives += length.numerator < 0
    return negatives


def _repeat_often(values: list[Any]) -> bool:
    """Rounded lengths do, and those of opposite arcs. Each is then worth making only once."""
    sample = values[:_BATCH] + values[_BATCH :: len(values) // _BATCH + 1]
    texts = (str, Numeral)
    is_repeating = len({value for value in sample if isinstance(value, texts)}) < _MOST_DIFFERENT * len(sample)
    return is_repeating and set(map(type, values)).issubset(texts)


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


def _vertices(draft: Draft) -> tuple[list[Label], list[Values]]:
    """The final label and the attributes of each vertex, in the order of the file. The edges' ends are places there."""
    if draft.numbered or draft.vertices:
        draft.edges.relabel(draft.edges.labels, in_front=chain(range(1, draft.numbered + 1), draft.vertices))
    keys = draft.edges.labels
    limits.check_vertices(len(keys))
    labels: list[Any] = keys
    if draft.prefers_labels and len(draft.vertices) == len(keys):
        given = [draft.vertices[key].get("label") for key in keys]
        if all(isinstance(label, str) for label in given) and len(set(given)) == len(given):
            labels = [str(draft.vertices[key].pop("label")) for key in keys]
    if not draft.labels_are_typed and _are_spelled_as_integers(labels):
        labels = list(map(int, labels))
    elif str in set(map(type, labels)):
        check_no_end_is_missing(labels, draft)
    if not draft.vertices:
        return labels, [{} for _ in keys]
    return labels, [_vertex_values(draft.vertices.pop(key, None)) for key in keys]


def _are_spelled_as_integers(labels: list[Any]) -> bool:
    types = set(map(type, labels))
    return types != {int} and all_match(INTEGER, labels if types == {str} else list(map(str, labels)))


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
