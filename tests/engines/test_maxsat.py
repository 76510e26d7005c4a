"""Cores and dolls on random clauses, against enumeration."""

import random
from itertools import product

import numpy as np
import pytest

from milp_contract.engines import Query
from milp_contract.engines.cores import Cores
from milp_contract.engines.dolls import Dolls, Findings
from milp_contract.engines.program import Program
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


@pytest.mark.parametrize("threads", [1, 2])
def test_dolls_find_the_optimum_in_any_nesting_while_clauses_arrive(threads):
    """Half the clauses are held back until a solution breaks one. The two solvers take turns of random length."""
    for seed in SEEDS:
        draw = random.Random(seed)
        whole, findings, found = random_program(draw), Findings(), [0]
        program = Program(1, whole.ranges, clauses=whole.clauses[::2], at_most_ones=whole.at_most_ones)
        program.objective, nesting, best = whole.objective, random_nesting(range(TERMS), draw), optimum(whole)

        def refute(values, whole=whole, program=program):
            broken = [clause for clause in whole.clauses if not Program(1, clauses=[clause]).admits(values)]
            program.clauses += broken[:1]
            return bool(broken)

        def consider(values, refute=refute, whole=whole, found=found):
            return refute(values) or found.append(value(whole, values))

        solvers, bound = [Dolls(program, nesting, findings, thread) for thread in range(threads)], TERMS
        while bound > max(found):
            solver = draw.choice(solvers)
            solver.most_work = solver.work + draw.randint(1, 60)
            bound = solver.maximise(Query(max(found) + 1, bound, consider, lambda _: None, refute), Budget())
            assert bound >= best
        assert bound == best


def test_bisection_follows_a_chain():
    """Each term shares a vertex with the next."""

    def is_unbroken(nesting):
        terms = leaves(nesting)
        return len(terms) == 1 or (terms[-1] - terms[0] == len(terms) - 1 and all(map(is_unbroken, nesting)))

    terms = np.random.default_rng(1).permutation(40)
    assert is_unbroken(bisected(terms, (np.eye(40, 41) + np.eye(40, 41, 1))[terms], Budget()))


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
