"""G/C and the clusters as files, written whole or not at all."""

import os

import networkx as nx

from combinatorial.labelled import LENGTH_NAMES
from milp_contract.core.atomic import write_text
from milp_contract.core.instance_text import instance_text
from milp_contract.core.result import Result, contraction_of
from milp_contract.files.writing.gml import gml_text
from milp_contract.files.writing.graphml import graphml_text
from milp_contract.files.writing.paths import checked_suffix
from milp_contract.files.writing.tables import check_table_path, csv_text, write_clusters
from milp_contract.files.writing.text import distinct

__all__ = ["check_graph_path", "check_table_path", "write", "write_clusters"]

_WRITERS = {".graphml": graphml_text, ".gml": gml_text, ".csv": csv_text, ".json": instance_text}


def write(result: Result, path: str | os.PathLike[str]) -> None:
    """Write G/C as GraphML, GML, CSV or instance JSON, as the suffix says.

    Edges keep their attributes and have their exact length under "weight". Vertices list their `members`.
    """
    write_text(path, _WRITERS[check_graph_path(path)](_with_one_length(result)))


def check_graph_path(path: str | os.PathLike[str]) -> str:
    return checked_suffix(path, _WRITERS)


def _with_one_length(result: Result) -> nx.Graph:
    """G/C with the length under "weight", and any other attribute that a reader could take for it renamed."""
    contraction = contraction_of(result)
    graph, length = contraction.quotient(), contraction.labelled.length_name
    others = dict.fromkeys(key for *_, data in graph.edges(data=True) for key in data if key != length)
    names = distinct(others, lambda key: f"original_{key}" if str(key).strip().lower() in LENGTH_NAMES else str(key))
    for *_, data in graph.edges(data=True):
        renamed = {"weight": data.pop(length), **{names[key]: value for key, value in data.items()}}
        data.clear()
        data.update(renamed)
    return graph
