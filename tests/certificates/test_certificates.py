"""Certificates show the optimum. Since the checker accepts them, each rule that they use is true."""

import json
import threading
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from certificate_files import load, save
from click.testing import CliRunner
from definition import conditioned_case, optimum, random_case

import milp_contract as mc
from combinatorial import families, gadgets
from milp_contract.certificates import sat
from milp_contract.cli import main


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.gz"


def certified(path, graph, alpha, beta, **options):
    result = mc.solve(graph, alpha, beta, certificate=path, **options)
    report = mc.check(path, graph)
    assert (report.holds, report.value, report.bound) == (True, result.value, result.bound), report
    return result


@pytest.mark.parametrize(
    "seeds", [range(80), pytest.param(range(80, 3000), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_against_exhaustive_search(path, seeds):
    """From the greedy's answer, the search for a proof must also find the optimum by itself."""
    for seed in seeds:
        case, objective = random_case(seed, 7, 8), "vertices" if seed % 3 == 0 else "edges"
        case.function, method = None, "greedy" if seed % 2 else "auto"
        result = certified(path, case.graph, case.alpha, case.beta, weak=case.weak, objective=objective, method=method)
        assert result.value == result.bound == optimum(case, objective), case


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 400), marks=pytest.mark.slow)], ids=["few", "many"])
def test_against_the_solver(path, seeds, compiled):
    for seed in seeds:
        case = random_case(seed, 18, 28)
        problem = {"weak": case.weak, "objective": "vertices" if seed % 3 == 0 else "edges"}
        result = certified(path, case.graph, case.alpha, case.beta, method="greedy", **problem)
        assert result.value == result.bound == mc.solve(case.graph, case.alpha, case.beta, **problem).value, case


def lengthened(graph, factor):
    return nx.Graph((u, v, {"weight": length * factor}) for u, v, length in graph.edges(data="weight", default=1))


KINDS = {
    "a grid, which needs a long search": lambda: (nx.grid_2d_graph(6, 6), 2, 1),
    "a map of several blocks": lambda: (families.geometric(1800, 1), "5/4", 40),
    "a tree": lambda: (families.with_random_lengths(families.tree(150, 1), 99, 1), "3/2", 50),
    "a cycle of long violated paths": lambda: (families.with_random_lengths(families.cycle(24), 99, 1), 1, 200),
    "a cycle of equal fractions": lambda: (lengthened(nx.cycle_graph(30), 0.3), "3/2", 0.6),
    "lengths of a thousand digits": lambda: (lengthened(nx.petersen_graph(), 7**1200), 1, 7**1200),
    "no edges": lambda: (nx.empty_graph(3), 2, 1),
    "no vertices": lambda: (nx.Graph(), 2, 1),
    "odd names and arcs": lambda: (nx.MultiDiGraph([(1, "1"), ("1", 1), ("1", (2, "\n")), (1, 1), ("é", 1)]), 1, 1),
}


@pytest.mark.parametrize("kind", KINDS)
def test_kinds(path, kind, compiled):
    assert certified(path, *KINDS[kind]()).status == "optimal"


def test_a_clique_is_left_to_the_checkers_own_search(path):
    gadget = gadgets.random_gadget("clique", 30, 1)
    assert certified(path, gadget.graph, gadget.alpha, gadget.beta).bound == gadget.value
    assert load(path)[1][-1].startswith(f"most;{gadget.value};")


@pytest.mark.parametrize("bound", [40, 34, 31])
def test_a_stop_leaves_the_bound_that_was_reached(path, bound, monkeypatch, compiled):
    monkeypatch.setattr("milp_contract.solver.announcing.PROGRESS_SECONDS", 0)
    stop = threading.Event()

    def progress(now):
        if now.phase == "certifying" and now.bound <= bound:
            stop.set()

    result = certified(path, nx.grid_2d_graph(5, 5), 2, 1, stop=stop, progress=progress)
    assert (result.status, result.value, result.bound) == ("feasible", 29, bound)
    assert f"the solver proved the bound 29, but the certificate shows {bound}: time ran out" in result.notices


def test_a_proof_that_outgrows_the_memory_ends_with_a_notice(path, monkeypatch, compiled):
    monkeypatch.setattr(sat, "MAX_HISTORY", 5000)
    assert "too large for the memory" in certified(path, nx.grid_2d_graph(5, 5), 2, 1).notices[-1]


