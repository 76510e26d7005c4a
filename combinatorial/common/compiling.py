"""Hot loops, written as plain Python and compiled by numba once for each installation.

Nobody waits for the compiler. It runs in a process of its own, which outlives a short run, and leaves machine code in
the user's cache folder. Until then a kernel runs as the Python function that it is, with the same results.
"""

from __future__ import annotations

import hashlib
import logging
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

ANNOUNCEMENT = "compiling the hot loops in the background; this happens once, and until then large graphs are slow"
POLL_SECONDS = 0.1
STALE_SECONDS = 10  # a compiler that has shown no sign of life for so long has died

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_unregistered: list[Callable[..., Any]] = []
_loading = threading.Lock()
_announced = threading.Event()


def kernel(function: Function) -> Function:
    """Mark a function that compiled code may call. It allocates nothing, so arrays need no reference counts."""
    _unregistered.append(function)
    return function


def _private_temporary_folder() -> Path:
    """For a user without a cache folder. What is loaded from it runs, so nobody else may be able to write there."""
    if hasattr(os, "getuid"):
        with suppress(OSError):
            folder = Path(tempfile.gettempdir()) / f"milp-contract-{os.getuid()}"
            folder.mkdir(mode=0o700, exist_ok=True)
            if (status := folder.lstat()).st_uid == os.getuid() and not status.st_mode & 0o077:
                return folder
    return Path(tempfile.mkdtemp(prefix="milp-contract-"))


class Kernels:
    """Entry points that are compiled together. A module keeps its set under the name KERNELS.

    `warm_up` calls each entry point once on a tiny input, which fixes the types. `sources` names the modules that
    hold the kernels, and `allocating` says whether the entry points make lists or arrays.
    """

    def __init__(self, warm_up: Callable[[], None], sources: Sequence[str], allocating: bool = False) -> None:
        self.warm_up, self.sources, self.allocating = warm_up, sources, allocating
        self.loaded = False
        self._warming_up = threading.local()
        self._compiled: dict[Callable[..., Any], Any] = {}
        self._compiler: subprocess.Popen[bytes] | None = None
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget_the_parent)

    def _forget_the_parent(self) -> None:
        """A forked copy has neither the thread that may have held the lock, nor the compiler for a child."""
        global _loading
        _loading, self._compiler = threading.Lock(), None

    def __call__(self, entry: Function) -> Function:
        """The entry point in machine code if that is loaded, else as it is."""
        if entry not in self._compiled and getattr(self._warming_up, "now", False):
            self._compiled[entry] = self._dispatcher(entry)
            return self._compiled[entry]
        return self._compiled[entry] if self.loaded or getattr(self._warming_up, "now", False) else entry

    def ready(self) -> bool:
        """Load the machine code if it exists, which takes half a second. Otherwise see that it is being made."""
        if not self.loaded:
            with _loading:
                if self._is_cached() or (self._compiler and self._compiler.poll() is not None):
                    self._load()  # if the other process has failed, this compiles here or shows why not
                elif not self._compiler and not self._is_being_compiled():
                    self._start_compiler()
        return self.loaded

    def ready_soon(self, tick: Callable[[], None]) -> None:
        """For large inputs, on which the interpreter would be of no use. `tick` may raise to end the wait."""
        while not self.ready():
            tick()
            time.sleep(POLL_SECONDS)

    def wait(self) -> None:
        """Load the machine code, compiling it here if need be. For set-up, tests and benchmarks."""
        with _loading:
            self._load()

    def _load(self) -> None:
        if self.loaded:
            return
        from numba.extending import register_jitable

        while _unregistered:
            register_jitable(_nrt=False, no_cpython_wrapper=True, **_OPTIONS)(_unregistered.pop())
        self._warming_up.now = True
        try:
            self.warm_up()
        finally:
            self._warming_up.now = False
        self.loaded = True
        self._touch("done")

    def _dispatcher(self, entry: Callable[..., Any]) -> Any:
        import numba

        config: Any = numba.config
        options: dict[str, Any] = {"nogil": True, "_nrt": self.allocating, **_OPTIONS}
        dispatcher = numba.njit(**options)(entry)
        if config.DISABLE_JIT:
            return entry
        usual, config.CACHE_DIR = config.CACHE_DIR, str(self._folder)
        try:
            dispatcher.enable_caching()
        finally:
            config.CACHE_DIR = usual
        return dispatcher

    @cached_property
    def _folder(self) -> Path:
        """Named after all that the code depends on: numba itself would miss a change to a kernel in another file."""
        from importlib.metadata import version

        files = [Path(import_module(name).__file__ or "") for name in (__name__, *self.sources)]
        facts = [sys.version, version("numba"), platform.node(), *((file, file.stat().st_mtime_ns) for file in files)]
        name = hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
        with suppress(OSError, RuntimeError):
            chosen = os.getenv("NUMBA_CACHE_DIR") or os.getenv("XDG_CACHE_HOME") or os.getenv("LOCALAPPDATA")
            folder = Path(chosen or Path.home() / ".cache") / "milp-contract" / name
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
        return _private_temporary_folder() / name

    def _touch(self, name: str) -> None:
        with suppress(OSError):  # a cache may be cleared at any time
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / name).touch()

    def _is_cached(self) -> bool:
        return (self._folder / "done").exists() and any(self._folder.glob("*/*.nbc"))

    def _is_being_compiled(self) -> bool:
        with suppress(OSError):
            return time.time() - (self._folder / "alive").stat().st_mtime < STALE_SECONDS
        return False

    def _start_compiler(self) -> None:
        if not _announced.is_set():
            _announced.set()
            logging.getLogger("milp_contract").warning(ANNOUNCEMENT)
        self._touch("alive")
        packages = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, [os.getenv("PYTHONPATH")])])
        program = f"from {self.warm_up.__module__} import KERNELS; KERNELS._compile_into({str(self._folder)!r})"
        try:
            self._compiler = subprocess.Popen(
                [sys.executable, "-P", "-c", program],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": packages},
                start_new_session=True,
            )
        except OSError:
            self._load()

    def _compile_into(self, folder: str) -> None:
        def show_life() -> None:
            while True:
                self._touch("alive")
                time.sleep(1)

        self._folder = Path(folder)
        threading.Thread(target=show_life, daemon=True).start()
        self.wait()
