"""The paper's exact polynomial algorithms, as functions on networkx graphs that return the edges to contract."""

from collections.abc import Callable

import networkx as nx

from combinatorial.common.errors import InputError
from combinatorial.exact.trees import contract_tree, contract_tree_weakly
from combinatorial.exact.unit_lengths import contract_unit_cycle, contract_unit_path, contract_unit_tree
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Edge, Labelled, Weight, from_graph
from combinatorial.problem.parts import split
from combinatorial.problem.tolerance import Affine

COVERED = (
    "the combinatorial method covers, for a tolerance given by alpha and beta, trees and paths (weak or not) and "
    "cycles whose edges all have one length (not weak). Conditions need a tree, in which each group to stay apart "
    "is the two ends of an edge; in the weak problem they may not stand in the way of an edge of length zero"
)


def unit_path(graph: nx.Graph, alpha: object, beta: object, *, weight: Weight = ...) -> list[Edge]:
    """An optimal contraction of a path whose edges all have one length.

    It walks along the path, and takes each edge that keeps the tolerance together with those before it (Theorem 2).
    That takes linear time. Unlike the paper's rule, it is right for a β below one edge's length too.

    Parameters
    ----------
    graph : networkx.Graph
        A path whose edges all have the same positive length.
    alpha : number
        The factor α ≥ 1: a distance d may shrink to d/α − β.
    beta : number
        The additive error β ≥ 0, in the units of the lengths.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    list of tuple
        The edges to contract.

    Raises
    ------
    InputError
        If the graph is no such path, or a number is out of range.

    Examples
    --------
    >>> from combinatorial import unit_path
    >>> unit_path(nx.path_graph(6), alpha=2, beta=1)
    [(0, 1), (1, 2), (3, 4)]
    """
    return _on_unit_lengths(graph, Affine(alpha, beta), weight, "path", _is_path, contract_unit_path)


def unit_cycle(graph: nx.Graph, alpha: object, beta: object, *, weight: Weight = ...) -> list[Edge]:
    """An optimal contraction of a cycle whose edges all have one length.

    It finds the largest share of the edges that every arc of the cycle can lose, and spreads that share evenly around
    it (Theorem 3). That takes linear time.

    Parameters
    ----------
    graph : networkx.Graph
        A cycle whose edges all have the same positive length.
    alpha : number
        The factor α ≥ 1: a distance d may shrink to d/α − β.
    beta : number
        The additive error β ≥ 0, in the units of the lengths.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    list of tuple
        The edges to contract.

    Raises
    ------
    InputError
        If the graph is no such cycle, or a number is out of range.

    Examples
    --------
    >>> from combinatorial import unit_cycle
    >>> len(unit_cycle(nx.cycle_graph(12), alpha=1, beta=2))
    4
    """
    return _on_unit_lengths(graph, Affine(alpha, beta), weight, "cycle", _is_cycle, contract_unit_cycle)


def unit_tree(graph: nx.Graph, alpha: object, beta: object, *, weight: Weight = ...) -> list[Edge]:
    """An optimal contraction of a tree whose edges all have one length, for α = 1.

    With β counted in edges, it contracts the edges at the leaves ⌊β/2⌋ times over, and one more edge if ⌊β⌋ is odd and
    one is left (Theorem 4). That takes linear time.

    Parameters
    ----------
    graph : networkx.Graph
        A tree whose edges all have the same positive length.
    alpha : number
        Must be 1, so a distance d may shrink to d − β. ``weighted_tree`` takes any α.
    beta : number
        The additive error β ≥ 0, in the units of the lengths.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    list of tuple
        The edges to contract.

    Raises
    ------
    InputError
        If the graph is no such tree, α is not 1, or a number is out of range.

    Examples
    --------
    >>> from combinatorial import unit_tree
    >>> unit_tree(nx.path_graph(6), alpha=1, beta=2)
    [(0, 1), (4, 5)]
    """
    tolerance = Affine(alpha, beta)
    if tolerance.alpha != 1:
        raise InputError("unit_tree needs alpha = 1; weighted_tree takes any alpha")
    return _on_unit_lengths(graph, tolerance, weight, "tree", _is_tree, contract_unit_tree)


def weighted_tree(graph: nx.Graph, alpha: object, beta: object, *, weight: Weight = ...) -> list[Edge]:
    """An optimal contraction of a tree or forest with any lengths.

    This is the dynamic program of Theorem 5. From the leaves up, each subtree keeps only the partial answers that no
    other beats in both load and size. That takes O(n² log n) time at worst.

    Parameters
    ----------
    graph : networkx.Graph
        A tree or forest.
    alpha : number
        The factor α ≥ 1: a distance d may shrink to d/α − β.
    beta : number
        The additive error β ≥ 0, in the units of the lengths.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    list of tuple
        The edges to contract.

    Raises
    ------
    InputError
        If the graph has a cycle, or a number is out of range.

    Examples
    --------
    >>> from combinatorial import weighted_tree
    >>> tree = nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 1}), (2, 3, {"weight": 2})])
    >>> weighted_tree(tree, alpha=3, beta="2/3")
    [(0, 1), (2, 3)]
    """
    return _on_forest(from_graph(graph, Problem(Affine(alpha, beta)), weight=weight), contract_tree)


