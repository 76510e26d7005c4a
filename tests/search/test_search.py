"""The local search against the definition: its test of feasibility, its count of the value, and what it offers."""

import random
import threading
from dataclasses import replace
from fractions import Fraction
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from definition import Case, cases, conditioned_case, is_feasible, optimum, random_case, saved
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from strategies import labelled_from, solve_with, tuned

import milp_contract as mc
from combinatorial import families
from combinatorial.problem.parts import lifted, split
from milp_contract.graphs.rounding import Rounding
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import outcome_of
from milp_contract.search import moves
from milp_contract.search.compiled import KERNELS, hub_labels, measured_trees
from milp_contract.search.forest import VALUE, WORK, is_merged, toggle
from milp_contract.search.local_search import LocalSearch
from milp_contract.search.oracle import FAR, aim, blank_labels, distance, distance_matrix, release, required_matrix
from milp_contract.search.rounding import rounded

FREE = Budget()
objectives = st.sampled_from(["edges", "vertices"])
pytestmark = pytest.mark.usefixtures("compiled")


def components(case, objective):
    """What the search is given, each as a case of its own: connected, with the zero lengths contracted."""
    for part in split(labelled_from(case.graph, objective=objective, **case.options).instance)[1]:
        instance, graph = part.instance, nx.Graph()
        graph.add_weighted_edges_from((*ends, x) for ends, x in zip(instance.edges, instance.lengths, strict=True))
        function = (lambda d, f=instance.problem.tolerance: f(int(d))) if case.function else None
        beta = 0 if case.function else instance.problem.tolerance.beta
        yield instance, Case(graph, case.alpha, beta, case.weak, function)


def labels_for(graph, radius=FAR):
    return outcome_of(hub_labels(graph, measured_trees(graph, 0, FREE), radius, FREE))


def walk_on(instance, oracle):
    graph = rounded(instance)
    if not graph.affine:
        distances = required_matrix(instance, FREE)
    else:
        made = {"matrix": distance_matrix, "labels": lambda *_: labels_for(graph)}
        distances = made.get(oracle, lambda *_: blank_labels(instance.n, 0))(graph, FREE)
    return moves.new_walk(graph, distances, np.arange(instance.m), graph.before, 0)


def held(instance, walk):
    return [instance.edges[e] for e in np.flatnonzero(walk.forest.contracted)]


@pytest.mark.parametrize("oracle", ["matrix", "labels", "none"])
@examples(150)
@given(cases(10, 16), objectives, st.integers(0, 999))
def test_an_edge_is_taken_exactly_if_it_fits(oracle, case, objective, seed):
    """Rounded lengths and missing distances may refuse an edge that fits, and never take one that does not."""
    for instance, part in components(case, objective):
        walk = walk_on(instance, oracle)
        is_exact = oracle != "none" and not Rounding(instance).margin
        for e in random.Random(seed).sample(range(instance.m), instance.m) * (walk.graph.allowance >= 0):
            if not is_merged(walk.graph, walk.forest, e):
                before = held(instance, walk)
                fits = is_feasible(part, [*before, instance.edges[e]])
                moves.move(
                    walk,
                    e,
                    saved(part.graph, [*before, instance.edges[e]], objective)
                    - saved(part.graph, before, objective)
                    - 0.5,
                    0.0,
                    False,
                )
                assert walk.forest.contracted[e] == fits or (fits and not is_exact)


@examples(150)
@given(cases(10, 16), objectives, st.integers(0, 999))
def test_each_change_keeps_count_of_the_value(case, objective, seed):
    draw = random.Random(seed)
    for instance, part in components(case, objective):
        walk = walk_on(instance, "none")
        for e in draw.choices(range(instance.m), k=30):
            if walk.forest.contracted[e] or not is_merged(walk.graph, walk.forest, e):
                toggle(walk.graph, walk.forest, e)
                assert walk.forest.counters[VALUE] == saved(part.graph, held(instance, walk), objective)


@pytest.mark.parametrize("oracle", ["matrix", "labels", "none"])
@examples(100)
@given(cases(12, 20), objectives)
def test_annealing_stays_feasible_however_hot(oracle, case, objective):
    for instance, part in components(case, objective):
        walk = walk_on(instance, oracle)
        for until in range(3000, 30_000 * (walk.graph.allowance >= 0), 3000):
            KERNELS(moves.anneal)(walk, np.arange(instance.m), moves.Schedule(0, 30_000, 3.0, 0.3, 0.0, 0.5), until)
            assert is_feasible(part, held(instance, walk))
            assert walk.forest.counters[VALUE] == saved(part.graph, held(instance, walk), objective)


def test_the_interpreter_makes_the_same_moves_as_the_machine_code():
    """It also checks every index, which machine code does not."""
    for seed in range(60):
        for instance, _ in components(random_case(seed, 12, 20), "edges"):
            walks = [walk_on(instance, ["matrix", "labels", "none"][seed % 3]) for _ in range(2)]
            if walks[0].graph.allowance >= 0:
                for walk, anneal in zip(walks, (moves.anneal, KERNELS(moves.anneal)), strict=True):
                    anneal(walk, np.arange(instance.m), moves.Schedule(0, 4000, 2.0, 0.3, 0.01, 0.5), 4000)
                assert held(instance, walks[0]) == held(instance, walks[1])
                assert walks[0].random == walks[1].random


