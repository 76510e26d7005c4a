"""`mc.levels` against enumeration, and `result.cluster_of`."""

import threading
from dataclasses import replace

import networkx as nx
import pytest
from definition import conditioned_case, is_feasible, optimum, random_case

import milp_contract as mc
from milp_contract.solver.levels import NESTED


@pytest.mark.parametrize("seed", [*range(10), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 300))])
def test_each_level_is_the_best_that_keeps_the_one_before(seed):
    case = replace((conditioned_case if seed % 2 else random_case)(seed, 6, 7), function=None)
    if not is_feasible(case, case.conditions.get("merge", [])):  # they were drawn for a function
        case.conditions["merge"] = []
    objective = "edges" if seed % 3 else "vertices"
    tolerances = [(case.alpha, case.beta), (case.alpha, 2 * case.beta + 1), (2 * case.alpha, 2 * case.beta + 1)]
    results = mc.levels(case.graph, tolerances, weak=case.weak, objective=objective, **case.conditions)
    for (alpha, beta), result in zip(tolerances, results, strict=True):
        case = replace(case, alpha=alpha, beta=beta)
        assert is_feasible(case, result.edges)
        assert result.value == result.bound == optimum(case, objective)
        members = result.graph.nodes(data="members")
        assert result.cluster_of == {v: cluster for cluster, some in members for v in some}
        case = replace(case, conditions=case.conditions | {"merge": result.edges})


def test_a_level_may_fall_short_of_the_free_optimum_and_says_what_its_bound_is_about():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("a", "b", 1), *(("b", leaf, 2) for leaf in "xyz"), ("a", "c", 9)])
    graph.add_weighted_edges_from(("c", leaf, 2) for leaf in "uvw")
    fine, coarse = mc.levels(graph, [(1, 1), (1, 4)])
    assert (fine.edges, coarse.value, coarse.status, mc.solve(graph, beta=4).value) == ([("a", "b")], 4, "optimal", 6)
    assert (NESTED in fine.notices, NESTED in coarse.notices) == (False, True)


def test_levels_take_the_whole_star_where_contracting_again_takes_two_edges():
    star = nx.star_graph(6)
    first, second = mc.levels(star, [(1, 1), (1, 2)])
    assert (second.value, first.value + mc.solve(first.graph, beta=1).value) == (6, 2)


def test_after_a_stop_the_levels_that_are_left_keep_the_answer():
    stop, graph = threading.Event(), nx.grid_2d_graph(5, 5)
    stop.set()
    results = mc.levels(graph, iter([(1, 1), (2, 3)]), stop=stop, merge=[((0, 0), (0, 1))], keep=iter([(4, 4)]))
    assert [(result.edges, result.status) for result in results] == [([((0, 0), (0, 1))], "feasible")] * 2


@pytest.mark.parametrize(
    ("tolerances", "message"),
    [
        ([(2, 1), (1, 5)], "level 2: alpha falls from 2 to 1"),
        ([(1, 1), (2, 1), (3, "0.5")], "level 3: beta falls from 1 to 0.5"),
        ([(1, 1), (1, -1)], "level 2: beta must not be negative"),
        ((2, 1), "level 1: a tolerance is a pair"),
        (["21"], "level 1: a tolerance is a pair"),
        ([{1, 2}], "level 1: a tolerance is a pair"),
        ([], "a pair .* for each level"),
        (None, "a pair .* for each level"),
    ],
)
def test_bad_tolerances_are_named(tolerances, message):
    with pytest.raises(mc.InputError, match=message):
        mc.levels(nx.path_graph(3), tolerances)
