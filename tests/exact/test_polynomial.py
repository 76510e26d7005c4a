"""Theorems 2 to 6."""

import random
import subprocess
import sys
from unittest.mock import patch

import networkx as nx
import pytest
import sweep
from definition import cases, is_feasible, optimum, saved
from effort import examples
from hypothesis import assume, given

import combinatorial
import milp_contract as mc
from combinatorial.exact import polynomial
from milp_contract.runtime.budget import OutOfTime


@examples(200)
@given(cases(9, shape="tree"))
def test_tree_algorithms_equal_the_definition(case):
    assume(not case.function)
    edges = (combinatorial.weak_tree if case.weak else combinatorial.weighted_tree)(case.graph, case.alpha, case.beta)
    assert is_feasible(case, edges)
    assert saved(case.graph, edges) == optimum(case)


def out_of_time(instance, tick):
    raise OutOfTime


@given(cases(9, shape="tree"))
def test_a_tree_that_runs_out_of_time_gets_a_feasible_answer(case):
    assume(not case.function)
    with patch.object(polynomial, "contract", out_of_time):
        result = mc.solve(case.graph, time_limit=0.005, **case.options)
    assert is_feasible(case, result.edges)
    assert result.value <= optimum(case) <= result.bound


def test_a_tree_that_runs_out_of_time_still_saves_edges():
    with patch.object(polynomial, "contract", out_of_time):
        result = mc.solve(nx.path_graph(21), 2, 1, method="combinatorial", time_limit=0.5)
    assert (result.value, result.bound) == (10, 20)


@pytest.mark.parametrize("algorithm", ["unit_path", "unit_cycle", "unit_tree", "weighted_tree", "weak_tree"])
def test_both_models_agree_on_a_sample_of_the_sweep(algorithm):
    questions = [question for question in sweep.questions() if question[0] == algorithm and len(question[1]) <= 16]
    for question in random.Random(0).sample(questions, 20):
        assert sweep.disagreements(question) == []


@pytest.mark.parametrize("alpha", [1, "5/4", 2, 7])
@pytest.mark.parametrize("beta", [0, "1/3", "1/2", "9/10", 1, "5/2"])
def test_unit_path_is_optimal_below_beta_one_too(alpha, beta):
    path = nx.path_graph(40)
    edges = combinatorial.unit_path(path, alpha, beta)
    assert mc.verify(path, edges, alpha, beta).feasible
    assert len(edges) == len(combinatorial.weighted_tree(path, alpha, beta))


def test_equal_lengths_count_as_unit_lengths():
    cycle = nx.cycle_graph(12)
    nx.set_edge_attributes(cycle, "0.3", "length")
    assert len(combinatorial.unit_cycle(cycle, 1, "0.6")) == 4


def test_a_deep_tree_needs_no_recursion():
    path = nx.Graph((v, v + 1, {"weight": 1 + v % 2}) for v in range(20_000))
    assert mc.solve(path, 1, 7).value == 7
    assert mc.solve(path, 1, 7, weak=True).value == 7


def test_auto_chooses_for_each_component():
    graph = nx.disjoint_union_all([nx.path_graph(5), nx.cycle_graph(8), nx.complete_graph(4)])
    result = mc.solve(graph, 1, 1)
    assert (result.method, result.value, result.status) == ("combinatorial+cuts", 1 + 2 + 6, "optimal")


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (nx.complete_graph(4), {"beta": 1}),
        (nx.cycle_graph(5), {"beta": 1, "weak": True}),
        (nx.path_graph(5), {"tolerance": lambda d: d - 1}),
    ],
)
def test_the_method_says_what_it_covers(graph, options):
    with pytest.raises(mc.InputError, match=r"covers.*trees and paths"):
        mc.solve(graph, method="combinatorial", **options)


@pytest.mark.parametrize(
    ("algorithm", "graph", "alpha", "message"),
    [
        ("unit_path", nx.star_graph(3), 1, "not a path"),
        ("unit_cycle", nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3)), 1, "not a cycle"),
        ("unit_tree", nx.path_graph(3), 2, "alpha = 1"),
        ("unit_tree", nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 2})]), 1, "one positive length"),
        ("weak_tree", nx.cycle_graph(3), 1, "not a tree"),
    ],
)
def test_an_algorithm_refuses_other_graphs(algorithm, graph, alpha, message):
    with pytest.raises(mc.InputError, match=message):
        getattr(combinatorial, algorithm)(graph, alpha, 1)


def test_the_combinatorial_side_loads_no_solver():
    code = (
        "import combinatorial, importlib, pkgutil, sys\n"
        "for m in pkgutil.walk_packages(combinatorial.__path__, 'combinatorial.'): importlib.import_module(m.name)\n"
        "print({'ortools', 'pulp', 'highspy', 'pysat', 'milp_contract'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