def test_hub_labels_give_every_distance():
    graph = rounded(labelled_from(families.geometric(150, 2), 1, 1).instance)
    labels, matrix, table = (
        labels_for(graph),
        distance_matrix(graph, FREE).matrix,
        np.full(150, FAR),
    )
    for s in range(0, 150, 5):
        aim(labels, table, s)
        assert [distance(labels, table, s, t) for t in range(150)] == matrix[s].tolist()
        release(labels, table, s)
    assert labels.size.mean() < 30


@examples(100)
@given(cases(), objectives, st.sampled_from([0, 1500]))
def test_the_method_needs_no_engine_and_its_bound_holds(case, objective, labels_from):
    result = solve_with(tuned("search", labels_from=labels_from), case.graph, objective=objective, **case.options)
    assert is_feasible(case, result.edges)
    assert result.value <= optimum(case, objective) <= result.bound
    assert result.engine is None and result.method in ("search", "presolve")


@pytest.mark.parametrize(("alpha", "beta", "weak"), [("3/2", 60, False), (1, 100, False), ("3/2", 20, True)])
@pytest.mark.parametrize("objective", ["edges", "vertices"])
def test_it_comes_close_to_the_optimum(alpha, beta, weak, objective):
    graph, problem = families.geometric(50, 1), {"weak": weak, "objective": objective}
    found = mc.solve(graph, alpha, beta, method="search", workers=1, **problem)
    assert found.value >= 0.95 * mc.solve(graph, alpha, beta, **problem).value


def test_threads_that_share_a_graph_beat_the_greedy_start():
    graph, strategy = families.geometric(700, 1), tuned("search", split_from=0, labels_from=0)
    assert solve_with(strategy, graph, 2, 100).value > mc.solve(graph, 2, 100, method="greedy").value


def test_a_function_with_many_distances_is_asked_at_few():
    graph, asked = families.with_random_lengths(families.grid(15, 15), 10**9, 1), set()

    def tolerance(d):
        asked.add(d)
        return d / 2 - 5 * 10**8

    result = mc.solve(graph, tolerance=tolerance, method="search", workers=1)
    assert len(asked) < 225**2 / 5
    assert result.value >= 0.95 * mc.solve(graph, 2, 5 * 10**8, method="search", workers=1).value


@pytest.mark.parametrize("method", ["auto", "cuts", "search", "greedy", "distance", "exhaustive"])
@examples(25)
@given(cases(), objectives)
def test_a_start_is_never_lost(method, case, objective):
    best = mc.solve(case.graph, objective=objective, **case.options)
    for limit in (0, None):
        result = mc.solve(
            case.graph, objective=objective, method=method, start=best.edges, time_limit=limit, **case.options
        )
        assert result.value == best.value <= result.bound
        assert is_feasible(case, result.edges)


def test_a_start_that_only_exact_lengths_allow_is_searched_from_safely():
    for seed in range(40):
        case = random_case(seed, 12, 20, plain=True, weak=False)
        draw = random.Random(seed)
        for *_, data in case.graph.edges(data=True):
            data["weight"] = data["weight"] * 10**18 + draw.randint(-1, 1)
        case = replace(case, beta=case.beta * 10**18)
        start = mc.solve(case.graph, method="greedy", **case.options)
        assert mc.solve(case.graph, method="search", start=start.edges, **case.options).value >= start.value


@pytest.mark.parametrize(
    ("start", "message"),
    [([(0, 1), (2, 3)], "infeasible.*between 0 and 3 falls from 3 to 1"), ([(0, 2)], "in the start.*not an edge")],
)
def test_a_bad_start_is_bad_input(start, message):
    with pytest.raises(mc.InputError, match=message):
        mc.solve(nx.path_graph(4), 1, Fraction(1), start=start)


@pytest.mark.parametrize("method", ["search", "greedy", "auto"])
def test_there_is_an_answer_even_if_loading_the_search_takes_all_the_time(method, compiled):
    stop = threading.Event()
    with patch.object(KERNELS, "ready", lambda: stop.set() or True):
        assert mc.solve(nx.grid_2d_graph(25, 25), 2, 1, method=method, stop=stop).value > 0


@pytest.mark.parametrize("oracle", ["matrix", "labels"])
def test_annealing_obeys_conditions_however_hot(oracle):
    for seed in range(150):
        case = conditioned_case(seed, 11, 18, shape="general")
        labelled = labelled_from(case.graph, **case.options)
        if 0 in labelled.instance.lengths and case.weak:  # the bracket has to keep the component from collapsing
            continue
        if any(labelled.instance.component) or case.function:
            continue
        search = LocalSearch(
            lifted(labelled.instance), Bracket(10**9, Route("")), tuned(labels_from=0 if oracle == "labels" else 99)
        )
        sum(search.start(FREE))
        for walk in (annealer.walk for annealer in search.annealers):
            for _ in range(8):
                work = int(walk.forest.counters[WORK])
                KERNELS(moves.anneal)(
                    walk, search.edges, moves.Schedule(work, work + 3000, 3.0, 0.3, 0.0, 0.5), work + 3000
                )
                edges = labelled.pairs(np.flatnonzero(walk.forest.contracted))
                assert is_feasible(case, edges) and walk.forest.counters[VALUE] == saved(case.graph, edges), case


def test_a_large_unit_grid_is_tiled_as_well_as_a_small_one():
    small, large = (mc.solve(families.grid(side, side), 2, 1, method="greedy").value for side in (24, 48))
    assert large >= 4 * small
