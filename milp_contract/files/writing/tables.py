"""CSV that a spreadsheet opens with every label as text."""

import csv
import io
import os
import unicodedata
from collections.abc import Hashable, Iterable, Mapping

import networkx as nx

from milp_contract.files.arguments import checked_suffix
from milp_contract.files.reading.cells import guarded
from milp_contract.result import Result
from milp_contract.text.atomic import write_text
from milp_contract.text.values import as_text, distinct, kind

ENDS = ("source", "target")
MEMBERS = ("source_members", "target_members")


def check_table_path(path: str | os.PathLike[str]) -> str:
    return checked_suffix(path, [".csv"])


def write_table(path: str | os.PathLike[str], header: list[str], rows: Iterable[Iterable[object]]) -> None:
    check_table_path(path)
    write_text(path, _table_text(header, rows))


def write_clusters(result: Result, path: str | os.PathLike[str]) -> None:
    """Each vertex, and the vertex of G/C that it has become."""
    write_cluster_columns({"cluster": result}, path)


def write_cluster_columns(results: Mapping[str, Result], path: str | os.PathLike[str]) -> None:
    """Likewise for several results on one graph, each under its heading."""
    columns = [result.cluster_of for result in results.values()]
    name = distinct(columns[0], _in_cell)
    rows = ([name[vertex], *(name[column[vertex]] for column in columns)] for vertex in columns[0])
    write_table(path, ["vertex", *results], rows)


def csv_text(graph: nx.Graph) -> str:
    """A row for each edge and each lone vertex. A cluster's members are listed in the first row that names it."""
    name = distinct(graph, _in_cell)
    columns, members = edge_columns(graph), members_by_vertex(graph)
    rows = [
        [name[u], name[v], *map(data.get, columns), members.pop(u, None), members.pop(v, None)]
        for u, v, data in graph.edges(data=True)
    ]
    rows += [[name[v], None, *[None] * len(columns), members.get(v), None] for v in nx.isolates(graph)]
    return _table_text([*ENDS, *columns.values(), *MEMBERS], rows)


def edge_columns(graph: nx.Graph) -> dict[Hashable, str]:
    """The column of each attribute, with the length first."""
    keys = dict.fromkeys(["weight", *(key for *_, data in graph.edges(data=True) for key in data)])
    return distinct(keys, lambda key: f"original_{key}" if key.strip().lower() in ENDS + MEMBERS else key)


def members_by_vertex(graph: nx.Graph) -> dict[Hashable, list[Hashable]]:
    """For the clusters of two or more."""
    return {v: some for v, some in graph.nodes(data="members") if isinstance(some, list) and len(some) > 1}


def _in_cell(label: object) -> str:
    """The label as a reader of tables will see it, so that two which it would confuse can be told apart."""
    return unicodedata.normalize("NFC", as_text(label).replace("\0", "\\u0000").strip()) or "_"


def _table_text(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    def cell(value: object) -> str:
        if value is None:
            return ""
        return guarded(as_text(value)) if kind(value) == "string" else as_text(value)

    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in [header, *rows])
    table = text.getvalue()
    return table if table.isascii() else "\ufeff" + table  # without the mark, Excel assumes a local code page
