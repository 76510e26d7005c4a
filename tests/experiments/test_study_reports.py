"""What a study makes of its rows: what counts, the breakdowns, the answers and the files."""

import json
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import algorithms_under_test as tested
import networkx as nx
import pytest
from click.testing import CliRunner
from definition import Case, is_feasible, saved
from matplotlib.figure import Figure

import milp_contract as mc
from combinatorial import families
from milp_contract.cli import main
from milp_contract.experiments.harness import cases, comparison
from milp_contract.experiments.harness.algorithms import resolve
from milp_contract.experiments.studies import figures

DRAW = figures.draw
GRAPHS = {"path 1": nx.path_graph(6), "path 2": nx.path_graph(3), "star 1": nx.star_graph(4)}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, few_processes):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(figures, "draw", lambda *_: None)


def one_edge(graph, alpha, beta):
    return list(graph.edges)[: int(beta >= 1)]


def cells(text):
    return [line.split() for line in str(text).splitlines()]


def write_path(name, title):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(cases.Case(families.path(4), Fraction(1), Fraction(1)).text(title))
    return name


def test_an_optimum_of_0_is_counted_apart():
    study = mc.study(GRAPHS, tested.nothing, beta=[0, 1], out="out")
    assert [row.counted for row in study.rows] == [False, True] * 3
    assert cells(study)[1][:5] == ["nothing", "6/6", "0/3", "0.000", "0.000"]
    assert "On 3 of them the optimum is 0" in str(study) and ["1", "0", "3", "3", "-"] in cells(study)
    only = mc.study(GRAPHS, tested.nothing, beta=0, out="out")
    assert cells(only)[1] == ["nothing", "3/3", *"-----"]


@pytest.mark.parametrize(
    ("name", "too_tight", "enough", "words"),
    [
        ("top-degree", (1, 5), (1, 6), "needs beta >= 6"),
        ("high-degree", (1, 9), (1, 27), "needs beta > 9"),
        ("ball-growing", (2, 3), (3, 3), "needs alpha >= 3"),
        ("min-degree", (4, 2), (5, 3), "needs alpha >= 5 and beta >= 3"),
        ("unit-tree", (2, 3), (1, 3), "needs alpha = 1; weighted_tree takes any alpha."),
    ],
)
def test_a_built_in_that_does_not_apply_is_left_out(name, too_tight, enough, words):
    graph = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 4)])
    nx.set_edge_attributes(graph, 3, "weight")
    study = mc.study(graph, name, alpha=too_tight[0], beta=too_tight[1], out="out")
    assert not study.rows[0].applies and cells(study)[1] == [name, "n/a", *"-----"]
    assert f"{name} does not apply to 1 case" in str(study) and words in str(study) and "failed" not in str(study)
    (row,) = mc.study(graph, name, alpha=enough[0], beta=enough[1], out="out").rows
    assert row.counted and row.value > 0


def test_tables_and_curves_by_tolerance_and_family():
    # The optimum saves β edges of a path, and at β = 2 all four of the star.
    study = mc.study(GRAPHS, {"ours": one_edge, "top": "top-degree"}, beta=[2, 0, 1], out="out")
    assert ["1", "2", "3", "0", "0.417", "(0.250)", "1.000", "(1.000)"] in cells(study)
    assert ["star", "3", "1", "0.625", "(0.250)", "*1.000", "(1.000)"] in cells(study)
    assert Path("out/by_family_and_tolerance.tex").read_text().splitlines()[3:10] == [
        r"family & $\alpha$ & $\beta$ & cases & optimum 0 & ours & top \\",
        r"\midrule",
        r"path & 1 & 0 & 2 & 2 & – & – \\",
        r" & 1 & 1 & 2 & 0 & 1.000 (1.000) & n/a \\",
        r" & 1 & 2 & 2 & 0 & 0.500 (0.500) & 1.000 (1.000) \\",
        r"\midrule",
        r"star & 1 & 0 & 1 & 1 & – & – \\",
    ]
    figure = Figure()
    figures._draw_plot(figures._plots(study.rows)["ratio_by_family_and_tolerance"], study.rows, figure)
    curves = {axes.get_title(): [str(line.get_ydata().tolist()) for line in axes.lines] for axes in figure.axes}
    assert curves["star, α = 1"] == ["[nan, 1.0, 0.25]", "[nan, nan, 1.0]"] and len(curves) == 2
    assert "3 of 9 cases, whose optimum is 0; 3 others where top" in figure.get_supxlabel().replace("\n", " ")


def test_families_come_from_names_folders_or_patterns():
    def found(files, **options):
        return [row.family for row in mc.study(files, one_edge, out="out", figures=[], **options).rows]

    beside = [write_path("a.json", "grid-3x4"), write_path("b.json", "clique-gadget-5")]
    assert found(beside) == ["grid", "clique-gadget"]
    assert found([write_path("roads/a.json", "x"), write_path("trees/a.json", "x")]) == ["roads", "trees"]
    assert found(beside, families={"mine": "a.*"}) == ["mine", "clique-gadget"]
    for bad, words in [
        ({"x": "c*"}, "no instance matches"),
        ({"x": "*", "y": "a.json"}, "two families"),
        ([1], "dict"),
    ]:
        with pytest.raises(mc.InputError, match=words):
            found(beside, families=bad)


