"""How much more nested levels save than contracting G/C again, and how much less than the last tolerance alone.

python benchmarks/levels.py FILE SECONDS 5/4,25 5/4,50 5/4,100
"""

import sys
from itertools import pairwise

import networkx as nx

import milp_contract as mc
from combinatorial import Affine, compose


def contracted_again(graph: nx.Graph, tolerances: list[Affine], seconds: float) -> int:
    """Each step may use only what Theorem 1 leaves of its level's tolerance."""
    saved = 0
    for spent, target in pairwise([Affine(), *tolerances]):
        alpha = target.alpha / spent.alpha
        step = Affine(alpha, target.beta - spent.beta / alpha)
        assert compose(spent, step) == target
        result = mc.solve(graph, tolerance=step, time_limit=seconds / len(tolerances))
        graph, saved = result.graph, saved + result.value
    return saved


def main(path: str, limit: str, *pairs: str) -> None:
    graph, seconds = mc.read(path).graph, float(limit)
    tolerances = [Affine(*pair.split(",")) for pair in pairs]
    nested = mc.levels(graph, [(level.alpha, level.beta) for level in tolerances], time_limit=seconds)
    alone = mc.solve(graph, tolerance=tolerances[-1], time_limit=seconds / len(tolerances))
    print(f"contracting again {contracted_again(graph, tolerances, seconds):,}")
    print(f"levels            {nested[-1].value:,} ({nested[-1].status})")
    print(f"one level         {alone.value:,} ({alone.status})")


if __name__ == "__main__":
    main(*sys.argv[1:])
