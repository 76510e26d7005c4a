"""What `optima` returns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from combinatorial.common.counts import SINGULAR, counted
from combinatorial.common.errors import printable
from combinatorial.problem.labelled import Edge, Labelled
from milp_contract.result import conditions_text

SHOWN_ITEMS, SHOWN_ANSWERS = 30, 10


@dataclass(frozen=True, kw_only=True, repr=False)
class Optima:
    """The optimal contractions of a graph, and the edges that they merge. `optima` returns it.

    An edge is merged if its ends share a cluster. One that time or memory left undecided is in none of the three lists.

    Attributes
    ----------
    value : int
        The optimum. If that was not proved in time, it is the best value found, and there are no ``answers``.
    bound : int
        No answer saves more. It equals ``value`` if the optimum was proved.
    answers : list of list of tuple
        Verified optima, each as its edges. No two have the same clusters.
    complete : bool
        Whether these are all.
    count : int or None
        How many optima there are. Components multiply, so it is known as long as none has more than ``most`` by
        itself. Otherwise it is None.
    always : list of tuple
        The edges that every optimum merges.
    sometimes : list of tuple
        Those that some optima merge, and others do not.
    never : list of tuple
        Those that no optimum merges.
    seconds : float
        How long it took.
    notices : tuple of str
        Sentences worth showing to a person, such as why edges are undecided.
    """

    value: int
    bound: int
    answers: list[list[Edge]]
    complete: bool
    count: int | None
    always: list[Edge]
    sometimes: list[Edge]
    never: list[Edge]
    seconds: float
    notices: tuple[str, ...]
    _labelled: Labelled
    _at_least: int  # optima

    def __str__(self) -> str:
        return optima_text(self, SHOWN_ANSWERS)

    def __repr__(self) -> str:
        kinds = ", ".join(f"{len(edges):,} {kind}" for kind, edges in kinds_of(self).items())
        notices = "".join(f"\nnotice: {notice}" for notice in self.notices)
        return f"<Optima: {count_text(self)} of value {self.value:,}; edges merged: {kinds}>{notices}"


# Functions, since every attribute of Optima is public and must stay.


def labelled_of(found: Optima) -> Labelled:
    return found._labelled


def kinds_of(found: Optima) -> dict[str, list[Edge]]:
    """With the undecided edges, if there are any."""
    kinds, labelled = {"always": found.always, "sometimes": found.sometimes, "never": found.never}, found._labelled
    decided = {edge for edges in kinds.values() for edge in edges}
    undecided = [edge for edge in labelled.pairs(range(labelled.instance.m)) if edge not in decided]
    return kinds | {"undecided": undecided} if undecided else kinds


def count_text(found: Optima) -> str:
    if found.value < found.bound:
        return "none proved"
    number = found._at_least
    text = f"{number:,}" if number < 10**15 else f"10^{int(math.log10(number))}"
    return f"at least {text}" if found.count is None else text if number < 10**15 else f"about {text}"


def optima_text(found: Optima, shown_answers: int) -> str:
    labelled, objective = found._labelled, found._labelled.instance.problem.objective
    proof = "optimal" if found.value == found.bound else f"bound {found.bound:,}"
    rows = {"value": f"{counted(found.value, SINGULAR[objective], objective)} saved ({proof})"}
    if labelled.instance.conditions:
        rows["under"] = conditions_text(labelled.instance.conditions)
    rows["optima"] = count_text(found)
    for kind, edges in kinds_of(found).items():
        rows[kind] = counted(len(edges), "edge") + (f": {_listed([f'({u}, {v})' for u, v in edges])}" if edges else "")
    rows["time"] = f"{found.seconds:.2f} s"
    lines = [f"{name:9} {text}" for name, text in rows.items()]
    for number, answer in enumerate(found.answers[:shown_answers], 1):
        clusters = [members for members in labelled.members(labelled.indices(answer)).values() if len(members) > 1]
        text = _listed([f"{{{', '.join(map(str, members))}}}" for members in clusters]) or "nothing"
        lines.append(f"{'merge' if number == 1 else 'or':9} {text}")
    if len(found.answers) > shown_answers:
        lines.append(f"{'or':9} {len(found.answers) - shown_answers:,} more, under answers")
    return "\n".join(lines)


def _listed(items: Sequence[str]) -> str:
    more = f" and {len(items) - SHOWN_ITEMS:,} more" if len(items) > SHOWN_ITEMS else ""
    return printable(" ".join(items[:SHOWN_ITEMS])) + more
