"""Run a command in a session of its own, and end all that it started, even if this process is killed.

Run as a script, this file is the watchdog that does the latter. So it imports nothing but the standard library.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

KEPT_ERRORS = 4000  # bytes, from the end of standard error
DRAINING_SECONDS = 1  # only a process that has left the session can hold a pipe open for longer


@dataclass(frozen=True)
class Finished:
    code: int  # a negative one is the signal that ended it
    seconds: float
    output: bytes  # longer than the limit, if it was ended for that
    errors: bytes
    timed_out: bool


class Sessions:
    """Runs one command at a time. Another thread may close it."""

    def __init__(self) -> None:
        self._watchdog: subprocess.Popen[bytes] | None = None
        self._closed, self._lock = False, threading.Lock()

    def run(self, words: Sequence[str], folder: str, given: bytes, *, timeout: float, most_output: int) -> Finished:
        output, errors, timed_out = bytearray(), bytearray(), threading.Event()

        def keep_output(chunk: bytes) -> None:
            if len(output) > most_output:
                end_session(process.pid)
            else:
                output.extend(chunk)

        def keep_errors(chunk: bytes) -> None:
            errors[:] = (errors + chunk)[-KEPT_ERRORS:]

        def time_out() -> None:
            timed_out.set()
            end_session(process.pid)

        timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), time_out)
        process = self._start(words, folder, given)
        start = time.perf_counter()
        try:
            readers = [_reader(process.stdout, keep_output), _reader(process.stderr, keep_errors)]
            timer.start()
            process.wait()  # with a timeout of its own it would poll, and so blur the time
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            end_session(process.pid)
            process.wait()
            with self._lock:
                self._watch(0)
        for reader in readers:
            reader.join(DRAINING_SECONDS)
        return Finished(process.returncode, seconds, bytes(output), bytes(errors), timed_out.is_set())

    def close(self) -> None:
        with self._lock:
            watchdog, self._watchdog, self._closed = self._watchdog, None, True
        if watchdog:
            watchdog.communicate()  # at the end of its input, it ends the session that is running

    def _start(self, words: Sequence[str], folder: str, given: bytes) -> subprocess.Popen[bytes]:
        pipe = subprocess.PIPE
        with self._lock, tempfile.TemporaryFile() as source:  # unlike a pipe, a file need not be read to its end
            if self._closed:
                raise InterruptedError("the run was interrupted")
            if not self._watchdog:
                script = [sys.executable, "-I", "-S", __file__]
                self._watchdog = subprocess.Popen(script, stdin=pipe, bufsize=0, start_new_session=True)
            source.write(given)
            source.seek(0)
            process = subprocess.Popen(
                words, cwd=folder, stdin=source, stdout=pipe, stderr=pipe, bufsize=0, start_new_session=True
            )
            self._watch(process.pid)
        return process

    def _watch(self, leader: int) -> None:
        """Tell the watchdog which session is running, or 0 for none."""
        if self._watchdog and self._watchdog.stdin:
            with suppress(OSError):
                self._watchdog.stdin.write(b"%d\n" % leader)


def _reader(pipe: IO[bytes] | None, keep: Callable[[bytes], None]) -> threading.Thread:
    def read() -> None:
        assert pipe
        with pipe:
            while chunk := pipe.read(2**16):
                keep(chunk)

    thread = threading.Thread(target=read, daemon=True)
    thread.start()
    return thread


def end_session(leader: int) -> None:
    if sys.platform == "win32":
        with suppress(OSError):
            os.kill(leader, signal.SIGTERM)
        return
    with suppress(OSError):
        os.killpg(leader, signal.SIGKILL)
    # A wrapper such as `timeout` makes a group of its own. Linux lists the processes, so there it can be found.
    for process in map(int, filter(str.isdecimal, os.listdir("/proc") if sys.platform == "linux" else ())):
        with suppress(OSError):
            if os.getsid(process) == leader:
                os.killpg(os.getpgid(process), signal.SIGKILL)


def _watchdog() -> None:
    leader = 0
    for line in sys.stdin:
        leader = int(line)
    if leader:
        end_session(leader)


if __name__ == "__main__":
    _watchdog()
