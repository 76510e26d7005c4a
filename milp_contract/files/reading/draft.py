"""What a format's parser is given and what it fills in: the graph as the file spells it, not yet checked."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeVar

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import Weight
from milp_contract.files.reading import limits
from milp_contract.files.reading.edge_rows import EdgeRows, Label, Values

T = TypeVar("T")

_MOST_DIGITS = 30  # of a count or a vertex's number


@dataclass
class Draft:
    """Its first fields say what the user has asked for, and a parser fills in the others."""

    weight: Weight = ...
    index: int | None = None
    end_columns: tuple[str, str] | None = None  # if the user has chosen them
    negative_as_zero: bool = False
    splits_zones: bool = False
    decimal_mark: str | None = None  # if the user has named it
    title: str = ""  # of the format, for the summary
    numbered: int = 0  # the vertices 1..numbered exist, whether or not the file mentions them
    vertices: defaultdict[Label, Values] = field(default_factory=lambda: defaultdict(dict))
    edges: EdgeRows = field(default_factory=EdgeRows)
    attributes: Values = field(default_factory=dict)
    unnamed_title: str = "the edges' values"  # of the edges' unnamed value, for the summary
    has_lengths: bool | None = None  # set by a table, which follows `weight` and makes its choice the unnamed value
    has_attributes: bool = False  # the edges' named values come from `attributes`, and go into the graph as they are
    length_name: str | None = None  # what the file calls the length
    labels_are_typed: bool = False  # the format tells 1 from "1"
    prefers_labels: bool = False  # vertices go by their "label" where that tells them all apart
    graph_count: int = 1
    facts: list[str] = field(default_factory=list)  # for the summary
    notes: list[str] = field(default_factory=list)  # guesses and changes: in the summary, and among the notices
    warnings: list[str] = field(default_factory=list)  # notices of what may well be a mistake, each on its own line
    newick_labels: dict[str, str] = field(default_factory=dict)  # as `Origin` has them
    name: str | None = None
    alpha: Fraction | None = None
    beta: Fraction | None = None
    weak: bool | None = None
    known: dict[str, Any] | None = None
    conditions: dict[str, list[Any]] = field(default_factory=dict)
    zones: list[Label] = field(default_factory=list)  # a TNTP file's, or the ends that they were split into

    def add_edge(self, u: Label, v: Label, line: int, value: Any = None, *, values: Values | None = None) -> None:
        self.edges.append(u, v, line, value, values)

    def add_vertex(self, label: Label, line: int, values: Values) -> None:
        if label in self.vertices:
            raise fault(line, f"vertex {shown(label)} is declared twice")
        self.vertices[label] = values
        limits.check_vertices(len(self.vertices))

    def number_vertices(self, token: str, line: int) -> None:
        self.numbered = whole(token, "the number of vertices", line)
        limits.check_vertices(self.numbered)

    def vertex(self, token: str, line: int) -> int:
        """One of the numbered vertices."""
        number = whole(token, "a vertex", line)
        if not 1 <= number <= self.numbered:
            raise fault(line, f"vertex {number} is not among the declared 1 to {self.numbered:,}")
        return number

    def check_ends_declared(self) -> None:
        if all(map(self.vertices.__contains__, self.edges.labels)):
            return
        for u, v, line, _, _ in self.edges:
            if u not in self.vertices or v not in self.vertices:
                stranger = v if u in self.vertices else u
                raise fault(line, f"edge ({shown(u)}, {shown(v)}): {shown(stranger)} is not among the vertices")

    def pick(self, graphs: Sequence[T]) -> T:
        """The graph that the caller asked for, of those in the file."""
        self.graph_count = len(graphs)
        check_index(self.index, self.graph_count)
        return graphs[self.index or 0]


def check_index(index: int | None, graphs: int) -> None:
    if not graphs:
        raise InputError("it holds no graph")
    choose = f"--index (in Python, index=) from 0 to {graphs - 1}"
    if index is None and graphs > 1:
        raise InputError(f"it holds {graphs:,} graphs: choose one with {choose}")
    if index is not None and index >= graphs:
        raise InputError(f"it holds {counted(graphs, 'graph')} and none has index {shown(index)}: give {choose}")


def fault(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}" if line else message)


def whole(token: str, what: str, line: int) -> int:
    if not token.isdecimal():
        raise fault(line, f"{what} must be a whole number, not {shown(token)}")
    if len(token) > _MOST_DIGITS:
        raise fault(line, f"{what} is far past the limit: {shown(token)}")
    return int(token)


def declared_edges(token: str, line: int) -> int:
    count = whole(token, "the number of edges", line)
    limits.check_edges(count)
    return count


def check_complete(found: int, declared: int, one: str = "edge", many: str = "") -> None:
    if found < declared:
        raise InputError(f"it declares {counted(declared, one, many)} but holds only {found:,}: is it cut short?")
