import math
import random
from fractions import Fraction

import networkx as nx
import pytest
from definition import Case, cases, distances, is_feasible, saved
from effort import examples
from hypothesis import given
from hypothesis import strategies as st

from combinatorial import Affine, InputError, families, verify
from combinatorial.approximations import ball_growing, high_degree, min_degree, top_degree, within_tolerance


def unit_graph(seed):
    """Sparse or dense, or dense lumps along a path, which have high degrees and long distances at once."""
    draw = random.Random(seed)
    n = draw.randint(2, 16)
    if draw.random() < 0.6:
        return families.random_graph(n, min(math.comb(n, 2), n - 1 + draw.randrange(draw.choice([3, n, 4 * n]))), seed)
    return nx.convert_node_labels_to_integers(
        nx.strong_product(nx.path_graph(n // 2 + 1), nx.complete_graph(draw.randint(1, 3)))
    )


unit_graphs = st.integers(0, 10**9).map(unit_graph)
ratios = st.fractions(1, 5, max_denominator=5)


def keeps(graph, edges, tolerance):
    return is_feasible(Case(graph, tolerance.alpha, tolerance.beta), edges)


def edges_left(graph, found):
    return graph.number_of_edges() - saved(graph, found.edges)


@given(unit_graphs, ratios)
def test_theorem_13_ball_growing(graph, k):
    found = ball_growing(graph, k)
    assert found.tolerance == Affine(2 * math.ceil(k) - 1, 1)
    assert keeps(graph, found.edges, found.tolerance)
    assert edges_left(graph, found) ** k.numerator <= len(graph) ** (k.numerator + k.denominator)


@pytest.mark.parametrize("k", ["1.2", 2, 3, None])
def test_ball_growing_thins_a_graph_that_starts_above_the_bound(k):
    graph = families.random_graph(150, 11_000 if k == "1.2" else 2000, seed=1)
    bound = 2 * 150 if k is None else 150 ** (1 + 1 / float(k))
    found = ball_growing(graph, k)
    assert edges_left(graph, found) <= bound < graph.number_of_edges()
    assert verify(graph, found.edges, tolerance=found.tolerance).feasible


@given(unit_graphs)
def test_corollary_14_leaves_twice_as_many_edges_as_vertices(graph):
    found = ball_growing(graph)
    assert found.tolerance == Affine(2 * math.ceil(math.log2(len(graph))) - 1, 1)
    assert keeps(graph, found.edges, found.tolerance)
    assert edges_left(graph, found) <= 2 * len(graph)


def test_ball_growing_takes_a_layer_that_grows_by_exactly_the_factor():
    graph = nx.star_graph(3)
    graph.add_nodes_from(range(3**5))
    assert len(ball_growing(graph, 5).edges) == 3  # as floats, 243 ** (1/5) may be above 3


def test_correction_theorem_13_fails_for_fractional_k():
    graph, k = nx.complete_graph(4), Fraction(7, 5)
    graph.remove_edge(2, 3)
    found = ball_growing(graph, k)
    assert distances(graph, found.edges)[2][3] == 0
    assert not keeps(graph, found.edges, Affine(2 * k - 1, 1))
    assert found.tolerance == Affine(3, 1)


@given(unit_graphs, st.integers(0, 8))
def test_theorem_16_i_top_degree(graph, half):
    k = 2 * min(half, len(graph) // 2)
    found = top_degree(graph, k)
    assert found.tolerance == Affine(1, k)
    assert keeps(graph, found.edges, found.tolerance)
    assert 2 * len(graph) * saved(graph, found.edges) >= k * graph.number_of_edges()


def test_correction_theorem_16_i_takes_half_as_many_vertices_as_its_proof():
    graph = nx.path_graph(6)
    two_vertices = top_degree(graph, 4).edges
    assert two_vertices == [(0, 1), (1, 2), (2, 3)]
    assert not keeps(graph, two_vertices, Affine(1, 2))


@given(unit_graphs, ratios)
def test_theorem_16_ii_high_degree(graph, k):
    found, n = high_degree(graph, k), len(graph)
    assert found.tolerance == Affine(1, 3 * k)
    assert found.edges == [edge for edge in graph.edges if all(graph.degree[v] * k >= n for v in edge)]
    assert keeps(graph, found.edges, found.tolerance)
    assert edges_left(graph, found) * k <= n * n


def test_correction_theorem_16_ii_needs_three_times_k():
    graph = nx.path_graph(8)
    found = high_degree(graph, 4)
    assert distances(graph, found.edges)[0][7] == 7 - 5
    assert not keeps(graph, found.edges, Affine(1, 4))
    # No factor much below 3 would do: along a thick path, the loss comes close to it.
    thick = nx.strong_product(nx.path_graph(30), nx.complete_graph(8))
    k = Fraction(len(thick), 23)
    assert not verify(thick, high_degree(thick, k).edges, beta=Fraction(5, 2) * k).feasible


@given(unit_graphs)
def test_theorem_17_min_degree(graph):
    found = min_degree(graph)
    assert found.tolerance == Affine(5, 1)
    assert keeps(graph, found.edges, found.tolerance)
    assert (len(graph) - saved(graph, found.edges, "vertices")) * min(d for _, d in graph.degree) <= len(graph)


@given(cases(12, 18, weak=False), st.integers(1, 4))
def test_promises_hold_for_any_lengths(case, k):
    graph = case.graph
    for found in (ball_growing(graph, k), top_degree(graph, 2 * k), high_degree(graph, k), min_degree(graph)):
        assert keeps(graph, found.edges, found.tolerance)
        assert {edge for edge in graph.edges if not graph.edges[edge]["weight"]} <= set(found.edges)


@examples(60)
@given(cases(10, 16, weak=False), st.sampled_from([1, 2, 3, 5, 9, 30]), st.sampled_from([0, 1, 2, 5, 10]))
def test_within_tolerance_is_feasible(case, alpha, factor):
    for algorithm in within_tolerance.values():
        assert keeps(case.graph, algorithm(case.graph, alpha, case.beta * factor), Affine(alpha, case.beta * factor))


@pytest.mark.parametrize("length", [1, 7, Fraction(1, 3)])
def test_within_tolerance_takes_the_strongest_parameter(length):
    graph = families.random_graph(20, 50, seed=3)
    nx.set_edge_attributes(graph, length, "weight")
    run = lambda name, alpha, beta: within_tolerance[name](graph, alpha, Fraction(beta) * length)  # noqa: E731
    assert run("ball-growing", 5, 1) == ball_growing(graph, 3).edges != ball_growing(graph, 2).edges
    assert run("ball-growing", "4.9", 1) == ball_growing(graph, 2).edges
    assert run("top-degree", 1, "5.9") == top_degree(graph, 4).edges != run("top-degree", 1, 6)
    assert run("high-degree", 1, 12) == high_degree(graph, 4).edges != run("high-degree", 1, "11.9")
    assert run("min-degree", 5, 1) == min_degree(graph).edges != []
    assert run("min-degree", "4.9", 1) == run("min-degree", 5, "0.9") == run("ball-growing", 5, "0.9") == []
    assert all(run(name, 9, 0) == [] for name in within_tolerance)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    graph = nx.empty_graph(n)
    for found in (ball_growing(graph), top_degree(graph, 2), high_degree(graph, 1), min_degree(graph)):
        assert found.edges == []


def test_huge_parameters_cost_nothing():
    graph = nx.star_graph(3)
    assert all(len(algorithm(graph, "1e400", "1e400")) == 3 for algorithm in within_tolerance.values())


@pytest.mark.parametrize(
    ("algorithm", "k", "message"),
    [
        (ball_growing, 0.5, "at least 1"),
        (top_degree, 3, "even"),
        (top_degree, -2, "least 0"),
        (high_degree, 0, "posit"),
    ],
)
def test_bad_parameters_are_refused(algorithm, k, message):
    with pytest.raises(InputError, match=message):
        algorithm(nx.path_graph(3), k)
