"""Rows of cells, kept column by column, so that Python's built-ins do the work on a whole column at a time.

A long text is cut into pieces. One whose lines are all alike is split in one go, and any other line by line.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple

Line = tuple[int, list[str]]  # its number, and its cells

PIECE = 2**14  # characters, which stay in the processor's cache
_LINE_END = "\0"  # no source has one


class Block(NamedTuple):
    """Rows that have equally many cells."""

    lines: Sequence[int]
    columns: Sequence[Sequence[str]]

    @property
    def width(self) -> int:
        return len(self.columns)

    def column(self, place: int) -> Sequence[str]:
        return self.columns[place] if place < self.width else [""] * len(self.lines)

    def row(self, place: int) -> Line:
        return self.lines[place], [column[place] for column in self.columns]

    def rows(self) -> Iterator[Line]:
        return zip(self.lines, map(list, zip(*self.columns, strict=True)), strict=True)


class Table:
    """Rows of any widths."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        self.blocks = list(blocks)
        self._size = sum(len(block.lines) for block in self.blocks)
        self.width = max((block.width for block in self.blocks), default=0)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Line]:
        return chain.from_iterable(map(Block.rows, self.blocks))

    def head(self, count: int) -> list[Line]:
        return list(islice(self, count))

    def after(self, count: int) -> "Table":
        """Without the first rows."""
        for place, (lines, columns) in enumerate(self.blocks):
            if count < len(lines):
                return Table([Block(lines[count:], [cells[count:] for cells in columns]), *self.blocks[place + 1 :]])
            count -= len(lines)
        return Table([])

    def column(self, place: int) -> Iterator[str]:
        return chain.from_iterable(block.column(place) for block in self.blocks)

    def used_up(self) -> Iterator[Block]:
        """Each block, which the table then forgets, so that its memory serves what is built from it."""
        self.blocks.reverse()
        while self.blocks:
            yield self.blocks.pop()


class Piece(NamedTuple):
    """Whole lines of a text, without the last one's line feed."""

    first_line: int
    text: str

    @property
    def line_numbers(self) -> range:
        return range(self.first_line, self.first_line + self.text.count("\n") + 1)

    def lines(self, comments: tuple[str, ...] = (), *, blank: bool = False) -> Iterator[tuple[int, str]]:
        """Numbered, trimmed lines, without the comments and, unless `blank`, without the empty ones."""
        for number, line in enumerate(map(str.strip, self.text.split("\n")), self.first_line):
            if (line or blank) and not line.startswith(comments):
                yield number, line

    def split(self, separator: str | None = None) -> Block | None:
        """As `str.split` on each line. None unless that gives each the same number of cells, and at least two."""
        between, lines = separator or " ", self.line_numbers
        cells = self.text.replace("\n", between + _LINE_END + between).split(separator)
        step, rest = divmod(len(cells) + 1, len(lines))
        if rest or step < 3 or cells[step - 1 :: step].count(_LINE_END) < len(lines) - 1:
            return None
        return Block(lines, [cells[place::step] for place in range(step - 1)])


def piece_at(text: str, start: int, line: int) -> Piece:
    end = text.find("\n", start + PIECE)
    return Piece(line, text[start:end] if end >= 0 else text[start:].removesuffix("\n"))


def pieces(text: str) -> Iterator[Piece]:
    start, line = 0, 1
    while start < len(text):
        yield (piece := piece_at(text, start, line))
        start, line = start + len(piece.text) + 1, piece.line_numbers.stop


def blocks_of(rows: Iterable[Line]) -> Iterator[Block]:
    for _, run in groupby(rows, key=lambda row: len(row[1])):
        lines, cells = zip(*run, strict=True)
        yield Block(lines, list(zip(*cells, strict=True)))
