"""The dolls as an engine, with a refuter on the caller's thread."""

import math
import time

from milp_contract.engines import Query
from milp_contract.engines.dolls.agenda import Agenda, Assignment
from milp_contract.engines.dolls.refuter import Refuter, Report
from milp_contract.engines.glucose import ROUND_WORK, SLICE, WORK_PER_SECOND
from milp_contract.runtime.budget import Budget

IDLE_SECONDS = 0.005


class Dolls:
    """Several may work on one agenda, each on a thread of its own."""

    name, is_brief = "glucose", False
    refuter: Refuter

    def __init__(self, agenda: Agenda) -> None:
        self.agenda, self.seat = agenda, agenda.seat()
        self.work, self.most_work, self.round_work = 0, math.inf, ROUND_WORK

    def maximise(self, query: Query, budget: Budget) -> int:
        agenda = self.agenda
        agenda.attain(agenda.root, agenda.root.size - query.floor + 1)
        while agenda.bound >= query.floor and self.work < self.most_work:
            budget.tick()
            if not self._take_a_turn(query, budget):
                self.work += self.round_work
                break
        return agenda.bound

    def _take_a_turn(self, query: Query, budget: Budget) -> bool:
        """False if the round is over."""
        if assignment := self.agenda.assign(self.seat, math.ceil(min(SLICE, self.most_work - self.work))):
            return self._perform(assignment, query, budget)
        time.sleep(IDLE_SECONDS)
        self.work += int(IDLE_SECONDS * WORK_PER_SECOND)
        return True

    def _perform(self, assignment: Assignment, query: Query, budget: Budget) -> bool:
        try:
            if assignment.task.setup:
                self.refuter = Refuter(assignment.task.setup, budget)
            report = self.refuter.perform(assignment.task, budget)
        except BaseException:
            self.agenda.drop(self.seat)
            raise
        self.work += report.work
        return self._accept(assignment, report, query)

    def _accept(self, assignment: Assignment, report: Report, query: Query) -> bool:
        """Take a solution as proof that its count is possible, unless the caller has a say on it."""
        agenda, doll, before = self.agenda, assignment.doll, self.agenda.bound
        agenda.record(assignment, report)
        if agenda.bound < before:
            query.on_bound(agenda.bound)
        if (values := report.solution) is None:
            return True
        if doll is agenda.root:
            query.consider(values)
            return False
        if values and query.refute(values):
            return False
        agenda.attain(doll, sum(most for _, most in assignment.cubes[report.refuted].limits))
        return True
