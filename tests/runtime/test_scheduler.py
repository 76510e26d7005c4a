"""The scheduler, on rows that only note their steps."""

import threading
import time
from dataclasses import replace

import pytest

from milp_contract.runtime.bracket import Answer, Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import FIRST, Row, Scheduler, Subject


class Log(Subject):
    def __init__(self):
        super().__init__(Bracket(1, Route("")), 1)
        self.steps, self.retirements = [], 0

    def retire(self):
        self.retirements += 1


def row(name, weight=1, steps=10**9, when=lambda log: True, after=0, then=lambda log: None):
    def start(log, budget):
        for _ in range(steps):
            log.steps.append(name)
            yield 1
        then(log)

    return Row(name, start, when, weight, after)


def run(*plan, workers=1, work=float("inf"), stops=()):
    scheduler, log = Scheduler(Budget(stops=stops)), Log()
    scheduler.add(log, plan)
    scheduler.run(workers, work)
    return log


def close(log):
    log.bracket.offer(Answer([0], 1))


def test_rows_share_the_work_by_weight():
    steps = run(row("a", 1), row("b", 4), work=100).steps
    assert (steps.count("a"), steps.count("b")) == (20, 80)


@pytest.mark.parametrize("workers", [1, 3])
def test_a_first_row_ends_before_the_others_begin(workers):
    log = run(row("a", FIRST, 5), row("b", FIRST, 5), row("c", 1, 5), workers=workers)
    assert ("".join(log.steps), log.retirements) == ("aaaaabbbbbccccc", 1)


def test_a_row_has_as_many_copies_as_it_asks_for_at_the_moment():
    log = run(replace(row("a", steps=4), threads=lambda log: 3))
    assert (len(log.steps), log.work_of["a"], log.finished) == (12, 12, {"a", "a 2", "a 3"})
    assert run(replace(row("a", steps=4), threads=lambda log: 3 if len(log.steps) < 3 else 1)).finished == {"a"}


def test_a_row_that_waits_for_another_machine_lends_its_core_and_no_more():
    lent, busy, crowds = threading.Event(), [], []

    def waits(log, budget):
        with budget.waiting():
            log.steps.append(lent.wait(60))
        yield 1

    def works(log, budget):
        for _ in range(20):
            busy.append(log)
            lent.set()
            time.sleep(0.001)
            crowds.append(len(busy))
            busy.pop()
            yield 1

    log = run(
        *(Row(name, start, lambda log: True, 1) for name, start in zip("abc", (waits, works, works), strict=True))
    )
    assert log.steps == [True] and crowds == [1] * 40


def test_a_row_waits_for_a_head_start_only_while_another_has_work():
    assert "".join(run(row("a", steps=4), row("b", 100, steps=2, after=3)).steps) == "aaabba"
    assert "".join(run(row("a", steps=1), row("b", steps=2, after=3)).steps) == "abb"


def test_a_row_that_was_set_aside_goes_on_where_it_paused():
    shy = row("a", steps=3, when=lambda log: not 1 <= len(log.steps) < 4)
    assert "".join(run(shy, row("b", steps=3)).steps) == "abbbaa"


@pytest.mark.parametrize("workers", [1, 3])
def test_a_closed_bracket_or_a_stop_ends_endless_rows(workers):
    assert run(row("a"), row("b"), row("c", steps=3, then=close), workers=workers).retirements == 1
    stop = threading.Event()
    log = run(row("a"), row("b"), row("c", steps=3, then=lambda _: stop.set()), workers=workers, stops=(stop,))
    assert log.steps.count("c") == 3 and log.bracket.gap


@pytest.mark.parametrize("workers", [1, 3])
def test_an_error_in_one_row_ends_the_others_and_reaches_the_caller(workers):
    threads = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        run(row("a"), row("b"), row("c", steps=50, then=lambda _: 1 / 0), workers=workers)
    assert threading.active_count() <= threads
