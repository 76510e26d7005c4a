"""A graph solved in subproblems, against the same graph solved whole."""

import math
import random
from dataclasses import replace
from itertools import combinations
from unittest.mock import patch

import networkx as nx
import pytest
from definition import is_feasible, mixed_cases, random_case
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from strategies import solve_with, tuned

import milp_contract as mc
from combinatorial import families
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import from_graph
from combinatorial.problem.tolerance import Affine
from milp_contract.bounds.violations import ViolationCache
from milp_contract.graphs.paths import Ball, Paths
from milp_contract.graphs.region import region_of
from milp_contract.models.separation import violated_outside, violated_paths
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.scheduler import Scheduler
from milp_contract.solver.exact import ExactSolver

FREE = Budget()


def test_a_subproblem_is_offered_only_what_is_feasible_in_the_whole_graph():
    """Its region may lack the path that an answer violates. Counting such an answer once made a bound rise."""
    outside_matters = 0
    for seed in range(150):
        case, draw = random_case(seed, 14, 18, shape="general", plain=True, weak=False), random.Random(seed)
        labelled = from_graph(case.graph, Problem(Affine(case.alpha, case.beta + 2)))
        instance, case = labelled.instance, replace(case, beta=case.beta + 2)
        ends = {v for e in draw.sample(range(instance.m), 3) for v in instance.edges[e]}
        candidates = [e for e, edge in enumerate(instance.edges) if ends.issuperset(edge)]
        vertices = {w for v in ends for w, _ in instance.adjacency[v]}
        bracket = Bracket(instance.m, Route("cuts"))
        strategy, scheduler = tuned("cuts", engine="glucose"), Scheduler(FREE)
        scheduler.add(ExactSolver(Paths(instance), candidates, vertices, bracket, strategy), strategy.subplan)
        scheduler.run(1)
        subsets_of = (some for size in range(len(candidates) + 1) for some in combinations(candidates, size))
        best_first = sorted(subsets_of, key=instance.value, reverse=True)
        best = next(some for some in best_first if is_feasible(case, labelled.pairs(some)))
        assert is_feasible(case, labelled.pairs(bracket.answer.edges))
        assert bracket.value == bracket.bound == instance.value(best)

        region = region_of(Paths(instance), candidates, sorted(vertices), FREE)
        for some in draw.sample(best_first, min(10, len(best_first))):
            inside = [e for e in region.candidates if region.origin[e] in some]
            if inside and not violated_paths(region, inside, 1, FREE):
                outside_matters += (is_violated := bool(violated_outside(region, inside, FREE)))
                assert is_violated != is_feasible(case, labelled.pairs(some))
    assert outside_matters


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("seeds", [range(10), pytest.param(range(10, 40), marks=pytest.mark.slow)], ids=["few", "many"])
def test_subproblems_on_rings_of_components_agree_with_the_whole(seeds, weak):
    """With α just above 1 paths stay violated far beyond a subproblem's region, which makes for many joins."""
    for seed in seeds:
        draw, graph = random.Random(seed), nx.circular_ladder_graph(12)
        nx.set_edge_attributes(
            graph, {edge: draw.choice([30, 40, 60, 130, 150, 200]) for edge in graph.edges}, "weight"
        )
        divided = solve_with(
            tuned("cuts", engine="glucose", divide_from=20), graph, "1001/1000", 100, weak=weak, workers=1
        )
        assert divided.value == divided.bound == mc.solve(graph, "1001/1000", 100, weak=weak).value


@pytest.mark.parametrize("method", ["auto", "cuts"])
@examples(200)
@given(mixed_cases(12, 14, shape="general"), st.sampled_from(["edges", "vertices"]))
def test_subproblems_equal_exhaustive_search(method, case, objective):
    result = solve_with(tuned(method, divide_from=0, large_from=0), case.graph, objective=objective, **case.options)
    truth = mc.solve(case.graph, method="exhaustive", objective=objective, **case.options).value
    assert (result.value, result.bound) == (truth, truth)


@examples(16)
@given(
    st.integers(0, 1000),
    st.sampled_from([("5/4", 30, False), ("5/4", 45, False), (2, 25, False), ("5/4", 25, True), ("3/2", 0, True)]),
    st.sampled_from(["edges", "vertices"]),
)
def test_subproblems_give_the_same_optimum_as_the_whole_map(seed, problem, objective):
    graph, (alpha, beta, weak) = families.geometric(300, seed), problem
    divided = mc.solve(graph, alpha, beta, weak=weak, objective=objective)
    whole = solve_with(tuned(divide_from=math.inf), graph, alpha, beta, weak=weak, objective=objective)
    assert divided.value == divided.bound == whole.value == whole.bound > 0


def test_a_weak_problem_with_hubs_is_presolved_on_the_matrix():
    """No search is local there, and closing every edge by searches takes minutes."""
    graph = families.with_random_lengths(nx.barabasi_albert_graph(200, 3, seed=1), 99, 1)
    searching = patch("milp_contract.presolve.contractible.Ball", wraps=Ball)
    with searching as searches:
        divided = solve_with(tuned(small_worlds=(0, 0)), graph, "3/2", 0, weak=True)
    assert (
        divided.value == divided.bound == solve_with(tuned(divide_from=math.inf), graph, "3/2", 0, weak=True).value > 0
    )
    assert 0 < searches.call_count < graph.number_of_edges()


def test_a_network_whose_first_round_runs_out_of_time_still_saves_edges():
    with patch.object(ViolationCache, "update", side_effect=OutOfTime):
        assert mc.solve(families.geometric(160, 3), "5/4", 40, time_limit=1).value > 0


@pytest.mark.parametrize(("alpha", "weak"), [(1, False), ("5/4", False), ("5/4", True)])
def test_a_subproblem_too_large_for_memory_still_gets_an_answer_and_a_bound(alpha, weak):
    graph = families.geometric(160, 3)
    truth = mc.solve(graph, alpha, 40, weak=weak).value
    result = solve_with(tuned(max_terminals=4, without=("windows",)), graph, alpha, 40, weak=weak)
    assert 0 < result.value <= truth < result.bound
    assert "memory" in result.notices[-1]
