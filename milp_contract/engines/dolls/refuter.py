"""The unit of work, and the SAT solver that performs it. It knows clauses and dolls, and nothing of graphs."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from milp_contract.engines.dolls.lemmas import LONGEST, Lemma, packed, unpacked
from milp_contract.engines.dolls.tree import Doll, Limits, dolls_of
from milp_contract.engines.glucose import NO_SOLUTION, SLICE, Glucose
from milp_contract.engines.program import Nesting, Snapshot
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError

Comparison = list[tuple[int, int]]  # pairs of variables; the word of the first is no less than that of the second


class Setup(NamedTuple):
    nesting: Nesting
    objective: list[int]
    program: Snapshot  # it gains no at_most_ones later
    comparisons: list[Comparison]
    is_long: bool  # whether the work ahead repays a slower start
    shares_lemmas: bool


class Task(NamedTuple):
    """What is new since the refuter's last task, and the cubes to refute in turn."""

    setup: Setup | None  # for a new refuter
    gained: Snapshot
    leasts: list[tuple[int, int]]  # of dolls, by number
    lemmas: list[Lemma]
    cubes: list[Limits]
    work: int
    wants_values: bool
    is_about_the_root: bool
    easy: Sequence[tuple[int, bool, int]] = ()  # dolls to settle: the number, whether to check, and the most work


class Rise(NamedTuple):
    """What has come of an easy doll."""

    number: int
    least: int
    is_settled: bool
    work: int


class Report(NamedTuple):
    refuted: int  # so many of the first cubes
    solution: list[int] | None  # in the next one; empty if its values were not wanted
    lemmas: list[Lemma]
    work: int
    rises: Sequence[Rise] = ()
    cuts: Sequence[list[tuple[int, ...]]] = ()  # for each solution that the refuter has cut off by itself


class Refuter(Glucose):
    """In a lemma, an even number names the count of k failures in a doll. The odd ones name, in order, the variables
    of the comparisons and of the program.

    Every clause here holds for every feasible answer that passes the comparisons, if each variable takes the value that
    its name says. So a lemma holds for any other refuter too.
    """

    def __init__(self, setup: Setup, budget: Budget) -> None:
        program = setup.program.as_clauses() if setup.is_long else setup.program
        super().__init__(only_clauses=setup.is_long and not program.at_most_ones)
        self.load(program, budget)
        self.setup, self.dolls = setup, dolls_of(setup.nesting)
        self.failing: dict[tuple[int, int], int] = {}  # for a doll and some k, a literal that is forced if k fail
        self.ties = [tie for comparison in setup.comparisons for tie in self._compare(comparison)]
        self.named: list[int] = []  # the solver's variables that have odd names
        self.names: dict[int, int] = {}  # of all its variables
        self.verdicts: list[list[int]] = []  # a clause for each cube that it has refuted since its last report

    def perform(self, task: Task, budget: Budget) -> Report:
        self.take_news(task, budget)
        start = self.propagations
        refuted, solution = self.refute(task.cubes, task.wants_values, start + task.work, budget)
        return Report(refuted, solution, self.lemmas(), self.propagations - start)

    def refute(
        self, cubes: list[Limits], wants_values: bool, until: int, budget: Budget
    ) -> tuple[int, list[int] | None]:
        """How many of the first cubes are refuted, and a solution in the next if one was found."""
        refuted, solution = 0, None
        while refuted < len(cubes) and solution is None and (left := until - self.propagations) > 0:
            if not budget.seconds_left():
                break
            limits = ((self.dolls[number], most) for number, most in cubes[refuted])
            assumptions = [-self._at_least(doll, most + 1) for doll, most in limits if most < doll.size]
            if satisfiable := self.solve(assumptions, min(left, SLICE)):
                solution = self.values() if wants_values else []
            elif satisfiable is False:
                if not (core := self.solver.get_core()):
                    raise SolverError(NO_SOLUTION)
                self.solver.add_clause(verdict := [-literal for literal in core])
                if self.setup.shares_lemmas:
                    self.verdicts.append(verdict)
                refuted += 1
        return refuted, solution

    def lemmas(self) -> list[Lemma]:
        """Those that are new. A verdict spares the other refuters the parts of their cubes that lie in this one's."""
        names, clauses, self.verdicts = self.names, self.verdicts + self.learnt(LONGEST), []
        return [packed(sorted(names[x] if x > 0 else -names[-x] for x in clause)) for clause in clauses]

    def take_least(self, doll: Doll, least: int) -> None:
        if least > doll.least:
            doll.least = least
            if literal := self.failing.get((doll.number, least)):
                self.solver.add_clause([literal])

    def take_news(self, task: Task, budget: Budget) -> None:
        self.load(task.gained, budget)
        if len(self.named) < len(self.ties) + len(self.variable_for):
            self.named = self.ties + self.variable_for
            self.names |= {x: 2 * i + 1 for i, x in enumerate(self.named)}
        for number, least in task.leasts:
            self.take_least(self.dolls[number], least)
        literal_for = cache(self._literal)
        for lemma in budget.ticking(task.lemmas, every=4096):
            if None not in (literals := list(map(literal_for, unpacked(lemma)))):
                self.solver.add_clause(list(filter(None, literals)))
        if self.setup.shares_lemmas:
            self.start_tracing()

    def _compare(self, comparison: Comparison) -> list[int]:
        """Returns a variable for each place, which is forced if the two words are equal up to there."""
        ties: list[int] = []
        for pair in comparison:
            (x, y), unless = (self.variable_for[each] for each in pair), [-tie for tie in ties[-1:]]
            ties.append(tie := self.fresh())
            for clause in [x, -y], [x, tie], [-y, tie]:
                self.solver.add_clause(unless + clause)
        return ties

    def _literal(self, name: int) -> int | None:
        """None if it is known to hold, and 0 if it is known not to."""
        index, is_variable = divmod(abs(name), 2)
        if is_variable:
            literal = self.named[index]
        else:
            k, number = divmod(index, len(self.dolls))
            if k <= self.dolls[number].least:
                return None if name > 0 else 0
            literal = self._at_least(self.dolls[number], k)
        return literal if name > 0 else -literal

    def _at_least(self, doll: Doll, k: int) -> int:
        """The totalizer's literal for k failures, made when it is first needed. What is known to fail is left out."""
        if not doll.inside:
            return -self.variable_for[self.setup.objective[doll.term]]
        if (doll.number, k) not in self.failing:
            self.failing[doll.number, k] = literal = self.fresh()
            self.names[literal] = 2 * (k * len(self.dolls) + doll.number)
            for i in doll.shares(k):
                shares = zip(doll.inside, (i, k - i), strict=True)
                self.solver.add_clause([literal, *(-self._at_least(half, j) for half, j in shares if j > half.least)])
            if k - 1 > doll.least:
                self.solver.add_clause([-literal, self._at_least(doll, k - 1)])
        return self.failing[doll.number, k]
