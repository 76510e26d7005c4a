import csv
import json
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path

import algorithms_under_test as tested
import networkx as nx
import pytest
from click.testing import CliRunner
from definition import Case, is_feasible, optimum, saved
from strategies import labelled_from
from watching_processes import is_gone, started, started_command, until

import milp_contract as mc
from combinatorial import families
from milp_contract.cli import main
from milp_contract.experiments.harness import algorithms, cases
from milp_contract.experiments.harness.isolation import Isolator
from milp_contract.experiments.studies import figures, jobs, pools, studying
from milp_contract.experiments.studies.journal import Journal
from milp_contract.runtime.budget import Budget

GRAPHS = {f"g{m}.json": families.with_random_lengths(families.random_graph(6, m, m), 3, m) for m in range(5, 10)}

# Logs each call. While the file `gate` exists, a call on the graph with 7 edges says who runs it, and waits.
LOGGED = """
import os, pathlib, time
from helper import choose

def contract(graph, alpha, beta):
    signals = pathlib.Path({signals!r})
    with (signals / "calls").open("a") as calls:
        print(len(graph.edges), file=calls)
    if len(graph.edges) == 7 and (signals / "gate").exists():
        (signals / "draft").write_text(f"{{os.getpid()}} {{os.getppid()}}")
        (signals / "draft").rename(signals / "waiting")
        time.sleep(50)
    return choose(graph, beta)
"""
HELPER = "def choose(graph, beta):\n    return [(u, v) for u, v, d in graph.edges(data='weight') if d <= beta][:1]\n"
COMMAND = [*GRAPHS, "--algorithm", "mine.py:contract", "--algorithm", "top-degree", "--alpha", "2", "--beta", "2"]
DRAW = figures.draw


