"""`milp-contract solve` and `verify`, as a person or a script uses them."""

import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import milp_contract as mc
from combinatorial import families
from milp_contract.cli import COMMANDS, main
from milp_contract.text.instance_text import instance_text

PATH = "source,target,length,time\na,b,0.1,5\nb,c,0.2,1\nc,d,4,1\n"
PROGRAM = [sys.executable, "-c", "from milp_contract.cli import main; main()"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("path.csv").write_text(PATH)
    return lambda line, **options: CliRunner().invoke(main, line.split(), catch_exceptions=False, **options)


def test_a_person_gets_a_short_answer_and_notices_go_to_standard_error(run):
    done = run("solve path.csv --beta 0.3")
    assert (done.exit_code, done.stdout.splitlines()[:2]) == (0, ["vertices  4 -> 2", "edges     3 -> 1"])
    assert len(done.stderr.splitlines()) == 1
    assert "--weak" in run("solve path.csv --alpha 2").stderr


def test_json_is_one_object_with_the_parameters(run):
    answer = json.loads(run("solve - --alpha 4/3 --beta 0.225 --json", input=PATH).stdout)
    assert answer.pop("seconds") >= 0
    assert answer == {
        **{"version": 1, "status": "optimal", "value": 2, "bound": 2, "contracted": [["a", "b"], ["b", "c"]]},
        **{"alpha": "4/3", "beta": "0.225", "weak": False, "objective": "edges"},
        **{"weight": None, "unit": False, "index": None},
        **{"source_column": None, "target_column": None, "negative_as_zero": False, "split_zones": False},
        **{"vertices": 4, "edges": 3, "vertices_after": 2, "edges_after": 1},
        **{"method": "combinatorial", "engine": None, "interrupted": False},
        **{"confirmed": None, "confirmed_by": [], "notices": []},
    }


def test_confirm_is_reported(run):
    answer = json.loads(run("solve path.csv --beta 0.3 --confirm --workers 1 --json").stdout)
    assert answer["confirmed"] is True
    assert answer["confirmed_by"]


@pytest.mark.parametrize(
    "flags", ["--beta 0.3", "--beta 2 --weight time", "--alpha 3 --weak --unit", "--beta 9 --objective vertices"]
)
def test_verify_needs_nothing_but_what_solve_printed(run, flags):
    answer = run(f"solve path.csv {flags} --json").stdout
    Path("answer.json").write_text(answer, encoding="utf-16")  # as PowerShell redirects it
    done = run("verify path.csv answer.json --json")
    verdict = json.loads(done.stdout)
    assert (done.exit_code, verdict["valid"], verdict["value"]) == (0, True, json.loads(answer)["value"])
    assert verdict["value"] >= 2
    assert "notice" not in done.stderr


def test_a_violation_names_the_worst_pair(run):
    claim = '{"contracted": [["c", "b"], ["a", "b"]]}'
    done = run("verify path.csv - --beta 0.15", input=claim)
    assert done.exit_code == 1
    assert "infeasible for alpha 1, beta 0.15" in done.stdout
    assert "between 'a' and " in done.stdout
    worst = json.loads(run("verify path.csv - --beta 0.15 --weak --json", input=claim).stdout)["worst"]
    assert worst == {"pair": ["a", "d"], "before": "4.3", "after": "4", "required": "4.15", "path": list("abcd")}


def test_a_result_that_an_editor_has_respelled_is_read(run):
    Path("towns.csv").write_text("source,target,length\nBern,Z\u00fcrich,1\n", encoding="utf-8")
    claim = json.dumps({"version": "1", "contracted": [["Bern", "Zu\u0308rich"]], "value": "1"})
    assert run("verify towns.csv - --beta 1", input=claim).exit_code == 0


def test_a_wrong_value_fails(run):
    done = run("verify path.csv - --beta 1", input='{"contracted": [["a", "b"]], "value": 2}')
    assert (done.exit_code, done.stdout.splitlines()[1]) == (1, "the result claims 2 edges saved, but saves 1")


@pytest.mark.parametrize(
    ("line", "text", "said"),
    [
        ("verify path.csv - --beta 1", '{"contracted": [["a", "b"]]}', ": 1 edge saved"),
        ("verify path.csv - --beta 1 --objective vertices", '{"contracted": [["a", "b"]]}', ": 1 vertex saved"),
        ("verify path.csv - --beta 1", '{"contracted": [], "value": 1}', "claims 1 edge saved"),
        ("generate path 1", "", "wrote 1 vertex and 0 edges"),
        ("generate path 2", "", "wrote 2 vertices and 1 edge to"),
        ("generate sat -", "p cnf 1 1", "declares 1 clause but"),
        ("solve -", "p edge 2 1", "declares 1 edge but"),
        ("solve - --format metis", "3 1\n2 3\n1\n1", "declares 1 edge but"),
        ("solve - --format graph6", "A__", "2 vertices take 1 character in"),
        ("solve -", "%%MatrixMarket matrix coordinate real general\n2 2 1", "declares 1 entry but"),
        ("solve -", '{"edges": [[1, 2]], "edge_attributes": []}', "a list of 1 object,"),
    ],
)
def test_one_of_a_thing_is_singular(run, line, text, said):
    assert said in run(line, input=text).output


def test_parameters_come_from_flags_then_the_file_then_the_result(run):
    Path("one.json").write_text('{"version": 1, "beta": 1, "edges": [[1, 2, 4]]}')
    claim = '{"contracted": [["1", 2]], "alpha": 2.0, "beta": 7}'
    done = run("verify one.json -", input=claim)
    assert (done.exit_code, done.stdout.split(":")[0]) == (1, "infeasible for alpha 2, beta 1")
    assert "the result has beta 7, and is checked with 1" in done.stderr
    assert run("verify one.json - --beta 2", input=claim).exit_code == 0


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("", "is not JSON"),
        pytest.param("[" * 100_000, "is not JSON", id="deep"),
        ("[]", '"contracted"'),
        ('{"contracted": [], "version": 3}', "version 3"),
        ('{"contracted": [], "weak": "no"}', '"weak" must be true or false'),
        ('{"contracted": [], "objective": "faces"}', '"objective" must be'),
        ('{"contracted": [], "value": NaN}', "NaN"),
        ('{"contracted": ["ab"]}', "pairs of vertices"),
        ('{"contracted": [["a", {}]]}', "no vertex"),
        ('{"contracted": [["a", "d"]]}', "not an edge"),
    ],
)
def test_a_bad_result_is_bad_input(run, claim, message):
    for command in ("verify path.csv -", "solve path.csv --start -"):
        done = run(f"{command} --beta 1", input=claim)
        assert (done.exit_code, done.stdout) == (2, "")
        assert message in done.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out missing/g.gml", "does not exist"),
        ("--out g.txt", "must end in .graphml, .gml, .csv, .json, .geojson, .nwk"),
        ("--for osmnx", "needs --out"),
        ("--for osmnx --out g.gml", "must end in .graphml"),
        ("--clusters c.json", "must end in .csv"),
        ("--plot p.doc", "must end in .png"),
        ("--out -", "name of a file"),
        ("--out .", "a folder"),
        ("--out ./path.csv", "would overwrite the input file"),
        ("--clusters link.csv", "would overwrite the input file"),
        ("--out g.csv --clusters ./g.csv", "would overwrite the output of --out"),
    ],
)
def test_a_bad_output_is_refused_before_anything_is_read(run, flags, message):
    os.link("path.csv", "link.csv")
    done = run(f"solve path.csv --beta 1 {flags}")
    assert (done.exit_code, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert message in done.stderr
    assert (sorted(os.listdir()), Path("path.csv").read_text()) == (["link.csv", "path.csv"], PATH)


def test_a_start_is_never_lost_and_carries_its_problem(run):
    first = run("solve path.csv --beta 2 --weight time --objective vertices --json").stdout
    Path("first.json").write_text(first, encoding="utf-16")
    done = run("solve path.csv --start first.json --method search --time-limit 0 --json --out g.json")
    same = ("value", "contracted", "alpha", "beta", "weight", "objective")
    assert [json.loads(done.stdout)[key] for key in same] == [json.loads(first)[key] for key in same]
    assert 'taken from the start: beta 2, objective "vertices", weight "time"\n' in done.stderr
    assert run("verify path.csv -", input=done.stdout).exit_code == 0

    done = run("solve path.csv --start - --beta 7 --unit --objective edges --json", input=first)
    assert [json.loads(done.stdout)[key] for key in ("value", "weight", "objective")] == [3, None, "edges"]
    assert "notice" not in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("path.csv --start first.json --beta 0.15", "between 'a' and "),
        ("path.csv --start first.json --out ./first.json", "would overwrite the result that --start reads"),
        ("path.csv --start absent.json", "cannot read absent.json"),
        ("path.csv --start emptied.json", "it is empty"),
        ("- --start -", "only one of"),
    ],
)
def test_a_bad_start_is_bad_input(run, arguments, message):
    Path("first.json").write_text(claim := '{"contracted": [["c", "b"], ["a", "b"]], "beta": 1}')
    Path("emptied.json").touch()
    done = run(f"solve {arguments}")
    assert (done.exit_code, done.stdout, Path("first.json").read_text()) == (2, "", claim)
    assert message in done.stderr


