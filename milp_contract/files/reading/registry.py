"""The formats. To add one, write a module with `recognises` and `parse`, and give it a row here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading import unread
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft
from milp_contract.files.reading.formats import (
    adjacency,
    dimacs,
    gml,
    graph6,
    graphml,
    json_files,
    lgl,
    matrix_market,
    metis,
    newick,
    pajek,
    sif,
    stp,
    tgf,
    tntp,
)
from milp_contract.files.reading.layers import geojson
from milp_contract.files.reading.tables import delimited, edge_list, matrix

Parser = Callable[[Source, Draft], None]


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    parse: Parser
    recognises: Callable[[Source], bool] = lambda source: False
    suffixes: str = ""
    aliases: str = ""


def _as_table(parse: Parser, mark: str | None, source: Source, draft: Draft) -> None:
    """To say that a file is CSV, or has decimal commas, is not to say that it lists edges."""
    draft.decimal_mark = mark
    if not draft.end_columns and not edge_list.is_konect(source):
        if matrix.recognises(source):
            draft.title, parse = "matrix", matrix.parse
        elif matrix.resembles(source):
            raise _lookalike("a matrix", "--format matrix if it is square and written out in full")
    parse(source, draft)


def _table(
    name: str, title: str, parse: Parser, suffixes: str = "", aliases: str = "", mark: str | None = None
) -> Format:
    return Format(name, title, partial(_as_table, parse, mark), suffixes=suffixes, aliases=aliases)


_JSON = Format("json", "JSON", json_files.parse, json_files.recognises, ".json .jsonl", "instance node-link")
_NEWICK = Format("newick", "Newick", newick.parse, newick.recognises, newick.SUFFIXES)
# Formats whose content shows what they are. graph6 may start like JSON.
_MARKED = (
    Format("graph6", "graph6", graph6.parse, graph6.recognises, ".g6 .s6 .graph6 .sparse6", "sparse6"),
    Format("geojson", "GeoJSON", json_files.parse, geojson.recognises, geojson.SUFFIXES),
    _JSON,
    Format("tntp", "TNTP", tntp.parse, tntp.recognises, ".tntp"),
    Format("stp", "STP", stp.parse, stp.recognises, ".stp"),
    Format("dimacs", "DIMACS", dimacs.parse, dimacs.recognises, ".gr .clq .col .dimacs"),
    Format("graphml", "GraphML", graphml.parse, graphml.recognises, ".graphml .xml"),
    Format("gml", "GML", gml.parse, gml.recognises, ".gml"),
    Format("pajek", "Pajek", pajek.parse, pajek.recognises, ".paj"),
    Format("mtx", "Matrix Market", matrix_market.parse, matrix_market.recognises, ".mtx", "matrix-market"),
    _NEWICK,
)
# Formats that only the shape of their lines tells from a list of edges.
_SHAPED = (
    Format("metis", "METIS", metis.parse, metis.recognises, ".graph .metis .mgraph .chaco"),
    Format("tgf", "TGF", tgf.parse, tgf.recognises, ".tgf"),
    Format("lgl", "LGL", lgl.parse, lgl.recognises, ".lgl"),
    Format("sif", "SIF", sif.parse, sif.recognises, ".sif"),
    Format("matrix", "matrix", matrix.parse, matrix.recognises),
    Format("adjlist", "adjacency list", adjacency.parse, adjacency.recognises, ".adjlist"),
)
_CSV = _table("csv", "CSV", delimited.parse, ".csv .tsv", "tsv")
_EDGE_LIST = _table("edgelist", "edge list", edge_list.parse, ".edgelist .edges .ncol", "snap")
TABLES = (
    _CSV,
    _EDGE_LIST,
    _table("decimal-comma", "table", delimited.parse_any, mark=","),
    _table("decimal-point", "table", delimited.parse_any, mark="."),
)
FORMATS = (*_MARKED, *_SHAPED, *TABLES)


def named(name: str) -> Format:
    for format in FORMATS:
        if str(name).lower() in (format.name, *format.aliases.split()):
            return format
    raise InputError(f"the format must be one of {', '.join(format.name for format in FORMATS)}, not {shown(name)}")


def recognised(source: Source, *, has_columns: bool) -> Format:
    """A mark in the content decides, then the suffix, then the shape of the lines. What is left is a table.

    A file `has_columns` if the user has chosen two of them as the ends.
    """
    unread.refuse_by_content(source)
    by_suffix = next((format for format in FORMATS if source.suffix in format.suffixes.split()), None)
    if by_suffix in _MARKED and by_suffix.recognises(source):
        return by_suffix
    for format in _MARKED:
        if format.recognises(source) and not (by_suffix and _only_starts_like(format, source)):
            return format
    table = _CSV if delimited.recognises(source) else _EDGE_LIST
    if has_columns and by_suffix not in _MARKED:
        return table
    if by_suffix and by_suffix not in TABLES:
        return replace(by_suffix, parse=partial(_parse_on_trust, by_suffix))
    unread.refuse_by_suffix(source)
    return table if edge_list.is_konect(source) else _by_shape(source) or table


def _only_starts_like(format: Format, source: Source) -> bool:
    """A bracket at the start is a weak sign, which outranks a suffix only if the rest of the file bears it out."""
    if format not in (_JSON, _NEWICK) or json_files.starts_with_key(source):
        return False
    try:
        format.parse(source, Draft(index=0))
    except InputError:
        return True
    return False


def _by_shape(source: Source) -> Format | None:
    for format in _SHAPED:
        if format.recognises(source):
            return format
    if lgl.resembles(source):
        raise _lookalike("LGL", "--format lgl")
    if adjacency.resembles(source) and not matrix.resembles(source):
        raise _lookalike("an adjacency list", "--format adjlist if each line is a vertex and its neighbours")
    return None


def _lookalike(kind: str, advice: str) -> InputError:
    return InputError(f"this looks like {kind}: give {advice}, or --source and --target if each row is an edge")


def _parse_on_trust(format: Format, source: Source, draft: Draft) -> None:
    try:
        format.parse(source, draft)
    except InputError as error:
        raise InputError(f"{error} (read as {format.title} because of its name; --format names another)") from None
