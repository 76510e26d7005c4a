"""Hot loops, written as plain Python and compiled by numba once for each installation.

Nobody waits for the compiler. It runs in a process of its own, which outlives a short run, and leaves machine code in
the cache. Until then a kernel runs as the Python function that it is, with the same results.
"""

from __future__ import annotations

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from combinatorial.common.code_cache import CachedCode

Function = TypeVar("Function", bound=Callable[..., Any])

ANNOUNCEMENT = "compiling the hot loops in the background; this happens once, and until then large graphs are slow"
POLL_SECONDS = 0.1

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"nnan", "nsz"}}
_IS_OFF = os.getenv("NUMBA_DISABLE_JIT", "0") not in ("", "0")
_unregistered: list[Callable[..., Any]] = []
_loading = threading.Lock()
_announced = threading.Event()


def kernel(function: Function) -> Function:
    """Mark a function that compiled code may call. It allocates nothing, so arrays need no reference counts."""
    _unregistered.append(function)
    return function


class Kernels:
    """Entry points that are compiled together. A module keeps its set under the name KERNELS.

    `warm_up` calls each entry point once on a tiny input, which fixes the types. `sources` names the other modules that
    hold kernels or their types, and `allocating` says whether the entry points make lists or arrays.
    """

    def __init__(self, warm_up: Callable[[], None], sources: Sequence[str] = (), allocating: bool = False) -> None:
        self.warm_up, self.sources, self.allocating = warm_up, sources, allocating
        self.loaded = False
        self._warming_up = threading.local()
        self._stored: dict[str, list[Any]] = {}  # for each entry point, what numba made of it in another process
        self._compiled: dict[Callable[..., Any], Any] = {}
        self._compiler: Future[bytes] | None = None
        self._next_look = 0.0
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget_the_parent)

    def _forget_the_parent(self) -> None:
        """A forked copy has neither the thread that may have held the lock, nor the one that hears the compiler."""
        global _loading
        _loading, self._compiler = threading.Lock(), None

    def __call__(self, entry: Function) -> Function:
        """The entry point in machine code if that is loaded, else as it is."""
        if not self.loaded and not getattr(self._warming_up, "now", False):
            return entry
        if entry not in self._compiled:
            self._compiled[entry] = self._dispatcher(entry)
        return self._compiled[entry]

    def ready(self) -> bool:
        """Load the machine code if it exists, which takes a moment. Otherwise see that it is being made."""
        if not self.loaded and not _IS_OFF:
            with _loading:
                if not self.loaded and time.monotonic() >= self._next_look:
                    self._look()
                    self._next_look = time.monotonic() + POLL_SECONDS
        return self.loaded

    def is_awaited(self) -> bool:
        """For large inputs, on which the interpreter would be of no use. If so, this has slept for a moment."""
        if self.ready() or _IS_OFF:
            return False
        time.sleep(POLL_SECONDS)
        return True

    def wait(self) -> None:
        """Load the machine code, compiling it here if need be. For set-up, tests and benchmarks."""
        with _loading:
            if not self.loaded and not _IS_OFF:
                self._load(self._cache.read())

    def is_kept(self) -> bool:
        """Whether the next process will find what it needs."""
        return _IS_OFF or self._cache.read() is not None

    @cached_property
    def _cache(self) -> CachedCode:
        names = __name__, self.warm_up.__module__, *self.sources
        return CachedCode(Path(import_module(name).__file__ or "") for name in names)

    def _look(self) -> None:
        if self._compiler and self._compiler.done():
            self._load(self._compiler.result())  # if the other process has failed, this compiles here or shows why not
        elif code := self._cache.read():
            self._load(code)
        elif not self._compiler and not self._cache.is_being_made():
            self._start_compiler()

    def _load(self, code: bytes | None) -> bytes | None:
        """Without code, compile it and keep it. Returns the code, unless this version of numba will not give it."""
        from numba.extending import register_jitable

        while _unregistered:
            register_jitable(_nrt=False, no_cpython_wrapper=True, **_OPTIONS)(_unregistered.pop())
        with suppress(Exception):
            self._stored = pickle.loads(code or b"")
        self._warming_up.now = True
        try:
            self.warm_up()
        finally:
            self._warming_up.now = False
        self.loaded = True
        if not self._stored:
            with suppress(Exception):
                self._cache.write(code := _serialised(self._compiled))
        return code

    def _dispatcher(self, entry: Callable[..., Any]) -> Any:
        import numba

        options: dict[str, Any] = {"nogil": True, "_nrt": self.allocating, **_OPTIONS}
        dispatcher = numba.njit(**options)(entry)
        with suppress(Exception):  # it is then compiled when it is called
            _restore(dispatcher, self._stored[_name_of(entry)])
        return dispatcher

    def _start_compiler(self) -> None:
        """The code comes back through a pipe too, so that it arrives where no cache can be written."""
        if not _announced.is_set():
            _announced.set()
            logging.getLogger("milp_contract").warning(ANNOUNCEMENT)
        self._cache.show_life()
        self._compiler = compiler = Future[bytes]()
        packages = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, [os.getenv("PYTHONPATH")])])
        try:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {self.warm_up.__module__} import KERNELS; KERNELS._compile()"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": packages},
                start_new_session=True,
            )
        except OSError:
            return compiler.set_result(b"")
        threading.Thread(target=lambda: compiler.set_result(process.communicate()[0]), daemon=True).start()

    def _compile(self) -> None:
        def show_life() -> None:
            while not self.loaded:
                self._cache.show_life()
                time.sleep(1)

        threading.Thread(target=show_life, daemon=True).start()
        sys.stdout.buffer.write(self._load(None) or b"")


def _name_of(entry: Callable[..., Any]) -> str:
    return f"{entry.__module__}.{entry.__qualname__}"


# These two do what numba's own cache does, by the same internal calls.


def _serialised(dispatchers: dict[Callable[..., Any], Any]) -> bytes:
    from numba.core.serialize import dumps

    results = {_name_of(entry): list(dispatcher.overloads.values()) for entry, dispatcher in dispatchers.items()}
    if any(result.library.has_dynamic_globals for some in results.values() for result in some):
        raise ValueError("the code holds addresses of this process")
    return dumps({name: [result._reduce() for result in some] for name, some in results.items()})


def _restore(dispatcher: Any, reduced: list[Any]) -> None:
    from numba.core.compiler import CompileResult
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.runtime import rtsys

    with global_compiler_lock:
        rtsys.initialize(dispatcher.targetctx)  # the cache refreshes all the compiler's tables, for half a second
        for parts in reduced:
            dispatcher.add_overload(CompileResult._rebuild(dispatcher.targetctx, *parts))