def test_all_outputs_at_once(run):
    assert run("solve path.csv --beta 0.3 --out g.json --clusters c.csv --plot p.svg").exit_code == 0
    assert list(mc.read("g.json").graph.edges(data="weight")) == [("a", "d", 4)]
    assert Path("c.csv").read_text().split() == ["vertex,cluster", "a,a", "b,a", "c,a", "d,d"]
    assert "<svg" in Path("p.svg").read_text()


def test_escape_codes_in_labels_do_not_reach_the_terminal(run):
    Path("odd.json").write_text(json.dumps({"edges": [["\x1b[2J", "[red]", 1]]}))
    done = run("verify odd.json - --beta 0", input=json.dumps({"contracted": [["\x1b[2J", "[red]"]]}), color=True)
    assert r"between '\x1b[2J' and '[red]'" in done.stdout


def read_until(terminal, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([terminal], [], [], 120)[0], seen
        seen += os.read(terminal, 4096)


@pytest.fixture
def on_terminal():
    """Starts a command with its standard error on a terminal."""
    terminal, far_end = pytest.importorskip("pty").openpty()
    started = []

    def start(command):
        environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=far_end, env=environment))
        os.close(far_end)
        return started[0], terminal

    yield start
    for process in started:
        process.kill()
        process.communicate()
    os.close(terminal)


