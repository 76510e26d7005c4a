"""Every method and engine against the definition, and what `solve` promises about its input and its result."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from unittest.mock import patch
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from definition import cases, is_feasible, optimum, random_case, saved
from effort import examples
from hypothesis import given
from hypothesis import strategies as st

import milp_contract as mc
from combinatorial.problem.rationals import exact, spelled
from milp_contract.engines.program import Program
from milp_contract.runtime.choices import ENGINES, METHODS

objectives = st.sampled_from(["edges", "vertices"])
MODELS = [(method, engine) for method in ("cuts", "distance") for engine in ENGINES]


def assert_optimal(case, objective, **options):
    result = mc.solve(case.graph, objective=objective, **case.options, **options)
    assert is_feasible(case, result.edges)
    assert result.value == saved(case.graph, result.edges, objective) == optimum(case, objective) == result.bound


@pytest.mark.parametrize("method", ["auto", "exhaustive"])
@examples(150)
@given(cases(), objectives)
def test_methods_equal_the_definition(method, case, objective):
    assert_optimal(case, objective, method=method)


@pytest.mark.parametrize(("method", "engine"), MODELS)
@examples(60)
@given(cases(6, 8), objectives)
def test_models_equal_the_definition_on_each_engine(method, engine, case, objective):
    assert_optimal(case, objective, method=method, engine=engine)


@pytest.mark.parametrize("method", ["auto", "cuts"])
@examples(150)
@given(cases(10, 14), objectives)
def test_larger_cases_equal_exhaustive_search(method, case, objective):
    result = mc.solve(case.graph, objective=objective, method=method, **case.options)
    truth = mc.solve(case.graph, objective=objective, method="exhaustive", **case.options).value
    assert (result.value, result.bound) == (truth, truth)


@given(cases(), objectives)
def test_greedy_is_feasible_and_its_bound_holds(case, objective):
    result = mc.solve(case.graph, objective=objective, method="greedy", **case.options)
    assert is_feasible(case, result.edges)
    assert result.value <= optimum(case, objective) <= result.bound
    assert result.engine is None


@given(cases(12, 18, plain=True), st.sampled_from([Fraction(1, 7), 10**30 + 1, Fraction(1, 10**25)]))
def test_the_value_survives_relabelling_and_scaling(case, factor):
    edges = [((u, "x"), (v, "x"), length * factor) for u, v, length in case.graph.edges(data="weight")]
    random.Random(0).shuffle(edges)
    other = replace(case, graph=nx.Graph(), beta=case.beta * factor)
    other.graph.add_weighted_edges_from(edges)
    assert mc.solve(other.graph, **other.options).value == mc.solve(case.graph, **case.options).value


@pytest.mark.parametrize(("method", "engine"), MODELS)
def test_no_engine_is_handed_a_large_coefficient(method, engine):
    largest, snapshot = [], Program.snapshot

    def watched(*args):
        taken = snapshot(*args)
        largest.extend(abs(number) for terms, limit in taken.rows for number in (limit, *terms.values()))
        largest.extend(most for _, most in taken.ranges)
        return taken

    with patch.object(Program, "snapshot", watched):
        for seed in range(12):
            case, draw = random_case(seed, 7, shape="cycle", plain=True), random.Random(seed)
            for *_, data in case.graph.edges(data=True):
                data["weight"] = 10**15 + draw.randrange(10**14)
            case = replace(case, alpha=Fraction(1), beta=Fraction(21 * 10**14))
            assert_optimal(case, "edges", method=method, engine=engine)
    assert 1000 < max(largest) <= (2**31 - 1 if engine == "cpsat" else 10**6)


def test_the_result_speaks_in_the_callers_terms():
    graph = nx.Graph()
    graph.add_edge("a", ("b", 1), length=0.5)
    graph.add_edge(("b", 1), 3, length=2, road="short")
    graph.add_edge("a", 3, length="7/3", road="long")
    graph.add_node(frozenset())
    untouched = graph.copy()
    result = mc.solve(graph, alpha="5/4", beta=0.5)
    assert nx.utils.graphs_equal(graph, untouched)
    graph.clear()
    assert (result.status, result.value, result.edges) == ("optimal", 2, [("a", ("b", 1))])
    assert result.clusters == [{"a", ("b", 1)}]
    assert list(result.graph.edges(data=True)) == [("a", 3, {"length": 2, "road": "short"})]
    assert dict(result.graph.nodes(data="members")) == {"a": ["a", ("b", 1)], 3: [3], frozenset(): [frozenset()]}


def test_arcs_parallel_edges_and_loops_are_folded():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, 1, 5), (1, 0, 1), (0, 1, 9), (2, 2, 1), (1, 3, 4)])
    result = mc.solve(graph, 1, 1)
    assert (result.value, len(result.graph)) == (1, 3)
    assert result.notices == ("folded 3 loops, parallel edges or opposite arcs",)


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(3)])
@pytest.mark.parametrize("method", METHODS)
def test_no_edges_is_optimal(graph, method):
    result = mc.solve(graph, 2, 1, weak=True, method=method)
    assert (result.status, result.value, result.edges) == ("optimal", 0, [])


def test_beta_zero_points_to_the_weak_problem():
    assert "--weak" in mc.solve(nx.path_graph(4), 2, 0).notices[-1]
    assert "--weak" not in str(mc.solve(nx.path_graph(4), 2, 0, weak=True).notices)


def test_which_attribute_is_the_length():
    graph = nx.Graph([(0, 1, {"Length": 5, "weight": 1})])
    with pytest.raises(mc.InputError, match="'Length' or 'weight'"):
        mc.solve(graph, 1, 1)
    with pytest.raises(mc.InputError, match="no edge has a value named 'km'"):
        mc.solve(graph, 1, 1, weight="km")
    assert [mc.solve(graph, 1, 1, weight=name).value for name in ("length", "weight", None)] == [0, 1, 1]


@pytest.mark.parametrize("tenth", [0.1, "0.1", " 1/10 ", "1e-1", Decimal("0.1"), np.float32(0.1), np.float64(0.1)])
def test_a_tenth_is_a_tenth(tenth):
    assert exact(tenth, "it") == Fraction(1, 10)


@given(st.fractions() | st.builds(lambda a, b: a * Fraction(10) ** b, st.integers(-99, 99), st.integers(-999, 998)))
def test_numbers_read_back_as_they_were_spelled(number):
    assert exact(spelled(number), "it") == number


@pytest.mark.parametrize(
    ("length", "cause"),
    [(-1, "negative"), (float("nan"), "NaN"), (float("inf"), "infinite"), (None, "missing"), ("far", "not a number")],
)
def test_a_bad_length_names_its_edge(length, cause):
    with pytest.raises(mc.InputError, match=rf"edge \('b', 'c'\).*{cause}"):
        mc.solve(nx.Graph([("a", "b", {"weight": 1}), ("b", "c", {"weight": length})]), 2, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": "0.9"}, "alpha must be at least 1"),
        ({"beta": -1}, "beta must not be negative"),
        ({"beta": "1/0"}, "beta divides by zero"),
        ({}, "no tolerance"),
        ({"alpha": 2, "tolerance": abs}, "not both"),
        ({"tolerance": 2}, "must be a function"),
        ({"tolerance": lambda d: d % 2}, "non-decreasing"),
        ({"tolerance": lambda d: d + 1}, "does not keep"),
        ({"tolerance": lambda d: 1 / (d - d)}, "raised ZeroDivisionError"),
        ({"beta": 1, "method": "magic"}, "method must be one of"),
        ({"beta": 1, "engine": "gurobi"}, "engine must be one of"),
        ({"beta": 1, "objective": "faces"}, "objective must be one of"),
        ({"beta": 1, "time_limit": float("nan")}, "time limit"),
        ({"beta": 1, "workers": 0}, "workers"),
    ],
)
def test_a_bad_parameter_is_named(options, message):
    with pytest.raises(mc.InputError, match=message):
        mc.solve(nx.cycle_graph(6), **options)


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (nx.grid_2d_graph(6, 6), {"beta": 1, "method": "exhaustive"}),
        (nx.grid_2d_graph(40, 40), {"beta": 1, "method": "distance"}),
        (nx.path_graph(6000), {"tolerance": lambda d: d - 1}),
        (nx.cycle_graph(6000), {"beta": 1, "method": "cuts"}),
    ],
)
def test_a_method_that_would_not_fit_names_one_that_would(graph, options):
    with pytest.raises(mc.InputError, match=r"methods? auto"):
        mc.solve(graph, **options)


@pytest.mark.parametrize("package", ["combinatorial", "milp_contract"])
def test_every_public_name_loads(package):
    assert all(getattr(import_module(package), name) for name in import_module(package).__all__)


def test_a_result_shows_itself_with_the_users_text_as_text():
    graph = nx.Graph([("a", "b", {"length": 1}), ("b", "c", {"length": 5})])
    result = replace(mc.solve(graph, beta=1, objective="vertices"), notices=("the column <b>$x$</b>",))
    assert "value     1 vertex saved" in str(result)
    assert repr(result).splitlines() == [
        "<Result: optimal, 1 vertex saved, bound 1; 3 -> 2 vertices, 2 -> 1 edges>",
        "notice: the column <b>$x$</b>",
    ]
    table = ElementTree.fromstring(result._repr_html_())
    rows = {row[0].text: "".join(row[1].itertext()) for row in table}
    assert (rows["status"], rows["notice"]) == ("optimal", "the column <b>$x$</b>") and table.find(".//b") is None
