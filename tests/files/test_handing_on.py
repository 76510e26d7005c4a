"""Results in the next tool: networkx's writers, scipy and, in `make test-slow`, OSMnx, DendroPy, ETE 3 and igraph."""

import json
import sys
from fractions import Fraction
from urllib.parse import unquote

import networkx as nx
import numpy as np
import pytest
from saved_files import Files

import milp_contract as mc

TREE = "((Red_oak:0.01,(ash:3,'it''s, a [fir]':0.01)88:4)97/100:5,(yew:2,(elm:6,box:7)12:0.01)Hedge:1);"
CONTRACTED = "(((ash:3)'it''s, a [fir]':4)Red_oak:5,(yew:2,elm:6,box:7)Hedge:1);\n"


@pytest.fixture
def streets():
    """A square of streets as OSMnx has them. The short one is contracted, and the bent one is drawn backwards."""
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True, node_default={})
    for v, (x, y) in enumerate([(8.0, 47.0), (8.0001, 47.0), (8.01, 47.01), (8.0, 47.01)], 11):
        graph.add_node(v, x=x, y=y, street_count=2)
    graph.add_edge(11, 12, length=7.5, osmid=1, oneway=False, travel_time=1)
    bend = "LINESTRING (8.01 47.01, 8.01 47.0, 8.0001 47.0)"
    graph.add_edge(13, 12, length=1800.25, osmid=[2, 3], oneway=True, geometry=bend, travel_time=90, name="=Quay")
    graph.add_edge(13, 14, length=760, osmid=4, oneway=False, reversed=[True, False], travel_time=50)
    graph.add_edge(14, 11, length=Fraction(3334, 3), osmid=5, travel_time=np.int64(70), **{"ref:old": None})
    return graph


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_gexf, nx.write_edgelist, write_json])
def test_the_plain_graph_goes_through_networkx_writers(tmp_path, streets, write):
    streets.add_node(frozenset("a"), **{"2 ways": (1, 2), "x": Fraction(1, 2), "sizes": np.arange(2)})
    result = mc.solve(streets, beta=10)
    write(plain := result.plain_graph(), tmp_path / "graph")
    assert "1800.25" in (tmp_path / "graph").read_text()
    assert plain.graph == {"crs": "epsg:4326", "simplified": True}
    assert (json.loads(plain.nodes[11]["members"]), result.graph.nodes[11]["members"]) == ([11, 12], [11, 12])


def test_the_plain_graph_goes_to_scipy(streets):
    matrix = nx.to_scipy_sparse_array(mc.solve(streets, beta=10).plain_graph(), weight="length")
    assert matrix.dtype == float and matrix.toarray()[0].tolist() == [0, 1800.25, 3334 / 3]


def for_osmnx(graph, path, **options):
    return mc.write(mc.solve(graph, **{"beta": 10, **options}), path, tool="osmnx")


def test_graphml_for_osmnx_has_arcs_both_ways_and_only_text(tmp_path, streets):
    assert for_osmnx(streets, tmp_path / "g.graphml") == ()
    graph = nx.read_graphml(tmp_path / "g.graphml", node_type=int)
    assert graph.is_directed() and graph.graph["crs"] == "epsg:4326" and graph.number_of_edges() == 6
    assert graph.nodes[11] == {"x": "8.0", "y": "47.0", "street_count": "2", "members": "[11, 12]"}
    assert graph[11][13]["geometry"] == "LINESTRING (8.0 47.0, 8.0001 47.0, 8.01 47.0, 8.01 47.01)"
    assert graph[13][11]["geometry"] == "LINESTRING (8.01 47.01, 8.01 47.0, 8.0001 47.0, 8.0 47.0)"
    assert mc.read(tmp_path / "g.graphml").graph[11][13]["weight"] == Fraction("1800.25")


def test_for_osmnx_the_length_stays_the_length(tmp_path, streets):
    mc.write(mc.solve(streets, beta=0, weight="length"), tmp_path / "in.graphml")
    text = (tmp_path / "in.graphml").read_text().replace('"weight"', '"length"')
    for graph, options in (
        (streets, {"weight": "travel_time"}),
        (Files(tmp_path).read(text, weight="travel_time").graph, {}),
    ):
        for_osmnx(graph, tmp_path / "g.graphml", **options)
        arc = nx.read_graphml(tmp_path / "g.graphml", node_type=int)[11][13]
        assert (arc["length"], arc["travel_time"]) == ("1800.25", "90.0")


