"""`tradeoff` and `least_tolerance` against brute force."""

import csv
import json
import random
import threading
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import networkx as nx
import pytest
from click.testing import CliRunner
from definition import distances, is_feasible, random_case, saved, subsets
from matplotlib.figure import Figure

import milp_contract as mc
from combinatorial import families
from milp_contract.cli import main
from milp_contract.experiments import scales
from milp_contract.experiments.tradeoffs import sweep


def own_least(case, varies, contracted):
    """The least value of the parameter at which these edges are feasible, or None."""
    before, after = distances(case.graph), distances(case.graph, contracted)
    if case.weak and any(any(before[v].values()) and not any(after[v].values()) for v in case.graph):
        return None
    pairs = [(Fraction(d), after[u][v]) for u in before for v, d in before[u].items() if d]
    pairs = [(was, now) for was, now in pairs if now or not case.weak]
    if varies == "beta":
        return max([0] + [was / case.alpha - now for was, now in pairs])
    if any(now + case.beta == 0 for _, now in pairs):
        return None
    return max([1] + [was / (now + case.beta) for was, now in pairs])


def brute_force(seed, varies, objective, weak):
    """A case, the keywords that ask about it, and (least tolerance, value) for every set of edges that has one."""
    case = replace(random_case(seed, 6, 7, weak=weak), function=None)
    held = {"alpha": case.alpha} if varies == "beta" else {"beta": case.beta}
    every = [(own_least(case, varies, edges), saved(case.graph, edges, objective)) for edges in subsets(case.graph)]
    return case, {**held, "weak": weak, "objective": objective}, [pair for pair in every if pair[0] is not None]


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("objective", ["edges", "vertices"])
@pytest.mark.parametrize("varies", ["alpha", "beta"])
def test_both_questions_equal_brute_force(varies, objective, weak):
    for seed in range(6):
        seed += 100 * (weak + 2 * (objective == "edges") + 4 * (varies == "beta"))
        case, options, every = brute_force(seed, varies, objective, weak)
        options |= {"workers": 1, "method": "exhaustive" if seed % 5 else "auto"}

        whole = case.graph.number_of_edges() if objective == "edges" else len(case.graph)
        for size in range(whole + 1):
            expected = min((least for least, value in every if whole - value <= size), default=None)
            found = mc.least_tolerance(case.graph, size=size, **options)
            assert (found.least, found.status) == (expected, "unreachable" if expected is None else "optimal"), case
            assert found.smallest == whole - max(value for _, value in every)
            if expected is not None:
                assert is_feasible(replace(case, **{varies: expected}), found.result.edges)
                assert saved(case.graph, found.result.edges, objective) == found.result.value >= whole - size

        critical = sorted({least for least, _ in every})
        ties = random.Random(seed).sample(critical, min(4, len(critical)))
        values = ties + [value - Fraction(1, 10**30) for value in ties if value > critical[0]] + [critical[-1] + 1]
        table = mc.tradeoff(case.graph, values=values, **options)
        assert [getattr(point, varies) for point in table.points] == sorted(values)
        for point in table.points:
            best = max(value for least, value in every if least <= getattr(point, varies))
            assert (point.result.value, point.result.bound) == (best, best), case
            assert saved(case.graph, point.result.edges, objective) == best
            assert point.needs == own_least(case, varies, point.result.edges) <= getattr(point, varies)


def test_equal_ends_settle_the_values_between():
    table = mc.tradeoff(nx.path_graph(9), values=[Fraction(k, 100) for k in range(200)])
    assert [point.result.value for point in table.points] == [0] * 100 + [1] * 100
    assert table.solves < 50


def test_long_numbers_take_few_solves():
    graph = nx.path_graph(4)
    nx.set_edge_attributes(graph, {(0, 1): 1, (1, 2): 1 + Fraction(1, 10**40), (2, 3): 5}, "weight")
    found = mc.least_tolerance(graph, size=1)
    assert (found.least, found.status) == (2 + Fraction(1, 10**40), "optimal")
    assert found.solves < 15


