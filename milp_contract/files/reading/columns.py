"""What the cells of a table's columns show, where their names say too little."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice, pairwise
from operator import eq

from milp_contract.files.reading.blocks import Table
from milp_contract.files.reading.numerals import is_count

SAMPLE = 200  # rows, from which the layout is told
HEADER_ROWS = 30  # a header is looked for among so many
_LINKING_OVERLAP = 0.2  # the least share of labels that the two ends of edges have in common
_PATH_SHARE = 0.75  # of the rows must start where the one above ends, for them to be a path
WHOLE = re.compile(r"(0|[1-9][0-9]{0,17})(\.0+)?|[0-9]\.[0-9]{1,30}e\+[01][0-9]")  # also as pandas and numpy write it
_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)[\d.,\s']+(e[+-]?\d+|/\d+)?|[+-]?(inf|infinity|nan)|n/?a|null|#n/a", re.I)
_GEOMETRY = re.compile(r"(SRID=\d+;)?(MULTI)?(LINESTRING|POLYGON)[ ZM]*\(|01[0-9A-F]{40}", re.IGNORECASE)


def is_number(cell: str) -> bool:
    """Whether a cell stands where a number would, be it a proper one or not."""
    return bool(_NUMBER.fullmatch(cell))


def is_geometry(cell: str) -> bool:
    return bool(_GEOMETRY.match(cell))


def are_numbers(cells: Iterable[str]) -> bool:
    """Whether most of the cells that are filled hold numbers."""
    numbers = [is_number(cell) for cell in cells if cell]
    return 2 * sum(numbers) > len(numbers)


def is_measurement(cell: str) -> bool:
    """A number with a fraction, which is rarely the label of a vertex."""
    return is_number(cell) and bool(re.search(r"[.,]\d*[1-9]", _as_label(cell)))


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells, without the empty ones at the end."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width


class Column:
    def __init__(self, rows: Table, place: int) -> None:
        self.rows, self.place = rows, place
        self.sample = list(filter(None, islice(rows.column(place), SAMPLE)))
        self.is_numeric = are_numbers(self.sample)
        self.is_measured = self.is_numeric and any(map(is_measurement, self.sample))
        self.is_geometry = any(map(is_geometry, self.sample))

    @cached_property
    def cells(self) -> list[str]:
        cells = list(self.rows.column(self.place))
        return list(map(_as_label, cells)) if "." in "".join(cells) else cells

    @cached_property
    def labels(self) -> set[str]:
        return set(self.cells) - {""}

    @property
    def is_unique(self) -> bool:
        return len(set(self.sample)) == len(self.sample) and len(self.labels) == len(self.rows)

    @property
    def counts_rows(self) -> bool:
        numbers = map(_as_label, self.sample)
        return all(is_count(a) and b == str(int(a) + 1) for a, b in pairwise(numbers))

    def overlap(self, other: "Column") -> float:
        """The share of their labels that two columns have in common. Numbers also meet by chance, so they need more."""
        common, sizes = len(self.labels & other.labels), (len(self.labels), len(other.labels))
        return common / max(sum(sizes) - common if self.is_numeric else min(sizes), 1)

    def loops(self, other: "Column") -> int:
        return sum(map(eq, self.cells, other.cells))

    def arcs(self, other: "Column") -> int:
        """How many different arcs the two columns would give, without the loops."""
        return len({(u, v) for u, v in zip(self.cells, other.cells, strict=True) if u != v})

    def links_to(self, other: "Column") -> bool:
        """Whether two columns name the same things, and most rows pair them in a new way."""
        return self.overlap(other) >= _LINKING_OVERLAP and 2 * self.arcs(other) > len(self.rows)

    def leads_to(self, other: "Column") -> bool:
        """Whether most rows start where the one above ends, as along a path."""
        steps = sum(map(eq, self.cells[1:], other.cells))
        return steps >= _PATH_SHARE * (len(self.rows) - 1)


def _as_label(cell: str) -> str:
    return f"{float(cell):.17g}" if "." in cell and WHOLE.fullmatch(cell) else cell
