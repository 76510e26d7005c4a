import json
import subprocess
import sys

import networkx as nx
import pytest
from click.testing import CliRunner
from definition import conditioned_case, optimum, random_case

import milp_contract as mc
from milp_contract.cli import main

# In a process of its own, as a user would run it.
READ_AND_SOLVE = """
import sys, highspy
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(path) != highspy.HighsStatus.kError
    highs.run()
    print(round(highs.getObjectiveValue()))
"""


def optima(paths):
    done = subprocess.run([sys.executable, "-c", READ_AND_SOLVE, *paths], capture_output=True, text=True, check=True)
    return list(map(int, done.stdout.split()))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_highs_finds_the_same_optimum_in_the_file(suffix, tmp_path):
    expected = {}
    for seed in range(60):
        case, path = random_case(seed, 6, 8), tmp_path / f"{seed}.{suffix}"
        objective = "edges" if seed % 3 else "vertices"
        minimise = seed % 4 == 0
        warnings = mc.export(case.graph, path, objective=objective, minimise=minimise, **case.options)
        assert ("--minimise" in "".join(warnings)) == (suffix == "mps" and not minimise)
        if "cannot be trusted" not in "".join(warnings):
            expected[path] = -optimum(case, objective) if minimise else optimum(case, objective)
    mc.export(nx.empty_graph(2), tmp_path / f"empty.{suffix}", 1, 1)
    expected[tmp_path / f"empty.{suffix}"] = 0
    assert len(expected) > 30
    assert optima(expected) == list(expected.values())


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_labels_stay_comments_and_large_coefficients_are_exact_and_warned_of(suffix, tmp_path):
    edges = [["x + y\nEnd", "é <= 1", 1], ["é <= 1", "*", 10**17 + 1]]
    (source := tmp_path / "in.json").write_text(json.dumps({"version": 1, "edges": edges}))
    done = CliRunner().invoke(main, ["export", str(source), "--beta", "1", "--out", str(tmp_path / f"m.{suffix}")])
    text = (tmp_path / f"m.{suffix}").read_text(encoding="ascii")
    assert done.exit_code == 0 and "cannot be trusted" in done.stderr
    assert "contract_0_1" in text and str(10**17 + 1) in text
    assert [line[0] in "\\*" for line in text.splitlines() if "x + y" in line] == [True]


@pytest.mark.filterwarnings("ignore:PULP_CBC_CMD")
def test_pulp_reads_a_minimising_mps_file(tmp_path):
    import pulp

    (source := tmp_path / "in.txt").write_text("a b 1\nb c 2\nc d 4\n")
    done = CliRunner().invoke(main, ["export", str(source), "--beta", "3", "--minimise", "--out", f"{tmp_path}/m.mps"])
    assert done.exit_code == 0 and "warning" not in done.stderr
    _, problem = pulp.LpProblem.fromMPS(f"{tmp_path}/m.mps")
    problem.solve(getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)(msg=False))
    assert round(pulp.value(problem.objective)) == -2


@pytest.mark.parametrize(("name", "message"), [("model.txt", ".lp or .mps"), ("absent/model.lp", "does not exist")])
def test_a_bad_path_is_refused(name, message, tmp_path):
    with pytest.raises(mc.InputError, match=message):
        mc.export(nx.path_graph(3), tmp_path / name, 1, 1)
    assert not list(tmp_path.iterdir())


def test_the_command_never_overwrites_its_input(tmp_path):
    (source := tmp_path / "roads.lp").write_text("a b 1\n")
    done = CliRunner().invoke(main, ["export", str(source), "--beta", "1", "--out", str(source)])
    assert (done.exit_code, source.read_text()) == (2, "a b 1\n")
    assert "would overwrite the input file" in done.stderr


def test_the_file_holds_the_conditions(tmp_path):
    expected = {}
    for seed in range(0, 120, 2):
        case, path = conditioned_case(seed, 6, 7), tmp_path / f"{seed}.lp"
        if not mc.export(case.graph, path, **case.options):
            expected[path] = optimum(case)
    assert len(expected) > 25 and optima(expected) == list(expected.values())
