"""Gadgets for random sources, sampled so that yes and no instances both occur."""

import inspect
import random
from collections.abc import Callable
from itertools import combinations
from typing import Any

import networkx as nx

from combinatorial.common.counts import check_fits, whole
from combinatorial.common.errors import InputError, shown
from combinatorial.families import seeded
from combinatorial.gadgets.cliques import bipartite_clique, clique, independent_set
from combinatorial.gadgets.gadget import Gadget
from combinatorial.gadgets.lower_bounds import high_girth, layered
from combinatorial.gadgets.partitions import partition
from combinatorial.gadgets.satisfiability import sat

CLAUSES_PER_VARIABLE = 4.26  # where about half of large random 3-SAT formulas are satisfiable
MOST_BITS = 36  # of the numbers to split. With about one bit for each number, some have a split and some have none
EDGES_PER_VARIABLE = 40  # roughly, in a formula's gadget


def random_gadget(kind: str, size: int, seed: int = 0, **options: Any) -> Gadget:
    """A gadget for a random source.

    Parameters
    ----------
    kind : str
        One of ``KINDS``. The source is, for

        - ``"partition"``: ``size`` numbers, rounded up to an even count, to be split with equal counts;
        - ``"clique"``, ``"bipartite-clique"`` and ``"independent-set"``: ``size`` vertices, each pair joined with
          probability 1/2;
        - ``"sat"``: ``size`` variables, and 4.26 times as many clauses of three literals;
        - ``"high-girth"``: ``size`` vertices, joined at random until any further edge would close a short cycle;
        - ``"layered"``: ``size`` layers, but at least 2, of width 2 or 3.
    size : int
        The size of the source, at least 1.
    seed : int, optional
        The same seed gives the same gadget. By default 0.
    **options
        As for that kind's function: ``weak`` for ``"partition"``, ``girth`` for ``"sat"``, and ``k`` for
        ``"high-girth"`` and ``"layered"``. The other kinds take none.

    Returns
    -------
    Gadget
        As that kind's function returns it.

    Raises
    ------
    InputError
        If the kind or an option is unknown, a number is out of range, or the graph would be too large.

    Examples
    --------
    >>> from combinatorial import gadgets
    >>> len(gadgets.random_gadget("clique", 10, seed=1).graph)
    21
    """
    if kind not in KINDS:
        raise InputError(f"the kind of gadget must be one of {', '.join(KINDS)}, not {shown(kind)}")
    _, _, *known = inspect.signature(_SAMPLERS[kind]).parameters
    if unknown := [name for name in options if name not in known]:
        offer = f"only {', '.join(known)}" if known else "none"
        raise InputError(f"a {kind} gadget has no option {shown(unknown[0])}: it takes {offer}")
    size = whole(size, "the size", least=1)
    check_fits(size, "vertices")
    return _SAMPLERS[kind](size, seeded(seed), **options)


def _partition(size: int, draw: random.Random, *, weak: bool = False) -> Gadget:
    size += size % 2
    numbers = [draw.randint(1, 2 + 2 ** min(size, MOST_BITS) // size) for _ in range(size)]
    numbers[0] += sum(numbers) % 2  # an odd sum would give the answer away
    return partition(numbers, equal_counts=True, weak=weak)


def _graph(size: int, draw: random.Random) -> nx.Graph:
    check_fits(size * (size - 1) // 4, "edges")
    graph = nx.empty_graph(size)
    graph.add_edges_from(pair for pair in combinations(range(size), 2) if draw.random() < 0.5)
    return graph


def _sat(size: int, draw: random.Random, *, girth: int = 6) -> Gadget:
    check_fits(EDGES_PER_VARIABLE * size, "edges")
    chosen = (draw.sample(range(1, size + 1), min(3, size)) for _ in range(round(CLAUSES_PER_VARIABLE * size)))
    return sat([[x * draw.choice((1, -1)) for x in variables] for variables in chosen], girth=girth)


def _high_girth(size: int, draw: random.Random, *, k: int = 2) -> Gadget:
    """Vertices take turns to join one that is far enough away, until none can."""
    k = whole(k, "k", least=2)
    steps = min(2 * k - 1, size)
    check_fits(round(size ** (1 + 1 / k) / 2), "edges")
    neighbours: list[set[int]] = [set() for _ in range(size)]
    waiting = draw.sample(range(size), size)
    for v in waiting:
        far, layer = set(range(size)) - {v}, {v}
        for _ in range(steps):
            layer = far & set().union(*(neighbours[w] for w in layer))
            far -= layer
        if far:
            w = draw.choice(sorted(far))
            neighbours[v].add(w)
            neighbours[w].add(v)
            waiting.append(v)
    return high_girth(nx.Graph({v: sorted(around) for v, around in enumerate(neighbours)}), k=k)


def _layered(size: int, draw: random.Random, *, k: int = 2) -> Gadget:
    return layered(max(2, size), draw.randint(2, 3), k=k)


_SAMPLERS: dict[str, Callable[..., Gadget]] = {
    "partition": _partition,
    "clique": lambda size, draw: clique(_graph(size, draw)),
    "bipartite-clique": lambda size, draw: bipartite_clique(_graph(size, draw)),
    "sat": _sat,
    "independent-set": lambda size, draw: independent_set(_graph(size, draw)),
    "high-girth": _high_girth,
    "layered": _layered,
}
#: The kinds that ``random_gadget`` takes: ``"partition"``, ``"clique"``, ``"bipartite-clique"``, ``"sat"``,
#: ``"independent-set"``, ``"high-girth"`` and ``"layered"``.
KINDS = tuple(_SAMPLERS)
