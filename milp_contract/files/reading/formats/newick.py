"""Newick trees and networks, read without recursion, since a phylogeny may be as deep as it is large."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading import limits
from milp_contract.files.reading.columns import is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.wording import listed

SUFFIXES = ".newick .nwk .tre .tree .trees .treefile .nhx .enewick .enwk"

# An apostrophe opens a quote only at the start of a label: real files have witches'-broom without quotes.
_TOKEN = re.compile(
    r"""[(),:;]|\[(?:[^\[\]]|\[[^\[\]]*+\])*+\]|'(?:[^']|'')*+'|"[^"]*+"|[^\s(),:;\[\]][^\n(),:;\[\]]*|\S"""
)
_START = re.compile(r"(\s|\[[^\]]*+\])*+\(")
_HEADING = re.compile(r"(?:[^(),;\t\n]{0,200}+\n){0,5}?[^(),;\t\n]{0,200}+\(")  # counts, or the tree's name
_HYBRID = re.compile(r"(.*?)\s*##?([A-Za-z]*\d+)")
_TUPLES = re.compile(r"""\([^():]*,[^():]*\)[\s,;]+\([^():]*,[^():]*\)($|[\s,;]+[\d{])""")
SUPPORT_VALUE = re.compile(r"[\d./]+")
_MOST_COLONS = 3  # extended Newick has a support value and a probability after the length
_HEADING_WIDTH, _LONGEST_HYBRID_LABEL = 1500, 1000  # characters that the patterns look at
_EXCERPT, _LEAD_IN = 80, 25  # characters that an error quotes from a place on, and before a token


@dataclass(slots=True)
class _Node:
    parent: int  # -1 for the root
    line: int
    is_leaf: bool = True
    label: str | None = None
    written: str = ""  # the label with its quotes
    length: str | None = None
    colons: int = 0


def recognises(source: Source) -> bool:
    if _START.match(source.text):
        return not _TUPLES.match(source.first_line())  # networkx's list of edges between tuples
    heading = _HEADING.match(source.text.replace("\t", " ", 3).lstrip()[:_HEADING_WIDTH])
    if not heading or not source.text.rstrip().endswith(";"):
        return False
    try:
        return len(_nodes(source, *_trees(source)[0][0])) > 2
    except (InputError, IndexError):
        return False


def parse(source: Source, draft: Draft) -> None:
    count = source.text.count
    if not count("["):  # a comment may hold any number of commas
        limits.check_vertices((count("(") + count(",")) // max(count(";"), 1))
    trees, headings = _trees(source)
    nodes = _nodes(source, *draft.pick(trees))
    if headings:
        is_counts = all(word.isdecimal() for word in headings[0].split())
        draft.notes.append(
            f"passed over {'the counts' if is_counts else 'the name'} {shown(headings[0])} before the tree"
        )
    first_copy = _merge_hybrids(nodes, draft)
    if first_copy:
        hybrids = counted(len(set(first_copy.values())), "hybrid vertex", "hybrid vertices")
        draft.notes.append(f"read as a network with {hybrids}")
    names = _names(nodes, first_copy)
    draft.unnamed_title = "the branches"
    for place, (node, name) in enumerate(zip(nodes, names, strict=True)):
        if place not in first_copy:
            draft.vertices[name] = {"label": node.label} if node.label and node.label != name else {}
            draft.newick_labels[name] = node.written
        if node.parent >= 0:
            length = None if node.colons > 1 and not node.length else node.length
            draft.add_edge(names[node.parent], name, node.line, length)


def _trees(source: Source) -> tuple[list[tuple[int, int]], list[str]]:
    """Where each tree starts and ends, and any words before the trees. The last semicolon may be missing."""
    text, trees, headings = source.text, [], []
    start = None  # of the present tree, or of the words before it
    is_open = False  # whether the tree itself has begun
    for found in _TOKEN.finditer(text):
        token = found[0]
        if token in ("[", "]") or (token[0] in "'\"" and (len(token) == 1 or token[-1] != token[0])):
            raise fault(source.line_at(found.start()), f"the quote or bracket in {shown(token)} has no partner")
        if token == ";" and start is not None:
            trees.append((start, found.start()))
            start, is_open = None, False
        elif token == "(" and start is not None and not is_open:
            headings.append(text[start : found.start()].strip())
            start = found.start()
        elif start is None and token[0] not in "[;":
            start = found.start()
        is_open = is_open or token in "(),"
    if start is not None and text[start] != "(":
        raise fault(source.line_at(start), f"expected a Newick tree, not {shown(text[start : start + _EXCERPT])}")
    return trees if start is None else [*trees, (start, len(text))], headings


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
        elif token == ":" and node.colons < _MOST_COLONS:
            node.length, node.line, node.colons = node.length or "", line, node.colons + 1
        elif node.colons > 1 and is_number(token.strip()):
            pass
        elif token not in "(),:" and node.length == "" and node.colons == 1:
            node.length = token.strip()
        elif token not in "(),:" and node.length is None and node.label is None:
            node.line, node.written = line, token.strip()
            node.label = token[1:-1].replace(token[0] * 2, token[0]) if token[0] in "'\"" else token.strip()
        else:
            context = text[max(start, found.start() - _LEAD_IN) : found.end()]
            raise fault(line, f"{shown(token)} is out of place in {shown(context)}")
        limits.check_vertices(len(nodes))
    if current:
        raise InputError("the tree ends before its last ')': is it cut short?")
    return nodes


def _merge_hybrids(nodes: list[_Node], draft: Draft) -> dict[int, int]:
    """A vertex with several parents stands below each, with one tag such as #H1. Maps its later copies to the first."""
    copies: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
    for place, node in enumerate(nodes):
        if node.label and "#" in node.label and (found := _HYBRID.fullmatch(node.label[:_LONGEST_HYBRID_LABEL])):
            copies[found[2]].append((place, found[1]))
    first_copy = {}
    for tag, found_at in copies.items():
        places, names = [place for place, _ in found_at], {name for _, name in found_at} - {""}
        if len(places) < 2 or (tag.isdecimal() and not _are_copies([(nodes[p], name) for p, name in found_at])):
            continue
        if len(names) > 1:
            draft.warnings.append(f"the tag #{tag} stands on {listed(sorted(names))}, which stay different vertices")
            continue
        first = nodes[places[0]]
        first.written = min(names, default="")
        first.label = first.written or f"#{tag}"
        for place in places[1:]:
            nodes[place].label, first_copy[place] = None, places[0]
    return first_copy


def _are_copies(tagged: list[tuple[_Node, str]]) -> bool:
    """For a tag with no letter: PAML marks any branches with #1, and the names of samples may end in it."""
    inner = sum(not node.is_leaf for node, _ in tagged)
    has_bare_tip = any(node.is_leaf and not name for node, name in tagged)
    return inner <= 1 and (has_bare_tip or (inner == 1 and len({name for _, name in tagged}) == 1))


def _names(nodes: list[_Node], first_copy: dict[int, int]) -> list[str]:
    """A label is the name if no other vertex has it. A number on an inner vertex is a support value, not a name."""
    labels = [node.label if node.is_leaf or not SUPPORT_VALUE.fullmatch(node.label or "") else None for node in nodes]
    uses = Counter(labels)
    names: list[str] = []
    for place, label in enumerate(labels):
        if place in first_copy:
            label = names[first_copy[place]]
        elif not label or uses[label] > 1:
            label = f"node{place}"
            while label in uses:
                label += "_"
        names.append(label)
    return names
