"""CSV and TSV, with commas, semicolons, tabs or bars between the cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from combinatorial.common.errors import shown
from milp_contract.files.reading import limits
from milp_contract.files.reading.blocks import Block, Line, Piece, blocks_of, piece_at
from milp_contract.files.reading.column_names import is_sentence, named_ends
from milp_contract.files.reading.columns import HEADER_ROWS, SAMPLE, is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.tables import edge_list

_SEPARATORS = "\t;,|"  # a comma is the likeliest to stand inside a cell
_LONGEST_LINE = 10_000  # characters that are looked at to find the separator
_HINT = re.compile(r'\s*"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\r?\n|\r|\n)|[^\r\n]+")
_DECIMAL_COMMAS = re.compile(r"[^\s,;]+\s+[^\s,;]+(\s+[-\d.,]+)+")
_MAY_HOLD_SEPARATORS = re.compile(r'"[^"]*"|\([^()]*\)|\s#\s.*')  # quotes, tuples and comments
_COMMENT = re.compile(r"[#%]+(\s|$)")


def recognises(source: Source) -> bool:
    return _separator(source) is not None


def parse(source: Source, draft: Draft) -> None:
    _parse(source, draft, _separator(source, insist=True))


def parse_any(source: Source, draft: Draft) -> None:
    """Also with white space between the cells."""
    _parse(source, draft, _separator(source))


def rows(source: Source) -> Iterator[Line]:
    """The cells of any table, whatever stands between them."""
    separator = _separator(source)
    return edge_list.rows(source) if separator is None else _Reader(source, separator).rows(len(source.verbatim))


def _parse(source: Source, draft: Draft, separator: str | None) -> None:
    if separator is None:
        draft.title = "edge list"
        edge_list.parse(source, draft)
        return
    draft.title = "TSV" if separator == "\t" else "CSV"
    edge_list.fill(source, _Reader(source, separator).blocks(), draft, separator)


def _separator(source: Source, *, insist: bool = False) -> str | None:
    """What stands between the cells, or None if it is white space of any kind."""
    if hint := _HINT.match(source.verbatim):
        return hint[1]
    if edge_list.has_dictionaries(source):
        return None
    lines = [line[:_LONGEST_LINE] for _, line in islice(source.lines(edge_list.COMMENTS), SAMPLE)]
    top = [source.first_line(), *lines[:HEADER_ROWS]]
    for separator in _SEPARATORS.replace("\t", ""):
        if any(named_ends(line.split(separator), sure=True) for line in top if separator in line):
            return separator
    lines = [_MAY_HOLD_SEPARATORS.sub("x", line).strip(_SEPARATORS) for line in lines]
    lines = [line for line in lines if line]
    if lines[1:] and "\t" not in lines[0] and "\t" in lines[1] and is_sentence(lines[0].split()):
        del lines[0]  # its spaces are no sign that tabs and spaces are mixed
    for separator in _SEPARATORS:
        split = [line for line in lines if separator in line]
        if 2 * len(split) > len(lines) or any(
            named_ends(line.split(separator), sure=True) for line in split[:HEADER_ROWS]
        ):
            return None if not insist and _is_spaced(lines, split, separator) else separator
    if insist or source.suffix in (".csv", ".tsv") or all(len(line.split()) == 1 for line in lines):
        return next((separator for separator in _SEPARATORS if any(separator in line for line in lines)), None)
    return None


def _is_spaced(lines: list[str], split: list[str], separator: str) -> bool:
    """Whether white space is the real separator: the commas are decimal, or tabs and spaces are mixed."""
    if separator == ",":
        return all(_DECIMAL_COMMAS.fullmatch(line) and ", " not in line for line in split)
    if separator != "\t":
        return False
    by_space, by_tab = ({len(line.split(between)) for line in lines} for between in (None, "\t"))
    if len(by_space) == 1 and len(by_tab) > 1:
        return True
    return all(is_number(cell) for line in lines for cell in line.split()) and (by_tab == by_space or by_tab == {2})


class _Reader:
    def __init__(self, source: Source, separator: str) -> None:
        self.text, self.separator = source.verbatim, separator
        self.position = hint.end() if (hint := _HINT.match(self.text)) else 0
        self.line, self.is_opening = 1, True

    def blocks(self) -> Iterator[Block]:
        while self.position < len(self.text):
            piece = piece_at(self.text, self.position, self.line)
            end = self.position + len(piece.text) + 1
            if not self.is_opening and (block := self._split_at_once(piece)):
                self.position, self.line = end, self.line + len(block.lines)
                yield block
            else:
                yield from blocks_of(self.rows(end))

    def rows(self, end: int) -> Iterator[Line]:
        """Those that start before `end`. A quoted cell may hold line ends, and so reach beyond it."""
        reader, number = self._csv(_tidied(self._lines(), self.separator)), self.line
        field_limit = csv.field_size_limit(limits.MAX_FILE_BYTES)  # a cluster's members fill one cell
        try:
            while self.position < end and (row := next(reader, None)) is not None:
                cells = [cell.strip() for cell in row]
                if any(cells):
                    if self.is_opening and cells[0].startswith(("#", "%")) and named_ends(cells):
                        cells[0] = cells[0].lstrip("#% ")
                    is_lone_comment = cells[0].startswith("#") and len(cells) == 1
                    if not is_lone_comment and not (self.is_opening and _COMMENT.match(cells[0])):
                        self.is_opening = False
                        yield number, cells
                number = self.line
        except csv.Error as error:
            raise fault(number, f"the quotes in this row do not pair up: {shown(str(error))}") from None
        finally:
            csv.field_size_limit(field_limit)

    def _split_at_once(self, piece: Piece) -> Block | None:
        """None unless each line is a row, all are equally wide, and none is empty."""
        text = piece.text.replace("\r\n", "\n").removesuffix("\r") if "\r" in piece.text else piece.text
        if "\r" in text or '" ' in text:
            return None
        if '"' not in text:
            block = Piece(piece.first_line, text).split(self.separator)
        else:
            try:
                [block] = blocks_of(zip(piece.line_numbers, self._csv(text.split("\n")), strict=True))
            except (csv.Error, ValueError):
                return None
        if not block or block.width < 2:
            return None
        columns = [list(map(str.strip, cells)) for cells in block.columns]
        return Block(block.lines, columns) if any(map(all, columns)) else None

    def _csv(self, lines: Iterable[str]) -> Iterator[list[str]]:
        """With `strict`, a quote that never closes is an error, where it would swallow the rows below."""
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=self.separator != " ", strict=True)

    def _lines(self) -> Iterator[str]:
        for found in _LINE.finditer(self.text, self.position):
            self.position, self.line = found.end(), self.line + 1
            yield found[0]


def _tidied(lines: Iterator[str], separator: str) -> Iterator[str]:
    """Without the spaces after a closing quote, which `strict` refuses."""
    cell = re.compile(rf'(?:^|(?<={re.escape(separator)}))( *"(?:[^"]|"")*+") *(?={re.escape(separator)}|[\r\n]|$)')
    for line in lines:
        yield cell.sub(r"\1", line) if '" ' in line else line
