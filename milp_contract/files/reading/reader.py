"""`read`, and what it returns."""

import os
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import networkx as nx

from combinatorial.common.collector import collector_paused
from combinatorial.common.counts import counted, is_whole
from combinatorial.common.errors import InputError, printable, shown
from combinatorial.problem.labelled import Origin, Weight, set_origin
from milp_contract.files.reading import registry
from milp_contract.files.reading.assembly import assemble
from milp_contract.files.reading.decoding import load, naming
from milp_contract.files.reading.draft import Draft, check_index
from milp_contract.files.wording import counted_vertices


@dataclass(frozen=True, kw_only=True)
class GraphFile:
    """A graph that was read from a file, with what else the file says.

    ``read`` returns one. Only an instance file, which is this program's own
    JSON, can give ``alpha``, ``beta``, ``weak``, ``conditions`` and
    ``known``.

    Attributes
    ----------
    graph : networkx.Graph
        Simple and undirected. Every edge has its exact length, an ``int`` or
        a ``Fraction``, under ``"weight"``. Vertices are integers or strings,
        and have their coordinates, if any, under ``"x"`` and ``"y"``.
    alpha : Fraction or None
        The file's α: a distance d may shrink to d/α − β. None if it has none.
    beta : Fraction or None
        The file's β, in the units of the lengths. None if it has none.
    weak : bool or None
        Whether the file poses the weak problem, which exempts the pairs of
        vertices that are merged. None if it does not say.
    conditions : dict
        The file's ``keep``, ``apart`` and ``merge``, as far as it has them.
        Pass them on as ``**file.conditions``: a call that would ignore one is
        refused.
    zones : tuple
        The vertices that a TNTP file calls zones, as for ``keep=``. With
        ``split_zones``, the ends that they were split into.
    name : str
        An instance file's ``"name"``, or else the file's name without its
        suffix. Standard input is called ``"stdin"``.
    known : dict or None
        What the file says of the optimum, unchecked: usually a ``"value"``, a
        ``"bound"``, and the ``"contracted"`` edges that reach the value. None
        if it says nothing.
    format : str
        The name of the format that was asked for or recognised, such as
        ``"csv"``. ``read`` accepts it as its ``format``.
    summary : str
        One line on what was read: the format, the counts, what gave the ends
        and the lengths, and any guess.
    notices : tuple of str
        Each guess and change, and whatever may be a mistake. A result of
        solving ``graph`` repeats them, but one of a copy of it does not.

    Examples
    --------
    >>> from pathlib import Path
    >>> text = '{"alpha": "5/4", "beta": 1, "edges": [["a", "b", 1], ["b", "c", "7/3"]]}'
    >>> _ = Path("path.json").write_text(text)
    >>> file = mc.read("path.json")
    >>> file.name, file.format, file.alpha, file.weak
    ('path', 'json', Fraction(5, 4), None)
    >>> mc.solve(file.graph, file.alpha, file.beta).edges
    [('a', 'b')]
    """

    graph: nx.Graph
    alpha: Fraction | None
    beta: Fraction | None
    weak: bool | None
    name: str
    known: dict[str, Any] | None
    format: str
    summary: str
    notices: tuple[str, ...] = ()
    conditions: dict[str, list[Any]] = field(default_factory=dict)
    zones: tuple[int | str, ...] = ()


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: Weight = ...,
    index: int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    negative_as_zero: bool = False,
    split_zones: bool = False,
) -> GraphFile:
    """Read a graph with exact edge lengths from a file.

    The graph is made simple and undirected: loops are dropped, and of parallel
    edges or opposite arcs the shortest stays. Numbers are exact, so ``0.1`` is
    1/10. Every guess about the file is listed in the ``notices``, and a file
    that could mean several graphs is refused. Nothing is printed.

    Parameters
    ----------
    path : str or os.PathLike
        The file, which may be gzipped, or ``"-"`` for standard input.
    format : str, optional
        One of ``"csv"`` (also for TSV), ``"edgelist"``, ``"matrix"``,
        ``"adjlist"``, ``"lgl"``, ``"sif"``, ``"tgf"``, ``"dimacs"``,
        ``"stp"``, ``"tntp"``, ``"gml"``, ``"graphml"``, ``"pajek"``,
        ``"metis"``, ``"mtx"`` (Matrix Market), ``"newick"``, ``"graph6"``
        (also for sparse6), ``"geojson"`` and ``"json"`` (an instance file, or networkx's
        node-link data). ``"decimal-comma"`` and ``"decimal-point"`` stand for
        any table, and say how to read a number such as ``1,234``. By default
        the format is told from the content and the suffix.
    weight : str or None, optional
        The column or attribute that holds the length, or None for length 1
        throughout. A column can also go by its number from 1, as text:
        ``"3"``. By default it is the format's one unnamed value, such as the
        third column of an edge list; or the one of ``length``, ``weight`` and
        ``distance`` that is present, in any letter case; or a usual spelling
        such as ``length_m``. With none of these, every length is 1, but the
        lines of GeoJSON are measured, which ``"geometry"`` also asks for.
    index : int, optional
        Which graph to read, from 0. It is required if the file holds several.
    source : str or int, optional
        The column of a table that holds one end of each edge, by name or by
        number from 1. It goes together with ``target``. By default both are
        told from the columns' names, or else from their cells.
    target : str or int, optional
        The column that holds the other end, given in the same way.
    negative_as_zero : bool, optional
        If True, read negative lengths as 0, with a notice that counts them.
        By default they are an error.
    split_zones : bool, optional
        If True, no route passes through a zone of a TNTP file, as its
        ``FIRST THRU NODE`` demands. Each connector gets an end of its own:
        ``"3@42"`` is that of zone 3 at node 42, and has the attribute
        ``zone=3``. By default a zone is a vertex like any other, which can be
        a shortcut, and a notice says so.

    Returns
    -------
    GraphFile
        The ``graph``, with its lengths under ``"weight"``; a ``summary`` of
        what was read; the ``notices``; and an instance file's parameters.

    Raises
    ------
    InputError
        If an argument is bad; if the file cannot be read, is malformed or
        could mean several graphs; if a length is negative, not finite, or
        missing on only some edges; or if the file has more than 5,000,000
        vertices, 10,000,000 edges or 1 GiB (512 MiB unpacked, if it is
        gzipped). The message names the cause, and the line if there is one.

    Examples
    --------
    >>> from pathlib import Path
    >>> rows = ["from,to,length,time", "a,b,0.1,5", "b,c,2,3"]
    >>> _ = Path("roads.csv").write_text("\\n".join(rows))
    >>> file = mc.read("roads.csv")
    >>> print(file.summary)
    roads.csv: CSV, 3 vertices, 2 edges; ends from 'from' and 'to'; lengths from column 'length' ...
    >>> list(file.graph.edges(data="weight"))
    [('a', 'b', Fraction(1, 10)), ('b', 'c', 2)]
    >>> list(mc.read("roads.csv", weight="time").graph.edges(data="weight"))
    [('a', 'b', 5), ('b', 'c', 3)]
    """
    if not (weight is ... or weight is None or isinstance(weight, str)):
        raise InputError(f"weight must be a name or None, not {shown(weight)}")
    if index is not None and (not is_whole(index) or index < 0):
        raise InputError(f"index must be a whole number from 0, not {shown(index)}")
    draft = Draft(
        weight=weight,
        index=index,
        end_columns=_end_columns(source, target),
        negative_as_zero=bool(negative_as_zero),
        splits_zones=bool(split_zones),
    )
    asked = None if format is None else registry.named(format)
    with naming(path) as file_name, collector_paused():
        text = load(path)
        chosen = asked or registry.recognised(text, has_columns=bool(draft.end_columns))
        if draft.end_columns and chosen not in registry.TABLES and chosen.name not in ("json", "geojson"):
            raise InputError(f"it is {chosen.title}, and --source and --target are for the columns of a table")
        if split_zones and chosen.name != "tntp":
            raise InputError(f"it is read as {chosen.title}, and --split-zones is for the zones of a TNTP file")
        draft.title = chosen.title
        chosen.parse(text, draft)
        check_index(index, draft.graph_count)
        graph, edges = assemble(draft)
    size = f"{counted_vertices(len(graph))}, {counted(edges, 'edge')}"
    which = f", index {index} of {draft.graph_count:,} graphs" if draft.graph_count > 1 else ""
    notes = [*draft.notes, *text.notes]
    notices = tuple(map(printable, draft.warnings + notes))
    parameters = {"alpha": draft.alpha, "beta": draft.beta, "weak": draft.weak}
    set_origin(graph, Origin(notices, draft.length_name, draft.newick_labels, draft.conditions, parameters))
    return GraphFile(
        graph=graph,
        alpha=draft.alpha,
        beta=draft.beta,
        weak=draft.weak,
        name=draft.name or text.name.stem,
        known=draft.known,
        conditions=dict(draft.conditions),
        zones=tuple(draft.zones),
        format=chosen.name,
        notices=notices,
        summary=printable("; ".join([f"{file_name}: {draft.title}{which}, {size}", *draft.facts, *notes])),
    )


def _end_columns(source: object, target: object) -> tuple[str, str] | None:
    if source is None and target is None:
        return None
    if source is None or target is None:
        raise InputError("give both --source and --target (in Python, source= and target=), or neither")
    for column in (source, target):
        if not isinstance(column, str) and not is_whole(column):
            raise InputError(f"source and target must be a column's name or number, not {shown(column)}")
    return str(source).strip(), str(target).strip()
