"""Both integer models, forced, against each polynomial algorithm. `make sweep` runs all; the tests run a sample."""

import random
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import networkx as nx

import combinatorial
import milp_contract as mc
from combinatorial import families

TOLERANCES = [(1, 1), (1, 2), (1, 3), ("3/2", 0), ("3/2", 1), (2, "1/2"), (2, 2), (3, 1)]
MODELS = ("cuts", "distance")


def questions():
    """(algorithm, graph, alpha, beta)"""
    for alpha, beta in TOLERANCES:
        for n in range(2, 10):
            for tree in nx.nonisomorphic_trees(n):
                for algorithm in ["weighted_tree", "weak_tree"] + ["unit_tree"] * (alpha == 1):
                    yield algorithm, tree, alpha, beta
        for n in range(3, 31):
            yield "unit_path", nx.path_graph(n), alpha, beta
            yield "unit_cycle", nx.cycle_graph(n), alpha, beta
    for seed in range(124):
        alpha, beta = random.Random(seed).choice(TOLERANCES)
        tree = families.with_random_lengths(families.tree(10 + seed % 31, seed), 10, seed)
        for algorithm in ("weighted_tree", "weak_tree"):
            yield algorithm, tree, alpha, 5 * Fraction(beta)


def disagreements(question):
    algorithm, graph, alpha, beta = question
    weak = algorithm == "weak_tree"
    report = mc.verify(graph, getattr(combinatorial, algorithm)(graph, alpha, beta), alpha, beta, weak=weak)
    found = [] if report.feasible else [f"{algorithm} is {report}"]
    for method in MODELS:
        result = mc.solve(graph, alpha, beta, weak=weak, method=method, workers=1, time_limit=300)
        if (result.value, result.bound) != (report.value, report.value):
            found.append(f"{algorithm} saves {report.value}, {method} [{result.value}, {result.bound}]")
    return [f"{fault} on {list(graph.edges(data='weight'))} at ({alpha}, {beta})" for fault in found]


if __name__ == "__main__":
    start, asked = time.monotonic(), list(questions())
    with ProcessPoolExecutor() as pool:
        faults = [fault for found in pool.map(disagreements, asked) for fault in found]
    for algorithm, count in Counter(question[0] for question in asked).items():
        print(f"{algorithm}: {count} instances")
    print(*faults, f"{len(faults)} disagreements in {time.monotonic() - start:.0f} s", sep="\n")
    sys.exit(bool(faults))
