"""Each presolve rule and each cut, against every feasible answer of small graphs."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import pytest
from definition import is_feasible, random_case, subsets, with_conditions
from hypothesis import given
from hypothesis import strategies as st
from ortools.sat.python import cp_model
from strategies import tuned

from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import from_graph
from combinatorial.problem.tolerance import Affine
from milp_contract.bounds.cliques import CliqueSearch
from milp_contract.bounds.violations import ViolationCache
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import region_of
from milp_contract.models.cuts import cuts_model
from milp_contract.models.knapsacks import Knapsack
from milp_contract.models.separation import violated_outside, violated_paths
from milp_contract.models.triples import forbid_triples
from milp_contract.models.unfolding import unfold
from milp_contract.presolve.contractible import CandidateSearch
from milp_contract.presolve.merges import merges_of
from milp_contract.presolve.probing import probe
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import outcome_of
from milp_contract.search.greedy import Greedy, greedy

SEEDS = range(200)  # from 120 on with conditions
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
        case = with_conditions(case, seed) if seed >= 120 else case
        self.tolerance = Affine(case.alpha, case.beta)
        problem = Problem(self.tolerance, case.weak, ["edges", "vertices"][seed % 4 == 0])
        labelled = from_graph(case.graph, problem, **case.conditions)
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


def test_sifting_the_sources_by_cluster_loses_no_violated_path(monkeypatch):
    answers = [(small.region, edges) for small in map(Small, SEEDS[:20]) for edges in list(small.feasible)[1::3]]
    unsifted = [violated_paths(region, edges, 99, FREE) for region, edges in answers]
    monkeypatch.setattr("milp_contract.models.separation.SIFTED_FROM", 0)
    assert any(unsifted) and unsifted == [violated_paths(region, edges, 99, FREE) for region, edges in answers]


def test_rounded_matrices_decide_nothing_that_they_cannot_see():
    hidden = 0
    for small in (small for small in map(Small, SEEDS[:120]) if small.region.rounding):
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
        model = outcome_of(cuts_model(small.region, small.mergeable, small.merges, largest, FREE))
        draw = random.Random(0)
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
        model = outcome_of(cuts_model(small.region, small.mergeable, small.merges, 10**5, FREE))
        if not (small.instance.problem.weak or small.instance.conditions.apart) and unfold(model, FREE):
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
        model = outcome_of(cuts_model(region, mergeable, merges_of(region, mergeable, FREE), 10**5, FREE))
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
        start = Greedy(small.region, FREE).start
        assert small.feasible[tuple(greedy(small.region, start, small.mergeable.edges, FREE, in_blocks))]
