"""From rows of cells to edges: what edge lists, CSV and TSV share."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import compress, count

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import LENGTH_NAMES
from milp_contract.files.reading import labels
from milp_contract.files.reading.blocks import Block, Line, Table
from milp_contract.files.reading.cells import all_unguarded, unguarded
from milp_contract.files.reading.columns import SAMPLE, Column, filled_width, is_number
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.edge_rows import attributes
from milp_contract.files.reading.labels import label_in
from milp_contract.files.reading.lengths import choose_length
from milp_contract.files.reading.tables import counts, ends, headerless, split_labels
from milp_contract.files.reading.tables.decimal_marks import use_decimal_points
from milp_contract.files.reading.tables.ends import Ends
from milp_contract.files.reading.tables.headers import find_header
from milp_contract.files.wording import MOST_LISTED


def fill(blocks: Iterator[Block], draft: Draft, *, spaced: bool) -> None:
    """Add the edges of rows that are not empty."""
    rows = Table(blocks)
    sample = rows.head(SAMPLE)
    if not sample:
        raise InputError("it has no rows but comments, so it holds no graph: a label that starts with # needs quotes")
    start, has_header = find_header(sample, draft, spaced=spaced)
    if start:
        draft.notes.append(f"passed over {counted(start, 'line')} above the table")
    sample = sample[start:]
    if has_header and not sample[1:]:
        raise InputError("it has a header and no rows, so it holds no graph")
    if has_header and spaced and _has_row_names(sample):
        sample[0][1].insert(0, "")
    rows = rows.after(start + 1 if has_header else start)
    if has_header and sample[0][1][1:3] != ["0", "1"]:
        _under_header(sample[0], rows, draft, spaced=spaced)
    else:
        if has_header:  # pandas numbers the columns that have no names, and the rows too
            rows = _right_of(1, rows, draft)
        elif not spaced:
            rows = _right_of(_margin(rows), rows, draft)
        _without_header(rows, draft, spaced=spaced)
    if not draft.edges and not draft.vertices:
        raise InputError("it has a header and no rows, so it holds no graph")
    use_decimal_points(draft.edges, draft.decimal_mark)
    labels.review(draft)


def _right_of(margin: int, rows: Table, draft: Draft) -> Table:
    """The rows without their first cells. Columns that the user has chosen count from the file's own first one."""
    if not margin or draft.end_columns:
        return rows
    draft.notes.append(f"passed over {counted(margin, 'column')} left of the table")
    return Table(Block(block.lines, block.columns[margin:] or [block.column(margin)]) for block in rows.blocks)


def _under_header(header: Line, rows: Table, draft: Draft, *, spaced: bool) -> None:
    names = [unguarded(name) for name in header[1]]
    width = filled_width(names) or len(names)
    known = ends.as_asked(draft.end_columns, names, width) if draft.end_columns else ends.by_names(names, rows, draft)
    first, second = known or ends.by_cells(names, rows, draft)
    taken = f"ends from {shown(names[first])} and {shown(names[second])}"
    if known:
        draft.facts.append(taken)
    else:
        draft.notes.append(f"{taken}, going by their cells (--source and --target choose others)")
    others = {c: name for c, name in enumerate(names) if name and c not in (first, second)}
    column = _named_length(names, others, rows, draft)
    for c in (first, second, column):
        if c is not None and names.count(names[c]) > 1 and not (draft.end_columns and c != column):
            raise fault(header[0], f"two columns are named {shown(names[c])}: rename one")
    lengths = [c for c, name in others.items() if c == column or name.lower() in LENGTH_NAMES]
    others = {c: name for c, name in others.items() if c != column}
    layout, draft.has_attributes = _Layout(header[1], names, width, (first, second), lengths, spaced), True
    for block in rows.used_up():
        if layout.may_have_other_rows(block):
            is_edge = [layout.is_edge(row, draft) for row in block.rows()]
            if not any(is_edge):
                continue
            block = Block(list(compress(block.lines, is_edge)), [list(compress(c, is_edge)) for c in block.columns])
        named = ((others[c], cells) for c, cells in enumerate(block.columns) if c in others)
        values = None if column is None else block.column(column)
        size = len(block.lines)
        draft.edges.extend(
            block.column(first), block.column(second), block.lines, values, attributes(named, size, all_unguarded)
        )
    labels.settle_spelling(draft)


