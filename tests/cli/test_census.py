import csv
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from small_graphs import connected, graph6

import milp_contract as mc
from milp_contract.cli import main
from milp_contract.experiments.censuses.compiled import KERNELS

LINES = [graph6(graph) for graph in connected(4)]
TEXT = "".join(f"{line}\n" for line in LINES)
OPTIMA = [1, 1, 3, 3, 4, 6]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, few_processes):
    monkeypatch.chdir(tmp_path)
    Path("graphs.g6").write_text(TEXT)
    Path("mine.py").write_text("def none(graph, *_):\n    return []\n\ndef every(graph, *_):\n    return graph.edges\n")


def run(line, given=None):
    return CliRunner().invoke(main, ["census", *line.split()], input=given, catch_exceptions=False)


def test_json_and_the_table_on_the_terminal():
    stored = json.loads(run("- --alpha 1 --beta 1 --json", TEXT).stdout)
    assert stored["graphs"] == 6 and not stored["partial"]
    assert stored["rows"][0] == {"vertices": 4, "edges": 3, "value": 1, "count": 2, "example": LINES[0]}
    assert run("graphs.g6 --beta 1").stdout.splitlines()[1].split() == ["4", "3", "1", "2", LINES[0]]


def test_each_prints_the_lines_before_a_bad_one():
    done = run("- --beta 1 --each", f">>graph6<<{TEXT}E?\n{TEXT}")
    assert done.stdout.splitlines() == [f"{line} {value}" for line, value in zip(LINES, OPTIMA, strict=True)]
    assert done.exit_code == 2 and "standard input, line 7" in done.stderr


@pytest.mark.parametrize(("name", "code", "found"), [("none", 0, 0), ("every", 1, None)])
def test_only_an_answer_that_is_not_feasible_changes_the_exit_code(name, code, found):
    done = run(f"graphs.g6 --beta 1 --algorithm mine.py:{name} --json --out case.json")
    stored = json.loads(done.stdout)
    assert (done.exit_code, stored["rows"][0]["found"], stored["fault"]["line"]) == (code, found, 1)
    assert json.loads(Path("case.json").read_text())["known"]["value"] == 1


def test_the_files_of_the_counts():
    run("- --beta 1 --table counts.csv --table counts.tex --table counts.json", f"@\n{TEXT}")
    rows = list(csv.DictReader(Path("counts.csv").read_text().splitlines()))
    assert [(row["value"], row["count"], row["beta"]) for row in rows[:2]] == [("0", "1", "1"), ("1", "2", "1")]
    assert rows[0]["example"] == "'@"  # a spreadsheet would take it for a formula
    assert "4 & 3 & 2 & " in Path("counts.tex").read_text() and "1~(2)" in Path("counts.tex").read_text()
    assert Path("counts.json").read_text() == run("- --beta 1 --json", f"@\n{TEXT}").stdout
    run("graphs.g6 --beta 1 --algorithm mine.py:none --table ratios.tex", None)
    assert r"4 & 6 & 0 & 6 & 0 & 0 & \texttt{" in Path("ratios.tex").read_text()


@pytest.mark.parametrize("flags", ["", pytest.param("--algorithm mine.py:every", marks=pytest.mark.slow)])
def test_the_picture(flags):
    run(f"graphs.g6 --beta 1 --plot counts.svg {flags}")
    assert "6 graphs with 4 vertices" in Path("counts.svg").read_text()


@pytest.mark.parametrize("flags", ["--weak", "--algorithm mine.py:none"])
def test_stored_parts_add_up_to_the_whole(flags):
    Path("a.json").write_text(run(f"- --beta 1 --json {flags}", "\n".join(LINES[:3])).stdout, encoding="utf-16")
    run(f"- --beta 1 --table b.json {flags}", "\n".join(LINES[3:]))
    assert run("--add a.json b.json --json").stdout == run(f"graphs.g6 --beta 1 --json {flags}").stdout


