"""Edges one a line, between spaces or tabs: SNAP's, KONECT's, and networkx's with or without a dictionary."""

import ast
import re
import warnings
from collections.abc import Iterator
from itertools import chain, islice, takewhile
from typing import Any

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading import limits
from milp_contract.files.reading.blocks import Block, Line, Piece, blocks_of, pieces
from milp_contract.files.reading.column_names import is_length, named_ends
from milp_contract.files.reading.columns import SAMPLE, is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, Values, check_complete, declared_edges, fault
from milp_contract.files.reading.edge_rows import EdgeRows
from milp_contract.files.reading.numerals import Numeral
from milp_contract.files.reading.tables import comments, edges, split_labels

COMMENTS = comments.MARKS
_CELL = re.compile(r'"([^"]*)"(?!\S)|(\([^()]*\)(?!\S)|\S+)')  # networkx writes a tuple as (0, 1)
_QUOTED = re.compile(r'^"([^"]+)"$')
_SPECIAL = frozenset('"(#')
_ARROWS = frozenset(("--", "->", "<->"))
_DICTIONARY = re.compile(r"[\s,;]\{(?=['\"}\d])")
_SIMPLE_ITEM = re.compile(r"'(\w+)': (?:((?:0|[1-9][0-9]{0,30})(?:\.[0-9]+)?(?:e[+-][0-9]+)?)|'([\w .-]*)')")
_SIMPLE_DICTIONARY = re.compile(rf"\{{(?:{_SIMPLE_ITEM.pattern}(?:, |(?=\}})))*\}}")  # needs no parser
_DECLARED = re.compile(r"#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)", re.IGNORECASE)
_KONECT_SIZES = re.compile(r"\s*%.*\n%[ \t]*(\d{1,20})\s")
_KONECT = re.compile(r"%\s*(sym|asym|bip|bipartite)(\s+\w+)*", re.IGNORECASE)


def has_dictionaries(source: Source) -> bool:
    line = next(source.lines(COMMENTS), (0, ""))[1]
    ends, dictionary = _split(line)
    return len(ends) == 2 and dictionary.endswith("}")


def _ends_in_a_dictionary(source: Source) -> bool:
    """However many words stand before it, unless they are numbers, which may be the ends and a length."""
    words, dictionary = _split(next(source.lines(COMMENTS), (0, ""))[1])
    return dictionary.endswith("}") and not all(map(is_number, words))


def is_konect(source: Source) -> bool:
    return bool(_KONECT.fullmatch(source.first_line()))


def parse(source: Source, draft: Draft) -> None:
    if not has_dictionaries(source) and (draft.end_columns or not _ends_in_a_dictionary(source)):
        fill(source, _with_header(_opening_comments(source), _blocks(source), draft), draft)
    elif draft.end_columns:
        raise InputError("each line has two vertices and a dictionary, so --source and --target have nothing to choose")
    else:
        _read_dictionaries(source, draft)
        _check_declared(source, draft)
        comments.check(source, draft, lambda line: _split(line)[0], comments.QUOTE_IT)


def rows(source: Source) -> Iterator[Line]:
    if not has_dictionaries(source):
        yield from ((number, _cells(line)) for number, line in source.lines(COMMENTS))


def _blocks(source: Source) -> Iterator[Block]:
    for piece in pieces(source.text):
        block = _split_at_once(piece)
        yield from [block] if block else blocks_of((number, _cells(line)) for number, line in piece.lines(COMMENTS))


def _split_at_once(piece: Piece) -> Block | None:
    """None if a line may be a comment, or need more of `_cells` than its spaces."""
    if any(sign in piece.text for sign in _SPECIAL) or not (block := piece.split()):
        return None
    if ("%" in piece.text or "/" in piece.text) and any(cell.startswith(COMMENTS) for cell in block.columns[0]):
        return None
    return block if _ARROWS.isdisjoint(block.columns[1]) else None


def fill(source: Source, blocks: Iterator[Block], draft: Draft, separator: str | None = None) -> None:
    """Read a table, and follow what the comments above it say."""
    limits.check_edges(source.text.count("\n") - SAMPLE, "rows")  # the first lines may be titles and comments
    konect = _KONECT.fullmatch(source.first_line())
    if konect:
        draft.end_columns = draft.end_columns or ("1", "2")
    edges.fill(blocks, draft, spaced=separator is None)
    if separator is None:
        comments.check(source, draft, _cells, comments.QUOTE_IT)
    else:
        remedy = "give it as many cells as the header has"
        comments.check(source, draft, lambda line: [cell.strip() for cell in line.split(separator)], remedy)
    _check_declared(source, draft)
    sizes = _KONECT_SIZES.match(source.text) if konect else None
    if sizes and int(sizes[1]) > len(draft.edges):
        declared = counted(int(sizes[1]), "edge")
        draft.warnings.append(f"it declares {declared} but holds {len(draft.edges):,}: is it cut short?")
    if konect and konect[1].lower().startswith("bip"):
        draft.edges = EdgeRows((f"L{u}", f"R{v}", line, value, values) for u, v, line, value, values in draft.edges)
        draft.notes.append(
            "it is bipartite, and numbers each side from 1: the sides became L1, L2, ... and R1, R2, ..."
        )


