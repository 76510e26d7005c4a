"""G/C and the clusters as files, written whole or not at all."""

import os

import networkx as nx

from combinatorial.errors import InputError, shown
from combinatorial.labelled import LENGTH_NAMES
from milp_contract.core.atomic import write_text
from milp_contract.core.instance_text import instance_text
from milp_contract.core.plain import own_attributes
from milp_contract.core.result import Result, contraction_of
from milp_contract.core.text import distinct
from milp_contract.files.writing.gml import gml_text
from milp_contract.files.writing.graphml import graphml_text
from milp_contract.files.writing.newick import check_tree, newick_text
from milp_contract.files.writing.osmnx import coordinate_system, osmnx_text
from milp_contract.files.writing.paths import checked_suffix
from milp_contract.files.writing.tables import check_table_path, csv_text, write_clusters

__all__ = ["check_graph", "check_graph_path", "check_table_path", "write", "write_clusters"]

_WRITERS = {".graphml": graphml_text, ".gml": gml_text, ".csv": csv_text, ".json": instance_text}
_TOOLS = ("osmnx",)
_NEWICK = (".nwk", ".newick")


def write(result: Result, path: str | os.PathLike[str], *, tool: str | None = None) -> tuple[str, ...]:
    """Write G/C as GraphML, GML, CSV, instance JSON or Newick, as the suffix says. Returns any warnings.

    Edges keep their attributes and have their exact length under "weight". Vertices list their `members`.
    With `tool="osmnx"`, the GraphML is as `osmnx.load_graphml` wants it.
    """
    suffix, warnings = check_graph_path(path, tool), tuple[str, ...]()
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
