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
    return RoundedGraph(
        arcs_of(instance), ends, before, after, allowance, problem.weak, bool(problem.affine), counts_edges
    )
