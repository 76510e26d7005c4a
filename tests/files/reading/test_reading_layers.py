"""GeoJSON as a GIS saves it gives the graph that its lines draw, or a refusal that names the cause."""

import json
from fractions import Fraction

import pytest
from saved_files import Files, lengths

A, B, C, D = [8.0, 47.0], [8.001, 47.0], [8.001, 47.001], [8.5, 47.5]
MEASURED = {(0, 1): Fraction("76.056"), (1, 2): Fraction("111.171")}


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def line(*points, **properties):
    return feature("LineString", list(points), **properties)


def layer(*features, crs=None, **members):
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **named, **members, "features": features}, indent=1)


BEND = line(A, B), line(C, B)


@pytest.mark.parametrize(
    "text",
    [
        layer(*BEND),
        layer(*BEND, crs="urn:ogc:def:crs:OGC:1.3:CRS84", name="roads", links=[]),
        layer(*BEND, crs="urn:ogc:def:crs:EPSG::4258"),
        json.dumps(json.loads(layer(*BEND)), sort_keys=True),
        json.dumps(BEND),
        "\n".join(map(json.dumps, BEND)),
        "".join(f"\x1e{json.dumps(each)}\n" for each in BEND),
        json.dumps({"type": "MultiLineString", "coordinates": [[A, B], [C, B]]}),
        json.dumps({"type": "GeometryCollection", "geometries": [each["geometry"] for each in BEND]}),
        layer(feature("MultiLineString", [[A, B]]), feature("MultiLineString", [[C, B]])),
        layer(line([8, 47, 400], [*B, 401], length=None, lanes=2), {**line(C, B), "properties": None}),
    ],
    ids=range(11),
)
def test_lines_are_joined_at_their_ends_and_measured_in_metres(files, text):
    file = files.read(text)
    assert lengths(file.graph) == MEASURED and file.graph.nodes[2] == {"x": 8.001, "y": 47.001}
    assert file.notices == ("lengths were measured along the lines, in metres",) and "1 component" in file.summary


def test_a_length_is_a_property_by_the_usual_rule(files):
    text = layer(line(A, B, Length_m=0.1, minutes="7/3"), line(C, B, Length_m=5, minutes=2))
    assert files.lengths(text) == {(0, 1): Fraction(1, 10), (1, 2): 5}
    assert files.lengths(text, weight="minutes") == {(0, 1): Fraction(7, 3), (1, 2): 2}
    assert files.lengths(text, weight=None) == {(0, 1): 1, (1, 2): 1}
    assert files.lengths(text, weight="geometry") == MEASURED
    assert files.lengths(layer(line(A, B, length=-1)), negative_as_zero=True) == {(0, 1): 0}


def test_a_degree_of_the_equator_is_as_long_as_the_ellipsoid_says_also_across_the_antimeridian(files):
    cut = feature("MultiLineString", [[[179.5, 0], [180, 0]], [[-180, 0], [-179.5, 0]]])
    for text in layer(line([0, 0], [0.25, 0], [1, 0])), layer(cut):
        assert files.lengths(text) == {(0, 1): Fraction("111319.491")}  # 6,378,137 m times π/180
    assert len(files.read(layer(line([179, 0], [180, 0]), line([-180, 0], [-179, 0]))).graph) == 3


@pytest.mark.parametrize(
    ("crs", "notice"),
    [
        ("urn:ogc:def:crs:EPSG::32632", "units of the coordinates (metre)"),
        ("EPSG:3857", "are 1.35 times those on the ground"),
        ("the town's own", "its crs is not known"),
        (None, "not longitude and latitude"),
    ],
)
def test_other_coordinates_are_measured_in_their_plane(files, crs, notice):
    file = files.read(layer(line([500000, 5200000], [500003, 5200004]), crs=crs))
    assert lengths(file.graph) == {(0, 1): 5} and notice in file.notices[0]


