import random
import signal
import threading
from fractions import Fraction
from pathlib import Path

import algorithms_under_test as tested
import pytest
from click.testing import CliRunner
from definition import Case, is_feasible, optimum, saved
from watching_processes import started_command, until

import milp_contract as mc
from combinatorial import families
from milp_contract.cli import main
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.mutating import mutated
from milp_contract.experiments.crosschecks.sampling import random_case
from milp_contract.experiments.harness import cases

FILE = tested.__file__
SMALL = {"max_cases": 80, "max_edges": 7, "budget": 600}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, few_processes):
    monkeypatch.chdir(tmp_path)


def run(line):
    return CliRunner().invoke(main, ["worst", *line.split()], catch_exceptions=False)


def true_ratio(algorithm, found):
    value = saved(found.graph, algorithm(found.graph, found.alpha, found.beta))
    best = optimum(Case(found.graph, found.alpha, found.beta, found.weak))
    return Fraction(value, best) if best else 1


@pytest.mark.parametrize(
    ("family", "fixed"), [("general", {}), ("tree", {"unit": True, "alpha": 1}), ("cycle", {"beta": 2})]
)
def test_every_ratio_is_true_and_the_file_has_the_least(family, fixed):
    found = mc.worst(tested.first_fit, family, out="worst.json", **SMALL, **fixed)
    for edges, case in found.by_size.items():
        assert edges == len(case.graph.edges) <= 7 and Family(family, **fixed).holds(case)
        assert found.ratio <= case.ratio == true_ratio(tested.first_fit, case)
        assert found.ratio < case.ratio or edges >= len(found.case.graph.edges)
    assert list(found.searched) == list(found.by_size) and sum(found.searched.values()) >= 80 - found.trivial
    assert str(found).endswith(f" {found.searched[max(found.by_size)]}")
    file = mc.read(found.path)
    assert true_ratio(tested.first_fit, file) == found.ratio < 1 and file.known["value"] == found.case.best


@pytest.mark.slow
def test_shortest_first_gets_a_fifth_or_less():
    found = mc.worst(tested.shortest_first, max_cases=1500, max_edges=14, budget=600)
    assert found.ratio == true_ratio(tested.shortest_first, found.case) <= Fraction(1, 5)


def test_no_two_vertices_get_one_place():
    draw, family = random.Random(0), Family("general")
    assert not any(data for _ in range(30) for data in random_case(family, 12, draw).graph.nodes.values())
    case = cases.Case(families.grid(2, 3), Fraction(1), Fraction(1))  # a user's own, whose places an algorithm may read
    for _ in range(100):
        case = mutated(case, family, 15, draw)
        assert len({(data["x"], data["y"]) for data in case.graph.nodes.values()}) == len(case.graph)


def test_an_optimum_of_0_gives_no_ratio_and_a_built_in_says_if_it_does_not_apply():
    found = mc.worst(tested.nothing, beta=0, max_cases=3)
    assert (found.ratio, found.trivial) == (None, 3) and "3 left out, as the optimum is 0" in str(found)
    assert "does not apply to this tolerance" in str(mc.worst("top-degree", "path", unit=True, alpha=1, beta=1))


def test_a_stop_keeps_the_worst_so_far():
    stop = threading.Event()
    watch = lambda now: "ratio is 1/" in now and stop.set()  # noqa: E731
    found = mc.worst(tested.first_fit, max_edges=7, budget=600, out="worst.json", progress=watch, stop=stop)
    assert true_ratio(tested.first_fit, mc.read("worst.json")) == found.ratio <= Fraction(1, 2)


@pytest.mark.slow
def test_ctrl_c_keeps_the_worst_so_far_and_draws_it():
    arguments = "--algorithm", f"{FILE}:first_fit", "--budget", 600, "--max-edges", 8, "--plot", "worst.png"
    with started_command("worst", *arguments) as command:
        until(Path("worst.json").exists)
        command.send_signal(signal.SIGINT)
        assert command.wait(120) == 130
    assert mc.read("worst.json").known and Path("worst.png").exists()


def test_an_unproved_optimum_gives_no_ratio(monkeypatch):
    solve = cases.Case.solve
    monkeypatch.setattr(cases.Case, "solve", lambda case, **_: solve(case, method="exhaustive", time_limit=0))
    found = mc.worst(tested.nothing, max_cases=3, out="worst.json")
    assert (found.case, found.unproved, found.path) == (None, 3, None) and "3 left out" in str(found)
    assert not Path("worst.json").exists()


def test_the_command_prints_writes_and_draws():
    done = run(f"--algorithm {FILE}:nothing --family path --plot worst.svg")
    assert done.exit_code == 0 and "saves 0 where 1 is possible: ratio 0" in done.stdout
    assert ["1", "2", "0", "1", "0.000"] in [line.split()[:5] for line in done.stdout.splitlines()]
    assert len(mc.read("worst.json").graph.edges) == 1 and "the optimum saves 1" in Path("worst.svg").read_text()


def test_an_infeasible_answer_is_a_counterexample_and_no_ratio():
    done = run(f"--algorithm {FILE}:everything --plot worst.svg")
    assert done.exit_code == 1 and "FAILED" in done.stdout and not Path("worst.svg").exists()
    file = mc.read("worst.json")
    assert len(file.graph.edges) == 1 and not is_feasible(Case(file.graph, file.alpha, file.beta), file.graph.edges)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--budget 0", "budget must be a positive"),
        ("--plot worst.txt", ".png"),
        ("--out a.png --plot a.png", "would overwrite"),
        ("--out absent/worst.json", "does not exist"),
    ],
)
def test_bad_input_costs_nothing(line, words):
    done = run(f"--algorithm greedy {line}")
    assert done.exit_code == 2 and words in done.stderr and not list(Path().iterdir())
