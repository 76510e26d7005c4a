"""Cores and dolls on random clauses, against enumeration."""

import json
import os
import random
from functools import partial
from itertools import count, islice, product
from types import SimpleNamespace

import numpy as np
import pytest
from clusters import UnreliableCluster

from milp_contract.engines import Query
from milp_contract.engines.cores import Cores
from milp_contract.engines.dolls.agenda import Agenda
from milp_contract.engines.dolls.climber import Climber, Separation
from milp_contract.engines.dolls.facts import agenda_from, facts_of
from milp_contract.engines.dolls.lemmas import Lemmas, packed, unpacked
from milp_contract.engines.dolls.local import Dolls
from milp_contract.engines.dolls.refuter import Refuter, Report
from milp_contract.engines.dolls.remote import RemoteDolls
from milp_contract.engines.dolls.tree import Cube
from milp_contract.engines.program import Program
from milp_contract.models import bisection
from milp_contract.models.bisection import bisected
from milp_contract.runtime.budget import Budget, OutOfTime

SEEDS = range(200)
VARIABLES, TERMS = 9, 14


def random_program(draw):
    program = Program(1)
    variables = [program.binary() for _ in range(VARIABLES)]
    program.objective = draw.choices(variables, k=TERMS)
    for _ in range(draw.randint(5, 40)):
        first, *rest = draw.sample(variables, draw.randint(1 if draw.random() < 0.03 else 2, 4))
        program.any_of(~first, *(draw.choice([~x, ~x, ~x, x]) for x in rest))
    for _ in range(draw.randint(0, 3)):
        program.at_most_one(draw.sample(variables, 3))
    return program


def random_nesting(terms, draw):
    split = draw.randint(1, max(1, len(terms) - 1))
    return terms[0] if len(terms) == 1 else (random_nesting(terms[:split], draw), random_nesting(terms[split:], draw))


def leaves(nesting):
    return [nesting] if isinstance(nesting, int) else sorted(leaves(nesting[0]) + leaves(nesting[1]))


def value(program, values):
    return sum(values[x] for x in program.objective)


def optimum(program):
    return max(value(program, values) for values in product([0, 1], repeat=VARIABLES) if program.admits(values))


def test_cores_find_the_optimum():
    for seed in SEEDS:
        program, found = random_program(random.Random(seed)), [0]

        def consider(values, program=program, found=found):
            found.append(value(program, values))
            return True

        assert Cores(program).maximise(Query(1, TERMS, consider, lambda _: None), Budget()) == max(found)
        assert max(found) == optimum(program)


def first_broken(clauses, values, budget=None):
    return [clause for clause in clauses if not Program(1, clauses=[clause]).admits(values)][:1]


def cuts_from(clauses, budget):
    return partial(first_broken, clauses)


def held_back(draw):
    """A program, and one that gains half of its clauses only when a solution breaks them."""
    whole, found = random_program(draw), [0]
    program = Program(1, whole.ranges, clauses=whole.clauses[::2], at_most_ones=whole.at_most_ones)
    program.objective = whole.objective

    def refute(values):
        program.clauses += (broken := first_broken(whole.clauses, values))
        return bool(broken)

    def consider(values):
        return refute(values) or found.append(value(whole, values))

    return whole, program, lambda: Query(max(found) + 1, TERMS, consider, lambda _: None, refute)


