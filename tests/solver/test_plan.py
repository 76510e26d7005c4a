"""The rows of the plan, alone and side by side."""

import random
from dataclasses import fields, replace
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import pytest
from definition import mixed_cases
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from strategies import all_at_once, labelled_from, solve_with, tuned

import milp_contract as mc
from combinatorial import families, gadgets
from milp_contract.bounds.violations import ViolationCache
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import FIRST
from milp_contract.runtime.strategy import Strategy
from milp_contract.search.annealer import Annealer
from milp_contract.solver.plan import TABLE
from milp_contract.solver.solving import solve_labelled


@pytest.mark.parametrize("workers", [1, 2])
@examples(200)
@given(mixed_cases(12, 15, shape="general"), st.sampled_from(["edges", "vertices"]))
def test_dolls_equal_exhaustive_search(workers, case, objective):
    strategy = tuned(without=("polynomial", "clique search", "cores", "engine", "first annealing", "idle annealing"))
    result = solve_with(strategy, case.graph, objective=objective, workers=workers, **case.options)
    truth = mc.solve(case.graph, method="exhaustive", objective=objective, **case.options).value
    assert result.value <= truth <= result.bound
    assert result.status == "optimal" or not result.engine  # a single saving makes no doll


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


@pytest.mark.parametrize("missing", [row.name for _, row in TABLE])
def test_no_row_minds_a_bracket_that_is_closed_at_once(missing):
    result = solve_with(all_at_once(tuned(without=(missing,))), nx.complete_graph(4), 1, 0)
    assert (result.value, result.bound) == (0, 0)


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize(("alpha", "beta", "weak", "value"), [(2, 10**5, False, 9660), (1, 10**5, True, 9659)])
def test_a_graph_that_may_lose_every_edge_does_so_in_the_first_step(alpha, beta, weak, value):
    graph = families.with_random_lengths(families.grid(70, 70), 100, 1)
    with patch.object(Annealer, "sweep", side_effect=AssertionError):
        assert mc.solve(graph, alpha, beta, weak=weak, workers=1).value == value


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("digits", [18, 30, 400])
def test_a_weak_answer_does_not_depend_on_the_size_of_the_numbers(digits):
    graph, draw = families.with_random_lengths(families.grid(26, 26), 10**6, 1), random.Random(1)
    small = mc.solve(graph, "3/2", 0, weak=True, method="search", workers=1).value
    for *_, data in graph.edges(data=True):
        data["weight"] = data["weight"] * 10 ** (digits - 6) + draw.randrange(1000)
    assert mc.solve(graph, "3/2", 0, weak=True, method="search", workers=1).value >= 0.9 * small > 0


@pytest.mark.usefixtures("compiled")
def test_the_proof_search_needs_no_time_limit_and_writes_no_certificate():
    graph, phases = families.geometric(60, 3), set()
    strategy = tuned(without=("subproblems",), divide_from=0, large_from=0, max_terminals=0, provable_gap=0)
    result = solve_labelled(
        labelled_from(graph, "3/2", 10, weak=True), strategy, Budget(), progress=lambda p: phases.add(p.phase)
    )
    assert result.value == result.bound == mc.solve(graph, "3/2", 10, weak=True).value
    assert result.method == "steps" and "certifying" not in phases


@pytest.mark.parametrize(("speed", "anneals_first"), [(1000, True), (10**9, False)])
def test_annealing_does_not_wait_for_a_model_that_is_slow_to_build(speed, anneals_first, monkeypatch):
    def build_and_note(c, budget):
        yield from c.build_model(budget)
        annealed.append(c.work_of["first annealing"] > 0)

    monkeypatch.setattr("milp_contract.models.cuts.LITERALS_PER_SECOND", speed)
    annealed, rows = [], tuned(without=("clique search",)).plan
    rows = tuple(replace(row, start=build_and_note) if row.name == "model" else row for row in rows)
    result = solve_with(tuned(plan=rows), families.grid(5, 5), 2, 1, workers=1)
    assert annealed == [anneals_first] and result.value == result.bound == 29


def test_the_manual_shows_the_plan_and_its_sizes():
    page = (Path(__file__).parents[2] / "docs/plan.md").read_text(encoding="utf-8")
    shown = {cells[0]: cells for cells in (line.strip("| ").split(" | ") for line in page.splitlines())}
    for _, row in TABLE:
        assert shown[row.name][2] == ("first" if row.weight == FIRST else f"{row.weight:g}")
    assert {f"`{field.name}`" for field in fields(Strategy)[7:]} <= shown.keys()
