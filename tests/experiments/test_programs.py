"""Algorithms that are named `exec:COMMAND`."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import algorithms_under_test as tested
import networkx as nx
import pytest
from click.testing import CliRunner
from definition import saved
from watching_processes import is_gone, started_command, until

import milp_contract as mc
from combinatorial import families
from milp_contract.cli import main
from milp_contract.experiments.harness import programs
from milp_contract.experiments.studies import figures

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the programs are shell scripts")

EXAMPLE = Path(__file__).parents[2] / "examples" / "first_fit.c"
LEAVING_A_CHILD = "sleep 600 & echo $! > draft; mv draft child"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, few_processes):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(figures, "draw", lambda *_: None)


def script(body, name="mine"):
    Path(name).write_text(f"#!/bin/sh\n{body}\n")
    Path(name).chmod(0o755)
    return f"exec:./{shlex.quote(name)}"


def row_of(algorithm, graph=None, **options):
    (row,) = mc.study(graph or nx.path_graph(3), algorithm, **{"beta": 2, "out": "out", **options}).rows
    return row


def test_a_program_reads_whole_numbers_and_its_answer_gets_the_labels_back():
    graph = nx.Graph([("x", "y", {"weight": "1/2"}), ("y", "z", {"weight": "2/3"})])
    algorithm = script(r"cat > question; printf '\357\273\277\r\n 1\t0 \r\n0 1'", "my program")
    verdict = mc.crosscheck(algorithm, instances=graph, alpha="3/2", beta="0.45")
    assert Path("question").read_text() == "3 2 3 2 27 10\n0 1 3\n1 2 4\n" and verdict.passed


def test_vertices_that_are_numbered_from_0_keep_their_numbers():
    row_of(script("cat > question"), nx.Graph([(2, 0), (0, 1)]))
    assert Path("question").read_text() == "3 2 1 1 2 1\n2 0 1\n0 1 1\n"


def test_no_shell_reads_the_command():
    assert "printed '$HOME ; * > x'" in row_of("exec:echo '$HOME' ; * > x").note
    assert not Path("x").exists()


@pytest.mark.parametrize(
    ("body", "outcome", "words"),
    [
        ("exit 3", "crashed", "exit code 3"),
        ("kill -9 $$", "crashed", "signal 9"),
        ("sleep 600", "timeout", "no answer within 0.5 s"),
        ("yes 0 1", "invalid", "without end"),
        ("echo 0 1; echo done", "invalid", "'done' on line 2"),
        ("echo 0 1 1", "invalid", "two vertices"),
        ("echo 2 3", "invalid", "not an edge"),
        ("echo 1 1", "invalid", "not an edge"),
        (r"printf '\377\0'", "invalid", "line 1"),
    ],
)
def test_a_failure_is_reported_with_standard_error_and_leaves_no_process(body, outcome, words):
    noise = r"seq 5000 >&2; printf 'last \033words\n' >&2"
    row = row_of(script(f"{LEAVING_A_CHILD}\n{noise}\n{body}"), timeout=0.5 if outcome == "timeout" else 60)
    assert row.outcome == outcome and words in row.note and row.note.endswith(r"5000 last \x1bwords")
    until(lambda: is_gone(int(Path("child").read_text())))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists a session's processes")
def test_a_child_in_a_group_of_its_own_neither_delays_an_answer_nor_outlives_it():
    body = f"timeout 600 sh -c '{LEAVING_A_CHILD}; wait' &\nuntil [ -e child ]; do sleep 0.01; done; echo 0 1"
    assert row_of(script(body)).value == 1
    until(lambda: is_gone(int(Path("child").read_text())))


@pytest.mark.parametrize("how", [signal.SIGKILL, pytest.param(signal.SIGINT, marks=pytest.mark.slow)])
def test_a_program_ends_with_the_command_that_ran_it(how):
    with started_command("crosscheck", "--algorithm", script(f"{LEAVING_A_CHILD}; wait"), "--timeout", 600) as command:
        until(Path("child").exists)
        command.send_signal(how)
        until(lambda: is_gone(int(Path("child").read_text())))


def test_a_counterexample_shows_the_last_lines_and_repeats():
    algorithm = script("echo first >&2; echo second >&2; exit 1", "my program")
    found = mc.crosscheck(algorithm, "tree", out="found.json").counterexample
    assert found.kind == "crashed" and str(found).endswith("  first\n  second")
    again = CliRunner().invoke(main, shlex.split(found.command)[1:])
    assert again.exit_code == 1 and found.reason in again.stdout


@pytest.mark.parametrize("command", ["./inner", "sh inner", "./wrapper", "sh wrapper", "sh -c 'exec ./inner'"])
def test_a_study_notices_a_rebuilt_program(command):
    def run(answer):
        script(f"echo {answer}", "inner")
        study = mc.study(nx.path_graph(3), f"exec:{command}", beta=2, out="out")
        return study.reused, study.rows[0].value

    script('exec "$(dirname "$0")/inner"', "wrapper")
    assert [run("0 1"), run("0 1"), run("")] == [(0, 1), (1, 1), (0, 0)]


def test_a_program_that_is_rebuilt_during_a_study_leaves_no_value_under_the_old_build():
    script("echo 0 1; echo 1 2", "new")
    algorithm = script("echo 0 1; mv mine old; mv new mine")
    rows = mc.study(nx.path_graph(3), algorithm, beta=[2, 3], out="out").rows
    assert [row.value for row in rows] == [1, None] and "no longer the program" in rows[1].note
    assert Path("out/journal.jsonl").read_text().count('"outcome"') == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["exec:"], "followed by a command"),
        (["exec:./absent"], "no such program"),
        (["exec:mine"], "named ./mine"),
        (["exec:./notes.txt"], "not executable"),
        (["exec:./mine 'open"], "no closing quotation"),
        (["exec:./garbage"], "cannot run './garbage'"),
        (["exec:./mine", "--out", "mine"], "would overwrite"),
    ],
)
def test_bad_input_is_named(arguments, words):
    script("")
    Path("notes.txt").touch()
    Path("garbage").write_bytes(b"\0\1")
    Path("garbage").chmod(0o755)
    done = CliRunner().invoke(main, ["crosscheck", "--algorithm", *arguments], catch_exceptions=False)
    assert done.exit_code == 2 and words in done.stderr


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_the_c_example_of_the_manual_is_first_fit():
    assert EXAMPLE.read_text() in (EXAMPLE.parents[1] / "docs" / "programs.md").read_text(encoding="utf-8")
    subprocess.run(["cc", "-o", "first_fit", EXAMPLE], check=True)
    graphs = {str(seed): families.with_random_lengths(families.random_graph(7, 9, seed), 5, seed) for seed in range(3)}
    for row in mc.study(graphs, "exec:./first_fit", alpha="3/2", beta=[Fraction(4, 3), 3], out="out").rows:
        graph = graphs[row.instance]
        assert row.feasible and row.value == saved(graph, tested.first_fit(graph, row.alpha, row.beta)) > 0


def test_the_rules_for_windows(monkeypatch):
    monkeypatch.setattr(programs, "ON_WINDOWS", True)
    words = programs._words(r""" "C:\Program Files\a.exe" C:\Ann's\b --rules="c d" #1 """)
    assert words == [r"C:\Program Files\a.exe", r"C:\Ann's\b", "--rules=c d", "#1"]
    Path("log.txt").touch(0o755)
    assert programs._is_code("mine.EXE") and not programs._is_code("log.txt")
