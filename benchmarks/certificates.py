"""What a certificate costs to produce and to check, beside a plain solve. docs/performance.md has the figures.

python benchmarks/certificates.py [--limit 30] [--only grid]
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median

import click
import networkx as nx
from suite import cases

import milp_contract as mc
from milp_contract.solver.precompiling import load_all

PLAIN_SECONDS = 5


@click.command()
@click.option("--limit", type=click.FloatRange(min=0.01), default=30.0, help="Seconds for a solve with a certificate.")
@click.option("--only", default="", help="Only the instances with this in their name.")
def main(limit: float, only: str) -> None:
    """Print, for each instance that a plain solve proves, the two costs as multiples of that solve, and the size."""
    load_all()
    print("| instance | plain solve, s | with a certificate | check | kB |\n|---|--:|--:|--:|--:|")
    rows, tried = [], 0
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder) / "proof.gz"
        mc.solve(nx.grid_2d_graph(5, 5), 2, 1, method="cuts", certificate=proof)  # imports stay outside the timing
        for case in (case for case in cases() if only in case.name):
            problem = {"graph": case.graph, "alpha": case.alpha, "beta": case.beta, "weak": case.weak}
            if (plain := mc.solve(**problem, time_limit=PLAIN_SECONDS)).status != "optimal":
                continue
            result, tried = mc.solve(**problem, time_limit=limit, certificate=proof), tried + 1
            start, report = time.perf_counter(), mc.check(proof)
            checking, size = (time.perf_counter() - start) / plain.seconds, proof.stat().st_size / 1000
            if not report or not result.value <= plain.value <= result.bound == report.bound:
                sys.exit(f"{case.name}: the optimum is {plain.value}. {report}")
            if result.status == "optimal":
                rows.append((result.seconds / plain.seconds, checking, size))
            producing = f"{rows[-1][0]:.1f}×" if result.status == "optimal" else f"[{result.value}, {result.bound}]"
            print(f"| {case.name} | {plain.seconds:.3f} | {producing} | {checking:.1f}× | {size:,.0f} |", flush=True)
    print(f"\n{len(rows)} of {tried} optima certified")
    for name, column in zip(("producing", "checking", "kB"), zip(*rows, strict=True), strict=False):
        print(
            f"{name}: geometric mean {geometric_mean(column):.1f}, median {median(column):.1f}, most {max(column):,.0f}"
        )


if __name__ == "__main__":
    main()
