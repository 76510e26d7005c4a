"""All path rows at once, as clauses, where the lengths are few enough.

For a source s, a state (v, a) is a binary that says d_C(s, v) ≤ a. It follows from a neighbour's state, at no cost if
their edge is contracted, and it is forbidden if a is less than required. Only states of positive load are needed,
since a minimal violated path has no others; with unit lengths that is ⌈β⌉ states for each vertex. The engine then
learns across all paths in one search, where rows on demand would restart it many times.
"""

from collections import defaultdict

from combinatorial.problem.tolerance import Affine
from milp_contract.models.cuts import CutsModel
from milp_contract.runtime.budget import Budget

State = tuple[int, int]
Step = tuple[State, tuple[int, ...]]  # a state, and the literal "not contracted" if the step needs its edge to be


STEPS_PER_ARC = 3  # and source; with more, the clauses slow an engine more than they help it
MAX_STEPS = 400_000


def unfold(model: CutsModel, budget: Budget) -> bool:
    """Add the clauses, unless they would be too many. Returns whether they were added."""
    most_steps = min(MAX_STEPS, STEPS_PER_ARC * 2 * model.instance.m * model.region.k)
    tolerance = model.instance.problem.tolerance
    if not isinstance(tolerance, Affine) or model.region.rounding:
        return False
    searches, steps, k = [], 0, model.region.k
    for source in range(k):
        budget.tick()
        allowed = min(most_steps, most_steps * (3 * source // 2 + 4) // k)  # give up as soon as the total is in sight
        if not (search := _steps_from(model, tolerance, source, allowed - steps)):
            return False
        searches.append(search)
        steps += sum(map(len, search[0].values()))
    for source, (into, violations) in enumerate(searches):
        budget.tick()
        _add_clauses(model, source, into, violations)
    return True


def _steps_from(
    model: CutsModel, tolerance: Affine, source: int, most_steps: int
) -> tuple[dict[State, list[Step]], list[Step]] | None:
    """The steps into each state, and those that end in a violation."""
    instance, k, weak = model.instance, model.region.k, model.instance.problem.weak
    p, q = tolerance.alpha.numerator, tolerance.alpha.denominator
    before = model.region.paths.search([source], instance.lengths)[0][0].tolist()
    required = model.region.required[source].tolist()
    into: dict[State, list[Step]] = defaultdict(list)
    violations: list[Step] = []
    states = [(v, 0) for v in range(k) if (source, v) in model.merged]
    for state in states:
        v, so_far = state
        for w, e in instance.adjacency[v]:
            ways: list[tuple[int, tuple[int, ...]]] = [(so_far + instance.lengths[e], ())]
            if e in model.contract:
                ways.append((so_far, (~model.contract[e],)))
            for after, unless in ways:
                is_merge = (source, w) in model.merged
                if q * before[w] <= p * after or (not after and is_merge):
                    continue
                if w < k and after < required[w]:
                    if weak or source < w:  # the other end's search finds the same path
                        violations.append((state, unless + ((model.merged[source, w],) if weak and is_merge else ())))
                    continue
                if (w, after) not in into:
                    states.append((w, after))
                into[w, after].append((state, unless))
                if (most_steps := most_steps - 1) < 0:
                    return None
    return into, violations


def _add_clauses(model: CutsModel, source: int, into: dict[State, list[Step]], violations: list[Step]) -> None:
    """Work back from the violations, so that a state which leads to none gets no variable."""
    variables: dict[State, int] = {}
    waiting: list[State] = []

    def variable(state: State) -> int:
        if state not in into:
            return model.merged[source, state[0]]
        if state not in variables:
            variables[state] = model.program.binary()
            waiting.append(state)
        return variables[state]

    for state, unless in violations:
        model.program.any_of(~variable(state), *unless)
    for target in waiting:
        for state, unless in into[target]:
            model.program.any_of(~variable(state), *unless, variables[target])
