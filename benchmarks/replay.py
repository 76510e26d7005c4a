"""How one proof would scale on a cluster that we do not have: a simulation, on one core.

    python benchmarks/replay.py [--workers 1 --workers 16 --workers 64] [--file INSTANCE]

Each simulated worker has a refuter of its own, which really performs its tasks, one after the other. A task's processor
time is recorded, and its report is held back until a simulated clock has passed that. The clock also counts all of the
caller's own time. So the figures include what workers learn twice, and their waits for each other and for the caller.
They leave out a slow network, and processors that slow each other down. Unlike on a real cluster, the caller keeps the
cores and the annealing. docs/performance.md has the figures. Each run takes the sum of its workers' times.
"""

import heapq
import itertools
import pickle
import time
from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import click

import milp_contract as mc
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import from_graph
from combinatorial.problem.tolerance import affine_from
from milp_contract.engines.dolls import remote
from milp_contract.runtime import residents
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.cluster import Cluster
from milp_contract.solver.plan import strategy_for
from milp_contract.solver.precompiling import load_all
from milp_contract.solver.solving import solve_labelled

HARD = Path(__file__).parents[1] / "instances" / "hard"
LONG_PROOFS = HARD / "random-100-weak.json", HARD / "geometric-100-additive.json"
DELAY = 0.015  # seconds, for a task to go through Dask and back


class SimulatedCluster(Cluster):
    session = "simulation"

    def __init__(self, workers: int) -> None:
        self.threads = {f"worker {i:03}": 1 for i in range(workers)}
        self.reports: list[tuple[float, int, Future, bytes]] = []
        self.tasks, self.busy, self.waited, self.began = itertools.count(), 0.0, 0.0, time.process_time()

    def now(self) -> float:
        return time.process_time() - self.began - self.busy + self.waited

    def next_worker(self) -> None:
        """No deputies: their waits would take threads, which have no simulated clock."""

    def submit(self, function, *arguments, on):
        parcel, future, start = pickle.dumps(arguments), Future(), time.process_time()
        reply = pickle.dumps(function(*pickle.loads(parcel)))
        self.busy += (seconds := time.process_time() - start)
        heapq.heappush(self.reports, (self.now() + seconds + DELAY, next(self.tasks), future, reply))
        return future

    def wait(self, futures, timeout, _):
        if self.reports and not any(future.done() for future in futures):
            self.waited += min(timeout, max(0.0, self.reports[0][0] - self.now()))
        while self.reports and self.reports[0][0] <= self.now():
            *_, future, reply = heapq.heappop(self.reports)
            future.set_result(pickle.loads(reply))
        return SimpleNamespace(done=[future for future in futures if future.done()])


def simulated(labelled, workers: int) -> tuple[int, SimulatedCluster]:
    cluster = SimulatedCluster(workers)
    clock = SimpleNamespace(monotonic=cluster.now, sleep=lambda seconds: None)
    with patch.multiple(remote, wait=cluster.wait, time=clock), patch.object(residents, "_residents", {}):
        return solve_labelled(labelled, replace(strategy_for("auto"), cluster=cluster), Budget()).value, cluster


@click.command()
@click.option("--workers", "counts", multiple=True, type=int, default=(1, 16, 64), help="The first is the yardstick.")
@click.option("--file", "paths", multiple=True, type=Path, default=LONG_PROOFS, help="An instance file.")
def main(counts: tuple[int, ...], paths: tuple[Path, ...]) -> None:
    """Print the simulated seconds to each proof."""
    load_all()
    print("| instance | α, β | workers | seconds | speed-up | tasks | their seconds | the caller's |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for path in paths:
        file, seconds, values = mc.read(path), [], set()
        labelled = from_graph(file.graph, Problem(affine_from(file.alpha, file.beta), bool(file.weak)))
        for workers in counts:
            value, cluster = simulated(labelled, workers)
            seconds.append(cluster.now())
            values.add(value)
            assert len(values) == 1, f"the optima differ: {values}"
            speed_up = seconds[0] / seconds[-1]
            cells = path.stem, f"{file.alpha}, {file.beta}", workers, f"{seconds[-1]:.1f}", f"{speed_up:.1f}×"
            costs = f"{next(cluster.tasks):,}", f"{cluster.busy:.0f}", f"{seconds[-1] - cluster.waited:.1f}"
            print("|", " | ".join(map(str, (*cells, *costs))), "|", flush=True)


if __name__ == "__main__":
    main()
