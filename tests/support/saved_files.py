"""Small files of every format that all hold one graph, and ways to read what a test has written."""

import itertools
from fractions import Fraction

import pytest

from milp_contract import InputError, read

PATH = {(1, 2): Fraction(1, 10), (2, 3): 7}  # and vertex 4, alone
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d" for="edge" attr.name="length" attr.type="double"><default>7</default></key>
<graph edgedefault="undirected">
<node id="1"/><node id="2"/><node id="3"/><node id="4"/>
<edge source="1" target="2"><data key="d">0.1</data></edge>
<edge source="2" target="3"/>
</graph>
</graphml>
"""
SAMPLES = {
    "instance": ("json", '{"version": 1,\n"vertices": [1, 2, 3, 4],\n"edges": [[1, 2, 0.1], [2, 3, "7"]]}\n'),
    "node-link": (
        "json",
        '{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}],\n'
        '"links": [{"source": 1, "target": 2, "weight": 0.1}, {"source": 2, "target": 3, "weight": 7}]}\n',
    ),
    "geojson": (
        "geojson",
        '{"type": "FeatureCollection", "features": [\n'
        '{"type": "Feature", "properties": {"source": 1, "target": 2, "length": 0.1},\n'
        '"geometry": {"type": "LineString", "coordinates": [[8, 50], [8.5, 50]]}},\n'
        '{"type": "Feature", "properties": {"source": 2, "target": 3, "length": 7},\n'
        '"geometry": {"type": "MultiLineString", "coordinates": [[[9, 51], [8.5, 50]]]}},\n'
        '{"type": "Feature", "properties": {"source": 4, "target": null},\n'
        '"geometry": {"type": "Point", "coordinates": [9, 52]}}]}\n',
    ),
    "csv": ("csv", "source,target,length\n1,2,0.1\n2,3,7\n4,,\n"),
    "tsv": ("csv", "source\ttarget\tlength\n1\t2\t0.1\n2\t3\t7\n4\t\t\n"),
    "edgelist": ("edgelist", "# Nodes: 4 Edges: 3\n1\t2\t0.1\n2 3 7\n4\t4\t1\n"),
    "dictionaries": ("edgelist", "1 2 {'weight': 0.1}\n2 3 {'weight': 7, 'road': 'A 1, east'}\n4 4 {'weight': 0}\n"),
    "dimacs": ("dimacs", "c roads\np sp 4 2\na 1 2 0.1\na 2 3 7\n"),
    "stp": ("stp", "33D32945 STP File\nSECTION Graph\nNodes 4\nEdges 2\nE 1 2 0.1\nE 2 3 7\nEND\nEOF\n"),
    "tntp": (
        "tntp",
        "<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n~\tinit_node\tterm_node\tcapacity\tlength\t;\n"
        "\t1\t2\t900\t0.1\t;\n\t2\t3\t800\t7\t;\n",
    ),
    "gml": (
        "gml",
        'Creator "x"\ngraph [\nnode [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]\n'
        "edge [ source 1 target 2 weight 1e-1 ]\nedge [ source 2 target 3 weight 7 ]\n]\n",
    ),
    "graphml": ("graphml", GRAPHML),
    "pajek": ("pajek", "% roads\n*Vertices 4\n*Edges\n1 2 0.1\n*Arcs\n2 3 7\n"),
    "metis": ("metis", "% roads\n4 2 1\n2 0.1\n1 0.1 3 7\n2 7\n\n"),
    "lgl": ("lgl", "# 1\n2 0.1\n# 2\n3 7\n# 4\n"),
    "tgf": ("tgf", "1\n2\n3\n4\n#\n1 2 0.1\n2 3 7\n"),
    "matrix": ("matrix", "0,0.1,0,0\n0.1,0,7,0\n0,7,0,0\n0,0,0,0\n"),
    "counted": ("edgelist", "4 2\n1 2 0.1\n2 3 7\n"),
    "mtx": ("mtx", "%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 1 .1\n3 2 7\n"),
}


def lengths(graph):
    return {tuple(sorted((u, v), key=str)): length for u, v, length in graph.edges(data="weight")}


class Files:
    def __init__(self, folder):
        self.folder, self.counter = folder, itertools.count()

    def save(self, content, name=None):
        path = self.folder / (name or f"file{next(self.counter)}")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def read(self, content, name=None, **options):
        return read(self.save(content, name), **options)

    def lengths(self, content, name=None, **options):
        return lengths(self.read(content, name, **options).graph)

    def refusal(self, content, name=None, **options):
        with pytest.raises(InputError) as error:
            self.read(content, name, **options)
        return str(error.value).replace(f"{self.folder}/", "")
