"""All paths from one vertex at once, as in `models/unfolding.py`. Each state is a variable for d_C(source, v) ≤ d."""

from collections import defaultdict
from collections.abc import Container
from functools import partial

from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import Clause, Fact, Hop
from milp_contract.certificates.sat import Sat
from milp_contract.presolve.probing import Pair
from milp_contract.presolve.savings import ordered

State = tuple[int, int]
Step = tuple[State, bool]  # from a state, and whether along a contracted edge

FEW_LOADS = 25  # if β is smaller, in units of length, there are no more states for any vertex
STATES_PER_VERTEX, MAX_STEPS = 4, 10_000
LONGEST = 2**64  # beyond it, lengths are hardly few


def unfold(partners: Partners, sat: Sat, source: int, modelled: Container[Pair]) -> None:
    """Add the clauses, unless they would be too many."""
    merged = [(source, 0), *((v, 0) for v in partners.of(source) if ordered(source, v) in modelled)]
    into, violations = _steps_from(partners, source, merged)
    for w, ((v, so_far), is_contracted) in violations:
        sat.add(partners.shortcut(source, w, [(source, v, so_far), (v, w if is_contracted else v, 0)]))

    # Work back from the violations, so that a state which leads to none gets no variable.
    near, clauses = partners.proof.near, []
    variables = {state: near(source, *state) for _, (state, _) in violations}
    for w, after in (needed := list(variables)):
        for state, is_contracted in into[w, after]:
            if state not in variables:
                variables[state] = near(source, *state)
                needed.append(state)
            clause = [variables[w, after], -variables[state]] if state[0] != source else [variables[w, after]]
            clauses.append([*clause, -near(state[0], w)] if is_contracted else clause)
    sat.add_many(clauses, partial(_step, partners, source))


def _steps_from(
    partners: Partners, source: int, merged: list[State]
) -> tuple[dict[State, list[Step]], list[tuple[int, Step]]]:
    """The steps into each state, and those that end in a violation. They lead away from the source."""
    instance, distances = partners.instance, partners.distances
    p, q, allowance = distances.p, distances.q, distances.allowance
    states, given, vertices, steps = list(merged), set(merged), {v for v, _ in merged}, 0
    into: dict[State, list[Step]] = defaultdict(list)
    violations: list[tuple[int, Step]] = []
    partners.budget.tick()
    for state in states:
        v, so_far = state
        least = distances.between(source, v)
        for w, e in instance.adjacency[v]:
            if (before := distances.between(source, w)) < least:
                continue
            for is_contracted in (False, True) if instance.lengths[e] and partners.are_partners(v, w) else (False,):
                after = so_far if is_contracted else so_far + instance.lengths[e]
                if (load := q * before - p * after) > allowance:
                    violations.append((w, (state, is_contracted)))
                elif load > 0 and (w, after) not in given:
                    if (w, after) not in into:
                        states.append((w, after))
                        vertices.add(w)
                    into[w, after].append((state, is_contracted))
                    steps += 1
        are_many = allowance > FEW_LOADS * p and len(states) > STATES_PER_VERTEX * len(vertices)
        if are_many or steps > MAX_STEPS or so_far * partners.proof.scale > LONGEST:
            return {}, []
    return into, violations


def _step(partners: Partners, source: int, clause: Clause) -> Fact:
    """The walk behind a clause: from the source, through the state and the edge that it names, to the next state."""

    def away_from(start: int, literal: int) -> Hop:
        u, v, d = partners.proof.statement(literal)
        return (u, v, d) if u == start else (v, u, d)

    then, hops = away_from(source, max(clause)), list[Hop]()
    for literal in sorted((x for x in clause if x < 0), key=lambda x: source not in partners.pair_of(x)):
        hops.append(away_from(hops[-1][1] if hops else source, literal))
    return partners.proof.walk(source, then[1], hops, then)
