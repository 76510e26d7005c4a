"""From rows of cells to edges: what edge lists, CSV and TSV share."""

from collections.abc import Iterable, Iterator
from itertools import chain, count, islice

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import LENGTH_NAMES
from milp_contract.files.reading import labels
from milp_contract.files.reading.cells import unguarded
from milp_contract.files.reading.columns import SAMPLE, Column, Line, filled_width, is_number
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.labels import label_in
from milp_contract.files.reading.lengths import choose_length
from milp_contract.files.reading.tables import counts, ends, headerless
from milp_contract.files.reading.tables.decimal_marks import with_decimal_points
from milp_contract.files.reading.tables.ends import Ends
from milp_contract.files.reading.tables.headers import find_header
from milp_contract.files.wording import MOST_LISTED


def fill(rows: Iterator[Line], draft: Draft, *, spaced: bool) -> None:
    """Add the edges of rows that are not empty."""
    sample = list(islice(rows, SAMPLE))
    if not sample:
        raise InputError("it has no rows, so it holds no graph")
    start, has_header = find_header(sample, draft, spaced=spaced)
    if start:
        draft.notes.append(f"passed over {counted(start, 'line')} above the table")
    sample = sample[start:]
    if has_header and not sample[1:]:
        raise InputError("it has a header and no rows, so it holds no graph")
    if has_header and spaced and _has_row_names(sample):
        sample[0][1].insert(0, "")
    is_numbered_by_pandas = has_header and sample[0][1][1:3] == ["0", "1"]
    if has_header and not is_numbered_by_pandas:
        _under_header(sample[0], sample[1:], rows, draft)
    elif is_numbered_by_pandas:
        _without_header(_right_of(1, [*sample[1:], *rows], draft), draft)
    else:
        body = [*sample, *rows]
        margin = 0 if spaced or draft.end_columns else _margin([cells for _, cells in body])
        _without_header(_right_of(margin, body, draft), draft)
    if not draft.edges and not draft.vertices:
        raise InputError("it has a header and no rows, so it holds no graph")
    draft.edges = with_decimal_points(draft.edges, draft.decimal_mark)
    labels.review(draft)


def _right_of(margin: int, rows: list[Line], draft: Draft) -> list[Line]:
    """The rows without their first cells. Columns that the user has chosen count from the file's own first one."""
    if not margin or draft.end_columns:
        return rows
    draft.notes.append(f"passed over {counted(margin, 'column')} left of the table")
    return [(line, cells[margin:] or [""]) for line, cells in rows]


def _under_header(header: Line, sample: list[Line], rest: Iterable[Line], draft: Draft) -> None:
    names = [unguarded(name) for name in header[1]]
    width = filled_width(names) or len(names)
    known = ends.as_asked(draft.end_columns, names, width) if draft.end_columns else ends.by_names(names, sample, draft)
    if not known:
        rest = list(rest)
    first, second = known or ends.by_cells(names, [*sample, *rest], draft)
    taken = f"ends from {shown(names[first])} and {shown(names[second])}"
    if known:
        draft.facts.append(taken)
    else:
        draft.notes.append(f"{taken}, going by their cells (--source and --target choose others)")
    others = {c: name for c, name in enumerate(names) if name and c not in (first, second)}
    column = _named_length(names, others, sample, draft)
    for c in (first, second, column):
        if c is not None and names.count(names[c]) > 1 and not (draft.end_columns and c != column):
            raise fault(header[0], f"two columns are named {shown(names[c])}: rename one")
    lengths = [c for c, name in others.items() if c == column or name.lower() in LENGTH_NAMES]
    others = {c: name for c, name in others.items() if c != column}
    has_noted_hash = False
    for line, cells in chain(sample, rest):
        if cells == header[1] or (cells[0].startswith("#") and len(cells) < width):  # joined files repeat the header
            continue
        if any(cells[width:]):
            hint = "a label or number with the separator in it needs quotes"
            raise fault(line, f"the row has {len(cells)} cells and the header only {width}: {hint}")
        if cells[0].startswith("#") and not has_noted_hash:
            has_noted_hash = True
            draft.notes.append(f"line {line} starts with # and was read as a row")
        reaches_both_ends = len(cells) > max(first, second)
        cells += [""] * (width - len(cells))
        u, v = label_in(cells[first]), label_in(cells[second])
        values = {name: unguarded(cells[c]) for c, name in others.items() if cells[c]}
        if u and v:
            draft.add_edge(u, v, line, None if column is None else cells[column], values=values)
        elif u and reaches_both_ends and not any(cells[c] for c in lengths):
            draft.vertices.setdefault(u, {})
        else:
            empty = names[second if u else first]
            row = _first_cells(cells)
            raise fault(line, f"{shown(empty)} is empty, so the row {row} is not an edge: mend or delete it")


