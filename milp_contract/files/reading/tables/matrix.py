"""A square matrix as a table, with or without the vertices' names above it and beside it."""

from dataclasses import dataclass
from itertools import islice, product

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError
from milp_contract.files.reading import labels
from milp_contract.files.reading.blocks import Line
from milp_contract.files.reading.column_names import is_sentence, named_ends
from milp_contract.files.reading.columns import SAMPLE, filled_width, is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft
from milp_contract.files.reading.numerals import is_zero
from milp_contract.files.reading.tables import delimited
from milp_contract.files.reading.tables.decimal_marks import use_decimal_points
from milp_contract.files.reading.tables.headers import names_length

_MOST_TITLES = 5
_MOST_CELLS_PER_CHARACTER = 10
_INFINITE = ("inf", "infinity", "∞")
_EMPTY = ("", "-")
_ABSENT = (*_EMPTY, "na", "n/a", "nan", "null", *_INFINITE)


@dataclass
class _Square:
    header: list[str]  # empty if the file has none, and so is the index
    index: list[str]
    rows: list[Line]  # the entries alone
    titles: int

    @property
    def is_labelled_twice(self) -> bool:
        return bool(self.header) and set(self.header) == set(self.index)

    def has_empty_diagonal(self) -> bool:
        return all(_is_blank(cells[k]) for k, (_, cells) in enumerate(self.rows))

    def is_symmetric(self) -> bool:
        entries = [cells for _, cells in self.rows]
        return entries == [list(column) for column in zip(*entries, strict=True)]

    def is_evident(self) -> bool:
        size, is_named = len(self.rows), not all(map(is_number, self.header + self.index))
        if self.is_labelled_twice and (is_named or self.header[0] != "0"):  # pandas labels any list of edges 0, 1, 2
            return True
        if not self.has_empty_diagonal():
            return False
        if size == 2:
            return self.is_labelled_twice or (is_named and self.is_symmetric() and not is_zero(self.rows[0][1][1]))
        return self.is_symmetric() or self.is_labelled_twice or (size > 3 and not named_ends(self.header))

    def is_likely(self) -> bool:
        if len(self.rows) <= 3:
            return len(self.rows) == 3 and self.has_empty_diagonal()
        has_zero_in_each_row = all(any(map(_is_zero, cells)) for _, cells in self.rows)
        return has_zero_in_each_row or self.is_symmetric() or self.has_empty_diagonal()


def recognises(source: Source) -> bool:
    return any(square.is_evident() for square in _squares(source))


def resembles(source: Source) -> bool:
    """Whether a table that is no evident matrix is still more like one than like a list of edges."""
    if any(square.is_likely() for square in _squares(source)):
        return True
    rows = list(islice(delimited.rows(source), SAMPLE))
    if len(rows) < 3 or _has_edge_header(rows) or named_ends(rows[0][1]):
        return False
    top, *body = (_trimmed(cells) for _, cells in rows)
    if not all(_is_entry(cell) for cells in body for cell in cells[1:]):
        return False
    is_crossed = len(top) > 2 and not top[0] and not any(is_number(cell) for cell in top + [row[0] for row in body])
    is_binary = len(body[0]) > 3 and all(cell in ("0", "1") for cells in body for cell in cells[1:])
    widths = [len(cells) for cells in body]
    step = 1 if widths[0] < widths[-1] else -1
    is_triangle = len(body) > 2 and widths == list(range(widths[0], widths[-1] + step, step))
    return is_crossed or is_binary or is_triangle


def parse(source: Source, draft: Draft) -> None:
    squares = _squares(source)
    if not squares:
        raise InputError("it is not a square matrix of numbers: write it out in full, or save it as a list of edges")
    square = next((square for square in squares if square.is_evident()), squares[0])
    numbers = [str(v) for v in range(1, len(square.rows) + 1)]
    row_labels = list(map(labels.label_in, square.index or square.header or numbers))
    column_labels = list(map(labels.label_in, square.header)) if square.is_labelled_twice else row_labels
    entries = {
        cell.lower()
        for u, (_, cells) in zip(row_labels, square.rows, strict=True)
        for v, cell in zip(column_labels, cells, strict=True)
        if u != v
    }
    mark, absent = _no_edge(entries)
    for u, (line, cells) in zip(row_labels, square.rows, strict=True):
        draft.add_vertex(u, line, {})
        for v, cell in zip(column_labels, cells, strict=True):
            if not (_is_blank(cell) if u == v else cell.lower() in absent):
                draft.add_edge(u, v, line, cell)
    draft.unnamed_title = "the entries"
    draft.notes.append(f"read as an adjacency matrix, in which {mark} is no edge")
    if square.titles:
        draft.notes.append(f"passed over {counted(square.titles, 'line')} above the matrix")
    use_decimal_points(draft.edges, draft.decimal_mark)
    labels.review(draft)


