"""Theorem 1, the examples that the paper draws, and the corrections to Theorems 2 to 6."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from definition import Case, cases, distances, is_feasible, optimum, saved
from hypothesis import given
from hypothesis import strategies as st

import milp_contract as mc
from combinatorial import Affine, compose, unit_cycle, unit_path, unit_tree, verify, weak_tree, weighted_tree


def weighted(*edges):
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    return graph


def load(graph, contracted, alpha, u, v):
    return Fraction(distances(graph)[u][v], alpha) - distances(graph, contracted)[u][v]


def loads(graph, contracted, alpha, root):
    """The load and the weak load at the root."""
    after = distances(graph, contracted)[root]
    each = {v: Fraction(before, alpha) - after[v] for v, before in distances(graph)[root].items()}
    return max(each.values()), max(each[v] for v in graph if after[v])


def in_two_phases(graph, first, second, weak=False):
    one = mc.solve(graph, tolerance=first, weak=weak, method="exhaustive")
    two = mc.solve(one.graph, tolerance=second, weak=weak, method="exhaustive")
    members = dict(one.graph.nodes(data="members"))
    return one.edges + [edge for a, b in two.edges for edge in nx.edge_boundary(graph, members[a], members[b])]


@given(cases(plain=True, weak=False), st.sampled_from([1, "3/2", 2]), st.integers(0, 3), st.booleans())
def test_theorem_1_tolerances_compose(case, alpha, beta, weak):
    first, second = Affine(case.alpha, case.beta), Affine(alpha, beta)
    both = compose(first, second)
    assert both(Fraction(17)) == second(first(17))
    assert is_feasible(Case(case.graph, both.alpha, both.beta, weak), in_two_phases(case.graph, first, second, weak))


def test_theorem_1_composes_any_functions_in_order():
    halved, shortened = (lambda d: d / 2), (lambda d: d - 3)
    assert compose(halved, shortened)(Fraction(10)) == 2
    assert compose(shortened, halved)(Fraction(10)) == Fraction(7, 2)


@pytest.mark.parametrize("leaves", [3, 9])
def test_a_star_contracted_in_phases_is_far_from_optimal(leaves):
    star, phase = nx.star_graph(leaves), Affine(1, 1)
    both = compose(phase, phase)
    assert len(in_two_phases(star, phase, phase)) == 2
    assert len(weighted_tree(star, both.alpha, both.beta)) == leaves


def test_correction_theorem_2_greedy_is_infeasible_below_beta_1():
    path, printed = nx.path_graph(3), []
    for i, edge in enumerate(path.edges, 1):
        if len(printed) + 1 <= (1 - Fraction(1, 2)) * i:
            printed.append(edge)
    assert not verify(path, printed, 2, 0).feasible
    assert unit_path(path, 2, 0) == []


def test_correction_theorem_3_value_exceeds_the_size_when_two_vertices_remain():
    square = nx.cycle_graph(4)
    edges = unit_cycle(square, 1, 1)
    assert (len(edges), saved(square, edges)) == (2, 3)
    assert optimum(Case(square, 1, 1)) == 3


def test_correction_theorem_4_rounds_beta_down_and_may_have_no_edge_to_add():
    assert len(unit_tree(nx.path_graph(9), 1, "3.9")) == 3
    assert len(unit_tree(nx.star_graph(3), 1, 3)) == 3


def test_correction_theorem_6_must_not_contract_everything():
    assert weak_tree(nx.path_graph(2), 2, 5) == []
    assert len(weak_tree(nx.path_graph(4), 2, 5)) == 2


def test_figure_leafs():
    tree = nx.path_graph([0, 1, 2, 5, 6, 7, 8, 9, 10, 13])
    tree.add_edges_from([(2, 3), (3, 4), (7, 11), (11, 12)])
    rounds = [{(0, 1), (3, 4), (10, 13), (11, 12)}, {(1, 2), (2, 3), (9, 10), (7, 11)}, {(2, 5), (8, 9)}]
    for depth in (1, 2, 3):
        peeled = set().union(*rounds[:depth])
        assert {tuple(sorted(edge)) for edge in unit_tree(tree, 1, 2 * depth)} == peeled
        assert len(weighted_tree(tree, 1, 2 * depth)) == len(peeled)


def test_figure_load():
    v, w, w_prime = 1, 7, 18
    dashed = [(1, 2, 1), (1, 3, 1), (3, 8, 1), (6, 7, 4), (10, 11, 3), (1, 4, 2), (14, 15, 5), (16, 17, 1), (17, 18, 4)]
    tree = weighted(*dashed, (2, 6, 2), (3, 10, 6), (8, 9, 5), (4, 13, 3), (4, 16, 2), (13, 14, 2))
    contracted = [edge[:2] for edge in dashed]
    assert load(tree, contracted, 2, v, w) == Fraction(3, 2)
    assert load(tree, contracted, 2, v, w_prime) == Fraction(5, 2)
    assert verify(tree, contracted, 2, 4).feasible
    assert set(verify(tree, contracted, 2, "3.99").worst.pair) == {w, w_prime}
    best = weighted_tree(tree, 2, 4)
    assert is_feasible(Case(tree, 2, 4), best)
    assert len(best) == mc.solve(tree, 2, 4, method="exhaustive").value >= len(dashed)


def test_figure_wload():
    below = [("a", "m", 4), ("b", "m", 4), ("m", "v", 3)]
    c, c_prime, half = [("a", "m"), ("b", "m")], [("a", "m"), ("m", "v")], Fraction(1, 2)
    assert loads(weighted(*below), c, 2, "v") == (half, half)
    assert loads(weighted(*below), c_prime, 2, "v") == (7 * half, -half)
    long_top, short_top = weighted(*below, ("v", "top", 3)), weighted(*below, ("v", "top", 1))
    feasible = lambda tree, edges: verify(tree, edges, 2, half, weak=True).feasible  # noqa: E731
    assert feasible(long_top, c) and not feasible(long_top, c_prime)
    assert feasible(short_top, [*c_prime, ("v", "top")]) and not feasible(short_top, [*c, ("v", "top")])
    for tree, best in ((long_top, 2), (short_top, 3)):
        edges = weak_tree(tree, 2, half)
        assert len(edges) == best and feasible(tree, edges)


def test_figure_pareto():
    tree, beta = weighted((0, 1, 3), (0, 2, 1), (1, 3, 5), (1, 4, 1), (2, 5, 5), (2, 6, 6)), Fraction(13, 2)
    feasible = [edges for edges in combinations(tree.edges, 3) if verify(tree, edges, 2, beta, weak=True).feasible]
    points = {loads(tree, edges, 2, 0) for edges in feasible}
    front = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}
    assert front == {(1, 1), (2, -1), (3.5, -1.5)}
    assert len(weak_tree(tree, 2, beta)) == optimum(Case(tree, 2, beta, weak=True))
