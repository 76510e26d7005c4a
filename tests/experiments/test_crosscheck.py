import json
import random
import re
import runpy
import shlex
import threading
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import algorithms_under_test as tested
import networkx as nx
import pytest
from click.testing import CliRunner
from definition import Case, is_feasible, optimum, saved

import combinatorial
import milp_contract as mc
from combinatorial import families, gadgets
from combinatorial.exact import polynomial
from milp_contract.cli import main
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import Finding
from milp_contract.experiments.crosschecks.mutating import mutated
from milp_contract.experiments.crosschecks.sampling import random_case
from milp_contract.experiments.crosschecks.sizes import Sizes
from milp_contract.experiments.crosschecks.tightening import LARGEST_PRODUCT, at_tie, just_below
from milp_contract.experiments.harness import cases
from milp_contract.experiments.harness.attempts import Attempt
from milp_contract.experiments.harness.running import Runner

FILE = tested.__file__
NEARLY_RIGHT = Path(__file__).parents[2] / "benchmarks" / "nearly_right.py"
DOZEN = {function.__name__: options for function, options in runpy.run_path(str(NEARLY_RIGHT))["DOZEN"].items()}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, few_processes):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_tiny_cases(monkeypatch):
    monkeypatch.setattr(Family, "tiny", lambda family: [])


def run(*arguments):
    return CliRunner().invoke(main, ["crosscheck", *map(str, arguments)], catch_exceptions=False)


def case_of(found):
    return Case(found.graph, found.alpha, found.beta, found.weak)


@pytest.mark.parametrize(
    ("name", "family", "options", "kind"),
    [
        ("shortest_first", "tree", {}, "short"),
        ("prefix_greedy", "path", {"unit": True}, "infeasible"),
        ("peel_leaves", "tree", {"unit": True, "alpha": 1}, "short"),
        ("cycle_as_path", "cycle", {"unit": True}, "short"),
        ("strict_at_ties", "tree", {}, "short"),
        ("spanning_tree", "general", {}, "short"),
    ],
)
def test_a_plausible_wrong_algorithm_is_caught_and_shrunk(name, family, options, kind):
    found = mc.crosscheck(f"{FILE}:{name}", family, out="found.json", **options).counterexample
    assert found.kind == kind and len(found.graph.edges) <= 6
    file = mc.read("found.json")
    case = Case(file.graph, file.alpha, file.beta)
    assert Family(family, options.get("unit", False), options.get("alpha")).holds(case)
    assert found.best == optimum(case) == file.known["value"]
    answer = getattr(tested, name)(file.graph.copy(), file.alpha, file.beta)
    assert is_feasible(case, answer) == (kind == "short") == (found.violation is None)
    assert saved(file.graph, answer) == found.value
    assert kind == "infeasible" or found.value < found.best


def test_a_fault_that_only_random_cases_show_is_shrunk_to_the_least_numbers(no_tiny_cases):
    found = mc.crosscheck(tested.wrong_at_high_degree, "tree").counterexample
    assert sorted(length for *_, length in found.graph.edges(data="weight")) == [1, 1, 1, 7]
    assert found.value < found.best == optimum(case_of(found))


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("unit-path", "path"),
        ("unit-cycle", "cycle"),
        ("unit-tree", "tree"),
        ("weighted-tree", "tree"),
        ("weak-tree", "tree"),
    ],
)
def test_the_polynomial_algorithms_pass_against_the_integer_model(name, family, monkeypatch):
    monkeypatch.delattr(polynomial, "contract")  # the ground truth must do without it
    tiny = Family.tiny
    monkeypatch.setattr(Family, "tiny", lambda family: list(tiny(family))[::40])
    verdict = mc.assert_correct(name, family, max_cases=50 if name.startswith("w") else 25, max_edges=16)
    assert not verdict.unproved
    assert "random" in str(verdict) and str(verdict).endswith("optimal by cuts")


def test_the_tiny_cases_hold_every_graph_and_every_tie():
    def graphs(family):
        return {id(case.graph): case.graph for case in list(family.tiny())}.values()

    assert len(graphs(Family("tree", unit=True))) == 1 + 1 + 2 + 3 + 6 + 11
    assert len(graphs(Family("general", unit=True))) == 1 + 1 + 3 + 5 + 12 + 30
    assert sum(len(graph.edges) == 3 for graph in graphs(Family("general"))) == 18 + 10 + 10  # path, star, triangle
    path = [case.beta for case in Family("path", True, Fraction(3, 2)).tiny() if len(case.graph) == 3]
    assert path == [0, Fraction(1, 3), Fraction(2, 3), Fraction(4, 3)]


