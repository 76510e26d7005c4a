"""`read`, and what it returns."""

import gc
import numbers
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import networkx as nx

from combinatorial.errors import InputError, printable, shown
from combinatorial.labelled import Origin, Weight, set_origin
from milp_contract.files.formats import registry
from milp_contract.files.formats.assembly import assemble
from milp_contract.files.formats.decoding import load, naming
from milp_contract.files.formats.draft import Draft, check_index
from milp_contract.files.wording import counted, counted_vertices


@dataclass(frozen=True, kw_only=True)
class GraphFile:
    """A graph, with what else its file says. Only an instance file has a tolerance or a known answer."""

    graph: nx.Graph  # simple and undirected, with exact lengths under "weight"
    alpha: Fraction | None
    beta: Fraction | None
    weak: bool | None
    name: str  # the instance's own, or else the file's
    known: dict[str, Any] | None
    format: str
    summary: str  # one line on what was read
    notices: tuple[str, ...] = ()  # every guess and change, and whatever may be a mistake


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: Weight = ...,
    index: int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    negative_as_zero: bool = False,
) -> GraphFile:
    """Read a graph from a file, which may be gzipped, or from standard input if `path` is "-".

    Loops are dropped, and of parallel edges or opposite arcs the shortest stays. Bad input raises `InputError`, and
    so does a file that could mean several graphs.

    Parameters
    ----------
    format : the format's name; by default it is told from the content and the file's name
    weight : the column or attribute with the lengths, or None for unit lengths
    index : which graph of several, from 0
    source, target : the columns of a table that hold the ends of an edge, by name or by number from 1
    negative_as_zero : read negative lengths as 0, with a notice that counts them
    """
    if not (weight is ... or weight is None or isinstance(weight, str)):
        raise InputError(f"weight must be a name or None, not {shown(weight)}")
    if index is not None and (not isinstance(index, numbers.Integral) or isinstance(index, bool) or index < 0):
        raise InputError(f"index must be a whole number from 0, not {shown(index)}")
    draft = Draft(weight, index, _ends(source, target), bool(negative_as_zero))
    asked = None if format is None else registry.named(format)
    with naming(path) as file_name, _collector_paused():
        text = load(path)
        chosen = asked or registry.recognised(text, has_columns=bool(draft.ends))
        if draft.ends and chosen not in registry.TABLES:
            raise InputError(f"it is {chosen.title}, and --source and --target are for the columns of a table")
        draft.title = chosen.title
        chosen.parse(text, draft)
        check_index(index, draft.graphs)
        graph = assemble(draft)
    size = f"{counted_vertices(len(graph))}, {counted(graph.number_of_edges(), 'edge')}"
    which = f", index {index} of {draft.graphs:,} graphs" if draft.graphs > 1 else ""
    notes = [*draft.notes, *text.notes]
    notices = tuple(map(printable, draft.warnings + notes))
    set_origin(graph, Origin(notices, draft.length_name, draft.newick_labels))
    return GraphFile(
        graph=graph,
        alpha=draft.alpha,
        beta=draft.beta,
        weak=draft.weak,
        name=draft.name or text.name.stem,
        known=draft.known,
        format=chosen.name,
        notices=notices,
        summary=printable("; ".join([f"{file_name}: {draft.title}{which}, {size}", *draft.facts, *notes])),
    )


def _ends(source: object, target: object) -> tuple[str, str] | None:
    if source is None and target is None:
        return None
    if source is None or target is None:
        raise InputError("give both --source and --target (in Python, source= and target=), or neither")
    for column in (source, target):
        if not isinstance(column, str | numbers.Integral) or isinstance(column, bool):
            raise InputError(f"source and target must be a column's name or number, not {shown(column)}")
    return str(source).strip(), str(target).strip()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of containers and next to no cycles, so looking for cycles is time lost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
