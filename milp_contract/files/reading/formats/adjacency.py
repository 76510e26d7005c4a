"""Adjacency lists: a line for each vertex, with its neighbours after it, perhaps after a colon or an arrow."""

import re
from collections.abc import Iterator
from itertools import islice

from combinatorial.common.errors import shown
from milp_contract.files.reading import labels
from milp_contract.files.reading.blocks import Line
from milp_contract.files.reading.columns import SAMPLE, is_measurement, is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.tables import comments, delimited, edge_list

_WITH_COLON = re.compile(r"([^\s:,;]++)(?:\s*+:|\s++->)([^:]*+)")
_WORD = re.compile(r"[^\s:,;]+")

Lists = dict[str, list[str]]


def recognises(source: Source) -> bool:
    """Every neighbour has a line of its own, and something shows that the lines are not edges with lengths."""
    sample = _lists(islice(_rows(source), SAMPLE))
    if not sample or not (_has_colons(source) or _is_ragged(sample) or _is_mutual(sample)):
        return False
    lists = _lists(_rows(source))
    return _is_closed(lists) and (_has_colons(source) or not all(lists.values()) or _is_mutual(lists))


def resembles(source: Source) -> bool:
    lists = _lists(islice(_rows(source), SAMPLE))
    cells = [cell for head, rest in lists.items() for cell in (head, *rest)]
    if len(lists) < 2 or _has_colons(source):
        return len(lists) > 1
    if len(set(map(is_number, cells))) > 1 or any(map(is_measurement, cells)):
        return False
    widths = {len(rest) for rest in lists.values()}
    if widths == {1} or (widths == {2} and is_number(cells[0])):  # edges, or edges with lengths
        return False
    later = {len(rest) for rest in islice(lists.values(), 1, None)}  # the first line may be a title, or counts
    return len(later) > 2 or (_is_closed(lists) and max(later) > 1 and (len(later) > 1 or len(widths) == 1))


def parse(source: Source, draft: Draft) -> None:
    for line, cells in _rows(source):
        if measured := [cell for cell in cells[1:] if is_measurement(cell) and not is_measurement(cells[0])]:
            raise fault(line, f"{shown(measured[0])} looks like a length, and an adjacency list has only neighbours")
        u, *neighbours = map(labels.label_in, cells)
        draft.vertices.setdefault(u, {})
        for v in neighbours:
            draft.add_edge(u, v, line)
    comments.check(source, draft, _WORD.findall, comments.RENAME_IT)
    draft.notes.append("each line was read as a vertex and its neighbours")
    labels.review(draft)


def _has_colons(source: Source) -> bool:
    lines = [line for _, line in islice(source.lines(edge_list.COMMENTS), SAMPLE)]
    is_list = any(":" in line or ", " in line for line in lines)  # an arrow alone may stand for one edge
    return is_list and all(map(_WITH_COLON.fullmatch, lines))


def _rows(source: Source) -> Iterator[Line]:
    if not _has_colons(source):
        yield from ((line, [cell for cell in cells if cell] or [""]) for line, cells in delimited.rows(source))
        return
    for number, line in source.lines(edge_list.COMMENTS):
        if not (found := _WITH_COLON.fullmatch(line)):
            raise fault(number, f"expected a vertex, a colon and its neighbours, not {shown(line)}")
        yield number, [found[1], *re.findall(r"[^\s,;\[\]]+", found[2])]


def _lists(rows: Iterator[Line]) -> Lists:
    """Empty if a vertex heads two lines."""
    lists: Lists = {}
    for _, (head, *rest) in rows:
        if head in lists:
            return {}
        lists[head] = rest
    return lists


def _is_ragged(lists: Lists) -> bool:
    return len({len(rest) for rest in lists.values()}) > 1


def _is_closed(lists: Lists) -> bool:
    return any(lists.values()) and all(v in lists and v != u for u, rest in lists.items() for v in rest)


def _is_mutual(lists: Lists) -> bool:
    """Whether each edge stands at both its ends. A triangle with the lengths 3, 1 and 2 has that by chance."""
    arcs = {(u, v) for u, rest in lists.items() for v in rest if v in lists}
    as_edges = {frozenset((u, *rest[:1])) for u, rest in lists.items()}
    is_triangle = len(lists) == len(as_edges) == 3
    return len(arcs) > len(lists) and not is_triangle and all((v, u) in arcs for u, v in arcs)
