"""Vertices that a person names: on the command line, or in a file as a spreadsheet saves it."""

import csv
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from typing import NamedTuple

from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading.decoding import load, naming
from milp_contract.files.reading.draft import fault
from milp_contract.files.reading.labels import label_in

_NUMBER = re.compile(r"[+-]?\d{1,30}(\.\d{0,30})?([eE][+-]?\d{1,2})?", re.ASCII)
_HEADING = re.compile(
    r"((vertex|vertices|nodes?|zones?|ids?|osmid|names?|labels?|keep|apart|merge|source|target|from|to|init|term|u|v|"
    r"\d)[ _]?)+",
    re.IGNORECASE,
)


class Names:
    """A vertex goes by its label as text. Failing that, 7, 7.0 and 007 are one name."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        self.by_key: dict[object, list[Hashable]] = defaultdict(list)
        self.are_numbers = True
        for label in labels:
            self.by_key[text := label_in(str(label))].append(label)
            if _NUMBER.fullmatch(text):
                self.by_key[Decimal(text)].append(label)
            else:
                self.are_numbers = False

    def matches(self, name: str) -> list[Hashable]:
        exact, text = self.by_key.get(label_in(name)), label_in(name.strip())
        return exact or self.by_key.get(text) or self.by_key.get(Decimal(text) if _NUMBER.fullmatch(text) else None, [])

    def vertex(self, name: str) -> Hashable:
        if not (found := self.matches(name)):
            raise InputError(f"the graph has no vertex {shown(name.strip())}")
        if len(found) > 1:
            raise InputError(f"{shown(name)} could be the vertex {shown(found[0])} or {shown(found[1])}")
        return found[0]

    def cells(self, line: str) -> list[str]:
        """A line that names a vertex is one cell. Otherwise commas, semicolons, tabs or spaces part them."""
        if self.matches(line):
            return [line]
        try:
            readings = [next(csv.reader([line], delimiter=mark, skipinitialspace=True), []) for mark in ",;\t "]
        except csv.Error as error:
            raise InputError(str(error)) from None
        readings = [[cell for cell in cells if cell.strip()] for cells in readings]
        if not all(readings):  # a spreadsheet's empty row
            return []
        return max(
            readings,
            key=lambda cells: (sum(bool(self.matches(cell)) for cell in cells) / len(cells), min(2, len(cells))),
        )

    def is_heading(self, cells: list[str]) -> bool:
        """A misspelt vertex must not pass for one."""
        if any(self.matches(cell) or _NUMBER.fullmatch(cell.strip()) for cell in cells):
            return False
        return self.are_numbers or any(_HEADING.fullmatch(cell.strip()) for cell in cells)


class Table(NamedTuple):
    rows: list[list[Hashable]]
    heading: list[str]  # of the columns that were read
    others: list[str]


def read_vertices(path: str, names: Names, may_skip_columns: bool) -> Table:
    with naming(path):
        lines = [(number, line) for number, line in load(path).lines(("# ", "sep=")) if line.strip(",;\t")]
        rows, heading, others = list[list[Hashable]](), list[str](), list[str]()
        cells_of: Callable[[str], list[str]] = names.cells
        for number, line in lines:
            try:
                cells = cells_of(line)
                if number == lines[0][0] and names.is_heading(cells):
                    heading = cells
                    if may_skip_columns and len(cells) > 1:
                        cells_of = _columns_of_vertices(line, [line for _, line in lines[1:]], names) or cells_of
                        others = [name for name in heading if name not in cells_of(line)]
                        heading = cells_of(line)
                elif cells:
                    rows.append([names.vertex(cell) for cell in cells])
            except (InputError, csv.Error) as error:
                raise fault(number, str(error)) from None
        if not rows:
            raise InputError("it names no vertex" + (f", and the graph has no {shown(heading[0])}" if heading else ""))
    return Table(rows, heading, others)


def _columns_of_vertices(heading: str, lines: list[str], names: Names) -> Callable[[str], list[str]] | None:
    """What picks from a line the columns that are named like vertices, and hold some."""
    mark = max(",;\t", key=heading.count)
    titles, *rows = (next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in (heading, *lines))
    named = (i for i, title in enumerate(titles) if _HEADING.fullmatch(title.strip()))
    chosen = [i for i in named if any(names.matches(row[i]) for row in rows if i < len(row))]
    picked = {
        line: [row[i] for i in chosen if i < len(row) and row[i].strip()]
        for line, row in zip((heading, *lines), (titles, *rows), strict=True)
    }
    return picked.__getitem__ if chosen else None
