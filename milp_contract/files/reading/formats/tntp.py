"""TNTP road networks, `*_net.tntp`, with coordinates from the `*_node.tntp` beside them."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from combinatorial.common.errors import InputError, shown
from milp_contract.files.coordinates import coordinates
from milp_contract.files.reading import limits, zones
from milp_contract.files.reading.blocks import Block, Line, Piece, blocks_of, pieces
from milp_contract.files.reading.column_names import is_length
from milp_contract.files.reading.columns import SAMPLE
from milp_contract.files.reading.decoding import Source, load
from milp_contract.files.reading.draft import Draft, Label, Values, check_complete, declared_edges, fault, whole
from milp_contract.files.reading.edge_rows import attribute_name, attributes
from milp_contract.files.reading.lengths import choose_length
from milp_contract.files.reading.numerals import as_counts, is_count, plain_numbers

_COLUMNS: tuple[str, ...] = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_METADATA = re.compile(r"<([^>]*)>\s*(.*)")
_LINK_END = re.compile(r";[ \t]*+$", re.MULTILINE)
_EMPTY_CELL = re.compile(r"\t[^\S\t\n]*+\t")
_START = re.compile(r"<\s*(number of|first thru|end of metadata|original header)", re.IGNORECASE)


def recognises(source: Source) -> bool:
    return bool(_START.match(source.first_line(("~",))))


@dataclass
class _Metadata:
    names: tuple[str, ...] = _COLUMNS  # of the columns after the two ends
    vertices: int = 0
    links: int = 0
    zones: int = 0
    first_thru: int = 1


def parse(source: Source, draft: Draft) -> None:
    metadata = _metadata(source, draft)
    _add_links(_blocks(source, 2 + len(metadata.names)), metadata.names, draft)
    check_complete(len(draft.edges), metadata.links, "link")
    if not draft.edges and not metadata.vertices:
        raise InputError("it holds no graph")
    ends = list(map(int, draft.edges.labels))
    if not ends or 1 <= min(ends) <= max(ends) <= metadata.vertices:  # some networks keep a map's own numbers
        draft.numbered = metadata.vertices
    _add_coordinates(source, draft, ends)
    zones.settle(draft, metadata.zones, metadata.first_thru)


def _metadata(source: Source, draft: Draft) -> _Metadata:
    found, first_link = _Metadata(), next(_links(source.lines()), (math.inf,))[0]
    marked = (piece for piece in pieces(source.text) if "<" in piece.text or "~" in piece.text)
    for number, line in chain.from_iterable(map(Piece.lines, marked)):
        if line.startswith("~") and number < first_link:
            found.names = _header(line) or found.names
        elif entry := _METADATA.match(line):
            key, value = " ".join(entry[1].lower().split()), entry[2].partition("~")[0].strip()
            if key == "number of nodes":
                found.vertices = whole(value, "the number of nodes", number)
                limits.check_vertices(found.vertices)
            elif key == "number of zones" and is_count(value):
                found.zones = int(value)
            elif key in ("first thru node", "first through node") and (is_count(value) or draft.splits_zones):
                found.first_thru = whole(value, "the first thru node", number)
            elif key == "number of links" and value != "-1":
                found.links = declared_edges(value, number)
    return found


def _links(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, line in lines:
        if not _METADATA.match(line) and (link := line.partition("~")[0].rstrip("; \t")):
            yield number, link


def _blocks(source: Source, named: int) -> Iterator[tuple[list[int], Block]]:
    """The links' cells, and as numbers all their first ends and then all their second ones."""
    usual = _usual_width(source, named)
    for piece in pieces(source.text):
        block = _split_at_once(piece, usual, named)
        if block and (ends := as_counts([*block.columns[0], *block.columns[1]])):
            yield ends, block
            continue
        for block in blocks_of(_rows(piece, usual, named)):
            yield list(map(int, [*block.columns[0], *block.columns[1]])), block


def _rows(piece: Piece, usual: int, named: int) -> Iterator[Line]:
    for number, link in _links(piece.lines()):
        cells = _cells(link, number, usual, named)
        for cell in cells[:2]:
            whole(cell, "a node", number)
        yield number, cells


def _usual_width(source: Source, named: int) -> int:
    """The most words that a link has, as far as the header names them."""
    most = 0
    for piece in pieces(source.text):
        block = _split_at_once(piece, 0, 0)
        most = max([most, *([block.width] if block else (len(link.split()) for _, link in _links(piece.lines())))])
        if most >= named:
            break
    return min(most, named)