def test_a_failure_leaves_the_old_file(path, monkeypatch):
    path.write_text("old")
    monkeypatch.setattr(sat.Sat, "solve", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        mc.solve(nx.grid_2d_graph(3, 3), 2, 1, certificate=path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"tolerance": lambda distance: 1 / 0}, "needs alpha and beta"),
        ({"beta": 10**4000}, "3,900 digits"),
        ({"beta": 1, "certificate": True}, "path of a file"),
        ({"beta": 1, "certificate": "no/such/folder/proof.gz"}, "does not exist"),
    ],
)
def test_refusals_come_before_the_solve(path, options, complaint):
    with pytest.raises(mc.InputError, match=complaint):
        mc.solve(nx.path_graph(3), progress=lambda _: 1 / 0, **{"certificate": path, **options})
    assert not path.exists()


def test_the_commands(tmp_path, monkeypatch):
    def run(line):
        return CliRunner().invoke(main, line.split(), catch_exceptions=False)

    monkeypatch.chdir(tmp_path)
    Path("graph.txt").write_text("1 2 0.5\n2 3 1.5\n3 4 4\n")
    Path("other.txt").write_text("1 2 0.5\n2 3 1.5\n3 4 4.5\n")
    assert run("solve graph.txt --alpha 3/2 --beta 1 --weak --certificate proof.gz").exit_code == 0
    done = run("check proof.gz graph.txt")
    assert (done.exit_code, done.stdout.split(" of this")[0]) == (0, "An optimal weak (3/2, 1)-contraction")
    report = json.loads(run("check proof.gz graph.txt --json").stdout)
    assert report.keys() >= {"version", "holds", "message", "value", "bound"}
    posed = {"alpha": "1.5", "beta": "1", "weak": True, "objective": "edges", "same_problem": None}
    assert posed.items() <= report.items()
    assert mc.check("proof.gz", nx.read_weighted_edgelist("graph.txt"))
    for line in "check proof.gz other.txt", "check proof.gz graph.txt --unit", "check graph.txt":
        assert (done := run(line)).exit_code == 1 and "rejected" in done.stdout
    assert "is a certificate" in run("check graph.txt proof.gz").stderr
    for line in "check absent.gz", "check .", "solve graph.txt --beta 1 --certificate graph.txt":
        assert run(line).exit_code == 2


def test_lengths_with_a_huge_common_denominator_are_refused_at_once(path):
    graph = nx.Graph((v, v + 1, {"weight": Fraction(1, 10**900 + 2 * v + 1)}) for v in range(8))
    with pytest.raises(mc.InputError, match="over one denominator"):
        mc.solve(graph, 2, 1, certificate=path)


@pytest.mark.parametrize(
    "seeds", [range(120), pytest.param(range(120, 3000), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_conditions_are_covered_and_none_can_be_taken_out(path, seeds):
    for seed in seeds:
        case, objective = conditioned_case(seed, 7, 8), "vertices" if seed % 3 == 0 else "edges"
        problem = {"weak": case.weak, "objective": objective, **case.conditions}
        zero_ends = {v for *ends, length in case.graph.edges(data="weight") if not length for v in ends}
        if case.function:
            continue
        if case.weak and zero_ends and (case.conditions["apart"] or zero_ends.intersection(case.conditions["keep"])):
            with pytest.raises(mc.InputError, match="length zero"):
                mc.solve(case.graph, case.alpha, case.beta, certificate=path, **problem)
            continue
        result = certified(path, case.graph, case.alpha, case.beta, method="greedy" if seed % 2 else "auto", **problem)
        assert result.value == result.bound == optimum(case, objective), case
        header, steps = load(path)
        kinds = [kind for kind, some in case.conditions.items() if some]
        assert header["version"] == header["instance"]["version"] == (2 if kinds else 1)
        if len(kinds) == 1:  # of several, one might imply another
            for changed in {**header, "version": 1}, {**header, "instance": {**header["instance"], kinds[0]: []}}:
                assert not mc.check(save(path, changed, steps)), case


def test_an_answer_is_improved_in_one_component_though_another_has_merges(path):
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 3), (0, 3, 2), (1, 2, 2), (2, 3, 1), (10, 11, 1), (11, 12, 1), (12, 13, 1)])
    assert certified(path, graph, 1, 2, merge=[(10, 11)], method="greedy").status == "optimal"
