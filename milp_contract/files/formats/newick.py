"""Newick trees, read without recursion, since a phylogeny may be as deep as it is large."""

import re
from collections import Counter
from dataclasses import dataclass

from combinatorial.errors import InputError, shown
from milp_contract.files.formats import limits
from milp_contract.files.formats.decoding import Source
from milp_contract.files.formats.draft import Draft, fault

# An apostrophe opens a quote only at the start of a label: real files have witches'-broom without quotes.
_TOKEN = re.compile(
    r"""[(),:;]|\[(?:[^\[\]]|\[[^\[\]]*+\])*+\]|'(?:[^']|'')*+'|"[^"]*+"|[^\s(),:;\[\]][^\n(),:;\[\]]*|\S"""
)
_START = re.compile(r"(\s|\[[^\]]*+\])*+\(")
_TUPLES = re.compile(r"""\([^():]*,[^():]*\)[\s,;]+\([^():]*,[^():]*\)($|[\s,;]+[\d{])""")
_NUMBER = re.compile(r"[\d./]+")


@dataclass(slots=True)
class _Node:
    parent: int  # -1 for the root
    line: int
    is_leaf: bool = True
    label: str | None = None
    length: str | None = None


def recognises(source: Source) -> bool:
    """networkx's list of edges between tuples starts with a bracket too."""
    return bool(_START.match(source.text)) and not _TUPLES.match(source.first_line())


def parse(source: Source, draft: Draft) -> None:
    count = source.text.count
    if not count("["):  # a comment may hold any number of commas
        limits.check_vertices((count("(") + count(",")) // max(count(";"), 1))
    nodes = _nodes(source, *draft.pick(_trees(source)))
    names = _names(nodes)
    draft.unnamed = "the branches"
    for node, name in zip(nodes, names, strict=True):
        draft.vertices[name] = {"label": node.label} if node.label and node.label != name else {}
        if node.parent >= 0:
            draft.add_edge(names[node.parent], name, node.line, node.length)


def _trees(source: Source) -> list[tuple[int, int]]:
    """Where each tree starts and ends. The last semicolon may be missing."""
    trees, start = [], None
    for found in _TOKEN.finditer(source.text):
        token = found[0]
        if token in ("[", "]") or (token[0] in "'\"" and (len(token) == 1 or token[-1] != token[0])):
            raise fault(source.line_at(found.start()), f"the quote or bracket in {shown(token)} has no partner")
        if token == ";" and start is not None:
            trees.append((start, found.start()))
            start = None
        elif start is None and token[0] not in "[;":
            start = found.start()
    if start is not None and source.text[start] != "(":
        raise fault(source.line_at(start), f"expected a Newick tree, not {shown(source.text[start : start + 80])}")
    return trees if start is None else [*trees, (start, len(source.text))]


def _nodes(source: Source, start: int, end: int) -> list[_Node]:
    text = source.text
    line, counted_to = source.line_at(start), start
    nodes, current = [_Node(-1, line)], 0
    for found in _TOKEN.finditer(text, start, end):
        token, node = found[0], nodes[current]
        line, counted_to = line + text.count("\n", counted_to, found.start()), found.start()
        if token[0] == "[":
            continue
        if token == "(" and node.is_leaf and node.label is None and node.length is None:
            node.is_leaf = False
            nodes.append(_Node(current, line))
            current = len(nodes) - 1
        elif token == "," and node.parent >= 0:
            nodes.append(_Node(node.parent, line))
            current = len(nodes) - 1
        elif token == ")" and node.parent >= 0:
            current = node.parent
        elif token == ":" and node.length is None:
            node.length, node.line = "", line
        elif token not in "(),:" and node.length == "":
            node.length = token.strip()
        elif token not in "(),:" and node.length is None and node.label is None:
            node.line = line
            node.label = token[1:-1].replace(token[0] * 2, token[0]) if token[0] in "'\"" else token.strip()
        else:
            raise fault(
                line, f"{shown(token)} is out of place in {shown(text[max(start, found.start() - 25) : found.end()])}"
            )
        limits.check_vertices(len(nodes))
    if current:
        raise InputError("the tree ends before its last ')': is it cut short?")
    return nodes


def _names(nodes: list[_Node]) -> list[str]:
    """A label is the name if no other vertex has it. A number on an inner vertex is a support value, not a name."""
    labels = [node.label if node.is_leaf or not _NUMBER.fullmatch(node.label or "") else None for node in nodes]
    uses = Counter(labels)
    names = []
    for place, label in enumerate(labels):
        if not label or uses[label] > 1:
            label = f"node{place}"
            while label in uses:
                label += "_"
        names.append(label)
    return names
