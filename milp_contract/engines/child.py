"""HiGHS and CBC run in a child process, which is kept for the next call.

There they can be ended at any moment, whatever they are doing, and HiGHS never meets the copy of itself that is
built into OR-Tools.
"""

from __future__ import annotations

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from tempfile import TemporaryDirectory
from typing import Any

from milp_contract.core.budget import Budget
from milp_contract.core.errors import SolverError
from milp_contract.core.program import Program
from milp_contract.engines import GRACE_SECONDS, POLL_SECONDS, Search

_idle: dict[int, list[_Child]] = {}  # by process, since a forked copy must not talk to its parent's children


class ChildEngine:
    def __init__(self, program: Program, name: str) -> None:
        self.program, self.name = program, name

    def maximise(self, search: Search, budget: Budget) -> int:
        program = self.program
        rows = program.linear_rows(budget.tick)
        budget.tick()
        idle = _idle.setdefault(os.getpid(), [])
        try:
            child = idle.pop()
        except IndexError:
            child = _Child()
        job = {"engine": budget.engine, "seed": budget.seed, "seconds": budget.seconds_left(), "floor": search.floor}
        job |= {"ranges": program.ranges, "continuous": program.continuous, "objective": program.objective}
        ready = False
        try:
            child.outbox.put({**job, "rows": rows, "folder": child.folder.name})
            bound, ready = _follow(child, search, budget)
            return bound
        finally:
            if ready:
                idle.append(child)
            else:
                child.end()


def _follow(child: _Child, search: Search, budget: Budget) -> tuple[int, bool]:
    """The best bound that the child reports, and whether it finished."""
    bound, give_up, wanted = search.ceiling, None, True
    while give_up is None or time.monotonic() < give_up:
        if give_up is None and not budget.seconds_left():
            child.outbox.put(None)
            give_up = time.monotonic() + GRACE_SECONDS
        try:
            kind, content = child.inbox.get(timeout=POLL_SECONDS)
        except queue.Empty:
            continue
        if kind == "error":
            raise SolverError(f"the engine {budget.engine} failed: {content}")
        if kind == "done":
            return bound, True
        if kind == "bound":
            search.on_bound(bound := min(bound, content))
        elif not search.consider(content) and wanted:
            child.outbox.put(None)
            wanted = False
    return bound, False


class _Child:
    """Threads carry the messages both ways, so that the caller never blocks on a pipe. None asks to stop."""

    def __init__(self) -> None:
        self.folder = TemporaryDirectory(prefix="milp-contract-", ignore_cleanup_errors=True)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "milp_contract.engines.pulp_worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join([_PACKAGES, *filter(None, [os.getenv("PYTHONPATH")])])},
            start_new_session=True,
        )
        self.inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._receive, daemon=True).start()
        threading.Thread(target=self._send, daemon=True).start()

    def _receive(self) -> None:
        assert self.process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self.process.stdout as pipe:
            while True:
                self.inbox.put(pickle.load(pipe))
        self.inbox.put(("error", f"its process ended with code {self.process.wait()}"))

    def _send(self) -> None:
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as pipe:
            while (message := self.outbox.get()) is not self:
                pickle.dump(message, pipe)
                pipe.flush()

    def end(self) -> None:
        with suppress(OSError):
            if sys.platform == "win32":
                self.process.kill()
            else:
                os.killpg(self.process.pid, signal.SIGKILL)  # CBC, a grandchild, goes too
        self.outbox.put(self)
        self.process.wait()
        self.folder.cleanup()


_PACKAGES = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))


@atexit.register
def _end_idle_children() -> None:
    for child in _idle.pop(os.getpid(), []):
        child.end()
