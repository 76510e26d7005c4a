"""METIS: a line for each vertex, which lists its neighbours."""

import re
from collections import Counter
from itertools import islice

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, check_complete, declared_edges, fault, whole

_COMMENTS = ("%", "#")
_HEADER = re.compile(r"(\d+)\s+(\d+)(?:\s+(0*[01]{1,3})(?:\s+(\d+))?)?")


def recognises(source: Source) -> bool:
    """METIS has no mark, but a list of edges would hardly name each edge at both ends, and as often as it says."""
    header = _HEADER.fullmatch(source.first_line(_COMMENTS))
    if not header or not header[2].strip("0"):
        return False
    try:
        parse(source, Draft())
    except InputError:
        return False
    return True


def parse(source: Source, draft: Draft) -> None:
    top, line = next(source.lines(_COMMENTS), (0, ""))
    if not (header := _HEADER.fullmatch(line)):
        raise fault(top, f"expected METIS's 'VERTICES EDGES [FMT [NCON]]', not {shown(line)}")
    draft.number_vertices(header[1], top)
    declared = declared_edges(header[2], top)
    has_size, has_weights, has_lengths = (digit == "1" for digit in (header[3] or "").zfill(3)[-3:])
    weight_count = whole(header[4] or "1", "NCON", top) or 1
    skipped = (1 if has_size else 0) + (weight_count if has_weights else 0)  # numbers before a vertex's neighbours

    unanswered: Counter[tuple[int, int, str | None]] = Counter()
    lines = _vertex_lines(source, top, draft.numbered)
    for u, (number, line) in enumerate(lines, 1):
        fields = line.split()
        if len(fields) < skipped or (has_lengths and (len(fields) - skipped) % 2):
            raise fault(number, f"vertex {u} lacks a number that the format code {header[3]} calls for")
        for place in range(skipped, len(fields), 2 if has_lengths else 1):
            v, length = draft.vertex(fields[place], number), fields[place + 1] if has_lengths else None
            if v >= u:
                draft.add_edge(u, v, number, length)
                unanswered[u, v, length] += 1 if v > u else 0  # a loop is listed once
            elif unanswered[v, u, length]:
                unanswered[v, u, length] -= 1
            else:
                raise _one_sided(u, v, number, has_lengths)
    check_complete(len(draft.edges), declared)
    for (u, v, _), count in unanswered.items():
        if count:
            raise _one_sided(u, v, lines[u - 1][0], has_lengths)
    if sum(u != v for u, v, *_ in draft.edges) > declared:
        raise InputError(f"it declares {counted(declared, 'edge')} but holds {len(draft.edges):,}")


def _vertex_lines(source: Source, top: int, vertices: int) -> list[tuple[int, str]]:
    """An empty line is a vertex without neighbours, unless every vertex has a line that is not empty."""
    filled = list(islice(source.lines(_COMMENTS), 1, vertices + 2))
    if len(filled) == vertices:
        return filled
    lines = list(islice((row for row in source.lines(_COMMENTS, blank=True) if row[0] > top), vertices))
    for number, _ in filled:
        if not lines or number > lines[-1][0]:
            raise fault(
                number, f"there are more lines than the {counted(vertices, 'declared vertex', 'declared vertices')}"
            )
    return lines


def _one_sided(u: int, v: int, line: int, has_lengths: bool) -> InputError:
    message = f"vertex {u} lists {v}, but {v} does not list {u}"
    return fault(line, f"{message} with that length" if has_lengths else message)
