"""The search on bit masks, beside the definition, the solver and the polynomial algorithms."""

import random
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from definition import Case, optimum, saved
from small_graphs import atlas, graph6, sparse6

import combinatorial
import milp_contract as mc
from combinatorial import Affine
from combinatorial.exact.tiny_graphs import MOST_VERTICES, UNSOLVED
from combinatorial.problem.definition import OBJECTIVES, Problem
from milp_contract.experiments.censuses.compiled import KERNELS, TinySolver

STRICT = [(1, 1), (2, 1), (1, 2), ("3/2", 1), ("5/4", "4/5"), (3, "1/3")]
WEAK = [(1, 0), ("3/2", 0), (2, 0), (1, 1)]
PROBLEMS = [(*tolerance, False) for tolerance in STRICT] + [(*tolerance, True) for tolerance in WEAK]


def optima(graphs, alpha, beta, weak=False, objective="edges", steps=10**9, written=graph6):
    solver = TinySolver(Problem(Affine(alpha, beta), weak, objective))
    return solver.solve([written(graph) for graph in graphs], steps).values.tolist()


def by_auto(graphs, alpha, beta, weak, objective):
    return [mc.solve(graph, alpha, beta, weak=weak, objective=objective, workers=1).value for graph in graphs]


def sparse_graphs(count, least, most, seed):
    """Their distances are long enough for every part of the search."""
    draw = random.Random(seed)
    sizes = [draw.randint(least, most) for _ in range(count)]
    return [nx.gnm_random_graph(n, n + draw.randint(-1, n // 2), seed=draw.randrange(10**9)) for n in sizes]


@pytest.fixture
def machine_code():
    KERNELS.wait()


@pytest.mark.parametrize(("alpha", "beta", "weak"), [(1, 1, False), (2, Fraction(1, 2), False), (1, 0, True)])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_meets_the_definition(alpha, beta, weak, objective):
    graphs = [*atlas(4), nx.cycle_graph(6), nx.bull_graph()]
    expected = [optimum(Case(graph, Fraction(alpha), beta, weak), objective) for graph in graphs]
    assert optima(graphs, alpha, beta, weak, objective) == expected


@pytest.mark.parametrize(("alpha", "beta", "weak"), PROBLEMS)
def test_it_agrees_with_exhaustive_search(alpha, beta, weak):
    seed = PROBLEMS.index((alpha, beta, weak))
    graphs, objective = sparse_graphs(3, 7, 8, seed), OBJECTIVES[seed % 3 == 2]
    options = {"weak": weak, "objective": objective, "method": "exhaustive"}
    expected = [mc.solve(graph, alpha, beta, **options).value for graph in graphs]
    assert optima(graphs, alpha, beta, weak, objective) == expected


def test_equality_with_the_tolerance_is_feasible_and_no_less():
    path, little = [nx.path_graph(4)], Fraction(1, 10**40)
    assert optima(path, 3, Fraction(1, 3)) == [2]
    assert optima(path, 3 - little, Fraction(1, 3)) == optima(path, 3, Fraction(1, 3) - little) == [0]
    assert optima(path, 10**40, 10**40) == [3]


def test_it_gives_up_after_its_steps_and_goes_on_to_the_next_graph():
    assert optima([nx.petersen_graph(), nx.cycle_graph(3)], 1, 1, steps=5) == [UNSOLVED, 3]


def test_the_highest_bit():
    graph = nx.empty_graph(MOST_VERTICES)
    nx.add_cycle(graph, [0, MOST_VERTICES - 2, MOST_VERTICES - 1])
    assert optima([graph], 1, 1, written=sparse6) == [3]


@pytest.mark.slow
@pytest.mark.parametrize(("alpha", "beta", "weak"), PROBLEMS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_agrees_with_auto_on_all_graphs_of_up_to_7_vertices(alpha, beta, weak, objective, machine_code):
    graphs = atlas(7)
    assert optima(graphs, alpha, beta, weak, objective) == by_auto(graphs, alpha, beta, weak, objective)


@pytest.mark.slow
@pytest.mark.parametrize(("alpha", "beta", "weak"), PROBLEMS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_agrees_with_auto_on_larger_graphs(alpha, beta, weak, objective, machine_code):
    graphs = sparse_graphs(25, 9, 18, seed=PROBLEMS.index((alpha, beta, weak)))
    assert optima(graphs, alpha, beta, weak, objective) == by_auto(graphs, alpha, beta, weak, objective)


@pytest.mark.slow
@pytest.mark.parametrize(("alpha", "beta"), list(product([1, "5/4", "3/2", 2], [0, "1/2", 1, 2, 3])))
def test_the_polynomial_algorithms_agree_with_it(alpha, beta, machine_code):
    trees = [tree for n in range(2, 11) for tree in nx.nonisomorphic_trees(n)]
    families = [
        (combinatorial.unit_path, [nx.path_graph(n) for n in range(2, 21)], False),
        (combinatorial.unit_cycle, [nx.cycle_graph(n) for n in range(3, 21)], False),
        (combinatorial.weighted_tree, trees, False),
        (combinatorial.weak_tree, trees, True),
        *([(combinatorial.unit_tree, trees, False)] if alpha == 1 else []),
    ]
    for algorithm, graphs, weak in families:
        found = [saved(graph, algorithm(graph, alpha, beta)) for graph in graphs]
        assert found == optima(graphs, alpha, beta, weak), algorithm.__name__


@pytest.mark.slow
def test_machine_code_at_the_largest_size(machine_code):
    n = MOST_VERTICES
    graphs = [nx.complete_graph(n), nx.star_graph(n - 1), nx.path_graph(n)]
    assert optima(graphs, 1, 1) == optima(graphs, 1, 1, written=sparse6) == [n * (n - 1) // 2, 1, 1]
    assert optima(graphs, 1, n, weak=True) == [n * (n - 1) // 2 - 1, n - 2, n - 2]
