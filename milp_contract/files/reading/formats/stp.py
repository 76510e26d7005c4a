"""SteinLib's STP, and PACE 2018's, which leaves out the first line."""

import re

from combinatorial.common.errors import InputError, shown
from milp_contract.files.coordinates import coordinates
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, check_complete, declared_edges, fault

_START = re.compile(r"33d32945\s+stp|section\s+(graph|comments?)\s*$", re.IGNORECASE)


def recognises(source: Source) -> bool:
    return bool(_START.match(source.first_line(("#", "c "))))


def parse(source: Source, draft: Draft) -> None:
    graphs: list[list[tuple[int, str, str]]] = []
    section = ""
    for number, line in source.lines(("#",)):
        word, *rest = line.lower().split()
        if word in ("section", "end", "eof"):
            section = " ".join(rest) if word == "section" else ""
            if section == "graph":
                graphs.append([])
        elif graphs and section in ("graph", "coordinates"):
            graphs[-1].append((number, section, line))
        elif not section and word in ("e", "a"):
            raise fault(number, "an edge stands outside 'SECTION Graph'")
    if not graphs:
        raise InputError("it has no 'SECTION Graph', so it holds no graph")
    _read_graph(draft.pick(graphs), draft)


def _read_graph(lines: list[tuple[int, str, str]], draft: Draft) -> None:
    declared, has_count = 0, False
    for number, section, line in lines:
        match [section, *line.partition("#")[0].lower().split()]:
            case ["graph", "e" | "a", u, v, *values] if has_count and len(values) <= 1:
                draft.add_edge(draft.vertex(u, number), draft.vertex(v, number), number, *values)
            case ["graph", "nodes", count] if not has_count:
                draft.number_vertices(count, number)
                has_count = True
            case ["graph", "edges" | "arcs", count]:
                declared += declared_edges(count, number)
            case ["graph", "obstacles", *_]:
                pass
            case ["graph", *_]:
                expected = "an edge such as 'E 1 2 LENGTH'" if has_count else "'Nodes COUNT'"
                raise fault(number, f"expected {expected}, not {shown(line)}")
            case ["coordinates", _, v, x, y, *_]:
                draft.vertices[draft.vertex(v, number)].update(coordinates(x, y))
    if not has_count:
        raise InputError("its 'SECTION Graph' has no 'Nodes' line, so it holds no graph")
    check_complete(len(draft.edges), declared)
