"""Each gadget three ways: its source by brute force, what it claims, and what the solver finds."""

import random
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import pytest
from definition import Case, is_feasible, saved, subsets

import milp_contract as mc
from combinatorial import InputError, gadgets
from combinatorial.gadgets import assignment_search, clique_search, partitions

FIGURE_FORMULA = [[-1, 3, 4], [-1, 3, -4], [-1, 2, -3], [1, -2, 5], [1, -2, -5]]
UNSATISFIABLE = [list(signs) for signs in product((1, -1), (2, -2), (3, -3))]


def small_graphs(most):
    return [graph for graph in nx.graph_atlas_g()[1:209] if len(graph) <= most]


def check_witness(gadget):
    report = mc.verify(gadget.graph, gadget.contracted, gadget.alpha, gadget.beta, weak=gadget.weak)
    assert report.feasible, report
    assert report.value == gadget.value <= gadget.bound


def solved(gadget, **options):
    check_witness(gadget)
    result = mc.solve(gadget.graph, gadget.alpha, gadget.beta, weak=gadget.weak, workers=1, **options)
    assert result.status == "optimal"
    assert options or gadget.value <= result.value <= gadget.bound
    return result


def clique_number(graph):
    return max(map(len, nx.find_cliques(graph)))


def is_clique(graph, vertices):
    return all(graph.has_edge(u, v) for u, v in combinations(vertices, 2))


