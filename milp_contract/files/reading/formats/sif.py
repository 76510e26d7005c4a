"""Cytoscape's SIF: a vertex, the kind of interaction, and the vertices that it has that interaction with."""

import re
from collections.abc import Iterator
from itertools import islice

from combinatorial.common.errors import shown
from milp_contract.files.reading import labels
from milp_contract.files.reading.blocks import Line
from milp_contract.files.reading.column_names import named_ends
from milp_contract.files.reading.columns import SAMPLE, is_measurement, is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.tables import comments

_USUAL_KINDS = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts([ _-]with)?|activates|inhibits", re.IGNORECASE)
_TAB_SAMPLE = 2**16  # characters
_AS_A_TABLE = "for a table, give --source 1 --target 3"


def recognises(source: Source) -> bool:
    """Only by the kinds that Cytoscape's users write, and only if no column could be the length."""
    rows = [cells for _, cells in islice(_rows(source), SAMPLE) if cells[1:]]
    if len(rows) < 2 or not all(cells[2:] and _USUAL_KINDS.fullmatch(cells[1]) for cells in rows):
        return False
    kinds_are_vertices = {cells[1] for cells in rows} & {cells[0] for cells in rows}
    has_lengths = all(is_number(cells[-1]) and (cells[3:] or not is_number(cells[0])) for cells in rows)
    return not kinds_are_vertices and not has_lengths


def parse(source: Source, draft: Draft) -> None:
    for line, cells in _rows(source):
        u, *rest = map(labels.label_in, cells)
        if len(rest) == 1:
            raise fault(line, f"expected a vertex, a kind of interaction and another vertex, not {shown(cells)}")
        if rest and not draft.vertices and (named_ends(cells, sure=True) or rest[0].lower().startswith("interaction_")):
            raise fault(line, f"SIF has no header: {_AS_A_TABLE}")
        draft.vertices.setdefault(u, {})
        for place, v in enumerate(rest[1:]):
            if place and is_measurement(v):
                raise fault(line, f"{shown(v)} looks like a length, which SIF does not have: {_AS_A_TABLE}")
            draft.add_edge(u, v, line, values={"interaction": rest[0]})
    comments.check(source, draft, str.split, comments.RENAME_IT)
    draft.notes.append("the second word of each line was read as the kind of interaction")
    labels.review(draft)


def _rows(source: Source) -> Iterator[Line]:
    """In a file with tabs, spaces belong to the names."""
    separator = "\t" if re.search(r"\S *\t[ \t]*\S", source.text[:_TAB_SAMPLE]) else None
    for number, line in source.lines(("#",)):
        yield number, [cell.strip() for cell in line.split(separator) if cell.strip()]
