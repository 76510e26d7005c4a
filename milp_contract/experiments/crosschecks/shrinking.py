"""Make a case simpler step by step, for as long as it shows the same: fewer edges first, then smaller numbers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice, product

import networkx as nx

from combinatorial.common.counts import counted
from combinatorial.problem.labelled import Edge
from combinatorial.problem.rationals import Rational, exact
from milp_contract.experiments.crosschecks.families import SOURCE_SIZES, TINY_ALPHAS, Family, ties
from milp_contract.experiments.crosschecks.judging import Finding, Judge
from milp_contract.experiments.crosschecks.tightening import LARGEST_PRODUCT, greatest_product
from milp_contract.experiments.harness.cases import Case, common_denominator, is_numbered, lengths_of

SHRINKING_SECONDS = 10  # that a failure gets, even if the budget is spent
RETUNED_LENGTH = 60  # up to this total length, a graph has few enough ties to try them all
NEAREST_TIES = 12  # that are tried on each smaller graph
GADGET_SEEDS = 5  # for each size of a smaller gadget


def shrunk(
    found: Finding,
    family: Family,
    judge: Judge,
    will_do: Callable[[Finding, Finding], bool],
    seconds: float,
    progress: Callable[[str], object],
) -> tuple[Finding, bool]:
    """The simplest finding that was reached, and whether time ran out. `will_do` gets a new one and the last."""
    deadline, seen, place = time.monotonic() + seconds, set(), 0
    while True:
        progress(f"shrinking a case of {counted(len(found.case.graph.edges), 'edge')}")
        # The steps that have just failed come last, as most would fail again.
        steps, earlier = (enumerate(simpler(found.case, family)) for _ in range(2))
        for step, case in chain(islice(steps, place, None), islice(earlier, place)):
            if (left := deadline - time.monotonic()) <= 0 or judge.is_stopped:
                return found, True
            if (key := f"{case.graph.edges(data='weight')} {case.tolerance()}") not in seen:
                seen.add(key)
                if will_do(finding := judge.finding(case, time_limit=max(1, left / 10)), found):
                    found, place = finding, step
                    break
        else:
            return found, False


def complexity(case: Case) -> tuple[int, ...]:
    """Shrinking lowers this at every step, so it ends."""
    lengths = lengths_of(case.graph)
    digits = sum(number.numerator + number.denominator for number in (case.alpha, case.beta))
    whole = sum(length.numerator for length in lengths)
    return len(lengths), len(case.graph), sum(length.denominator > 1 for length in lengths), whole, digits


def simpler(case: Case, family: Family) -> Iterator[Case]:
    """Bold steps come before small ones."""
    limit = complexity(case)
    if family.shape == "gadget":  # a part of a gadget is none, so only a smaller gadget can take its place
        sources = product(SOURCE_SIZES, range(GADGET_SEEDS))
        gadgets = (gadget for size, seed in sources for gadget in family.gadget_cases(size, seed))
        yield from sorted((gadget for gadget in gadgets if complexity(gadget) < limit), key=complexity)
        return
    smaller = (replace(case, graph=graph) for graph in _smaller_graphs(case.graph))
    most = max(LARGEST_PRODUCT, greatest_product(case))  # an overflow must not take the place of the fault
    for changed in chain(smaller, _smaller_numbers(case), _retuned(case, family)):
        if complexity(changed) < limit and family.holds(changed) and greatest_product(changed) <= most:
            yield changed


def _smaller_graphs(graph: nx.Graph) -> Iterator[nx.Graph]:
    edges = list(nx.edge_bfs(graph))  # so that a run of edges lies in one region
    yield _without(graph, [])
    size = len(edges)
    while size > 1:
        size = (size + 1) // 2
        for start in reversed(range(0, len(edges), size)):
            yield _without(graph, edges[start : start + size])
            yield _without(graph, edges[start : start + size], merge=True)
    for v in graph:
        if graph.degree[v] == 2 and not graph.has_edge(*graph[v]):
            bypassed = graph.copy()
            bypassed.add_edge(*graph[v], weight=exact(graph.degree(v, "weight"), "a length"))
            yield _without(bypassed, list(graph.edges(v)))


def _without(graph: nx.Graph, edges: Sequence[Edge], *, merge: bool = False) -> nx.Graph:
    """Delete or contract the edges, and drop vertices that have none left. Vertices numbered from 0 stay so."""
    gone, cluster = set(map(frozenset, edges)), nx.utils.UnionFind()
    for u, v in edges if merge else ():
        cluster.union(u, v)
    first: dict[Hashable, Hashable] = {}
    name = {v: first.setdefault(cluster[v], v) for v in graph}
    smaller = nx.Graph()
    smaller.add_nodes_from((v, graph.nodes[v]) for v in first.values())
    for u, v, data in graph.edges(data=True):
        ends = name[u], name[v]
        is_shortest = not smaller.has_edge(*ends) or data["weight"] < smaller.edges[ends]["weight"]
        if frozenset((u, v)) not in gone and ends[0] != ends[1] and is_shortest:
            smaller.add_edges_from([(*ends, data)])
    smaller.remove_nodes_from(list(nx.isolates(smaller)))
    return nx.convert_node_labels_to_integers(smaller, ordering="sorted") if is_numbered(graph) else smaller


def _smaller_numbers(case: Case) -> Iterator[Case]:
    lengths = lengths_of(case.graph)
    common = common_denominator(lengths)
    whole = Fraction(common, math.gcd(*(int(length * common) for length in lengths)) or 1)
    longest = max(lengths, default=0) or 1
    scales = [Fraction(most, longest) for most in (1, 2, 3, 5, 10, 30)]
    scales += [1 / (case.alpha * case.beta)] if case.beta else []  # what can be contracted alone gets the length 1
    for scale in (*scales, Fraction(1, 2), whole):
        scaled = _with_lengths(case, [math.ceil(length * scale) for length in lengths])
        yield from (replace(scaled, beta=Fraction(beta)) for beta in (*_near(case.beta * scale), case.beta * scale))
        yield scaled
    for e, length in enumerate(lengths):
        for less in dict.fromkeys((1, length // 2, math.ceil(length) - 1)):
            if 0 < less < length:
                shorter = _with_lengths(case, [*lengths[:e], less, *lengths[e + 1 :]])
                yield shorter
                yield replace(shorter, beta=max(Fraction(0), case.beta - (length - less) / case.alpha))
    yield from (replace(case, alpha=Fraction(alpha)) for alpha in (*TINY_ALPHAS, *_near(case.alpha)) if alpha >= 1)
    yield from (replace(case, beta=Fraction(beta)) for beta in (0, 1, case.beta // 2, *_near(case.beta)))


def _retuned(case: Case, family: Family) -> Iterator[Case]:
    """A fault at a tie, or just below one, vanishes when the graph changes, unless β moves along."""
    lengths = lengths_of(case.graph)
    if family.beta is None and sum(lengths) <= RETUNED_LENGTH and all(length.denominator == 1 for length in lengths):
        smaller = (_without(case.graph, [edge], merge=merge) for edge in case.graph.edges for merge in (False, True))
        below_tie = -case.beta % Fraction(1, case.alpha.numerator)
        for graph in smaller:
            for tie in sorted(ties(graph, case.alpha), key=lambda tie: abs(tie - case.beta))[:NEAREST_TIES]:
                for beta in dict.fromkeys((tie, max(Fraction(0), tie - below_tie))):
                    yield replace(case, graph=graph, beta=beta)


def _near(number: Fraction) -> list[Rational]:
    rounded = (number.limit_denominator(most) for most in (2, 4, 10))
    cut = (Fraction(math.floor(number * 10**places), 10**places) for places in (1, 2, 3))
    return list(dict.fromkeys((max(0, math.ceil(number) - 1), math.ceil(number), *rounded, *cut)))


def _with_lengths(case: Case, lengths: Sequence[Rational]) -> Case:
    graph = case.graph.copy()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, lengths, strict=True)), "weight")
    return replace(case, graph=graph)