def splits(numbers, equal_counts):
    sizes = [len(numbers) // 2] if equal_counts else range(len(numbers) + 1)
    return any(2 * sum(part) == sum(numbers) for size in sizes for part in combinations(numbers, size))


def satisfies(assignment, clauses):
    return all(any(assignment[abs(literal)] == (literal > 0) for literal in clause) for clause in clauses)


def satisfiable(clauses, variables):
    return any(satisfies(dict(enumerate(row, 1)), clauses) for row in product((False, True), repeat=variables))


@pytest.mark.parametrize(
    ("numbers", "equal_counts", "weak", "yes"),
    [
        ([3, 1, 2], False, False, True),
        ([1, 1, 4], False, False, False),
        ([5], False, False, False),
        ([0], False, False, True),
        ([Fraction(1, 3), Fraction(1, 2), Fraction(5, 6)], False, False, True),
        ([2, 2], False, True, True),
        ([2, 4], False, True, False),
        ([1, 3], True, False, False),
        ([1, 1, 1, 3], True, False, False),
        ([7, 7, 7, 7], True, False, True),
        ([9, 1, 5, 4, 8, 3], True, False, True),
        ([9, 1, 5, 4, 8, 3], True, True, True),
        ([1, 1, 1, 1, 1, 5], True, True, False),
        ([2] * 6, True, True, True),
        ([10**20, 10**20 + 1, 3, 4], True, False, True),
        ([10**20, 10**20 + 1, 3, 6], True, False, False),
    ],
)
def test_theorems_7_and_8_partition(numbers, equal_counts, weak, yes):
    assert splits(numbers, equal_counts) == yes
    gadget = gadgets.partition(numbers, equal_counts=equal_counts, weak=weak)
    n = (len(gadget.graph) - 4) // 2
    assert nx.is_isomorphic(gadget.graph, nx.cycle_graph(2 * n + 4))
    result = solved(gadget)
    assert result.value == gadget.value == gadget.bound == n + 1 + yes
    if yes:
        first, second = gadget.decode(result.edges)
        assert sum(first) == sum(second) and sorted(first + second) == sorted(numbers)
        assert len(first) == len(second) or not equal_counts
    else:
        assert gadget.decode(result.edges) is None


@pytest.mark.parametrize("equal_counts", [False, True])
def test_partition_knows_its_source(equal_counts):
    answers = set()
    for seed in range(80):
        draw = random.Random(seed)
        numbers = [draw.randint(0, 30) for _ in range(draw.choice([2, 4, 6, 8]))]
        gadget = gadgets.partition(numbers, equal_counts=equal_counts)
        check_witness(gadget)
        answers.add(yes := splits(numbers, equal_counts))
        assert gadget.value == gadget.bound == gadget.threshold - 1 + yes
    assert answers == {False, True}


def test_correction_theorem_8_joins_v2_to_w0():
    graph = gadgets.partition([1, 2, 3, 4], equal_counts=True).graph
    assert graph.edges["v2", "w0"] == graph.edges["u4", "v1"]
    graph.add_edge("v2", "w1", **graph.edges["v2", "w0"])
    graph.remove_edge("v2", "w0")
    assert graph.degree["w0"] == 1  # as printed, it is no cycle


def test_correction_theorem_8_equal_numbers_give_zero_lengths():
    gadget = gadgets.partition([7] * 4, equal_counts=True)
    assert [length for *_, length in gadget.graph.edges(data="weight")].count(0) == 2
    assert solved(gadget).value == 4 + 2


def test_theorem_9_clique():
    for source in [*small_graphs(4), nx.petersen_graph(), nx.gnp_random_graph(14, 0.6, seed=1)]:
        gadget = gadgets.clique(source)
        result = solved(gadget)
        found = gadget.decode(result.edges)
        assert result.value == gadget.value == gadget.bound == len(found) == clique_number(source)
        assert is_clique(source, found)


def test_theorem_10_bipartite_clique_and_its_correction_every_offset_occurs():
    offsets = set()
    for source in [*small_graphs(4), nx.complete_graph(5), nx.cycle_graph(5), nx.wheel_graph(6)]:
        gadget = gadgets.bipartite_clique(source)
        assert nx.is_bipartite(gadget.graph) and gadget.graph.size("weight") == gadget.graph.size()
        result = solved(gadget)
        found = gadget.decode(result.edges)
        assert is_clique(source, found) and len(found) >= result.value - 3
        assert gadget.value == clique_number(source)
        offsets.add(result.value - gadget.value)
    assert offsets == {0, 1, 2, 3}


def test_theorem_12_independent_set_also_for_disconnected_sources():
    for source in [*small_graphs(4), nx.petersen_graph()]:
        gadget, complement = gadgets.independent_set(source), nx.complement(source)
        result = solved(gadget)
        found = gadget.decode(result.edges)
        assert result.value == gadget.value == gadget.bound == len(found) == clique_number(complement)
        assert is_clique(complement, found)


def test_a_source_graph_is_read_without_lengths_loops_or_directions():
    source = nx.MultiDiGraph([(1, "1"), ("1", 1), ("1", (2, 3)), ((2, 3), 1), ("s", "s"), (1, "s", {"weight": -5})])
    gadget = gadgets.clique(source)
    assert gadget.decode(solved(gadget).edges) == {1, "1", (2, 3)}


@pytest.mark.parametrize(("girth", "value"), [(6, 25), (7, 55), (9, 55), (12, 85)])
def test_theorem_11_the_formula_of_the_figure(girth, value):
    gadget = gadgets.sat(FIGURE_FORMULA, girth=girth)
    assert nx.girth(gadget.graph) == (girth + 2) // 3 * 3 and nx.is_planar(gadget.graph)
    assert gadget.value == gadget.bound == gadget.threshold == value
    check_witness(gadget)
    assert satisfies(gadget.decode(gadget.contracted), FIGURE_FORMULA)


@pytest.mark.parametrize(
    ("clauses", "girth", "yes"),
    [
        (FIGURE_FORMULA, 6, True),
        (UNSATISFIABLE, 6, False),
        (UNSATISFIABLE[1:], 6, True),
        ([[1, -2, 3], [-1, 2, -3]], 9, True),
        ([[1, 2, 3]], 6, True),
        ([[-7]], 6, True),
        ([[1], [-1]], 6, False),
        ([[1, 1, 2], [-1, -2], [1, -1]], 6, True),
        ([[1, 2, 3, 4], [-1, -2, -3, -4]], 6, True),
        ([[]], 6, False),
    ],
)
def test_theorem_11_sat(clauses, girth, yes):
    gadget = gadgets.sat(clauses, girth=girth)
    result = solved(gadget)
    assert (result.value == gadget.threshold) == (gadget.bound == gadget.threshold) == yes
    assignment = gadget.decode(result.edges)
    assert satisfies(assignment, clauses) if yes else assignment is None


def test_sat_knows_any_formula_and_makes_it_regular():
    answers = set()
    for seed in range(40):
        draw = random.Random(seed)
        literal = lambda draw=draw: draw.choice([1, -1]) * draw.randint(1, 4)  # noqa: E731
        clauses = [[literal() for _ in range(draw.choice([1, 1, 2, 3, 7]))] for _ in range(draw.randint(1, 9))]
        gadget = gadgets.sat(clauses)
        answers.add(yes := satisfiable(clauses, 4))
        assert (gadget.value == gadget.threshold) == (gadget.bound == gadget.threshold) == yes
        assert min(degree for _, degree in gadget.graph.degree) == 2
        check_witness(gadget)
    assert answers == {False, True}


def test_the_search_for_an_assignment_agrees_with_brute_force():
    answers = set()
    for seed in range(40):
        draw = random.Random(seed)
        clauses = [tuple(x * draw.choice([1, -1]) for x in draw.sample(range(1, 8), 3)) for _ in range(36)]
        true, refuted = assignment_search.best_assignment(clauses)
        answers.add(yes := satisfiable(clauses, 7))
        assert satisfies({x: x in true for x in range(1, 8)}, clauses) == (not refuted) == yes
    assert answers == {False, True}


@pytest.mark.parametrize(("graph", "k"), [(nx.cycle_graph(5), 2), (nx.cycle_graph(7), 3), (nx.cycle_graph(9), 4)])
def test_theorem_15_no_contraction_saves_a_loop_or_parallel_edge(graph, k):
    gadget = gadgets.high_girth(graph, k=k)
    case = Case(gadget.graph, gadget.alpha, gadget.beta)
    assert all(saved(graph, edges) == len(edges) for edges in subsets(graph) if is_feasible(case, edges))
    with pytest.raises(InputError, match=f"girth at least {2 * k + 1}"):
        gadgets.high_girth(nx.cycle_graph(2 * k), k=k)


@pytest.mark.parametrize(("size", "k"), [(1, 2), (4, 2), (14, 2), (14, 3), (14, 4), (14, 5)])
def test_theorem_15_high_girth(size, k):
    gadget = gadgets.random_gadget("high-girth", size, k=k)
    assert nx.is_connected(gadget.graph) and nx.girth(gadget.graph) > 2 * k
    result = solved(gadget)
    assert result.value == len(result.edges) == size - len(result.graph)


@pytest.mark.parametrize(("layers", "width"), [(2, 1), (2, 3), (5, 2), (6, 2), (8, 1), (4, 3)])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_theorem_18_layered(layers, width, k):
    gadget = gadgets.layered(layers, width, k=k)
    assert min(degree for _, degree in gadget.graph.degree) == width
    assert solved(gadget).value == gadget.value or k == 1
    assert len(solved(gadget, objective="vertices").graph) * (k + 1) * width >= len(gadget.graph)


@pytest.mark.parametrize(("limit", "amount"), [("MOST_STEPS", 0), ("MOST_STEPS", 150), ("MOST_VERTICES", 0)])
def test_a_graph_too_hard_to_search_gets_a_true_bracket(limit, amount, monkeypatch):
    monkeypatch.setattr(clique_search, limit, amount)
    open_ones = 0
    for seed in range(10):
        source = nx.gnp_random_graph(30, 0.5, seed=seed)
        for gadget, graph in (
            (gadgets.clique(source), source),
            (gadgets.independent_set(source), nx.complement(source)),
        ):
            assert 1 <= len(gadget.decode(gadget.contracted)) == gadget.value <= clique_number(graph) <= gadget.bound
            open_ones += "between" in gadget.source
    assert open_ones


def test_numbers_and_formulas_too_hard_to_search_are_left_open(monkeypatch):
    monkeypatch.setattr(partitions, "MOST_WORK", 0)
    monkeypatch.setattr(assignment_search, "MOST_STEPS", 0)
    for gadget in (gadgets.partition([3, 1, 2]), gadgets.sat(UNSATISFIABLE)):
        check_witness(gadget)
        assert gadget.value < gadget.bound == gadget.threshold
        assert "may or may not" in gadget.source


@pytest.mark.parametrize("kind", gadgets.KINDS)
def test_random_gadgets(kind):
    for size in (1, 2, 3, 9):
        check_witness(gadgets.random_gadget(kind, size, seed=size))
    drawn = [list(gadgets.random_gadget(kind, 8, seed).graph.edges(data="weight")) for seed in (0, *range(5))]
    assert drawn[0] == drawn[1] and any(edges != drawn[0] for edges in drawn)


def test_decoding_refuses_what_is_no_contraction():
    with pytest.raises(InputError, match="no contraction of the gadget"):
        gadgets.clique(nx.path_graph(3)).decode([("a:0", "b:0"), ("a:2", "b:2")])
    with pytest.raises(InputError, match="nothing to decode"):
        gadgets.layered(3, 2).decode([])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gadgets.partition([]), "no numbers"),
        (lambda: gadgets.partition("123"), "must be a list"),
        (lambda: gadgets.partition([1, -2]), "number 2 is negative"),
        (lambda: gadgets.partition([1, 2, 3], equal_counts=True), "even count"),
        (lambda: gadgets.partition([1, 1], equal_counts=True, weak=True), "at least 6"),
        (lambda: gadgets.clique(nx.Graph()), "no vertices"),
        (lambda: gadgets.independent_set([(0, 1)]), "networkx graph"),
        (lambda: gadgets.sat([]), "no clauses"),
        (lambda: gadgets.sat([1, 2]), "clause 1 must be a list"),
        (lambda: gadgets.sat([[1], [2, 0]]), "clause 2: a literal"),
        (lambda: gadgets.sat([[1]], girth=5), "at least 6"),
        (lambda: gadgets.high_girth(nx.cycle_graph(3)), "girth at least 5"),
        (lambda: gadgets.layered(1, 3), "at least 2"),
        (lambda: gadgets.random_gadget("knapsack", 3), "one of partition"),
        (lambda: gadgets.random_gadget("clique", 10**6), "more than 10,000,000 edges"),
    ],
)
def test_bad_sources_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
