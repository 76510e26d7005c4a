"""The Trivial Graph Format: a line for each vertex, a line with only #, and a line for each edge."""

import re
from itertools import takewhile

from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading.columns import is_number
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.numerals import Numeral

_DIVIDER = re.compile(r"^[ \t]*+#[ \t]*+$", re.MULTILINE)


def recognises(source: Source) -> bool:
    """A list of edges may have an empty comment too, but the lines above that hardly declare the later ends."""
    if "#" not in source.text or source.first_line().startswith("#") or not _DIVIDER.search(source.text):
        return False
    rows = (line.split() for _, line in source.lines())
    vertices = [words[0] for words in takewhile(lambda words: words != ["#"], rows)]
    declared = set(vertices)
    fits = [len(words) > 1 and declared.issuperset(words[:2]) for words in rows]
    return len(declared) == len(vertices) and 2 * sum(fits) >= len(fits) > 0


def parse(source: Source, draft: Draft) -> None:
    draft.prefers_labels = True
    lines = source.lines()
    for number, line in lines:
        if line == "#":
            break
        vertex, *rest = line.split(maxsplit=1)
        draft.add_vertex(vertex, number, {"label": rest[0]} if rest else {})
    for number, line in lines:
        match line.split(maxsplit=2):
            case [u, v]:
                draft.add_edge(u, v, number)
            case [u, v, label]:
                draft.add_edge(u, v, number, values={"label": Numeral(label) if is_number(label) else label})
            case _:
                raise fault(number, f"expected TGF's 'VERTEX VERTEX [LABEL]', not {shown(line)}")
    if not draft.edges and not _DIVIDER.search(source.text):
        raise InputError("it has no line with only #, which TGF has between the vertices and the edges")
    draft.check_ends_declared()
    draft.notes.append("the lines above # were read as the vertices")
    are_numbered = all(values and is_number(values["label"]) for _, _, _, _, values in draft.edges)
    if draft.weight is ... and draft.edges and are_numbered:
        draft.weight = "label"
        draft.notes.append("the edges' labels are all numbers, and were read as lengths (--unit ignores them)")