def check_facts(agenda, solutions):
    """Each bound, cube and lemma holds for every solution."""
    for values in solutions:
        failures = []
        for doll in agenda.dolls:
            own = sum(failures[half.number] for half in doll.inside)
            failures.append(own if doll.inside else 1 - values[agenda.program.objective[doll.term]])
            assert failures[-1] >= doll.least
            if doll.cubes and failures[-1] <= doll.goal:
                assert any(all(failures[number] <= most for number, most in cube.limits) for cube in doll.cubes)

        def holds(name, values=values, failures=failures):
            k, number = divmod(abs(name) // 2, len(failures))
            return (name > 0) == bool(values[abs(name) // 2] if name % 2 else failures[number] >= k)

        assert all(any(map(holds, unpacked(lemma))) for lemma in agenda.lemmas.pool)


@pytest.mark.usefixtures("everything_is_hard")
@pytest.mark.parametrize("place", ["one thread", "three threads", "cluster", "cluster that cuts"])
def test_dolls_keep_every_solution_while_clauses_arrive_and_work_is_lost_and_resumed(place, monkeypatch):
    lemmas, adopted = 0, []
    for seed in SEEDS[:70]:
        draw = random.Random(seed)
        if place == "cluster that cuts":  # so that workers settle some dolls, and give up on others
            monkeypatch.setattr("milp_contract.engines.dolls.agenda.HARD", draw.choice([1, 15, 40]))
            monkeypatch.setattr("milp_contract.engines.dolls.remote.REMOTE_WORK", draw.choice([20, 200]))
        whole, program, query = held_back(draw)
        solutions = [values for values in product([0, 1], repeat=VARIABLES) if whole.admits(values)]

        def adopt(cuts, program=program):
            program.clauses += cuts
            adopted.extend(cuts)

        separation = Separation(partial(cuts_from, whole.clauses), adopt) if "cuts" in place else None
        agenda, solvers = Agenda(program, random_nesting(range(TERMS), draw), shares_lemmas=True), []
        while agenda.bound >= query().floor:
            if not solvers or draw.random() < 0.03:
                agenda = agenda_from(json.loads(json.dumps(facts_of(agenda))), program)
                solvers = [Dolls(agenda) for _ in range(3 if place == "three threads" else 1)]
                solvers = [RemoteDolls(agenda, UnreliableCluster(draw), separation)] if "cluster" in place else solvers
                check_facts(agenda, solutions)
            solver = draw.choice(solvers)
            solver.most_work = solver.work + draw.randint(1, 60)
            solver.maximise(query(), Budget())
        check_facts(agenda, solutions)
        assert agenda.bound == max(value(whole, values) for values in solutions)
        lemmas += len(agenda.lemmas.pool)
    assert lemmas and bool(adopted) == ("cuts" in place)


@pytest.mark.parametrize(
    ("seats", "bounds"), [(1, [11, 9, 7, 5, 3, 0]), (4, [10, 7, 4, 0]), (16, [9, 5, 0]), (64, [11, 6, 0])]
)
def test_more_seats_skip_more_goals_and_never_pass_what_is_attained(seats, bounds):
    program = Program(1)
    program.objective = [program.binary() for _ in range(12)]
    agenda, reached = Agenda(program, random_nesting(range(12), random.Random(0))), []
    seat, *others = (agenda.seat() for _ in range(4 * seats))
    for gone in others[: 3 * seats]:
        agenda.leave(gone)
    for doll in agenda.dolls[:-1]:
        agenda.attain(doll, 0)
    agenda.resume(agenda.root, 0, 12, [Cube(())], work=10**9)
    agenda.attain(agenda.root, 12)
    while assignment := agenda.assign(seat, 1):
        agenda.record(assignment, Report(len(assignment.cubes), None, [], 1))
        reached.append(agenda.bound)
    assert reached == bounds


def test_climbs_share_out_the_easy_dolls_and_stop_below_a_hard_one():
    program = Program(1)
    program.objective = [program.binary() for _ in range(8)]
    program.at_most_one([0, 1, 2])
    agenda = Agenda(program, (((0, 1), (2, 3)), ((4, 5), (6, 7))))
    agenda.resume(agenda.dolls[9], 0, 0, [Cube(((9, 0),))], work=10**9)
    climb, seat = agenda.assign_climb(agenda.seat(), 10**6), agenda.seat()
    assert [number for number, *_ in climb.task.easy] == [2, 5, 6, 12] and not agenda.assign_climb(seat, 1)
    agenda.record(climb, Climber(climb.task.setup, partial(cuts_from, []), Budget()).perform(climb.task, Budget()))
    assert [(doll.least, doll.is_settled) for doll in agenda.dolls if doll.size == 4] == [(2, True), (0, False)]
    assert agenda.bound == 6 and not agenda.easy


@pytest.mark.parametrize(("seconds", "settled", "bound"), [(0, [2, 5], 2), (60, [], 4)])
def test_a_climb_whose_cuts_are_slow_to_find_reports_early_and_claims_no_more(seconds, settled, bound, monkeypatch):
    def slowly(values, budget):
        now[0] += seconds
        return first_broken([(~0, ~1), (~2, ~3)], values)

    program, now = Program(1), [0]
    program.objective = [program.binary() for _ in range(4)]
    monkeypatch.setattr("milp_contract.engines.dolls.climber.time", SimpleNamespace(monotonic=lambda: now[0]))
    agenda = Agenda(program, ((0, 1), (2, 3)))
    climb = agenda.assign_climb(agenda.seat(), 10**6)
    agenda.record(climb, report := Climber(climb.task.setup, lambda _: slowly, Budget()).perform(climb.task, Budget()))
    assert [rise.number for rise in report.rises if rise.is_settled] == settled and agenda.bound == bound
    assert len(report.cuts) == (1 if seconds else 2)


@pytest.mark.parametrize("climbs_first", [True, False])
def test_no_other_seat_gets_a_doll_of_a_climb(climbs_first):
    program = Program(1)
    program.objective = [program.binary() for _ in range(8)]
    agenda = Agenda(program, (((0, 1), (2, 3)), ((4, 5), (6, 7))))
    if climbs_first:
        assert agenda.assign_climb(agenda.seat(), 1) and not agenda.assign(agenda.seat(), 1)
    else:
        single, climb = agenda.assign(agenda.seat(), 1), agenda.assign_climb(agenda.seat(), 1)
        assert single.doll.number == 2 and [number for number, *_ in climb.task.easy] == [5, 9, 12, 13]


def test_a_seat_with_nothing_to_do_takes_half_of_a_cube_that_is_being_worked_on():
    program = Program(1)
    program.objective = [program.binary() for _ in range(8)]
    agenda = Agenda(program, (((0, 1), (2, 3)), ((4, 5), (6, 7))))
    for doll in agenda.dolls[:-1]:
        agenda.attain(doll, 0)
    agenda.resume(agenda.root, 4, 4, [Cube(((agenda.root.number, 4),))], work=10**9)
    first, second, third = (agenda.assign(agenda.seat(), 1) for _ in range(3))
    assert len(first.cubes) == 1 and not set(second.cubes) & {c for c in agenda.root.cubes if c.owner is first.seat}
    assert agenda.progress == pytest.approx(0)
    agenda.record(third, Report(len(third.cubes), None, [], 1))
    assert 0 < agenda.progress < 1 and agenda.bound == 4
    agenda.record(first, Report(1, None, [], 1))  # the whole, and with it the parts that others took
    agenda.record(second, Report(len(second.cubes), None, [], 1))  # too late to count for the next goal
    assert agenda.bound == 3 and agenda.progress == pytest.approx(0)


@pytest.mark.parametrize("is_traced", [False, True] if hasattr(os, "memfd_create") else [False])
def test_a_cube_that_one_refuter_has_refuted_costs_another_no_search(is_traced, monkeypatch):
    monkeypatch.setattr("milp_contract.engines.glucose._can_trace", lambda: is_traced)
    program, pigeons, holes = Program(1), 6, 5
    sits = [[program.binary() for _ in range(holes)] for _ in range(pigeons)]
    program.objective = [program.binary() for _ in range(pigeons)]
    for is_housed, places in zip(program.objective, sits, strict=True):
        program.any_of(~is_housed, *places)
    for rivals in zip(*sits, strict=True):
        program.at_most_one(list(rivals))
    agenda = Agenda(program, random_nesting(range(pigeons), random.Random(0)))
    task = agenda.assign(agenda.seat(), 10**6).task._replace(cubes=[((agenda.root.number, 0),)])
    first, second = (Refuter(task.setup._replace(shares_lemmas=True), Budget()) for _ in range(2))
    report = first.perform(task, Budget())
    assert report.refuted == second.perform(task._replace(lemmas=report.lemmas), Budget()).refuted == 1
    assert first.solver.accum_stats()["conflicts"] > 10 and second.solver.accum_stats()["conflicts"] == 0
    assert (len(report.lemmas) > 1) == is_traced


@pytest.mark.usefixtures("everything_is_hard")
@pytest.mark.parametrize(("lemmas", "work", "renewals"), [(0, 100, []), (3, 100, [3, 6, 9]), (6, 25, [4, 8])])
def test_a_refuter_starts_anew_once_it_has_taken_many_lemmas_and_done_much_work(lemmas, work, renewals):
    program, names = Program(1), count(1)
    program.objective = [program.binary() for _ in range(2)]
    agenda, starts = Agenda(program, (0, 1)), []
    agenda.resume(agenda.root, 0, 0, [Cube(((2, 0),))], work=10**9)
    seat = agenda.seat()
    for turn in range(10):
        agenda.lemmas.add(packed([name]) for name in islice(names, lemmas))
        assignment = agenda.assign(seat, work)
        starts += [turn] if assignment.task.setup else []
        agenda.record(assignment, Report(0, None, [], work))
    assert starts == [0, *renewals]


def test_the_pool_of_lemmas_is_bounded_and_keeps_the_shortest_and_the_latest(monkeypatch):
    monkeypatch.setattr("milp_contract.engines.dolls.lemmas.KEPT", 4)
    pool = Lemmas()
    pool.add(shortest := [packed([1]), packed([3])], "a")
    for name in range(5, 99, 2):
        pool.add([packed([1, name])], "b")
    assert pool.best() == [*shortest, packed([1, 95]), packed([1, 97])] and len(pool.pool) <= 6
    assert pool.since(0, "b", 9) == shortest and pool.since(0, "c", 1) == shortest[:1]


def test_a_refuter_gets_the_shortest_lemmas_of_each_batch_that_it_has_not_seen():
    pool = Lemmas()
    for source, first in ("a", 1), ("b", 11), ("c", 21), ("a", 31):
        pool.add([packed(range(first, first + length)) for length in (3, 1, 2)], source)
    assert sorted(pool.since(1, "c", 2)) == [packed([11]), packed([31])]
    assert pool.since(3, "c", 2) == [packed([31]), packed([31, 32])] and pool.since(4, "c", 2) == []


def test_bisection_follows_a_chain():
    """Each term shares a vertex with the next."""

    def is_unbroken(nesting):
        terms = leaves(nesting)
        return len(terms) == 1 or (terms[-1] - terms[0] == len(terms) - 1 and all(map(is_unbroken, nesting)))

    terms = np.random.default_rng(1).permutation(40)
    assert is_unbroken(bisected(terms, (np.eye(40, 41) + np.eye(40, 41, 1))[terms], Budget()))


@pytest.mark.parametrize("seed", range(5))
def test_moves_mend_a_split_that_has_terms_on_the_wrong_side(seed):
    draw = np.random.default_rng(seed)
    group = np.arange(40) < 18
    needs = draw.random((40, 10)) * (group[:, None] == (np.arange(10) < 5))
    wrong = group ^ np.isin(np.arange(40), draw.choice(40, 4, replace=False))
    assert (bisection._after_moves(needs, wrong, Budget()) == group).all()
    assert bisection._after_moves(needs, group, Budget()) is group


def test_bisection_takes_terms_that_are_all_alike():
    """Their greatest eigenvalue is repeated."""
    for n in range(3, 40):
        for needs in np.eye(n), np.ones((n, 2)), np.eye(n, n + 1, 1) + np.eye(1, n + 1):
            assert leaves(bisected(np.arange(n), needs, Budget())) == list(range(n))


def test_cores_go_on_after_time_ran_out_while_loading():
    cores = Cores(program := random_program(random.Random(1)))
    query = Query(1, TERMS, lambda _: True, lambda _: None)
    with pytest.raises(OutOfTime):
        cores.maximise(query, Budget().within(0))
    assert cores.maximise(query, Budget()) == optimum(program) < TERMS
