"""What each format's own description allows."""

import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from saved_files import GRAPHML, PATH, SAMPLES, Files, lengths

from milp_contract import InputError, read
from milp_contract.files.reading.formats.cnf import read_cnf
from milp_contract.text.instance_text import instance_text

MTX = "%%MatrixMarket matrix "
UNIT = dict.fromkeys(PATH, 1)
WHOLE = {(1, 2): 5, (2, 3): 7}


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p col 4 4\nn 1 9\ne 1 2\ne 2 1\ne 2 3\ne 3 2", UNIT),
        ("c PACE\np tw 4 2\n1 2\n2 3", UNIT),
        ("p sp 4 3\na 1 2 9\na 2 1 5\na 3 2 7", WHOLE),
        ("SECTION Graph\nNodes 4\nArcs 2\nA 2 1 5\nA 2 3 7\nEND\nSECTION Tree Decomposition\n1 4\nEND", WHOLE),
        ("<NUMBER OF NODES> 4\n~ a comment\n1 2 900 5 1 0.15;\n2 3 900 7 1 0.15;", WHOLE),
        ("<NUMBER OF NODES> 4\n~\tInit node\tTerm node\tLength (ft)\tCapacity\t;\n1 2 5 9 ;\n2 3 7 9 ;", WHOLE),
        ("4 2\n2\n1 3\n2\n", UNIT),
        ("4 2 001\n2 5\n% a comment\n1 5 3 7\n2 7\n\n", WHOLE),
        ("4 2 10\n9 2\n9 1 3\n9 2\n9", UNIT),
        ("4 2 111 2\n1 8 9 2 5\n1 8 9 1 5 3 7\n\n1 8 9 2 7\n1 8 9", WHOLE),
        ("*Network n\n*Vertices 4\n*Arcslist\n2 1 3\n4", UNIT),
        ("*Vertices 4\n*Matrix\n0 5 0 0\n0 0 7 0\n0.0 8 0 0\n0 0 0 0", WHOLE),
        (
            '*Vertices 4\n*Edges :1 "a"\n1 2 5 c Red\n*Arcs\n2: 2 3 7 l "x"\n*Partition p\n*Vertices 4\n1\n1\n2\n2',
            WHOLE,
        ),
        ("*Vertices 4\n*Edges\n1 2 c Red\n2 3", UNIT),
        ("*Vertices 4 2\n*Matrix\n5 0\n0 7", {(1, 3): 5, (2, 4): 7}),
        (MTX + "coordinate pattern general\n4 4 3\n1 2\n2 3\n4 4", UNIT),
        (MTX + "coordinate integer general\n4 4 2\n1 2 0\n2 3 7", {(1, 2): 0, (2, 3): 7}),
        (MTX + "array integer symmetric\n4 4\n" + "\n".join("0500070000"), WHOLE),
        (MTX + "array real general\n4 4\n" + "\n".join("0500007000000000"), WHOLE),
        ('{"edges": [[1, 2], [2, 3], [4, 4]]}', UNIT),
        (GRAPHML.replace("<graphml xmlns=", "<g:graphml xmlns:g=").replace("</graphml", "</g:graphml"), PATH),
        (GRAPHML.replace('"double"', '"string"').replace("0.1", " 1/10 "), PATH),
        (GRAPHML.replace('<node id="3"/><node id="4"/>', '<node id="3"><graph><node id="4"/></graph></node>'), PATH),
    ],
)
def test_forms_of_four_vertices(files, text, expected):
    graph = files.read(text).graph
    assert (sorted(graph), lengths(graph)) == ([1, 2, 3, 4], expected)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g", "p edge 2 1\ne 1 3", "line 2: vertex 3 is not among the declared 1 to 2"),
        ("g", "p min 2 1\na 1 2 0 4 1", "line 2: expected an edge"),
        ("g", "Roads 1 2\np edge 2 1\ne 1 2", "line 1: expected DIMACS's problem line"),
        ("g", "Roads\n*Vertices 3\n*Edges\n1 2", "line 1: expected Pajek's"),
        ("g.gr", "a 1 2 3", "problem line"),
        ("g_trips.tntp", "<NUMBER OF ZONES> 2\nOrigin 1\n2 : 5.0;", "*_net.tntp"),
        ("g.graph", "3 2\n2\n3\n1", "line 4: vertex 3 lists 1, but 1 does not list 3"),
        ("g.graph", "3 2\n2 3\n1\n\n", "line 2: vertex 1 lists 3, but 3 does not list 1"),
        ("g.graph", "2 1 1\n2 5\n1 6", "with that length"),
        ("g.graph", "2 1 1\n2\n1", "line 2: vertex 1 lacks a number"),
        ("g", "*Vertices 3\n*Edges\n1 2 4\n2 3", "line 4: edge (2, 3): its length is missing"),
        ("g", "*Vertices 2\n*Matrix\n0 1\n1", "cut short"),
        ("g", MTX + "coordinate real general\n2 3 0", "only a square one"),
        ("g", MTX + "coordinate complex hermitian\n2 2 1\n2 1 1 1", "--unit"),
        ("g", MTX + "coordinate real skew-symmetric\n2 2 1\n2 1 4", "negative"),
        ("g", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: vertex '1' is declared twice"),
        ("g", "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: edge ('1', '2'): '2' is not among"),
        ("g", GRAPHML.replace("<default>7</default>", ""), "line 7: edge (2, 3): its length is missing"),
        ("g", GRAPHML.replace("</graph>", "<hyperedge/></graph>"), "hyperedge"),
        ("g", GRAPHML.replace("<graph ", '<graph parse.edges="3" '), "cut short"),
        ("g", "<graphml/>", "no graph"),
        ("g", "(a:1,\nb);", "line 2: edge ('node0', 'b'): its length is missing"),
        ("g", "((a:1,b:2):1,c", "cut short"),
        ("g", "(a,b));", "')' is out of place"),
        ("g", "(a,'b);", "has no partner"),
        ("g.g6", "DQ", "take 2 characters"),
        ("g", '{"version": 3, "edges": []}', "version is 3"),
        ("g", '{"version": 1, "vertices": 3, "edges": 2}', "must be a list"),
        ("g", '{"status": "optimal"}', "no graph"),
        ("g", '{"edges": [[1, 2, 3]], "edges": []}', "'edges' twice"),
        ("g", '{"edges": [[1, 2, null]]}', "missing"),
        ("g", '{"edges": [[1, 2, true]]}', "not a number"),
        ("g", '{"edges": [[1.5, 2, 1]]}', "edges[0]: a vertex must be"),
        ("g", '{"vertices": [1, 2], "edges": [[1, "2", 1]]}', "'2' is not among the vertices"),
        ("g", '{"weak": "no", "edges": []}', "true or false"),
        ("g", '{"edges":\n[[1, 2,]]}', "line 2: this is not valid JSON"),
    ],
)
def test_refusals(files, name, text, cause):
    assert cause in files.refusal(text, name)


WRITERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "pajek": nx.write_pajek,
    "edgelist": nx.write_edgelist,
    "weighted": nx.write_weighted_edgelist,
    "links": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
    "edges": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="edges"))),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_what_networkx_writes(tmp_path, writer, kind):
    graph = nx.relabel_nodes(nx.gnm_random_graph(12, 30, seed=1), lambda v: f"é&{v}")
    for k, edge in enumerate(graph.edges):
        graph.edges[edge]["weight"] = (k + 1) / 7 * 10.0 ** (k - 9)
    WRITERS[writer](kind(graph), tmp_path / "graph")
    expected = {edge: Fraction(repr(length)) for edge, length in lengths(graph).items()}
    assert lengths(read(tmp_path / "graph").graph) == expected


@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_what_scipy_writes(tmp_path, layout, symmetry):
    upper = np.triu(np.random.default_rng(0).integers(0, 3, (6, 6)), 1)
    is_skew = symmetry == "skew-symmetric"
    scipy.io.mmwrite(tmp_path / "m.mtx", layout(upper.T - upper if is_skew else upper + upper.T), symmetry=symmetry)
    expected = {(i + 1, j + 1): 1 if is_skew else upper[i, j] for i, j in zip(*upper.nonzero(), strict=True)}
    assert lengths(read(tmp_path / "m.mtx", weight=None if is_skew else ...).graph) == expected


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("n", [1, 2, 8, 28, 60, 70])
def test_graph6_and_sparse6(files, encode, header, n):
    graph = nx.gnp_random_graph(n, 0.3, seed=n)
    found = files.read(encode(graph, header=header)).graph
    assert list(found) == list(graph) and lengths(found) == dict.fromkeys(lengths(graph), 1)


