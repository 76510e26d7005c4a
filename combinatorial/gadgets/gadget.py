"""What every gadget is, and what their constructions share."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError
from combinatorial.problem.labelled import Edge, check_no_vertex_is_missing
from combinatorial.verification import verify

Chosen = set[frozenset[Hashable]]  # contracted edges, whichever way round they were given


@dataclass(frozen=True, kw_only=True)
class Gadget:
    """An instance whose optimum lies from ``value`` to ``bound``, for a reason that owes nothing to a solver.

    The two come from a search on the source problem, and are equal if the optimum is known. The search stops after a
    fixed number of steps, a few seconds' worth, so a large source may leave them apart.

    Attributes
    ----------
    graph : networkx.Graph
        The instance, with whole lengths under ``weight``.
    alpha, beta : Fraction
        Its tolerance: a distance d may shrink to d/α − β.
    weak : bool
        Whether it is an instance of the weak problem.
    value : int
        A number of edges that can be saved.
    bound : int
        A number of edges that no contraction exceeds in value.
    contracted : list of tuple
        A contraction that saves ``value`` edges.
    source : str
        The theorem, and what was found out about the source problem.
    threshold : int or None
        For ``partition`` and ``sat``, the optimum if the source problem's answer is yes. For no, the optimum is less.
        ``None`` for the other gadgets.
    """

    graph: nx.Graph
    alpha: Fraction
    beta: Fraction
    weak: bool
    value: int
    bound: int
    contracted: list[Edge] = field(repr=False)
    source: str
    threshold: int | None = None
    _decode: Callable[[Chosen], Any] | None = field(default=None, repr=False, compare=False)
    _problem: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)  # what `sources.rebuilt` needs

    @property
    def known(self) -> dict[str, Any]:
        """The dict that an instance file records under ``known``.

        It has ``value``, ``bound``, ``source``, ``contracted`` and any ``threshold``. A reduction adds ``problem``:
        its ``kind``, and the source's graph, numbers or clauses.
        """
        threshold = {} if self.threshold is None else {"threshold": self.threshold}
        contracted = [list(edge) for edge in self.contracted]
        problem = {"problem": self._problem} if self._problem else {}
        bracket = {"value": self.value, "bound": self.bound, **threshold}
        return {**bracket, "source": self.source, "contracted": contracted, **problem}

    def decode(self, edges: Iterable[Edge]) -> Any:
        """Turn a contraction into a solution of the source problem, in the source's own labels.

        It verifies the contraction, maps it back, and checks the outcome against the source. Optimality is not checked.

        Parameters
        ----------
        edges : iterable of tuple
            The contracted edges of ``graph``.

        Returns
        -------
        tuple or set or dict or None
            Two lists of numbers for ``partition``, a dict from variable to bool for ``sat``, and a set of vertices for
            a clique or an independent set. ``None`` if the contraction saves less than the ``threshold``.

        Raises
        ------
        InputError
            If the edges are no feasible contraction, or the gadget is no reduction (``high_girth`` and ``layered``).

        Examples
        --------
        >>> from combinatorial import gadgets
        >>> gadget = gadgets.partition([3, 1, 2])
        >>> result = mc.solve(gadget.graph, gadget.alpha, gadget.beta, weak=gadget.weak, method="exhaustive")
        >>> gadget.decode(result.edges)
        ([3], [1, 2])
        """
        if self._decode is None:
            raise InputError("this gadget is no reduction, so there is nothing to decode")
        edges = list(edges)
        report = verify(self.graph, edges, self.alpha, self.beta, weak=self.weak)
        if not report.feasible:
            raise InputError(f"these edges are no contraction of the gadget: {report.reason}")
        if self.threshold is not None and report.value < self.threshold:
            return None
        return self._decode({frozenset(edge[:2]) for edge in edges})


def ensure(holds: bool, solution: str) -> None:
    """Unlike `assert`, this also runs under `python -O`."""
    if not holds:
        raise AssertionError(f"a feasible contraction decoded to no {solution}, against the theorem")


def numbered_source(graph: nx.Graph) -> tuple[nx.Graph, list[Hashable]]:
    """A source graph on the vertices 0..n−1 without lengths, loops or directions, and its labels."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"the source must be a networkx graph, not {type(graph).__name__}")
    if not len(graph):
        raise InputError("the source graph has no vertices")
    check_no_vertex_is_missing(graph)
    index = {label: v for v, label in enumerate(graph)}
    numbered = nx.empty_graph(len(index))
    numbered.add_edges_from((index[u], index[v]) for u, v in graph.edges() if u != v)
    return numbered, list(index)
