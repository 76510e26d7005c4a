"""A count of one takes the singular."""

import networkx as nx
import pytest

import milp_contract as mc
from combinatorial import families, gadgets
from combinatorial.common.counts import counted


def test_counted():
    assert [counted(n, "edge") for n in (0, 1, 1000)] == ["0 edges", "1 edge", "1,000 edges"]
    assert [counted(n, "vertex", "vertices") for n in (1, 2)] == ["1 vertex", "2 vertices"]


def test_one_folded_edge():
    result = mc.solve(nx.Graph([(0, 1), (1, 1)]), beta=1, weight=None)
    assert result.notices == ("folded 1 loop, parallel edge or opposite arc",)


@pytest.mark.parametrize(("n", "message"), [(1, "on 1 vertex has 0 edges, not 5"), (2, "has 1 edge, not 5")])
def test_a_graph_with_only_one_possible_size(n, message):
    with pytest.raises(mc.InputError, match=message):
        families.random_graph(n, 5)


def test_one_number_to_split():
    assert gadgets.partition([3]).source == "Theorem 8: the 1 number has no split into equal sums"


def test_a_size_of_one():
    path = nx.path_graph(3)
    assert str(mc.least_tolerance(path, size=1)) == "the least beta that leaves at most 1 edge is 1"
    assert "at most 1 vertex is" in str(mc.least_tolerance(path, size=1, objective="vertices"))
    assert str(mc.least_tolerance(path, size=0, weak=True)).endswith("at least 1 always remains")


@pytest.mark.usefixtures("few_processes")
def test_a_crosscheck_of_one_edge():
    lines = []
    mc.crosscheck("unit-path", "path", max_cases=1, progress=lines.append)
    assert lines == ["1 case passed; now tiny graphs, up to 1 edge"]
