"""The bound from shortest-path trees, against exhaustive search and against the engine's optima."""

import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from definition import Case, is_feasible, random_case, subsets, with_conditions
from scipy.optimize import approx_fprime
from strategies import labelled_from, solve_with, tuned

import milp_contract as mc
from combinatorial import families
from milp_contract.bounds.path_trees import SCALE, PathTrees, edge_profits
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import region_of
from milp_contract.models.path_tree import most_profit, path_tree, smoothed_profit
from milp_contract.presolve.merges import merges_of
from milp_contract.presolve.probing import probe
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget

pytestmark = pytest.mark.usefixtures("compiled")


def feasible_answers(case, labelled):
    return [labelled.indices(edges) for edges in subsets(case.graph) if is_feasible(case, edges)]


def uneven_path(seed):
    """With edges that are far shorter than a unit of load, whose errors must not add up."""
    draw, graph = random.Random(seed), nx.path_graph(8)
    nx.set_edge_attributes(graph, {edge: draw.choice([1, 2, draw.randint(1, 40)]) for edge in graph.edges}, "weight")
    return Case(graph, Fraction(draw.choice(["1", "11/10", "5/4", "3"])), Fraction(draw.randint(0, 40)), False, None)


def test_the_recurrence_is_exact_on_a_path_and_coarse_loads_lose_no_answer():
    coarser = 0
    for seed in range(60):
        labelled = labelled_from((case := uneven_path(seed)).graph, case.alpha, case.beta)
        answers = feasible_answers(case, labelled)
        for profits in np.random.default_rng(seed).integers(0, 9, (5, 7)):
            trees = [path_tree(labelled.instance, 0, range(7), levels) for levels in (10**4, 1, 2, 5, 17)]
            exact, *rounded = (most_profit(tree, profits[tree.edge]) for tree in trees)
            assert exact == max(profits[answer].sum() for answer in answers) <= min(rounded)
            coarser += exact < max(rounded)
    assert coarser


def test_the_smoothed_profit_is_near_the_greatest_and_has_its_gradient():
    instance = labelled_from(families.with_random_lengths(families.cycle(14), 9, 1), "5/4", 6).instance
    tree, profits = path_tree(instance, 3, range(1, 14), 100), np.random.default_rng(0).integers(-3, 9, 13)
    assert smoothed_profit(tree, profits / 100, 0.001)[0] == pytest.approx(most_profit(tree, profits) / 100, abs=0.01)
    slopes = approx_fprime(profits / 10, lambda profits: smoothed_profit(tree, profits, 0.5)[0])
    assert smoothed_profit(tree, profits / 10, 0.5)[1] == pytest.approx(slopes, abs=1e-4)


@pytest.mark.parametrize("objective", ["edges", "vertices"])
def test_any_division_gives_a_bound(objective):
    applied = tight = 0
    for seed in range(90):
        case = random_case(seed, 8, 8, weak=False, plain=True)
        case = with_conditions(case, seed) if seed % 2 else replace(case, beta=case.beta / 2)
        labelled = labelled_from(case.graph, case.alpha, case.beta, objective=objective, **case.conditions)
        instance, budget = labelled.instance, Budget()
        region = region_of(Paths(instance), range(instance.m), range(instance.n), budget)
        region.candidates = (mergeable := probe(region, budget)).edges
        if mergeable.edges and (profits := edge_profits(region, merges_of(region, mergeable, budget))):
            best = max(map(instance.value, feasible_answers(case, labelled)))
            trees, bracket = PathTrees(region.instance, profits), Bracket(10**9, Route(""))
            sum(trees.run(bracket, lambda edges: None, budget))
            assert bracket.bound >= best
            for scale in 0, 0.1, 1, np.nan:
                division = scale * np.random.default_rng(seed).normal(1, 1, trees.edges.shape)
                assert trees.scaled_bound(division, budget) >= best * SCALE
            applied, tight = applied + 1, tight + (bracket.bound == best)
    assert applied > 25 and tight > applied / 2


@pytest.mark.parametrize(("alpha", "beta", "longest"), [("5/4", 100, 99), ("3/2", 10**19, 10**19), (1, 150, 99)])
def test_a_cycle_is_bounded_within_one_of_what_the_engine_proves(alpha, beta, longest):
    graph = families.with_random_lengths(families.cycle(50), longest, 2)
    result = solve_with(tuned(without=("model", "clique search")), graph, alpha, beta, workers=1)
    assert result.value <= mc.solve(graph, alpha, beta, method="cuts").value <= result.bound <= result.value + 1


def test_the_trees_prove_a_cycle_that_the_engine_takes_long_over():
    result = mc.solve(families.with_random_lengths(families.cycle(150), 99, 3), "5/4", 100, workers=1)
    assert (result.status, result.method, result.engine) == ("optimal", "decomposition", None)


def test_a_cycle_that_the_model_settles_at_once_does_not_wait_for_the_trees():
    result = mc.solve(families.with_random_lengths(families.cycle(20), 99, 1), "5/4", 100, workers=1)
    assert (result.status, result.method) == ("optimal", "cuts") and result.engine


def test_a_search_that_must_end_early_still_gives_its_bound(monkeypatch):
    monkeypatch.setattr(Budget, "share", lambda budget, share: budget.within(0))
    instance = labelled_from(families.with_random_lengths(families.cycle(40), 99, 1), "5/4", 100).instance
    trees, bracket, attempts = PathTrees(instance, dict.fromkeys(range(40), 1)), Bracket(40, Route("")), []
    next(trees.run(bracket, attempts.append, Budget()))
    assert bracket.bound < 25 and sorted(attempts[0]) == [*range(40)]