def _no_edge(entries: set[str]) -> tuple[str, set[str]]:
    """What marks a missing edge, in words and as spelled. Beside infinity, 0 is a length; beside 0, NaN is bad."""
    if infinite := entries & set(_INFINITE):
        return "infinity", infinite | set(_EMPTY)
    if zeros := set(filter(_is_zero, entries)):
        return "0", zeros | set(_EMPTY)
    return "a cell without a number", set(_ABSENT)


def _squares(source: Source) -> list[_Square]:
    """Each way to read the table as a square matrix. The rows of a table that is too long for one are not read."""
    lines = delimited.rows(source)
    rows = list(islice(lines, _MOST_TITLES + 2))
    width = max((len(cells) for _, cells in rows), default=0)
    rows += islice(lines, width)
    if width < 2 or next(lines, None):
        return []
    if len(rows) ** 2 > _MOST_CELLS_PER_CHARACTER * len(source.text):
        return []  # even a triangle has more cells, and filling the rows up would take quadratic memory
    rows = [(line, _trimmed(cells)) for line, cells in rows]
    margin = min(next((c for c, cell in enumerate(cells) if cell), 0) for _, cells in rows)
    rows = [(line, cells[margin:]) for line, cells in rows]
    found = (
        _square(rows[titles:], titles, has_header, has_index)
        for titles in range(min(_MOST_TITLES, len(rows) - 2) + 1)
        if all(_is_title(cells, len(rows) - titles) for _, cells in rows[:titles])
        for has_header, has_index in product((True, False), repeat=2)
    )
    squares = [square for square in found if square]
    if _has_edge_header(rows):  # or else two vertices are called source and target
        return [
            s
            for s in squares
            if s.is_labelled_twice or (len(s.rows) > 3 and s.has_empty_diagonal() and s.is_symmetric())
        ]
    return squares


def _square(rows: list[Line], titles: int, has_header: bool, has_index: bool) -> _Square | None:
    top, body = (rows[0][1], rows[1:]) if has_header else ([], rows)
    margin = 1 if has_index else 0
    size = len(body)
    header, index = top[-size:], [cells[0] for _, cells in body if has_index]
    if size < 2 or max(len(cells) for _, cells in rows) != margin + size:
        return None
    if has_header and (not _are_names(header, size) or is_sentence(header)):
        return None
    is_cornered = has_header and has_index and len(top) > size and is_number(top[0])  # then it is all entries
    if is_cornered or (has_index and not _are_names(index, size)):
        return None
    entries = [(line, cells[margin:] + [""] * (margin + size - len(cells))) for line, cells in body]
    if not has_header and any(not cells[-1] for _, cells in entries):
        return None  # a list whose rows differ in length
    cells = {cell for _, cells in entries for cell in cells}
    is_numeric = all(map(_is_entry, cells)) and any(map(is_number, cells))
    return _Square(header, index, entries, titles) if is_numeric else None


def _has_edge_header(rows: list[Line]) -> bool:
    return any(
        named_ends(cells, sure=True) or (len(cells) == len(rows[-1][1]) and names_length(cells[1:], ...))
        for _, cells in rows[: _MOST_TITLES + 1]
    )


def _are_names(cells: list[str], size: int) -> bool:
    return len(set(cells) - {""}) == size and not any("." in cell and is_number(cell) for cell in cells)


def _is_title(cells: list[str], rows_below: int) -> bool:
    """Words, or the count of the rows that PHYLIP writes."""
    if all(map(is_number, cells)):
        return cells in ([str(rows_below)], [str(rows_below)] * 2)
    return not _is_entry(cells[-1]) or (not is_number(cells[0]) and len(cells) < rows_below)


def _is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _ABSENT


def _is_zero(cell: str) -> bool:
    return is_zero(cell.replace(",", "."))


def _is_blank(cell: str) -> bool:
    return _is_zero(cell) or cell.lower() in _ABSENT


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: filled_width(cells) or 1]
