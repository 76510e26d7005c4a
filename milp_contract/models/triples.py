"""Clauses against three contracted edges, for an additive tolerance where the lengths are too many to unfold."""

import numpy as np

from milp_contract.models.cuts import CutsModel
from milp_contract.runtime.budget import Budget

MAX_TRIPLES, MAX_EDGES = 50_000, 300


def forbid_triples(model: CutsModel, budget: Budget) -> None:
    """Forbid the violated paths with three contracted edges, up to a limit.

    Once the three are contracted, the outer two are no further apart than their distances to the middle one add up to.
    """
    region, problem, room = model.region, model.instance.problem, MAX_TRIPLES
    if problem.weak or not problem.is_additive or len(model.contract) > MAX_EDGES:
        return  # with α > 1 they gain less than they cost
    tails, heads = np.array([model.instance.edges[e] for e in model.contract]).T
    between_ends = [np.ix_(some, others) for some in (tails, heads) for others in (tails, heads)]
    gap = np.minimum.reduce([region.before[ends] for ends in between_ends])
    required = np.maximum.reduce([region.required[ends] for ends in between_ends])
    fit, absent = (required <= gap) & ~np.eye(len(gap), dtype=bool), ~np.array(list(model.contract.values()))
    for middle in range(len(gap)):
        budget.tick()
        outer = np.flatnonzero(fit[middle])
        pairs = np.ix_(outer, outer)
        violated = (gap[middle, outer, None] + gap[middle, outer] < required[pairs]) & fit[pairs]
        for first, last in absent[outer[np.argwhere(np.triu(violated))[:room]]].tolist():
            model.program.any_of(first, absent.item(middle), last)
            room -= 1