@pytest.mark.parametrize(
    "text",
    [
        "A_\nBw\n",
        "(a);\n[&R] (a,b,c);\n",
        '{"edges": []}\n{"edges": [[1, 2], [2, 3], [3, 4]]}\n',
        "*Network a\n*Vertices 1\n*Network b\n*Vertices 4\n*Edgeslist\n1 2 3 4\n",
        "graph [ ]\n" + "\n".join(nx.generate_gml(nx.path_graph(4))),
        GRAPHML.replace("<graph ", "<graph/><graph ").replace("</graph>", '<edge source="1" target="4"/></graph>'),
    ],
)
def test_a_file_of_several_graphs_needs_an_index(files, text):
    assert "holds 2 graphs: choose one with --index" in files.refusal(text)
    assert files.read(text, index=1).graph.number_of_edges() == 3
    assert files.read(text, index=0).graph.number_of_edges() < 2
    assert "from 0 to 1" in files.refusal(text, index=2)


def test_newick_labels_quotes_and_comments(files):
    text = "[&R] (('a (x); it''s':1,b's_c[&k={1,2}]:[x]2.0E-1)95:0,\n (d : 3,d:4)95:5,node0:6)root:9;"
    graph = files.read(text).graph
    assert lengths(graph) == {
        ("a (x); it's", "node1"): 1,
        ("b's_c", "node1"): Fraction(1, 5),
        ("node1", "root"): 0,
        ("node4", "node5"): 3,
        ("node4", "node6"): 4,
        ("node4", "root"): 5,
        ("node0", "root"): 6,
    }
    assert graph.nodes["node1"] == {"label": "95"}
    assert files.lengths("(node0,,);") == {("node0", "node0_"): 1, ("node0_", "node2"): 1, ("node0_", "node3"): 1}


def test_a_deep_newick_tree(files):
    depth = 3000
    graph = files.read("(" * depth + "a:1" + ",:2):1" * depth + ";").graph
    assert nx.is_tree(graph) and len(graph) == 2 * depth + 1
    assert nx.shortest_path_length(graph, "node0", "a", weight="weight") == depth


def test_equal_labels_stay_different_vertices(files):
    for text in (
        '*Vertices 2\n1 "x y"\n2 "x y"\n*Edges\n1 2',
        'graph [ node [ id 1 label "x y" ] node [ id 2 label "x y" ] edge [ source 1 target 2 ] ]',
    ):
        assert dict(files.read(text).graph.nodes(data="label")) == {1: "x y", 2: "x y"}
        assert files.lengths(text.replace("x y", "z", 1)) == {("x y", "z"): 1}


def test_node_link_by_place_by_name_and_by_tuple(files):
    nodes = [{"name": "a"}, {"name": "b"}]
    assert files.lengths(json.dumps({"nodes": nodes, "links": [{"source": 0, "target": 1}]})) == {(0, 1): 1}
    assert files.lengths(json.dumps({"nodes": nodes, "links": [{"source": "a", "target": "b"}]})) == {("a", "b"): 1}
    nodes = [{"id": [0, 0]}, {"id": [0, 1]}]
    for link in ({"source": 0, "target": 1}, {"source": [0, 0], "target": [0, 1]}):
        assert files.lengths(json.dumps({"nodes": nodes, "edges": [link]})) == {("(0, 0)", "(0, 1)"): 1}


