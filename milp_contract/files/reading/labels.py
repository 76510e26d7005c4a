"""Labels as people and their tools type them into tables and lists."""

import unicodedata
from itertools import compress
from typing import Any

from combinatorial.common.errors import shown
from combinatorial.problem.rationals import exact
from milp_contract.files.reading.cells import unguarded
from milp_contract.files.reading.columns import WHOLE, is_number
from milp_contract.files.reading.draft import Draft, Label, fault
from milp_contract.files.wording import MOST_LISTED

_MISSING = frozenset(("nan", "NaN", "NA", "<NA>", "NaT", "N/A", "#N/A", "None", "null", "NULL", "\\N"))


def label_in(cell: str) -> str:
    return unguarded(cell if cell.isascii() else unicodedata.normalize("NFC", cell))


def settle_spelling(draft: Draft) -> None:
    """`label_in` of each end."""
    labels = list(map(str, draft.edges.labels))
    if not (text := "".join(labels)).isascii() or "'" in text:
        draft.edges.relabel(map(label_in, labels))


def review(draft: Draft) -> None:
    """Mend and question the labels, once all edges are in."""
    labels: list[Any] = draft.edges.labels
    if draft.vertices:
        labels = list(dict.fromkeys([*draft.vertices, *labels]))
    if not "".join(labels).isdigit():
        _respell_whole_labels(labels, draft)
        _note_lookalikes(labels, draft)


def check_no_end_is_missing(labels: list[Any], draft: Draft) -> None:
    """What programs write for a missing end would be one vertex, and join what has no connection.

    `labels` are the final ones, of which the edges' ends are places.
    """
    texts = [label for label in labels if isinstance(label, str)]
    blank = [*compress(texts, map(str.isspace, texts)), *([] if all(texts) else [""])]
    words = [] if draft.labels_are_typed else sorted(_MISSING.intersection(texts))
    for label in blank[:MOST_LISTED] + words:
        if (place := labels.index(label)) not in draft.edges.ends:
            continue
        edge = draft.edges.ends.index(place) // 2
        u, v = (shown(labels[end]) for end in draft.edges.ends[2 * edge : 2 * edge + 2])
        line, advice = draft.edges.lines[edge], "delete such edges, or give the vertex a name"
        if label in blank and draft.edges.labels[place] not in draft.vertices:
            raise fault(line, f"edge ({u}, {v}) has an empty end: {advice}")
        if label in words and len(labels) > len(words) and all(is_number(x) or x in words for x in texts):
            raise fault(line, f"edge ({u}, {v}): among numbers, {shown(label)} is a missing end: {advice}")
        draft.warnings.append(f"{shown(label)} was read as a vertex: if it marks a missing end, delete such edges")


def _respell_whole_labels(labels: list[str], draft: Draft) -> None:
    """pandas and numpy write vertex 1 as 1.0 or 1.000000000000000000e+00, at times in one column only."""
    if not all(map(WHOLE.fullmatch, labels)):
        return
    numbers = {label: exact(label, "a vertex") for label in labels}
    if all(isinstance(number, int) for number in numbers.values()):
        whole: dict[Label, Label] = {label: int(number) for label, number in numbers.items()}
        draft.edges.relabel([whole[label] for label in draft.edges.labels])
        for label in list(draft.vertices):
            draft.vertices[whole[label]] = draft.vertices.pop(label)
        draft.notes.append("vertices such as 1.0 were read as whole numbers")


def _note_lookalikes(labels: list[str], draft: Draft) -> None:
    """Bern and BERN stay two vertices, but in a table that someone typed they were probably meant as one."""
    text = "\0".join([*labels, ""])
    folded = unicodedata.normalize("NFKC", text).casefold()
    if ".\0" not in folded and (folded == text or len(set(folded.split("\0"))) > len(labels)):
        return
    seen: dict[str, str] = {}
    for label in (label for label in labels if len(label) > 2 and not label.isdigit()):
        other = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        if other != label:
            draft.notes.append(f"{shown(other)} and {shown(label)} look alike, but are different vertices")
            return
