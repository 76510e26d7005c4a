"""Is it true of every small graph? Count the optima of a stream of graphs, and test an algorithm on each."""

from __future__ import annotations

import os
import threading
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing, nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import networkx as nx

from combinatorial.common.counts import counted, whole
from combinatorial.common.errors import InputError
from combinatorial.problem.definition import Problem
from combinatorial.problem.tolerance import chosen_tolerance
from milp_contract.experiments.censuses.graphs import Liberties, as_example
from milp_contract.experiments.censuses.optimising import Run, runs_of
from milp_contract.experiments.censuses.outcome import Census
from milp_contract.experiments.censuses.rows import CensusRow, added_up
from milp_contract.experiments.censuses.streams import blocks_of, is_path
from milp_contract.experiments.harness.settings import seconds
from milp_contract.files.reading.decoding import naming
from milp_contract.runtime.threads import available_cores

if TYPE_CHECKING:
    from milp_contract.experiments.censuses.trials import Trials

MOST_WORKERS = 1024
BETA_ZERO = "with beta = 0 no edge can be contracted; see --weak (in Python, weak=True)"


def census(
    graphs: Iterable[str | bytes | nx.Graph] | str | os.PathLike[str],
    alpha: object = None,
    beta: object = None,
    *,
    weak: bool | None = None,
    objective: str = "edges",
    algorithm: str | Callable[..., Any] | None = None,
    timeout: float = 10,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    each: Callable[..., object] | None = None,
    progress: Callable[[str], object] | None = None,
    stop: threading.Event | None = None,
) -> Census:
    """Count how many graphs of a stream have each optimum, with unit lengths, and test an algorithm on each.

    It is made for millions of small graphs, as nauty's ``geng`` lists them. Each optimum is exact, and its answer is
    verified. A graph that is too hard for the compiled search goes to `solve`, with no time limit. Memory does not grow
    with the stream.

    Parameters
    ----------
    graphs : iterable, str or os.PathLike
        Lines of graph6 or sparse6, as ``str`` or ``bytes``, or networkx graphs, whose lengths are ignored and whose
        vertices are numbered from 0 in their order. Or the path of a file of such lines, which may be gzipped, or
        ``"-"`` for standard input. A ``str`` is a path unless it has a line feed.
    alpha, beta : number, optional
        The tolerance, as for `solve`. At least one must be given.
    weak : bool, optional
        Whether the problem is the weak one. By default only for the algorithm ``"weak-tree"``.
    objective : {"edges", "vertices"}, default "edges"
        What a value counts.
    algorithm : callable or str, optional
        A function ``f(graph, alpha, beta)`` that returns the edges to contract, or a name, as for `crosscheck`. It runs
        on every graph, also after it has failed on one.
    timeout : float, default 10
        Seconds for one call of the algorithm.
    seed : int, default 0
        For ``random`` and ``numpy.random`` before each call of the algorithm.
    out : str or os.PathLike, optional
        An instance file for the first graph on which the algorithm is not optimal. It is written when that is found.
    workers : int, optional
        The number of threads, and of the algorithm's processes. By default one for each core.
    each : callable, optional
        Called for each graph, in the stream's order, with its line and its optimum. With an algorithm, a third argument
        is its value, or else the word for how it failed.
    progress : callable, optional
        Receives a line of text after each batch of graphs, and while the stream is idle.
    stop : threading.Event, optional
        Setting it ends the census, which is then ``partial``.

    Returns
    -------
    Census
        The counts as ``rows``, each with an example, and the algorithm's first ``fault`` and ``worst_ratio``.

    Raises
    ------
    InputError
        If a line is no graph, or there is none; if the algorithm cannot be loaded, or an argument is out of range.
    SolverError
        If a check on our own work fails.

    Examples
    --------
    >>> trees = mc.census(nx.nonisomorphic_trees(6), alpha=1, beta=2)
    >>> [(row.value, row.count) for row in trees.rows]
    [(2, 1), (3, 2), (4, 2), (5, 1)]
    """
    tolerance, stop = chosen_tolerance(alpha, beta, None), stop or threading.Event()
    timeout, seed = seconds(timeout, "the timeout"), whole(seed, "the seed", least=None)
    workers = available_cores() if workers is None else min(whole(workers, "workers", least=1), MOST_WORKERS)
    if algorithm is None and out is not None:
        raise InputError("--out (in Python, out=) is for the first graph that an algorithm gets wrong, and needs one")
    problem, trials = Problem(tolerance, False if weak is None else weak, objective), None
    tally, liberties = _Tally(each, progress), Liberties()

    with ExitStack() as stack:
        if algorithm is not None:
            from milp_contract.experiments.censuses.trials import Trials
            from milp_contract.experiments.harness.algorithms import resolve

            resolved = resolve(algorithm)
            if weak is None:
                problem = replace(problem, weak=resolved.needs.get("weak", False))
            if out is not None and is_path(graphs) and _is_same_file(out, graphs):
                raise InputError(f"an instance in {out} would overwrite the graphs")
            trials = Trials(resolved, problem, out, timeout=timeout, seed=seed, workers=workers)
            stack.enter_context(closing(trials)).load()
        runs = stack.enter_context(closing(_runs(graphs, problem, liberties, workers, stop)))
        if trials:
            tally.count_trials(trials, runs, stop)
        else:
            tally.count(runs)

    assert problem.affine
    is_rigid = problem.affine.beta == 0 and not problem.weak
    return Census(
        rows=tally.rows(),
        connected=tally.connected,
        partial=stop.is_set(),
        alpha=problem.affine.alpha,
        beta=problem.affine.beta,
        weak=problem.weak,
        objective=problem.objective,
        algorithm=trials.algorithm.name if trials else None,
        fault=trials.fault if trials else None,
        counterexample=trials.counterexample if trials else None,
        notices=(*liberties.notices(), *(trials.notices() if trials else []), *([BETA_ZERO] if is_rigid else [])),
        _fingerprint=trials.algorithm.fingerprint() if trials else None,
    )


