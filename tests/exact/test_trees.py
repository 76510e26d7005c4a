"""The recurrences on weighted trees, as plain Python and as machine code."""

import random
import threading
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from definition import cases, is_feasible, optimum
from effort import examples
from hypothesis import assume, given

import combinatorial
import milp_contract as mc
from combinatorial.exact import list_kernels, traces, trees, weak_fronts
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.tolerance import Affine


@pytest.fixture(params=["interpreted", "compiled"])
def either_way(request, monkeypatch):
    if request.param == "compiled":
        trees.KERNELS.wait()
    monkeypatch.setattr(trees, "COMPILED_FROM", 0 if request.param == "compiled" else 10**9)


def random_tree(seed, n, window, lengths):
    draw = random.Random(seed)
    return nx.Graph((draw.randrange(max(0, v - window), v), v, {"weight": draw.choice(lengths)}) for v in range(1, n))


def contract(tree, alpha, beta, weak):
    return (combinatorial.weak_tree if weak else combinatorial.weighted_tree)(tree, alpha, beta)


def check_and_count(tree, alpha, beta, weak):
    report = mc.verify(tree, contract(tree, alpha, beta, weak), alpha, beta, weak=weak)
    assert report.feasible
    return report.value


def most_edges_from_all_states(tree, alpha, beta, weak):
    """Every (load, weak load, whether an edge is kept) that a subtree can have, with no dominance at all."""

    def states(v, parent):
        here = {(0, float("-inf") if weak else 0, False): 0}
        for child in set(tree[v]) - {parent}:
            length, joined = tree[v][child]["weight"], {}
            gain, limit = alpha.denominator * length, alpha.numerator * beta
            step = gain - alpha.numerator * length
            for ((a, b, kept), size), ((c, d, other_kept), more) in product(here.items(), states(child, v).items()):
                for up, weak_up, saved in ((c + gain, d + gain, 1), (c + step, c + step, 0)):
                    if a + weak_up <= limit and b + up <= limit:
                        state = max(a, up), max(b, weak_up), kept or other_kept or not saved
                        joined[state] = max(joined.get(state, 0), size + more + saved)
            here = joined
        return here

    return max(size for (_, _, kept), size in states(0, None).items() if kept or not weak)


@examples(40)
@given(cases(8, shape="tree"))
def test_the_recurrences_equal_exhaustive_search(either_way, case):
    assume(not case.function)
    edges = contract(case.graph, case.alpha, case.beta, case.weak)
    assert is_feasible(case, edges)
    assert len(edges) == optimum(case)


@pytest.mark.parametrize("weak", [False, True])
def test_dominance_loses_nothing_on_trees_with_long_fronts(either_way, weak):
    for seed in range(40):
        draw = random.Random(seed)
        tree = random_tree(seed, 30, draw.choice([2, 6, 30]), range(1, draw.choice([2, 4, 7])))
        alpha, beta = Fraction(draw.choice(["1", "3/2", "2", "3"])), draw.randint(0, 8)
        assert check_and_count(tree, alpha, beta, weak) == most_edges_from_all_states(tree, alpha, beta, weak)


def test_the_sweep_gives_the_front_of_all_pairs():
    def front_of(answers):
        candidates = [(*answer, traces.EMPTY, traces.EMPTY) for answer in answers]
        return weak_fronts._undominated(candidates, 100, [traces.EMPTY], lambda: None)

    def beats(one, other):
        return one != other and one[2] > 0 and all(a <= b for a, b in zip(one, other, strict=True))

    for seed in range(80):
        draw, sides = random.Random(seed), []
        for _ in range(2):
            points = [(weak := draw.randint(-4, 8), max(0, weak + draw.randint(0, 8))) for _ in range(15)]
            answers = [(weak, load, 30 - weak - load + draw.randint(0, 3)) for weak, load in points]
            sides.append(front_of([(-200, draw.randint(0, 16), 0), *answers]))
        limit = draw.randint(8, 20)
        pairs = {
            (max(a[0], b[0]), max(a[1], b[1]), a[2] + b[2])
            for a, b in product(*sides)
            if a[0] + b[1] <= limit and a[1] + b[0] <= limit
        }
        swept = [c[:3] for two in (sides, sides[::-1]) for c in weak_fronts._led_by(*two, limit, 100, lambda: None)]
        expected = sorted(pair for pair in pairs if not any(beats(other, pair) for other in pairs))
        assert [answer[:3] for answer in front_of(swept)] == expected


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("bits", [52, 53, 54, 55, 56, 57, 200])
def test_one_unit_decides_on_either_side_of_64_bits(either_way, bits, weak):
    """Sums of lengths k·scale ± 1 compare in the same way for every large scale."""

    def value(scale, seed):
        tree = random_tree(seed, 25, 5, [k * scale + nudge for k in (1, 2) for nudge in (-1, 0, 1)])
        return [check_and_count(tree, 2, beta, weak) for beta in (0, 2 * scale, scale**2)]

    for seed in range(3):
        assert value(2**bits, seed) == value(1000, seed)


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("room", [1, 200])
def test_edges_are_recovered_across_checkpoints(either_way, weak, room, monkeypatch):
    tree = random_tree(0, 100, 8, range(1, 30))
    expected = check_and_count(tree, "5/4", 60, weak)
    monkeypatch.setattr(trees, "ROOM", room)
    monkeypatch.setattr(trees, "ROOM_PER_EDGE", 0)
    assert check_and_count(tree, "5/4", 60, weak) == expected


def test_the_merge_sort_of_machine_code_sorts():
    draw = random.Random(0)
    for size in range(60):
        items = [draw.randrange(20) for _ in range(size)]
        assert list_kernels._merge_sort(list(items)) == sorted(items)


@pytest.mark.parametrize("algorithm", [trees.contract_tree, trees.contract_tree_weakly])
def test_a_tick_ends_the_work_and_leaves_nothing_running(either_way, algorithm):
    n, ticks, before = 100_000, iter(range(2)), set(threading.enumerate())
    tolerance = Affine(1, 10**10)  # far more work than two ticks allow
    path = Instance(
        n, [(v, v + 1) for v in range(n - 1)], random.Random(0).sample(range(1, 10**6), n - 1), Problem(tolerance)
    )
    with pytest.raises(StopIteration):
        algorithm(path, tolerance, lambda: next(ticks))
    for thread in set(threading.enumerate()) - before:
        thread.join()


def test_machine_code_takes_over_from_the_interpreter(monkeypatch):
    trees.KERNELS.wait()
    tree, asked = random_tree(0, 600, 5, range(1, 9)), []
    expected = check_and_count(tree, 2, 5, True)

    def ready():
        asked.append(True)
        trees.KERNELS.loaded = len(asked) == 3
        return trees.KERNELS.loaded

    monkeypatch.setattr(trees.KERNELS, "loaded", False)
    monkeypatch.setattr(trees.KERNELS, "ready", ready)
    monkeypatch.setattr(trees, "PATIENCE_SECONDS", 0)
    assert check_and_count(tree, 2, 5, True) == expected
    assert len(asked) == 3
