"""What `crosscheck` returns, and how it reads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from textwrap import indent

import networkx as nx

from combinatorial.common.counts import counted
from combinatorial.problem.labelled import Edge
from combinatorial.problem.rationals import spelled
from combinatorial.verification import Violation
from milp_contract.experiments.harness.cases import tolerance_text

MOST_SHOWN = 40  # edges; the instance file has them all


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """A case on which an algorithm fails, with its answer and the best one. It prints as a table.

    Attributes
    ----------
    kind : str
        How the algorithm failed:

        - ``"infeasible"``: it broke the tolerance;
        - ``"short"``: it saved less than the optimum, or than the promised ratio of it;
        - ``"invalid"``: it returned or printed something other than edges of the graph;
        - ``"raised"``: it raised an exception, or called ``sys.exit``;
        - ``"timeout"``: it did not answer in time;
        - ``"crashed"``: it lost its process, or a program ended with an exit code other than 0.
    reason : str
        The failure in words.
    graph : networkx.Graph
        The case's graph, with exact lengths under ``weight``.
    alpha, beta : Fraction
        Its tolerance.
    weak : bool
        Whether the problem is the weak one.
    edges : list of tuple or None
        The algorithm's answer, if it gave one.
    value : int or None
        What that answer saves, feasible or not.
    violation : Violation or None
        The worst pair of an infeasible answer, unless its only fault is to merge a whole component.
    best_edges : list of tuple
        The best answer that the solver found.
    best : int
        What that answer saves.
    bound : int
        A proved upper bound. It equals ``best``, unless time ran out before the proof.
    merged_in_no_optimum : tuple or None
        An edge whose ends the algorithm merged, though no optimum does. ``None`` if there is none, or a few seconds
        could not tell.
    merged_in_every_optimum : tuple or None
        Likewise, an edge whose ends it left apart, though every optimum merges them.
    traceback : str
        The exception's traceback, or the last lines of a program's standard error if it has several. Otherwise empty.
    path : pathlib.Path or None
        The instance file, if one was written.
    command : str or None
        A shell command that repeats the failure. ``None`` without a file, or if the command line cannot name the
        algorithm.
    """

    kind: str
    reason: str
    graph: nx.Graph
    alpha: Fraction
    beta: Fraction
    weak: bool
    edges: list[Edge] | None
    value: int | None
    violation: Violation | None
    best_edges: list[Edge]
    best: int
    bound: int
    traceback: str = field(repr=False)
    path: Path | None
    command: str | None
    merged_in_no_optimum: Edge | None = None
    merged_in_every_optimum: Edge | None = None

    def __str__(self) -> str:
        answer = "no answer" if self.edges is None else answer_text(self.edges, self.value)
        if self.kind == "infeasible":
            answer += ", infeasible"
        lines = {
            "fault": self.reason,
            "graph": graph_text(self.graph),
            "tolerance": tolerance_text(self.alpha, self.beta, self.weak),
            "algorithm": answer,
            "optimum" if self.best == self.bound else "best known": answer_text(self.best_edges, self.best),
            "it merged": self.merged_in_no_optimum and f"{self.merged_in_no_optimum!r}, which no optimum merges",
            "it left": self.merged_in_every_optimum and f"{self.merged_in_every_optimum!r}, which every optimum merges",
            "written to": self.path,
            "repeat": self.command,
        }
        table = labelled_lines(lines)
        return f"{table}\n\n{indent(self.traceback.rstrip(), '  ')}" if self.traceback else table


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What ``crosscheck`` found. It is true for a pass, and prints what was tried or the counterexample.

    Attributes
    ----------
    passed : bool
        Whether no case failed.
    algorithm : str
        The algorithm's name.
    cases : int
        How many cases were tried, without those of shrinking.
    unproved : int
        On how many of them the solver ran out of time before it could tell whether the value is enough. There the
        answer was only compared with the best one found.
    tried : tuple of str
        In words, what a pass covers, or where the failure was found and how far it was shrunk.
    seconds : float
        How long the search and the shrinking took.
    counterexample : Counterexample or None
        The failure, after shrinking.
    """

    algorithm: str
    cases: int
    unproved: int
    tried: tuple[str, ...]
    seconds: float
    counterexample: Counterexample | None = None

    @property
    def passed(self) -> bool:
        return self.counterexample is None

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        if self.counterexample:
            return f"{self.algorithm} FAILED {'; '.join(self.tried)}\n{self.counterexample}"
        heading = f"{self.algorithm} passed {counted(self.cases, 'case')} in {self.seconds:.1f} s"
        return "\n  ".join((heading, *self.tried))


def labelled_lines(lines: Mapping[str, object]) -> str:
    return "\n".join(f"{name:11}{text}" for name, text in lines.items() if text)


def graph_text(graph: nx.Graph) -> str:
    edges = [f"({u!r}, {v!r}, {spelled(length)})" for u, v, length in graph.edges(data="weight")]
    return f"{_listed(edges)} as (u, v, length)"


def answer_text(edges: list[Edge], value: int | None) -> str:
    return f"value {value} with {_listed([repr(edge) for edge in edges])}"


def _listed(items: list[str]) -> str:
    if len(items) > MOST_SHOWN:
        items = [*items[:MOST_SHOWN], f"and {len(items) - MOST_SHOWN:,} more"]
    return f"[{', '.join(items)}]"