def weak_tree(graph: nx.Graph, alpha: object, beta: object, *, weight: Weight = ...) -> list[Edge]:
    """An optimal weak contraction of a tree or forest with any lengths.

    Merged pairs are exempt from the tolerance, and no component may be merged whole. This is the dynamic program of
    Theorem 6, which the paper bounds by O(n⁵) time. Here each subtree keeps only the partial answers that no other
    beats in weak load, load and size.

    Parameters
    ----------
    graph : networkx.Graph
        A tree or forest.
    alpha : number
        The factor α ≥ 1: a distance d may shrink to d/α − β.
    beta : number
        The additive error β ≥ 0, in the units of the lengths.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.

    Returns
    -------
    list of tuple
        The edges to contract.

    Raises
    ------
    InputError
        If the graph has a cycle, or a number is out of range.

    Examples
    --------
    >>> from combinatorial import weak_tree
    >>> len(weak_tree(nx.star_graph(5), alpha=2, beta=0))
    4
    """
    return _on_forest(from_graph(graph, Problem(Affine(alpha, beta), weak=True), weight=weight), contract_tree_weakly)


def covers(instance: Instance) -> bool:
    """Whether a polynomial algorithm solves this connected instance."""
    if instance.conditions and not _is_decided_by_edges(instance):
        return False
    unit_cycle = _is_cycle(instance) and _is_unit(instance) and not instance.problem.weak
    return isinstance(instance.problem.tolerance, Affine) and (_is_tree(instance) or unit_cycle)


def contract(instance: Instance, tick: Callable[[], None]) -> list[int]:
    """An optimal answer for a connected instance with positive lengths that `covers` accepts."""
    tolerance = _affine(instance)
    if instance.problem.weak:
        return contract_tree_weakly(instance, tolerance, tick)
    if _is_unit(instance) and not instance.conditions:
        in_edges = Affine(tolerance.alpha, tolerance.beta / instance.lengths[0])
        if _is_cycle(instance):
            return contract_unit_cycle(instance, in_edges)
        if _is_path(instance):
            return contract_unit_path(instance, in_edges)
        if tolerance.alpha == 1:
            return contract_unit_tree(instance, in_edges)
    return contract_tree(instance, tolerance, tick)


def _on_unit_lengths(
    graph: nx.Graph,
    tolerance: Affine,
    weight: Weight,
    shape: str,
    has_shape: Callable[[Instance], bool],
    algorithm: Callable[[Instance, Affine], list[int]],
) -> list[Edge]:
    labelled = from_graph(graph, Problem(tolerance), weight=weight)
    instance = labelled.instance
    if any(instance.component) or not has_shape(instance):
        raise InputError(f"the graph is not a {shape}")
    if not instance.m:
        return []
    if not _is_unit(instance):
        raise InputError(f"the edges of this {shape} must all have one positive length")
    return labelled.pairs(algorithm(instance, _affine(instance)))


def _on_forest(labelled: Labelled, algorithm: Callable[[Instance, Affine], list[int]]) -> list[Edge]:
    if labelled.instance.m and not labelled.instance.is_forest():
        raise InputError("the graph has a cycle, so it is not a tree")
    contracted, parts = split(labelled.instance)
    for part in parts:
        contracted += [part.origin[e] for e in algorithm(part.instance, _affine(part.instance))]
    return labelled.pairs(sorted(contracted))


def _affine(instance: Instance) -> Affine:
    assert isinstance(instance.problem.tolerance, Affine)
    return instance.problem.tolerance


def _is_decided_by_edges(instance: Instance) -> bool:
    """Whether it is a tree whose conditions only say of some edges whether to contract them."""
    are_edges = set(instance.conditions.apart) <= {frozenset(instance.edges[e]) for e in instance.barred}
    return _is_tree(instance) and are_edges and not (instance.problem.weak and 0 in instance.lengths)


def _is_unit(instance: Instance) -> bool:
    return min(instance.lengths) == max(instance.lengths) > 0


def _is_tree(instance: Instance) -> bool:
    return instance.m == instance.n - 1


def _is_path(instance: Instance) -> bool:
    return _is_tree(instance) and all(len(around) <= 2 for around in instance.adjacency)


def _is_cycle(instance: Instance) -> bool:
    return instance.m == instance.n >= 3 and all(len(around) == 2 for around in instance.adjacency)
