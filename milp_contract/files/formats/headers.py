"""Find a table's header, if it has one."""

import re
from collections.abc import Sequence

from combinatorial.labelled import LENGTH_NAMES, Weight
from milp_contract.files.formats.column_names import (
    are_counterparts,
    is_edge_id,
    is_id,
    is_length,
    is_property,
    is_sentence,
    named_ends,
)
from milp_contract.files.formats.columns import Line, is_geometry, is_number
from milp_contract.files.formats.draft import Draft


def names_length(cells: Sequence[str], weight: Weight) -> bool:
    wanted = (*LENGTH_NAMES, weight.lower()) if isinstance(weight, str) else LENGTH_NAMES
    return any(cell.lower() in wanted and not is_number(cell) for cell in cells)


def find_header(sample: list[Line], draft: Draft, *, spaced: bool) -> tuple[int, bool]:
    """How many lines stand above the table, and whether it then starts with a header.

    In a table that is `spaced`, a title falls into cells like any other line.
    """
    rows, weight = [cells for _, cells in sample], draft.weight
    asked = {name.lower() for name in draft.ends or () if not name.isdecimal()}
    for place, cells in enumerate(rows[:30]):
        if asked and asked <= {cell.lower() for cell in cells}:
            return place, True
    for place, cells in enumerate(rows[:30]):
        fits = not spaced or len(rows[place + 1 : place + 2] and rows[place + 1]) - len(cells) in (0, 1)
        has_length, has_number = names_length(cells, weight), any(map(is_number, cells))
        if fits and named_ends(cells, sure=not has_length) and (has_length or not has_number):
            return place, True
    start = next((place for place, cells in enumerate(rows) if sum(map(bool, cells)) > 1 or is_number(cells[0])), 0)
    if spaced:
        numbered = next((place for place, cells in enumerate(rows) if _starts_with_numbers(cells)), 0)
        if (
            numbered
            and all(map(_starts_with_numbers, rows[numbered:]))
            and _are_titles(rows[:numbered], rows[numbered])
        ):
            above = rows[numbered - 1]
            is_header = len(above) == len(rows[numbered]) and _names_columns(above, weight)
            return numbered - is_header, is_header
        start = int(len(rows) > 2 and _is_title(rows[0], rows[1:]))
    elif (
        sum(map(bool, rows[start])) == 1
        and len(rows) > start + 1
        and _is_header(rows[start + 1], rows[start + 2 :], weight)
    ):
        return start + 1, True  # a count above a header
    return start, _is_header(rows[start], rows[start + 1 :], weight)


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
    return not any(is_number(cell) for cells in like_edges for cell in cells) and (
        len(first_edge) > 2 or len(like_edges) <= 1
    )


def _shape(label: str) -> str:
    return "?" if len(label) == 1 else re.sub(r"(\d+|[A-Z]|(?<=[\W_])[a-z])$", "", label[:100])
