"""The cycle that encodes Partition (Theorems 7 and 8)."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

import networkx as nx

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from combinatorial.gadgets.gadget import Chosen, Gadget, ensure
from combinatorial.problem.labelled import Edge
from combinatorial.problem.rationals import Rational, exact_length, spelled

LEAST_WEAK = 6  # numbers; for fewer, the paper does not prove that weak contractions are no better
MOST_WORK = 2**27  # bytes of subset sums to build, over all steps, before the source problem is left open


def partition(numbers: Iterable[object], *, equal_counts: bool = False, weak: bool = False) -> Gadget:
    """A cycle whose optimum is n + 2 if some numbers split into two parts of equal sum, and otherwise n + 1.

    So additive tolerances are NP-hard on cycles, weak or not (Theorems 7 and 8). The cycle has 2n + 4 edges, α is 1,
    and β comes from the numbers. It asks for parts that also hold equally many numbers. Unless that is meant, as many
    zeros are added as there are numbers, and n counts them too.

    Parameters
    ----------
    numbers : iterable of number
        Exact and not negative, such as ``3``, ``0.25`` or ``"4/3"``.
    equal_counts : bool, optional
        Ask for parts of equal count too, and add no zeros. The count must then be even. By default ``False``.
    weak : bool, optional
        Make an instance of the weak problem. That needs n ≥ 6, so more zeros may be added. By default ``False``.

    Returns
    -------
    Gadget
        Its ``threshold`` is n + 2, and its ``decode`` returns the two parts as lists.

    Raises
    ------
    InputError
        If there is no number, or one is negative. With ``equal_counts``, also if their count is odd, or is below 6 in
        the weak problem.

    Examples
    --------
    >>> from combinatorial import gadgets
    >>> gadget = gadgets.partition([3, 1, 2])
    >>> gadget.value, gadget.bound, gadget.decode(gadget.contracted)
    (8, 8, ([3], [1, 2]))
    """
    given = _checked(numbers, equal_counts, weak)
    n = len(given) if equal_counts else max(2 * len(given), LEAST_WEAK if weak else 0)
    integers = _integers(given) + [0] * (n - len(given))
    order = sorted(range(n), key=lambda i: -integers[i])  # the proof needs the large numbers first

    # The paper's a_i is 1 + offset/one, and every length is multiplied by `one`, which keeps ε below a fifth of it.
    total = sum(integers)
    offsets = [n * integers[i] - total for i in order]
    common = math.gcd(*offsets) or 1
    offsets = [offset // common for offset in offsets]
    epsilon = sum(map(abs, offsets))
    one = 5 * epsilon + 1
    beta = n // 2 * one + 2 * epsilon
    ring = [*(f"u{i}" for i in range(n + 1)), "v1", "v2", *(f"w{i}" for i in range(n + 1))]
    lengths = [one + offset for offset in offsets] + [epsilon, beta + one, epsilon]
    lengths += [one - offset for offset in offsets] + [beta + one + 2 * epsilon]
    edges: list[Edge] = list(pairwise([*ring, ring[0]]))
    graph = nx.Graph()
    graph.add_weighted_edges_from((u, v, length) for (u, v), length in zip(edges, lengths, strict=True))
    u_edges, short, w_edges = edges[:n], [edges[n], edges[n + 2]], edges[n + 3 : -1]

    part, decided = _equal_part(integers[: len(given)], equal_counts)
    if part is None:  # the smaller half of one path, and all but the first of their partners
        contracted = u_edges[n // 2 :] + short + w_edges[n // 2 + 1 :]
    else:
        part.update(range(len(given), len(given) + n // 2 - len(part)))
        places = [place for place, i in enumerate(order) if i in part]
        contracted = [u_edges[place] for place in places] + short + [w_edges[place] for place in places]

    def decode(chosen: Chosen) -> tuple[list[Rational], list[Rational]]:
        taken = {i for i, edge in zip(order, u_edges, strict=True) if frozenset(edge) in chosen}
        first = [number for i, number in enumerate(given) if (i in taken) == (0 in taken)]
        second = [number for i, number in enumerate(given) if (i in taken) != (0 in taken)]
        ensure(sum(first) == sum(second) and 2 * len(taken) == n, "equal split")
        return first, second

    return Gadget(
        graph=graph,
        alpha=Fraction(1),
        beta=Fraction(beta),
        weak=weak,
        value=len(contracted),
        bound=len(contracted) if decided else n + 2,
        contracted=contracted,
        source=f"Theorem 8: {_finding(len(given), equal_counts, is_split=part is not None, decided=decided)}",
        threshold=n + 2,
        _decode=decode,
        _problem={"kind": "partition", "numbers": [*map(spelled, given)], "equal_counts": equal_counts, "weak": weak},
    )


def _finding(count: int, equal_counts: bool, *, is_split: bool, decided: bool) -> str:
    verb = "has" if count == 1 else "have"
    if is_split:
        answer = f"{verb} a"
    elif decided:
        answer = f"{verb} no"
    else:
        answer = "may or may not have a"
    equal = "sums and counts" if equal_counts else "sums"
    return f"the {counted(count, 'number')} {answer} split into equal {equal}"


def _checked(numbers: Iterable[object], equal_counts: bool, weak: bool) -> list[Rational]:
    if not isinstance(numbers, Iterable) or isinstance(numbers, str):
        raise InputError(f"the numbers must be a list, not {shown(numbers)}")
    given = [exact_length(number, f"number {place}") for place, number in enumerate(numbers, 1)]
    if not given:
        raise InputError("there are no numbers to split")
    if equal_counts and len(given) % 2:
        raise InputError(f"equal counts need an even count of numbers, not {len(given):,}")
    if equal_counts and weak and len(given) < LEAST_WEAK:
        raise InputError(f"the weak gadget with equal counts needs at least {LEAST_WEAK} numbers, not {len(given)}")
    return given


def _integers(numbers: list[Rational]) -> list[int]:
    scale = math.lcm(*(number.denominator for number in numbers))
    integers = [int(number * scale) for number in numbers]
    common = math.gcd(*integers) or 1
    return [integer // common for integer in integers]


def _equal_part(numbers: list[int], equal_counts: bool) -> tuple[set[int] | None, bool]:
    """The places of numbers with half the sum, if any were found, and whether that settles the question.

    It lists the subset sums of each half of the numbers, as far as they are affordable, and meets in the middle.
    """
    if sum(numbers) % 2:
        return None, True
    if equal_counts:  # a summand too large to be made up for forces equal counts
        large = sum(numbers) + 1
        numbers = [number + large for number in numbers]
    target, halves, complete = sum(numbers) // 2, [], True
    bytes_per_sum = 100 + (len(numbers) + target.bit_length()) // 8
    for first in (0, 1):
        subsets, work = {0: 0}, 0  # for each sum, a set of places as bits
        for i in range(first, len(numbers), 2):
            work += len(subsets) * bytes_per_sum
            if work > MOST_WORK // 2:
                complete = False
                break
            subsets |= {reached + numbers[i]: places | 1 << i for reached, places in subsets.items()}
        halves.append(subsets)
    for reached, places in halves[0].items():
        if (others := halves[1].get(target - reached)) is not None:
            return {i for i in range(len(numbers)) if (places | others) >> i & 1}, True
    return None, complete
