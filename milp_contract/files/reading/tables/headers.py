"""Find a table's header, if it has one."""

import re
from collections.abc import Sequence

from combinatorial.problem.labelled import LENGTH_NAMES, Weight
from milp_contract.files.reading.blocks import Line
from milp_contract.files.reading.column_names import (
    LONGEST_NAME,
    are_counterparts,
    is_edge_id,
    is_id,
    is_length,
    is_property,
    is_sentence,
    named_ends,
)
from milp_contract.files.reading.columns import HEADER_ROWS, is_geometry, is_number
from milp_contract.files.reading.draft import Draft


def names_length(cells: Sequence[str], weight: Weight) -> bool:
    wanted = (*LENGTH_NAMES, weight.lower()) if isinstance(weight, str) else LENGTH_NAMES
    return any(cell.lower() in wanted and not is_number(cell) for cell in cells)


def find_header(sample: list[Line], draft: Draft, *, spaced: bool) -> tuple[int, bool]:
    """How many lines stand above the table, and whether it then starts with a header.

    In a table that is `spaced`, a title falls into cells like any other line.
    """
    rows, weight = [cells for _, cells in sample], draft.weight
    if (place := _header_by_names(rows, draft, spaced=spaced)) is not None:
        return place, True
    if spaced:
        if found := _above_numbers(rows, weight):
            return found
        start = 1 if len(rows) > 2 and _is_title(rows[0], rows[1:]) else 0
    else:
        start = next((place for place, cells in enumerate(rows) if _filled(cells) > 1 or is_number(cells[0])), 0)
        could_be_a_count = _filled(rows[start]) == 1 and len(rows) > start + 1
        if could_be_a_count and _is_header(rows[start + 1], rows[start + 2 :], weight):
            return start + 1, True
    return start, _is_header(rows[start], rows[start + 1 :], weight)


def _header_by_names(rows: list[list[str]], draft: Draft, *, spaced: bool) -> int | None:
    """The first row with the names that the user has given for the ends, or else with usual ones."""
    asked = {name.lower() for name in draft.end_columns or () if not name.isdecimal()}
    for place, cells in enumerate(rows[:HEADER_ROWS]):
        if asked and asked <= {cell.lower() for cell in cells}:
            return place
    for place, cells in enumerate(rows[:HEADER_ROWS]):
        below = rows[place + 1] if place + 1 < len(rows) else []
        fits = not spaced or len(below) in (len(cells), len(cells) + 1)  # R gives its row numbers no heading
        has_length, has_number = names_length(cells, draft.weight), any(map(is_number, cells))
        if fits and named_ends(cells, sure=not has_length) and (has_length or not has_number):
            return place
    return None


def _above_numbers(rows: list[list[str]], weight: Weight) -> tuple[int, bool] | None:
    """As `find_header`, for lines of words that stand above edges between numbers."""
    first = next((place for place, cells in enumerate(rows) if _starts_with_numbers(cells)), 0)
    if not first or not all(map(_starts_with_numbers, rows[first:])) or not _are_titles(rows[:first], rows[first]):
        return None
    above = rows[first - 1]
    if len(above) == len(rows[first]) and _names_columns(above, weight):
        return first - 1, True
    return first, False


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _is_title(words: list[str], below: list[list[str]]) -> bool:
    labels = {cell for row in below for cell in row[:2]}
    return (is_sentence(words) or len(words) == 1) and not is_number(words[-1]) and labels.isdisjoint(words)


def _names_columns(cells: list[str], weight: Weight) -> bool:
    """Whether words above numbers say more than a title would."""
    has_id = is_id(cells[0]) or is_edge_id(cells[0])
    return (
        bool(named_ends(cells))
        or has_id
        or any(is_length(cell, weight) for cell in cells[2:])
        or names_length(cells, weight)
    )


def _is_header(cells: list[str], below: list[list[str]], weight: Weight) -> bool:
    if not cells[0] and cells[1:] == [str(c) for c in range(len(cells) - 1)]:
        return True  # pandas numbers the columns that have no names
    if any(is_number(cell) or is_geometry(cell) for cell in cells):
        return False
    labels = {cell for row in below for cell in row[:2]}
    if names_length(cells[2:], weight) or not cells[0]:
        return True
    if labels & set(cells[:2]):
        return False
    if names_length(cells, weight) or ((below or cells[2:]) and _are_usual_names(cells)):
        return True
    is_paired = len(cells) > 1 and are_counterparts(*cells[:2])
    if below and (named_ends(cells) or is_paired):  # node1,node2 above node3,node4 is an edge, and so is u,v above w,x
        shapes = {_shape(label) for label in labels if not is_number(label)}
        if _shape(cells[0]) not in shapes:
            return True
    columns = ([row[c] for row in below if c < len(row) and row[c]] for c, name in enumerate(cells) if name)
    return any(column and all(is_number(cell) or is_geometry(cell) for cell in column) for column in columns)


def _are_usual_names(cells: list[str]) -> bool:
    """Such as id and name, but not x and y, nor Baker Street and Old Street."""
    usual = [c for c in cells if len(c) > 1 and c.isalpha() and (is_id(c) or is_edge_id(c) or is_property(c.lower()))]
    return len(usual) > 1 or (len(cells) > 2 and (is_id(cells[0]) or is_edge_id(cells[0])))


def _starts_with_numbers(cells: list[str]) -> bool:
    return all(map(is_number, cells[:2]))


def _are_titles(rows: list[list[str]], first_edge: list[str]) -> bool:
    """Whether none of the rows could be an edge like the first one between numbers."""
    like_edges = [cells for cells in rows if len(cells) == len(first_edge)]
    if any(is_number(cell) for cells in like_edges for cell in cells):
        return False
    return len(first_edge) > 2 or len(like_edges) <= 1


def _shape(label: str) -> str:
    """What labels of one series have in common: node1 and node2 both give "node", and all single letters "?"."""
    return "?" if len(label) == 1 else re.sub(r"(\d+|[A-Z]|(?<=[\W_])[a-z])$", "", label[:LONGEST_NAME])
