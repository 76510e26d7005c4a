"""A process that runs calls for us, so that one which hangs, prints or crashes costs only that call.

It guards against accidents, not against malice.
"""

from __future__ import annotations

import faulthandler
import math
import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import cloudpickle

from milp_contract.runtime.processes import ChildProcess, Ended, Parent

T = TypeVar("T")

# One thread each, as processes run side by side; and sets of strings iterate in the same order in every run.
ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}
GRACE_SECONDS = 5  # past a call's timeout, after which the child takes its parent for dead and ends itself
LONGEST_WAIT = 4 * 10**6  # seconds; about the most that a timer takes on every platform


class Crashed(Exception):
    """The process ended without an answer."""


class TimedOut(Crashed):
    """The process was ended, as it took too long."""


class Isolator:
    """Its process starts at the first call, and again after it is lost. Another thread may close it."""

    def __init__(self) -> None:
        self._child: ChildProcess | None = None
        self._closed, self._lock = False, threading.Lock()

    @property
    def is_running(self) -> bool:
        return self._child is not None

    def call(self, function: Callable[..., T], *args: Any, timeout: float = math.inf) -> T:
        request = cloudpickle.dumps((function, args))
        child, deadline = self._started(), time.monotonic() + timeout
        child.send((request, timeout))
        try:
            value, error = child.receive(timeout)
        except (TimeoutError, Ended) as lost:
            self.stop()
            if isinstance(lost, Ended) and time.monotonic() < deadline:
                raise Crashed(cause_of_end(lost.code)) from None
            raise TimedOut(no_answer_within(timeout)) from None
        if error:
            raise error
        return value

    def stop(self) -> None:
        with self._lock:
            child, self._child = self._child, None
        if child:
            child.end()

    def close(self) -> None:
        self._closed = True
        self.stop()

    def _started(self) -> ChildProcess:
        with self._lock:
            if self._closed:
                raise Crashed("was interrupted")
            if not self._child:
                import_path = map(os.path.abspath, sys.path)  # an algorithm may import whatever its caller can
                self._child = ChildProcess(__name__, import_path=import_path, environment=ENVIRONMENT)
            return self._child


def no_answer_within(timeout: float) -> str:
    return f"gave no answer within {timeout:g} s"


def cause_of_end(code: int) -> str:
    if code >= 0:
        return f"ended its process with exit code {code}"
    return f"lost its process to signal {-code} ({signal.strsignal(-code)})"


def serve() -> None:
    """The child's side."""
    requests: queue.SimpleQueue[tuple[bytes, float]] = queue.SimpleQueue()
    parent, nowhere = Parent(requests.put), os.open(os.devnull, os.O_WRONLY)
    while True:
        request, timeout = requests.get()
        # Should the parent die while a call holds the interpreter's lock, no thread can end this process. This can.
        faulthandler.dump_traceback_later(min(timeout + GRACE_SECONDS, LONGEST_WAIT), exit=True, file=nowhere)
        try:
            function, args = pickle.loads(request)
            parent.send((function(*args), None))
        except Exception as error:
            parent.send((None, error))
        faulthandler.cancel_dump_traceback_later()
