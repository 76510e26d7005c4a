"""METIS: a line for each vertex, which lists its neighbours."""

import re
from collections import Counter
from itertools import islice

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading.columns import SAMPLE
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, check_complete, declared_edges, fault, whole
from milp_contract.files.reading.numerals import is_count

_COMMENTS = ("%", "#")
_MANY_LINES = 1000
_FILLED_LINE = re.compile(r"\n[0-9]")
_HEADER = re.compile(r"(\d+)\s+(\d+)(?:\s+(0*[01]{1,3})(?:\s+(\d+))?)?")


def recognises(source: Source) -> bool:
    """METIS has no mark, but a list of edges would hardly name each edge at both ends, and as often as it says."""
    header = _HEADER.fullmatch(source.first_line(_COMMENTS))
    if not header or not header[2].strip("0"):
        return False
    if source.text.count("\n") > _MANY_LINES and not _has_a_line_for_each_vertex(source, header):
        return False
    try:
        parse(source, Draft())
    except InputError:
        return False
    return True


def _has_a_line_for_each_vertex(source: Source, header: re.Match[str]) -> bool:
    """A quick test, which spares a long list of edges from being read twice."""
    first = [line.split() for _, line in islice(source.lines(_COMMENTS), 1, SAMPLE)]
    if header[3]:  # a list with a length of 1 in its first row, whose rows have no room for lengths in METIS
        return header[3] != "1" or all(len(fields) % 2 == 0 for fields in first)
    highest = max((int(field) for fields in first for field in fields if is_count(field)), default=0)
    filled = sum(1 for _ in _FILLED_LINE.finditer(source.text))
    return is_count(header[1]) and highest <= source.text.count("\n") and filled <= int(header[1]) + 1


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
