"""LGL, as igraph writes it: '# vertex', and below it a line for each neighbour, perhaps with a length."""

import re
from itertools import islice

from combinatorial.common.errors import shown
from milp_contract.files.reading import labels
from milp_contract.files.reading.columns import is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault

_VERTEX = re.compile(r"#\s*([^\s#]\S*)")
_NEIGHBOUR = re.compile(r"([^\s#,;][^\s,;]*)(?:\s+(\S+))?")
_SAMPLE = 5000  # lines, so that even a vertex of high degree is followed by another


def recognises(source: Source) -> bool:
    """A list of edges may have comments of one word too, but those are hardly vertices."""
    heads, rows = _sample(source)
    if not rows:
        return False
    if not any(length for _, length in rows):
        return True
    are_names = not any(is_number(v) for v, _ in rows)
    return len(heads) > 1 and (are_names or all(map(is_number, heads)) or bool(set(heads) & {v for v, _ in rows}))


def resembles(source: Source) -> bool:
    """A star, whose one vertex with a line of its own could be a comment."""
    heads, rows = _sample(source)
    neighbours = {v for v, _ in rows}
    return len(neighbours) == len(rows) > 0 and all(is_number(v) == is_number(heads[0]) for v in neighbours)


def parse(source: Source, draft: Draft) -> None:
    u = None
    for number, line in source.lines():
        fields = line.split()
        if vertex := _VERTEX.fullmatch(line):
            draft.vertices.setdefault(u := labels.label_in(vertex[1]), {})
        elif u is None or len(fields) > 2 or line.startswith("#"):
            raise fault(number, f"expected LGL's '# VERTEX', or below it 'NEIGHBOUR [LENGTH]', not {shown(line)}")
        else:
            draft.add_edge(u, labels.label_in(fields[0]), number, *fields[1:])
    draft.notes.append("each line with # was read as a vertex, and the lines below as its neighbours")
    labels.review(draft)


def _sample(source: Source) -> tuple[list[str], list[tuple[str, str | None]]]:
    """The first vertices, and the first neighbours with their lengths. Both are empty if a line does not fit."""
    heads, rows = [], []
    for _, line in islice(source.lines(), _SAMPLE):
        if vertex := _VERTEX.fullmatch(line):
            heads.append(vertex[1])
        elif heads and (found := _NEIGHBOUR.fullmatch(line)) and is_number(found[2] or "1"):
            rows.append((found[1], found[2]))
        else:
            return [], []
    return heads, rows