@pytest.mark.parametrize(
    "text",
    [
        "graph [ node [ id 1 Longitude 1.5 Latitude -2 ] ]",
        "graph [ node [ id 1 graphics [ x 1.5 y -2 ] ] ]",
        '*Vertices 1\n1 "1" 1.5 -2 0.5 ic Red',
        "SECTION Graph\nNodes 1\nEdges 0\nEND\nSECTION Coordinates\nDD 1 1.5 -2\nEND",
        '{"nodes": [{"id": 1, "pos": [1.5, -2]}], "links": []}',
        '<graphml><key id="a" attr.name="x"/><key id="b" attr.name="y"/><graph>'
        '<node id="1"><data key="a">1.5</data><data key="b">-2</data></node></graph></graphml>',
        '<graphml><key id="a" yfiles.type="nodegraphics"/><graph><node id="1"><data key="a">'
        '<y:ShapeNode><y:Geometry x="1.5" y="-2"/></y:ShapeNode></data></node></graph></graphml>',
    ],
)
def test_coordinates_are_floats(files, text):
    values = files.read(text).graph.nodes[1]
    assert repr((values["x"], values["y"])) == "(1.5, -2.0)"


def test_tntp_takes_coordinates_from_a_good_node_file_only(files):
    text, good = SAMPLES["tntp"][1], "node\tX\tY\t;\n1\t0\t1\t;\n2\t2\t3\t;\n3\t4\t5;\n"
    files.save(good, "Town_Node.tntp")
    graph = files.read(text, "Town_net.tntp").graph
    assert graph.nodes[3] == {"x": 4.0, "y": 5.0} and graph[1][2] == {"weight": Fraction(1, 10), "capacity": 900}
    for bad in (b"", b"\x1f\x8b\0", good.replace("4", "nan"), good[:-7]):
        files.save(bad, "Town_Node.tntp")
        assert dict(files.read(text, "Town_net.tntp").graph.nodes(data=True)) == {v: {} for v in (1, 2, 3, 4)}
    assert files.lengths(text, weight="capacity") == {(1, 2): 900, (2, 3): 800}


def test_an_instance_reads_back(files):
    graph = nx.Graph()
    graph.add_node("alone", x=1.5, y=2.0, members=["alone", 3])
    graph.add_edge(1, "1", weight=Fraction(7, 3), road="\x1b é", lanes=2)
    graph.add_edge((0, 1), "(0, 1)", weight=10**30)
    known = {"value": 1, "contracted": [((0, 1), "(0, 1)")]}
    text = instance_text(graph, name="n", alpha="5/4", beta=0.1, weak=False, known=known, extra={"why": {"a": 1}})
    file = files.read(text)
    assert nx.utils.graphs_equal(file.graph, nx.relabel_nodes(graph, {(0, 1): "(0, 1) (2)"}))
    assert (file.name, file.alpha, file.beta, file.weak) == ("n", Fraction(5, 4), Fraction(1, 10), False)
    assert file.known == {"value": 1, "contracted": [["(0, 1) (2)", "(0, 1)"]]}
    assert json.loads(text)["version"] == 1 and json.loads(text)["why"] == {"a": 1}
    assert len(files.read(instance_text(nx.Graph())).graph) == 0
    with pytest.raises(InputError, match="'edges' has a meaning"):
        instance_text(graph, extra={"edges": 2})


def test_cnf(files):
    for text in ("c x\np cnf 3  2 \n 1 -2\n3 0\n-1 0\n%\n0\n", "p cnf 3 2\r1 -2 3 0 -1"):
        assert read_cnf(files.save(text)) == (3, [[1, -2, 3], [-1]])
    assert read_cnf(files.save("p cnf 1 2\n0\n1 0\n")) == (1, [[], [1]])
    for text, cause in [
        ("p cnf 1 1\n2 0", "line 2: variable 2"),
        ("p cnf 1 1\nx 0", "line 2: a variable must be"),
        ("p cnf 1 2\n1 0\n%\n0", "cut short"),
        ("p cnf 1 1\n1 0\n-1 0", "line 3: there are more clauses"),
        ("p edge 1 0", "not a formula"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_cnf(files.save(text))