@pytest.fixture(autouse=True)
def signals(tmp_path, monkeypatch, few_processes):
    """Work in a folder with the instances and the logged algorithm, and skip the plots, which are slow."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(figures, "draw", lambda *_: None)
    for name, graph in GRAPHS.items():
        Path(name).write_text(cases.Case(graph, Fraction(1), Fraction(3)).text(name))
    Path("mine.py").write_text(LOGGED.format(signals=str(tmp_path)))
    Path("helper.py").write_text(HELPER)
    return tmp_path


def run(*arguments):
    return CliRunner().invoke(main, ["study", *map(str, arguments)], catch_exceptions=False)


def rows_in(folder):
    with open(f"{folder}/results.csv", newline="", encoding="utf-8") as file:
        return [{name: cell for name, cell in row.items() if "seconds" not in name} for row in csv.DictReader(file)]


def take_calls(signals):
    calls = sorted(map(int, (signals / "calls").read_text().split())) if (signals / "calls").exists() else []
    (signals / "calls").unlink(missing_ok=True)
    return calls


def test_rows_agree_with_the_definition():
    named = {"fit": tested.first_fit, "all": tested.everything}
    result = mc.study(list(GRAPHS), named, alpha=[1, "3/2"], beta=[0, 2], out="deep/out")
    assert len(result.rows) == 5 * 4 * 2 == len(rows_in("deep/out"))
    for row, cells in zip(result.rows, rows_in("deep/out"), strict=True):
        graph = mc.read(row.instance).graph
        case, answer = Case(graph, row.alpha, row.beta), named[row.algorithm](graph, row.alpha, row.beta)
        assert int(cells["best"]) == int(cells["bound"]) == optimum(case)
        assert (row.feasible, row.value) == (is_feasible(case, answer), saved(graph, answer))
        assert cells["ratio"] == (str(row.value / row.best if row.best else 1.0) if row.feasible else "")
    assert result.worst["fit"].ratio == min(row.ratio for row in result.rows if row.algorithm == "fit") < 1
    assert result.worst["fit"].instance in str(result) and "all failed (20 infeasible)" in str(result)
    settings = json.loads(Path("deep/out/study.json").read_text())
    assert (settings["version"], settings["seed"], settings["versions"]["networkx"]) == (1, 0, nx.__version__)
    assert Path("deep/out/journal.jsonl").read_text().count('"bound"') == 5 * 4  # each optimum once


@pytest.mark.isolated
def test_a_misbehaving_call_costs_one_row():
    names = ["raises", "exits", "dies", "hangs", "forgets_to_return", "invents_an_edge", "never_ends", "untidy"]
    behaviours = [getattr(tested, name) for name in names]

    def moody(graph, alpha, beta):
        return behaviours[int(beta)](graph, alpha, beta)

    result = mc.study("g5.json", moody, beta=range(len(names)), timeout=1, out="out")
    expected = [
        ("raised", "ValueError: no idea"),
        ("raised", "SystemExit"),
        ("crashed", "signal 9"),
        ("timeout", "within 1 s"),
        ("invalid", "returned None"),
        ("invalid", "(0, 'new') is not an edge"),
        ("invalid", "without end"),
        ("feasible", ""),
    ]
    for row, (outcome, words) in zip(result.rows, expected, strict=True):
        assert row.outcome == outcome and words in row.note
        assert row.best == row.bound == optimum(Case(GRAPHS["g5.json"], row.alpha, row.beta))
    assert result.rows[-1].ratio == 1


def test_a_killed_study_resumes_and_repeats_no_finished_work(signals):
    assert run(*COMMAND, "--out", "calm").exit_code == 0
    take_calls(signals)
    (signals / "gate").touch()
    with started_command("study", *COMMAND, "--workers", 1, "--out", "killed") as study:
        until(lambda: (signals / "waiting").exists() and len(rows_in("killed")) == 2)
        assert "another study is running" in run(*COMMAND, "--out", "killed").stderr
        study.kill()
    until(lambda: is_gone(int((signals / "waiting").read_text().split()[0])))
    (signals / "gate").unlink()
    with open("killed/journal.jsonl", "a") as journal:
        journal.write('{"key": "cut sho')
    assert take_calls(signals) == [5, 6, 7]
    assert "2 from earlier runs" in run(*COMMAND, "--out", "killed").stderr
    assert take_calls(signals) == [7, 8, 9]
    assert rows_in("killed") == rows_in("calm") and len(rows_in("calm")) == 10
    assert Path("killed/journal.jsonl").read_text().count('"bound"') == 5


def test_only_what_has_changed_is_done_again(signals):
    def calls(**options):
        mc.study(list(GRAPHS), "mine.py:contract", out="out", **options)
        return take_calls(signals)

    assert calls() == [5, 6, 7, 8, 9]
    assert calls(timeout=99) == []
    Path("g5.json").write_text(cases.Case(families.path(4), Fraction(1), Fraction(3)).text("other"))
    assert calls() == [3]
    Path("helper.py").write_text(HELPER.replace(":1]", ":0]"))
    assert calls() == [3, 6, 7, 8, 9]
    assert [row["value"] for row in rows_in("out")] == ["0"] * 5


def test_a_callable_is_known_by_its_code_and_by_what_it_holds():
    def taking(count):
        return lambda graph, alpha, beta: list(graph.edges)[:count]

    results = [mc.study(nx.path_graph(5), taking(count), beta=2, out="out") for count in (1, 1, 2)]
    assert [(result.reused, result.rows[0].value) for result in results] == [(0, 1), (1, 1), (0, 2)]


def test_an_unproved_optimum_gives_an_interval_until_there_is_more_time():
    graph, options = families.grid(3, 4), {"alpha": 2, "beta": 1, "out": "out"}
    result = mc.study(graph, tested.first_fit, time_limit=1e-9, **options)
    (row,) = result.rows
    assert not row.proved and 0 < row.value <= row.best < row.bound and "not proved" in row.note
    assert "intervals" in str(result) and f" to {float(row.ratio):.2f}" in str(result)
    (proved,) = mc.study(graph, tested.first_fit, **options).rows
    assert proved.proved and row.ratio_low <= proved.ratio == proved.ratio_low <= row.ratio
    assert proved.seconds == row.seconds  # the algorithm did not run again


def test_a_polynomial_algorithm_is_not_its_own_ground_truth():
    def methods(algorithm):
        mc.study("g5.json", algorithm, out="out")
        entries = map(json.loads, Path("out/journal.jsonl").read_text().splitlines()[1:])
        return [entry["record"]["method"] for entry in entries if "method" in entry["record"]]

    assert methods("greedy") == ["combinatorial"]
    assert methods("weighted-tree") == ["combinatorial", "cuts"]


def test_the_search_answers_within_the_timeout_and_runs_again_with_more(monkeypatch):
    def endless(graph, *tolerance, method, stop, **options):
        assert method == "search" and (len(graph) > 6 or stop.wait(60))  # the larger graph only warms it up
        return mc.solve(graph, *tolerance, method="exhaustive" if len(graph) == 6 else "auto", **options)

    monkeypatch.setattr(algorithms, "solve", endless)
    results = [mc.study("g9.json", "search", timeout=timeout, out="out") for timeout in (0.1, 0.1, 0.2)]
    assert [(result.reused, result.rows[0].ratio) for result in results] == [(0, 1), (1, 1), (0, 1)]


def test_the_lp_bound_and_the_objective():
    from milp_contract.models.relaxation import lp_bound

    (row,) = mc.study("g9.json", "greedy", objective="vertices", lp_bound=True, out="out").rows
    assert row.best == optimum(Case(GRAPHS["g9.json"], 1, 3), "vertices") >= row.value > 0
    instance = labelled_from(GRAPHS["g9.json"], 1, 3, objective="vertices").instance
    assert row.lp_bound == pytest.approx(lp_bound(instance, Budget()))
    assert float(rows_in("out")[0]["integrality_gap"]) == pytest.approx(row.lp_bound / row.best)


def test_the_search_finds_a_worse_instance_of_the_same_shape():
    result = mc.study("g5.json", tested.first_fit, alpha=2, search=40, out="out")
    file = mc.read(result.worse["first_fit"])
    value = saved(file.graph, tested.first_fit(file.graph, file.alpha, file.beta))
    best = mc.solve(file.graph, file.alpha, file.beta, method="cuts", workers=1).value  # too large for the definition
    assert nx.is_tree(file.graph) and Fraction(value, best) < result.worst["first_fit"].ratio
    assert f"({value} of {best})" in str(result)


def test_a_lost_solver_leaves_a_row_with_plain_bounds_and_is_tried_again(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "Isolator", Isolator)
        patch.setattr(jobs, "_optimum", lambda *_: os._exit(3))
        (row,) = mc.study("g9.json", tested.nothing, out="out").rows
    assert (row.best, row.bound, row.proved) == (0, 9, False) and "exit code 3" in row.note
    assert mc.study("g9.json", tested.nothing, out="out").rows[0].best == optimum(Case(GRAPHS["g9.json"], 1, 3))


def test_names_stay_text_in_every_output(monkeypatch):
    monkeypatch.setattr(figures, "draw", DRAW)
    mc.study({"=1+1 $^$": nx.path_graph(4)}, {r"_$\nosuch$|": tested.nothing}, beta=1, out="out")
    assert rows_in("out")[0]["instance"] == "'=1+1 $^$"
    assert r"| \_\$\\nosuch\$\| |" in Path("out/summary.md").read_text()
    assert [path.read_bytes()[:4] for path in Path("out").glob("*.png")] == [b"\x89PNG"] * 4
    assert r"\_\$\textbackslash{}nosuch\$$|$ &" in Path("out/by_algorithm.tex").read_text()


@pytest.mark.isolated
def test_no_more_processes_work_than_there_are_cores(monkeypatch):
    asked, local = [], pools.local
    monkeypatch.setattr(pools, "local", lambda threads, settings: asked.append(threads) or local(threads, settings))
    monkeypatch.setattr(studying, "available_cores", lambda: 2)
    assert len(mc.study(list(GRAPHS), "top-degree", workers=1000, out="out").rows) == 5
    assert asked == [2]


def test_bad_input_costs_nothing():
    def error(*arguments):
        result = run("--algorithm", "greedy", *arguments)
        assert result.exit_code == 2
        return result.stderr

    Path("bare.txt").write_text("1 2\n2 3\n")
    assert "no tolerance is given for bare.txt" in error("g5.json", "bare.txt", "--out", "out")
    assert "absent.json" in error("g5.json", "absent.json", "--out", "out")
    assert "cannot load mine.py:absent" in error("g5.json", "--algorithm", "mine.py:absent", "--out", "out")
    assert not Path("out").exists()
    assert "not a folder" in error("g5.json", "--out", "bare.txt")
    Path("results.csv").write_text("mine")
    assert "would be lost" in error("g5.json", "--out", ".")
    Path("journal.jsonl").write_text('{"version": 2}\n')
    assert "version 2" in error("g5.json", "--out", ".")
    assert (Path("results.csv").read_text(), Path("journal.jsonl").read_text()) == ("mine", '{"version": 2}\n')


def test_a_damaged_line_of_the_journal_costs_only_itself():
    Path("journal.jsonl").write_text('{"version": 1}\n\0\0\n{"key": "a", "record": {"value": 1}}\n')
    journal = Journal(Path())
    journal.close()
    assert journal.records == {"a": {"value": 1}}


@pytest.mark.slow
def test_dask_gives_the_same_rows_though_a_worker_is_killed(signals):
    distributed = pytest.importorskip("distributed")
    assert run(*COMMAND, "--out", "calm").exit_code == 0
    take_calls(signals)
    (signals / "gate").touch()
    (elsewhere := signals / "elsewhere").mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    cluster = ["--scheduler-file", signals / "scheduler.json"]
    with ExitStack() as stack:
        stack.enter_context(started("-m", "dask", "scheduler", *local, "--port", 0, *cluster, cwd=elsewhere))
        until(lambda: cluster[1].exists() and cluster[1].read_text().rstrip().endswith("}"))
        address = json.loads(cluster[1].read_text())["address"]
        worker = [
            "-m",
            "dask",
            "worker",
            address,
            *local,
            "--nthreads",
            1,
            "--no-nanny",
            "--local-directory",
            elsewhere,
        ]
        workers = [stack.enter_context(started(*worker, cwd=elsewhere)) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

        def hide_the_files(done, total):  # the workers must do with what they are sent
            for path in [*Path().glob("*.json"), *Path().glob("*.py")]:
                path.unlink()

        def kill_the_waiting_worker():
            until((signals / "waiting").exists)
            (signals / "gate").unlink()
            child, parent = map(int, (signals / "waiting").read_text().split())
            next(worker for worker in workers if worker.pid == parent).kill()
            return child

        killed = stack.enter_context(ThreadPoolExecutor(1)).submit(kill_the_waiting_worker)
        named = ["mine.py:contract", "top-degree"]
        mc.study(list(GRAPHS), named, alpha=2, beta=2, scheduler=address, progress=hide_the_files, out="dask")
        until(lambda: is_gone(killed.result()))
        assert sorted(worker.poll() is None for worker in workers) == [False, True]
    assert rows_in("dask") == rows_in("calm")
    assert take_calls(signals).count(7) == 2


def test_each_optimum_gets_a_certificate_and_a_lost_one_is_made_again():
    def rows(**options):
        return mc.study(["g5.json", "g6.json"], "top-degree", beta=[1, 3], out="out", **options).rows

    assert {row.certificate for row in rows()} == {""}
    first = rows(certificates=True)
    Path("out", first[0].certificate).unlink()
    assert rows(certificates=True) == first and len({row.certificate for row in first}) == 4
    for row in first:
        report = mc.check(Path("out", row.certificate), GRAPHS[row.instance])
        assert (report.holds, report.value, report.bound) == (True, row.best, row.bound)


def test_a_certificate_that_falls_short_is_not_kept():
    (row,) = mc.study(nx.grid_2d_graph(5, 5), "top-degree", beta=3, out="out", time_limit=1e-6, certificates=True).rows
    assert row.certificate == "" and "no certificate" in row.note and not Path("out/certificates").exists()
