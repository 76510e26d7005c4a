"""How soon `crosscheck` refutes each algorithm of nearly_right.py. docs/crosscheck.md has the figures.

python benchmarks/catching.py [--seeds 5] [--only NAME] [--no-shrinking]
"""

import time
from statistics import median_low
from typing import NamedTuple

import click
from nearly_right import DOZEN

import milp_contract as mc


class Catch(NamedTuple):
    cases: int
    seconds: float  # until the failure, before any shrinking
    edges: int | None  # of the counterexample


class _Caught(Exception):
    """Ends a crosscheck when it begins to shrink."""


def catch(algorithm, options: dict, seed: int, shrinking: bool) -> Catch | None:
    began, cases, seconds = time.monotonic(), 1, None

    def watch(now: str) -> None:
        nonlocal cases, seconds
        if not now.startswith("shrinking"):
            cases += 1
        elif seconds is None:
            seconds = time.monotonic() - began
            if not shrinking:
                raise _Caught

    try:
        found = mc.crosscheck(algorithm, seed=seed, progress=watch, **options).counterexample
    except _Caught:
        return Catch(cases, seconds, None)
    return found and Catch(cases, seconds, len(found.graph.edges))


def spread(numbers: list, form: str = ",") -> str:
    return f"{median_low(numbers):{form}} ({max(numbers):{form}})" if numbers else "-"


@click.command()
@click.option("--seeds", default=5)
@click.option("--only", multiple=True, help="The name of an algorithm. Repeat it for several.")
@click.option("--shrinking/--no-shrinking", default=True)
def main(seeds: int, only: tuple[str, ...], shrinking: bool) -> None:
    """Each figure is the median over the seeds, with the greatest in brackets. Exits 1 if a fault was missed."""
    print("| algorithm | caught | cases | seconds | edges after shrinking |\n|---|---|---|---|---|")
    missed = 0
    for algorithm, options in DOZEN.items():
        if not only or algorithm.__name__ in only:
            caught = [found for seed in range(seeds) if (found := catch(algorithm, options, seed, shrinking))]
            cases, seconds = [found.cases for found in caught], [found.seconds for found in caught]
            edges = [found.edges for found in caught if found.edges]
            cells = [f"{len(caught)}/{seeds}", spread(cases), spread(seconds, ".1f"), spread(edges)]
            print(f"| `{algorithm.__name__}` | {' | '.join(cells)} |", flush=True)
            missed += seeds - len(caught)
    raise SystemExit(1 if missed else 0)


if __name__ == "__main__":
    main()
