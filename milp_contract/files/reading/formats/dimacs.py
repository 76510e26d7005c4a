"""DIMACS: shortest paths (`p sp`), cliques and colouring (`p edge`, `p col`), and PACE's bare pairs (`p tw`)."""

import re
from collections.abc import Iterator

from combinatorial.common.errors import InputError, shown
from milp_contract.files.coordinates import coordinates
from milp_contract.files.reading.blocks import Piece, pieces
from milp_contract.files.reading.decoding import STRAY_MARK_WITHIN, Source
from milp_contract.files.reading.draft import Draft, check_complete, declared_edges, fault
from milp_contract.files.reading.numerals import as_counts

COMMENTS = ("c", "C", "#", "%")
_HYPERGRAPHS = ("hs", "htd", "hypergraph")
_PROBLEM = re.compile(r"p\s+[a-z][\w-]*\s+\d+\s+\d", re.IGNORECASE)
_STRAY_PROBLEM = re.compile(r"^p (edge|col|sp) +\d+ +\d+ *$", re.IGNORECASE | re.MULTILINE)


def recognises(source: Source) -> bool:
    """Also below a line that is no comment, since 'e 1 2' would pass for an edge from e to 1."""
    return bool(_PROBLEM.match(source.first_line(COMMENTS)) or _STRAY_PROBLEM.search(source.text, 0, STRAY_MARK_WITHIN))


def parse(source: Source, draft: Draft) -> None:
    number, kind, vertices, edges = problem_line(source.lines(COMMENTS), "p edge VERTICES EDGES")
    if kind == "cnf":
        raise fault(number, "this is a CNF formula, not a graph")
    if kind in _HYPERGRAPHS:
        raise fault(number, f"'p {kind}' is a hypergraph: save pairs of vertices as a list")
    if kind == "max" and draft.weight is not None:
        draft.warnings.append("the capacities of this flow problem were read as lengths (--unit ignores them)")
    draft.number_vertices(vertices, number)
    declared = declared_edges(edges, number)
    for piece in pieces(source.text):
        if piece.first_line <= number or not _add_at_once(piece, draft):
            _add_lines((row for row in piece.lines(COMMENTS) if row[0] > number), draft)
    if kind in ("edge", "col") and _counts_twice(declared, draft):
        draft.warnings.append(
            f"it declares {declared:,} edges and holds half as many: some writers count each edge at both ends, "
            "but check that the file is not cut short"
        )
    else:
        check_complete(len(draft.edges), declared)


def _add_lines(lines: Iterator[tuple[int, str]], draft: Draft) -> None:
    for number, line in lines:
        fields = line.lower().split()
        if fields[0].isdecimal():  # PACE leaves out the letter
            fields.insert(0, "e")
        match fields:
            case ["e" | "a", u, v, *value] if len(value) <= 1:
                draft.add_edge(draft.vertex(u, number), draft.vertex(v, number), number, *value)
            case ["v", v, x, y]:
                draft.vertices[draft.vertex(v, number)].update(coordinates(x, y))
            case ["n" | "v" | "d" | "x", *_]:  # vertex weights, and the parameters of a generator
                pass
            case _:
                raise fault(number, f"expected an edge such as 'e 1 2' or 'a 1 2 LENGTH', not {shown(line)}")


def _add_at_once(piece: Piece, draft: Draft) -> bool:
    """Adds nothing unless every line is an edge between declared vertices."""
    if not (block := Piece(piece.first_line, piece.text.lower()).split()):
        return False
    columns = block.columns[1:] if {"a", "e"}.issuperset(block.columns[0]) else block.columns
    if len(columns) not in (2, 3) or not (ends := as_counts([*columns[0], *columns[1]])):
        return False
    if min(ends) < 1 or max(ends) > draft.numbered:
        return False
    rows = len(block.lines)
    draft.edges.extend(ends[:rows], ends[rows:], block.lines, columns[2] if columns[2:] else None)
    return True


def _counts_twice(declared: int, draft: Draft) -> bool:
    """Half of a file that lists each edge at both ends would repeat some."""
    return declared == 2 * len(draft.edges) > 0 and draft.edges.count_pairs() == len(draft.edges)


def problem_line(lines: Iterator[tuple[int, str]], example: str) -> tuple[int, str, str, str]:
    """The number of the `p` line, the kind of problem, and its two counts."""
    for number, line in lines:
        match line.lower().split():
            case ["p", kind, first, second]:
                return number, kind, first, second
        raise fault(number, f"expected DIMACS's problem line '{example}', not {shown(line)}")
    raise InputError(f"it has only comments, and no problem line '{example}'")
