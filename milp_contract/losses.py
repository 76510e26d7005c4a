"""What a contraction really does to distances: `distortion` and its report."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from combinatorial.common.counts import counted, whole
from combinatorial.common.errors import shown
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Edge, Labelled, Weight, from_graph
from combinatorial.problem.rationals import Rational
from combinatorial.problem.tolerance import Affine, chosen_tolerance
from milp_contract.text.rounded import rounded

MOST_PAIRS = 2_000_000
STEPS_PER_PAIR = 20  # vertices and arcs that the searches may visit, for each pair that is asked for
FEWEST_SEARCHES = 10
QUANTILES = (0.5, 0.9, 0.99)


@dataclass(frozen=True)
class Distances:
    """The compared pairs, for a plot. The arrays hold shares of the longest distance, which may be beyond a float."""

    labelled: Labelled
    has_tolerance: bool
    longest: int  # in the instance's units
    before: np.ndarray
    after: np.ndarray


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Distortion:
    """What a contraction did to distances. `distortion` returns it, and `plot` draws it.

    A pair's loss is its distance before, less its distance after. Distances and losses are exact, in the units of the
    graph's lengths. They are about the pairs that were compared, and are 0 if there are none.

    Attributes
    ----------
    pairs : int
        How many connected pairs of vertices were compared.
    all_pairs : int
        How many the graph has.
    loss : int or Fraction
        The largest loss. A sample may miss a larger one.
    mean_loss : int or Fraction
        The mean loss.
    quantiles : dict
        For 0.5, 0.9 and 0.99, the least loss that this share of the pairs does not exceed.
    mean_distance : int or Fraction
        The mean distance before.
    worst : tuple or None
        Two vertices with the largest loss. None if no distance changed.
    before, after : int or Fraction
        The distances of those two.
    notices : tuple of str
        Sentences worth showing to a person, such as what was folded.
    """

    pairs: int
    all_pairs: int
    loss: Rational
    mean_loss: Rational
    quantiles: dict[float, Rational]
    mean_distance: Rational
    worst: Edge | None
    before: Rational
    after: Rational
    notices: tuple[str, ...]
    _distances: Distances

    @property
    def sampled(self) -> bool:
        """Whether the graph was too large to compare all pairs."""
        return self.pairs < self.all_pairs

    def __str__(self) -> str:
        share = f", or {float(self.mean_loss / self.mean_distance):.1%}" if self.mean_distance else ""
        rows = {
            "compared": pairs_text(self),
            "mean distance": rounded(self.mean_distance),
            "mean loss": rounded(self.mean_loss) + share,
            **{f"{part:.0%} lose": f"at most {rounded(loss)}" for part, loss in self.quantiles.items()},
            "largest loss": rounded(self.loss) + (" in the sample" if self.sampled else ""),
        }
        if self.worst:
            ends = " and ".join(map(shown, self.worst))
            rows["worst pair"] = f"{ends}, from {rounded(self.before)} to {rounded(self.after)}"
        return "\n".join(f"{name:14} {text}" for name, text in rows.items())

    def __repr__(self) -> str:
        return f"<Distortion: largest loss {rounded(self.loss)}, mean {rounded(self.mean_loss)}; {pairs_text(self)}>"


def distances_of(report: Distortion) -> Distances:
    return report._distances


def pairs_text(report: Distortion) -> str:
    if report.sampled:
        return f"a sample of {report.pairs:,} among {report.all_pairs:,} pairs"
    return f"all {report.pairs:,} pairs" if report.pairs > 1 else counted(report.pairs, "pair")


def distortion(
    graph: nx.Graph,
    edges: Iterable[Any],
    alpha: object = None,
    beta: object = None,
    *,
    weak: bool = False,
    weight: Weight = ...,
    tolerance: Callable[[Fraction], Any] | None = None,
    most: int = MOST_PAIRS,
    seed: int = 0,
) -> Distortion:
    """Measure how much shorter the distances become when some edges are contracted.

    A tolerance is the worst that may happen, and this is what did happen. All connected pairs are compared in a sparse
    graph of up to 2,000 vertices. A larger one gets a sample, which takes seconds: vertices are drawn at random, and
    paired with others, so that every pair has the same chance. To check a tolerance on all pairs, use `verify`.

    Parameters
    ----------
    graph : networkx.Graph
        The graph before contracting, as for `solve`.
    edges : iterable of tuple
        The contracted edges, such as ``result.edges``. They need keep no tolerance.
    alpha, beta, weak, tolerance : optional
        A tolerance, as for `solve`, for `plot` to draw in. It changes no figure.
    weight : str or None, optional
        As for `solve`.
    most : int, default 2,000,000
        About how many pairs to compare at most. Time and memory grow with it. A dense graph gets fewer.
    seed : int, default 0
        For the sample.

    Returns
    -------
    Distortion
        The largest and the mean loss, quantiles and the worst pair, and whether they come from a sample.

    Raises
    ------
    InputError
        If a pair is no edge, a length is negative or missing, or an argument is out of range.

    Examples
    --------
    >>> road = nx.Graph([("a", "b", {"length": 1}), ("b", "c", {"length": 5})])
    >>> report = mc.distortion(road, [("a", "b")])
    >>> report.loss, report.mean_loss, report.pairs, report.sampled
    (1, Fraction(2, 3), 3, False)
    """
    most, seed = whole(most, "most", least=1), whole(seed, "seed", least=None)
    has_tolerance = any(given is not None for given in (alpha, beta, tolerance))
    problem = Problem(chosen_tolerance(alpha, beta, tolerance) if has_tolerance else Affine(), weak)
    labelled = from_graph(graph, problem, weight, keep=(), apart=(), merge=())  # a file's conditions do not matter here
    sizes = np.bincount(np.array(labelled.instance.component, dtype=int)).tolist()
    all_pairs = sum(math.comb(size, 2) for size in sizes)
    batches = [np.zeros((4, 0), dtype=int), *_compared(labelled.instance, labelled.indices(edges), most, seed)]
    first, second, before, after = (np.concatenate(column) for column in zip(*batches, strict=True))

    losses, longest = before - after, int(before.max(initial=1))
    pairs, loss = len(losses), int(losses.max(initial=0))
    worst, worst_before = None, 0
    if loss:
        tied = np.flatnonzero(losses == loss)
        index = tied[before[tied].argmin()]  # of those, the nearest lose the largest share
        u, v = sorted((first[index], second[index]))
        worst, worst_before = (labelled.labels[u], labelled.labels[v]), int(before[index])
    before_share, loss_share = ((some / longest).astype(float) for some in (before, losses))
    return Distortion(
        pairs=pairs,
        all_pairs=all_pairs,
        loss=labelled.length(loss),
        mean_loss=labelled.length(Fraction(sum(losses.tolist()), pairs or 1)),
        quantiles={part: labelled.length(_quantile(losses, loss_share, part)) for part in QUANTILES},
        mean_distance=labelled.length(Fraction(sum(before.tolist()), pairs or 1)),
        worst=worst,
        before=labelled.length(worst_before),
        after=labelled.length(worst_before - loss),
        notices=labelled.notices,
        _distances=Distances(labelled, has_tolerance, longest, before_share, before_share - loss_share),
    )


def _compared(instance: Instance, contracted: list[int], most: int, seed: int) -> Iterator[tuple[np.ndarray, ...]]:
    """Batches of pairs: their two ends, and their distances before and after.

    The vertices are shuffled, and each is paired with the later ones of its component. A sample stops early in that
    order, and keeps a random part of its pairs. One search serves a vertex of every component.
    """
    from milp_contract.graphs.scaling import ScaledSearch

    if not instance.m:
        return
    shortened = list(instance.lengths)
    for e in contracted:
        shortened[e] = 0
    before, after = ScaledSearch(instance, instance.lengths), ScaledSearch(instance, shortened)
    random, component = np.random.default_rng(seed % 2**64), np.array(instance.component)
    order = random.permutation(instance.n)
    rank, size = np.zeros(instance.n, dtype=int), np.zeros(instance.n, dtype=int)
    for v in order.tolist():
        rank[v] = size[component[v]]
        size[component[v]] += 1

    steps = len(before.digits) * (instance.n + 2 * instance.m)
    searches = min(int(size.max()), max(FEWEST_SEARCHES, STEPS_PER_PAIR * most // steps))
    sources = order[np.maximum.accumulate(rank[order]) < searches]
    in_reach = int((size[component[sources]] - 1 - rank[sources]).sum())
    for turn in range(searches):
        source_of, starts = np.full(instance.n, -1), sources[rank[sources] == turn]
        source_of[component[starts]] = starts
        targets = np.flatnonzero((rank > turn) & (source_of[component] >= 0))
        if in_reach > most:
            targets = targets[random.random(len(targets)) < most / in_reach]
        if len(targets):
            ends = source_of[component[targets]], targets
            yield *ends, before.distances(starts, targets), after.distances(starts, targets)


def _quantile(exact: np.ndarray, floats: np.ndarray, part: float) -> int:
    """Long integers are slow to sort, so floats that rise with them narrow the choice first."""
    if not len(exact):
        return 0
    place = math.ceil(Fraction(str(part)) * len(exact)) - 1
    near = np.partition(floats, place)[place]
    return int(np.sort(exact[floats == near])[place - np.count_nonzero(floats < near)])
