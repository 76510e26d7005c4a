"""HiGHS and CBC run in a child process, which is kept for the next call.

There they can be ended at any moment, whatever they are doing, and HiGHS never meets the copy of itself that is
built into OR-Tools.
"""

from __future__ import annotations

import atexit
import os
import time
from tempfile import TemporaryDirectory

from milp_contract.engines import GRACE_SECONDS, POLL_SECONDS, Query
from milp_contract.engines.program import Program
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError
from milp_contract.runtime.processes import ChildProcess, Ended

_idle: dict[int, list[_Child]] = {}  # by process, since a forked copy must not talk to its parent's children


class ChildEngine:
    is_brief = False

    def __init__(self, program: Program, name: str, seed: int) -> None:
        self.program, self.name, self.seed = program, name, seed

    def maximise(self, query: Query, budget: Budget) -> int:
        program, snapshot = self.program, self.program.snapshot()
        rows = snapshot.linear_rows(budget.tick)
        budget.tick()
        idle = _idle.setdefault(os.getpid(), [])
        try:
            child = idle.pop()
        except IndexError:
            child = _Child()
        job = {"engine": self.name, "seed": self.seed, "seconds": budget.seconds_left(), "floor": query.floor}
        job |= {"ranges": snapshot.ranges, "continuous": program.continuous, "objective": program.objective}
        ready = False
        try:
            child.send({**job, "rows": rows, "folder": child.folder.name})
            bound, ready = _follow(child, self.name, query, budget)
            return bound
        finally:
            if ready:
                idle.append(child)
            else:
                child.end()


def _follow(child: _Child, engine: str, query: Query, budget: Budget) -> tuple[int, bool]:
    """The best bound that the child reports, and whether it finished."""
    bound, give_up, wanted = query.ceiling, None, True
    while give_up is None or time.monotonic() < give_up:
        if give_up is None and not budget.seconds_left():
            child.send(None)
            give_up = time.monotonic() + GRACE_SECONDS
        try:
            kind, content = child.receive(POLL_SECONDS)
        except TimeoutError:
            budget.announce("searching")
            continue
        except Ended as ended:
            kind, content = "error", f"its process ended with code {ended.code}"
        if kind == "error":
            raise SolverError(f"the engine {engine} failed: {content}")
        if kind == "done":
            return bound, True
        if kind == "bound":
            query.on_bound(bound := min(bound, content))
        elif not query.consider(content) and wanted:
            child.send(None)
            wanted = False
    return bound, False


class _Child(ChildProcess):
    """The PuLP worker, with a folder for CBC's files. It takes a job, or None to stop the one in hand."""

    def __init__(self) -> None:
        self.folder = TemporaryDirectory(prefix="milp-contract-", ignore_cleanup_errors=True)
        super().__init__("milp_contract.engines.pulp_worker", quiet=True)

    def end(self) -> int:
        code = super().end()
        self.folder.cleanup()
        return code


@atexit.register
def _end_idle_children() -> None:
    for child in _idle.pop(os.getpid(), []):
        child.end()
