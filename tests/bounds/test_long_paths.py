"""The linear bound from long paths: its rows and its bound against exhaustive search, and against proved optima."""

from itertools import product

import numpy as np
import pytest
from definition import cases, conditioned_case
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from strategies import labelled_from, solve_with, tuned

import milp_contract as mc
from combinatorial import families
from combinatorial.exact import exhaustive
from combinatorial.problem.parts import lifted, split
from milp_contract.bounds.long_paths import LongPaths
from milp_contract.bounds.windows import Windows
from milp_contract.engines.first_order import UNIT, FirstOrder
from milp_contract.graphs.paths import Paths
from milp_contract.models.path_rows import roundings
from milp_contract.presolve.contractible import CandidateSearch
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget

pytestmark = pytest.mark.usefixtures("compiled")


def settled(instance, window_turns):
    windows, candidates = (
        Windows(instance, window_turns, Budget(), first_size=4),
        CandidateSearch(Paths(instance), tuned()),
    )
    sum(windows.run(Bracket(10**9, Route("")), Budget()))
    sum(candidates.run(Budget()))
    paths = LongPaths(instance, candidates.candidates, windows, seed=0)
    sum(paths.run(Bracket(10**9, Route("")), Budget(), patience=2))
    return paths


def best_with_edges_fixed(program, instance, contracted):
    """The rows' optimum when the edges inside these clusters are 1 and the others 0."""
    cluster = instance.clusters(contracted)
    fixed = [(cluster[u] == cluster[v],) * 2 for u, v in instance.edges]
    free = [(0, 1)] * (len(program.point) - instance.m)
    return -linprog(-program.objective, program.matrix / UNIT, program.limits / UNIT, bounds=fixed + free).fun


@examples(70)
@given(cases(10, 14, weak=False), st.sampled_from(["edges", "edges", "vertices"]), st.sampled_from([-1, 0]))
def test_no_row_removes_an_answer_and_the_bound_holds(case, objective, window_turns):
    for part in split(labelled_from(case.graph, case.alpha, case.beta, objective=objective).instance)[1]:
        paths = settled(part.instance, window_turns)
        for answer in exhaustive.ever_better(part.instance, lambda: None):
            assert paths.bound >= (value := part.instance.value(answer))
            if objective == "edges" and len(paths.program.limits):
                assert best_with_edges_fixed(paths.program, part.instance, answer) > value - 1e-6


@pytest.mark.parametrize("objective", ["edges", "vertices"])
@pytest.mark.parametrize(
    ("graph", "beta"), [(families.geometric(40, 2), 130), (families.grid(5, 5), 2), (families.cycle(40), 5)]
)
def test_the_bound_holds_where_clusters_are_large(graph, beta, objective):
    paths = settled(labelled_from(graph, 1, beta, objective=objective).instance, -1)
    best = mc.solve(graph, 1, beta, objective=objective).value
    assert best <= paths.bound <= 2.2 * best


@given(st.lists(st.integers(1, 60), min_size=1, max_size=7), st.integers(0, 120))
def test_each_rounding_keeps_every_packing(lengths, slack):
    for weights, chosen in product(roundings(np.array(lengths), slack), product([0, 1], repeat=len(lengths))):
        assert np.dot(lengths, chosen) > slack or weights @ chosen <= UNIT


def test_the_duals_bound_the_program_at_every_step_and_converge():
    for seed in range(20):
        draw = np.random.default_rng(seed)
        matrix, limits = draw.integers(-UNIT // 4, UNIT, (8, 12)), draw.integers(0, 2 * UNIT, 8)
        program = FirstOrder(objective := draw.integers(0, 9, 12))
        program.add(
            [(dict(enumerate(row)), limit) for row, limit in zip(matrix.tolist(), limits.tolist(), strict=True)]
        )
        best = -linprog(-objective, matrix, limits, bounds=(0, 1)).fun
        for steps in (1, 3, 10, 100, 300, 300):
            program.iterate(steps, Budget())
            assert program.bound() >= int(best - 1e-6)
        assert program.bound() <= best + 1


def test_a_large_additive_instance_gets_its_bound_from_long_paths(monkeypatch):
    monkeypatch.setattr("milp_contract.solver.component.LAST_TURN", 0)
    graph, strategy = families.geometric(250, 1), tuned(large_from=0, max_terminals=4)
    result = solve_with(strategy, graph, 1, 100)
    assert result.method == "paths+search"
    assert result.value < result.bound < 2 * result.value


def test_the_bound_holds_under_conditions():
    for seed in range(120):
        case, objective = conditioned_case(seed, 10, 14, weak=False), "edges" if seed % 3 else "vertices"
        labelled = labelled_from(case.graph, 1, 2 * case.beta, objective=objective, **case.conditions | {"merge": []})
        for part in split(labelled.instance)[1]:
            best = max(map(part.instance.value, exhaustive.ever_better(part.instance)), default=0)
            assert settled(lifted(part.instance), 2).bound >= best, case
