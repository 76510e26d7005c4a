"""TNTP road networks, `*_net.tntp`, with coordinates from the `*_node.tntp` beside them."""

import re

from combinatorial.common.errors import InputError, shown
from milp_contract.files.coordinates import coordinates
from milp_contract.files.reading import limits, zones
from milp_contract.files.reading.decoding import Source, load
from milp_contract.files.reading.draft import (
    Draft,
    Label,
    Values,
    check_complete,
    declared_edges,
    ends_of,
    fault,
    whole,
)
from milp_contract.files.reading.numerals import Numeral, is_count

_COLUMNS: tuple[str, ...] = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_METADATA = re.compile(r"<([^>]*)>\s*(.*)")
_START = re.compile(r"<\s*(number of|first thru|end of metadata|original header)", re.IGNORECASE)


def recognises(source: Source) -> bool:
    return bool(_START.match(source.first_line(("~",))))


def parse(source: Source, draft: Draft) -> None:
    names, vertices, declared, zone_count, first_thru = _COLUMNS, 0, 0, 0, 1
    links: list[tuple[int, str]] = []
    for number, line in source.lines():
        if line.startswith("~"):
            if not links:
                names = _header(line) or names
        elif metadata := _METADATA.match(line):
            key, value = " ".join(metadata[1].lower().split()), metadata[2].partition("~")[0].strip()
            if key == "number of nodes":
                vertices = whole(value, "the number of nodes", number)
                limits.check_vertices(vertices)
            elif key == "number of zones" and value.isdecimal() and len(value) < 10:
                zone_count = int(value)
            elif key in ("first thru node", "first through node") and (is_count(value) or draft.splits_zones):
                first_thru = whole(value, "the first thru node", number)
            elif key == "number of links" and value != "-1":
                declared = declared_edges(value, number)
        elif link := line.partition("~")[0].rstrip("; \t"):
            links.append((number, link))
            limits.check_edges(len(links))
    width = min(2 + len(names), max((len(link.split()) for _, link in links), default=0))
    for number, link in links:
        cells = _cells(link, number, width, 2 + len(names))
        u, v = (whole(token, "a node", number) for token in cells[:2])
        values = {name: Numeral(cell) for name, cell in zip(names, cells[2:], strict=False) if cell}
        draft.add_edge(u, v, number, values=values)
    check_complete(len(draft.edges), declared, "link")
    if not draft.edges and not vertices:
        raise InputError("it holds no graph")
    ends = set(map(int, ends_of(draft.edges)))
    if all(1 <= end <= vertices for end in ends):  # some networks keep a map's own numbers
        draft.numbered = vertices
    _add_coordinates(source, draft, ends)
    zones.settle(draft, zone_count, first_thru)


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


def _add_coordinates(source: Source, draft: Draft, ends: set[int]) -> None:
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
