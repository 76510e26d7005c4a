"""Without a header, each row is an edge between its first two cells. These checks look for signs that it is not."""

from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading.blocks import Table
from milp_contract.files.reading.columns import Column, is_number
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.tables.ends import FLAGS

_ROWS_PER_KIND = 3  # a column that repeats its labels so often may give the kind of each edge
_ROWS_TO_DOUBT_A_TREE = 5
_CLEAR_OVERLAP = 0.5  # a share of common labels that vertices and lengths hardly reach by chance


def check_first_edge(draft: Draft) -> None:
    """Two words that no other row mentions may be a header of unknown names."""
    u, v, line, _, _ = next(iter(draft.edges))
    if is_number(str(u)) or not (later := draft.edges.labels_after_first_edge()).isdisjoint((u, v)):
        return
    is_one_piece = len(draft.edges) > 3 and len(draft.edges) >= len(later)
    if is_one_piece and not draft.end_columns:
        raise fault(
            line,
            f"no other row mentions {shown(u)} or {shown(v)}: if this is a header, give its names to --source and "
            "--target, and if it is an edge, give --source 1 --target 2",
        )
    draft.notes.append(f"line {line} was read as an edge: if it is a header, give its names to --source and --target")


def check_first_two(rows: Table, draft: Draft) -> None:
    first, second, third = (Column(rows, c) for c in range(3))
    if first.is_geometry or second.is_geometry:
        raise InputError(f"it has no header, and starts with geometry: choose the ends of an edge with {FLAGS}")
    if len(rows) < 2:
        return _check_neighbours(first, third, draft)
    if (first.is_measured or second.is_measured) and not first.links_to(second):
        column = 1 if first.is_measured else 2
        raise InputError(f"column {column} holds measurements, not vertices: choose the ends of an edge with {FLAGS}")
    if not third.sample or third.is_measured or draft.weight == "3":
        return
    if _has_kinds_between(first, second, third):
        raise InputError(
            "column 2 seems to stand between the ends, as in SIF: give --source 1 --target 3, or --format sif. "
            "If it is an end, give --source 1 --target 2"
        )
    if _starts_with_ids(first, second, third):
        raise InputError(
            "column 1 may be an id, since no two rows share it: give --source 2 --target 3, "
            "or --source 1 --target 2 if it is an end (in Python, source= and target=)"
        )
    _check_neighbours(first, third, draft)
    if len(rows) > 3 and first.counts_rows and second.links_to(third) and not first.leads_to(second):
        draft.warnings.append("column 1 was read as an end: if it only counts the rows, give --source 2 --target 3")


def _check_neighbours(first: Column, third: Column, draft: Draft) -> None:
    """An adjacency list has a vertex in column 3, or nothing."""
    if not third.sample or not first.is_unique or draft.weight not in (..., None):
        return
    advice = "if each line is a vertex and its neighbours, give --format adjlist"
    short = 0 if all(third.cells) else next(line for line, cells in first.rows if not any(cells[2:3]))
    is_text = not any(map(is_number, third.sample))
    if first.is_numeric != third.is_numeric or not (short or is_text):
        return
    if draft.weight is None:
        draft.warnings.append(f"each line was read as one edge: {advice}")
    elif is_text and not any(is_number(cell) for _, cells in first.rows for cell in cells[3:]):
        raise InputError(f"column 3 holds no lengths: use --unit, or {advice}")
    elif not is_text:
        raise fault(short, f"its length is missing: give every edge one, use --unit, or {advice}")


def _has_kinds_between(first: Column, second: Column, third: Column) -> bool:
    if first.is_numeric != third.is_numeric or (first.is_numeric and second.is_numeric) or first.overlap(second):
        return False
    if first.links_to(third):
        return True
    # Failing that, a few kinds are a sign, unless column 3 looks like the lengths of a bipartite graph.
    if third.is_numeric and not first.overlap(third):
        return len(second.labels) == 1
    return len(second.labels) <= max(1, len(second.rows) // _ROWS_PER_KIND)


def _starts_with_ids(first: Column, second: Column, third: Column) -> bool:
    rows = first.rows
    if second.is_numeric != third.is_numeric or not first.is_unique:
        return False
    if not third.is_numeric:
        return not first.overlap(second)
    if not first.is_numeric:
        return second.links_to(third)
    if any(any(cells) for block in rows.blocks for cells in block.columns[3:]):  # then column 3 need not be the length
        return second.links_to(third) or (first.counts_rows and not first.leads_to(second))
    if len(rows) < 3 or first.leads_to(second) or not second.links_to(third):
        return False
    # A tree, as each vertex with its parent and a length, has this shape too. So it takes more to doubt column 1.
    if first.counts_rows and first.loops(second) > second.loops(third):
        return True
    if len(rows) < _ROWS_TO_DOUBT_A_TREE or second.arcs(third) < len(rows):
        return False
    return not first.overlap(second) or (first.counts_rows and second.overlap(third) > _CLEAR_OVERLAP)
