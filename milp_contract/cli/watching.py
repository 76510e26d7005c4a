"""What a person at a terminal gets during a long run: a line of progress, and a Ctrl-C that loses nothing."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from milp_contract.runtime.budget import Progress

INTERRUPTED = 130
PATIENCE_SECONDS = 4
LONG_WAIT = "still running: a proof may never come. Ctrl-C stops and keeps the best answer, and so does --time-limit"
ECHO_SECONDS = 0.2  # a wrapper such as `timeout` passes on a signal that the process has already received


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """An event that Ctrl-C sets. The block then runs to its end, and the command exits. A second Ctrl-C ends it now."""
    stop = threading.Event()
    first_time: float | None = None

    def on_interrupt(*_: object) -> None:
        nonlocal first_time
        if first_time is None:
            first_time = time.monotonic()
            stop.set()
        elif time.monotonic() > first_time + ECHO_SECONDS:
            os._exit(INTERRUPTED)  # an exception would wait for the engine's threads

    if threading.current_thread() is not threading.main_thread():  # only the main thread gets signals
        yield stop
        return
    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
    if stop.is_set():
        raise KeyboardInterrupt


@contextmanager
def warning_of_a_long_wait(is_wanted: bool) -> Iterator[None]:
    """Say on standard error, if the block is still running after a few seconds, that it may never end by itself."""
    timer = threading.Timer(PATIENCE_SECONDS, lambda: print(LONG_WAIT, file=sys.stderr, flush=True))
    timer.daemon = True
    if is_wanted:
        timer.start()
    try:
        yield
    finally:
        timer.cancel()


@contextmanager
def progress_line(stop: threading.Event) -> Iterator[Callable[[Progress], None] | None]:
    """A callback that shows progress on standard error until the block ends, or None if that is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    start, spinner = time.monotonic(), Spinner("dots")
    phase, figures = "starting", ""

    def show(progress: Progress) -> None:
        nonlocal phase, figures
        phase, figures = progress.phase, f"value {progress.value:,}  bound {progress.bound:,}  gap {progress.gap:.1%}  "

    def line() -> Spinner:
        doing = "stopping (Ctrl-C again to quit without an answer)" if stop.is_set() else phase
        spinner.update(text=Text.assemble((figures, "bold"), f"{time.monotonic() - start:.1f} s  ", (doing, "dim")))
        return spinner

    console = Console(stderr=True)
    with Live(get_renderable=line, console=console, transient=True, redirect_stdout=False, refresh_per_second=8):
        console.show_cursor()  # a second Ctrl-C would leave it hidden
        yield show
