"""A process that runs calls for us, so that one which hangs, prints or crashes costs only that call.

It guards against accidents, not against malice. It is a plain subprocess, because a Dask worker may not start a
multiprocessing one, and because that would import the caller's main script again.
"""

from __future__ import annotations

import faulthandler
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

import cloudpickle

T = TypeVar("T")

# One thread each, as processes run side by side; and sets of strings iterate in the same order in every run.
ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}


class Crashed(Exception):
    """The process ended without an answer."""


class TimedOut(Crashed):
    """The process was ended, as it took too long."""


class Child:
    """Starts at the first call, and again after it is lost. Another thread may close it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed, self._lock = False, threading.Lock()

    @property
    def is_running(self) -> bool:
        return self._process is not None

    def call(self, function: Callable[..., T], *args: Any, timeout: float = math.inf) -> T:
        request = cloudpickle.dumps((function, args))
        process, deadline = self._started(), time.monotonic() + timeout
        replies: list[tuple[Any, Exception | None]] = []
        exchange = threading.Thread(target=_exchange, args=(process, (request, timeout), replies), daemon=True)
        exchange.start()
        # Processes that it started may hold the pipe open, so the end of the pipe is not the only sign of its death.
        while exchange.is_alive() and process.poll() is None and time.monotonic() < deadline:
            exchange.join(min(0.2, deadline - time.monotonic()))
        if not replies:
            with suppress(subprocess.TimeoutExpired):
                process.wait(min(1, max(0, deadline - time.monotonic())))
            self.stop()
            if time.monotonic() >= deadline:
                raise TimedOut(f"gave no answer within {timeout:g} s")
            raise Crashed(_cause(process.returncode))
        value, error = replies[0]
        if error:
            raise error
        return value

    def stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            _kill(process.pid)
            process.wait()
            for pipe in (process.stdin, process.stdout):
                threading.Thread(target=_close, args=(pipe,), daemon=True).start()  # waits for a read in progress

    def close(self) -> None:
        self._closed = True
        self.stop()

    def _started(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise Crashed("was interrupted")
            if not self._process:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={**os.environ, **ENVIRONMENT, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                    start_new_session=True,  # Ctrl-C is for the parent, and the whole group can be ended at once
                )
            return self._process


def _exchange(process: subprocess.Popen[bytes], request: object, replies: list[Any]) -> None:
    assert process.stdin and process.stdout
    with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        replies.append(pickle.load(process.stdout))


def _close(pipe: IO[bytes]) -> None:
    with suppress(OSError):
        pipe.close()


def _kill(pid: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)


def _cause(code: int) -> str:
    if code >= 0:
        return f"ended its process with exit code {code}"
    return f"lost its process to signal {-code} ({signal.strsignal(-code)})"


def serve() -> None:
    """The child's side. The pipes are moved out of the way of `print` and `input`."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    inbox: queue.SimpleQueue[tuple[bytes, float]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(requests))
        finally:  # the parent is gone
            _kill(os.getpid())

    threading.Thread(target=listen, daemon=True).start()
    while True:
        request, timeout = inbox.get()
        # Should the parent die while a call holds the interpreter's lock, `listen` cannot act. This can.
        faulthandler.dump_traceback_later(min(timeout + 5, 10**8), exit=True, file=nowhere)
        try:
            function, args = pickle.loads(request)
            reply = pickle.dumps((function(*args), None))
        except Exception as error:
            reply = pickle.dumps((None, error))
        faulthandler.cancel_dump_traceback_later()
        replies.write(reply)
        replies.flush()
