"""A label such as #kayak starts like a comment. No edge may be lost that way, and no comment become one in silence."""

from collections.abc import Callable, Iterator

from combinatorial.common.errors import shown
from milp_contract.files.reading.blocks import pieces
from milp_contract.files.reading.column_names import named_ends
from milp_contract.files.reading.columns import is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.labels import label_in

MARKS = ("#", "%", "//")
QUOTE_IT = "put its first label in double quotes"
RENAME_IT = "rename its first vertex"


def check(source: Source, draft: Draft, cells_of: Callable[[str], list[str]], remedy: str) -> None:
    """Hold the lines that start with a mark against the edges that were read. `remedy` makes one an edge."""
    marked = [(n, cells) for n, line in _marked_lines(source) if len(cells := list(filter(None, cells_of(line)))) > 1]
    if not marked or not draft.edges:
        return
    if read := {number for number, _ in marked}.intersection(draft.edges.lines):
        number, cells = next(row for row in marked if row[0] in read)
        draft.notes.append(f"line {number} starts with {_mark(cells[0])} and was read as a row")
    skipped = [(n, cells) for n, cells in marked if n not in read and cells[0].strip("#%/") and not named_ends(cells)]
    if not skipped:
        return
    labels = set(map(str, draft.edges.labels))
    label_marks = {_mark(label) for label in labels if label.startswith(MARKS)}
    edge = next(line for number, line in source.lines() if number == draft.edges.lines[0])
    shape, has_warned = list(map(is_number, filter(None, cells_of(edge)))), False
    for number, cells in skipped:
        first, mark = label_in(cells[0]), _mark(cells[0])
        names_a_vertex = not labels.isdisjoint(map(label_in, cells[1:]))
        has_the_shape = list(map(is_number, cells)) == shape
        is_glued = not first.removeprefix(mark)[0].isspace()
        advice = f"if it is an edge, {remedy}; if it is a comment, put a space after the {mark}"
        if first in labels and first not in draft.vertices:
            raise fault(number, f"it starts like a comment, but {shown(first)} is a vertex elsewhere: {advice}")
        if not is_glued or first in draft.vertices:
            continue
        if mark in label_marks and (has_the_shape or names_a_vertex):
            raise fault(number, f"it starts like a comment, but other labels start with {mark} too: {advice}")
        is_like_an_edge = has_the_shape and (names_a_vertex or any(shape))
        if is_like_an_edge and first.removeprefix(mark) not in labels and not has_warned:  # or else it is struck out
            draft.warnings.append(f"line {number} starts with {mark} and was passed over: {advice}")
            has_warned = True


def _marked_lines(source: Source) -> Iterator[tuple[int, str]]:
    for piece in pieces(source.text):
        if any(mark in piece.text for mark in MARKS):
            yield from (row for row in piece.lines() if row[1].startswith(MARKS))


def _mark(text: str) -> str:
    return next(mark for mark in MARKS if text.startswith(mark))
