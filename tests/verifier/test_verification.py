import random
from fractions import Fraction
from itertools import accumulate, pairwise

import networkx as nx
import numpy as np
import pytest
from definition import Case, cases, distances, is_feasible, saved, shortfall
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from strategies import labelled_from

import milp_contract as mc
from combinatorial import families, verification
from combinatorial.problem.rationals import exact
from combinatorial.verifier import batches, loads
from combinatorial.verifier.local import ArcLists
from combinatorial.verifier.pairs import Effort


def verify_with(effort, graph, edges, *tolerance, **problem):
    labelled = labelled_from(graph, *tolerance, **problem)
    return verification.report(labelled, labelled.indices(edges), effort)


@pytest.fixture(params=["by matrix", "by rows", "interpreted", "compiled", "in lanes"])
def effort(request, monkeypatch):
    if request.param == "by matrix":
        return Effort()
    if request.param == "by rows":
        return Effort(matrix_up_to=0)
    if request.param == "interpreted":
        monkeypatch.setattr(loads.KERNELS, "ready", lambda: False)
    else:
        request.getfixturevalue("compiled")
        monkeypatch.setattr(loads, "SAMPLE_WORK", 0)
    if request.param == "in lanes":
        monkeypatch.setattr(loads, "LOCAL_SHARE", 0.3)  # the smaller components are still searched
        monkeypatch.setattr(loads, "SAMPLE_WORK", 1e-9)
        monkeypatch.setattr(batches, "LANES", 3)
    return Effort(local_from=0, ask_all_up_to=0, threads=2)


@examples(300)
@given(cases(10, 14), st.integers(0, 1000))
def test_the_report_matches_the_definition(effort, case, seed):
    draw = random.Random(seed)
    edges = [edge for edge in case.graph.edges if draw.random() < seed / 1500]
    report = verify_with(effort, case.graph, edges, **case.options)
    assert (report.feasible, report.value) == (is_feasible(case, edges), saved(case.graph, edges))
    assert bool(report.reason) != report.feasible
    assert bool(report.worst) == bool(shortfall(case, edges))
    if worst := report.worst:
        u, v = worst.pair
        assert worst.required - worst.after == shortfall(case, edges)
        assert (worst.before, worst.after) == (distances(case.graph)[u][v], distances(case.graph, edges)[u][v])
        kept = [step for step in pairwise(worst.path) if step not in edges and step[::-1] not in edges]
        assert (worst.path[0], worst.path[-1]) == (u, v)
        assert sum(case.graph.edges[step]["weight"] for step in kept) == worst.after


@pytest.mark.parametrize(("alpha", "weak"), [(1, False), ("5/4", False), ("5/4", True), (3, True)])
def test_local_searches_find_the_same_worst_pair_on_a_map(alpha, weak):
    graph = families.geometric(500, 1)
    edges = random.Random(0).sample(list(graph.edges), 200)
    local = mc.verify(graph, edges, alpha, 30, weak=weak).worst
    full = verify_with(Effort(local_from=10**9), graph, edges, alpha, 30, weak=weak).worst
    assert local.required - local.after == full.required - full.after > 0


@pytest.mark.parametrize("weak", [False, True])
def test_the_bounds_that_spare_searches_hold_for_every_vertex(compiled, weak):
    for seed in range(40):
        draw, graph = random.Random(seed), families.random_graph(12, 14, seed)
        lengths = {edge: draw.randint(1, 9) for edge in graph.edges}
        nx.set_edge_attributes(graph, lengths, "weight")
        edges = draw.sample(list(graph.edges), 7)
        was, now, around = distances(graph), distances(graph, edges), [(v, w) for v in range(12) for w in graph[v]]
        arcs, _ = loads._rounded(
            ArcLists(
                [0, *accumulate(graph.degree[v] for v in range(12))],
                [w for _, w in around],
                [graph.edges[arc]["weight"] for arc in around],
                [graph.edges[arc]["weight"] * (arc not in edges and arc[::-1] not in edges) for arc in around],
                [min(w for w in graph if not now[v][w]) for v in range(12)],
                weak,
            )
        )
        greatest = [max([0, *(was[v][t] - now[v][t] for t in graph if now[v][t] or not weak)]) for v in range(12)]
        sources = draw.sample(range(12), 2)
        bounds = loads._bounds_by_lanes(arcs, batches.Batch(np.array(sources), [np.arange(12)] * 2), lambda: None)
        assert (bounds >= greatest).all()
        assert [bounds[s] for s in sources] == [greatest[s] for s in sources]


