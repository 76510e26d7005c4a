"""Each presolve rule and each cut, against every feasible answer of small graphs."""

import math
import random
from functools import cache
from itertools import combinations, product
from unittest.mock import patch

import networkx as nx
import pytest
from definition import cases, is_feasible, random_case, subsets
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import milp_contract as mc
from combinatorial import families, gadgets
from combinatorial.labelled import from_graph
from combinatorial.tolerance import Affine
from milp_contract.bounds import groups as network
from milp_contract.bounds.clashes import Watch
from milp_contract.bounds.conflicts import ConflictSearch
from milp_contract.core.budget import Budget, OutOfTime
from milp_contract.core.program import Program
from milp_contract.core.region import Ball, Paths, region_of
from milp_contract.engines import Search
from milp_contract.engines.glucose import Glucose
from milp_contract.models.cuts import CutsModel
from milp_contract.models.knapsacks import Knapsack
from milp_contract.models.separation import violated_paths
from milp_contract.models.unfolding import unfold
from milp_contract.presolve.contractible import candidates_of
from milp_contract.presolve.merges import merges_of
from milp_contract.presolve.probing import probe
from milp_contract.search import greedy
from milp_contract.search.sparse_greedy import sparse_greedy
from milp_contract.solver import group, proving

SEEDS = range(120)
FREE = Budget()


@cache
class Small:
    """A case with all its answers, as sets of edges. A closed answer holds every edge inside its clusters."""

    def __init__(self, seed):
        case = random_case(seed, 7, 8, plain=True)
        self.tolerance = Affine(case.alpha, case.beta)
        labelled = from_graph(
            case.graph, self.tolerance, weak=case.weak, objective=["edges", "vertices"][seed % 4 == 0]
        )
        self.instance = instance = labelled.instance
        self.feasible = {tuple(labelled.indices(edges)): is_feasible(case, edges) for edges in subsets(case.graph)}
        self.closed = {
            tuple(e for e, (u, v) in enumerate(instance.edges) if cluster[u] == cluster[v]): cluster
            for cluster in (instance.clusters(edges) for edges, feasible in self.feasible.items() if feasible)
        }
        self.optimum = max(map(instance.value, self.closed))
        self.region = region_of(Paths(instance), range(instance.m), range(instance.n), FREE)
        self.mergeable = probe(self.region, FREE)
        self.merges = merges_of(self.region, self.mergeable, FREE) if self.mergeable.edges else None


def with_merges():
    return [small for small in map(Small, SEEDS) if small.merges]


def test_probing_keeps_every_pair_that_an_answer_merges():
    ruled_out = 0
    for small in map(Small, SEEDS):
        ruled_out += small.instance.weak and (~small.mergeable.matrix).sum()
        for cluster, (u, v) in product(small.closed.values(), combinations(range(small.instance.n), 2)):
            assert small.mergeable.matrix[u, v] or cluster[u] != cluster[v]
    assert ruled_out > 100


@pytest.mark.parametrize("speedup", [1e-9, 3, 1e9], ids=["local searches", "both", "matrix"])
def test_candidates_keep_every_edge_that_an_answer_contracts(speedup, monkeypatch):
    monkeypatch.setattr("milp_contract.presolve.contractible.MATRIX_SPEEDUP", speedup)
    for small in map(Small, SEEDS):
        assert set().union(*small.closed) <= set(candidates_of(small.instance, small.instance.tolerance, FREE))


def test_no_answer_holds_two_merges_in_conflict_and_its_value_is_its_savings():
    for small in with_merges():
        for edges, cluster in small.closed.items():
            held = {y for y, (u, v) in enumerate(small.merges.pairs) if cluster[u] == cluster[v]}
            assert not any(small.merges.conflicts[y] >> z & 1 for y, z in product(held, held))
            assert sum(any(map(held.issuperset, some)) for some in small.merges.savings) == small.instance.value(edges)
        assert ConflictSearch(small.merges).bound() >= small.optimum