@pytest.fixture
def odd_streets(streets):
    streets.graph.update(simplified="true", consolidated=1)
    streets.nodes[11].update(osmid=[11, 15], elevation=[401.5, 402.0], note="{[1]}")
    streets.nodes[13].update(osmid=13.0, elevation=Fraction(1, 4))
    streets[13][12][0].update(speed_kph=[float("nan"), 30], key=0)
    streets[13][14][0].update(speed_kph="[nan, 50.0, inf]", osmid="way/4", travel_time=np.array([1, 2]))
    return streets


def test_values_are_spelled_as_osmnx_converts_them_or_get_another_name(tmp_path, odd_streets):
    for_osmnx(odd_streets, tmp_path / "g.graphml")
    graph = nx.read_graphml(tmp_path / "g.graphml", node_type=int)
    assert (graph.graph["simplified"], graph.graph["consolidated"]) == ("True", "True")
    assert (graph.nodes[11]["original_osmid"], graph.nodes[11]["original_elevation"]) == ("[11, 15]", "[401.5, 402.0]")
    assert (graph.nodes[13]["osmid"], graph.nodes[13]["elevation"]) == ("13", "0.25")
    assert (graph[11][13]["speed_kph"], graph[13][14]["speed_kph"]) == ("['nan', 30.0]", "['nan', 50.0, 'inf']")


@pytest.mark.slow
def test_osmnx_loads_odd_values(tmp_path, odd_streets):
    import osmnx

    for_osmnx(odd_streets, tmp_path / "g.graphml")
    graph = osmnx.load_graphml(tmp_path / "g.graphml")
    assert graph.graph["simplified"] is True and np.isnan(graph[11][13][0]["speed_kph"][0])
    assert len(osmnx.graph_to_gdfs(graph)[1].reset_index()) == 6


def test_newick_keeps_the_root_and_real_names_only(tmp_path):
    mc.write(mc.solve(Files(tmp_path).read(TREE).graph, beta="0.1"), tmp_path / "t.nwk")
    assert (tmp_path / "t.nwk").read_text() == CONTRACTED
    mc.write(mc.solve(Files(tmp_path).read("((a:0,b:0):5,(c:1,c:2)75:3);").graph, beta=0), tmp_path / "t.nwk")
    assert (tmp_path / "t.nwk").read_text() == "(a:5[&&NHX:members=a|b],(c:1,c:2)75:3);\n"


def test_any_tree_can_be_newick_however_deep(tmp_path):
    tree = nx.relabel_nodes(nx.path_graph(3000), {2999: "far_end"})
    tree[0][1]["weight"] = Fraction(1, 3)
    nx.set_edge_attributes(tree, dict.fromkeys(list(tree.edges)[1:], 2), "weight")
    mc.write(mc.solve(tree, beta=0), tmp_path / "t.nwk")
    text = (tmp_path / "t.nwk").read_text()
    assert text.startswith("(" * 2999 + "'far_end':2)2998:2)") and text.endswith(")1:0.3333333333333333)0;\n")


@pytest.mark.parametrize(
    ("graph", "name", "tool", "cause"),
    [
        (nx.cycle_graph(3), "g.nwk", None, "has a cycle"),
        (nx.empty_graph(2), "g.nwk", None, "is not connected"),
        (nx.path_graph(2), "g.graphml", "osmnx", "coordinates"),
        (nx.path_graph(2), "g.graphml", "gephi", "tool must be osmnx"),
    ],
)
def test_what_a_tool_cannot_take_is_refused(tmp_path, graph, name, tool, cause):
    with pytest.raises(mc.InputError, match=cause):
        mc.write(mc.solve(graph, beta=0), tmp_path / name, tool=tool)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_osmnx_loads_routes_and_projects(tmp_path, streets):
    import osmnx

    del streets.graph["node_default"]
    osmnx.save_graphml(streets, tmp_path / "in.graphml")
    for_osmnx(mc.read(tmp_path / "in.graphml").graph, tmp_path / "g.graphml")
    graph = osmnx.load_graphml(tmp_path / "g.graphml")
    assert osmnx.shortest_path(graph, 11, 13) == [11, 13] and osmnx.shortest_path(graph, 13, 11) == [13, 11]
    assert osmnx.routing.route_to_gdf(graph, [11, 13, 14])["length"].sum() == 2560.25
    assert (graph.nodes[11]["members"], graph[11][13][0]["osmid"]) == ([11, 12], [2, 3])
    assert osmnx.projection.is_projected(osmnx.project_graph(graph).graph["crs"])
    assert osmnx.convert.to_undirected(graph).number_of_edges() == 3


