"""A finished answer survives signals, closed pipes and full disks, and exit code 1 means a violation alone."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import milp_contract as mc
from combinatorial import checker, families
from milp_contract.certificates.certifying import Certificate
from milp_contract.cli import main, watching
from milp_contract.solver import solving
from milp_contract.text.atomic import replacing
from milp_contract.text.instance_text import instance_text

PROGRAM = [sys.executable, "-c", "from milp_contract.cli import main; main()"]
slow = pytest.mark.slow
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full, a shell and signals")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("path.txt").write_text("a b 1\nb c 2\nc d 4\n")
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def redirected(command, redirections):
    """`>&{gone}` writes to a pipe whose reader has left."""
    reading, gone = os.pipe()
    os.close(reading)
    line = ["bash", "-c", f'exec "$@" {redirections.format(gone=gone)}', "bash", *command]
    try:
        return subprocess.run(line, pass_fds=[gone], capture_output=True, text=True, timeout=120)
    finally:
        os.close(gone)


def fill_the_disk(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@on_linux
@pytest.mark.parametrize(
    ("redirections", "code"),
    [
        (">&{gone} 2>&1", 0),
        pytest.param("2>/dev/full", 0, marks=slow),
        pytest.param(">&- 2>&- <&-", 0, marks=slow),
        pytest.param(">/dev/full 2>&1", 2, marks=slow),
    ],
)
def test_files_are_written_whatever_becomes_of_the_streams(run, redirections, code):
    done = redirected([*PROGRAM, "solve", "path.txt", "--beta", "1", "--out", "g.json"], redirections)
    assert (done.returncode, list(mc.read("g.json").graph)) == (code, ["a", "c", "d"])


@on_linux
def test_a_full_standard_output_is_an_error_of_one_line():
    done = redirected([*PROGRAM, "--version"], ">/dev/full")
    assert (done.returncode, done.stderr) == (2, "error: cannot write standard output: No space left on device\n")


@on_linux
@pytest.mark.parametrize("program", [[sys.executable, checker.__file__], pytest.param([*PROGRAM, "check"], marks=slow)])
def test_only_a_rejected_certificate_exits_with_1(run, program):
    valid = str(Path(__file__).parents[1] / "stored/1/certificate.gz")
    cases = [(valid, ">&{gone}"), (valid, ">/dev/full"), ("path.txt", ">&{gone}"), ("path.txt", ">/dev/full")]
    assert [redirected([*program, path], how).returncode for path, how in cases] == [0, 2, 1, 1]


@pytest.mark.parametrize("failure", [mc.SolverError("the engine died"), MemoryError(), EOFError(), BrokenPipeError()])
def test_a_failure_of_our_own_is_no_violation(run, monkeypatch, failure):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr(solving, "solve", fail)
    assert run("solve path.txt --beta 1").exit_code == 3


def test_an_unwritten_certificate_costs_neither_the_answer_nor_the_files(run, monkeypatch):
    monkeypatch.setattr(Certificate, "_assemble", fill_the_disk)
    done = run("solve path.txt --beta 1 --json --certificate proof.gz --out g.json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["value"], sorted(os.listdir())) == (2, 1, ["g.json", "path.txt"])
    assert "cannot write proof.gz: No space" in done.stderr and "no certificate" in answer["notices"][-1]
    with pytest.raises(mc.InputError, match="No space") as caught:
        mc.solve(nx.path_graph(4), beta=2, certificate="proof.gz")
    assert caught.value.result.value == 2


def test_one_unwritten_file_costs_no_other(run, monkeypatch):
    sync = os.fsync
    monkeypatch.setattr(os, "fsync", lambda _: (monkeypatch.setattr(os, "fsync", sync), fill_the_disk()))
    done = run("solve path.txt --beta 1 --out g.json --clusters c.csv")
    assert (done.exit_code, sorted(os.listdir())) == (2, ["c.csv", "path.txt"])
    assert "optimal" in done.stdout and "cannot write g.json" in done.stderr


@on_linux
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_during_the_solve_keeps_the_answer(run, monkeypatch, name):
    def signalled(*arguments, solve=solving.solve, **options):
        signal.raise_signal(number)
        signal.raise_signal(number)  # as `timeout` sends it to the process, and then to its group
        return solve(*arguments, **options)

    number = getattr(signal, name)
    if name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN:
        pytest.skip("runs under nohup")
    monkeypatch.setattr(solving, "solve", signalled)
    monkeypatch.setattr(watching, "ECHO_SECONDS", 600)
    before = signal.getsignal(number)
    done = run("solve path.txt --beta 1 --json --out g.json")
    assert (done.exit_code, json.loads(done.stdout)["interrupted"], Path("g.json").exists()) == (130, True, True)
    assert signal.getsignal(number) == before


@on_linux
def test_sigterm_leaves_no_draft_in_a_command_that_has_nothing_to_keep(run, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGTERM))
    assert (run("generate path 3 --out g.json").exit_code, os.listdir()) == (130, ["path.txt"])


@on_linux
def test_a_second_signal_leaves_no_draft(run, monkeypatch):
    left = []
    monkeypatch.setattr(watching, "ECHO_SECONDS", -1)
    monkeypatch.setattr(os, "_exit", lambda code: (left.extend(os.listdir()), sys.exit(code)))
    with pytest.raises(SystemExit, match="130"), watching.handling_signals(), watching.interruptible(), replacing("g"):
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
    assert left == ["path.txt"]


@slow
@on_linux
def test_sigterm_ends_a_real_proof_with_its_answer_and_certificate(run):
    Path("hard.json").write_text(instance_text(families.grid(12, 12), alpha=2, beta=3))
    line = [*PROGRAM, "solve", "hard.json", "--json", "--workers", "1", "--out", "g.csv", "--certificate", "proof.gz"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stderr.readline()
        time.sleep(2)
        process.terminate()
        answer = json.loads(process.communicate(timeout=120)[0])
    assert (process.returncode, sorted(os.listdir())) == (130, ["g.csv", "hard.json", "path.txt", "proof.gz"])
    assert mc.check("proof.gz").value == answer["value"]
