"""Lengths as floats that err on a known side.

Floats, since their error is relative: lengths of very different sizes keep their meaning side by side.
"""

import numpy as np

from combinatorial.problem.instance import Instance

EXACT_BELOW = 2**52  # sums of integers
MOST_BITS, TINY = 900, 1e-290  # no sum is longer, and no length is shorter, so nothing overflows or underflows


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
