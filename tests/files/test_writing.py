"""`mc.write`: what is written reads back as the same graph, here and in networkx."""

import csv
import json
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from definition import random_case

import milp_contract as mc
from milp_contract.files.writing import write_clusters

SUFFIXES = [".graphml", ".gml", ".csv", ".json"]
LABELS = ["=1+1", "-3", "@x", "'=x", "'", "<a&b>", '"', "a,b", "a;b", "a\tb", "a\r\nb", "#1", "é東😀", "007", "&amp;"]
LABELS += ["source", "nan", "a\\b", "1e5", "]", "%"]


def lengths(graph):
    return {frozenset(edge): length for *edge, length in graph.edges(data="weight")}


def read_back(result, path):
    mc.write(result, path)
    return mc.read(path).graph


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_reading_back_gives_the_same_graph(tmp_path, suffix):
    for seed in range(60):
        case = random_case(seed)
        case.graph.add_node(9)
        if seed % 2:
            case.graph = nx.relabel_nodes(case.graph, dict(enumerate(random.Random(seed).sample(LABELS, 10))))
        result = mc.solve(case.graph, method="exhaustive", workers=1, **case.options)
        graph = read_back(result, tmp_path / f"g{suffix}")
        assert (set(graph), lengths(graph)) == (set(result.graph), lengths(result.graph)), case


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_labels_that_a_format_cannot_tell_apart_stay_apart(tmp_path, suffix):
    labels = [
        1,
        "1",
        "1_2",
        (0, 1),
        "(0, 1)",
        "",
        " ",
        "a",
        "a ",
        "\x1b[2J",
        "\\u001b[2J",
        "\0",
        "\ud800",
        "é",
        "e\u0301",
    ]
    graph = nx.Graph((u, v, {"weight": k}) for k, (u, v) in enumerate(nx.utils.pairwise(labels), 1))
    again = read_back(mc.solve(graph, beta=0), tmp_path / f"g{suffix}")
    assert nx.is_isomorphic(graph, again, edge_match=lambda a, b: a["weight"] == b["weight"])


@pytest.fixture
def result():
    graph = nx.Graph()
    graph.add_node("a", x=1.5, y=-2.0, label="first")
    graph.add_edge("a", "b", length="0.1", name="gone")
    graph.add_edge("a", "c", length=9, name="longer")
    graph.add_edge("b", "c", length="8.95", weight=3, name="=High St", lanes=np.int64(2), source="survey", slope=-1e-7)
    graph.add_edge("y", "z", length=0)
    return mc.solve(graph, beta="0.1", weight="length")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_shortest_edge_keeps_its_attributes(tmp_path, result, suffix):
    before = [dict(data) for *_, data in result.graph.edges(data=True)]
    data = read_back(result, tmp_path / f"g{suffix}").edges["a", "c"]
    assert (data["weight"], data["name"], str(data["original_weight"])) == (Fraction("8.95"), "=High St", "3")
    assert (int(data["lanes"]), float(data["slope"])) == (2, -1e-7)
    assert "survey" in data.values()
    assert [data for *_, data in result.graph.edges(data=True)] == before


@pytest.mark.parametrize(("suffix", "read"), [(".graphml", nx.read_graphml), (".gml", nx.read_gml)])
def test_networkx_reads_numbers_and_members(tmp_path, result, suffix, read):
    mc.write(result, tmp_path / f"g{suffix}")
    graph = read(tmp_path / f"g{suffix}")
    assert [graph.edges["a", "c"][key] for key in ("weight", "lanes", "slope")] == [8.95, 2, -1e-7]
    assert graph.nodes["a"]["x"] == 1.5
    members = {v: json.loads(text) for v, text in graph.nodes(data="members")}
    assert members == {"a": ["a", "b"], "c": ["c"], "y": ["y", "z"]}


def test_tables_list_members_and_hold_no_formula(tmp_path, result):
    mc.write(result, tmp_path / "g.csv")
    edge, lone = csv.DictReader((tmp_path / "g.csv").read_text().splitlines())
    assert (edge["name"], edge["slope"], edge["source_members"]) == ("'=High St", "-1e-07", '["a", "b"]')
    assert {key: cell for key, cell in lone.items() if cell} == {"source": "y", "source_members": '["y", "z"]'}
    write_clusters(mc.solve(nx.path_graph(["=1+1", "é"]), beta=1), tmp_path / "c.csv")
    assert (tmp_path / "c.csv").read_bytes().decode() == "\ufeffvertex,cluster\r\n'=1+1,'=1+1\r\né,'=1+1\r\n"


@pytest.mark.parametrize("name", ["g.xlsx", "g", "missing/g.csv"])
def test_a_bad_path_is_bad_input_and_leaves_nothing(tmp_path, result, name):
    with pytest.raises(mc.InputError, match="cannot write"):
        mc.write(result, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_graph_in_place_of_a_result_is_bad_input(tmp_path):
    graph = nx.path_graph(2)
    with pytest.raises(mc.InputError, match="what solve returned, not Graph"):
        mc.write(graph, tmp_path / "small.gml")
    with pytest.raises(mc.InputError, match="what solve returned, not Graph"):
        mc.plot(graph)


@pytest.mark.parametrize("path", [None, 3, "a\0.lp"])
def test_an_output_that_is_no_path_is_bad_input(path):
    graph = nx.path_graph(2)
    with pytest.raises(mc.InputError, match="named by its path"):
        mc.write(mc.solve(graph, beta=1), path)
    with pytest.raises(mc.InputError, match="named by its path"):
        mc.export(graph, path, beta=1)
