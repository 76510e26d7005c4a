"""JSON with exact numbers, which is an instance file, networkx's node-link data or GeoJSON."""

import json
import re
from collections import Counter
from typing import Any

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.rationals import MAX_DIGITS
from milp_contract.files.reading import limits
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.formats import instance_json, node_link
from milp_contract.files.reading.layers import geojson
from milp_contract.files.reading.numerals import Numeral

_START = re.compile(r"\s*(\{\s*([\"'}/]|\w+\s*:|$)|\[\s*[\[{])")
_KEY = re.compile(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:')
_OTHER_KINDS = {
    "elements": "Cytoscape's JSON, which this program does not read: export it as GraphML",
    "adjacency": "networkx's adjacency data, which this program does not read: save it with node_link_data",
}
_SPACE = re.compile(r"\s*")


def recognises(source: Source) -> bool:
    return bool(_START.match(source.text))


def starts_with_key(source: Source) -> bool:
    return bool(_KEY.match(source.text))


def parse(source: Source, draft: Draft) -> None:
    document = draft.pick(geojson.gathered(_documents(source.text)))
    _check_nesting(document)
    if geojson.is_layer(document):
        return geojson.fill(document, draft)
    if draft.end_columns:
        raise InputError("it is JSON, and --source and --target are for the columns of a table or a GeoJSON layer")
    if not isinstance(document, dict):
        raise InputError('it holds no graph: expected a JSON object with "edges"')
    for key, kind in _OTHER_KINDS.items():
        if key in document and "edges" not in document and "links" not in document:
            raise InputError(f"it is {kind}")
    if "nodes" in document and not (isinstance(edges := document.get("edges"), list) and _has_lists(edges)):
        node_link.fill(document, draft)
    else:
        instance_json.fill(document, draft)
        if "nodes" in document:
            draft.warnings.append('"nodes" was not read: an instance file lists its vertices under "vertices"')


def _has_lists(edges: list[Any]) -> bool:
    return bool(edges) and isinstance(edges[0], list)


def _documents(text: str) -> list[Any]:
    """One JSON value, or several in a row, as in JSON Lines."""
    limits.check_containers(text.count("[") + text.count("{"))
    decoder = json.JSONDecoder(
        parse_float=Numeral, parse_constant=Numeral, parse_int=_integer, object_pairs_hook=_object, strict=False
    )
    documents, position = [], 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        try:
            document, position = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            raise fault(error.lineno, f"this is not valid JSON at column {error.colno}: {error.msg}") from None
        except RecursionError:
            limits.check_nesting(limits.MAX_NESTING + 1)
        if isinstance(document, dict) and document.keys() >= {"instance", "bound"} and "edges" not in document:
            raise InputError("it is a certificate, not a graph: use `milp-contract check CERTIFICATE [FILE]`")
        documents.append(document)
    return documents


def _integer(text: str) -> int | Numeral:
    return int(text) if len(text) <= MAX_DIGITS else Numeral(text)  # refused later, where it has a place


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"a JSON object has the key {shown(repeated)} twice")
    return result


def _check_nesting(document: Any) -> None:
    level, depth = [document], 0
    while level := [value for value in level if isinstance(value, list | dict)]:
        depth += 1
        limits.check_nesting(depth)
        level = [inner for value in level for inner in (value.values() if isinstance(value, dict) else value)]
