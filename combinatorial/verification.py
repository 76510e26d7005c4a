"""`verify` and its report. The deciding is done in `verifier/`, which is handed nothing but the bare input."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Edge, Labelled, Origin, Weight, from_graph
from combinatorial.problem.rationals import Rational, spelled
from combinatorial.problem.tolerance import chosen_tolerance
from combinatorial.verifier.conditions import broken
from combinatorial.verifier.distances import shortest_path
from combinatorial.verifier.graph import PlainGraph
from combinatorial.verifier.pairs import Effort, violations


@dataclass(frozen=True)
class Violation:
    """Two vertices that a contraction brings too close. It prints as a sentence.

    Distances are exact, and in the units of the graph's lengths.

    Attributes
    ----------
    pair : tuple
        The two vertices.
    before : int or Fraction
        Their distance in the given graph.
    after : int or Fraction
        Their distance once the edges are contracted.
    required : int or Fraction
        The least distance that the tolerance allows them.
    path : list
        The vertices of a path between them, in the given graph, that is shortest after contracting.
    """

    pair: Edge
    before: Rational
    after: Rational
    required: Rational
    path: list[Hashable]

    def __str__(self) -> str:
        return (
            f"the distance between {self.pair[0]!r} and {self.pair[1]!r} falls from {spelled(self.before)} to "
            f"{spelled(self.after)}, below the required {spelled(self.required)}, along {self.path!r}"
        )


@dataclass(frozen=True)
class Report:
    """What ``verify`` found. It prints as one line.

    Attributes
    ----------
    feasible : bool
        Whether the edges are a contraction for the tolerance, and obey the conditions.
    value : int
        How many edges, or vertices, they save, feasible or not.
    worst : Violation or None
        The pair that falls furthest below the tolerance. ``None`` if the answer is feasible, or if its only fault is
        a broken condition, or that a weak contraction merges a whole component.
    reason : str
        Why the answer is infeasible, or empty.
    """

    feasible: bool
    value: int
    worst: Violation | None = None
    reason: str = ""

    def __str__(self) -> str:
        return f"feasible, value {self.value}" if self.feasible else f"infeasible, value {self.value}: {self.reason}"


def verify(
    graph: nx.Graph,
    edges: Iterable[Any],
    alpha: object = None,
    beta: object = None,
    *,
    weak: bool = False,
    weight: Weight = ...,
    tolerance: Callable[[Fraction], Any] | None = None,
    objective: str = "edges",
    keep: Iterable[Hashable] | None = None,
    apart: Iterable[Iterable[Hashable]] | None = None,
    merge: Iterable[Any] | None = None,
) -> Report:
    """Check that contracting some edges keeps a tolerance, and count what it saves.

    Contracting an edge sets its length to 0, and no distance d may then fall below d/α − β. The check is in exact
    arithmetic, and equality is feasible. Numbers may be integers, ``Fraction``, ``Decimal``, text such as ``"4/3"``, or
    floats, which count as they print: ``0.1`` is 1/10.

    Parameters
    ----------
    graph : networkx.Graph
        Any networkx graph, which is never changed. Arcs, parallel edges and loops are read as a simple undirected
        graph with the shortest length for each pair.
    edges : iterable of tuple
        The edges to contract, as pairs of vertices in either order. Further items in a tuple are ignored.
    alpha : number, optional
        The factor α ≥ 1, by default 1. Give at least one of ``alpha`` and ``beta``, or else ``tolerance``.
    beta : number, optional
        The additive error β ≥ 0, in the units of the lengths, by default 0.
    weak : bool, optional
        Exempt the pairs that end up at distance 0. No component may then be merged whole. By default ``False``.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.
    tolerance : callable, optional
        In place of α and β, a non-decreasing function from a distance, which it gets as a ``Fraction``, to the least
        that it may become. It may not ask for more than the distance itself.
    objective : str, optional
        What the value counts. The default ``"edges"`` counts those contracted and the loops and parallel edges that
        vanish with them. The other choice is ``"vertices"``.
    keep, apart, merge : iterable, optional
        Conditions, as in ``solve``: vertices that stay alone, groups of which no two are merged, and edges that are.

    Returns
    -------
    Report
        Whether the answer is ``feasible``, its ``value``, and the ``worst`` pair of an infeasible one.

    Raises
    ------
    InputError
        If a pair is no edge, a length is negative or missing, no tolerance is given, an argument is out of range, or
        the conditions cannot be met.

    Examples
    --------
    >>> print(mc.verify(nx.path_graph(4), [(0, 1)], alpha=1, beta=1))
    feasible, value 1
    >>> report = mc.verify(nx.path_graph(4), [(0, 1), (2, 3)], alpha=1, beta=1)
    >>> report.feasible, report.value, report.worst.pair
    (False, 2, (0, 3))
    >>> print(report.worst)
    the distance between 0 and 3 falls from 3 to 1, below the required 2, along [0, 1, 2, 3]
    """
    problem = Problem(chosen_tolerance(alpha, beta, tolerance), weak, objective)
    labelled = posed(graph, problem, weight, keep=keep, apart=apart, merge=merge)
    return report(labelled, labelled.indices(edges))


def posed(graph: nx.Graph, problem: Problem, weight: Weight = ..., **conditions: Any) -> Labelled:
    """An instance that has an answer: the edges to merge, by themselves."""
    labelled = from_graph(graph, problem, weight, **conditions)
    if (merge := labelled.instance.conditions.merge) and not (checked := report(labelled, sorted(merge))).feasible:
        raise InputError(f"the edges in merge cannot all be contracted: {checked.reason}")
    return labelled


def report(labelled: Labelled, contracted: Sequence[int], effort: Effort = Effort()) -> Report:  # noqa: B008
    given, labels = labelled.instance, labelled.labels
    graph, after = PlainGraph(given.n, given.edges, given.lengths, given.problem), list(given.lengths)
    for e in contracted:
        after[e] = 0
    value = graph.saved(set(contracted))
    faults, asked = list[str](), given.conditions
    if asked:
        faults += islice(broken(graph, set(contracted), labels, asked.keep, asked.apart, asked.merge), 1)
    if worst := max(violations(graph, after, effort), key=lambda found: found[0], default=None):
        s, t = sorted(worst[1:])
        was, _ = shortest_path(graph, graph.lengths, s, t)
        now, path = shortest_path(graph, after, s, t)
        lengths = labelled.length(was), labelled.length(now), labelled.length(graph.problem.tolerance(was))
        violation = Violation((labels[s], labels[t]), *lengths, [labels[v] for v in path])
        return Report(False, value, violation, "; and ".join([*faults, str(violation)]))
    if graph.problem.weak and (first := next(graph.collapsed(after), None)) is not None:
        faults.append(f"no distance is left in the component of {labels[first]!r}")
    return Report(not faults, value, None, "; and ".join(faults))


def is_feasible(instance: Instance, contracted: Sequence[int]) -> bool:
    """For an instance that has no labels."""
    bare = Labelled(instance, list(range(instance.n)), Fraction(1), "", [], [], (), {}, Origin())
    return report(bare, contracted).feasible
