"""A contracted tree as Newick, with no name that the input did not have."""

import re
from collections.abc import Hashable

import networkx as nx

from combinatorial.common.errors import InputError
from combinatorial.problem.rationals import Rational, spelled
from milp_contract.files.reading.formats.newick import SUPPORT_VALUE
from milp_contract.result import Contraction
from milp_contract.text.plain import as_float
from milp_contract.text.values import as_text

ROUNDED = "Newick has no numbers such as 7/3, so some lengths were rounded to floats"

_BARE = re.compile(r"""[^\s()\[\]{}:;,='"\\]+""")  # DendroPy also takes the braces, = and \ for punctuation
_QUOTED = re.compile(r"'([^']|'')*'")


def check_tree(graph: nx.Graph) -> None:
    if not graph or not nx.is_tree(graph):
        fault = "is not connected" if not graph or not nx.is_connected(graph) else "has a cycle"
        raise InputError(f"Newick holds a tree, and this graph {fault}: write it as .graphml")


def newick_text(contraction: Contraction) -> tuple[str, tuple[str, ...]]:
    """The text and any warnings. The root is the first vertex. No recursion: a tree may be as deep as it is large."""
    tree, length = contraction.quotient(), contraction.labelled.length_name
    check_tree(tree)
    tags, root = _tags(contraction), next(iter(tree))
    place = {v: k for k, v in enumerate(tree)}
    pieces: list[str] = []
    waiting: list[str | tuple[Hashable, Hashable]] = [(root, None)]  # text, or a vertex and its parent
    while waiting:
        if isinstance(item := waiting.pop(), str):
            pieces.append(item)
            continue
        v, parent = item
        name, comment = tags[v]
        if parent is not None:
            name += f":{_number(tree[v][parent][length])}"
        elif len(tree) == 1 and (comment or not name):  # DendroPy needs it then
            name += ":0"
        waiting.append(name + comment)
        if children := sorted(set(tree[v]) - {parent}, key=place.__getitem__):
            pieces.append("(")
            waiting += [")", (children.pop(), v)]  # a stack, so the last child goes in first
            for child in reversed(children):
                waiting += [",", (child, v)]
    is_rounded = any("/" in spelled(data[length]) for *_, data in tree.edges(data=True))
    return "".join(pieces) + ";\n", (ROUNDED,) if is_rounded else ()


def _tags(contraction: Contraction) -> dict[Hashable, tuple[str, str]]:
    """Each cluster's name, which is its first tip or else its first label, and a comment with all if it has several.

    The comment is NHX, the only kind that ETE 3 takes.
    """
    labelled, written = contraction.labelled, contraction.labelled.origin.newick_labels
    tips = {labelled.labels[v] for v, around in enumerate(labelled.instance.adjacency) if len(around) == 1}
    tags = {}
    for members in contraction.members().values():
        spellings = [(v, _name(v, written)) for v in sorted(members, key=lambda v: v not in tips)]
        names = [
            name for v, name in spellings if name and (v in tips or not (written and SUPPORT_VALUE.fullmatch(name)))
        ]
        comment = f"[&&NHX:members={'|'.join(map(_in_comment, names))}]" if len(names) > 1 else ""
        # A support value belongs to the branch above its vertex, and only the first member keeps that branch.
        tags[members[0]] = (names[0] if names else _name(members[0], written), comment)
    return tags


def _name(vertex: Hashable, written: dict[str, str]) -> str:
    """As a Newick input spelled it, so that other programs read its underscores as they did before."""
    if (text := written.get(str(vertex))) is None:
        text = as_text(vertex)
        is_bare = bool(_BARE.fullmatch(text)) and "_" not in text
    elif not text or _QUOTED.fullmatch(text):
        return text
    else:
        is_bare = bool(_BARE.fullmatch(text))
        text = text[1:-1] if text[0] == '"' else text
    return text if is_bare else "'" + text.replace("'", "''") + "'"


def _in_comment(name: str) -> str:
    text = name[1:-1].replace("''", "'") if name[0] == "'" else name
    return re.sub(r"""[\[\]{}(),:;=|%'"\\\x00-\x1f]""", lambda found: f"%{ord(found[0]):02X}", text)


def _number(length: Rational) -> str:
    return repr(as_float(length)) if "/" in (text := spelled(length)) else text