@pytest.mark.parametrize("shape", ["path", "cycle", "tree", "general"])
@pytest.mark.parametrize("fixed", [{}, {"unit": True}, {"alpha": Fraction(2)}, {"beta": Fraction(0), "weak": True}])
def test_random_cases_are_in_their_family(shape, fixed):
    family, draw = Family(shape, **fixed), random.Random(1)
    drawn = [random_case(family, edges, draw) for edges in range(3, 25)]
    assert len({(case.alpha, case.beta) for case in drawn}) > 5
    for case in drawn + [mutated(case, family, 24, draw) for case in drawn]:
        assert family.holds(case) and case.alpha >= 1 and case.beta >= 0 and len(case.graph.edges) <= 24
        assert list(case.graph) == list(range(len(case.graph)))
        assert shape not in ("path", "cycle") or nx.is_path(case.graph, list(case.graph))


@pytest.mark.parametrize("fixed", [{}, {"beta": Fraction(2)}, {"beta": Fraction(0), "weak": True}])
def test_an_answer_holds_at_its_tie_and_not_a_hair_below(fixed):
    family, draw, tightened = Family("general", **fixed), random.Random(2), 0
    for _ in range(15):
        case = random_case(family, 6, draw)
        truth = case.solve(method="exhaustive")
        tie = at_tie(Finding(case, Attempt("feasible", value=0, edges=[]), truth, None), family)
        assert family.holds(tie) and is_feasible(case_of(tie), truth.edges)
        if truth.value and (lower := just_below(tie, family)):
            tightened += 1
            assert family.holds(lower) and not is_feasible(case_of(lower), truth.edges)
            assert lower.alpha.numerator * lower.beta.denominator * lower.graph.size("weight") < LARGEST_PRODUCT
    assert tightened > 5


def test_an_epsilon_is_caught_below_a_tie_and_shrunk(no_tiny_cases):
    found = mc.crosscheck(f"{NEARLY_RIGHT}:epsilon", "tree").counterexample
    assert found.kind == "infeasible" and len(found.graph.edges) <= 2
    assert not is_feasible(case_of(found), found.edges)


@pytest.mark.slow
@pytest.mark.parametrize("name", DOZEN)
def test_a_nearly_right_algorithm_is_caught(name):
    found = mc.crosscheck(f"{NEARLY_RIGHT}:{name}", budget=60, **DOZEN[name]).counterexample
    assert is_feasible(case_of(found), found.best_edges) and saved(found.graph, found.best_edges) == found.best
    assert saved(found.graph, found.edges) < found.best or not is_feasible(case_of(found), found.edges)


@pytest.mark.slow
def test_the_recurrence_without_a_fault_passes():
    mc.assert_correct(f"{NEARLY_RIGHT}:tree_recurrence", "tree", budget=20)


def test_graphs_grow_to_the_limit_and_a_pass_says_what_it_covered(monkeypatch):
    monkeypatch.setattr(Family, "tiny", lambda family: [cases.Case(families.path(2), Fraction(1), Fraction(1))])
    right = lambda *case: combinatorial.weighted_tree(*case)  # noqa: E731
    text = str(mc.assert_correct(right, "tree", max_cases=220, max_edges=32, budget=1000, timeout=1000))
    assert "up to 32 edges" in text and "above 30 edges" in text
    counts = re.search(r"(\d+) random.* (\d+) mutations.*\n +(\d+) of these.* (\d+) at a critical tie", text).groups()
    assert all(map(int, counts)) and 1 + sum(map(int, counts)) == 220
    assert int(re.search(r"on (\d+) cases the optimum is neither", text)[1]) > 220 / 2


@pytest.mark.parametrize("warns", [True, False])
def test_a_timeout_on_a_large_graph_is_excused_only_after_a_slow_call(warns, no_tiny_cases, monkeypatch):
    large_calls = [Attempt("feasible", seconds=1, value=0, edges=[])] if warns else []

    def timed(runner, algorithm, case):
        if len(case.graph.edges) <= 12:
            return Attempt("feasible", seconds=0, value=0, edges=[])
        return large_calls.pop() if large_calls else Attempt("timeout", "gave no answer")

    monkeypatch.setattr(Runner, "run", timed)
    verdict = mc.crosscheck(tested.nothing, "path", unit=True, ratio=0, max_cases=150, budget=1000)
    assert verdict.passed == warns == ("NOT counted: it gave no answer" in str(verdict))