def test_only_ends_of_contracted_edges_need_checking():
    for small in map(Small, SEEDS[:50]):
        instance = small.instance
        watch = Watch(instance, instance.tolerance)
        for edges, feasible in small.feasible.items():
            if edges and any(instance.clusters(edges)):
                region = region_of(Paths(instance), edges, range(instance.n), FREE)
                assert (not violated_paths(region, region.candidates, 5, FREE)) == feasible
                assert (not watch.violated_paths(edges, FREE)) == feasible


def best_with(program, fixed):
    """The program's optimum with some variables fixed, or None."""
    model = cp_model.CpModel()
    variables = [model.new_int_var(*[fixed[x]] * 2 if x in fixed else (0, 1), "") for x in range(len(program.ranges))]
    for terms, limit in program.linear_rows():
        model.add(sum(factor * variables[x] for x, factor in terms.items()) <= limit)
    model.maximize(sum(variables[x] for x in program.objective))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None


@pytest.mark.parametrize("largest", [7, 10**5])
def test_no_cut_removes_an_answer_or_changes_its_value(largest):
    """Random candidates provoke every kind of cut; a tiny limit on coefficients provokes rounding."""
    for small in with_merges():
        model, draw = CutsModel(small.region, small.mergeable, small.merges, largest, FREE), random.Random(0)
        for _ in range(30):
            model.separate([draw.random() < 0.5 for _ in model.program.ranges], FREE)
        unfold(model, FREE)
        largest_first = sorted(small.closed, key=len, reverse=True)
        for edges in largest_first[:4] + draw.choices(largest_first, k=2):
            fixed = {x: int(e in edges) for e, x in model.contract.items()}
            assert best_with(model.program, fixed) == small.instance.value(edges)


def test_unfolding_leaves_no_path_row_to_add():
    complete = 0
    for small in with_merges():
        model = CutsModel(small.region, small.mergeable, small.merges, 10**5, FREE)
        if not small.instance.weak and unfold(model, FREE):
            complete += 1
            assert best_with(model.program, {}) == small.optimum
    assert complete > 20


@given(st.lists(st.integers(1, 60), min_size=1, max_size=7), st.integers(0, 200), st.integers(1, 50))
def test_rounded_and_counting_rows_keep_every_packing(weights, room, largest):
    exact = Knapsack.of(dict(enumerate(weights)), room)
    for chosen in product([0, 1], repeat=len(weights)):
        if sum(weight * x for weight, x in zip(weights, chosen, strict=True)) <= room:
            for row in (exact, exact.rounded(largest), *exact.counts()):
                assert sum(weight * chosen[x] for x, weight in row.weights) <= row.room


def test_each_greedy_is_feasible():
    for small in with_merges():
        instance, order = small.instance, small.mergeable.edges
        for blocks_from in (0, 150):
            with patch.object(greedy, "BLOCKS_FROM", blocks_from):
                assert small.feasible[tuple(greedy.greedy(small.region, order, FREE))]
        assert small.feasible[tuple(sorted(sparse_greedy(instance, instance.tolerance, order, FREE)))]
        for _, varied in zip(range(5), greedy.variations(small.region, order, [], FREE), strict=False):
            assert small.feasible[tuple(varied)]


@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_the_core_search_finds_the_optimum_of_any_clauses(seed):
    draw, program, best = random.Random(seed), Program(1), [0]
    variables = [program.binary() for _ in range(10)]
    program.objective = draw.choices(variables, k=14)
    for _ in range(draw.randint(5, 40)):
        first, *rest = draw.sample(variables, draw.randint(2, 4))
        program.any_of(~first, *(draw.choice([~x, ~x, ~x, x]) for x in rest))
    for _ in range(draw.randint(0, 3)):
        program.at_most_one(draw.sample(variables, 3))

    def consider(values):
        best.append(sum(values[x] for x in program.objective))
        return True

    bound = Glucose(program).maximise(Search(1, 14, consider, lambda _: None), FREE)
    assert bound == max(best) == best_with(program, {})


