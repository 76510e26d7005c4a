"""Which two columns of a table hold the ends of the edges. Without evidence, the user has to say."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading import column_names
from milp_contract.files.reading.blocks import Table, blocks_of
from milp_contract.files.reading.column_names import (
    are_counterparts,
    is_description,
    is_length,
    is_property,
    named_ends,
)
from milp_contract.files.reading.columns import SAMPLE, Column
from milp_contract.files.reading.draft import Draft
from milp_contract.files.wording import MOST_OFFERED, counted_vertices, listed

Ends = tuple[int, int]

FLAGS = "--source and --target (in Python, source= and target=)"
_MOST_DIGITS = 9  # of a column's number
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
    return int(name) - 1 if name.isdecimal() and len(name) <= _MOST_DIGITS and 1 <= int(name) <= width else None


def by_names(names: list[str], rows: Table, draft: Draft) -> Ends | None:
    if not (ends := named_ends(names)):
        return None
    sample = Table(blocks_of(rows.head(SAMPLE)))
    first, second = (Column(sample, c) for c in ends)
    if ends != named_ends(names, sure=True) and first.is_measured and not first.overlap(second):
        return None  # start and end may be times, and u and v speeds
    for rivals in _rivals(names, ends, sample):
        _compare(names, ends, rivals, rows, draft)
    return ends


def _rivals(names: list[str], ends: Ends, sample: Table) -> Iterator[Ends]:
    """Other pairs that are named like ends. If `ends` only describe the vertices, also pairs whose cells meet."""
    rest = ["" if c in ends else name for c, name in enumerate(names[:_MOST_COMPARED])]
    while rivals := named_ends(rest):
        yield rivals
        rest = ["" if c in rivals else name for c, name in enumerate(rest)]
    if all(is_description(names[c]) for c in ends):
        columns = {c: Column(sample, c) for c, name in enumerate(rest) if name and not is_length(name)}
        likely = [c for c, column in columns.items() if not column.is_measured and not is_property(names[c])]
        yield from ((a, b) for a, b in combinations(likely, 2) if columns[a].links_to(columns[b]))


def _compare(names: list[str], ends: Ends, rivals: Ends, rows: Table, draft: Draft) -> None:
    """Two pairs of columns agree if each label of the one goes with just one label of the other."""
    first, second, third, fourth = (Column(rows, c) for c in (*ends, *rivals))
    ours, theirs = len(first.labels | second.labels), len(third.labels | fourth.labels)
    pairings = min(
        len({pair for pair in zip(first.cells + second.cells, cells, strict=True) if all(pair)})
        for cells in (third.cells + fourth.cells, fourth.cells + third.cells)
    )
    if not third.labels or pairings == ours == theirs:
        return
    taken, others = (" and ".join(shown(names[c]) for c in pair) for pair in (ends, rivals))
    is_sure = bool(named_ends([names[c] for c in rivals], sure=True))
    could_be_times = names[rivals[0]].lower() in ("start", "begin")  # each of which goes with one place, too
    are_merged = pairings == theirs > ours and (is_sure or (third.overlap(fourth) > 0 and not could_be_times))
    only_describe = is_sure and is_description(names[ends[0]]) and not is_description(names[rivals[0]])
    if are_merged or only_describe:
        raise InputError(
            f"the ends could be {others}, with {counted_vertices(theirs)}, or {taken}, which give another graph "
            f"with {ours:,}: choose them with {FLAGS}"
        )
    if ours != theirs or is_sure:
        draft.warnings.append(f"{others} could be the ends too: --source and --target choose them")


def by_cells(names: list[str], rows: Table, draft: Draft) -> Ends:
    """Under a header that names no ends."""
    columns = {
        c: Column(rows, c)
        for c, name in enumerate(names)
        if not column_names.is_index(name) and not is_length(name, draft.weight)
    }
    candidates = {c: column for c, column in columns.items() if not _is_about_the_row(names[c], column, names)}
    is_bare = len(candidates) == len(columns)
    if len(candidates) <= _MOST_COMPARED and (ends := _evident(names, candidates, is_bare=is_bare)):
        return ends
    advice = f"choose them with {FLAGS}"
    if any(column.is_geometry for column in columns.values()):
        advice += ". If it has only lines, save the layer as GeoJSON: they are then joined where their ends meet"
    offered = listed(filter(None, names), MOST_OFFERED)
    raise InputError(f"cannot tell the ends of an edge among the columns {offered}: {advice}")


def _is_about_the_row(name: str, column: Column, names: list[str]) -> bool:
    if (column_names.is_id(name) or name.lower() in ("name", "label")) and column.is_numeric and column.is_unique:
        return not any(map(column_names.is_relative, names))
    return column.is_geometry or column_names.is_edge_id(name)


def _evident(names: list[str], candidates: dict[int, Column], *, is_bare: bool) -> Ends | None:
    """A table is bare if it has no id and no geometry."""
    likely = [c for c, column in candidates.items() if not is_property(names[c]) and not column.is_measured]
    has_no_choice = is_bare and len(candidates) == 2
    if has_no_choice and not any(column.is_measured for column in candidates.values()):
        a, b = candidates  # x and y have nothing here that they could be the coordinates of
        if column_names.is_relative(names[b]) or (names[a].lower(), names[b].lower()) == ("x", "y"):
            return a, b
    compared = [c for c in candidates if c in likely or not candidates[c].is_numeric or has_no_choice]
    linked = [(a, b) for a, b in combinations(compared, 2) if candidates[a].links_to(candidates[b])]
    paired = [(a, b) for a, b in combinations(compared, 2) if are_counterparts(names[a], names[b])]
    if len(meeting := [(a, b) for a, b in paired if candidates[a].overlap(candidates[b])]) == 1:
        return meeting[0]
    if not linked:
        return _two_sides(names, candidates, likely, is_bare=is_bare)
    if paired or len(linked) > 1:
        return None
    # Numbers meet by chance. So among other numbers they must come first, and not look like an id.
    first = candidates[linked[0][0]]
    rivals = [c for c in compared if c in linked[0] or not (column_names.is_id(names[c]) and candidates[c].is_unique)]
    is_leading = list(linked[0]) == rivals[:2] and not first.is_unique
    return linked[0] if not first.is_numeric or len(rivals) == 2 or is_leading else None


def _two_sides(names: list[str], candidates: dict[int, Column], likely: list[int], *, is_bare: bool) -> Ends | None:
    """The sides of a bipartite graph share no labels. They come first, and have paired names or no rivals."""
    if len(likely) < 2 or likely[:2] != list(candidates)[:2]:
        return None
    a, b = likely[:2]
    could_be_an_id = candidates[a].is_unique and len(candidates[a].rows) > 1
    has_no_rivals = is_bare and len(likely) == 2 and not could_be_an_id
    return (a, b) if are_counterparts(names[a], names[b]) or has_no_rivals else None
