"""For each kind of graph and tolerance, the size up to which a proof comes. docs/performance.md has the figures.

python benchmarks/sizes.py [--limit 10] [--seeds 2]
"""

from collections.abc import Callable, Iterator
from math import isqrt
from typing import NamedTuple

import click
import networkx as nx

import milp_contract as mc
from combinatorial.families import cycle, geometric, grid, random_graph, with_random_lengths
from milp_contract.solver.precompiling import load_all


class Kind(NamedTuple):
    name: str
    graph: Callable[[int, int], nx.Graph]  # for a number of vertices and a seed
    sizes: tuple[int, ...]
    alpha: object
    beta: object
    weak: bool = False


def square(n: int, seed: int) -> nx.Graph:
    return grid(isqrt(n), isqrt(n))


def sparse(n: int, seed: int) -> nx.Graph:
    return random_graph(n, 2 * n, seed)


def weighted_cycle(n: int, seed: int) -> nx.Graph:
    return with_random_lengths(cycle(n), 99, seed)


def kinds() -> Iterator[Kind]:
    yield Kind("road map", geometric, (200, 400, 800, 1600), "5/4", 70)
    yield Kind("road map", geometric, (100, 150, 200, 300, 400), 2, 100)
    yield Kind("road map", geometric, (40, 50, 60, 70, 80, 100), 1, 200)
    yield Kind("road map", geometric, (40, 60, 100, 200, 400), 3, 0, weak=True)
    yield Kind("unit grid", square, (64, 81, 100, 121, 144), 2, 1)
    yield Kind("unit grid", square, (49, 64, 81, 100, 121), 1, 3)
    yield Kind("random, degree 4", sparse, (30, 40, 50, 60), 2, 1)
    yield Kind("random, degree 4", sparse, (20, 30, 40, 50), 1, 2)
    yield Kind("cycle, lengths 1 to 99", weighted_cycle, (100, 200, 300, 400, 500), "5/4", 100)


def reach(kind: Kind, limit: float, seeds: int) -> tuple[str, str]:
    """The last size at which every seed was proved, and the first bracket that stayed open."""
    proved = "none"
    for n in kind.sizes:
        for seed in range(1, seeds + 1):
            result = mc.solve(kind.graph(n, seed), kind.alpha, kind.beta, weak=kind.weak, time_limit=limit, seed=seed)
            if result.status != "optimal":
                return proved, f"{n:,}: [{result.value}, {result.bound}]"
        proved = f"{n:,}"
    return proved, "none tried"


@click.command()
@click.option("--limit", type=click.FloatRange(min=0.01), default=10.0, help="Seconds for each instance.")
@click.option("--seeds", type=click.IntRange(min=1), default=2, help="Instances of each size.")
def main(limit: float, seeds: int) -> None:
    """Try growing sizes until one is not proved."""
    load_all()
    print("| graph | α, β | vertices proved | first left open |\n|---|---|--:|--:|")
    for kind in kinds():
        tolerance = f"{kind.alpha}, {kind.beta}" + ", weak" * kind.weak
        print("|", " | ".join((kind.name, tolerance, *reach(kind, limit, seeds))), "|", flush=True)


if __name__ == "__main__":
    main()
