"""`keep`, `apart` and `merge`, against the definition."""

import random

import networkx as nx
import pytest
from definition import Case, conditioned_case, is_feasible, obeys, optimum, saved, with_conditions
from strategies import solve_with, tuned

import milp_contract as mc
from combinatorial import families

SEEDS = [range(100), pytest.param(range(100, 2500), marks=pytest.mark.slow)]


def objective_for(seed):
    return "edges" if seed % 3 else "vertices"


@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
def test_every_method_equals_the_definition(seeds):
    for seed in seeds:
        case, objective = conditioned_case(seed, 7, 8), objective_for(seed)
        best, engine = optimum(case, objective), ["cpsat", "highs", "cbc"][seed % 10 % 3 if seed % 10 < 3 else 0]
        for method in "auto", "cuts", "distance", "exhaustive", "greedy", "search":
            result = mc.solve(case.graph, method=method, engine=engine, objective=objective, **case.options)
            assert is_feasible(case, result.edges) and result.value == saved(case.graph, result.edges, objective)
            assert result.value <= best <= result.bound, (case, method)
            assert result.status == "optimal" or method in ("greedy", "search"), (case, method)


@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
@pytest.mark.usefixtures("compiled")
def test_the_rows_for_large_graphs_equal_exhaustive_search(seeds):
    for seed in seeds:
        case, objective = conditioned_case(seed, 12, 16, shape="general"), objective_for(seed)
        best = mc.solve(case.graph, method="exhaustive", objective=objective, **case.options).value
        large = tuned(divide_from=0, large_from=0, labels_from=0, provable_gap=0)
        result = solve_with(large, case.graph, objective=objective, **case.options)
        assert result.value == best == result.bound, case


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize(("n", "count"), [(9, 60), (66, 6)])
def test_the_tree_algorithms_take_conditions_on_edges(n, count):
    for seed in range(count):
        graph, draw = families.with_random_lengths(families.tree(n, seed), 5, seed), random.Random(seed)
        case = with_conditions(Case(graph, draw.choice([1, 2]), draw.randint(1, 7), seed % 2 == 0), seed)
        case.conditions["apart"] = [
            edge for edge in draw.sample(list(graph.edges), 2) if obeys(case.conditions["merge"], apart=[edge])
        ]
        by_tree, by_model = (mc.solve(graph, method=method, **case.options) for method in ("combinatorial", "cuts"))
        assert by_tree.value == by_tree.bound == by_model.value == by_model.bound, case


def test_a_method_that_cannot_take_a_condition_says_so():
    with pytest.raises(mc.InputError, match="Conditions need a tree"):
        mc.solve(nx.path_graph(5), 1, 3, apart=[(0, 2)], method="combinatorial")
    assert mc.solve(nx.path_graph(5), 1, 3, apart=[(0, 2)]).value == 3
    graph = nx.Graph([(0, 1, {"weight": 0}), (1, 2, {"weight": 1}), (2, 3, {"weight": 1}), (3, 0, {"weight": 5})])
    assert "other methods stood in" in mc.solve(graph, 2, 1, weak=True, keep=[0], method="cuts").notices[-1]


def test_a_long_edge_may_merge_two_vertices_that_are_near_only_through_a_kept_one():
    graph = nx.Graph([("a", "k", {"weight": 1}), ("k", "b", {"weight": 1}), ("a", "b", {"weight": 50})])
    result = solve_with(tuned(divide_from=0, large_from=0), graph, 2, 1, keep=["k"])
    assert result.value == result.bound == 2


def test_verify_equals_the_definition_and_names_what_is_broken():
    for seed in range(200):
        case, draw = conditioned_case(seed), random.Random(seed)
        edges = [edge for edge in case.graph.edges if draw.random() < 0.3]
        report = mc.verify(case.graph, edges, **case.options)
        assert report.feasible == is_feasible(case, edges)
        assert (" to be " in report.reason or "stay apart" in report.reason) != obeys(edges, **case.conditions)


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"keep": [9]}, "keep names 9, which is not a vertex"),
        ({"keep": "01"}, "keep must be a collection of vertices"),
        ({"keep": [[0]]}, r"keep names \[0\]"),
        ({"apart": (0, 1)}, "a group in apart must be a collection of vertices, not 0"),
        ({"merge": [(0, 2)]}, r"in merge, \(0, 2\) is not an edge"),
        ({"merge": [(0, 1)], "keep": [1]}, "1 is to be kept, but is merged with 0"),
        ({"merge": [(0, 1), (1, 2)], "apart": [(0, 2)]}, "0 and 2 are to stay apart"),
        ({"merge": [(0, 1), (1, 2), (2, 3)]}, "distance between 0 and 3 falls from 3 to 0"),
        ({"keep": [0], "start": [(0, 1)]}, "start is infeasible: 0 is to be kept"),
    ],
)
def test_bad_conditions_are_named(conditions, message):
    with pytest.raises(mc.InputError, match=message):
        mc.solve(nx.path_graph(5), 1, 2, **conditions)


@pytest.mark.parametrize("method", ["auto", "distance", "exhaustive", "search"])
def test_with_no_time_the_answer_is_the_edges_to_merge(method):
    result = mc.solve(nx.cycle_graph(9), 1, 2, merge=iter([(0, 1)]), method=method, time_limit=0)
    assert (result.status, result.edges) == ("feasible", [(0, 1)])


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize(("alpha", "beta", "weak"), [("5/4", 40, False), ("3/2", 10, True)])
def test_a_large_map_is_proved_under_conditions_that_its_optimum_obeys(alpha, beta, weak):
    graph, draw = families.geometric(1600, 1), random.Random(1)
    free = mc.solve(graph, alpha, beta, weak=weak)
    alone = sorted(set(graph).difference(*free.clusters))
    merge = [edge for cluster in free.clusters[::3] for edge in free.edges if edge[0] in cluster]
    conditions = {"keep": draw.sample(alone, 100), "apart": [[min(some) for some in free.clusters]], "merge": merge}
    result = mc.solve(graph, alpha, beta, weak=weak, **conditions)
    assert result.value == result.bound == free.value
    assert 0.9 * free.value < mc.solve(graph, alpha, beta, weak=weak, method="search", **conditions).value


def weighted(*edges):
    graph = nx.empty_graph(sorted({v for edge in edges for v in edge[:2]}))
    graph.add_weighted_edges_from(edges)
    return graph


def test_the_distance_model_exempts_only_pairs_at_distance_zero():
    for seed in range(60):
        graph = families.with_random_lengths(families.tree(6, seed), 10, seed)
        graph.edges[zero := random.Random(seed).choice(list(graph.edges))]["weight"] = 0
        case = Case(graph, 1, 2, weak=True, conditions={"keep": zero[:1]})
        result = mc.solve(graph, method="distance", time_limit=5, **case.options)
        assert result.value == result.bound == optimum(case), case


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("method", ["greedy", "search"])
def test_the_search_is_safe_from_merges_that_it_takes_for_infeasible(method):
    exposed = weighted(("s", "y", 1), ("y", "z", 10), ("z", "a", 0), ("a", "k", 10))
    assert mc.solve(exposed, 2, 0, weak=True, keep=["z"], merge=[("a", "k")], method=method).value == 1
    s = 10**17
    tight = weighted((0, 1, s), (0, 3, s), (1, 2, s), (1, 4, s), (1, 5, s - 1), (3, 5, s + 1))
    case = Case(tight, 1, 2 * s, conditions={"merge": [(0, 1), (1, 4)]})
    assert is_feasible(case, mc.solve(tight, method=method, workers=1, **case.options).edges)
