"""Solving with a strategy of the test's own."""

from dataclasses import replace

from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import from_graph
from combinatorial.problem.tolerance import chosen_tolerance
from milp_contract.runtime.budget import Budget
from milp_contract.solver.plan import strategy_for
from milp_contract.solver.solving import solve_labelled


def tuned(method="auto", without=(), **settings):
    return replace(strategy_for(method, without=without), **settings)


ONLY_DOLLS = tuned(without=("polynomial", "clique search", "cores", "engine", "first annealing", "idle annealing"))


def labelled_from(graph, alpha=None, beta=None, *, tolerance=None, weak=False, objective="edges", **conditions):
    return from_graph(graph, Problem(chosen_tolerance(alpha, beta, tolerance), weak, objective), **conditions)


def solve_with(strategy, graph, *tolerance, workers=2, seconds=float("inf"), **problem):
    return solve_labelled(labelled_from(graph, *tolerance, **problem), strategy, Budget(workers).within(seconds))


def all_at_once(strategy):
    """No row waits for the head start of another."""
    return replace(strategy, plan=tuple(replace(row, after=0) for row in strategy.plan))
