"""What the dolls have proved, what is left, and who works on it. Any thread may call it."""

from __future__ import annotations

import itertools
import math
import threading
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from milp_contract.engines.dolls.lemmas import Lemmas
from milp_contract.engines.dolls.refuter import Comparison, Report, Rise, Setup, Task
from milp_contract.engines.dolls.tree import Cube, Doll, dolls_of
from milp_contract.engines.program import Extent, Nesting, Program, Snapshot

CHECKED_SHARE = 0.1  # of all terms; a smaller doll's solution is not worth the search for cuts
HARD = 200_000  # the work from which a doll is worth sharing, and skips goals
LONG = 1_000_000  # the work on all dolls from which refuters start anew, for a long run
TRIAL = 4_000_000  # the work after which two nestings are compared
LEAST_CUBE, MOST_CUBE = 50_000, 20_000_000  # the work of one that is too small to split, and of one that must be
WORK_PER_LEMMA = 500  # a task brings no more lemmas than its work can pay for
LONGEST_CLIMB = 64  # dolls
MOST_LEMMAS = 60_000  # Glucose never forgets a clause that it was given, so after these it starts anew
LEAST_LIFE = 80_000_000  # but not before this much work, as it also loses what it has learnt


@dataclass(eq=False)
class Seat:
    """The place of one refuter, with what it has been told."""

    order: int
    has_refuter: bool = False
    is_long: bool = False
    extent: Extent = field(default_factory=Extent)
    leasts: int = 0
    batches: int = 0
    lemmas: int = 0
    work: int = 0
    tasks: int = 0
    climb: Sequence[Doll] = ()  # the easy dolls of its task

    @property
    def is_worn(self) -> bool:
        return self.lemmas > MOST_LEMMAS and self.work >= LEAST_LIFE


class Assignment(NamedTuple):
    seat: Seat
    doll: Doll
    cubes: list[Cube]
    task: Task


