"""All small graphs as graph6 lines, from networkx's atlas, so that no test needs nauty."""

from functools import cache
from itertools import takewhile

import networkx as nx
from networkx.generators.atlas import _generate_graphs


def graph6(graph):
    return nx.to_graph6_bytes(graph, header=False).decode().strip()


def sparse6(graph):
    return nx.to_sparse6_bytes(graph, header=False).decode().strip()


@cache
def atlas(most_vertices):
    """Connected or not, from the graph with no vertex on. The public function would always read up to 7 vertices."""
    return list(takewhile(lambda graph: len(graph) <= most_vertices, _generate_graphs()))


def connected(vertices):
    return [graph for graph in atlas(vertices) if len(graph) == vertices and nx.is_connected(graph)]