@pytest.mark.slow
@pytest.mark.parametrize(("scale", "guess"), [(1, "longitude and latitude"), (1000, "points in a plane")])
def test_osmnx_loads_a_graph_from_elsewhere(tmp_path, scale, guess):
    import osmnx

    graph = nx.Graph([("inn", "mill", {"weight": 40, "osmid": "none"}), ("mill", "ford", {"weight": 50})])
    nx.set_node_attributes(graph, {v: (k * scale, 1) for k, v in enumerate(graph)}, "pos")
    assert guess in for_osmnx(graph, tmp_path / "g.graphml")[0]
    nodes, edges = osmnx.graph_to_gdfs(osmnx.load_graphml(tmp_path / "g.graphml"))
    assert (list(nodes["name"]), sorted(edges["length"])) == (["inn", "mill", "ford"], [40, 40, 50, 50])


@pytest.mark.slow
@pytest.mark.parametrize("beta", ["0", "0.1", "9", "100"])
def test_dendropy_reads_the_contracted_tree(tmp_path, beta):
    import dendropy

    def names(tree):
        return {name for node in tree if (name := node.taxon.label if node.taxon else node.label)}

    result = mc.solve(Files(tmp_path).read(TREE).graph, beta=beta)
    mc.write(result, tmp_path / "t.nwk")
    before, after = (dendropy.Tree.get(data=text, schema="newick") for text in (TREE, (tmp_path / "t.nwk").read_text()))
    assert len(after.nodes()) == len(result.graph) and after.length() == pytest.approx(result.graph.size("weight"))
    assert names(after) <= names(before) and all(leaf.taxon for leaf in after.leaf_nodes())


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info >= (3, 13), reason="ETE 3 needs the module cgi")
@pytest.mark.parametrize("second", ["moss", "'m(o:s,s)=|;'", "'it''s 5%'"])
@pytest.mark.parametrize(("beta", "tips"), [("0.1", ["fern", "reed", "sedge"]), ("99", ["fern"])])
def test_ete_3_and_dendropy_read_the_tips_and_their_members(tmp_path, second, beta, tips):
    import dendropy
    import ete3

    tree = Files(tmp_path).read(f"((fern:0.01,{second}:0.02):5,(reed:3,sedge:4):2);").graph
    mc.write(mc.solve(tree, alpha=2, beta=beta), path := tmp_path / "t.nwk")
    leaves = ete3.Tree(str(path), format=1).get_leaves()
    assert [leaf.name for leaf in leaves] == tips
    assert unquote(leaves[0].members.split("|")[1]) == second.strip("'").replace("''", "'")
    fern = dendropy.Tree.get(path=path, schema="newick").leaf_nodes()[0]
    assert fern.annotations.get_value("members") == leaves[0].members


@pytest.fixture
def gml(tmp_path):
    graph = nx.Graph([('"R&D"', "Zürich 😀", {"weight": 1}), ("Zürich 😀", "oak", {"weight": 9})])
    mc.write(mc.solve(graph, beta=1), tmp_path / "g.gml")
    return tmp_path / "g.gml"


def test_gml_has_named_entities_where_it_can(gml):
    assert "&#" not in gml.read_text()
    assert json.loads(nx.read_gml(gml).nodes['"R&D"']["members"]) == ['"R&D"', "Zürich 😀"]


@pytest.mark.slow
def test_igraph_reads_labels_and_members(gml):
    import igraph

    graph = igraph.Graph.Read_GML(str(gml))
    assert (graph.vs["label"], graph.es["weight"]) == (['"R&D"', "oak"], [9])
    assert json.loads(graph.vs[0]["members"]) == ['"R&D"', "Zürich 😀"]
