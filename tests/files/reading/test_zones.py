"""No route passes through a zone of a TNTP file once the zones are split."""

import random
from itertools import combinations

import networkx as nx
import pytest
from saved_files import Files, lengths

import milp_contract as mc

LINKS = [(1, 3, 0), (3, 1, 0), (5, 1, 0), (3, 4, 70), (4, 5, 30), (2, 4, 5)]


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


def network(links=LINKS, zones=2, first_thru=3, nodes=5):
    top = f"<NUMBER OF ZONES> {zones}\n<NUMBER OF NODES> {nodes}\n<FIRST THRU NODE> {first_thru}\n<END OF METADATA>\n"
    return top + "".join(f"{u} {v} 900 {length} ;\n" for u, v, length in links)


def test_a_zone_is_a_shortcut_by_default_and_a_notice_says_so(files):
    file = files.read(network())
    assert nx.dijkstra_path_length(file.graph, 3, 5) == 0 and file.zones == (1, 2)
    assert "through 2 zones" in file.notices[0] and "--split-zones" in file.notices[0]
    assert not any("zone" in notice for notice in files.read(network(first_thru=1)).notices)


def test_each_connector_gets_an_end_of_its_own(files, tmp_path):
    (tmp_path / "a_node.tntp").write_text("".join(f"{v} {v} 0 ;\n" for v in range(1, 6)))
    file = files.read(network([*LINKS, (1, 1, 2)]), "a_net.tntp", split_zones=True)
    assert list(file.graph) == ["1@3", "1@5", "2@4", 3, 4, 5] and file.zones == ("1@3", "1@5", "2@4")
    assert file.graph.nodes["1@5"] == {"x": 1, "y": 0, "zone": 1}
    assert nx.dijkstra_path_length(file.graph, 3, 5) == 100
    assert mc.solve(file.graph, beta=0).value == 2
    assert mc.solve(file.graph, beta=30, keep=file.zones).edges == [(4, 5)]


def test_where_there_is_nothing_to_split(files):
    file = files.read(network(first_thru=1), split_zones=True)
    assert lengths(file.graph) == files.lengths(network()) and "no zone was split" in file.notices[0]
    assert "is for the zones of a TNTP file" in files.refusal("1 2 3", split_zones=True)
    assert "line 3: the first thru node" in files.refusal(network(first_thru="?"), split_zones=True)


@pytest.mark.parametrize("seed", range(10))
def test_distances_are_those_of_the_real_routes(files, seed):
    rng = random.Random(seed)
    links = [(u, v, rng.randint(0, 9)) for u, v in rng.sample(list(combinations(range(1, 10), 2)), 14)]
    split = files.read(network(links, zones=3, first_thru=4, nodes=9), split_zones=True).graph
    whole, found = files.read(network(links, nodes=9)).graph, dict(nx.all_pairs_dijkstra_path_length(split))
    ends = {v: [end for end, zone in split.nodes(data="zone") if v in (end, zone)] for v in whole}
    for u, v in combinations(whole, 2):
        real = nx.single_source_dijkstra_path_length(whole.subgraph([u, v, *range(4, 10)]), u).get(v)
        assert real == min((found[a][b] for a in ends[u] for b in ends[v] if b in found[a]), default=None)
