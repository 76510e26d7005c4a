"""The solver beside the records of the instances in instances/open/, which it cannot prove.

    python benchmarks/open_instances.py [--limit 30] [--only grid] [--record]

A bound that contradicts a recorded answer, or an answer that contradicts a recorded bound, ends the benchmark.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from suite import Case

import milp_contract as mc
from combinatorial.families import cycle, geometric, grid, random_graph, with_random_lengths
from milp_contract.solver.precompiling import load_all
from milp_contract.text.atomic import write_text
from milp_contract.text.instance_text import instance_text

OPEN, HARD = (Path(__file__).parents[1] / "instances" / name for name in ("open", "hard"))


def cases() -> Iterator[Case]:
    """Those that have been closed are in instances/hard/."""
    yield Case("grid-9x9-additive", grid(9, 9), 1, 3)
    yield Case("grid-14x14-additive", grid(14, 14), 1, 3)
    yield Case("grid-14x14-lengths", with_random_lengths(grid(14, 14), 99, 1), "3/2", 60)
    yield Case("geometric-100-additive", geometric(100, 1), 1, 200)
    yield Case("geometric-150-additive", geometric(150, 1), 1, 200)
    yield Case("geometric-700", geometric(700, 1), 2, 100)
    yield Case("random-80", random_graph(80, 160, 1), 2, 1)
    yield Case("random-120", random_graph(120, 240, 1), 2, 1)
    yield Case("random-100-weak", random_graph(100, 160, 1), 3, 0, weak=True)
    yield Case("cycle-300-lengths", with_random_lengths(cycle(300), 99, 1), "5/4", 100)
    yield Case("cycle-300-lengths-weak", with_random_lengths(cycle(300), 99, 1), "5/4", 100, weak=True)


def bettered(known: dict[str, Any], result: mc.Result) -> dict[str, Any]:
    value, contracted = max((known["value"], known["contracted"]), (result.value, result.edges), key=lambda of: of[0])
    return {"value": value, "bound": min(known["bound"], result.bound), "contracted": contracted}


@click.command()
@click.option("--limit", type=click.FloatRange(min=0.01), default=30.0, help="Seconds for each instance.")
@click.option("--only", default="", help="Only the instances with this in their name.")
@click.option("--record", is_flag=True, help="Write better answers and bounds into the files, and move closed ones.")
def main(limit: float, only: str, record: bool) -> None:
    """Print each instance's [value, bound] from this run, and the best that is known."""
    load_all()
    print("| instance | edges | α, β | this run | record |\n|---|--:|---|--:|--:|")
    for case in (case for case in cases() if only in case.name and not (HARD / f"{case.name}.json").exists()):
        path, edges = OPEN / f"{case.name}.json", case.graph.number_of_edges()
        result = mc.solve(case.graph, case.alpha, case.beta, weak=case.weak, time_limit=limit)
        known = mc.read(path).known if path.exists() else {"value": 0, "bound": edges, "contracted": []}
        best = bettered(known, result)
        if best["value"] > best["bound"]:
            sys.exit(f"{case.name}: [{result.value}, {result.bound}] contradicts the record")
        brackets = f"[{result.value}, {result.bound}] | [{known['value']}, {known['bound']}]"
        print(f"| {case.name} | {edges:,} | {case.alpha}, {case.beta} | {brackets} |", flush=True)
        if record:
            problem = {"alpha": case.alpha, "beta": case.beta, "weak": case.weak}
            write_text(path, instance_text(case.graph, name=case.name, known=best, **problem))
            if best["value"] == best["bound"]:
                path.rename(HARD / path.name)


if __name__ == "__main__":
    main()