def _split_at_once(piece: Piece, usual: int, named: int) -> Block | None:
    """None if a line may be no link, or may have an empty cell."""
    text = (piece.text + "\n").replace(";\n", "\n")[:-1]
    if ";" in text:
        text = _LINK_END.sub("", piece.text)
    if any(sign in text for sign in "<~;") or not (block := Piece(piece.first_line, text).split()):
        return None
    is_full = block.width >= named or not _EMPTY_CELL.search(text)
    return block if is_full and block.width >= max(usual, 4) else None


def _add_links(blocks: Iterator[tuple[list[int], Block]], names: tuple[str, ...], draft: Draft) -> None:
    """Columns that could be the length stay text until one is chosen, and the others become numbers at once."""
    samples: dict[str, list[str]] = {name: [] for name in names}
    texts: dict[str, list[str]] = {name: [] for name in names if is_length(name, draft.weight)}
    for ends, block in blocks:
        columns, rows = dict(zip(names, block.columns[2:], strict=False)), len(block.lines)
        for name, cells in columns.items():
            samples[name] += islice(filter(None, cells), SAMPLE - len(samples[name]))
        for name, cells in texts.items():
            cells += columns.pop(name, [""] * rows)
        draft.edges.extend(
            ends[:rows], ends[rows:], block.lines, named=attributes(columns.items(), rows, plain_numbers)
        )
    if not draft.edges:
        return
    for name, cells in texts.items():  # the first links are connectors, whose lengths say nothing of the rest
        samples[name] = list(filter(None, cells[:: len(cells) // SAMPLE + 1])) or samples[name]
    draft.length_name = choose_length({name: sample for name, sample in samples.items() if sample}, draft)
    draft.has_attributes, draft.has_lengths = True, draft.length_name is not None
    for name, cells in texts.items():
        if name == draft.length_name:
            draft.edges.values = cells
            continue
        for values, number in zip(draft.edges.named, plain_numbers(cells), strict=True):
            if values is not None and number != "":
                values[attribute_name(name)] = number


def _cells(link: str, number: int, usual: int, named: int) -> list[str]:
    """Two tabs in a row are an empty cell, unless the header has no room for it."""
    words, cells = link.split(), [cell.strip() for cell in link.split("\t")]
    is_tabbed = all(cells[:2]) and [cell for cell in cells if cell] == words
    if is_tabbed and len(words) < len(cells) <= named:
        return cells
    if len(words) < 4 or not words[0].isdecimal():
        raise fault(number, f"expected a link, as in a TNTP file named *_net.tntp, not {shown(link)}")
    if len(words) < usual and cells != words:
        raise fault(
            number, f"a cell is empty, and nothing shows which: other links have {usual}, and this one {len(words)}"
        )
    return words


def _header(line: str) -> tuple[str, ...]:
    """The names of the columns after the two ends, if this comment gives them."""
    line = re.sub(r"\([^()]*\)", "", line.lower()).strip("~; \t")
    names = ["_".join(name.split()) for name in line.split("\t" if "\t" in line else None) if name.strip()]
    is_header = "length" in names[2:] and "node" in names[0] and "node" in names[1] and "node" not in names[:2]
    return tuple(names[2:]) if is_header else ()


def _add_coordinates(source: Source, draft: Draft, ends: list[int]) -> None:
    """Coordinates only serve pictures, so a node file that is missing or unfit is passed over."""
    stem = source.name.stem.lower()
    if source.path is None or not stem.endswith("_net"):
        return
    wanted = re.compile(re.escape(stem.removesuffix("_net")) + r"_nodes?\.tntp(\.gz)?", re.IGNORECASE)
    try:
        path = min(path for path in source.path.parent.iterdir() if wanted.fullmatch(path.name) and path.is_file())
        rows = [line.replace(";", " ").split() for _, line in load(path).lines(("~", "<"))]
        points: dict[Label, Values] = {
            int(row[0]): coordinates(*row[1:3]) for row in rows if row[2:] and row[0].isdecimal()
        }
    except (OSError, ValueError):
        return
    if ends and all(points.get(end) for end in ends):
        vertices = range(1, draft.numbered + 1) if draft.numbered else sorted(ends)
        draft.vertices.update((v, points[v]) for v in vertices if v in points)
        draft.notes.append(f"coordinates from {path.name}")