def _runs(
    graphs: Any, problem: Problem, liberties: Liberties, workers: int, stop: threading.Event
) -> Generator[Run | None, None, None]:
    is_empty = True
    try:
        with naming(graphs) if is_path(graphs) else nullcontext():
            for run in runs_of(blocks_of(graphs, liberties), problem, liberties, workers, stop):
                is_empty = is_empty and run is None
                yield run
            if is_empty:
                raise InputError(
                    "there is no graph in the stream; if a program should have written it, that may have failed"
                )
    except InputError:
        if not stop.is_set():  # Ctrl-C also ends the program that writes the stream, perhaps within a line
            raise


def _is_same_file(one: Any, other: Any) -> bool:
    return os.path.exists(one) and os.path.exists(other) and os.path.samefile(one, other)


class _Tally:
    def __init__(self, each: Callable[..., object] | None, progress: Callable[[str], object] | None) -> None:
        self.each, self.progress, self.began = each, progress, time.monotonic()
        self.graphs = self.connected = self.faults = 0
        self._counts = Counter[tuple[Any, ...]]()  # by the fields of a row, but for its count and example
        self._examples: dict[tuple[Any, ...], str] = {}

    def count(self, runs: Iterable[Run | None]) -> None:
        for run in runs:
            if run:
                self._add(run)
            self._show_progress()

    def count_trials(self, trials: Trials, runs: Iterable[Run | None], stop: threading.Event) -> None:
        for tried in trials.attempts(runs):
            if stop.is_set():
                return
            if tried:
                run, (case, attempt) = tried
                found, outcome = trials.judged(run, case, attempt)
                self.faults += outcome != "optimal"
                self._add(run, found, outcome)
            self._show_progress()

    def rows(self) -> tuple[CensusRow, ...]:
        return added_up(
            CensusRow(n, m, value, self._counts[n, m, value, *result], example, *result)
            for (n, m, value, *result), example in self._examples.items()
        )

    def _add(self, run: Run, found: int | None = None, outcome: str | None = None) -> None:
        lines, values = run.block.lines, run.solved.values.tolist()
        keys: list[Any] = list(zip(run.solved.vertices.tolist(), run.solved.edges.tolist(), values, strict=True))
        if outcome:
            keys = [(*key, found, outcome) for key in keys]
        self._counts.update(keys)
        if len(self._counts) > len(self._examples):
            for key, line in zip(keys, lines, strict=True):
                if key not in self._examples:
                    self._examples[key] = as_example(line)
        self.graphs += len(lines)
        self.connected += int((run.solved.components == 1).sum())
        if self.each:
            result = [] if not outcome else [outcome if found is None else found]
            for line, value in zip(lines, values, strict=True):
                self.each(line, value, *result)

    def _show_progress(self) -> None:
        if self.progress:
            faults = f"; not optimal on {self.faults:,}" if self.faults else ""
            self.progress(f"{counted(self.graphs, 'graph')} in {time.monotonic() - self.began:.0f} s{faults}")
