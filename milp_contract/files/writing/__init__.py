"""G/C, the clusters and a graph as it is, as files that are written whole or not at all."""

import os
from dataclasses import replace
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import LENGTH_NAMES, Labelled, from_graph
from combinatorial.problem.tolerance import Affine
from milp_contract.files.arguments import check_result, checked_suffix
from milp_contract.files.reading import GraphFile
from milp_contract.files.writing import dimacs
from milp_contract.files.writing.geojson import Places, geojson_text
from milp_contract.files.writing.gml import gml_text
from milp_contract.files.writing.graphml import graphml_text
from milp_contract.files.writing.newick import check_tree, newick_text
from milp_contract.files.writing.osmnx import coordinate_system, osmnx_text
from milp_contract.files.writing.tables import check_table_path, csv_text, write_clusters
from milp_contract.result import Contraction, Result, contraction_of
from milp_contract.text.atomic import write_text
from milp_contract.text.instance_text import instance_text
from milp_contract.text.plain import own_attributes
from milp_contract.text.values import distinct

__all__ = ["check_graph", "check_graph_path", "check_table_path", "convert", "write", "write_clusters"]

_WRITERS = {".graphml": graphml_text, ".gml": gml_text, ".csv": csv_text, ".json": instance_text}
_GEOJSON = ".geojson"
_NEWICK = (".nwk", ".newick")
_DIMACS_WITH_LENGTHS, _DIMACS_WITHOUT = (".gr", ".dimacs"), (".col", ".clq")
_WITH_ATTRIBUTES = (*_WRITERS, _GEOJSON)
_TOOLS = ("osmnx",)


def write(
    result: Result, path: str | os.PathLike[str], *, tool: str | None = None, marked: bool = False
) -> tuple[str, ...]:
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
          it has one, and a length such as 7/3 is rounded to a float;
        - ``.geojson``, a line for each edge and a point for each lone vertex,
          in longitude and latitude. Other coordinates are converted from the
          system that ``graph.graph["crs"]`` names;
        - ``.gr`` or ``.dimacs`` for DIMACS's ``p sp``, and ``.col`` or ``.clq``
          for its ``p edge``, which needs unit lengths. Vertices count from 1.
    tool : str, optional
        With ``"osmnx"``, write GraphML as ``osmnx.load_graphml`` wants it: two
        arcs for each edge, integers as ids, and a float under ``length``.
        Every vertex then needs coordinates, under ``x`` and ``y`` or under
        ``pos``. By default the file is for no particular program.
    marked : bool, default False
        Write the input graph in place of the contracted one. Each edge then
        says whether it is ``contracted``, and names the ``cluster`` that it
        lies inside, if any. Not for Newick, DIMACS or a ``tool``.

    Returns
    -------
    tuple of str
        Warnings, which are not printed. They say that a missing ``crs`` was
        guessed, or where GeoJSON or DIMACS does not suit a length or a label.

    Raises
    ------
    InputError
        If ``result`` is not a ``Result``; if the suffix or the tool is unknown,
        or they do not go together; if the file cannot be written; if Newick is
        asked for and the contracted graph is not a tree; or if the vertices
        lack the coordinates for OSMnx or GeoJSON.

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
    check_graph_path(path, tool, marked=marked)
    contraction = contraction_of(result)
    if marked:
        return _write(Contraction(_marked(contraction), []), path, tool, lists_members=False)
    return _write(contraction, path, tool, lists_members=True)


def convert(file: GraphFile, path: str | os.PathLike[str], tool: str | None = None) -> tuple[str, ...]:
    """Write the graph as it was read, with nothing contracted. Returns warnings."""
    suffix = check_graph_path(path, tool)
    whole = Contraction(from_graph(file.graph, Problem(Affine()), ..., **file.conditions), [])
    posed: dict[str, Any] = {
        "alpha": file.alpha,
        "beta": file.beta,
        "weak": file.weak,
        "conditions": file.conditions or None,
    }
    if suffix == ".json":
        graph = _with_one_length(whole, lists_members=False)
        write_text(path, instance_text(graph, name=file.name, known=file.known, **posed))
        return ()
    warnings = _write(whole, path, tool, lists_members=False)
    if lost := [key for key, value in posed.items() if value is not None]:
        warnings += (f"only a .json file holds the problem, so this one lacks its {', '.join(lost)}",)
    return warnings