def test_what_a_greedy_search_leaves_unproved_is_said():
    graph = families.with_random_lengths(families.grid(4, 4), 9, 1)
    found = mc.least_tolerance(graph, alpha=2, size=10, method="greedy")
    assert found.status == "feasible"
    assert "not proved least" in str(found)
    assert mc.verify(graph, found.result.edges, alpha=2, beta=found.least).feasible


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("varies", ["alpha", "beta"])
def test_under_a_time_limit_the_least_value_is_the_same(varies, weak):
    for seed in range(6):
        case, options, every = brute_force(seed, varies, "edges", weak)
        edges = case.graph.number_of_edges()
        expected = min((least for least, value in every if edges - value <= edges // 2), default=None)
        found = mc.least_tolerance(case.graph, size="50%", time_limit=600, workers=1, **options)
        assert (found.size, found.least) == (edges // 2, expected), case
        assert found.status == ("unreachable" if expected is None else "optimal")


def test_where_no_proof_comes_the_search_still_lowers_the_value(monkeypatch):
    graph, clock, methods = families.with_random_lengths(families.grid(3, 4), 50, 1), SimpleNamespace(now=0), set()
    clock.monotonic = lambda: clock.now

    def without_proofs(graph, *, method, time_limit, **options):
        """Only the search finds anything good, and each solve takes all the time that it may."""
        methods.add(method)
        clock.now += min(1, time_limit) if graph else 0
        stand_in = {"auto": {"method": "greedy", "time_limit": 0}, "greedy": {"method": "greedy"}, "search": {}}
        result = mc.solve(graph, **stand_in[method], **options)
        return replace(result, bound=len(graph.edges))

    least = mc.least_tolerance(graph, alpha=2, size="50%").least
    monkeypatch.setattr(sweep, "time", clock)
    monkeypatch.setattr(sweep, "solve", without_proofs)
    found = mc.least_tolerance(graph, alpha=2, size="50%", time_limit=40)
    assert (found.status, found.least) == ("feasible", least) and "search" in methods
    assert found.too_small is None and "nothing is proved about smaller values" in str(found)
    assert mc.verify(graph, found.result.edges, 2, found.least).value >= 17 - 8


def test_with_no_time_nothing_is_claimed():
    graph = families.grid(4, 4)
    found = mc.least_tolerance(graph, size=5, time_limit=0)
    assert (found.status, found.least, found.result) == ("unknown", None, None)
    assert "ended before" in str(found)
    stop = threading.Event()
    stop.set()
    table = mc.tradeoff(graph, values=[0, 6], stop=stop)
    last = table.points[-1].result
    assert "may be below" in table.notices[-1]
    assert (last.status, last.value, last.bound) == ("feasible", 0, 24)


@pytest.mark.parametrize(("call", "options"), [(mc.tradeoff, {"values": range(9)}), (mc.least_tolerance, {"size": 3})])
def test_each_solve_starts_from_the_best_answer_that_keeps_its_tolerance(call, options, monkeypatch):
    found, start_values = [], []

    def watched(graph, *, tolerance, start=None, **options):
        reports = [mc.verify(graph, edges, tolerance=tolerance) for edges in [start or [], *found]]
        assert reports[0].feasible and reports[0].value == max(report.value for report in reports if report.feasible)
        start_values.append(reports[0].value)
        result = mc.solve(graph, tolerance=tolerance, start=start, **options)
        found.append(result.edges)
        return result

    monkeypatch.setattr(sweep, "solve", watched)
    call(families.with_random_lengths(families.tree(12, 1), 9, 1), alpha=2, **options)
    assert len(set(start_values)) > 2


@pytest.mark.parametrize(("call", "options"), [(mc.tradeoff, {"values": range(9)}), (mc.least_tolerance, {"size": 3})])
@pytest.mark.parametrize("limit", [15, 35, 55])
def test_no_verification_begins_that_would_overrun_the_time_limit(call, options, limit, monkeypatch):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)

    def taking_ten_seconds(function):
        def slow(graph, *arguments, **options):
            result = function(graph, *arguments, **options)
            clock.now += 10 if graph else 0
            return result

        return slow

    monkeypatch.setattr(sweep, "time", clock)
    monkeypatch.setattr(sweep, "solve", taking_ten_seconds(sweep.solve))
    monkeypatch.setattr(scales, "report", taking_ten_seconds(scales.report))
    limit += 90 if call is mc.tradeoff else 0  # for nine greedy answers
    call(nx.cycle_graph(20) if call is mc.tradeoff else nx.path_graph(12), time_limit=limit, **options)
    assert clock.now == limit - 5


@pytest.mark.parametrize("graph", [families.grid(4, 4), families.tree(14, 1)])
def test_no_row_is_below_greedy_however_short_the_time(graph, monkeypatch):
    monkeypatch.setattr(sweep, "GRACE_SECONDS", 0)
    graph = families.with_random_lengths(graph, 9, 1)
    table = mc.tradeoff(graph, alpha=[1, 2], values=[2, 9], time_limit=0)
    for point in table.points:
        assert point.result.value >= mc.solve(graph, point.alpha, point.beta, method="greedy").value > 0
    assert "too short for a greedy answer" in table.notices[-1]


@pytest.mark.parametrize("varies", ["alpha", "beta"])
def test_several_curves_equal_each_alone(varies):
    held = "alpha" if varies == "beta" else "beta"
    graph = families.with_random_lengths(families.cycle(6), 4, 2)

    def rows(value):
        table = mc.tradeoff(graph, values=[1, 2, 4], **{held: value})
        assert all(mc.verify(graph, p.result.edges, p.alpha, p.beta).feasible for p in table.points)
        return [(p.alpha, p.beta, p.result.value, p.result.bound) for p in table.points]

    assert rows([3, 1, "2/2"]) == rows(1) + rows(3) and rows(1)[1][2] < rows(3)[1][2]


def test_progress_names_the_tolerance():
    seen = []
    mc.tradeoff(nx.path_graph(5), values=["1/3", 2], progress=seen.append)
    assert {step.phase.split(":")[0] for step in seen} == {"beta 1/3", "beta 2"}


@pytest.mark.parametrize(
    ("call", "options", "message"),
    [
        (mc.tradeoff, {"alpha": 1, "beta": 1}, "not both"),
        (mc.tradeoff, {"values": []}, "no value of beta"),
        (mc.tradeoff, {"values": "123"}, "list of numbers"),
        (mc.tradeoff, {"values": [-1]}, "beta must not be negative"),
        (mc.tradeoff, {"beta": 1, "values": ["1/2"]}, "alpha must be at least 1"),
        (mc.tradeoff, {"time_limit": "soon"}, "time limit"),
        (mc.least_tolerance, {"size": 1.5}, "whole number"),
        (mc.least_tolerance, {"size": "101%"}, "from 0% to 100%"),
        (mc.least_tolerance, {"size": "half%"}, "not a number"),
        (mc.least_tolerance, {"size": 0, "weak": True, "engine": "other"}, "engine must be"),
    ],
)
def test_bad_input(call, options, message):
    with pytest.raises(mc.InputError, match=message):
        call(nx.path_graph(3), **options)


def test_a_graph_with_no_edges():
    assert {point.result.status for point in mc.tradeoff(nx.empty_graph(2)).points} == {"optimal"}
    assert mc.least_tolerance(nx.empty_graph(2), beta=1, size=0).least == 1
    assert mc.least_tolerance(nx.empty_graph(2), size=1, objective="vertices").status == "unreachable"


def test_the_plot_shows_the_points():
    axes = Figure().subplots()
    mc.tradeoff(nx.path_graph(9), values=[0, 2.5, 4]).plot(axes)
    (optimal,) = [line for line in axes.lines if line.get_label() == "optimal"]
    assert optimal.get_xydata().tolist() == [[0, 0], [2.5, 2], [4, 4]]
    mc.tradeoff(nx.path_graph(9), alpha=[1, 2], values=[0, 1]).plot(axes := Figure().subplots())
    assert [text.get_text() for text in axes.get_legend().get_texts()][:2] == ["α = 1", "α = 2"]
    assert [line.get_ydata()[1] for line in axes.lines if line.get_label() == "optimal"] == [1, 5]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "path.txt").write_text("a b 1\nb c 2\nc d 4\n")
    return lambda line, **options: CliRunner().invoke(main, line.split(), catch_exceptions=False, **options)


def test_the_command_prints_writes_and_draws_the_table(run, tmp_path):
    done = run("tradeoff path.txt --alpha 3 --values 0,0.5,3 --out table.csv --plot table.png")
    assert [line.split() for line in done.stdout.splitlines()[1:]] == [
        ["3", "0", "0", "0", "optimal", "4", "3", "0"],
        ["3", "0.5", "1", "1", "optimal", "3", "2", "1/3"],
        ["3", "3", "3", "3", "optimal", "1", "0", "7/3"],
    ]
    rows = csv.DictReader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines())
    assert [(row["beta"], row["value"]) for row in rows] == [("0", "0"), ("0.5", "1"), ("3", "3")]
    assert (tmp_path / "table.png").read_bytes().startswith(b"\x89PNG")
    points = json.loads(run("tradeoff path.txt --beta 1 --values 1,7 --json").stdout)["points"]
    assert [(point["alpha"], point["value"]) for point in points] == [("1", 1), ("7", 3)]


