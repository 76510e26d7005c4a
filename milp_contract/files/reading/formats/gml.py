"""GML. networkx's parser rounds decimals, and refuses parallel edges and repeated labels."""

import re
import sys
from collections.abc import Iterator
from html.entities import html5
from typing import Any

from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading import limits
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, Values, fault
from milp_contract.files.reading.numerals import Numeral

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]"]|[^\s\[\]"]+')
_START = re.compile(r'(\s|#.*+|(creator|version|comment)\s++("[^"]*"|\S++))*+graph\s*\[', re.IGNORECASE)
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{1,40}));")
_LIST_START = "_networkx_list_start"  # networkx puts it before a list of one item

Entry = tuple[str, Any, int]  # a key, its value, and its line


def recognises(source: Source) -> bool:
    return bool(_START.match(source.text))


def parse(source: Source, draft: Draft) -> None:
    limits.check_vertices(source.text.count("node ["))
    limits.check_edges(source.text.count("edge ["))
    draft.prefers_labels = True
    for key, value, line in _entries_of_graph(source.text, draft):
        kind = key.lower()
        if kind in ("node", "edge") and not isinstance(value, list):
            raise fault(line, f"expected '{kind} [', not {kind} {shown(value)}")
        if kind == "node":
            values = _values(value)
            draft.add_vertex(_identifier(values, "id", line), line, values)
        elif kind == "edge":
            values = _values(value)
            u, v = _identifier(values, "source", line), _identifier(values, "target", line)
            draft.add_edge(u, v, line, values=values)
        elif kind not in ("directed", "multigraph"):
            draft.attributes[key] = _values(value) if isinstance(value, list) else value
    draft.check_ends_declared()


def _entries_of_graph(text: str, draft: Draft) -> Iterator[Entry]:
    """Each as soon as it is complete, so that the file is never in memory as a tree."""
    open_lists: list[list[Entry]] = [[]]
    graphs, is_chosen = 0, False
    key, line, counted_to = "", 1, 0
    for found in _TOKEN.finditer(text):
        token = found[0]
        if token[0] == "#":
            continue
        if not key:
            line, counted_to = line + text.count("\n", counted_to, found.start()), found.start()
            if token == "]" and len(open_lists) > 1:
                closed = open_lists.pop()
                if len(open_lists) <= 2:
                    complete = closed if len(open_lists) == 1 else open_lists[1]
                    yield from complete if is_chosen else ()
                    complete.clear()
            elif token[0].isalpha() or token[0] == "_":
                key = sys.intern(token)
            else:
                raise fault(line, f"expected a key, not {shown(token)}")
            continue
        if token in ("]", '"'):
            raise fault(line, f"{shown(key)} has " + ("no value" if token == "]" else "a quote that never closes"))
        if token == "[":
            limits.check_nesting(len(open_lists))
            if len(open_lists) == 1:
                is_chosen = key.lower() == "graph" and graphs == (draft.index or 0)
                graphs += key.lower() == "graph"
            inner: list[Entry] = []
            open_lists[-1].append((key, inner, line))
            open_lists.append(inner)
        else:
            open_lists[-1].append((key, _unescaped(token[1:-1]) if token[0] == '"' else Numeral(token), line))
        key = ""
    if key or len(open_lists) > 1:
        raise InputError("it ends before its last ']': is it cut short?")
    draft.pick(range(graphs))


def _values(entries: list[Entry]) -> Values:
    """A key that is repeated makes a list."""
    lists: dict[str, list[Any]] = {}
    for key, value, _ in entries:
        key = key.lower() if key.lower() in ("id", "source", "target", "label") else key
        lists.setdefault(key, []).append(_values(value) if isinstance(value, list) else value)
    return {key: _value_or_list(found) for key, found in lists.items()}


def _value_or_list(found: list[Any]) -> Any:
    if len(found) == 1:
        return found[0]
    return found[1:] if found[0] == _LIST_START else found


def _identifier(values: Values, key: str, line: int) -> str:
    value = values.pop(key, None)
    if not isinstance(value, str):
        raise fault(line, f"{'a node' if key == 'id' else 'an edge'} needs exactly one '{key}'")
    return str(value)


def _unescaped(text: str) -> str:
    """Unlike `html.unescape`, this keeps control characters, and leaves `R&copy` alone."""

    def character(entity: re.Match[str]) -> str:
        if entity[3]:
            return html5.get(f"{entity[3]};", entity[0])
        code = int(entity[1]) if entity[1] else int(entity[2], 16)
        return chr(code) if code <= sys.maxunicode else entity[0]

    return _ENTITY.sub(character, text) if "&" in text else text
