"""Window bounds against exhaustive search, and against proved optima."""

from unittest.mock import patch

import networkx as nx
import pytest
from definition import cases, mixed_cases
from effort import examples
from hypothesis import assume, given
from hypothesis import strategies as st
from strategies import labelled_from, solve_with, tuned

import milp_contract as mc
from combinatorial import families
from combinatorial.exact import exhaustive
from combinatorial.problem.parts import lifted, split
from milp_contract.bounds.nesting import nested_parts
from milp_contract.bounds.windows import Windows
from milp_contract.certificates.model import MergeModel
from milp_contract.certificates.proof import Fact, Proof
from milp_contract.certificates.proving import bound_without_a_file
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget

pytestmark = pytest.mark.usefixtures("compiled")


def bounds_by_turn(instance, first_window, turns=6):
    windows, bracket = Windows(instance, 0, Budget(), first_window), Bracket(10**9, Route(""))
    for turn in range(turns):
        windows.last_turn = turn
        with patch("milp_contract.bounds.windows.DOLLS_FROM", 9):
            sum(windows.run(bracket, Budget()))
        yield bracket.bound


@examples(400)
@given(mixed_cases(11, 15, weak=False), st.sampled_from(["edges", "vertices"]), st.sampled_from([2, 4, 8]))
def test_no_window_bound_is_below_the_optimum(case, objective, first_window):
    assume(not case.function)
    for part in split(labelled_from(case.graph, objective=objective, **case.options).instance)[1]:
        best = max(map(part.instance.value, exhaustive.ever_better(part.instance, lambda: None)), default=0)
        assert min(bounds_by_turn(lifted(part.instance), first_window)) >= best


@pytest.mark.parametrize("objective", ["edges", "vertices"])
@pytest.mark.parametrize(
    ("graph", "alpha", "beta"),
    [
        (families.geometric(120, 1), "3/2", 50),
        (families.geometric(40, 2), 1, 100),
        (families.grid(6, 6), 2, 1),
        (nx.karate_club_graph(), "3/2", 2),
    ],
)
def test_the_bound_falls_to_near_the_optimum(graph, alpha, beta, objective):
    best = mc.solve(graph, alpha, beta, objective=objective)
    first, *_, last = bounds_by_turn(labelled_from(graph, alpha, beta, objective=objective).instance, 4, turns=4)
    assert best.value <= last <= 1.4 * best.value
    assert last < first


def test_parts_are_nested_and_keep_to_their_size():
    instance = labelled_from(families.geometric(300, 1), 2, 50).instance
    levels = nested_parts(instance, [True] * 300, 100, Budget())
    for i, part in enumerate(levels):
        assert max(map(part.count, set(part))) <= 2 << i
        assert not i or len(set(zip(levels[i - 1], part, strict=True))) == len(set(levels[i - 1]))
    assert len(set(levels[-1])) == 1


@pytest.mark.parametrize("workers", [1, 2])
def test_a_large_graph_gets_its_answer_from_the_search_and_its_bound_from_windows(workers, monkeypatch):
    """With no limit, and no slack for a model, the solve ends once the windows have had their turns."""
    graph = families.geometric(400, 1)
    monkeypatch.setattr("milp_contract.solver.component.LAST_TURN", 1)
    strategy = tuned(large_from=0, labels_from=0, max_terminals=4)
    result = solve_with(strategy, graph, 2, 70, workers=workers)
    assert (result.method, result.engine) == ("search+windows", "glucose")
    assert result.value < result.bound <= 1.25 * result.value


@examples(150)
@given(cases(8, 11, weak=True), st.sampled_from(["edges", "vertices"]))
def test_the_proof_search_ends_at_the_weak_optimum(case, objective):
    labelled = labelled_from(case.graph, case.alpha, case.beta, weak=True, objective=objective)
    for part in split(labelled.instance)[1]:
        best = max(map(part.instance.value, exhaustive.ever_better(part.instance, lambda: None)), default=0)
        sum(bound_without_a_file(part.instance, bracket := Bracket(10**9, Route("")), Budget()))
        assert bracket.value == bracket.bound == best


def by_the_proof_search(**options):
    strategy = tuned(divide_from=0, large_from=0, max_terminals=4, provable_gap=0)
    return solve_with(strategy, families.geometric(40, 1), 2, 50, weak=True, **options)


@pytest.mark.parametrize("seconds", [600, float("inf")])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_large_weak_instance_gets_its_bound_from_the_proof_search_which_writes_nothing(workers, seconds):
    with patch.object(Proof, "_spelled", side_effect=AssertionError):
        result = by_the_proof_search(workers=workers, seconds=seconds)
    assert (result.method, result.bound) == ("steps", mc.solve(families.geometric(40, 1), 2, 50, weak=True).value)


def test_a_false_clause_in_the_proof_search_is_an_error_and_no_bound():
    add_block = MergeModel.add_block

    def with_false_clauses(model, savings, most):
        block = add_block(model, savings, most)
        model.sat.add(*(Fact((-model.proof.near(*pair),)) for pair in block.pairs[::2]))
        return block

    with patch.object(MergeModel, "add_block", with_false_clauses), pytest.raises(mc.SolverError, match="excludes"):
        by_the_proof_search(workers=1)