@pytest.mark.parametrize("method", ["auto", "cuts"])
@settings(max_examples=200)
@given(cases(12, 14, shape="general"), st.sampled_from(["edges", "vertices"]))
def test_groups_equal_exhaustive_search(method, case, objective):
    with patch.object(network, "DIVIDE_FROM", 0):
        result = mc.solve(case.graph, method=method, objective=objective, **case.options)
    truth = mc.solve(case.graph, method="exhaustive", objective=objective, **case.options).value
    assert (result.value, result.bound) == (truth, truth)


@settings(max_examples=16)
@given(
    st.integers(0, 1000),
    st.sampled_from([("5/4", 30, False), ("5/4", 45, False), (2, 25, False), ("5/4", 25, True), ("3/2", 0, True)]),
    st.sampled_from(["edges", "vertices"]),
)
def test_groups_give_the_same_optimum_as_the_whole_map(seed, problem, objective):
    graph, (alpha, beta, weak) = families.geometric(300, seed), problem
    divided = mc.solve(graph, alpha, beta, weak=weak, objective=objective)
    with patch.object(network, "DIVIDE_FROM", math.inf):
        whole = mc.solve(graph, alpha, beta, weak=weak, objective=objective)
    assert divided.value == divided.bound == whole.value == whole.bound > 0


def test_a_weak_problem_with_hubs_is_presolved_on_the_matrix():
    """No search is local there, and closing every edge by searches takes minutes."""
    graph = families.with_random_lengths(nx.barabasi_albert_graph(200, 3, seed=1), 99, 1)
    searching = patch("milp_contract.presolve.contractible.Ball", wraps=Ball)
    with searching as searches, patch.object(network, "SMALL_WORLDS", (0, 0)):
        divided = mc.solve(graph, "3/2", 0, weak=True)
    with patch.object(network, "DIVIDE_FROM", math.inf):
        assert divided.value == divided.bound == mc.solve(graph, "3/2", 0, weak=True).value > 0
    assert 0 < searches.call_count < graph.number_of_edges()


def test_a_small_world_is_not_divided():
    graph = families.with_random_lengths(families.random_graph(150, 3000, 1), 999, 1)
    with patch.object(network, "Watch", side_effect=AssertionError):
        assert mc.solve(graph, "5/4", 5).status == "optimal"


def test_a_network_whose_first_round_runs_out_of_time_still_saves_edges():
    with patch.object(Watch, "violated_paths", side_effect=OutOfTime):
        assert mc.solve(families.geometric(160, 3), "5/4", 40, time_limit=1).value > 0


@pytest.mark.parametrize(("alpha", "weak"), [(1, False), ("5/4", False), ("5/4", True)])
def test_a_group_too_large_for_memory_still_gets_an_answer_and_a_bound(alpha, weak):
    graph = families.geometric(160, 3)
    truth = mc.solve(graph, alpha, 40, weak=weak).value
    with patch("milp_contract.core.region.MAX_TERMINALS", 4):
        result = mc.solve(graph, alpha, 40, weak=weak)
    assert 0 < result.value <= truth < result.bound
    assert "memory" in result.notices[-1]


@pytest.mark.parametrize("workers", [1, 2, 4])
def test_engines_that_take_turns_or_run_side_by_side_agree_with_one_alone(workers):
    for graph, alpha, beta in [(families.grid(6, 6), "3/2", 1), (families.geometric(30, 1), 1, 150)]:
        with patch.object(proving, "HEAD_START", 1), patch.object(proving, "ONLY_TURN", 1):
            mixed = mc.solve(graph, alpha, beta, workers=workers)
        assert mixed.value == mixed.bound == mc.solve(graph, alpha, beta, method="cuts").value


@pytest.mark.parametrize("first_steps", [1, 3, 10**9])
def test_the_search_on_conflicts_finds_the_clique_number_whenever_the_engine_cuts_in(first_steps):
    for seed in range(10):
        gadget = gadgets.random_gadget("clique", 30, seed)
        with patch.object(group, "FIRST_STEPS", first_steps), patch.object(proving, "HEAD_START", 10**seed):
            result = mc.solve(gadget.graph, gadget.alpha, gadget.beta)
        assert result.value == result.bound == gadget.value