def test_a_slow_start_does_not_keep_graphs_small_but_a_slow_call_does():
    def finding(edges, seconds):
        case = cases.Case(families.path(edges + 1), Fraction(1), Fraction(0))
        return Finding(case, Attempt("feasible", seconds=seconds), replace(case.solve(), seconds=0), None)

    sizes = Sizes(most=200, budget=30, timeout=10)
    assert sizes.note(finding(3, 0.5)) and sizes.note(finding(50, 0.55)) and sizes.reach > 50
    assert not sizes.note(finding(50, 0.7)) and sizes.reach < 50


def test_a_promised_ratio_replaces_optimality():
    assert mc.crosscheck(tested.half, "tree", ratio=2, max_cases=100)
    found = mc.crosscheck(tested.half, "tree", ratio="2/3").counterexample
    assert (found.value, found.best) == (1, 2) and "promises 2" in found.reason
    assert mc.crosscheck(tested.everything, "tree", ratio=0).counterexample.kind == "infeasible"


def test_the_problem_is_passed_to_the_judge_and_to_greedy():
    triangle = nx.cycle_graph(3)
    one_edge = lambda graph, alpha, beta: list(graph.edges)[:1]  # noqa: E731
    options = {"instances": triangle, "alpha": 1, "beta": 0}
    assert mc.crosscheck(one_edge, weak=True, **options)
    assert mc.crosscheck("greedy", weak=True, **options)
    assert not mc.crosscheck(one_edge, **options)
    found = mc.crosscheck(tested.nothing, "cycle", unit=True, objective="vertices", alpha=1, beta=1).counterexample
    assert found.best == optimum(case_of(found), "vertices") < optimum(case_of(found))


@pytest.mark.slow
@pytest.mark.isolated
def test_the_search_is_a_built_in():
    assert mc.assert_correct("search", "general", weak=True, ratio=0, max_cases=3).cases == 3


@pytest.mark.isolated
def test_an_untidy_algorithm_disturbs_nothing(capfd):
    assert mc.crosscheck(tested.untidy, "tree", max_cases=60).cases == 60
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        ("raises", "raised", "ValueError: no idea (algorithms_under_test.py, line"),
        ("hangs", "timeout", "no answer within 0.5 s"),
        ("dies", "crashed", "signal 9"),
    ],
)
@pytest.mark.slow  # test_studies.py has the same failures in one process
@pytest.mark.isolated
def test_a_failure_to_answer_is_a_counterexample(name, kind, words):
    found = mc.crosscheck(getattr(tested, name), "tree", timeout=0.5).counterexample
    assert (found.kind, len(found.graph.edges), found.edges) == (kind, 1, None) and words in found.reason


def test_a_file_is_shrunk_within_its_shape_and_is_never_overwritten():
    graph = nx.relabel_nodes(families.with_random_lengths(families.tree(60, 1), 40, 1), "v{}".format)
    Path("mine.json").write_text(text := cases.Case(graph, Fraction(3, 2), Fraction(25)).text("mine"))
    result = run("mine.json", "--algorithm", f"{FILE}:wrong_at_high_degree", "--out", "mine.json")
    assert result.exit_code == 1 and "shrunk from 59 edges to 4" in result.stdout, result.output
    assert Path("mine.json").read_text() == text
    assert set(mc.read("mine-shrunk.json").graph) < set(graph)


def test_a_pass_on_files_has_seen_each_at_its_own_tolerance():
    for name, n in (("a.json", 5), ("b.json", 9)):
        Path(name).write_text(cases.Case(families.path(n), Fraction(7, 3), Fraction(n, 11)).text(name))

    def only_these(graph, alpha, beta):
        assert (alpha, beta) == (Fraction(7, 3), Fraction(len(graph), 11))
        return combinatorial.weighted_tree(graph, alpha, beta)

    verdict = mc.crosscheck(only_these, instances=["a.json", "b.json"], budget=1e-9)
    assert verdict and verdict.cases == 2 and "the check ended" in str(verdict)
    assert mc.crosscheck("weighted-tree", instances="a.json").cases > 10


