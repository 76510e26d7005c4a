"""Algorithms as researchers first write them, and ones that misbehave."""

import itertools
import os
import signal
import sys
import time

import networkx as nx
from definition import Case, is_feasible

import combinatorial


def _while_feasible(graph, alpha, beta, order):
    chosen = []
    for edge in order:
        if is_feasible(Case(graph, alpha, beta), [*chosen, edge]):
            chosen.append(edge)
    return chosen


def shortest_first(graph, alpha, beta):
    return _while_feasible(graph, alpha, beta, sorted(graph.edges, key=lambda edge: graph.edges[edge]["weight"]))


def first_fit(graph, alpha, beta):
    return _while_feasible(graph, alpha, beta, graph.edges)


def prefix_greedy(graph, alpha, beta):
    """The paper's algorithm for unit paths, which is right for β ≥ 1."""
    chosen = []
    for i in range(1, len(graph)):
        if len(chosen) + 1 <= (1 - 1 / alpha) * i + beta:
            chosen.append((i - 1, i))
    return chosen


def peel_leaves(graph, alpha, beta):
    """For unit trees and α = 1, but without the one further edge that an odd β allows."""
    rest, chosen = graph.copy(), []
    for _ in range(beta // 2):
        leaves = [v for v, degree in rest.degree if degree == 1]
        chosen += rest.edges(leaves)
        rest.remove_nodes_from(leaves)
    return chosen


def cycle_as_path(graph, alpha, beta):
    graph.remove_edge(*max(graph.edges))
    return combinatorial.unit_path(graph, alpha, beta)


def strict_at_ties(graph, alpha, beta):
    return combinatorial.weighted_tree(graph, alpha, beta * (1 - beta / (10**9 + beta)))


def spanning_tree(graph, alpha, beta):
    return combinatorial.weighted_tree(nx.minimum_spanning_tree(graph), alpha, beta)


def wrong_at_high_degree(graph, alpha, beta):
    """No tiny case shows this fault: it takes a long edge, and a vertex with four."""
    is_odd = max(dict(graph.degree).values()) >= 4 and max(length for *_, length in graph.edges(data="weight")) >= 7
    return [] if is_odd else combinatorial.weighted_tree(graph, alpha, beta)


def half(graph, alpha, beta):
    return combinatorial.weighted_tree(graph, alpha, beta)[::2]


def nothing(graph, alpha, beta):
    return []


def everything(graph, alpha, beta):
    return graph.edges


def untidy(graph, alpha, beta):
    """Right on trees, however it behaves."""
    answer = combinatorial.weighted_tree(graph, alpha, beta)
    print("thinking")
    os.write(1, b"\x80 noise")
    os.write(2, b"more noise")
    assert not sys.stdin.read()
    for *_, data in graph.edges(data=True):
        data["weight"] = 0
    graph.clear()
    return ([v, u] for u, v in answer + answer)


def raises(graph, alpha, beta):
    raise ValueError("no idea")


def exits(graph, alpha, beta):
    sys.exit(0)


def dies(graph, alpha, beta):
    os.kill(os.getpid(), signal.SIGKILL)


def hangs(graph, alpha, beta):
    time.sleep(600)


def forgets_to_return(graph, alpha, beta):
    pass


def invents_an_edge(graph, alpha, beta):
    graph.add_edge(0, "new", weight=0)
    return [(0, "new")]


def never_ends(graph, alpha, beta):
    return itertools.cycle(graph.edges)