def _check_declared(source: Source, draft: Draft) -> None:
    """SNAP counts the edges in a comment."""
    for number, line in _opening_comments(source):
        if found := _DECLARED.match(line):
            check_complete(len(draft.edges), declared_edges(found[1], number))


def _opening_comments(source: Source) -> list[tuple[int, str]]:
    return list(takewhile(lambda numbered: numbered[1].startswith(COMMENTS), source.lines()))


def _with_header(opening: list[tuple[int, str]], blocks: Iterator[Block], draft: Draft) -> Iterator[Block]:
    """The last comment is the header if it says more about the columns than their order does."""
    head = list(islice(blocks, 1))
    if opening and head:
        number, line = opening[-1]
        names = line.lstrip("#%/").replace(",", " ").split()
        ends, has_length = named_ends(names), any(is_length(name, draft.weight) for name in names)
        is_asked_for = (
            draft.end_columns
            and set(draft.end_columns) <= set(names)
            and not any(map(str.isdecimal, draft.end_columns))
        )
        if len(names) == head[0].width and (is_asked_for or (ends and (has_length or max(ends) > 1))):
            head[:0] = blocks_of([(number, names)])
    return chain(head, blocks)


def _cells(line: str) -> list[str]:
    if not _SPECIAL.isdisjoint(line):
        cells = [quoted or bare for quoted, bare in _CELL.findall(re.split(r"\s#\s", line, maxsplit=1)[0])]
    else:
        cells = line.split()
    if len(cells) > 2 and cells[1] in _ARROWS:
        del cells[1]
    return cells or [""]


def _read_dictionaries(source: Source, draft: Draft) -> None:
    for number, line in source.lines(COMMENTS):
        ends, dictionary = _split(line)
        if len(ends) != 2:
            hint = f": {split_labels.ADVICE}" if len(ends) > 2 else ""
            raise fault(number, f"expected two vertices and a dictionary, not {shown(line)}{hint}")
        draft.add_edge(ends[0], ends[1], number, values=_dictionary(dictionary or "{}", number))


def _split(line: str) -> tuple[list[str], str]:
    """The ends and the dictionary. What stands before the dictionary also stands between the ends."""
    if not (found := _DICTIONARY.search(line)):
        return _cells(line), ""
    ends = line[: found.start()]
    cells = [cell.strip() for cell in ends.split(found[0][0])]
    if '"' in ends:  # between spaces, quotes may hold the separator
        cells = [] if found[0][0] == " " else [_QUOTED.sub(r"\1", cell) for cell in cells]
    return cells if len(cells) == 2 and all(cells) else _cells(ends), line[found.end() - 1 :]


def _dictionary(text: str, line: int) -> Values:
    """Parsed and never run. Numbers keep their spelling, which `ast.literal_eval` would round."""
    if _SIMPLE_DICTIONARY.fullmatch(text):
        return {key: Numeral(number) if number else word for key, number, word in _SIMPLE_ITEM.findall(text)}
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
        if isinstance(tree, ast.Dict) and all(isinstance(key, ast.Constant) for key in tree.keys):
            data = text.encode()
            return {str(_value(k, data)): _value(v, data) for k, v in zip(tree.keys, tree.values, strict=True)}
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        pass
    raise fault(line, f"expected a dictionary such as {{'weight': 3}}, not {shown(text)}")


def _value(node: Any, data: bytes) -> Any:
    text = data[node.col_offset : node.end_col_offset].decode()
    match node:
        case ast.Constant(value=str() | bool() | None):
            return node.value
        case ast.Constant() | ast.UnaryOp() | ast.Name():
            return Numeral(text)
        case ast.Call(func=ast.Name(id="Fraction"), args=[top, bottom]):
            return f"{_value(top, data)}/{_value(bottom, data)}"
        case ast.Call(func=ast.Name(id="Decimal") | ast.Attribute(value=ast.Name(id="np")), args=[inner]):
            return _value(inner, data)
    return text
