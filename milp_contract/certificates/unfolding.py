"""All paths from one vertex at once, as in `models/unfolding.py`. Each state is a variable for d_C(source, v) ≤ d."""

from collections import defaultdict
from collections.abc import Container

from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import Fact, Hop
from milp_contract.presolve.probing import Pair
from milp_contract.presolve.savings import ordered

State = tuple[int, int]

STATES_PER_VERTEX, MAX_STEPS = 4, 5000
LONGEST = 2**64  # beyond it, lengths are hardly few


def unfolded(partners: Partners, source: int, modelled: Container[Pair]) -> list[Fact]:
    """Nothing if the lengths are too many."""
    instance, distances, proof = partners.instance, partners.distances, partners.proof
    states = [(source, 0), *((v, 0) for v in partners.of(source) if ordered(source, v) in modelled)]
    given, vertices, steps = set(states), {v for v, _ in states}, 0
    into: dict[State, list[tuple[State, list[Hop]]]] = defaultdict(list)
    violations: list[tuple[State, int, list[Hop]]] = []
    for v, so_far in states:
        partners.budget.tick()
        for w, e in instance.adjacency[v]:
            ways: list[tuple[int, list[Hop]]] = [(so_far + instance.lengths[e], [(source, v, so_far)])]
            if instance.lengths[e] and partners.are_partners(v, w):
                ways.append((so_far, [(source, v, so_far), (v, w, 0)]))
            for after, hops in ways:
                if distances.q * distances.between(source, w) <= distances.p * after or (w, after) in given:
                    continue
                if distances.is_too_short(source, w, after):
                    violations.append(((v, so_far), w, hops))
                    continue
                if (w, after) not in into:
                    states.append((w, after))
                    vertices.add(w)
                into[w, after].append(((v, so_far), hops))
                steps += 1
        if len(states) > STATES_PER_VERTEX * len(vertices) or steps > MAX_STEPS or so_far * proof.scale > LONGEST:
            return []

    # Work back from the violations, so that a state which leads to none gets no variable.
    facts = [partners.shortcut(source, w, hops) for _, w, hops in violations]
    needed = list(dict.fromkeys(state for state, _, _ in violations))
    seen = set(needed)
    for w, after in needed:
        for state, hops in into[w, after]:
            facts.append(proof.walk(source, w, hops, (source, w, after)))
            if state not in seen:
                seen.add(state)
                needed.append(state)
    return facts