@pytest.mark.parametrize("weak", [False, True])
def test_a_failing_gadget_stays_a_gadget(weak):
    found = mc.crosscheck(tested.nothing, "gadget", weak=weak).counterexample
    assert found.weak == weak and found.best == optimum(case_of(found)) > 0
    drawn = [gadgets.random_gadget(kind, size, 0) for kind in gadgets.KINDS for size in (2, 3)]
    drawn += [gadgets.random_gadget("independent-set", 2, seed) for seed in range(5)]
    assert any(nx.is_isomorphic(found.graph, gadget.graph) and found.alpha == gadget.alpha for gadget in drawn)


def test_an_unproved_optimum_is_admitted_and_a_wrong_bound_is_an_error(monkeypatch):
    solve, options = cases.Case.solve, {"instances": families.grid(4, 4), "alpha": 1, "beta": 1}
    monkeypatch.setattr(cases.Case, "solve", lambda case, **_: solve(case, method="exhaustive", time_limit=0))
    verdict = mc.crosscheck(tested.first_fit, **options)
    assert verdict.unproved == 1 and "not proved" in str(verdict)
    monkeypatch.setattr(cases.Case, "solve", lambda case, **_: mc.solve(nx.path_graph(2), 1, 0))
    with pytest.raises(mc.SolverError, match="above the bound"):
        mc.crosscheck(tested.first_fit, **options)


def test_the_printed_command_repeats_the_failure():
    first = run("--algorithm", f"{FILE}:prefix_greedy", "--family", "path", "--unit", "--out", "my case.json")
    assert first.exit_code == 1 and re.search(r"between \d and \d falls from", first.stdout)
    written = Path("my case.json").read_text()
    again = run(*shlex.split(re.search(r"^repeat +(.*)", first.stdout, re.M)[1])[2:])
    assert again.exit_code == 1 and again.stdout.splitlines()[1:] == first.stdout.splitlines()[1:]
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("my case.json", written)]
    assert json.loads(written)["version"] == 1


@pytest.mark.isolated
def test_assert_correct_fails_with_the_counterexample():
    slack = {"beta": 1}

    def too_bold(graph, alpha, beta, scale):
        return combinatorial.weighted_tree(graph, alpha, scale * beta + slack["beta"])

    with pytest.raises(AssertionError, match=r"(?s)too_bold FAILED.*falls from 1 to 0"):
        mc.assert_correct(partial(too_bold, scale=1), "tree")
    assert not list(Path().iterdir())


@pytest.mark.isolated
def test_a_module_is_found_in_the_working_folder_with_its_helpers():
    Path("lab/tools").mkdir(parents=True)
    Path("lab/tools/__init__.py").write_text("from combinatorial import weighted_tree as best\n")
    Path("lab/mine.py").write_text("from . import tools\n\ndef contract(*case):\n    return tools.best(*case)\n")
    result = run("--algorithm", "lab.mine:contract", "--family", "tree", "--max-cases", 5)
    assert result.exit_code == 0 and "passed 5 cases" in result.stdout and not Path("counterexample.json").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--algorithm", "gredy"], "did you mean greedy"),
        (["--algorithm", "absent.py:f"], "no such file"),
        (["--algorithm", "absent.module:f"], "no module"),
        (["--algorithm", f"{FILE}:absent"], "no attribute 'absent'"),
        (["--algorithm", "broken.py:f"], "broken.py, line 2"),
        (["--algorithm", "greedy", "--alpha", "1/2"], "alpha must be at least 1"),
        (["--algorithm", "greedy", "--budget", "nan"], "budget must be a positive"),
        (["--algorithm", "greedy", "--max-edges", "2"], "edges must be at least 3"),
        (["--algorithm", "greedy", "--ratio", "-1"], "ratio must not be negative"),
        (["--algorithm", "greedy", "--out", "absent/found.json"], "does not exist"),
        (["--algorithm", "broken.py:f", "--out", "broken.py"], "would overwrite"),
    ],
)
def test_bad_input_is_named(arguments, words):
    Path("broken.py").write_text("import sys\ndef f(:\n")
    result = run(*arguments)
    assert result.exit_code == 2 and words in result.stderr


def test_a_callable_that_cannot_be_copied_is_bad_input():
    lock = threading.Lock()
    with pytest.raises(mc.InputError, match=r"name it as file\.py:function"):
        mc.crosscheck(lambda graph, alpha, beta: lock and [])
