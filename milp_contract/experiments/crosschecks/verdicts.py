"""What `crosscheck` returns, and how it reads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from textwrap import indent

import networkx as nx

from combinatorial.counts import counted
from combinatorial.labelled import Edge
from combinatorial.rationals import spelled
from combinatorial.verification import Violation
from milp_contract.experiments.harness.cases import tolerance_text

MOST_SHOWN = 40  # edges; the instance file has them all


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """A case on which the algorithm fails, with its answer and the best one."""

    kind: str  # infeasible, short, invalid, raised, timeout or crashed
    reason: str
    graph: nx.Graph
    alpha: Fraction
    beta: Fraction
    weak: bool
    edges: list[Edge] | None  # the algorithm's answer, if it gave one
    value: int | None
    violation: Violation | None
    best_edges: list[Edge]
    best: int
    bound: int  # equals `best`, unless time ran out before that was proved
    traceback: str = field(repr=False)
    path: Path | None  # the instance file
    command: str | None  # repeats the failure; None without a file, or if the command line cannot name the algorithm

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
            "written to": self.path,
            "repeat": self.command,
        }
        table = labelled_lines(lines)
        return f"{table}\n\n{indent(self.traceback.rstrip(), '  ')}" if self.traceback else table


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """True if the algorithm passed."""

    algorithm: str
    cases: int  # tried before shrinking
    unproved: int  # of those, the cases on which the ground truth ran out of time before it could judge the value
    tried: tuple[str, ...]  # in words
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
