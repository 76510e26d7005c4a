"""A child Python process: how it starts, how messages go both ways, and how it ends with all that it started.

It is a plain subprocess, because a Dask worker may not start a multiprocessing one, and because that would import
the caller's main script again.
"""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

LIFE_CHECK_SECONDS = 0.2
EXIT_SECONDS = 1.0  # for a process that has closed its pipe to end by itself, and so with its own code

_PACKAGES = str(Path(__file__).absolute().parents[2])
_NO_MORE = object()


class Ended(Exception):
    """The process is gone. A negative code is the signal that ended it."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code


class ChildProcess:
    """Runs the function `serve` of a module. Threads carry the messages, so that the caller never blocks on a pipe.

    The child imports from `import_path`, or else from where this package is and from PYTHONPATH.
    """

    def __init__(
        self,
        module: str,
        *,
        import_path: Iterable[str] | None = None,
        environment: Mapping[str, str] | None = None,
        quiet: bool = False,
    ) -> None:
        folders = filter(None, [_PACKAGES, os.getenv("PYTHONPATH")]) if import_path is None else import_path
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {module} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else None,
            env={**os.environ, **(environment or {}), "PYTHONPATH": os.pathsep.join(folders)},
            start_new_session=True,  # Ctrl-C is for the parent, and the whole group can be ended at once
        )
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._is_killed = False
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def receive(self, timeout: float) -> Any:
        """The next message. Raises `TimeoutError` if none comes in time, and `Ended` if none can come."""
        deadline = time.monotonic() + timeout
        while True:
            # Processes that it started may hold the pipe open, so the pipe's end is not the only sign of its death.
            was_dead = self.process.poll() is not None
            try:
                message = self._inbox.get(timeout=max(0, min(LIFE_CHECK_SECONDS, deadline - time.monotonic())))
            except queue.Empty:
                if was_dead:
                    break
                if time.monotonic() >= deadline:
                    raise TimeoutError from None
            else:
                if message is _NO_MORE:
                    break
                return message
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(EXIT_SECONDS)
        raise Ended(self.end())

    def end(self) -> int:
        """End it and whatever it started, busy or not, and give its exit code. Any thread may call this."""
        if not self._is_killed:  # by a second time, its number could be another's
            _kill_group(self.process.pid)
            self._is_killed = True
        self._outbox.put(_NO_MORE)
        return self.process.wait()

    def _read(self) -> None:
        assert self.process.stdout
        try:
            with suppress(EOFError, OSError, pickle.UnpicklingError), self.process.stdout as pipe:
                while True:
                    self._inbox.put(pickle.load(pipe))
        finally:
            self._inbox.put(_NO_MORE)

    def _write(self) -> None:
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as pipe:
            while (message := self._outbox.get()) is not _NO_MORE:
                pickle.dump(message, pipe)
                pipe.flush()


class Parent:
    """The child's side. A thread hands each message to `on_message`, and ends the group once the parent is gone."""

    def __init__(self, on_message: Callable[[Any], object]) -> None:
        self._requests, self._replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in (0, 1, 2):  # whatever is printed or read here must not mix with the messages
            os.dup2(nowhere, stream)
        threading.Thread(target=self._listen, args=(on_message,), daemon=True).start()

    def send(self, message: object) -> None:
        """A message that cannot be pickled raises, and leaves nothing in the pipe."""
        self._replies.write(pickle.dumps(message))
        self._replies.flush()

    def _listen(self, on_message: Callable[[Any], object]) -> None:
        try:
            while True:
                on_message(pickle.load(self._requests))
        finally:
            _kill_group(os.getpid())


def _kill_group(leader: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)
