"""The instances that `make bench` solves: each kind at growing sizes, up to or past what can be proved."""

import random
from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx

from combinatorial.families import cycle, geometric, grid, random_graph, tree, with_random_lengths
from combinatorial.gadgets import random_gadget


@dataclass(frozen=True)
class Case:
    name: str
    graph: nx.Graph
    alpha: object
    beta: object
    weak: bool = False
    theorem: tuple[int, int] | None = None  # the least and the most that a theorem allows for the optimum


def with_floats(graph: nx.Graph) -> nx.Graph:
    """Lengths with all 17 digits and of many sizes, which as integers outgrow 64 bits."""
    draw = random.Random(1)
    nx.set_edge_attributes(graph, {edge: draw.lognormvariate(0, 2) for edge in graph.edges}, "weight")
    return graph


def cases() -> Iterator[Case]:
    for n in (20, 60, 1000, 30_000):
        yield Case(f"road map {n}", geometric(n, 1), "5/4", 30)
    for n in (20, 100, 300):
        yield Case(f"road map {n}, loose", geometric(n, 1), 2, 100)
    for n in (15, 30, 60):
        yield Case(f"road map {n}, additive", geometric(n, 2), 1, 200)
    for n in (15, 60, 500):
        yield Case(f"road map {n}, weak", geometric(n, 3), "3/2", 0, weak=True)
    for n, alpha, beta, weak in ((60, 2, 1, False), (1000, "5/4", "0.1", False), (400, "3/2", 0, True)):
        yield Case(f"road map {n}, floats{', weak' * weak}", with_floats(geometric(n, 4)), alpha, beta, weak)
    for side in (4, 7, 9, 12):
        yield Case(f"grid {side}×{side}", grid(side, side), 2, 1)
    for n in (12, 25, 50):
        yield Case(f"random {n}", random_graph(n, 2 * n, 1), 2, 1)
    for n in (20, 100):
        yield Case(f"cycle {n}", with_random_lengths(cycle(n), 99, 1), "5/4", 100)
    for n in (30, 10_000):
        yield Case(f"tree {n}", with_random_lengths(tree(n, 1), 99, 1), "5/4", 100)
    for kind, sizes in (("partition", (6, 20)), ("clique", (12, 100)), ("independent-set", (10, 60)), ("sat", (3, 8))):
        for size in sizes:
            made = random_gadget(kind, size, 1)
            yield Case(f"{kind} gadget {size}", made.graph, made.alpha, made.beta, made.weak, (made.value, made.bound))
