"""Which two columns of a table hold the ends of the edges. Without evidence, the user has to say."""

from collections.abc import Sequence
from itertools import combinations

from combinatorial.errors import InputError, shown
from milp_contract.files.formats import column_names
from milp_contract.files.formats.column_names import are_counterparts, is_length, is_property, named_ends
from milp_contract.files.formats.columns import Column, Line, is_number
from milp_contract.files.formats.draft import Draft, fault, listed

Ends = tuple[int, int]

FLAGS = "--source and --target (in Python, source= and target=)"
_MOST_COMPARED = 30  # columns, since each pair of them costs a pass over the rows


def as_asked(asked: tuple[str, str], names: Sequence[str], width: int) -> Ends:
    """`names` is empty if the table has no header."""
    first, second = (column_called(name, names, width) for name in asked)
    if first is None or second is None:
        missing = asked[0] if first is None else asked[1]
        offer = f"one of {listed(filter(None, names))}, or " if names else ""
        raise InputError(f"it has no column {shown(missing)} for an end: give {offer}a number from 1 to {width}")
    if first == second:
        raise InputError(f"--source and --target both name column {first + 1}")
    return first, second


def column_called(name: str, names: Sequence[str], width: int) -> int | None:
    """By its name, in any letter case, or else by its number from 1."""
    for spellings, wanted in ((names, name), ([other.lower() for other in names], name.lower())):
        if wanted and wanted in spellings:
            return spellings.index(wanted)
    return int(name) - 1 if name.isdecimal() and len(name) < 10 and 1 <= int(name) <= width else None


def by_names(names: list[str], sample: list[Line], draft: Draft) -> Ends | None:
    if not (ends := named_ends(names)):
        return None
    first, second = (Column(sample, c) for c in ends)
    if ends != named_ends(names, sure=True) and first.is_measured and not first.overlap(second):
        return None  # start and end may be times, and u and v speeds
    if rivals := named_ends(["" if c in ends else name for c, name in enumerate(names)]):
        third, fourth = (Column(sample, c) for c in rivals)
        if third.labels and len(first.labels | second.labels) != len(third.labels | fourth.labels):
            others = " and ".join(shown(names[c]) for c in rivals)
            draft.warnings.append(f"{others} could be the ends too: --source and --target choose them")
    return ends


def by_cells(names: list[str], rows: list[Line], draft: Draft) -> Ends:
    """Under a header that names no ends."""
    columns = {
        c: Column(rows, c)
        for c, name in enumerate(names)
        if not column_names.is_index(name) and not is_length(name, draft.weight)
    }
    free = {c: column for c, column in columns.items() if not _is_about_the_row(names[c], column, names)}
    if len(free) <= _MOST_COMPARED and (ends := _evident(names, free, is_bare=len(free) == len(columns))):
        return ends
    advice = f"choose them with {FLAGS}"
    if any(column.is_geometry for column in columns.values()):
        advice += ". Lines alone are not a graph: have a GIS add the ids of each line's first and last node"
    raise InputError(f"cannot tell the ends of an edge among the columns {listed(filter(None, names), 20)}: {advice}")


def _is_about_the_row(name: str, column: Column, names: list[str]) -> bool:
    if (column_names.is_id(name) or name.lower() in ("name", "label")) and column.is_numeric and column.is_unique:
        return not any(map(column_names.is_relative, names))
    return column.is_geometry or column_names.is_edge_id(name)


def _evident(names: list[str], free: dict[int, Column], *, is_bare: bool) -> Ends | None:
    """A table is bare if it has no id and no geometry."""
    likely = [c for c, column in free.items() if not is_property(names[c]) and not column.is_measured]
    if is_bare and len(free) == 2 and not any(column.is_measured for column in free.values()):
        a, b = free  # x and y have nothing here that they could be the coordinates of
        if column_names.is_relative(names[b]) or (names[a].lower(), names[b].lower()) == ("x", "y"):
            return a, b
    compared = [c for c in free if c in likely or not free[c].is_numeric or (is_bare and len(free) == 2)]
    linked = [(a, b) for a, b in combinations(compared, 2) if free[a].links_to(free[b])]
    paired = [(a, b) for a, b in combinations(compared, 2) if are_counterparts(names[a], names[b])]
    if len(meeting := [(a, b) for a, b in paired if free[a].overlap(free[b])]) == 1:
        return meeting[0]
    if paired and linked:
        return None
    if len(linked) == 1:
        first = free[linked[0][0]]
        is_leading = list(linked[0]) == compared[:2] and not first.is_unique
        return linked[0] if not first.is_numeric or len(compared) == 2 or is_leading else None
    if linked or len(likely) < 2 or likely[:2] != list(free)[:2]:
        return None
    # The two sides of a bipartite graph share no labels.
    a, b = likely[:2]
    is_a_side = not free[a].is_unique or len(free[a].rows) == 1
    return (a, b) if are_counterparts(names[a], names[b]) or (is_bare and len(likely) == 2 and is_a_side) else None


def check_first_two(rows: list[Line], draft: Draft) -> None:
    """Without a header the first two columns are the ends, unless the cells speak against that."""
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
    short = next((line for (line, _), cell in zip(first.rows, third.cells, strict=True) if not cell), 0)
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
    if first.overlap(second) or first.is_numeric != third.is_numeric or (first.is_numeric and second.is_numeric):
        return False
    has_few_kinds = len(second.labels) <= max(1, len(second.rows) // 3)
    return first.links_to(third) or (
        has_few_kinds and (not third.is_numeric or len(second.labels) == 1 or first.overlap(third) > 0)
    )


def _starts_with_ids(first: Column, second: Column, third: Column) -> bool:
    rows = first.rows
    if second.is_numeric != third.is_numeric or not first.is_unique:
        return False
    if not third.is_numeric:
        return not first.overlap(second)
    if not first.is_numeric:
        return second.links_to(third)
    if any(cell for _, cells in rows for cell in cells[3:]):  # then column 3 need not be the length
        return second.links_to(third) or (first.counts_rows and not first.leads_to(second))
    if len(rows) < 3 or first.leads_to(second) or not second.links_to(third):
        return False
    # A tree, as each vertex with its parent and a length, has this shape too.
    is_simple = second.edges(third) == len(rows)
    if first.counts_rows and first.loops(second) > second.loops(third):
        return True
    return (
        is_simple
        and len(rows) > 4
        and (not first.overlap(second) or (first.counts_rows and second.overlap(third) > 0.5))
    )