def check_graph_path(path: str | os.PathLike[str], tool: str | None = None, *, marked: bool = False) -> str:
    if tool is not None and tool not in _TOOLS:
        raise InputError(f"tool must be {' or '.join(_TOOLS)}, not {shown(tool)}")
    if tool and marked:
        raise InputError(f"a graph with marked edges cannot be written for {tool}")
    others = () if marked else (*_NEWICK, *_DIMACS_WITH_LENGTHS, *_DIMACS_WITHOUT)
    return checked_suffix(path, [".graphml"] if tool else [*_WITH_ATTRIBUTES, *others])


def check_graph(graph: nx.Graph, path: str | os.PathLike[str], tool: str | None = None) -> tuple[str, ...]:
    """Refuse a graph that was read and does not suit the output, before it is solved. Warns of a guessed crs."""
    suffix = check_graph_path(path, tool)
    if tool:
        return coordinate_system(graph.graph, graph.nodes(data=True))[1]
    if suffix == _GEOJSON:
        return tuple(Places(graph.graph, graph.nodes(data=True)).warnings)
    if suffix in _NEWICK:
        check_tree(graph)
    elif suffix in _DIMACS_WITHOUT:
        dimacs.check_unit_lengths(graph)
    return ()


def _write(
    contraction: Contraction, path: str | os.PathLike[str], tool: str | None, *, lists_members: bool
) -> tuple[str, ...]:
    suffix = check_graph_path(path, tool)
    if tool:
        text, warnings = osmnx_text(contraction, lists_members=lists_members)
    elif suffix in _NEWICK:
        text, warnings = newick_text(contraction)
    else:
        graph = _with_one_length(contraction, lists_members=lists_members)
        if suffix == _GEOJSON:
            text, warnings = geojson_text(graph, contraction)
        elif suffix in _DIMACS_WITH_LENGTHS:
            text, warnings = dimacs.shortest_paths_text(graph)
        elif suffix in _DIMACS_WITHOUT:
            text, warnings = dimacs.edges_text(graph)
        else:
            text, warnings = _WRITERS[suffix](graph), ()
    write_text(path, text)
    return warnings


def _marked(contraction: Contraction) -> Labelled:
    """The input, with the answer in the attributes of its edges."""
    labelled, cluster, contracted = contraction.labelled, contraction.cluster_by_vertex(), set(contraction.contracted)
    edge_data = []
    for e, ((u, v), data) in enumerate(zip(labelled.instance.edges, labelled.edge_data, strict=True)):
        marks = {
            "contracted": e in contracted,
            "cluster": labelled.labels[cluster[u]] if cluster[u] == cluster[v] else None,
        }
        edge_data.append({f"original_{key}" if key in marks else key: value for key, value in data.items()} | marks)
    return replace(labelled, edge_data=edge_data)


def _with_one_length(contraction: Contraction, *, lists_members: bool) -> nx.Graph:
    """G/C with the length under "weight", and any other attribute that a reader could take for it renamed."""
    labelled = contraction.labelled
    graph, length = contraction.quotient(), labelled.length_name
    graph.graph.update(own_attributes(labelled.graph_data))
    if not lists_members:
        for label, data in zip(labelled.labels, labelled.vertex_data, strict=True):
            del graph.nodes[label]["members"]
            graph.nodes[label].update(data)
    others = dict.fromkeys(key for *_, data in graph.edges(data=True) for key in data if key != length)
    names = distinct(others, lambda key: f"original_{key}" if str(key).strip().lower() in LENGTH_NAMES else str(key))
    for *_, data in graph.edges(data=True):
        renamed = {"weight": data.pop(length), **{names[key]: value for key, value in data.items()}}
        data.clear()
        data.update(renamed)
    return graph