@dataclass(frozen=True)
class _Layout:
    """What a header says about the rows below it."""

    header: list[str]  # as written
    names: list[str]
    width: int
    ends: Ends
    lengths: list[int]
    is_spaced: bool

    def may_have_other_rows(self, block: Block) -> bool:
        """If not, each row is an edge, and needs no closer look."""
        has_ends = all(all(block.column(c)) for c in self.ends)
        is_too_wide = any(map(any, block.columns[self.width :]))
        return not has_ends or is_too_wide or self.header[0] in block.columns[0] or "#" in "".join(block.columns[0])

    def is_edge(self, row: Line, draft: Draft) -> bool:
        """Any other row is passed over, gives a lone vertex, or is an error."""
        (line, cells), (first, second), width = row, self.ends, self.width
        if cells == self.header or (cells[0].startswith("#") and len(cells) < width):  # joined files repeat the header
            return False
        if any(cells[width:]):
            hint = "a label or number with the separator in it needs quotes"
            hint = split_labels.ADVICE if self.is_spaced else hint
            raise fault(line, f"the row has {len(cells)} cells and the header only {width}: {hint}")
        reaches_both_ends = len(cells) > max(first, second)
        cells += [""] * (width - len(cells))
        if cells[first] and cells[second]:
            return True
        if not cells[first] or not reaches_both_ends or any(cells[c] for c in self.lengths):
            empty = shown(self.names[second if cells[first] else first])
            raise fault(line, f"{empty} is empty, so the row {_first_cells(cells)} is not an edge: mend or delete it")
        draft.vertices.setdefault(label_in(cells[first]), {})
        return False


def _named_length(names: list[str], others: dict[int, str], rows: Table, draft: Draft) -> int | None:
    if isinstance(draft.weight, str) and (asked := ends.column_called(draft.weight, names, len(names))) is not None:
        if asked not in others and names[asked]:
            raise InputError(f"column {shown(names[asked])} cannot be both an end and the length")
        if draft.weight.isdecimal():
            draft.weight = names[asked]
    name = choose_length({name: Column(rows, c).sample for c, name in others.items()}, draft, "column ")
    draft.has_lengths, draft.length_name = name is not None, name
    return next((c for c in others if others[c] == name), None)


def _without_header(rows: Table, draft: Draft, *, spaced: bool) -> None:
    [top] = rows.head(1)
    numbers, rows = counts.split_off(rows)
    first, second = ends.as_asked(draft.end_columns, [], rows.width) if draft.end_columns else (0, 1)
    draft.facts.append(f"ends from columns {first + 1} and {second + 1}")
    with split_labels.ruled_out(rows) if spaced and not draft.end_columns else nullcontext():
        if not draft.end_columns:
            headerless.check_first_two(rows, draft)
        column = _numbered_length(rows, (first, second), draft)
    for block in rows.used_up():
        firsts, seconds = block.column(first), block.column(second)
        if not all(firsts) or not all(seconds):
            line, cells = block.row(min(cells.index("") for cells in (firsts, seconds) if not all(cells)))
            raise fault(line, f"an edge needs two vertices, and this row has {_first_cells(cells)}")
        draft.edges.extend(firsts, seconds, block.lines, None if column is None else block.column(column))
    labels.settle_spelling(draft)
    if numbers:
        counts.check(numbers, top[0], draft)
    elif not draft.end_columns:
        counts.take_from_first_edge(top, draft)
    if column is None and len(draft.edges) > 1:
        headerless.check_first_edge(draft)


def _numbered_length(rows: Table, taken: Ends, draft: Draft) -> int | None:
    """Columns without names go by their numbers, from 1."""
    filled = sorted({c for block in rows.blocks for c, cells in enumerate(block.columns) if any(cells)} - set(taken))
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


def _length_column(rows: Table, filled: list[int], taken: Ends, draft: Draft) -> int | None:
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
    numeric = [c for c in filled if any(any(map(is_number, set(block.column(c)))) for block in rows.blocks)]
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


def _margin(rows: Table) -> int:
    """How many columns stand left of the table: empty ones, or one that counts the rows in front of two of names."""
    if empty := next(c for c in count() if any(rows.column(c))):
        # With only a name and a number left, the empty column is a missing end.
        are_edges = all(cells[empty + 2 :] or is_number(cells[empty]) == is_number(cells[-1]) for _, cells in rows)
        return empty if are_edges else 0
    if not all(len(cells) > 2 and cells[2] and not any(map(is_number, cells[1:3])) for _, cells in rows):
        return 0
    return int(any(all(cell == str(k) for k, cell in enumerate(rows.column(0), start)) for start in (0, 1)))


def _has_row_names(sample: list[Line]) -> bool:
    """R numbers its rows, and gives that column no place in the header."""
    width = len(sample[0][1]) + 1
    return all(len(cells) == width and cells[0] == str(k) for k, (_, cells) in enumerate(sample[1:], 1))


def _first_cells(cells: list[str]) -> str:
    return shown([cell for cell in cells[:5] if cell])
