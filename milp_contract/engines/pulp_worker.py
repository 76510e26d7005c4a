"""The child process: it takes programs from its parent, solves them through PuLP, and reports as it goes."""

import math
import os
import queue
import re
import signal
import sys
import threading
import time
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pulp

from milp_contract.runtime.processes import Parent

Send = Callable[[str, Any], None]


def problem_for(job: dict[str, Any]) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    """Minimise the negated value, since PuLP 3.3 misreports bounds when it maximises.

    The best answer so far, one below the floor, stays feasible. So "infeasible" is never taken for a proof.
    """
    problem = pulp.LpProblem("contraction", pulp.LpMinimize)
    variables = [
        problem.add_variable(f"v{i}", least, most, pulp.LpContinuous if i in job["continuous"] else pulp.LpInteger)
        for i, (least, most) in enumerate(job["ranges"])
    ]
    loss = {i: -weight for i, weight in Counter(job["objective"]).items()}
    problem += pulp.lpSum(factor * variables[i] for i, factor in loss.items())
    for terms, limit in [*job["rows"], (loss, 1 - job["floor"])]:
        if terms:
            problem += pulp.lpSum(factor * variables[i] for i, factor in terms.items()) <= limit
    return problem, variables


def proved(least_loss: float) -> int:
    return math.floor(-least_loss + 0.01)


def run_highs(job: dict[str, Any], deadline: float, stop: threading.Event, send: Send) -> None:
    import highspy

    problem, variables = problem_for(job)
    events = highspy.cb.HighsCallbackType
    column = {variable.name: j for j, variable in enumerate(problem.variables())}
    columns = [column.get(variable.name) for variable in variables]
    best_bound = math.inf

    def send_solution(solution: Any) -> None:
        values = list(solution)
        send("solution", [0 if j is None else round(values[j]) for j in columns])

    def send_bound(least_loss: float) -> None:
        nonlocal best_bound
        if math.isfinite(least_loss) and proved(least_loss) < best_bound:
            send("bound", best_bound := proved(least_loss))

    def on_event(event: int, message: str, output: Any, reply: Any, data: Any) -> None:
        if event == events.kCallbackMipImprovingSolution:
            send_solution(output.mip_solution)
        else:
            reply.user_interrupt = stop.is_set() or time.monotonic() > deadline

    solver = pulp.HiGHS(
        msg=False,
        gapRel=0,
        threads=1,
        timeLimit=max(0.01, deadline - time.monotonic()),
        random_seed=job["seed"],
        callbackTuple=(on_event, None),
        callbacksToActivate=[events.kCallbackMipImprovingSolution, events.kCallbackMipInterrupt],
    )
    problem.solve(solver)
    highs, states = problem.solverModel, highspy.HighsModelStatus
    if (status := highs.getModelStatus()) not in (states.kOptimal, states.kTimeLimit, states.kInterrupt):
        raise RuntimeError(f"HiGHS ended with the status {status.name}")
    if highs.getSolution().value_valid:
        send_solution(highs.getSolution().col_value)
    info = highs.getInfo()
    if status == states.kOptimal:
        send_bound(min(info.objective_function_value, info.mip_dual_bound))
    elif info.mip_node_count > 0:
        send_bound(info.mip_dual_bound)


def run_cbc(job: dict[str, Any], deadline: float, stop: threading.Event, send: Send) -> None:
    problem, variables = problem_for(job)
    # CBC shows solutions only when it ends, so it ends after a few. Its preprocessing can lose feasible points.
    options = ["maxSolutions 3", "preprocess off", "cuts off", f"randomCbcSeed {job['seed'] % (2**31 - 1) + 1}"]
    seconds = max(0.01, deadline - time.monotonic())
    bundled = getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)  # PuLP 4 finds CBC in the package cbcbox
    solver = bundled(msg=False, gapRel=0, timeLimit=seconds, options=options, logPath="cbc.log")
    solver.tmpDir = "."  # PuLP splits CBC's command at spaces, so the paths in it are relative
    try:
        problem.solve(solver)
    except pulp.PulpSolverError:
        if stop.is_set():  # the signal reached CBC before it could handle one
            return
        raise
    log = Path("cbc.log").read_text(errors="replace")
    result = re.search(r"^Result - (.*)", log, re.MULTILINE)
    ending = result[1] if result else log[-300:]
    cut_short = stop.is_set() or time.monotonic() >= deadline
    if not ending.startswith(("Optimal solution found", "Stopped on", "User ctrl-c")):
        if cut_short:
            return
        raise RuntimeError(f"CBC ended with: {ending}")
    if found := re.search(r"^Objective value: +(\S+)", log, re.MULTILINE):
        send("solution", [round(variable.value() or 0) for variable in variables])
    if ending.startswith("Optimal"):
        if found and not cut_short:
            send("bound", proved(float(found[1])))
    elif lower := re.search(r"^Lower bound: +(-[0-9.]+)\s*$", log, re.MULTILINE):
        send("bound", max(job["floor"] - 1, proved(float(lower[1]))))


def serve() -> None:
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGINT, lambda *_: None)
    jobs: queue.SimpleQueue[tuple[dict[str, Any], float, threading.Event]] = queue.SimpleQueue()
    latest_stop = threading.Event()

    def on_message(job: dict[str, Any] | None) -> None:
        nonlocal latest_stop
        if job:
            latest_stop = threading.Event()
            jobs.put((job, time.monotonic() + min(job["seconds"], 1e8), latest_stop))
        else:
            latest_stop.set()
            if sys.platform != "win32":
                os.killpg(0, signal.SIGINT)  # at which CBC writes out what it has

    parent = Parent(on_message)

    def send(kind: str, content: Any) -> None:
        parent.send((kind, content))

    while True:
        job, deadline, stop = jobs.get()
        try:
            os.chdir(job["folder"])
            {"highs": run_highs, "cbc": run_cbc}[job["engine"]](job, deadline, stop, send)
            send("done", None)
        except Exception as error:
            send("error", f"{type(error).__name__}: {error}")
