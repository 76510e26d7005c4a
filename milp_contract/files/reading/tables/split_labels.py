"""Between spaces, the label Elm Bay falls into two cells. The first two cells of a row are then not its ends."""

from collections.abc import Iterator
from contextlib import contextmanager

from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading.blocks import Table
from milp_contract.files.reading.columns import SAMPLE, Column, is_number
from milp_contract.files.reading.draft import fault

ADVICE = "a label with a space needs double quotes, or else tabs or commas between the cells"


@contextmanager
def ruled_out(rows: Table) -> Iterator[None]:
    """Around the choice of the columns. If that fails, split labels may be the cause, and its advice be wrong."""
    try:
        yield
    except InputError as error:
        if _are_possible(rows):
            raise InputError(f"{error}. But if a label was split: {ADVICE}") from None
        raise
    if _are_possible(rows) and (_has_stray_words(rows) or _has_numbered_names(rows)):
        line, cells = next(row for row in rows if len(row[1]) == rows.width)
        raise fault(
            line,
            f"{shown(' '.join(cells))} goes on after two words, so a label may have been split: {ADVICE}. "
            "If the first two words are the ends, give --source 1 --target 2 (in Python, source= and target=)",
        )


def _are_possible(rows: Table) -> bool:
    """Whether there are words among the first cells, and cells after them."""
    return rows.width > 2 and not all(Column(rows, c).is_numeric for c in range(2))


def _has_stray_words(rows: Table) -> bool:
    """Words after the second cell are harmless if they are of another sort than the ends, and the ends meet."""
    if not (words := _words(rows, range(2, min(rows.width, SAMPLE)))):
        return False
    first, second = Column(rows, 0), Column(rows, 1)
    is_echoed = not words.isdisjoint(first.labels | second.labels)
    ends_meet = first.links_to(second) or (len(rows) > 1 and first.leads_to(second))
    if not _words(rows, range(2, 3)):  # the words come after a number, which may well be the length
        return is_echoed and not ends_meet
    is_ragged = len({block.width for block in rows.blocks}) > 1
    return is_echoed or is_ragged or (not ends_meet and rows.width > 3)


def _has_numbered_names(rows: Table) -> bool:
    """As Gate 1 and Gate 2 beside Yard: just the rows that repeat some second word are wider than the others."""
    narrow = {cell for block in rows.blocks if block.width < rows.width for cell in block.column(1)}
    wide = [cell for block in rows.blocks if narrow and block.width == rows.width for cell in block.column(1)]
    return narrow.isdisjoint(wide) and 2 * len(set(wide)) <= len(wide) > 0


def _words(rows: Table, places: range) -> set[str]:
    columns = (cells for block in rows.blocks for cells in block.columns[places.start : places.stop])
    # Most columns are plain numbers, which one look at all their cells shows.
    cells = {cell for cells in columns if not "".join(cells).replace(".", "").isdigit() for cell in cells}
    return {cell for cell in cells if cell and not is_number(cell)}