class Agenda:
    """A task that is lost, late or done twice does no harm: a cube is struck off only by a report that refutes it."""

    def __init__(
        self, program: Program, nesting: Nesting, comparisons: Sequence[Comparison] = (), shares_lemmas: bool = False
    ) -> None:
        """All that it proves is about the solutions that pass the comparisons, which must include a best one."""
        assert not isinstance(nesting, int)
        self.program, self.nesting, self.shares_lemmas = program, nesting, shares_lemmas
        self.comparisons = list(comparisons)
        self.dolls, self.lemmas, self.lock = dolls_of(nesting), Lemmas(), threading.RLock()
        self.root = self.dolls[-1]
        self.bound, self.work = self.root.size, 0
        self.seats, self.orders = 0, itertools.count(1)
        self.trial_bound = self.bound  # what it had proved within its trial
        self.leasts: list[tuple[int, int]] = []  # each rise, in order
        self.easy: list[Doll] = []  # open dolls, the next one last
        self.hard: list[Doll] = []
        self.busy: dict[Seat, Doll] = {}
        for doll in reversed(self.dolls):
            if not doll.inside:
                self._open(doll.settle())

    @property
    def progress(self) -> float | None:
        """A guess at the share that is done of the work for the next lower bound."""
        return max((max(0.0, 1 - sum(cube.share for cube in doll.cubes)) for doll in self.hard[:]), default=None)

    @property
    def is_long(self) -> bool:
        return self.work >= LONG

    def seat(self) -> Seat:
        with self.lock:
            self.seats += 1
            return Seat(next(self.orders))

    def leave(self, seat: Seat) -> None:
        with self.lock:
            self.seats -= 1
            self.drop(seat)

    def assign(self, seat: Seat, work: int, easy: bool = True, hard: bool = True) -> Assignment | None:
        """Easy dolls come first, one seat to each. Then the hard one with the fewest seats and the least work."""
        with self.lock:
            seats, taken = Counter(self.busy.values()), self._taken()
            choices = [doll for doll in self.easy[: -len(taken) - 2 : -1] if doll not in taken]
            choices = [doll for doll in choices if easy or doll is self.root]
            for doll in choices + sorted(self.hard if hard else (), key=lambda doll: (seats[doll], doll.work)):
                if cubes := self._cubes_for(seat, doll):
                    self.busy[seat] = doll
                    return Assignment(seat, doll, cubes, self._task(seat, doll, cubes, work))
            return None

    def assign_climb(self, seat: Seat, work: int) -> Assignment | None:
        """Easy dolls that are nobody's, each after its halves, for a seat that settles them by itself."""
        with self.lock:
            taken = {self.root, *self.hard, *self._taken()}
            climb: dict[Doll, None] = {}
            for doll in () if taken.issuperset(self.easy) else self.dolls:
                is_free = not (doll.is_settled or doll in taken) and len(climb) < LONGEST_CLIMB
                if is_free and all(half.is_settled or half in climb for half in doll.inside):
                    climb[doll] = None
            if not climb:
                return None
            seat.climb = list(climb)
            self.busy[seat] = first = seat.climb[0]
            easy = [(doll.number, self._is_checked(doll), HARD - doll.work) for doll in climb]
            return Assignment(seat, first, [], self._task(seat, first, [], work)._replace(easy=easy))

    def drop(self, seat: Seat) -> None:
        """Its task has come to nothing, and its refuter is gone."""
        with self.lock:
            self.busy.pop(seat, None)
            seat.has_refuter, seat.climb = False, ()

    def record(self, assignment: Assignment, report: Report) -> None:
        seat, doll, cubes, _ = assignment
        with self.lock:
            del self.busy[seat]
            self.lemmas.add(report.lemmas, seat)
            self.work, seat.work, seat.climb = self.work + report.work, seat.work + report.work, ()
            for rise in report.rises:
                self._take_over(rise)
            if doll.is_settled or not cubes:
                return
            self._spend(doll, report.work)
            refuted = set(cubes[: report.refuted])
            if left := [cube for cube in doll.cubes if not cube.lies_in(refuted)]:
                doll.cubes = left
            elif doll.cubes:
                self._raise(doll, doll.goal + 1)
                self._aim(doll)
            if not refuted:
                cubes[0].work += report.work
                if cubes[0].work > MOST_CUBE and cubes[0] in doll.cubes:
                    self._split(doll, cubes[0])

    def attain(self, doll: Doll, failures: int) -> None:
        with self.lock:
            doll.attained = min(doll.attained, failures)
            if doll.cubes and doll.attained <= doll.goal:
                self._aim(doll)

    def resume(self, doll: Doll, least: int, goal: int, cubes: Sequence[Cube], work: int) -> None:
        """Take over what an earlier agenda had of a doll that is open here. With no cubes it was settled."""
        if doll.is_settled:  # at once, as all its terms fail
            return
        self._raise(doll, least)
        doll.goal, doll.cubes = goal, list(cubes)
        self.work += work
        self._spend(doll, work)
        if not cubes:
            doll.attained = least
            self._aim(doll)

    def _taken(self) -> set[Doll]:
        """A climb must have its dolls to itself, or its seat could know more of one than the agenda does."""
        return {doll for seat, first in self.busy.items() for doll in (first, *seat.climb)}

    def _take_over(self, rise: Rise) -> None:
        """The doll is open by now, as the rises of its halves come before."""
        doll = self.dolls[rise.number]
        if not doll.is_settled:
            self._spend(doll, rise.work)
            self._raise(doll, max(doll.least, rise.least))
            if rise.is_settled:
                doll.attained = doll.least
            self._aim(doll)

    def _spend(self, doll: Doll, work: int) -> None:
        doll.work += work
        if doll.work >= HARD and doll not in self.hard:
            self.easy.remove(doll)
            self.hard.append(doll)

    def _open(self, doll: Doll | None) -> None:
        if doll:
            doll.least = sum(half.least for half in doll.inside)
            self.leasts += [(doll.number, doll.least)] * bool(doll.least)
            self.easy.append(doll)
            self._aim(doll)

    def _raise(self, doll: Doll, least: int) -> None:
        self.bound, doll.least = self.bound - (least - doll.least), least
        self.leasts.append((doll.number, least))
        if self.work <= TRIAL:
            self.trial_bound = self.bound

    def _aim(self, doll: Doll) -> None:
        """A goal takes hardly longer for having skipped those before, so a hard doll leaps, and furthest at the end."""
        left = doll.attained - doll.least
        if left <= 0:
            doll.cubes = []
            (self.hard if doll in self.hard else self.easy).remove(doll)
            return self._open(doll.settle())
        leap = self._leap(doll)
        step = 1 if doll.work < HARD else left if left <= leap + 1 else 1 + (left - 2) % leap
        goal = doll.least + step - 1
        doll.goal, doll.cubes = goal, Cube(((doll.number, goal),)).split(self.dolls)  # Ctrl-C must not part the two

    def _leap(self, doll: Doll) -> int:
        """Seats wait for each other at the end of each goal. Four times as many go one further in the same time.

        Only the root knows from the best answer how far it may go.
        """
        return 2 + int(math.log2(self.seats or 1)) // 2 if doll is self.root else 2

    def _split(self, doll: Doll, cube: Cube) -> list[Cube]:
        position = doll.cubes.index(cube)
        doll.cubes[position : position + 1] = parts = cube.split(self.dolls)
        return parts

    def _cubes_for(self, seat: Seat, doll: Doll) -> list[Cube]:
        """Its own, hardest first. With none, it takes half of the greatest holding.

        Neighbouring cubes need the same lemmas. So a holding is cut in the middle, and the seats keep their order.
        """
        holdings = defaultdict[object, list[Cube]](list)
        for cube in doll.cubes:
            holdings[cube.owner].append(cube)
        if not (cubes := holdings.get(seat) or holdings.get(None)):
            owner, cubes = max(holdings.items(), key=lambda holding: sum(cube.share for cube in holding[1]))
            assert isinstance(owner, Seat)
            if self.busy.get(owner) is doll:
                if len(cubes) == 1 and max(cubes[0].work, cubes[0].share * doll.work) >= LEAST_CUBE:
                    cubes = self._split(doll, cubes[0])
                if len(cubes) == 1:
                    return []
            if middle := len(cubes) // 2:
                cubes = cubes[:middle] if seat.order < owner.order else cubes[middle:]
        for cube in cubes:
            cube.owner = seat
        return sorted(cubes, key=lambda cube: (-cube.work, -cube.share))

    def _task(self, seat: Seat, doll: Doll, cubes: list[Cube], work: int) -> Task:
        is_long, setup = self.is_long, None
        if not seat.has_refuter or seat.is_worn or seat.is_long != is_long:
            whole = self._snapshot(Extent())
            whole.clauses.extend(self.program.converses() if is_long else ())
            shares = is_long and self.shares_lemmas
            setup = Setup(self.nesting, self.program.objective, whole, self.comparisons, is_long, shares)
            seat.has_refuter, seat.is_long, seat.extent = True, is_long, whole.extent
            seat.leasts = seat.lemmas = seat.work = 0
            lemmas = self.lemmas.best()
        else:
            lemmas = self.lemmas.since(seat.batches, seat, work // WORK_PER_LEMMA)
            seat.lemmas += len(lemmas)
        gained, leasts = self._snapshot(seat.extent), self.leasts[seat.leasts :]
        seat.extent, seat.leasts, seat.batches = gained.extent, len(self.leasts), self.lemmas.batches
        seat.tasks += 1
        limits = [cube.limits for cube in cubes]
        return Task(setup, gained, leasts, lemmas, limits, work, self._is_checked(doll), doll is self.root)

    def _is_checked(self, doll: Doll) -> bool:
        return doll.size >= CHECKED_SHARE * self.root.size

    def _snapshot(self, since: Extent) -> Snapshot:
        return replace(self.program.snapshot(since), rows=[])
