"""Each presolve rule and each cut, against every feasible answer of small graphs."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from unittest.mock import patch

import networkx as nx
import pytest
from definition import cases, is_feasible, random_case, subsets
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model
from strategies import all_at_once, solve_with, tuned

import milp_contract as mc
from combinatorial import families, gadgets
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import from_graph
from combinatorial.problem.tolerance import Affine
from milp_contract.bounds.cliques import CliqueSearch
from milp_contract.bounds.violations import ViolationCache
from milp_contract.graphs.paths import Ball, Paths
from milp_contract.graphs.region import region_of
from milp_contract.models.cuts import CutsModel
from milp_contract.models.knapsacks import Knapsack
from milp_contract.models.separation import violated_outside, violated_paths
from milp_contract.models.triples import forbid_triples
from milp_contract.models.unfolding import unfold
from milp_contract.presolve.contractible import CandidateSearch
from milp_contract.presolve.merges import merges_of
from milp_contract.presolve.probing import probe
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.scheduler import Scheduler
from milp_contract.search.greedy import greedy
from milp_contract.solver.exact import ExactSolver

SEEDS = range(120)
FREE = Budget()


@cache
class Small:
    """A case with all its answers, as sets of edges. A closed answer holds every edge inside its clusters."""

    def __init__(self, seed):
        case = random_case(seed, 7, 8, plain=True)
        if seed % 5 == 4:  # the matrices are then rounded, and cannot tell these lengths from equal ones
            for i, (*_, data) in enumerate(case.graph.edges(data=True)):
                data["weight"] = data["weight"] * 10 ** (seed * 3 + 8) + (i + seed) % 3 - 1
            case.beta *= 10 ** (seed * 3 + 8)
        self.tolerance = Affine(case.alpha, case.beta)
        labelled = from_graph(case.graph, Problem(self.tolerance, case.weak, ["edges", "vertices"][seed % 4 == 0]))
        self.instance = instance = labelled.instance
        self.feasible = {tuple(labelled.indices(edges)): is_feasible(case, edges) for edges in subsets(case.graph)}
        self.closed = {
            tuple(e for e, (u, v) in enumerate(instance.edges) if cluster[u] == cluster[v]): cluster
            for cluster in (instance.clusters(edges) for edges, feasible in self.feasible.items() if feasible)
        }
        self.optimum = max(map(instance.value, self.closed))
        self.region = region_of(Paths.for_presolve(instance), range(instance.m), range(instance.n), FREE)
        self.mergeable = probe(self.region, FREE)
        self.merges = merges_of(self.region, self.mergeable, FREE) if self.mergeable.edges else None


def with_merges():
    return [small for small in map(Small, SEEDS) if small.merges]


def test_probing_keeps_every_pair_that_an_answer_merges():
    ruled_out = 0
    for small in map(Small, SEEDS):
        ruled_out += small.instance.problem.weak and (~small.mergeable.matrix).sum()
        for cluster, (u, v) in product(small.closed.values(), combinations(range(small.instance.n), 2)):
            assert small.mergeable.matrix[u, v] or cluster[u] != cluster[v]
    assert ruled_out > 100


@pytest.mark.parametrize("speedup", [1e-9, 3, 1e9], ids=["local searches", "both", "matrix"])
def test_candidates_keep_every_edge_that_an_answer_contracts(speedup):
    for small in map(Small, SEEDS):
        sum((search := CandidateSearch(Paths.for_presolve(small.instance), tuned(), speedup)).run(FREE))
        assert set().union(*small.closed) <= set(search.candidates)


def test_no_answer_holds_two_merges_in_conflict_and_its_value_is_its_savings():
    for small in with_merges():
        for edges, cluster in small.closed.items():
            held = {y for y, (u, v) in enumerate(small.merges.pairs) if cluster[u] == cluster[v]}
            assert not any(small.merges.conflicts[y] >> z & 1 for y, z in product(held, held))
            assert sum(any(map(held.issuperset, some)) for some in small.merges.savings) == small.instance.value(edges)
        assert CliqueSearch(small.merges).bound() >= small.optimum


def test_only_ends_of_contracted_edges_need_checking():
    for small in map(Small, SEEDS[:50]):
        instance = small.instance
        cache = ViolationCache(instance)
        for edges, feasible in small.feasible.items():
            if edges and any(instance.clusters(edges)):
                region = region_of(Paths(instance), edges, range(instance.n), FREE)
                assert (not violated_paths(region, region.candidates, 5, FREE)) == feasible
                assert (not cache.violated_paths(edges, FREE)) == feasible


def test_rounded_matrices_decide_nothing_that_they_cannot_see():
    hidden = 0
    for small in (small for small in map(Small, SEEDS) if small.region.rounding):
        for edges, feasible in small.feasible.items():
            if any(small.instance.clusters(edges)):
                seen, unseen = violated_paths(small.region, edges, 5, FREE), violated_outside(small.region, edges, FREE)
                assert (not seen and not unseen) == feasible
                hidden += bool(unseen and not seen)
    assert hidden


def best_with(program, fixed):
    """The program's optimum with some variables fixed, or None."""
    model = cp_model.CpModel()
    variables = [model.new_int_var(*[fixed[x]] * 2 if x in fixed else (0, 1), "") for x in range(len(program.ranges))]
    for terms, limit in program.snapshot().linear_rows():
        model.add(sum(factor * variables[x] for x, factor in terms.items()) <= limit)
    model.maximize(sum(variables[x] for x in program.objective))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None


