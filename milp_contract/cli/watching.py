"""What a person at a terminal gets during a long run: a line of progress, and a Ctrl-C that loses nothing."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from milp_contract.text.atomic import discard_drafts

if TYPE_CHECKING:
    from milp_contract.runtime.budget import Progress

INTERRUPTED = 130
PATIENCE_SECONDS = 4
METHODS_THAT_END_SOON = ("greedy", "search", "combinatorial")
LONG_WAIT = "still running: a proof may never come. Ctrl-C stops and keeps the best answer, and so does --time-limit"
ECHO_SECONDS = 0.2  # a wrapper such as `timeout` passes on a signal that the process has already received

_stops: list[threading.Event] = []  # of the `interruptible` blocks that are running


@contextmanager
def handling_signals() -> Iterator[None]:
    """SIGTERM and SIGHUP act as Ctrl-C. The first stops an `interruptible` block, or else raises KeyboardInterrupt.

    A second ends the process at once.
    """
    first_time: float | None = None
    process = os.getpid()

    def on_signal(number: int, _: object) -> None:
        nonlocal first_time
        if os.getpid() != process:  # a forked worker has no answer to keep
            os._exit(INTERRUPTED)
        if previous[number] == signal.SIG_IGN and not _stops:  # as a script starts its background jobs
            return
        if first_time is None:
            first_time = time.monotonic()
            if not _stops:
                raise KeyboardInterrupt
            for stop in _stops:
                stop.set()
        elif time.monotonic() > first_time + ECHO_SECONDS:
            discard_drafts()
            os._exit(INTERRUPTED)  # an exception would wait for the engine's threads

    previous = {number: signal.getsignal(number) for number in _stopping_signals()}
    try:
        for number in previous:
            signal.signal(number, on_signal)
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _stopping_signals() -> list[int]:
    if threading.current_thread() is not threading.main_thread():  # only the main thread gets signals
        return []
    hangs_up = hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN  # not under nohup
    return [signal.SIGINT, signal.SIGTERM, *([signal.SIGHUP] if hangs_up else [])]


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """An event that Ctrl-C or SIGTERM sets. The block then runs to its end, and the command exits."""
    _stops.append(stop := threading.Event())
    try:
        yield stop
    finally:
        _stops.remove(stop)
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
def early_notices() -> Iterator[list[str]]:
    """Show what the solver logs as it goes. The list has what was shown."""
    told: list[str] = []

    class Teller(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            told.append(record.getMessage())
            print(f"notice: {told[-1]}", file=sys.stderr, flush=True)

    logger, teller = logging.getLogger("milp_contract"), Teller()
    logger.addHandler(teller)
    try:
        yield told
    finally:
        logger.removeHandler(teller)


def quieten_dask() -> None:
    """It logs tracebacks for a lost connection, which we report in one line."""
    with suppress(ImportError):
        import distributed  # noqa: F401  (which sets up its loggers)
    for name in {"asyncio", "distributed", "tornado", *logging.root.manager.loggerDict}:
        if name.partition(".")[0] in ("asyncio", "distributed", "tornado"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)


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
        figures += "" if progress.done is None else f"next bound {progress.done:.0%} done  "

    def line() -> Spinner:
        doing = "stopping (Ctrl-C again to quit without an answer)" if stop.is_set() else phase
        spinner.update(text=Text.assemble((figures, "bold"), f"{time.monotonic() - start:.1f} s  ", (doing, "dim")))
        return spinner

    console = Console(stderr=True)
    with Live(get_renderable=line, console=console, transient=True, redirect_stdout=False, refresh_per_second=8):
        console.show_cursor()  # a second Ctrl-C would leave it hidden
        yield show
