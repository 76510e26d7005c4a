"""From rows of cells to edges: what edge lists, CSV and TSV share."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain, count, islice

from combinatorial.errors import InputError, shown
from combinatorial.labelled import LENGTH_NAMES, length_name
from combinatorial.rationals import exact
from milp_contract.files.formats.cells import unguarded
from milp_contract.files.formats.decimal_marks import with_decimal_points
from milp_contract.files.formats.draft import Draft, Label, counted, fault, is_zero
from milp_contract.files.formats.headers import Line, end_columns, find_header, is_number, named_ends

SAMPLE = 200  # rows, from which the layout is told
_WHOLE = re.compile(r"(0|[1-9][0-9]{0,17})(\.0+)?|[0-9]\.[0-9]{1,30}e\+[01][0-9]")


def fill(rows: Iterator[Line], draft: Draft, *, spaced: bool, mark: str | None) -> None:
    """Add the edges of rows that are not empty. `mark` is the decimal mark, if the user has named it."""
    sample = list(islice(rows, SAMPLE))
    if not sample:
        raise InputError("it has no rows, so it holds no graph")
    start, has_header = find_header(sample, draft.weight, spaced=spaced)
    if start:
        draft.notes.append(f"passed over {counted(start, 'line')} above the table")
    sample = sample[start:]
    _refuse_matrix([cells for _, cells in sample])
    if has_header and spaced and _has_row_names(sample):
        sample[0][1].insert(0, "")
    if has_header and sample[0][1][1:3] != ["0", "1"]:
        _under_header(sample[0], chain(sample[1:], rows), draft)
    else:
        body = [*sample[has_header:], *rows]
        margin = 1 if has_header else 0 if spaced else _margin([cells for _, cells in body])
        _without_header([(line, cells[margin:]) for line, cells in body] if margin else body, draft)
    if not draft.edges and not draft.vertices:
        raise InputError("it has a header and no rows, so it holds no graph")
    draft.edges = with_decimal_points(draft.edges, mark)
    labels = list(map(str, dict.fromkeys(chain(draft.vertices, (end for row in draft.edges for end in row[:2])))))
    _respell_whole_labels(labels, draft)
    _note_lookalikes(labels, draft)


def _under_header(header: Line, rows: Iterable[Line], draft: Draft) -> None:
    names = [unguarded(name) for name in header[1]]
    first, second = end_columns(names, header[0], draft.weight)
    if not named_ends(names):
        draft.notes.append(f"ends from {shown(names[first])} and {shown(names[second])}")
    others = {c: name for c, name in enumerate(names) if name and c not in (first, second)}
    chosen = length_name(others.values(), draft.weight)
    for name in (names[first], names[second], chosen):
        if name is not None and names.count(name) > 1:
            raise fault(header[0], f"two columns are named {shown(name)}: rename one")
    lengths = [c for c, name in others.items() if name == chosen or name.lower() in LENGTH_NAMES]
    column = None if chosen is None else names.index(chosen)
    if column is not None:
        draft.length_is_chosen, draft.unnamed = True, f"column {shown(others.pop(column))}"
    width = max(c for c, name in enumerate(names) if name) + 1
    hashed = False
    for line, cells in rows:
        if cells == header[1] or (cells[0].startswith("#") and len(cells) < width):  # joined files repeat the header
            continue
        if any(cells[width:]):
            hint = "a label or number with the separator in it needs quotes"
            raise fault(line, f"the row has {len(cells)} cells and the header only {width}: {hint}")
        if cells[0].startswith("#") and not hashed:
            hashed = True
            draft.notes.append(f"line {line} starts with # and was read as a row")
        is_whole = len(cells) > max(first, second)
        cells += [""] * (width - len(cells))
        u, v = _label(cells[first]), _label(cells[second])
        values = {name: unguarded(cells[c]) for c, name in others.items() if cells[c]}
        if u and v:
            draft.add_edge(u, v, line, None if column is None else cells[column], values=values)
        elif u and is_whole and not any(cells[c] for c in lengths):
            draft.vertices.setdefault(u, {})
        else:
            empty = names[second if u else first]
            raise fault(line, f"{shown(empty)} is empty, so the row {_start(cells)} is not an edge: mend or delete it")


def _without_header(rows: list[Line], draft: Draft) -> None:
    column = _length_column(rows, draft)
    if column is not None:
        draft.length_is_chosen, draft.unnamed = True, f"column {column + 1}"
    for line, cells in rows:
        if len(cells) < 2 or not cells[0] or not cells[1]:
            raise fault(line, f"an edge needs two vertices, and this row has {_start(cells)}")
        value = cells[column] if column is not None and column < len(cells) else None
        draft.add_edge(_label(cells[0]), _label(cells[1]), line, value)
    if draft.edges[1:] and column is None:
        u, v, line, _, _ = draft.edges[0]
        if not is_number(str(u)) and not any(u in row[:2] or v in row[:2] for row in draft.edges[1:]):
            draft.notes.append(
                f"line {line} was read as an edge: if it is a header, change it to 'source' and 'target'"
            )


def _length_column(rows: list[Line], draft: Draft) -> int | None:
    """Columns without names go by their numbers, from 1."""
    weight = draft.weight
    if weight is None:
        return None
    filled = sorted({c for _, cells in rows for c in range(2, len(cells)) if cells[c]})
    if weight is not ... and not (filled and weight.lower() in LENGTH_NAMES):
        if weight not in [str(c + 1) for c in filled]:
            offer = f"give the number of a column from 3 to {filled[-1] + 1}" if filled else "it has only two columns"
            raise InputError(f"it has no header, so no column is named {shown(weight)}: {offer}")
        return int(weight) - 1
    if len(filled) > 1:
        numeric = sorted({c for _, cells in rows for c in range(2, len(cells)) if is_number(cells[c])})
        if len(numeric) > 1:
            line = next(line for line, cells in rows if len(cells) > numeric[1] and cells[numeric[1]])
            raise fault(
                line,
                f"the length could be column {numeric[0] + 1} or {numeric[1] + 1}: add a header, choose one with "
                f"--weight {numeric[0] + 1} (in Python, weight=), or give --format if this is not a list of edges",
            )
        filled = numeric or filled
    return filled[0] if filled else None


def _margin(rows: list[list[str]]) -> int:
    """How many columns stand left of the table: empty ones, or one that counts the rows in front of two of names."""
    if empty := next(c for c in count() if any(cells[c] for cells in rows)):
        # With only a name and a number left, the empty column is a missing end.
        return (
            empty if all(cells[empty + 2 :] or is_number(cells[empty]) == is_number(cells[-1]) for cells in rows) else 0
        )
    counts = any(all(cells[0] == str(k) for k, cells in enumerate(rows, start)) for start in (0, 1))
    return int(counts and all(len(cells) > 2 and cells[2] and not any(map(is_number, cells[1:3])) for cells in rows))


def _has_row_names(sample: list[Line]) -> bool:
    """R numbers its rows, and gives that column no place in the header."""
    width = len(sample[0][1]) + 1
    return all(len(cells) == width and cells[0] == str(k) for k, (_, cells) in enumerate(sample[1:], 1))


def _refuse_matrix(rows: list[list[str]]) -> None:
    """An adjacency matrix would pass for a list of edges between its first two columns."""
    names = rows[0][1:]
    labelled = len(names) > 1 and all(names) and [cells[0] for cells in rows[1:]] == names[: SAMPLE - 1]
    labelled = labelled and all(is_number(cell or "0") for cells in rows[1:] for cell in cells[1:])
    square = 3 < len(rows) == min(len(rows[0]), SAMPLE) and all(len(cells) == len(rows[0]) for cells in rows)
    if labelled and names[:2] == ["0", "1"]:  # or else it is pandas' list of as many edges as columns
        labelled = _has_zero_diagonal([cells[1:] for cells in rows[1:]])
    if labelled or (square and _has_zero_diagonal(rows)):
        raise InputError("this looks like a matrix: save it as a list of edges, one a row, or as Matrix Market")


def _has_zero_diagonal(rows: list[list[str]]) -> bool:
    return all(k < len(cells) and is_zero(cells[k]) for k, cells in enumerate(rows))


def _respell_whole_labels(labels: list[str], draft: Draft) -> None:
    """pandas and numpy write vertex 1 as 1.0 or 1.000000000000000000e+00, at times in one column only."""
    if all(map(str.isdigit, labels)) or not all(map(_WHOLE.fullmatch, labels)):
        return
    numbers = {label: exact(label, "a vertex") for label in labels}
    if all(isinstance(number, int) for number in numbers.values()):
        whole: dict[Label, Label] = {label: int(number) for label, number in numbers.items()}
        draft.edges = [(whole[u], whole[v], line, value, values) for u, v, line, value, values in draft.edges]
        for label in list(draft.vertices):
            draft.vertices[whole[label]] = draft.vertices.pop(label)
        draft.notes.append("vertices such as 1.0 were read as whole numbers")


def _note_lookalikes(labels: list[str], draft: Draft) -> None:
    """Bern and BERN stay two vertices, but in a table that someone typed they were probably meant as one."""
    seen: dict[str, str] = {}
    for label in (label for label in labels if len(label) > 2 and not label.isdigit()):
        other = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        if other != label:
            draft.notes.append(f"{shown(other)} and {shown(label)} look alike, but are different vertices")
            return


def _label(cell: str) -> str:
    return unguarded(cell if cell.isascii() else unicodedata.normalize("NFC", cell))


def _start(cells: list[str]) -> str:
    return shown([cell for cell in cells[:5] if cell])
