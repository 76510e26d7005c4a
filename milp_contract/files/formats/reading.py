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
from combinatorial.labelled import Weight
from milp_contract.files.formats import registry
from milp_contract.files.formats.assembly import assemble
from milp_contract.files.formats.decoding import load, naming
from milp_contract.files.formats.draft import Draft, check_index, counted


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
    notices: tuple[str, ...] = ()  # what in that line may be a mistake


def read(
    path: str | os.PathLike[str], *, format: str | None = None, weight: Weight = ..., index: int | None = None
) -> GraphFile:
    """Read a graph from a file, which may be gzipped, or from standard input if `path` is "-".

    The format is told from the content and the name, unless `format` names it. `weight` names the column or
    attribute with the lengths, and None asks for unit lengths. `index` picks one graph of several, from 0.
    Loops are dropped, and of parallel edges or opposite arcs the shortest stays. Bad input raises `InputError`.
    """
    if not (weight is ... or weight is None or isinstance(weight, str)):
        raise InputError(f"weight must be a name or None, not {shown(weight)}")
    if index is not None and (not isinstance(index, numbers.Integral) or isinstance(index, bool) or index < 0):
        raise InputError(f"index must be a whole number from 0, not {shown(index)}")
    asked = None if format is None else registry.named(format)
    with naming(path) as file_name, _collector_paused():
        source = load(path)
        chosen = asked or registry.recognised(source)
        draft = Draft(weight, index, chosen.title)
        chosen.parse(source, draft)
        check_index(index, draft.graphs)
        graph, notes = assemble(draft)
    size = f"{counted(len(graph), 'vertex', 'vertices')}, {counted(graph.number_of_edges(), 'edge')}"
    which = f", index {index} of {draft.graphs:,} graphs" if draft.graphs > 1 else ""
    return GraphFile(
        graph=graph,
        alpha=draft.alpha,
        beta=draft.beta,
        weak=draft.weak,
        name=draft.name or source.name.stem,
        known=draft.known,
        format=chosen.name,
        notices=tuple(map(printable, draft.notices)),
        summary=printable(
            "; ".join([f"{file_name}: {draft.title}{which}, {size}", *notes, *draft.notes, *source.notes])
        ),
    )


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
