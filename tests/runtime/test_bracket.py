"""The bracket, the program's snapshots and the engines' declared abilities."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from milp_contract import SolverError
from milp_contract.engines import engine_for
from milp_contract.engines.program import Program
from milp_contract.runtime.bracket import Answer, Bracket, Route


@given(st.lists(st.integers(0, 20)))
def test_the_value_only_rises_and_the_bound_only_falls(steps):
    bracket = Bracket(30, Route("start"))
    for i, step in enumerate(steps):
        if step <= 10:
            bracket.offer(Answer([i], step))
        if step >= 10:
            bracket.tighten(step, by=Route(str(i)))
    assert bracket.value == max([0] + [step for step in steps if step <= 10])
    assert bracket.bound == min([30] + [step for step in steps if step >= 10])
    assert bracket.route.method == (str(steps.index(bracket.bound)) if bracket.bound < 30 else "start")
    assert bracket.closed.is_set() == (10 in steps)


def test_an_answer_above_the_bound_is_an_error():
    with pytest.raises(SolverError, match="bound 3 was claimed"):
        Bracket(3, Route("cuts")).offer(Answer([0], 4))


def test_a_snapshot_holds_what_was_gained_and_does_not_change():
    program = Program(9)
    program.any_of(program.binary())
    first = program.snapshot()
    program.any_of(~program.binary())
    program.at_most({0: 2, 1: 3}, 4)
    second = program.snapshot(first.extent)
    assert (len(first.ranges), first.clauses, first.rows) == (1, [(0,)], [])
    assert (len(second.ranges), second.clauses, second.rows) == (2, [(~1,)], [({0: 2, 1: 3}, 4)])


def test_an_engine_that_reads_no_rows_is_not_given_a_program_that_needs_them():
    with pytest.raises(AssertionError, match="reads no rows"):
        engine_for(Program(9), "glucose", 0)
