"""An instance in floats, such that whatever is feasible here is feasible in truth."""

from typing import NamedTuple

import numpy as np

from combinatorial.problem.instance import Instance, load_weights
from milp_contract.graphs.arcs import Arcs, arcs_of
from milp_contract.graphs.rounding import Rounding


class RoundedGraph(NamedTuple):
    """A pair's load is its distance under `before`, less that under `after` with the contracted edges at zero.

    No load may exceed the allowance. α's two sides are folded into the two kinds of length.
    """

    arcs: Arcs
    ends: np.ndarray
    before: np.ndarray
    after: np.ndarray
    allowance: float
    weak: bool
    affine: bool  # if not, the oracle gives each pair's required distance, and loads obey no triangle inequality
    counts_edges: bool
    locked: np.ndarray  # for each edge, whether it must be contracted
    first_group: np.ndarray  # for each vertex, where its groups start in `groups`
    groups: np.ndarray  # that must stay apart


def rounded(instance: Instance) -> RoundedGraph:
    """Lengths before are rounded up and those after down, which can only overstate a load."""
    problem, rounding = instance.problem, Rounding(instance)
    p, q, exact_allowance = load_weights(problem.affine) if problem.affine else (1, 1, 0)
    before, after = rounding.up([q * x for x in instance.lengths]), rounding.down([p * x for x in instance.lengths])
    allowance = rounding.down([min(exact_allowance, 2 * rounding.total)]).item()
    if problem.affine and rounding.margin:
        # The searches rely on an uncontracted edge taking load off, by more than any error. Where it does not, as with
        # α = 1, it is lengthened, and the allowance pays.
        lengthened = np.maximum(after, before * (1 + rounding.margin))
        allowance, after = allowance - 2 * (lengthened - after).sum().item(), lengthened
    ends, counts_edges = np.array(instance.edges, dtype=np.int32), problem.objective == "edges"
    locked, sizes = np.zeros(instance.m, bool), np.zeros(instance.n + 1, np.int64)
    locked[list(instance.conditions.merge)] = True
    memberships = sorted((v, group) for v, groups in instance.conditions.groups_of.items() for group in groups)
    members, groups = np.array(memberships, np.int64).reshape(-1, 2).T.copy()
    np.add.at(sizes, members + 1, 1)
    kind = problem.weak, bool(problem.affine), counts_edges
    return RoundedGraph(arcs_of(instance), ends, before, after, allowance, *kind, locked, sizes.cumsum(), groups)