def test_a_repeated_flag_gives_a_curve_each_or_a_notice(run):
    done = run("tradeoff path.txt --alpha 1 --alpha 2 --values 1 --json")
    assert [point["alpha"] for point in json.loads(done.stdout)["points"]] == ["1", "2"] and "times" not in done.stderr
    for line in ("tradeoff path.txt --size 1", "solve path.txt --beta 1", "generate path 3 --out -"):
        done = run(f"{line} --alpha 1 --alpha=2")
        assert done.exit_code == 0 and done.stderr.count("--alpha is given 2 times") == 1
        assert "only the last, 2, is used" in done.stderr
    assert "times" not in run("solve path.txt --beta 1 --keep a --keep b --weak --weak").stderr
    assert run("solve path.txt --beta 1 --beta").exit_code == 2


def test_the_command_finds_the_least_value_with_a_witness_that_verifies(run):
    assert "at most 0 edges is 7/3 (about 2.33333)" in run("tradeoff path.txt --alpha 3 --size 0").stdout
    witness = run("tradeoff path.txt --beta 2 --size 50% --json").stdout
    assert run("verify path.txt -", input=witness).stdout == "feasible for alpha 1.5, beta 2: 2 edges saved\n"
    assert "at least 1 always remain" in run("tradeoff path.txt --weak --size 0").stdout
    assert run("tradeoff path.txt --size 1 --out table.csv").exit_code == 2
