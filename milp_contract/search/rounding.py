"""An instance in 64-bit integers, such that whatever is feasible here is feasible in truth."""

from typing import NamedTuple

import numpy as np

from combinatorial.problem.instance import Instance, load_weights
from combinatorial.problem.tolerance import Affine
from milp_contract.graphs.arcs import Arcs, arcs_of

LONGEST = 2**52  # no path is longer, so that scipy's floats hold distances exactly too


class RoundedGraph(NamedTuple):
    """A pair's load is its distance under `before`, less that under `after` with the contracted edges at zero.

    No load may exceed the allowance. α's two sides are folded into the two kinds of length.
    """

    arcs: Arcs
    ends: np.ndarray
    before: np.ndarray
    after: np.ndarray
    allowance: int
    weak: bool
    affine: bool  # if not, the oracle gives each pair's required distance, and loads obey no triangle inequality
    counts_edges: bool


def divisor_for(instance: Instance) -> int:
    """1 if nothing needs rounding."""
    stretch = instance.problem.tolerance.alpha.numerator if isinstance(instance.problem.tolerance, Affine) else 1
    return stretch * sum(instance.lengths) // LONGEST + 1


def rounded(instance: Instance) -> RoundedGraph:
    """Lengths before are rounded up and those after down, which can only overstate a load."""
    tolerance, divisor = instance.problem.tolerance, divisor_for(instance)
    p, q, allowance = load_weights(tolerance) if isinstance(tolerance, Affine) else (1, 1, 0)
    before = np.array([-(-q * length // divisor) for length in instance.lengths], dtype=np.int64)
    after = np.array([p * length // divisor for length in instance.lengths], dtype=np.int64)
    allowance = min(allowance // divisor, 2 * LONGEST)
    if affine := isinstance(tolerance, Affine):
        # The searches rely on an uncontracted edge adding no load. Where rounding says otherwise, the allowance pays.
        allowance -= int((after < before).sum())
        after = np.maximum(after, before)
    ends = np.array(instance.edges, dtype=np.int32)
    return RoundedGraph(
        arcs_of(instance),
        ends,
        before,
        after,
        allowance,
        instance.problem.weak,
        affine,
        instance.problem.objective == "edges",
    )
