"""Pajek networks and projects. networkx's parser merges vertices with equal labels."""

import re
from itertools import pairwise

from combinatorial.common.errors import InputError, shown
from milp_contract.files.coordinates import coordinates
from milp_contract.files.reading.column_names import is_length
from milp_contract.files.reading.decoding import STRAY_MARK_WITHIN, Source
from milp_contract.files.reading.draft import Draft, check_complete, fault
from milp_contract.files.reading.numerals import is_zero

_COMMENTS = ("%", "#", "/*")
_START = re.compile(r"\*\s*(vertices|network)\b", re.IGNORECASE)
_STRAY_START = re.compile(r"^\*vertices +\d[\d ]*$", re.IGNORECASE | re.MULTILINE)
_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?!\S)|(\S+))?(.*)')
_RELATION = re.compile(r"\d+\s*:\s*")
_PARAMETERS = {"w", "c", "p", "s", "a", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos", "font"}
_PARAMETERS |= {"h1", "h2", "a1", "a2", "k1", "k2"}
_NOT_NETWORKS = ("partition", "vector", "permutation", "cluster", "hierarchy")

Section = tuple[int, list[str], list[tuple[int, str]]]  # its line, the words of its heading, and the lines below


def recognises(source: Source) -> bool:
    return bool(_START.match(source.first_line(_COMMENTS)) or _STRAY_START.search(source.text, 0, STRAY_MARK_WITHIN))


def parse(source: Source, draft: Draft) -> None:
    draft.prefers_labels = True
    (number, heading, lines), *sections = draft.pick(_networks(source))
    draft.number_vertices(heading[1] if heading[1:] else "", number)
    first_mode = draft.vertex(heading[2], number) if heading[2:] and heading[2].isdecimal() else 0
    for number, line in lines:
        _add_vertex(line, number, draft)
    for number, (kind, *_), lines in sections:
        if kind == "matrix":
            _add_matrix(lines, first_mode, draft)
        elif kind in ("edges", "arcs", "edgeslist", "arcslist"):
            for number, line in lines:
                _add_edges(line, number, draft, listed=kind.endswith("list"))
        else:
            raise fault(number, f"the section {shown('*' + kind)} cannot be read as part of a graph")


def _networks(source: Source) -> list[list[Section]]:
    """A project file holds several networks, and other things that also start with *Vertices."""
    networks: list[list[Section]] = []
    lines: list[tuple[int, str]] | None = None
    in_network = True
    for number, line in source.lines(_COMMENTS):
        if not line.startswith("*"):
            if lines is None:
                raise fault(number, f"expected Pajek's '*Vertices COUNT', not {shown(line)}")
            lines.append((number, line))
            continue
        heading, lines = line[1:].lower().replace(":", " :").split() or [""], []
        if heading[0] == "network" or heading[0] in _NOT_NETWORKS:
            in_network = heading[0] == "network"
        elif in_network:
            if heading[0] == "vertices":
                networks.append([])
            elif not networks:
                raise fault(number, f"expected '*Vertices COUNT' above {shown(line)}")
            networks[-1].append((number, heading, lines))
    if not networks:
        raise InputError("it has no network with a '*Vertices' line, so it holds no graph")
    return networks


def _add_vertex(line: str, number: int, draft: Draft) -> None:
    token, quoted, bare, rest = _VERTEX.findall(line)[0]
    values = {"label": quoted or bare} if quoted or bare else {}
    if len(fields := rest.split()) >= 2:
        values |= coordinates(fields[0], fields[1])
    draft.add_vertex(draft.vertex(token, number), number, values)


def _add_edges(line: str, number: int, draft: Draft, *, listed: bool) -> None:
    relation = _RELATION.match(line)
    fields = line[relation.end() if relation else 0 :].split()
    if len(fields) < (1 if listed else 2):
        raise fault(number, f"an edge needs two vertices, and this line has {shown(line)}")
    u = draft.vertex(fields[0], number)
    if listed:
        for token in fields[1:]:
            draft.add_edge(u, draft.vertex(token.removeprefix("-"), number), number)
    else:
        has_value = len(fields) > 2 and fields[2].lower() not in _PARAMETERS and not fields[2].startswith("[")
        # networkx puts an edge's other attributes here, as pairs.
        values = {key: text.strip('"') for key, text in pairwise(fields[2:]) if is_length(key)}
        draft.add_edge(u, draft.vertex(fields[1], number), number, fields[2] if has_value else None, values=values)


def _add_matrix(lines: list[tuple[int, str]], first_mode: int, draft: Draft) -> None:
    """A zero is no edge. With two modes, the rows are the first and the columns the second."""
    rows, columns = first_mode or draft.numbered, draft.numbered - first_mode
    place = 0
    for number, line in lines:
        for token in line.split():
            if place == rows * columns:
                raise fault(number, f"the matrix has more than {rows:,} × {columns:,} entries")
            if not is_zero(token):
                draft.add_edge(place // columns + 1, first_mode + place % columns + 1, number, token)
            place += 1
    check_complete(place, rows * columns, "matrix entry", "matrix entries")
