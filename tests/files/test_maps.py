"""GeoJSON that we write is in longitude and latitude, and reads back as the same graph, here and in GeoPandas."""

import json
from fractions import Fraction

import networkx as nx
import pytest
from saved_files import lengths

import milp_contract as mc


def street_graph(points, **attributes):
    graph = nx.Graph(**attributes)
    graph.add_nodes_from((v, {"x": x, "y": y}) for v, (x, y) in enumerate(points))
    nx.add_path(graph, graph, length=100)
    return graph


@pytest.fixture
def result():
    graph = street_graph([(8.0, 47.0), (8.0001, 47.0), (8.01, 47.01), (8.0, 47.01)], crs="epsg:4326")
    graph[0][1].update(length="7.5", name="Quay")
    bend = "LINESTRING (8.01 47.01, 8.01 47.0, 8.0001 47.0)"
    graph[1][2].update(length="1800.123456789012345678", geometry=bend, osmid=[2, 3], name="Zürich", source="survey")
    graph[2][3].update(osmid=4, speed=float("nan"))
    graph.add_node(9, x=9.5, y=47.5)
    return mc.solve(graph, beta=10)


def written(result, folder, **options):
    warnings = mc.write(result, folder / "g.geojson", **options)
    return json.loads((folder / "g.geojson").read_bytes(), parse_constant=pytest.fail)["features"], warnings


def test_a_line_keeps_its_shape_and_reaches_its_clusters(tmp_path, result):
    (bent, straight, lone), warnings = written(result, tmp_path)
    assert bent["geometry"]["coordinates"] == [[8.0, 47.0], [8.0001, 47.0], [8.01, 47.0], [8.01, 47.01]]
    assert (bent["properties"]["source_members"], bent["properties"]["original_source"]) == ("[0, 1]", "survey")
    assert (straight["properties"]["osmid"], lone["geometry"]["type"], warnings) == ("4", "Point", ())
    again = mc.read(tmp_path / "g.geojson").graph
    assert (set(again), lengths(again)) == ({0, 2, 3, 9}, {(0, 2): Fraction("1800.123456789012345678"), (2, 3): 100})


def test_the_input_can_be_written_with_its_edges_marked(tmp_path, result):
    rows = [each["properties"] for each in written(result, tmp_path, marked=True)[0]]
    assert [(row["contracted"], row["cluster"]) for row in rows[:3]] == [(True, 0), (False, None), (False, None)]
    mc.write(result, tmp_path / "g.graphml", marked=True)
    assert [mark for *_, mark in nx.read_graphml(tmp_path / "g.graphml").edges(data="contracted")] == [1, 0, 0]
    with pytest.raises(mc.InputError, match="must end in"):
        mc.write(result, tmp_path / "g.gr", marked=True)


def test_a_known_system_is_converted(tmp_path):
    graph = street_graph([(500000, 0), (500100, 0)], crs="+proj=utm +zone=32 +datum=WGS84")
    [line], _ = written(mc.solve(graph, beta=1), tmp_path)
    assert line["geometry"]["coordinates"] == [[9, 0], [pytest.approx(9 + 100 / 0.9996 / 111319.491, abs=1e-8), 0]]


def test_a_line_is_cut_at_the_antimeridian_and_vertices_at_one_place_stay_apart(tmp_path):
    graph = street_graph([(179, -17), (-179, -16), (-179, -16), (180, 0)], crs="EPSG:4326")
    features, _ = written(mc.solve(graph, beta=1), tmp_path)
    assert features[0]["geometry"]["coordinates"] == [[[179, -17], [180, -16.5]], [[-180, -16.5], [-179, -16]]]
    assert lengths(mc.read(tmp_path / "g.geojson").graph) == {(0, 1): 100, (1, 2): 100, (2, 3): 100}


def test_without_a_crs_it_takes_names_or_a_region_of_the_earth(tmp_path):
    graph = street_graph([(-96.77, 43.61), (-96.71, 43.6)])
    graph[0][1]["length"] = Fraction(7, 3)
    _, (guess, rounding) = written(mc.solve(graph, beta=1), tmp_path)
    assert "taken as longitude and latitude" in guess and "rounded" in rounding
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: {"Longitude": 0, "Latitude": 51}, 1: {"Longitude": 151, "Latitude": -34}})
    [line], warnings = written(mc.solve(graph, beta=0), tmp_path)
    assert (line["geometry"]["coordinates"], warnings) == ([[0, 51], [151, -34]], ())


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.path_graph(2), "0 has none"),
        (street_graph([(0.5, 0.6), (0.7, 0.7)]), "do not look like"),
        (street_graph([(10, 10), (10, 11)]), "do not look like"),
        (street_graph([(5e5, 5e6), (6e5, 5e6)]), "--crs"),
        (street_graph([(5e5, 5e6), (6e5, 5e6)], crs="epsg:4326"), "outside the globe"),
        (street_graph([(8.5, 47), (8, 47)], crs='LOCAL_CS["unknown",UNIT["metre",1]]'), "cannot be converted"),
    ],
)
def test_other_coordinates_are_refused(tmp_path, graph, cause):
    with pytest.raises(mc.InputError, match=cause):
        written(mc.solve(graph, beta=0), tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_geopandas_reads_what_we_write(tmp_path, result):
    import geopandas

    written(result, tmp_path)
    table = geopandas.read_file(tmp_path / "g.geojson")
    assert (table.crs.to_epsg(), list(table.geom_type)) == (4326, ["LineString", "LineString", "Point"])
    assert (table["weight"].sum(), table["name"][0]) == (pytest.approx(1900.123456789), "Zürich")
    written(result, tmp_path, marked=True)
    assert geopandas.read_file(tmp_path / "g.geojson")["contracted"].sum() == 1


@pytest.mark.slow
@pytest.mark.parametrize("crs", [4326, 32632])
def test_we_read_what_geopandas_writes_of_an_osmnx_graph(tmp_path, result, crs):
    import osmnx

    mc.write(result, tmp_path / "g.graphml", tool="osmnx")
    edges = osmnx.graph_to_gdfs(osmnx.load_graphml(tmp_path / "g.graphml"), nodes=False).to_crs(crs)
    edges.to_file(tmp_path / "saved.geojson")
    edges.to_file(tmp_path / "strict.geojson", RFC7946="YES")
    (tmp_path / "text.geojson").write_text(edges.to_json())
    for path in tmp_path.glob("*.geojson"):
        assert lengths(mc.read(path).graph) == {(0, 2): pytest.approx(1800.123456789), (2, 3): 100}
        measured = mc.read(path, weight="geometry").graph[2][3]["weight"]
        assert measured == pytest.approx(edges.to_crs(32632).length[2, 3, 0], rel=1e-3)
