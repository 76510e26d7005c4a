"""Symmetry breaking, against exhaustive search."""

import random
from itertools import combinations

import networkx as nx
import pytest
from strategies import ONLY_DOLLS, labelled_from, solve_with

import milp_contract as mc
from combinatorial import families
from combinatorial.verification import is_feasible
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import region_of
from milp_contract.presolve.symmetry import comparisons
from milp_contract.runtime.budget import Budget

SHAPES = [
    nx.grid_2d_graph(2, 3),
    nx.grid_2d_graph(3, 3),
    nx.wheel_graph(5),
    nx.complete_bipartite_graph(2, 4),
    nx.circular_ladder_graph(3),
    nx.cycle_graph(8),
    nx.barbell_graph(3, 1),
]


def symmetric_case(seed):
    """A length or a condition may break some of the symmetries, or all."""
    draw = random.Random(seed)
    graph = draw.choice(SHAPES).copy()
    nx.set_edge_attributes(graph, 2, "weight")
    vertices, edges = list(graph), list(graph.edges)
    for ends in draw.sample(edges, draw.choice([0, 0, 1, 2])):
        graph.edges[ends]["weight"] = 1
    condition = draw.choice(
        [{}, {}, {"keep": draw.sample(vertices, 1)}, {"apart": [draw.sample(vertices, 2)]}, {"merge": edges[-1:]}]
    )
    options = {"alpha": draw.choice([1, "3/2", 2]), "beta": draw.choice([2, 3, 4]), "weak": draw.random() < 0.3}
    return graph, options | {"objective": draw.choice(["edges", "vertices"])} | condition


def whole_region(instance):
    return region_of(Paths(instance), range(instance.m), range(instance.n), Budget())


def test_some_answer_of_each_value_passes_all_comparisons_and_others_do_not():
    dropped = 0
    for seed in range(60):
        graph, options = symmetric_case(seed)
        instance = labelled_from(graph, **options).instance
        if instance.m > 9 or not (found := comparisons(whole_region(instance), Budget())):
            continue
        passing, values = set(), set()
        for edges in (edges for size in range(instance.m + 1) for edges in combinations(range(instance.m), size)):
            cluster = instance.clusters(edges)
            word = [cluster[u] == cluster[v] for u, v in instance.edges]
            if sum(word) == len(edges) and is_feasible(instance, edges):
                values.add(value := instance.value(edges))
                passes = all([word[e] for e, _ in pairs] >= [word[f] for _, f in pairs] for pairs in found)
                passing |= {value} if passes else set()
                dropped += not passes
        assert passing == values, seed
    assert dropped


@pytest.mark.usefixtures("everything_is_hard")
def test_the_dolls_find_the_optimum_of_symmetric_graphs():
    for seed in range(100):
        graph, options = symmetric_case(seed)
        result = solve_with(ONLY_DOLLS, graph, **options)
        assert result.value <= mc.solve(graph, method="exhaustive", **options).value <= result.bound, seed


def test_a_square_grid_has_seven_and_a_condition_leaves_those_that_keep_it():
    grid = nx.grid_2d_graph(6, 6)
    for conditions, count in ({}, 7), ({"keep": [(0, 0)]}, 1), ({"apart": [[(0, 1), (0, 2)]]}, 0):
        assert len(comparisons(whole_region(labelled_from(grid, 1, 2, **conditions).instance), Budget())) == count
    assert not comparisons(whole_region(labelled_from(families.geometric(30, 1), 1, 99).instance), Budget())
