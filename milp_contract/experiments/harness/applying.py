"""Whether a built-in algorithm applies to a case. An approximation that does not contracts nothing."""

from combinatorial import approximations
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.harness.algorithms import Algorithm
from milp_contract.experiments.harness.attempts import Attempt
from milp_contract.experiments.harness.cases import Case

# Each with the parameter from which it can contract an edge. high-degree needs more than this one.
WEAKEST = {
    "ball-growing": lambda graph: approximations.ball_growing(graph, 2),
    "top-degree": lambda graph: approximations.top_degree(graph, 2),
    "high-degree": lambda graph: approximations.high_degree(graph, 1),
    "min-degree": approximations.min_degree,
}


def why_not_applying(algorithm: Algorithm, case: Case, attempt: Attempt) -> str:
    """Empty if it applies, and for every algorithm of a user's."""
    if not algorithm.is_built_in:
        return ""
    if algorithm.is_polynomial and attempt.error == "InputError":
        return attempt.reason.removeprefix("raised InputError: ").partition(" (polynomial.py")[0]
    if algorithm.attribute not in WEAKEST or attempt.outcome != "feasible":
        return ""
    least, is_strict = WEAKEST[algorithm.attribute](case.graph).tolerance, algorithm.attribute == "high-degree"
    needs = [f"alpha >= {spelled(least.alpha)}"] if case.alpha < least.alpha else []
    if case.beta < least.beta or (is_strict and case.beta == least.beta):
        needs.append(f"beta {'>' if is_strict else '>='} {spelled(least.beta)}")
    return f"with these lengths it needs {' and '.join(needs)}" if needs else ""
