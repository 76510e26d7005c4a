"""The rows of the plan, alone and side by side."""

from unittest.mock import patch

import pytest
from definition import cases
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import all_at_once, solve_with, tuned

import milp_contract as mc
from combinatorial import families, gadgets
from milp_contract.bounds.violations import ViolationCache


@pytest.mark.parametrize("workers", [1, 2])
@settings(max_examples=200)
@given(cases(12, 15, shape="general"), st.sampled_from(["edges", "vertices"]))
def test_dolls_equal_exhaustive_search(workers, case, objective):
    strategy = tuned(without=("polynomial", "clique search", "cores", "engine", "first annealing", "idle annealing"))
    result = solve_with(strategy, case.graph, objective=objective, workers=workers, **case.options)
    assume((result.value, result.bound) != (0, 1))  # a single saving makes no doll
    truth = mc.solve(case.graph, method="exhaustive", objective=objective, **case.options).value
    assert (result.value, result.bound) == (truth, truth)


def test_a_small_world_is_not_divided():
    graph = families.with_random_lengths(families.random_graph(150, 3000, 1), 999, 1)
    with patch.object(ViolationCache, "update", side_effect=AssertionError):
        assert mc.solve(graph, "5/4", 5).status == "optimal"


@pytest.mark.parametrize("workers", [1, 2, 4])
def test_engines_that_take_turns_or_run_side_by_side_agree_with_one_alone(workers):
    for graph, alpha, beta in [(families.grid(6, 6), "3/2", 1), (families.geometric(30, 1), 1, 150)]:
        mixed = solve_with(all_at_once(tuned()), graph, alpha, beta, workers=workers)
        assert mixed.value == mixed.bound == mc.solve(graph, alpha, beta, method="cuts").value


@pytest.mark.parametrize("workers", [1, 2])
def test_the_clique_search_finds_the_clique_number_whenever_the_engine_cuts_in(workers, monkeypatch):
    monkeypatch.setattr("milp_contract.bounds.cliques.NODES_PER_STEP", 1)
    for seed in range(10):
        gadget = gadgets.random_gadget("clique", 30, seed)
        for strategy in tuned(without=("model",)), all_at_once(tuned()):
            result = solve_with(strategy, gadget.graph, gadget.alpha, gadget.beta, workers=workers)
            assert result.value == result.bound == gadget.value
