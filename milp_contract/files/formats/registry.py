"""The formats. To add one, write a module with `recognises` and `parse`, and give it a row here."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from combinatorial.errors import InputError, shown
from milp_contract.files.formats import (
    delimited,
    dimacs,
    edge_list,
    gml,
    graph6,
    graphml,
    json_files,
    matrix_market,
    metis,
    newick,
    pajek,
    stp,
    tntp,
)
from milp_contract.files.formats.decoding import Source
from milp_contract.files.formats.draft import Draft


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    parse: Callable[[Source, Draft], None]
    recognises: Callable[[Source], bool] = lambda source: False
    suffixes: str = ""
    aliases: str = ""


# Formats whose content shows what they are.
_MARKED = (
    Format("json", "JSON", json_files.parse, json_files.recognises, ".json .jsonl", "instance node-link"),
    Format("tntp", "TNTP", tntp.parse, tntp.recognises, ".tntp"),
    Format("stp", "STP", stp.parse, stp.recognises, ".stp"),
    Format("dimacs", "DIMACS", dimacs.parse, dimacs.recognises, ".gr .clq .col .dimacs"),
    Format("graphml", "GraphML", graphml.parse, graphml.recognises, ".graphml .xml"),
    Format("gml", "GML", gml.parse, gml.recognises, ".gml"),
    Format("pajek", "Pajek", pajek.parse, pajek.recognises, ".paj"),
    Format("mtx", "Matrix Market", matrix_market.parse, matrix_market.recognises, ".mtx", "matrix-market"),
    Format("newick", "Newick", newick.parse, newick.recognises, ".newick .nwk .tre .tree .treefile .nhx"),
    Format("graph6", "graph6", graph6.parse, graph6.recognises, ".g6 .s6 .graph6 .sparse6", "sparse6"),
)
_METIS = Format("metis", "METIS", metis.parse, metis.recognises, ".graph .metis .mgraph .chaco")
_CSV = Format("csv", "CSV", delimited.parse, aliases="tsv")
_EDGE_LIST = Format("edgelist", "edge list", edge_list.parse, aliases="snap")
FORMATS = (
    *_MARKED,
    _METIS,
    _CSV,
    _EDGE_LIST,
    Format("decimal-comma", "table", partial(delimited.parse_with_mark, ",")),
    Format("decimal-point", "table", partial(delimited.parse_with_mark, ".")),
)

# Each of these could pass for a list of edges.
_UNREAD = {
    "Graphviz DOT": re.compile(r'\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w+)?\s*\{', re.IGNORECASE),
    "NEXUS": re.compile(r"\s*#NEXUS", re.IGNORECASE),
    "UCINET DL": re.compile(r"\s*dl[\s,]+n\s*=", re.IGNORECASE),
    "TSPLIB": re.compile(r"\s*NAME\s*:.*\n(.*\n){0,5}?TYPE\s*:"),
    "a Git LFS pointer, not the data": re.compile(r"version https://git-lfs"),
}


def named(name: str) -> Format:
    for format in FORMATS:
        if str(name).lower() in (format.name, *format.aliases.split()):
            return format
    raise InputError(f"the format must be one of {', '.join(format.name for format in FORMATS)}, not {shown(name)}")


def recognised(source: Source) -> Format:
    """The content decides, and then the name. What has no mark of its own is a table."""
    for kind, start in _UNREAD.items():
        if start.match(source.text[:2000]):
            raise InputError(f"it is {kind}, which this program does not read")
    for format in _MARKED:
        if format.recognises(source):
            return format
    for format in (*_MARKED, _METIS):
        if source.name.suffix.lower() in format.suffixes.split():
            return replace(format, parse=partial(_parse_on_trust, format))
    if _METIS.recognises(source):
        return _METIS
    return _CSV if delimited.recognises(source) else _EDGE_LIST


def _parse_on_trust(format: Format, source: Source, draft: Draft) -> None:
    try:
        format.parse(source, draft)
    except InputError as error:
        raise InputError(f"{error} (read as {format.title} because of its name; --format names another)") from None
