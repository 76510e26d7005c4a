"""Formats that this program does not read. Each could pass for a list of edges, so it is refused by name."""

import re
from typing import NamedTuple

from combinatorial.common.errors import InputError
from milp_contract.files.reading.decoding import Source

_START_WIDTH = 20_000  # characters that the patterns look at
_NO_MARK = r"(?!)"  # matches nothing
_TO_GRAPHML = "save it as GraphML, for instance with Gephi or igraph"
_COMMENTS = r"(?:\s|/\*(?s:.*?)\*/|//.*+|#.*+)*+"


class _Unread(NamedTuple):
    title: str
    start: str  # a pattern for the first lines, in any letter case
    suffixes: str
    advice: str


_UNREAD = (
    _Unread(
        "Graphviz DOT",
        _COMMENTS + r'(strict\s+)?(di)?graph\s*+("[^"]*"|[\w.]+)?\s*\{',
        ".dot .gv",
        "convert it with Graphviz's gv2gml",
    ),
    _Unread("NEXUS", r"\s*#NEXUS", ".nex .nexus .nxs", "save its trees as Newick, for instance with DendroPy"),
    _Unread("GEXF", r"(?s:\s*<.*?)??<gexf\b", ".gexf", _TO_GRAPHML),
    _Unread("UCINET DL", r"\s*dl[\s,]++(n[rm]?[\s=]++\d|format\s*+=)", ".dl", _TO_GRAPHML),
    _Unread("GDF", r"\s*nodedef>", ".gdf", _TO_GRAPHML),
    _Unread("Netdraw's VNA", r"\s*\*(node|tie) data", ".vna", _TO_GRAPHML),
    _Unread("Tulip's TLP", r'\s*\(tlp\s+"', ".tlp", _TO_GRAPHML),
    _Unread("LEDA", _COMMENTS + r"LEDA\.GRAPH", ".gw .lgr", "convert it with networkx's read_leda"),
    _Unread("TSPLIB", r"\s*NAME\s*:.*\n(.*\n){0,5}?TYPE\s*:", ".tsp .atsp", "save its edges as a list"),
    _Unread("digraph6", r">>digraph6<<|&[?-~]+\s*$", ".d6", "convert it with nauty's underlyingg"),
    _Unread("a hypergraph", _NO_MARK, ".hgr", "save pairs of vertices as a list"),
    _Unread(
        "networkx's multiline adjacency list",
        r"(\s|#.*+)*+(\S+ 0\s*\n)*+\S+ \d+\s*\n\S+ \{['}]",
        "",
        "save it with write_edgelist",
    ),
    _Unread("a Git LFS pointer", r"version https://git-lfs", "", "fetch the data with git lfs pull"),
)


def refuse_by_content(source: Source) -> None:
    start = source.text[:_START_WIDTH]
    for format in _UNREAD:
        if re.match(format.start, start, re.IGNORECASE):
            raise InputError(f"it is {format.title}, which this program does not read: {format.advice}")


def refuse_by_suffix(source: Source) -> None:
    for format in _UNREAD:
        if source.suffix in format.suffixes.split():
            raise InputError(
                f"by its name it is {format.title}, which this program does not read: {format.advice}, "
                "or give --format if it is something else"
            )