def test_a_sum_with_a_partial_part_is_partial():
    run("- --beta 1 --table a.json", "A_")
    Path("b.json").write_text(run("graphs.g6 --beta 1 --json").stdout.replace('"partial": false', '"partial": true'))
    assert "PARTIAL: 7 graphs" in run("--add a.json b.json --table sum.tex").stdout
    assert "graphs (partial)" in Path("sum.tex").read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"beta": "1"', '"beta": "2"', "beta 2, edges saved cannot be added to one of alpha 1, beta 1"),
        ('"version": 1', '"version": 2', "version 2"),
        ('"graphs": 6', '"graphs": 7', "declares 7"),
        ('"count": 2', '"count": "2"', '"count" cannot be'),
        ('"edges": 3, ', "", '"edges" is missing'),
        ('"rows"', '"lines"', "not a census"),
        ("]}", "", "not JSON"),
    ],
)
def test_a_part_that_is_damaged_or_does_not_fit_is_named(old, new, words):
    run("- --beta 1 --table a.json", "A_")
    Path("b.json").write_text(run("graphs.g6 --beta 1 --json").stdout.replace(old, new))
    done = run("--add a.json b.json")
    assert done.exit_code == 2 and "b.json: " in done.stderr and words in done.stderr


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("- --beta 1", "standard input: there is no graph"),
        ("graphs.g6", "no tolerance"),
        ("graphs.g6 graphs.g6 --beta 1", "one FILE"),
        ("graphs.g6 --beta 1 --each --json", "not both"),
        ("--add a.json --beta 1", "takes no --beta"),
        ("absent.g6 --beta 1 --table counts.txt", "must end in"),
        ("absent.g6 --beta 1 --plot counts.txt", "must end in"),
        ("absent.g6 --beta 1 --table absent/counts.csv", "does not exist"),
        ("--add a.json --table a.json", "would overwrite an input"),
        ("graphs.g6 --beta 1 --algorithm mine.py:none --out mine.py", "overwrite the algorithm"),
        ("graphs.g6 --beta 1 --algorithm mine.py:absent", "cannot load"),
    ],
)
def test_bad_flags(line, words):
    done = run(line, "")
    assert (done.exit_code, done.stdout) == (2, "") and words in done.stderr


def started(*flags):
    KERNELS.wait()
    words = [sys.executable, "-c", "from milp_contract.cli import main; main()", "census", "-", "--beta", "1", *flags]
    return subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)


@pytest.mark.slow
def test_a_filter_answers_at_once_and_ctrl_c_keeps_the_counts():
    with started("--each", "--table", "counts.json") as process:
        for line, value in zip(LINES, OPTIMA, strict=True):
            process.stdin.write(f"{line}\n".encode())
            assert process.stdout.readline() == f"{line} {value}\n".encode()
        process.stdin.write(b"E?")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130 and b"PARTIAL: 6 graphs" in process.stderr.read()
    assert json.loads(Path("counts.json").read_text())["partial"]


@pytest.mark.slow
def test_a_closed_pipe_ends_it_quietly():
    with started("--each") as process:
        process.stdout.close()
        process.stdin.write(TEXT.encode())
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@pytest.mark.slow
def test_memory_does_not_grow_with_the_stream():
    def peak(copies):
        with started("--json") as process:
            for _ in range(copies):
                process.stdin.write(TEXT.encode() * 10_000)
            process.stdin.close()
            assert json.load(process.stdout)["graphs"] == copies * 60_000
            return os.wait4(process.pid, 0)[2].ru_maxrss

    assert peak(50) < 1.2 * peak(5)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["top-degree", "min-degree", "high-degree", "ball-growing"])
def test_the_table_of_the_guide(algorithm):
    if not (geng := shutil.which("geng") or shutil.which("nauty-geng")):
        pytest.skip("the table is for the numbering of nauty's geng")
    guide = (Path(__file__).parents[2] / "docs" / "guides" / "small-graphs.md").read_text(encoding="utf-8")
    (row,) = (line for line in guide.splitlines() if line.startswith(f"| `{algorithm}` |"))
    _, tolerance, first, *ratios = row.strip("| ").split(" | ")
    lines = b"".join(subprocess.check_output([geng, "-qc", str(n)]) for n in range(2, 8))
    found = mc.census(lines, *tolerance.split(", "), algorithm=algorithm)
    assert first.startswith(f"`{found.fault.example}`")
    assert [str(min(row.ratio for row in found.rows if row.vertices == n)) for n in range(2, 8)] == ratios