def _named_length(names: list[str], others: dict[int, str], sample: list[Line], draft: Draft) -> int | None:
    if isinstance(draft.weight, str) and (asked := ends.column_called(draft.weight, names, len(names))) is not None:
        if asked not in others and names[asked]:
            raise InputError(f"column {shown(names[asked])} cannot be both an end and the length")
        if draft.weight.isdecimal():
            draft.weight = names[asked]
    name = choose_length({name: Column(sample, c).sample for c, name in others.items()}, draft, "column ")
    draft.has_lengths, draft.length_name = name is not None, name
    return next((c for c in others if others[c] == name), None)


def _without_header(rows: list[Line], draft: Draft) -> None:
    top = rows[0]
    numbers, rows = counts.split_off(rows)
    if draft.end_columns:
        first, second = ends.as_asked(draft.end_columns, [], max(len(cells) for _, cells in rows))
    else:
        headerless.check_first_two(rows, draft)
        first, second = 0, 1
    draft.facts.append(f"ends from columns {first + 1} and {second + 1}")
    column = _numbered_length(rows, (first, second), draft)
    last = max(first, second)
    for line, cells in rows:
        if len(cells) <= last or not cells[first] or not cells[second]:
            raise fault(line, f"an edge needs two vertices, and this row has {_first_cells(cells)}")
        value = cells[column] if column is not None and column < len(cells) else None
        draft.add_edge(label_in(cells[first]), label_in(cells[second]), line, value)
    if numbers:
        counts.check(numbers, top[0], draft)
    elif not draft.end_columns:
        counts.take_from_first_edge(top, draft)
    if column is None and draft.edges[1:]:
        headerless.check_first_edge(draft)


def _numbered_length(rows: list[Line], taken: Ends, draft: Draft) -> int | None:
    """Columns without names go by their numbers, from 1."""
    filled = sorted({c for _, cells in rows for c, cell in enumerate(cells) if cell} - set(taken))
    column = _length_column(rows, filled, taken, draft)
    draft.has_lengths = column is not None
    if column is None:
        choose_length({}, draft)
    else:
        draft.facts.append(f"lengths from column {column + 1}")
    if unused := [str(c + 1) for c in filled if c != column]:
        columns = "column" if len(unused) == 1 else "columns"
        more = ", ..." if len(unused) > MOST_LISTED else ""
        draft.notes.append(f"{columns} {', '.join(unused[:MOST_LISTED])}{more} not used")
    return column


def _length_column(rows: list[Line], filled: list[int], taken: Ends, draft: Draft) -> int | None:
    weight = draft.weight
    if weight is None:
        return None
    if weight is not ... and not (filled and weight.lower() in LENGTH_NAMES):
        if weight not in [str(c + 1) for c in filled]:
            offer = "it has only the ends"
            if filled:
                offer = f"give the number of a column from {filled[0] + 1} to {filled[-1] + 1}"
            raise InputError(f"it has no header, so no column is named {shown(weight)}: {offer}")
        return int(weight) - 1
    if filled == [2] and taken == (0, 1):
        return 2
    # What stands before the ends is an id, if it counts the rows or gives each a name.
    filled = [c for c in filled[:SAMPLE] if c > min(taken) or not _is_id(Column(rows, c))]
    numeric = sorted({c for _, cells in rows for c, cell in enumerate(cells) if is_number(cell)} & set(filled))
    if len(numeric) > 1:
        line = next(line for line, cells in rows if len(cells) > numeric[1] and cells[numeric[1]])
        raise fault(
            line,
            f"the length could be column {numeric[0] + 1} or {numeric[1] + 1}: add a header, or choose one with "
            f"--weight {numeric[0] + 1} (in Python, weight=). If columns {taken[0] + 1} and {taken[1] + 1} are not "
            "the ends of an edge, give --source and --target, or --format",
        )
    if numeric:
        return numeric[0]
    return filled[0] if filled and not draft.end_columns else None


def _is_id(column: Column) -> bool:
    return column.is_unique and not column.is_measured and (column.counts_rows or not column.is_numeric)


def _margin(rows: list[list[str]]) -> int:
    """How many columns stand left of the table: empty ones, or one that counts the rows in front of two of names."""
    if empty := next(c for c in count() if any(cells[c] for cells in rows)):
        # With only a name and a number left, the empty column is a missing end.
        are_edges = all(cells[empty + 2 :] or is_number(cells[empty]) == is_number(cells[-1]) for cells in rows)
        return empty if are_edges else 0
    is_counter = any(all(cells[0] == str(k) for k, cells in enumerate(rows, start)) for start in (0, 1))
    if is_counter and all(len(cells) > 2 and cells[2] and not any(map(is_number, cells[1:3])) for cells in rows):
        return 1
    return 0


def _has_row_names(sample: list[Line]) -> bool:
    """R numbers its rows, and gives that column no place in the header."""
    width = len(sample[0][1]) + 1
    return all(len(cells) == width and cells[0] == str(k) for k, (_, cells) in enumerate(sample[1:], 1))


def _first_cells(cells: list[str]) -> str:
    return shown([cell for cell in cells[:5] if cell])
