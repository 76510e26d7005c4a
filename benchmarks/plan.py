"""What each row of the plan and each of its sizes is worth: one instance, solved with it and without it.

    python benchmarks/plan.py [--only dolls]

docs/plan.md has the figures.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import NamedTuple

import click
import networkx as nx
from suite import Case

from combinatorial.families import cycle, geometric, grid, random_graph, tree, with_random_lengths
from combinatorial.gadgets import random_gadget
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import from_graph
from combinatorial.problem.tolerance import affine_from
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.strategy import Strategy
from milp_contract.solver.plan import strategy_for
from milp_contract.solver.precompiling import load_all
from milp_contract.solver.solving import solve_labelled


class Trial(NamedTuple):
    change: str | dict[str, object]  # a row to leave out, or other sizes
    case: Callable[[], Case]
    limit: float = 10
    method: str = "auto"


def road(n: int, alpha: object, beta: object, weak: bool = False) -> Callable[[], Case]:
    return lambda: Case(f"road map {n:,}{', weak' * weak}", geometric(n, 1), alpha, beta, weak)


def square(side: int, alpha: object, beta: object) -> Callable[[], Case]:
    return lambda: Case(f"grid {side}×{side}", grid(side, side), alpha, beta)


def weighted(name: str, graph: Callable[[], nx.Graph], *problem: object) -> Callable[[], Case]:
    return lambda: Case(name, with_random_lengths(graph(), 99, 1), *problem)


def sparse(n: int, seed: int, alpha: object, beta: object) -> Callable[[], Case]:
    return lambda: Case(f"random {n}", random_graph(n, 2 * n, seed), alpha, beta)


def gadget(kind: str, size: int) -> Callable[[], Case]:
    def make() -> Case:
        made = random_gadget(kind, size, 1)
        return Case(f"{kind} gadget {size}", made.graph, made.alpha, made.beta, made.weak)

    return make


TRIALS = [
    Trial("polynomial", weighted("tree 10,000", lambda: tree(10_000, 1), "5/4", 100)),
    Trial("short edges", road(30_000, "5/4", 100), 1),
    Trial("presolve", square(6, 2, 1)),
    Trial("subproblems", road(10_000, "5/4", 30)),
    Trial("greedy start", road(3000, 2, 100), 3),
    Trial("blind sweep", road(30_000, "3/2", 200), 4),
    Trial("windows", road(3000, 2, 100), 5),
    Trial("long paths", road(3000, 1, 100)),
    Trial("proof search", road(1000, 2, 50, weak=True), 6),
    Trial("late presolve", road(500, "5/4", 70)),
    Trial("clique search", gadget("clique", 100)),
    Trial("path trees", weighted("cycle 200", lambda: cycle(200), "5/4", 100)),
    Trial("cores", road(1000, "5/4", 60)),
    Trial("dolls", square(9, 2, 1)),
    Trial("engine", gadget("partition", 20)),
    Trial("first annealing", sparse(80, 1, 2, 1), 6),
    Trial("annealing", road(3000, 2, 100), 5),
    Trial("idle annealing", sparse(120, 1, 1, 2), 6),
    Trial({"divide_from": inf}, road(500, "5/4", 30)),
    Trial({"large_from": inf}, road(3000, 2, 100), 5),
    Trial({"small_worlds": (0, 0)}, gadget("independent-set", 80)),
    Trial({"largest_subproblem": inf}, road(10_000, "5/4", 58)),
    Trial({"provable_gap": 0}, road(2000, "5/4", 60), 6),
    Trial({"labels_from": inf}, road(10_000, 2, 100), 3),
    Trial({"split_from": inf}, road(10_000, 2, 100), method="search"),
]


def outcome(case: Case, strategy: Strategy, limit: float) -> str:
    labelled = from_graph(case.graph, Problem(affine_from(case.alpha, case.beta), case.weak))
    result = solve_labelled(labelled, strategy, Budget(workers=2).within(limit))
    return (
        f"proved in {result.seconds:.2g} s" if result.status == "optimal" else f"[{result.value:,}, {result.bound:,}]"
    )


@click.command()
@click.option("--only", default="", help="Only the rows and sizes with this in their name.")
def main(only: str) -> None:
    """Print the seconds to each proof, or else [value, bound]."""
    load_all()
    for warm_up in square(6, 2, 1), weighted("", lambda: cycle(20), "5/4", 100):
        outcome(warm_up(), strategy_for("auto"), 5)
    print("| change | instance | α, β | limit | as it is | with the change |\n|---|---|---|--:|--:|--:|")
    for change, make, limit, method in TRIALS:
        whole = strategy_for(method)
        if isinstance(change, str):
            name, changed = f"no {change}", strategy_for(method, without=(change,))
        else:
            name, changed = ", ".join(f"`{key}={size}`" for key, size in change.items()), replace(whole, **change)
        if only in name:
            case = make()
            outcomes = outcome(case, whole, limit), outcome(case, changed, limit)
            cells = name, case.name, f"{case.alpha}, {case.beta}", f"{limit} s", *outcomes
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