@pytest.mark.parametrize("largest", [7, 10**5])
def test_no_cut_removes_an_answer_or_changes_its_value(largest):
    """Random solutions provoke every kind of cut; a tiny limit on coefficients provokes rounding."""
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
        if not small.instance.problem.weak and unfold(model, FREE):
            complete += 1
            assert best_with(model.program, {}) == small.optimum
    assert complete > 20


def test_no_answer_contracts_a_forbidden_triple_and_each_infeasible_triple_is_excluded():
    forbidden = 0
    for seed in range(12):
        case = replace(random_case(seed, 10, 12, shape="general", plain=True, weak=False), alpha=Fraction(1))
        case = replace(case, beta=2 * sorted(length for *_, length in case.graph.edges(data="weight"))[-1])
        labelled = from_graph(case.graph, Problem(Affine(case.alpha, case.beta)))
        region = region_of(Paths(labelled.instance), range(labelled.instance.m), range(labelled.instance.n), FREE)
        mergeable = probe(region, FREE)
        model = CutsModel(region, mergeable, merges_of(region, mergeable, FREE), 10**5, FREE)
        known = len(model.program.clauses)
        forbid_triples(model, FREE)
        triples = set(map(frozenset, model.program.clauses[known:]))
        forbidden += len(triples)
        fitting = {two for two in combinations(model.contract, 2) if is_feasible(case, labelled.pairs(two))}
        for edges in combinations(model.contract, 3):
            is_forbidden = frozenset(~model.contract[e] for e in edges) in triples
            if fitting.issuperset(combinations(edges, 2)):
                assert is_forbidden != is_feasible(case, labelled.pairs(edges))
    assert forbidden > 5


@given(st.lists(st.integers(1, 60), min_size=1, max_size=7), st.integers(0, 200), st.integers(1, 50))
def test_rounded_and_counting_rows_keep_every_packing(weights, slack, largest):
    exact = Knapsack.of(dict(enumerate(weights)), slack)
    for chosen in product([0, 1], repeat=len(weights)):
        if sum(weight * x for weight, x in zip(weights, chosen, strict=True)) <= slack:
            for row in (exact, exact.rounded(largest), *exact.counts()):
                assert sum(weight * chosen[x] for x, weight in row.weights) <= row.slack


@pytest.mark.parametrize("in_blocks", [False, True])
def test_the_greedy_is_feasible(in_blocks):
    for small in with_merges():
        assert small.feasible[tuple(greedy(small.region, small.mergeable.edges, FREE, in_blocks))]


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
def test_subproblems_on_rings_of_components_agree_with_the_whole(weak):
    """With α just above 1 paths stay violated far beyond a subproblem's region, which makes for many joins."""
    for seed in range(25):
        draw, graph = random.Random(seed), nx.circular_ladder_graph(12)
        nx.set_edge_attributes(
            graph, {edge: draw.choice([30, 40, 60, 130, 150, 200]) for edge in graph.edges}, "weight"
        )
        divided = solve_with(
            tuned("cuts", engine="glucose", divide_from=20), graph, "1001/1000", 100, weak=weak, workers=1
        )
        assert divided.value == divided.bound == mc.solve(graph, "1001/1000", 100, weak=weak).value


@pytest.mark.parametrize("method", ["auto", "cuts"])
@settings(max_examples=200)
@given(cases(12, 14, shape="general"), st.sampled_from(["edges", "vertices"]))
def test_subproblems_equal_exhaustive_search(method, case, objective):
    result = solve_with(tuned(method, divide_from=0, large_from=0), case.graph, objective=objective, **case.options)
    truth = mc.solve(case.graph, method="exhaustive", objective=objective, **case.options).value
    assert (result.value, result.bound) == (truth, truth)


@settings(max_examples=16)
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


@pytest.mark.parametrize("workers", [1, 2])
@settings(max_examples=200)
@given(cases(12, 15, shape="general"), st.sampled_from(["edges", "vertices"]))
def test_dolls_equal_exhaustive_search(workers, case, objective):
    strategy = tuned(without=("polynomial", "clique search", "cores", "engine", "first annealing", "idle annealing"))
    result = solve_with(strategy, case.graph, objective=objective, workers=workers, **case.options)
    assume((result.value, result.bound) != (0, 1))  # a single saving makes no doll
    truth = mc.solve(case.graph, method="exhaustive", objective=objective, **case.options).value
    assert (result.value, result.bound) == (truth, truth)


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


def test_a_small_world_is_not_divided():
    graph = families.with_random_lengths(families.random_graph(150, 3000, 1), 999, 1)
    with patch.object(ViolationCache, "update", side_effect=AssertionError):
        assert mc.solve(graph, "5/4", 5).status == "optimal"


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
