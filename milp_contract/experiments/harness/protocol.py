"""Put a case to a program. It reads `n m p q r s` and m lines `u v length`, and prints `u v` for each edge."""

from __future__ import annotations

import re
from collections.abc import Hashable

import networkx as nx

from combinatorial.common.errors import InputError, printable, shown
from combinatorial.problem.labelled import Edge
from milp_contract.experiments.harness.attempts import Attempt
from milp_contract.experiments.harness.cases import Case, common_denominator, is_numbered, lengths_of
from milp_contract.experiments.harness.isolation import cause_of_end, no_answer_within
from milp_contract.experiments.harness.programs import Executable
from milp_contract.experiments.harness.sessions import Finished, Sessions

MOST_OUTPUT, OUTPUT_PER_EDGE = 2**22, 100  # bytes; beyond their sum, output is taken to be endless
QUOTED_ERRORS = 300  # characters, in the one line that gives the reason
SHOWN_ERRORS = 20  # lines, below a counterexample

_EDGE = re.compile(r"(\d{1,18})\s+(\d{1,18})", re.ASCII)


def ask(program: Executable, case: Case, sessions: Sessions, timeout: float) -> tuple[Attempt, list[int] | None]:
    """How the call went, and the indices of the edges that it printed, which are not yet verified."""
    most = MOST_OUTPUT + OUTPUT_PER_EDGE * len(case.graph.edges)
    try:
        run = sessions.run(program.words, program.folder, _question(case), timeout=timeout, most_output=most)
    except OSError as error:
        raise InputError(f"cannot run {shown(program.words[0])}: {error.strerror or error}") from None
    if len(run.output) > most:
        return _failure("invalid", "printed without end", run), None
    if run.timed_out:
        return _failure("timeout", no_answer_within(timeout), run), None
    if run.code:
        return _failure("crashed", cause_of_end(run.code), run), None
    try:
        return Attempt("feasible", seconds=run.seconds), case.labelled().indices(_answer(run.output, case.graph))
    except InputError as error:
        return _failure("invalid", str(error), run), None


def _failure(outcome: str, reason: str, run: Finished) -> Attempt:
    lines = [printable(line.expandtabs()) for line in run.errors.decode(errors="replace").strip().splitlines()]
    if lines:
        reason += f"; its standard error ends: {' '.join(' '.join(lines).split())[-QUOTED_ERRORS:]}"
    errors = "\n".join(lines[-SHOWN_ERRORS:]) if len(lines) > 1 else ""
    ending = str(run.code) if outcome == "crashed" else ""
    return Attempt(outcome, reason, None if outcome == "timeout" else run.seconds, error=ending, traceback=errors)


def _question(case: Case) -> bytes:
    """Lengths are multiplied by their common denominator, and so is β, which leaves the problem the same."""
    graph, number = case.graph, _numbers(case.graph)
    edges = list(graph.edges(data="weight"))
    scale = common_denominator(lengths_of(graph))
    head = len(graph), len(edges), *case.alpha.as_integer_ratio(), *(case.beta * scale).as_integer_ratio()
    lines = [head, *((number[u], number[v], int(length * scale)) for u, v, length in edges)]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode()


def _answer(output: bytes, graph: nx.Graph) -> list[Edge]:
    """The edges that were printed, in the graph's own labels. Blank lines do not count."""
    label = {number: vertex for vertex, number in _numbers(graph).items()}
    edges = []
    for place, line in enumerate(map(str.strip, output.decode("utf-8-sig", errors="replace").splitlines()), 1):
        if not line:
            continue
        if not (match := _EDGE.fullmatch(line)):
            raise InputError(f"printed {shown(line)} on line {place:,}, where two vertices `u v` belong")
        u, v = (label.get(int(end)) for end in match.groups())
        if not graph.has_edge(u, v):
            raise InputError(f"printed {shown(line)} on line {place:,}, which is not an edge (vertices count from 0)")
        edges.append((u, v))
    return edges


def _numbers(graph: nx.Graph) -> dict[Hashable, int]:
    return {vertex: number for number, vertex in enumerate(range(len(graph)) if is_numbered(graph) else graph)}
