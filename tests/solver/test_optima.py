"""All optima, against the definition."""

import math
import threading
from unittest.mock import patch

import networkx as nx
import pytest
from definition import clusters, conditioned_case, is_feasible, optimum, random_case, saved, subsets

import milp_contract as mc
from combinatorial import families
from milp_contract.models import other_optima
from milp_contract.models.other_optima import Sightings
from milp_contract.solver import optima, plan


def as_sets(edges):
    return set(map(frozenset, edges))


@pytest.mark.parametrize("provers", [(), ("cores",), ("cores", "dolls")], ids=["cores", "dolls", "engine"])
@pytest.mark.parametrize(
    "seeds", [range(60), pytest.param(range(60, 900), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_optima_equal_the_definition(seeds, provers, monkeypatch):
    monkeypatch.setattr(optima, "strategy_for", lambda method: plan.strategy_for(method, without=provers))
    for seed in seeds:
        monkeypatch.setattr(other_optima, "FEW", 30 if seed % 5 else 1)
        case = (conditioned_case if seed % 2 == 0 else random_case)(seed + 1000 * len(provers), 7, 8)
        objective = "edges" if seed % 3 else "vertices"
        best = optimum(case, objective)
        as_good = (edges for edges in subsets(case.graph) if saved(case.graph, edges, objective) == best)
        truth = {clusters(edges) for edges in as_good if is_feasible(case, edges)}
        uses = {frozenset(e): {any(c.issuperset(e) for c in each) for each in truth} for e in case.graph.edges}
        kinds = [{edge for edge in uses if uses[edge] == kind} for kind in ({True}, {True, False}, {False})]
        for most in 1000, 1:
            found = mc.optima(case.graph, most=most, objective=objective, **case.options)
            listed = list(map(clusters, found.answers))
            assert found.value == best and found.complete == (len(truth) <= most), case
            assert len(listed) == len(truth.intersection(listed)) == min(most, len(truth)), case
            assert found.count == len(truth) or (found.count is None and len(truth) > most), case
            assert list(map(as_sets, (found.always, found.sometimes, found.never))) == kinds, case


def test_components_multiply_without_being_listed():
    found = mc.optima(nx.disjoint_union_all([nx.path_graph(4)] * 50), 1, 1, most=5)
    assert (found.count, len(found.answers), found.complete, len(found.sometimes)) == (3**50, 5, False, 150)


def test_a_cycle_of_contractible_edges_is_one_cluster_however_it_is_spanned():
    graph = nx.path_graph(12)
    graph.add_edge(0, 11)
    assert mc.optima(graph, 1, 6).count == 1


@pytest.mark.usefixtures("compiled")
def test_the_kinds_of_a_large_map_agree_with_conditioned_solves():
    graph = families.geometric(300, 2)
    found = mc.optima(graph, "5/4", 50, most=3)
    assert len(found.always) + len(found.sometimes) + len(found.never) == graph.number_of_edges()
    for edges, can_do_without in (found.always[:4], False), (found.sometimes[:4], True):
        assert {mc.solve(graph, "5/4", 50, apart=[edge]).value == found.value for edge in edges} == {can_do_without}


def test_a_stop_leaves_edges_undecided_and_never_decides_one_wrongly():
    graph, stop, note = families.grid(4, 4), threading.Event(), Sightings.note
    whole = mc.optima(graph, 1, 1)
    with patch.object(Sightings, "note", lambda *args: (note(*args), stop.set())):
        found = mc.optima(graph, 1, 1, stop=stop, workers=1)
    assert (found.complete, found.count, found.always) == (False, None, [])
    assert set() < set(found.sometimes) < set(whole.sometimes) and "undecided" in found.notices[-1]
    assert "at least 2" in str(found) and "undecided" in str(found)


def test_without_a_proof_nothing_is_called_an_optimum():
    found = mc.optima(families.grid(5, 5), 2, 1, time_limit=0)
    assert found.value < found.bound and (found.answers, found.never, found.complete) == ([], [], False)


@pytest.mark.parametrize("most", [0, -1, 1.5, True, None])
def test_a_bad_most_is_named(most):
    with pytest.raises(mc.InputError, match="most must be"):
        mc.optima(nx.path_graph(3), 1, 1, most=most)


def test_the_picture_has_a_legend_of_the_kinds():
    graph = nx.Graph([("$a", "b", {"length": 1}), ("b", "c", {"length": 1}), ("c", "d", {"length": 5})])
    (axes,) = mc.plot(mc.optima(graph, 1, 1)).axes
    texts = [text.get_text() for text in axes.get_legend().get_texts()]
    assert texts == ["merged in every optimum (0)", "in some (2)", "in none (1)"]


def test_a_counterexample_names_the_wrong_turns():
    graph = nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 1}), (2, 3, {"weight": 2})])
    assert mc.solve(graph, 3, "2/3").value == 2
    found = mc.crosscheck("greedy", instances=[graph], alpha=3, beta="2/3", out=None).counterexample
    lengths = [
        found.graph.edges[edge]["weight"] for edge in (found.merged_in_no_optimum, found.merged_in_every_optimum)
    ]
    assert lengths[0] < lengths[1] and "which no optimum merges" in str(found)


def test_many_optima_are_counted_after_the_edges_are_sorted():
    found = mc.optima(nx.path_graph(13), 1, 3)
    assert (found.count, len(found.answers), found.complete) == (math.comb(12, 3), 220, True)
    assert mc.optima(nx.path_graph(13), 1, 3, most=219).count is None


def test_dolls_alone_list_every_optimum(monkeypatch):
    monkeypatch.setattr(optima, "strategy_for", lambda method: plan.strategy_for(method, without=("cores", "engine")))
    assert mc.optima(families.grid(5, 5), 2, 1, workers=1, time_limit=30).count == 248