def test_the_command_names_algorithms_and_families():
    line = ["study", write_path("a.json", "a"), "--algorithm", f"ours={tested.__file__}:nothing", "--out", "out"]
    assert CliRunner().invoke(main, [*line, "--family", "short=a*"]).exit_code == 0
    assert Path("out/results.csv").read_text().splitlines()[1].startswith("a.json,ours,")
    assert ",short,true,true" in Path("out/results.csv").read_text()
    assert "a name and a pattern" in CliRunner().invoke(main, [*line, "--family", "short"]).stderr


def test_an_equals_sign_in_a_path_or_a_command_is_no_name():
    Path("k=3").mkdir()
    Path("k=3/h.py").write_text("")
    texts = ["k=3/h.py:f", "ours=k=3/h.py:f", "k=3=greedy", "exec:echo --k=3", "e=exec:echo --k=3"]
    assert [resolve(text).name for text in texts] == ["k=3/h.py:f", "ours", "k=3", "exec:echo --k=3", "e"]
    assert resolve("ours=k=3/h.py:f").fingerprint() == resolve("k=3/h.py:f").fingerprint()
    with pytest.raises(mc.InputError, match="no name"):
        resolve("=greedy")


def test_answers_are_kept_in_the_callers_labels_also_after_resuming():
    graph = nx.grid_2d_graph(2, 3)
    nx.set_edge_attributes(graph, 1, "weight")
    for reused in (0, 1):
        study = mc.study(graph, one_edge, beta=1, out="out")
        (row,) = study.rows
        assert (study.reused, row.contracted) == (reused, [((0, 0), (1, 0))])
        assert saved(graph, row.best_contracted) == row.best > 1 and is_feasible(Case(graph, 1, 1), row.best_contracted)
    mc.study(write_path("a.json", "a"), one_edge, out="out")
    done = CliRunner().invoke(main, ["verify", "a.json", "-"], input=Path("out/answers.jsonl").read_text())
    assert done.stdout == "feasible for alpha 1, beta 1: 1 edge saved\n"


def test_records_without_edges_are_reused():
    mc.study(GRAPHS, one_edge, beta=2, out="out")
    head, *entries = map(json.loads, Path("out/journal.jsonl").read_text().splitlines())
    for entry in entries:
        entry["record"] = {key: value for key, value in entry["record"].items() if key not in ("contracted", "applies")}
    Path("out/journal.jsonl").write_text("".join(json.dumps(entry) + "\n" for entry in (head, *entries)))
    study = mc.study(GRAPHS, one_edge, beta=2, out="out")
    assert study.reused == 3 and study.worst["one_edge"].ratio == Fraction(1, 4)
    with pytest.raises(mc.InputError, match="kept no edges"):
        study.rows[0].plot("case.png")


def test_stale_reports_go_and_a_users_files_stay():
    mc.study(GRAPHS, one_edge, beta=[1, 2], out="out")
    Path("out/ratio_by_size.pdf").write_text("mine")
    mc.study(GRAPHS, one_edge, beta=1, out="out")
    assert not Path("out/by_tolerance.tex").exists() and Path("out/by_family.tex").exists()
    with pytest.raises(mc.InputError, match=r"ratio_by_size\.pdf would be lost"):
        mc.study(GRAPHS, one_edge, beta=1, out="out", figures="pdf")
    assert Path("out/ratio_by_size.pdf").read_text() == "mine" and Path("out/summary.md").exists()


@pytest.mark.slow
def test_figures_and_tables_can_be_printed(monkeypatch):
    monkeypatch.setattr(figures, "draw", DRAW)
    named = {r"a_1 & $\b$ 50% #~^": one_edge, "[all]": tested.everything}
    mc.study(GRAPHS, named, beta=[0, "1/3", 2, 10**400], families={"$^$": "path*"}, figures=["pdf", "svg"], out="out")
    pictures = list(Path("out").glob("*.pdf"))
    assert len(pictures) == len(list(Path("out").glob("*.svg"))) == 7
    assert all(b"/Type3" not in path.read_bytes() and b"/FontFile2" in path.read_bytes() for path in pictures)
    if shutil.which("pdflatex"):
        tables = "\n\n".join(rf"\input{{{path}}}" for path in Path("out").glob("*.tex"))
        Path("a.tex").write_text(
            rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{tables}\end{{document}}"
        )
        assert subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], capture_output=True).returncode == 0


@pytest.mark.parametrize("height", [0.2, 1.1, 3])
def test_the_heading_of_a_bad_case_stays_above_the_titles(height):
    graph = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 2})])
    nx.set_node_attributes(graph, {0: {"x": 0, "y": 0}, 1: {"x": 1000, "y": 0}, 2: {"x": 1000, "y": 1000 * height}})
    figure = Figure(comparison.INCHES, layout="constrained")
    both = figure.subplots(1, 2)
    comparison.Comparison(cases.Case(graph, 1, 1, False, "edges"), "greedy", [], [(0, 1)]).draw(figure, *both)
    figure.draw_without_rendering()
    assert all(axes.title.get_window_extent().y1 <= figure.texts[0].get_window_extent().y0 for axes in both)
