from unittest.mock import patch

import networkx as nx
import pytest

import milp_contract as mc
from combinatorial import families
from milp_contract.models import distance
from milp_contract.solver import direct


@pytest.mark.parametrize(
    ("graph", "options", "other"),
    [
        (nx.path_graph(9), {}, "exhaustive"),
        (nx.path_graph(9), {"method": "cuts"}, "combinatorial"),
        (nx.path_graph(20), {}, "distance on cpsat"),
        (nx.ladder_graph(6), {"method": "distance"}, "cuts on glucose"),
        (families.grid(7, 7), {}, "cuts on cpsat"),
        (families.grid(7, 7), {"method": "cuts"}, "cuts on glucose"),
    ],
)
def test_the_second_route_differs_from_the_first(graph, options, other):
    result = mc.solve(graph, "3/2", 1, confirm=True, workers=1, **options)
    assert (result.confirmed, result.confirmed_by) == (True, (other,))
    assert f"confirmed by {other}" in str(result)


def test_out_of_time_is_unconfirmed():
    result = mc.solve(families.random_graph(45, 100, 1), 1, 2, confirm=True, time_limit=0.3)
    assert (result.confirmed, result.confirmed_by) == (False, ())
    assert str(result).endswith("unconfirmed") and result.notices == ("unconfirmed: no optimum was proved",)
    assert mc.solve(nx.path_graph(3), 1, 1).confirmed is None


def test_a_disagreement_is_an_error_that_saves_the_instance(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = nx.Graph([("a", "b", {"length": "1/3"}), ("b", "c", {"length": 2})])
    with patch.object(direct.polynomial, "contract", lambda *_: []), pytest.raises(mc.SolverError) as error:
        mc.solve(graph, 1, "1/2", confirm=True)
    (path,) = tmp_path.iterdir()
    assert "DISAGREEMENT" in str(error.value) and path.name in str(error.value)
    file = mc.read(path)
    assert mc.solve(file.graph, file.alpha, file.beta).edges == [("a", "b")]


def test_a_proof_that_needs_no_engine_is_confirmed_by_another_method_or_says_why_not():
    graph = families.geometric(45, 1)
    assert mc.solve(graph, "5/4", 5, confirm=True).confirmed_by[0].startswith("distance")
    with patch.object(distance, "MAX_ROWS", 10):
        result = mc.solve(graph, "5/4", 5, confirm=True)
    assert (result.status, result.confirmed) == ("optimal", False)
    assert "too large" in result.notices[-1]
