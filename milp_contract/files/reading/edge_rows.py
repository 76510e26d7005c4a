"""The edges of a draft. They are kept column by column, since a tuple for each of millions costs time and memory."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress, count, repeat
from operator import not_
from typing import Any

from combinatorial.problem.labelled import LENGTH_NAMES
from milp_contract.files.reading import limits

Label = int | str
Values = dict[str, Any]
Row = tuple[Label, Label, int, Any, Values | None]  # the ends, the line or 0, the unnamed value, the named values


class EdgeRows:
    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._number: defaultdict[Label, int] = defaultdict(count().__next__)
        self.ends: list[int] = []  # two for each edge, as places in `labels`
        self.lines = array("q")
        self.values: list[Any] = []
        self.named: list[Values | None] = []
        for row in rows:
            self.append(*row)

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Row]:
        ends = map(self.labels.__getitem__, self.ends)
        return zip(ends, ends, self.lines, self.values, self.named, strict=True)

    @property
    def labels(self) -> list[Label]:
        """Each end once, in the order of the file."""
        return list(self._number)

    def append(self, u: Label, v: Label, line: int, value: Any, values: Values | None) -> None:
        self.ends += self._number[u], self._number[v]
        self.lines.append(line)
        self.values.append(value)
        self.named.append(values)
        limits.check_edges(len(self.lines))

    def extend(
        self,
        firsts: Sequence[Label],
        seconds: Sequence[Label],
        lines: Sequence[int],
        values: Sequence[Any] | None = None,
        named: Sequence[Values] | None = None,
    ) -> None:
        ends = [*firsts, *seconds]
        ends[::2], ends[1::2] = firsts, seconds
        self.ends += map(self._number.__getitem__, ends)
        self.lines.fromlist(list(lines))
        self.values += values or repeat(None, len(lines))
        self.named += named or repeat(None, len(lines))
        limits.check_edges(len(self.lines))

    def relabel(self, labels: Iterable[Label], in_front: Iterable[Label] = ()) -> None:
        """Replace `labels` by as many others, of which equal ones merge. Those `in_front` need not be ends."""
        first = dict(zip(dict.fromkeys(in_front), count()))
        self._number = defaultdict(count(len(first)).__next__, first)
        places = list(map(self._number.__getitem__, labels))
        self.ends = list(map(places.__getitem__, self.ends))

    def labels_after_first_edge(self) -> set[Label]:
        labels = self.labels
        return set(labels) - {labels[end] for end in self.ends[:2] if end not in self.ends[2:]}

    def drop_first(self) -> None:
        labels = self.labels
        del self.ends[:2], self.lines[0], self.values[0], self.named[0]
        self._number = defaultdict(count().__next__)
        self.ends = [self._number[labels[end]] for end in self.ends]

    def count_pairs(self, start: int = 0) -> int:
        """How many edges there are once repeated and opposite ones are folded."""
        return len(set(map(frozenset, zip(self.ends[2 * start :: 2], self.ends[2 * start + 1 :: 2], strict=True))))


def attribute_name(name: str) -> str:
    """Whatever else is named like a length is renamed, so that nothing can take it for the length later."""
    return f"original_{name}" if name.lower() in LENGTH_NAMES else name


def attributes(
    columns: Iterable[tuple[str, Sequence[str]]], rows: int, converted: Callable[[Sequence[str]], Sequence[Any]]
) -> list[Values]:
    """For each row its cells that are not empty, as the graph will have them, behind a place for the length."""
    named: dict[str, Sequence[str]] = {}
    for name, cells in columns:
        if (name := attribute_name(name)) in named:
            named[name] = [later or earlier for earlier, later in zip(named[name], cells, strict=True)]
        elif any(cells):
            named[name] = cells
    # A copy has room for all its keys from the start, and already has the cells that are alike in every row.
    template = {"weight": None} | {name: converted(cells[:1])[0] for name, cells in named.items()}
    found = list(map(dict.copy, repeat(template, rows)))
    for name, cells in named.items():
        if cells.count(cells[0]) < rows:
            for values, value in zip(found, converted(cells), strict=True):
                values[name] = value
            for values in compress(found, map(not_, cells)) if not all(cells) else ():
                del values[name]
    return found
