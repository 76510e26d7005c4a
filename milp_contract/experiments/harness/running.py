"""Run an algorithm on a case in another process, and verify what it returns in this one."""

from __future__ import annotations

import os
import random
import time
import traceback
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import islice
from pathlib import Path
from types import FrameType
from typing import Any

import networkx as nx
import numpy as np

from combinatorial.common.errors import InputError, shown
from combinatorial.verification import report
from milp_contract.experiments.harness.algorithms import Algorithm, built_in
from milp_contract.experiments.harness.applying import why_not_applying
from milp_contract.experiments.harness.attempts import Attempt
from milp_contract.experiments.harness.cases import Case, as_if_read
from milp_contract.experiments.harness.isolation import Crashed, Isolator, TimedOut
from milp_contract.experiments.harness.protocol import ask
from milp_contract.experiments.harness.sessions import Sessions

LOADING_SECONDS = 30  # or the timeout, if that is longer
WARMING_SECONDS = 300  # in its place for a built-in, which may have to be compiled first
MOST_FRAMES = 30  # of a traceback
LONGEST_MESSAGE = 300  # characters of an exception's text, in the one line that gives the reason
MOST_REPEATS = 10**6  # an answer that is longer than the graph by this much is taken to be endless

_held: dict[str, Any] = {}  # in the child: the user's function, and the next call


class Runner:
    """Each user's algorithm gets a new process, so that none sees another's modules or state."""

    def __init__(self, *, timeout: float, seed: int) -> None:
        self.timeout, self.seed = timeout, seed
        self._isolator, self._sessions = Isolator(), Sessions()
        self._algorithm: Algorithm | None = None

    def load(self, algorithm: Algorithm) -> None:
        if algorithm.program:
            return algorithm.program.check_unchanged()
        previous = self._algorithm
        if algorithm == previous and self._isolator.is_running:
            return
        if not (previous and previous.is_built_in and algorithm.is_built_in):
            self._isolator.stop()
        self._algorithm = None
        try:
            problem = self._isolator.call(_load, algorithm, timeout=self._patience(algorithm))
        except Crashed as error:
            problem = str(error)
        if problem:
            if algorithm.pickled:
                problem += ". If it cannot be copied to another process, name it as file.py:function"
            raise InputError(f"cannot load {algorithm.name}: it {problem}")
        self._algorithm = algorithm

    def run(self, algorithm: Algorithm, case: Case) -> Attempt:
        self.load(algorithm)
        if algorithm.program:
            attempt, contracted = ask(algorithm.program, case, self._sessions, self.timeout)
        else:
            attempt, contracted = self._call(algorithm, case)
        attempt = replace(attempt, unfit=why_not_applying(algorithm, case, attempt))
        if contracted is None:
            return attempt
        labelled = case.labelled()
        checked = report(labelled, contracted)
        return replace(
            attempt,
            outcome="feasible" if checked.feasible else "infeasible",
            reason=checked.reason,
            value=checked.value,
            edges=labelled.pairs(contracted),
            violation=checked.worst,
        )

    def close(self) -> None:
        self._isolator.close()
        self._sessions.close()

    def _call(self, algorithm: Algorithm, case: Case) -> tuple[Attempt, list[int] | None]:
        name = algorithm.attribute if algorithm.is_built_in else None
        try:
            self._isolator.call(_prepare, name, case, self.seed, self.timeout, timeout=self._patience(algorithm))
            return self._isolator.call(_run, timeout=self.timeout)
        except Crashed as error:
            return Attempt("timeout" if isinstance(error, TimedOut) else "crashed", str(error)), None

    def _patience(self, algorithm: Algorithm) -> float:
        return max(WARMING_SECONDS if algorithm.is_built_in else LOADING_SECONDS, self.timeout)


def _load(algorithm: Algorithm) -> str:
    """What went wrong, if anything."""
    try:
        if algorithm.is_built_in:
            _warm_up(algorithm.attribute, False, "edges")
        else:
            _held["function"] = algorithm.load()
    except BaseException as error:
        return _raised(error).reason
    return ""


@cache
def _warm_up(name: str, weak: bool, objective: str) -> None:
    """Keep late imports and compiling out of the first time that is measured."""
    graph = nx.cycle_graph(20)
    nx.set_edge_attributes(graph, 1, "weight")
    with suppress(InputError):
        built_in(name, weak=weak, objective=objective, seed=0)(graph, Fraction(2), Fraction(1))


def _prepare(name: str | None, case: Case, seed: int, timeout: float) -> None:
    """Apart from `_run`, so that copying a large graph does not count against the timeout."""
    if name:
        _warm_up(name, case.weak, case.objective)
        function = built_in(name, weak=case.weak, objective=case.objective, seed=seed, timeout=timeout)
    else:
        function = _held["function"]
    _held["call"] = partial(function, as_if_read(case.graph), case.alpha, case.beta), case.labelled()
    random.seed(seed)
    np.random.seed(seed % 2**32)


def _run() -> tuple[Attempt, list[int] | None]:
    call, labelled = _held["call"]
    most = labelled.instance.m + MOST_REPEATS
    start = time.perf_counter()
    try:
        answer = call()
        is_collection = isinstance(answer, Iterable) and not isinstance(answer, str | bytes | nx.Graph)
        pairs = list(islice(answer, most)) if is_collection else None
    except BaseException as error:
        return replace(_raised(error), seconds=time.perf_counter() - start), None
    seconds = time.perf_counter() - start
    if pairs is None:
        what = shown(answer) if isinstance(answer, str | int | float | None) else f"a {type(answer).__name__}"
        return Attempt("invalid", f"returned {what}, not a collection of edges", seconds), None
    if len(pairs) == most:
        return Attempt("invalid", "returned edges without end", seconds), None
    try:
        return Attempt("feasible", seconds=seconds), labelled.indices(pairs)
    except Exception as error:
        return Attempt("invalid", f"returned something other than edges: {error}", seconds), None


def _raised(error: BaseException) -> Attempt:
    details = traceback.TracebackException.from_exception(error)
    ours = (str(Path(__file__).parents[2]) + os.sep, "<frozen", str(Path(traceback.__file__).with_name("importlib")))
    frames = [
        traceback.FrameSummary(_file_of(frame), line, frame.f_code.co_name)
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    details.stack[:] = [frame for frame in frames if not frame.filename.startswith(ours)][-MOST_FRAMES:]
    place = "".join(f" ({Path(frame.filename).name}, line {frame.lineno})" for frame in details.stack[-1:])
    message = " ".join(str(details).split())[:LONGEST_MESSAGE]
    kind = type(error).__name__
    reason = f"raised {kind}{': ' if message else ''}{message}{place}"
    return Attempt("raised", reason, error=kind, traceback="".join(details.format()))


def _file_of(frame: FrameType) -> str:
    """cloudpickle drops the file's name from the code that it copies, but not from the globals."""
    name = frame.f_code.co_filename
    return str(frame.f_globals.get("__file__", name)) if name == "<dynamic-code>" else name