@pytest.mark.parametrize(
    "features",
    [
        (line(A, B, u=71, v=72), line(C, B, u=73, v=72)),
        (line(A, B, u="71", v=72), line(C, B, u="73", v="72")),
        (line(B, A, u=71, v=72), line(C, B, u=72, v=73)),
        (line(A, B, FNODE_=71.0, TNODE_=72), line(C, B, FNODE_=73.0, TNODE_=72)),
        ({**line(A, B), "id": "(71, 72, 0)"}, {**line(C, B), "id": "(73, 72, 0)"}),
    ],
)
def test_vertices_go_by_ids_that_agree_with_the_lines(files, features):
    graph = files.read(layer(*features)).graph
    assert {v: [data["x"], data["y"]] for v, data in graph.nodes(data=True)} == {71: A, 72: B, 73: C}


def test_ids_that_disagree_with_the_lines_count_only_on_request(files):
    text = layer(line(A, B, u="a", v="b", length=1), line(C, D, u="b", v="c", length=2))
    file = files.read(text)
    assert lengths(file.graph) == {(0, 1): 1, (2, 3): 2} and "'b' is at several places" in file.notices[0]
    assert files.lengths(text, source="u", target="V") == {("a", "b"): 1, ("b", "c"): 2}
    assert "which have 'u', 'v', 'length'" in files.refusal(text, source="u", target="w")
    house_numbers = layer(line(A, B, **{"from": 1, "to": 9}), line(C, B, **{"from": 11, "to": 19}))
    assert files.lengths(house_numbers) == MEASURED


@pytest.mark.parametrize(
    ("features", "notice"),
    [
        ((*BEND, line(D, [9, 48])), "2 components, of which the largest has 3"),
        ((*BEND, line(C, [8.000001, 47])), "2 ends of lines are within 1 m of another but not joined"),
        ((line(A, B, C), line(B, D)), "ends in the middle of another and is not joined to it, as at (8.001, 47.0)"),
        ((*BEND, feature("Point", A, source="survey")), "not 1 feature with a Point"),
        ((*BEND, {"type": "Feature", "geometry": None}), "not 1 feature with no geometry"),
        ((line(A, B, Shape_Length=0.001),), "'Shape_Length' is in degrees"),
        ((line(A, B, weight=3), line(B, C, weight=3)), "'weight' is the same for every line"),
    ],
)
def test_what_may_be_a_fault_gets_a_notice(files, features, notice):
    assert any(notice in each for each in files.read(layer(*features)).notices)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (layer(feature("Polygon", [[A, B, C, A]])), "no lines, only 1 feature with a Polygon"),
        (layer(line(A, B, length=1), line(B, C)), "features[1], edge (1, 2): its 'length' is missing"),
        (layer(line(A, B, length=-1)), "features[0], edge (0, 1): its 'length' is negative"),
        (layer(line(A, B, length=float("nan"))), "features[0], edge (0, 1): its 'length' is NaN"),
        (layer(line(A, B, length=1, weight=2)), "could be 'length' or 'weight'"),
        (layer(feature("MultiLineString", [[A, B], [C, D]], length=1)), "for several lines together"),
        (layer(line(A)), "features[0]: a line needs two"),
        (layer(line(A, [8, None])), "a position must be"),
        (layer(line(A, [8, float("inf")])), "a position must be"),
        (layer(line([-1e308, 0], [1e308, 0])), "too large"),
        (layer(feature("Circle", A)), "'Circle' is no geometry"),
        (layer(line([37.8, -122.2], [37.9, -122.3])), "longitude first"),
        (layer(line([5e5, 5e6], [6e5, 5e6]), crs="EPSG:4326"), "mend the crs"),
        (layer(*BEND, properties={"exceededTransferLimit": True}), "only a part"),
        (layer(*BEND)[:-9], "not valid JSON"),
        (layer(*BEND) * 2, "2 graphs"),
        ('{"type": "Topology", "arcs": []}', "TopoJSON"),
        ('{"geometryType": "esriGeometryPolyline", "features": []}', "Esri"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_refusals_name_the_cause(files, text, cause):
    assert cause in files.refusal(text, "roads.geojson")


def test_a_table_of_lines_is_pointed_to_geojson(files):
    table = 'WKT,length\n"LINESTRING (0 0, 1 1)",2\n"LINESTRING (1 1, 2 1)",1\n'
    assert "save the layer as GeoJSON" in files.refusal(table)
