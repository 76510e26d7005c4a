"""Lengths as floats that err on a known side.

Floats, since their error is relative: lengths of very different sizes keep their meaning side by side.
"""

from collections.abc import Sequence

import numpy as np

from combinatorial.problem.instance import Instance, load_weights

Lengths = Sequence[int] | np.ndarray

EXACT_BELOW = 2**52  # sums of integers
MOST_BITS, TINY = 900, 1e-290  # no sum is longer, and no length is shorter, so nothing overflows or underflows


class Rounding:
    """The margin is several times what rounding can take from a sum along any path."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.total = (instance.problem.affine.alpha.numerator if instance.problem.affine else 1) * sum(instance.lengths)
        self.divisor = 1 << max(0, self.total.bit_length() - MOST_BITS)
        self.margin = 0.0 if self.total < EXACT_BELOW else (instance.n + 4) * 2.0**-50

    def up(self, lengths: Lengths) -> np.ndarray:
        """Zero stays zero."""
        floats = self._floats(lengths) * (1 + self.margin)
        return floats + TINY * (np.array(lengths, dtype=object) > 0) if self.divisor > 1 else floats

    def down(self, lengths: Lengths) -> np.ndarray:
        return self._floats(lengths) * (1 - self.margin)

    def requirement(self, before: np.ndarray, side: int) -> np.ndarray:
        """What an affine tolerance requires of distances, both as sums of lengths that were rounded up.

        Below the lower side, −1, a pair is surely violated. From the upper side, 1, it surely is not.
        """
        p, q, allowance = load_weights(self.instance.problem.tolerance)
        beta = min(allowance // p, self.total)
        beta_rounded = (self.down([beta]) if side > 0 else self.up([beta + 1])).item()
        error = 4 * self.margin * before * (q / p) + 4 * self.instance.n * TINY * (before > 0)
        return np.maximum(0, before * (q / p) + side * error - beta_rounded)

    def _floats(self, lengths: Lengths) -> np.ndarray:
        return np.array(lengths if self.divisor == 1 else [length / self.divisor for length in lengths], dtype=float)
