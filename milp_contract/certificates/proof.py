"""The steps of a certificate, as they are written. A fact reaches the file only once something there rests on it.

Variables are numbered here as they are made, and in the file as they appear. A literal is a variable or its negative.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from milp_contract.runtime.bracket import Route
from milp_contract.runtime.errors import SolverError

ROUTE = Route("certificate")
MAX_DISTANCE_BITS = 14_000  # so that a step has fewer than the 4,300 digits that Python writes and reads

Clause = tuple[int, ...]
Hop = tuple[int, int, int]  # d_C(u,v) ≤ d, walked from u to v


@dataclass(eq=False, slots=True)
class Fact:
    """A clause that every feasible answer keeps: by a step of its own, or by unit propagation from other facts."""

    clause: Clause
    step: Callable[[], str] | None = None
    premises: Callable[[], list[Fact]] = list
    place: int = 0  # among the file's clauses, from 1, once it is there


class Proof:
    """`scale` is what a length of 1 is in the file, and `bound` what the steps so far have proved.

    Without `write`, only the variables and the bound are kept track of.
    """

    def __init__(self, write: Callable[[str], object] | None, scale: int, bound: int) -> None:
        self.write, self.scale, self.bound = write, scale, bound
        self.route, self.phase = (ROUTE, "certifying") if write else (Route("steps"), "searching for a proof")
        self.statements: list[Hop | None] = [None]  # of each variable, if it is about a distance
        self.variable_for: dict[Hop, int] = {}
        self.numbers = [0]  # of each variable in the file, or 0
        self.declared = self.clauses = 0  # how many variables and clauses the file has

    def near(self, u: int, v: int, d: int = 0) -> int:
        """The variable for d_C(u,v) ≤ d. With 0, it says that the two are merged."""
        statement = (u, v, d) if u < v else (v, u, d)
        if (x := self.variable_for.get(statement)) is None:
            x = self.variable_for[statement] = len(self.numbers)
            self.statements.append(statement)
            self.numbers.append(0)
        return x

    def statement(self, literal: int) -> Hop:
        statement = self.statements[abs(literal)]
        assert statement
        return statement

    def walk(self, s: int, t: int, hops: Sequence[Hop], then: Hop | None = None) -> Fact:
        """The hops make a walk from s to t so short that `then` holds, or that they cannot all hold."""
        signed = [self.near(u, v, d) * (1 if u < v else -1) for u, v, d in hops if u != v]
        follows = [self.near(*then)] if then else []
        clause = tuple({-abs(x) for x in signed} | set(follows))
        return Fact(clause, lambda: f"walk;{s} {t};{self._spelled(signed)};{self._spelled(follows)}")

    def cut(self, x: int, inside: Iterable[int], then: Sequence[int]) -> Fact:
        return Fact((-x, *then), lambda: f"cut;{self._spelled([x])};{_joined(inside)};{self._spelled(then)}")

    def given(self, literal: int) -> Fact:
        return Fact((literal,), lambda: f"given;{self._spelled([literal])}")

    def whole(self, u: int, component: Iterable[int]) -> Fact:
        merges = [self.near(u, w) for w in component if w != u]
        return Fact(tuple(-x for x in merges), lambda: f"whole;{u};{self._spelled(merges)}")

    def both(self, a: int, b: int) -> tuple[int, list[Fact]]:
        self._log(lambda: f"both;{self._spelled([a, b])}")
        x = self._new_variable()
        return x, [self._added(-x, a), self._added(-x, b)]

    def saving(self, ends: Sequence[int], inside: Iterable[int], then: Sequence[int]) -> tuple[int, Fact]:
        """The wire of an edge or of a vertex."""
        kind = "edge" if len(ends) == 2 else "vertex"
        self._log(lambda: f"{kind};{_joined(ends)};{_joined(inside)};{self._spelled(then)}")
        wire = self._new_variable()
        return wire, self._added(-wire, *then)

    def sort(self, a: int, b: int) -> tuple[int, int, list[Fact]]:
        self._log(lambda: f"sort;{self._spelled([a, b])}")
        either, both = self._new_variable(), self._new_variable()
        return either, both, [self._added(-either, a, b), self._added(-both, a), self._added(-both, b)]

    def drop(self, place: int) -> None:
        self._log(lambda: f"drop;{self.clauses + 1 - place}")
        self.bound -= 1

    def most(self, k: int, wires: Sequence[int], places: Iterable[int]) -> None:
        self._log(lambda: f"most;{k};{self._spelled(wires)};{_joined(self.clauses + 1 - place for place in places)}")
        self.bound -= len(wires) - k

    def rup(self, clause: Iterable[int], backs: Iterable[int]) -> int:
        """Returns the new clause's place. `backs` says how far back each hint stands."""
        self._log(lambda: f"rup;{self._spelled(clause)};{_joined(backs)}")
        self.clauses += 1
        return self.clauses

    def place_of(self, goal: Fact) -> int:
        """Write the fact, after all that it rests on."""
        stack: list[tuple[Fact, list[Fact]]] = [(goal, [])]
        while stack and self.write:
            fact, hints = stack.pop()
            if fact.place:
                continue
            if fact.step:
                self._log(fact.step)
                fact.place = self.clauses = self.clauses + 1
            elif hints:
                fact.place = self.rup(fact.clause, [self.clauses + 1 - hint.place for hint in hints])
            else:
                hints = _propagation(fact.clause, fact.premises())
                stack += [(fact, hints), *((hint, []) for hint in hints)]
        return goal.place

    def _log(self, step: Callable[[], str]) -> None:
        if self.write:
            self.write(step() + "\n")

    def _new_variable(self) -> int:
        self.declared += 1
        self.statements.append(None)
        self.numbers.append(self.declared)
        return len(self.numbers) - 1

    def _added(self, *clause: int) -> Fact:
        self.clauses += 1
        return Fact(clause, place=self.clauses)

    def _spelled(self, literals: Iterable[int]) -> str:
        """In the file's numbers. This declares the variables that it does not have yet."""
        numbers, spelled = self.numbers, []
        for literal in literals:
            if not numbers[x := abs(literal)] and (statement := self.statements[x]):
                u, v, d = statement
                assert self.write
                self.write(f"near;{u} {v} {d * self.scale}\n")
                numbers[x] = self.declared = self.declared + 1
            spelled.append(numbers[x] if literal > 0 else -numbers[x])
        return _joined(spelled)


def _joined(numbers: Iterable[int]) -> str:
    return " ".join(map(str, numbers))


def _propagation(clause: Clause, premises: list[Fact]) -> list[Fact]:
    """The premises that lead to a conflict if the clause is false, in that order."""
    false = set(clause)
    forcing: dict[int, Fact] = {}
    while True:
        known = len(false)
        for fact in premises:
            left = list(islice((literal for literal in fact.clause if literal not in false), 2))
            if not left:
                hints, needed = [fact], set(fact.clause)
                for literal, reason in reversed(forcing.items()):
                    if literal in needed:
                        hints.append(reason)
                        needed.update(reason.clause)
                return hints[::-1]
            if len(left) == 1 and -left[0] not in false:
                false.add(-left[0])
                forcing[-left[0]] = fact
        if len(false) == known:
            raise SolverError("a step of the certificate does not follow from its premises")