def test_ctrl_c_prints_and_writes_the_best_answer(run, on_terminal):
    Path("hard.json").write_text(instance_text(families.grid(12, 12), alpha=2, beta=3))
    process, terminal = on_terminal([*PROGRAM, "solve", "hard.json", "--json", "--workers", "1", "--out", "g.csv"])
    read_until(terminal, b"bound")
    process.send_signal(signal.SIGINT)
    read_until(terminal, b"interrupted")
    printed = process.communicate(timeout=120)[0]
    answer = json.loads(printed)
    assert (process.returncode, answer["status"], answer["interrupted"]) == (130, "feasible", True)
    assert mc.read("g.csv").graph.number_of_edges() == 264 - answer["value"]
    assert run("verify hard.json -", input=printed).exit_code == 0


def test_a_second_ctrl_c_ends_a_solve_that_does_not_stop(run, on_terminal):
    deaf = "import time, milp_contract.solver.solving as s; s.solve = lambda *_, **__: time.sleep(600); " + PROGRAM[2]
    process, terminal = on_terminal([*PROGRAM[:2], deaf, "solve", "path.csv", "--beta", "1"])
    read_until(terminal, b"starting")
    process.send_signal(signal.SIGINT)
    for _ in range(6):  # redrawn eight times a second
        read_until(terminal, b"Ctrl-C again")
    process.send_signal(signal.SIGINT)
    assert (process.wait(120), process.stdout.read()) == (130, b"")


def test_the_terminal_the_json_and_python_have_the_same_notices(run):
    Path("roads.csv").write_text("Roads\nFrom,To,Minutes\nBern,Sion,34\nSION,Chur,31\nSion,Bern,35\n")
    done = run("solve roads.csv --beta 15 --json")
    notices = json.loads(done.stdout)["notices"]
    assert ["'Minutes'" in notices[0], len(notices)] == [True, 4]
    assert [done.stderr.count(notice) for notice in notices] == [1, 1, 1, 1]
    assert list(mc.solve(mc.read("roads.csv").graph, beta=15).notices) == notices
    for command in ("verify roads.csv - --json", "tradeoff roads.csv --values 1 --json"):
        other = run(command, input=done.stdout)
        assert (json.loads(other.stdout)["notices"], other.stderr) == (notices, done.stderr)


def test_a_result_remembers_the_columns_and_the_negative_lengths(run):
    Path("ids.txt").write_text("0 a b -1e-9\n1 b c 5\n")
    first = run("solve ids.txt --beta 1 --source 2 --target 3 --negative-as-zero --json")
    assert "ends from columns 2 and 3; lengths from column 4" in first.stderr
    assert "notice: read 1 negative length as 0" in first.stderr
    assert run("verify ids.txt -", input=first.stdout).exit_code == 0
    again = run("solve ids.txt --start -", input=first.stdout)
    assert 'source_column "2", target_column "3", negative_as_zero true' in again.stderr


def test_a_graph_that_does_not_suit_the_output_is_refused_before_it_is_solved(run):
    Path("ring.txt").write_text("a b\nb c\nc a\n")
    for flags, cause in (("--out g.nwk", "has a cycle"), ("--out g.graphml --for osmnx", "'a' has none")):
        done = run(f"solve ring.txt --beta 1 {flags}")
        assert (done.exit_code, done.stdout, sorted(os.listdir())) == (2, "", ["path.csv", "ring.txt"])
        assert cause in done.stderr


def test_help_and_reports_print_in_windows_1252(run):
    console = CliRunner(charset="cp1252")
    for command in ("", *COMMANDS):
        done = console.invoke(main, [*command.split(), "--help"], catch_exceptions=False)
        assert done.exit_code == 0 and "\\u" not in done.stdout
    Path("far.csv").write_text("source,target\n東,é\n", encoding="utf-8")
    done = console.invoke(
        main, ["verify", "far.csv", "-", "--beta", "0"], input=json.dumps({"contracted": [["東", "é"]]})
    )
    assert r"between '\u6771' and 'é'" in done.stdout
