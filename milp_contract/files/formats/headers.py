"""Find a table's header, if it has one, and the two columns that hold the ends of the edges."""

import re
from collections.abc import Sequence

from combinatorial.errors import shown
from combinatorial.labelled import LENGTH_NAMES, Weight
from milp_contract.files.formats.draft import fault

Line = tuple[int, list[str]]

# Best first. Only the first rows are too unlikely as the labels of an edge to need a second look.
_ENDS = (
    ("source", "target"),
    ("source|src|from|origin|orig|init", "target|tgt|trg|dst|dest|destination|to|term"),
    ("u", "v"),
    ("tail|start|parent|von", "head|end|child|nach"),
    (
        "(node|vertex|id|end|city|station|protein|gene|user)[1a]",
        "(node|vertex|id|end|city|station|protein|gene|user)[2b]",
    ),
    ("i", "j"),
)
_SURE = 2
_NOUN = "(?:node|vertex|id|name|label|city|station|stop|airport){0,2}"
_PATTERNS = [[re.compile(f"{_NOUN}(?:{words}){_NOUN}") for words in pair] for pair in _ENDS]
_INDEX = re.compile(r"|unnamed\d+|index|id|edge|edgeid|fid|no|nr|row")
_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)[\d.,\s']+(e[+-]?\d+|/\d+)?|[+-]?(inf|infinity|nan)|n/?a|null|#n/a", re.I)


def is_number(cell: str) -> bool:
    """Whether a cell stands where a number would, be it a proper one or not."""
    return bool(_NUMBER.fullmatch(cell))


def named_ends(cells: Sequence[str], *, sure: bool = False) -> tuple[int, int] | None:
    keys = [_key(cell) for cell in cells]
    for patterns in _PATTERNS[:_SURE] if sure else _PATTERNS:
        first, second = ([c for c, key in enumerate(keys) if pattern.fullmatch(key)] for pattern in patterns)
        if first and second and first[0] != second[0]:
            return min(first, key=lambda c: len(keys[c])), min(second, key=lambda c: len(keys[c]))
    return None


def names_length(cells: Sequence[str], weight: Weight) -> bool:
    wanted = (*LENGTH_NAMES, weight.lower()) if isinstance(weight, str) else LENGTH_NAMES
    return any(cell.lower() in wanted and not is_number(cell) for cell in cells)


def find_header(sample: list[Line], weight: Weight, *, spaced: bool) -> tuple[int, bool]:
    """How many lines stand above the table, and whether it then starts with a header.

    In a table that is `spaced`, a title falls into cells like any other line.
    """
    rows = [cells for _, cells in sample]
    for place, cells in enumerate(rows[:30]):
        fits = not spaced or len(rows[place + 1 : place + 2] and rows[place + 1]) - len(cells) in (0, 1)
        has_length, has_number = names_length(cells, weight), any(map(is_number, cells))
        if fits and named_ends(cells, sure=not has_length) and (has_length or not has_number):
            return place, True
    start = next((place for place, cells in enumerate(rows) if sum(map(bool, cells)) > 1), 0)
    if spaced:
        numbered = next((place for place, cells in enumerate(rows) if _starts_with_numbers(cells)), 0)
        if (
            numbered
            and all(map(_starts_with_numbers, rows[numbered:]))
            and _are_titles(rows[:numbered], rows[numbered])
        ):
            above = rows[numbered - 1]
            is_header = len(above) == len(rows[numbered]) and bool(named_ends(above) or names_length(above, weight))
            return numbered - is_header, is_header
        start = 0
    return start, _is_header(rows[start], rows[start + 1 :], weight)


def end_columns(names: list[str], line: int, weight: Weight) -> tuple[int, int]:
    """The columns that are named like ends, or else the first two that are neither an index nor the length."""
    if ends := named_ends(names):
        return ends
    free = [c for c, name in enumerate(names) if name and not names_length([name], weight)]
    if len(free) > 2 and _INDEX.fullmatch(_key(names[free[0]])):
        del free[0]
    misplaced = any(_key(names[c]) in _ENDS[0] and _key(names[c]) != _ENDS[0][min(k, 1)] for k, c in enumerate(free))
    if len(free) < 2 or misplaced:
        listed = ", ".join(map(shown, names[:12]))
        raise fault(line, f"cannot tell the ends of an edge among {listed}: name two columns 'source' and 'target'")
    return free[0], free[1]


def _is_header(cells: list[str], below: list[list[str]], weight: Weight) -> bool:
    if not cells[0] and cells[1:] == [str(c) for c in range(len(cells) - 1)]:
        return True  # pandas numbers the columns that have no names
    if any(map(is_number, cells)):
        return False
    labels = {cell for row in below for cell in row[:2]}
    if names_length(cells[2:], weight) or not cells[0]:
        return True
    if labels & set(cells[:2]):
        return False
    if names_length(cells, weight):
        return True
    if below and named_ends(cells):  # node1,node2 above node3,node4 is an edge, and so is u,v above w,x
        shapes = {_shape(label) for label in labels if not is_number(label)}
        return _shape(cells[0]) not in shapes
    columns = ([row[c] for row in below if c < len(row) and row[c]] for c, name in enumerate(cells) if name)
    return any(column and all(map(is_number, column)) for column in columns)


def _starts_with_numbers(cells: list[str]) -> bool:
    return all(map(is_number, cells[:2]))


def _are_titles(rows: list[list[str]], first_edge: list[str]) -> bool:
    """Whether none of the rows could be an edge like the first one between numbers."""
    like_edges = [cells for cells in rows if len(cells) == len(first_edge)]
    return not any(is_number(cell) for cells in like_edges for cell in cells) and (
        len(first_edge) > 2 or len(like_edges) <= 1
    )


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name[:100].lower())


def _shape(label: str) -> str:
    return "?" if len(label) == 1 else re.sub(r"(\d+|[A-Z]|(?<=[\W_])[a-z])$", "", label[:100])