@pytest.mark.parametrize("weak", [False, True])
def test_one_large_cluster_is_not_searched_from_most_of_its_vertices(compiled, monkeypatch, weak):
    graph, searched, search = nx.grid_2d_graph(61, 61), [], loads._bounds_by_lanes
    monkeypatch.setattr(loads, "_bounds_by_lanes", lambda *a: searched.extend(a[1].sources) or search(*a))
    ball = nx.bfs_tree(graph, (30, 30), depth_limit=30)
    assert mc.verify(graph, ball.edges, 1, 60, weak=weak).feasible
    assert 0 < len(searched) < len(ball) / 2
    assert not mc.verify(graph, ball.edges, 1, 59, weak=weak).feasible


@pytest.mark.parametrize("weak", [False, True])
def test_one_unit_in_thirty_digits_decides(effort, weak):
    """Rounded to 64 bits, the two tolerances are the same."""
    for seed in range(30):
        draw, graph = random.Random(seed), families.random_graph(12, 18, seed)
        nx.set_edge_attributes(
            graph, {e: draw.randint(1, 4) * 10**30 + draw.randint(0, 9) for e in graph.edges}, "weight"
        )
        edges, alpha = draw.sample(list(graph.edges), 5), Fraction(draw.choice(["1", "5/4"]))
        if needed := shortfall(Case(graph, alpha, 0, weak), edges):
            assert not verify_with(effort, graph, edges, alpha, needed, weak=weak).worst
            worst = verify_with(effort, graph, edges, alpha, needed - Fraction(1, 5), weak=weak).worst
            assert worst.required - worst.after == Fraction(1, 5)


def test_equality_is_feasible_and_no_epsilon_decides():
    path = nx.Graph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 0.2})])
    assert mc.verify(path, path.edges, 1, 0.3).feasible
    assert not mc.verify(path, path.edges, 1, Fraction(3, 10) - Fraction(1, 10**30)).feasible


def test_a_weak_contraction_leaves_a_distance_in_each_component():
    report = mc.verify(nx.Graph([("a", "b"), ("c", "d")]), [("c", "d")], 2, 0, weak=True)
    assert (report.feasible, report.worst, report.reason) == (
        False,
        None,
        "no distance is left in the component of 'c'",
    )


@pytest.mark.parametrize("edges", [[(0, 2)], [(0, 9)], [0], ["01"], [([], 1)], None])
def test_what_is_no_edge_is_bad_input(edges):
    with pytest.raises(mc.InputError, match=r"not an edge|must be pairs"):
        mc.verify(nx.path_graph(3), edges, 1, 1)


@pytest.mark.parametrize("bits", [28, 29, 30, 31, 60, 61, 62, 63])
def test_the_matrix_of_distances_never_overflows(bits):
    graph = nx.disjoint_union(nx.cycle_graph(3), nx.path_graph(2))
    nx.set_edge_attributes(graph, {(0, 1): 2**bits - 9, (0, 2): 2**bits - 8, (1, 2): 2, (3, 4): 1}, "weight")
    assert mc.verify(graph, [(0, 1)], 1, 2**bits - 9).feasible
    assert mc.verify(graph, [(0, 1)], 1, 2**bits - 10).worst.before == 2**bits - 9


@given(st.floats(0, allow_infinity=False))
def test_a_float_is_the_number_that_it_prints_as(number):
    assert exact(number, "it") == exact(repr(number), "it") == Fraction(repr(number))
