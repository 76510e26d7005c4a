"""G/C and the clusters as files, written whole or not at all."""

import os

import networkx as nx

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import LENGTH_NAMES
from milp_contract.files.arguments import check_result, checked_suffix
from milp_contract.files.writing.gml import gml_text
from milp_contract.files.writing.graphml import graphml_text
from milp_contract.files.writing.newick import check_tree, newick_text
from milp_contract.files.writing.osmnx import coordinate_system, osmnx_text
from milp_contract.files.writing.tables import check_table_path, csv_text, write_clusters
from milp_contract.result import Result, contraction_of
from milp_contract.text.atomic import write_text
from milp_contract.text.instance_text import instance_text
from milp_contract.text.plain import own_attributes
from milp_contract.text.values import distinct

__all__ = ["check_graph", "check_graph_path", "check_table_path", "write", "write_clusters"]

_WRITERS = {".graphml": graphml_text, ".gml": gml_text, ".csv": csv_text, ".json": instance_text}
_TOOLS = ("osmnx",)
_NEWICK = (".nwk", ".newick")


def write(result: Result, path: str | os.PathLike[str], *, tool: str | None = None) -> tuple[str, ...]:
    """Write a result's contracted graph to a file.

    Each cluster of merged vertices becomes one vertex, with the label and the
    attributes of its first vertex and a list of its ``members``. An edge has
    the attributes of the shortest edge that it stands for, and its exact
    length under ``weight``. Any other attribute that is named like a length
    gets the prefix ``original_``. The file is written whole or not at all.

    Parameters
    ----------
    result : Result
        What ``solve`` returned.
    path : str or os.PathLike
        The file, which is replaced if it exists. Its suffix chooses the format:

        - ``.graphml`` or ``.gml``, with ``members`` as JSON text;
        - ``.json``, an instance file without a tolerance;
        - ``.csv``, a row for each edge and each lone vertex, with the members
          but no other attributes of vertices;
        - ``.nwk`` or ``.newick``, for a tree, whose first vertex is the root.
          It holds only names and lengths. A cluster goes by its first tip if
          it has one, and a length such as 7/3 is rounded to a float.
    tool : str, optional
        With ``"osmnx"``, write GraphML as ``osmnx.load_graphml`` wants it: two
        arcs for each edge, integers as ids, and a float under ``length``.
        Every vertex then needs coordinates, under ``x`` and ``y`` or under
        ``pos``. By default the file is for no particular program.

    Returns
    -------
    tuple of str
        Warnings, which are not printed. There is one if ``tool`` is
        ``"osmnx"`` and the graph has no ``crs``, which is then guessed.

    Raises
    ------
    InputError
        If ``result`` is not a ``Result``; if the suffix or the tool is unknown,
        or they do not go together; if the file cannot be written; if Newick is
        asked for and the contracted graph is not a tree; or if a vertex lacks
        the coordinates for OSMnx.

    Examples
    --------
    >>> graph = nx.Graph()
    >>> graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 5)])
    >>> result = mc.solve(graph, beta=1)
    >>> mc.write(result, "small.graphml")
    ()
    >>> small = nx.read_graphml("small.graphml")
    >>> list(small.edges(data="weight"))
    [('a', 'c', 5)]
    >>> small.nodes["a"]["members"]
    '["a", "b"]'
    """
    check_result(result)
    suffix = check_graph_path(path, tool)
    warnings: tuple[str, ...] = ()
    if tool:
        text, warnings = osmnx_text(contraction_of(result))
    elif suffix in _NEWICK:
        text = newick_text(contraction_of(result))
    else:
        text = _WRITERS[suffix](_with_one_length(result))
    write_text(path, text)
    return warnings


def check_graph_path(path: str | os.PathLike[str], tool: str | None = None) -> str:
    if tool is not None and tool not in _TOOLS:
        raise InputError(f"tool must be {' or '.join(_TOOLS)}, not {shown(tool)}")
    return checked_suffix(path, [".graphml"] if tool else [*_WRITERS, *_NEWICK])


def check_graph(graph: nx.Graph, path: str | os.PathLike[str], tool: str | None) -> tuple[str, ...]:
    """Refuse a graph that does not suit the output, before it is solved. Returns what `write` will warn of."""
    if check_graph_path(path, tool) in _NEWICK:
        check_tree(graph)
    return coordinate_system(graph.graph, graph.nodes(data=True))[1] if tool else ()


def _with_one_length(result: Result) -> nx.Graph:
    """G/C with the length under "weight", and any other attribute that a reader could take for it renamed."""
    contraction = contraction_of(result)
    graph, length = contraction.quotient(), contraction.labelled.length_name
    graph.graph.update(own_attributes(contraction.labelled.graph_data))
    others = dict.fromkeys(key for *_, data in graph.edges(data=True) for key in data if key != length)
    names = distinct(others, lambda key: f"original_{key}" if str(key).strip().lower() in LENGTH_NAMES else str(key))
    for *_, data in graph.edges(data=True):
        renamed = {"weight": data.pop(length), **{names[key]: value for key, value in data.items()}}
        data.clear()
        data.update(renamed)
    return graph
