"""An instance in floats, such that whatever is feasible here is feasible in truth.

Floats, since their error is relative: lengths of very different sizes keep their meaning side by side.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.problem.instance import Instance, load_weights
from milp_contract.graphs.arcs import Arcs, arcs_of

EXACT_BELOW = 2**52  # sums of integers
MOST_BITS, TINY = 900, 1e-290  # no sum is longer, and no length is shorter, so nothing overflows or underflows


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


class Rounding:
    """The margin is several times what rounding can take from a sum along any path."""

    def __init__(self, instance: Instance) -> None:
        self.total = (instance.problem.affine.alpha.numerator if instance.problem.affine else 1) * sum(instance.lengths)
        self.divisor = 1 << max(0, self.total.bit_length() - MOST_BITS)
        self.margin = 0.0 if self.total < EXACT_BELOW else (instance.n + 4) * 2.0**-50

    def up(self, lengths: list[int] | np.ndarray) -> np.ndarray:
        return self._floats(lengths) * (1 + self.margin) + (TINY if self.divisor > 1 else 0)

    def down(self, lengths: list[int] | np.ndarray) -> np.ndarray:
        return self._floats(lengths) * (1 - self.margin)

    def _floats(self, lengths: list[int] | np.ndarray) -> np.ndarray:
        return np.array(lengths if self.divisor == 1 else [length / self.divisor for length in lengths], dtype=float)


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
